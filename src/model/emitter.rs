//! An `[[emitter]]`: satellites or stations that all radiate alike.

use super::limits::PfdLimits;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct EmitterGroup {
    pub name: String,
    /// Their positions among the case's jammers.
    pub members: Range<usize>,
    /// The constellation that carries them, or that they send to.
    pub constellation: Option<usize>,
    /// In orbit, the limits in each ITU Region.
    pub pfd: Vec<PfdLimits>,
}
