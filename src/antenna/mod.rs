//! The antenna module.
