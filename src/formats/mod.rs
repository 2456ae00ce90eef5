//! Readers of the files that users bring. Each takes a text, and gives its content or its mistakes.

pub mod beams;
pub mod climate_maps;
pub mod crosslinks;
pub mod csv;
pub mod elements;
pub mod ephemeris;
mod features;
pub mod mask;
pub mod modes;
pub mod outline;
pub mod pattern;
pub mod phase_noise;
pub mod places;
pub mod rain;
pub mod skyline;
pub mod stations;
#[cfg(test)]
mod tests;
mod times;
pub mod track;
pub mod tube;
mod unread;
mod xml;
