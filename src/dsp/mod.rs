//! Signal-processing kernels that work on [`LANES`] independent signals at once.
//!
//! Recursive filters and tracking loops are serial in time, so the vectors run across signals, not
//! along one. No kernel mixes lanes: what a lane holds never depends on its neighbours.

mod dispatch;
mod iq;
mod lanes;

pub use dispatch::vectorized;
pub use iq::Iq;
pub use lanes::{LANES, Lanes, Mask, Words};
