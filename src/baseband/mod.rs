//! The baseband module.
