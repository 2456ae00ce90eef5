//! The protection of radio astronomy: the thresholds of ITU-R RA.769, and the loss of data over the
//! sky grid of S.1586, which RA.1513 limits.

mod data_loss;
mod sky_grid;
mod threshold;

pub use data_loss::{DataLoss, ONE_SYSTEM};
pub use sky_grid::SkyCell;
pub use threshold::{AstronomyBand, INTEGRATION, Observation};
