//! The satellites of a case, each on the case's clock.

use super::beams::BeamLayout;
use crate::orbit::{EQUATORIAL_RADIUS_KM, GEOSTATIONARY_RADIUS_KM, State, Trajectory};
use crate::regulation::pfd::OrbitClass;
use crate::units::{Angle, Duration, Length};
use std::ops::Range;
use std::sync::Arc;

const SIDEREAL_DAY_S: f64 = 86_164.1;

/// One constellation.
#[derive(Clone, Debug)]
pub struct Fleet {
    pub name: String,
    /// Its positions among all satellites.
    pub satellites: Range<usize>,
    pub min_elevation: Option<Angle>,
    /// If any link uses beams that it shares.
    pub beams: Option<Arc<BeamLayout>>,
}

/// One satellite.
#[derive(Clone, Debug)]
pub struct Spacecraft {
    pub name: String,
    pub number: Option<u64>,
    pub constellation: usize,
    pub trajectory: Trajectory,
    pub is_geostationary: bool,
    pub class: OrbitClass,
    pub inclination: Angle,
    /// At the start of the run.
    pub first_state: Option<State>,
    /// When it is out of service, from the start of the run.
    pub failures: Vec<Range<Duration>>,
}

impl Spacecraft {
    /// Of one orbit, by Kepler's third law.
    pub fn period(&self) -> Duration {
        let [low, high] = self.trajectory.apsides();
        let radius_km = EQUATORIAL_RADIUS_KM + (low + high).km() / 2.0;
        Duration::from_seconds(SIDEREAL_DAY_S * (radius_km / GEOSTATIONARY_RADIUS_KM).powf(1.5))
    }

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
}

/// The lowest perigee of those that are there at the start.
pub fn least_altitude(satellites: &[Arc<Spacecraft>]) -> Option<Length> {
    let perigees = satellites
        .iter()
        .filter(|one| one.first_state.is_some())
        .map(|one| one.trajectory.apsides()[0]);
    perigees.reduce(Length::min)
}

/// The angle at the Earth's centre within which a satellite at some distance from there is above a mask.
pub fn footprint_rad(radius_km: f64, mask: Angle) -> f64 {
    (EQUATORIAL_RADIUS_KM * mask.cos() / radius_km).acos() - mask.radians()
}
