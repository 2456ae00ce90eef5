//! The models by themselves, with no scenario: orbits, the atmosphere, antennas, one hop's budget and
//! the waveform chain.
//!
//! They are the models that a run uses. Values out of range are errors, as in a file. Where a model is
//! used outside the range that it was made for, the `warnings` of its result say so.

pub mod antenna;
pub mod baseband;
mod check;
pub mod coding;
pub mod link;
pub mod orbit;
pub mod propagation;
pub mod rain;
