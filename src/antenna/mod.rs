//! Antennas: their gain in every direction, and their polarisation.
//!
//! An [`Antenna`] is what a file describes. At one frequency it resolves to a [`Beam`], which is
//! cheap to ask for a gain. Most patterns are round. Several measured cuts and Taylor's ellipse also
//! depend on the angle around the beam's axis.

mod beam;
mod caveats;
mod cut;
mod description;
mod envelope;
mod lattice;
mod law;
mod polarization;
mod size;
mod table;
mod taylor;
#[cfg(test)]
mod tests;

pub use beam::{Beam, Direction};
pub use cut::PatternSample;
pub use description::{Antenna, AntennaKind, Pattern, Pointing};
pub use lattice::{Reuse, lattice};
pub use polarization::Polarization;
pub use size::{DEFAULT_EFFICIENCY, Mount};
pub use table::PatternTable;
