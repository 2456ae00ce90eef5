//! Where a constellation's beams point, on all hops and in all bands.

use crate::link::beams::Spot;
use crate::orbit::Geodetic;
use smol_str::SmolStr;
use std::sync::Arc;

#[derive(Debug)]
pub struct BeamLayout {
    pub aiming: Aiming,
    pub count: usize,
    /// Empty unless a list gives them.
    pub names: Vec<Option<SmolStr>>,
    /// How many times as strong another beam must be to take a user over.
    pub hysteresis: f64,
}

#[derive(Debug)]
pub enum Aiming {
    /// Fixed to the satellite, and the same in all.
    Alike(Arc<[Spot]>),
    /// Fixed to the satellite, with those of each of the constellation's.
    Each(Vec<Arc<[Spot]>>),
    /// Fixed to the Earth.
    Cells(Vec<CellPlace>),
}

/// A cell's middle, and its colour.
pub type CellPlace = (Geodetic, u8);

impl BeamLayout {
    /// A beam's name in the list, if it has one.
    pub fn name(&self, number: u16) -> Option<&SmolStr> {
        self.names.get(usize::from(number))?.as_ref()
    }
}
