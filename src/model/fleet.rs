//! The satellites of a case, each on the case's clock.

use crate::orbit::{State, Trajectory};
use crate::units::Angle;
use std::ops::Range;
use std::sync::Arc;

/// How far from the geostationary orbit, and how fast over the ground, a satellite still counts as
/// being in it. The speed is that of an inclination of 15°.
const GEOSTATIONARY_RADII_KM: Range<f64> = 41_664.0..42_664.0;
const GEOSTATIONARY_DRIFT_KM_S: f64 = 0.81;

/// One constellation.
#[derive(Debug)]
pub struct Fleet {
    pub name: String,
    /// Its positions among all satellites.
    pub satellites: Range<usize>,
    pub min_elevation: Option<Angle>,
}

/// One satellite.
#[derive(Debug)]
pub struct Spacecraft {
    pub name: String,
    pub number: Option<u64>,
    pub constellation: usize,
    pub trajectory: Trajectory,
    /// At the start of the run.
    pub first_state: Option<State>,
}

impl Spacecraft {
    /// The position of the satellite with this name, in any letter case, or this catalogue number.
    pub fn find(all: &[Arc<Self>], name: &str) -> Option<usize> {
        let number = name.trim().parse().ok();
        let loosely = |satellite: &Arc<Self>| {
            satellite.name.eq_ignore_ascii_case(name.trim())
                || (number.is_some() && satellite.number == number)
        };
        all.iter()
            .position(|satellite| satellite.name == name)
            .or_else(|| all.iter().position(loosely))
    }

    pub fn is_geostationary(&self) -> bool {
        self.first_state.is_some_and(|state| {
            GEOSTATIONARY_RADII_KM.contains(&state.position.norm())
                && state.velocity.norm() < GEOSTATIONARY_DRIFT_KM_S
        })
    }
}
