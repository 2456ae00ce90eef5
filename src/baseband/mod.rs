//! The baseband module.

pub mod estimate;
pub mod fading;
pub mod statistics;
