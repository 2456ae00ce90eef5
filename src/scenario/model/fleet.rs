//! The satellites of a run, each on the run's clock.

use super::reader::Reader;
use super::time::Timeline;
use crate::orbit::{State, Trajectory};
use crate::scenario::{Bands, Constellation, Problem};
use crate::units::Angle;
use rayon::prelude::*;
use std::ops::Range;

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
    pub bands: Bands,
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
    pub fn find(all: &[Self], name: &str) -> Option<usize> {
        let number = name.trim().parse().ok();
        let loosely = |satellite: &Self| {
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

/// Sets the constellations on the clock, and warns of satellites that do not last the run.
pub fn launch(
    constellations: Vec<Constellation>,
    timeline: &Timeline,
    reader: &mut Reader,
) -> (Vec<Fleet>, Vec<Spacecraft>) {
    let (mut fleets, mut all) = (Vec::new(), Vec::<Spacecraft>::new());
    for (
        constellation,
        Constellation {
            name,
            satellites,
            min_elevation,
            bands,
        },
    ) in constellations.into_iter().enumerate()
    {
        let first = all.len();
        all.par_extend(satellites.into_par_iter().map(|satellite| {
            let trajectory = Trajectory::new(&satellite.orbit, &timeline.clock);
            let first_state = trajectory.state(timeline.moment(0));
            Spacecraft {
                name: satellite.name,
                number: satellite.number,
                constellation,
                trajectory,
                first_state,
            }
        }));
        fleets.push(Fleet {
            name,
            satellites: first..all.len(),
            min_elevation,
            bands,
        });
    }
    let leaves = |satellite: &Spacecraft| {
        Some(format!(
            "{} at {}",
            satellite.name,
            timeline.clock.start() + satellite.trajectory.decay()?
        ))
    };
    let decayed: Vec<_> = all.iter().filter_map(leaves).collect();
    if !decayed.is_empty() {
        let who = if decayed.len() == 1 {
            "one satellite decays and leaves".into()
        } else {
            format!("{} satellites decay and leave", decayed.len())
        };
        reader.problems.push(Problem::warning(format!(
            "{who} the run: {}",
            super::some_of(&decayed)
        )));
    }
    (fleets, all)
}
