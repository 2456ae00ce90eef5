//! The atmosphere between one station and the sky, at one frequency.
//!
//! Everything that depends on elevation alone is tabulated when the path is prepared, so that a
//! tick costs one interpolation and one or two exponentials.

mod dipping;
mod gas;
mod losses;
mod prepared;

pub use super::carrier::Carrier;
pub use losses::Losses;
pub use prepared::{Effect, Model, SlantPath};
