//! A constellation with its satellites, and how many there may be.

use crate::orbit::Orbit;

/// The most satellites in one run.
pub const MAX_SATELLITES: usize = 1_000_000;

/// One satellite of a run.
#[derive(Clone, Debug)]
pub struct Satellite {
    /// Unique in the run.
    pub name: String,
    /// The catalogue number, if it comes from an element file.
    pub number: Option<u64>,
    /// How it moves.
    pub orbit: Orbit,
}

pub(super) fn too_many(satellites: u64) -> String {
    format!("there are {satellites} satellites, and the limit for a run is {MAX_SATELLITES}")
}
