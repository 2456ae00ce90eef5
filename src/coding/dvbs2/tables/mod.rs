//! The numbers that the standards print.

mod codes_s2;
mod codes_s2x;
mod constellations;
mod modes;

pub use modes::MODES;
