//! The orbit module.
