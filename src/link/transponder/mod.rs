//! The operating point of a transponder's tube (TWTA), without samples.
//!
//! The input is taken as three independent parts: the wanted carrier, one signal of constant
//! envelope, and Gaussian noise. By Bussgang's decomposition the output is each part with a gain of
//! its own, plus intermodulation that is correlated with none. That gives the output back-off,
//! power robbing and small-signal suppression. [`products`] then says where the intermodulation of
//! one carrier falls, and [`multicarrier`] that of several. [`decision`] says what
//! the tube does to the errors of PSK.

mod band;
mod decision;
mod drive;
mod mixture;
mod multicarrier;
mod products;
mod statistics;
#[cfg(test)]
mod tests;
mod tube;

pub use decision::{Decision, InBand};
pub use drive::{Drive, Envelope};
pub use multicarrier::{Component, intermodulation_shares};
pub use statistics::Constellation;
pub use tube::{OperatingPoint, Tube};
