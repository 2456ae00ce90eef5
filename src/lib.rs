//! Satellite constellations, interference and real waveforms over whole passes.

mod antenna;
mod baseband;
pub mod cli;
mod dsp;
mod error;
mod link;
mod orbit;
mod propagation;
mod random;
mod record;
mod report;
mod scenario;
pub mod sim;
pub mod units;

pub use error::{Error, Result};
pub use scenario::{Problem, Problems};

#[cfg(test)]
mod reference;
