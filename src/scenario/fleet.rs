//! The satellites of a run, each on the run's clock.

use super::Constellation;
use super::reader::Reader;
use crate::input::Problem;
use crate::input::spelling::some_of;
use crate::model::Timeline;
use crate::model::{Fleet, Spacecraft};
use crate::orbit::Trajectory;
use crate::units::Duration;
use rayon::prelude::*;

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
            ..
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
                is_geostationary: satellite.orbit.is_geostationary(),
                first_state,
            }
        }));
        fleets.push(Fleet {
            name,
            satellites: first..all.len(),
            min_elevation,
        });
    }
    let leaves = |satellite: &Spacecraft| {
        Some(match satellite.trajectory.decay()? {
            Duration::ZERO => format!("{} before the run", satellite.name),
            elapsed => format!("{} at {}", satellite.name, timeline.clock.start() + elapsed),
        })
    };
    let decayed: Vec<_> = all.iter().filter_map(leaves).collect();
    if !decayed.is_empty() {
        let who = if decayed.len() == 1 {
            "one satellite decays, and is".into()
        } else {
            format!("{} satellites decay, and are", decayed.len())
        };
        reader.problems.push(Problem::warning(format!(
            "{who} left out from then on: {}",
            some_of(&decayed)
        )));
    }
    (fleets, all)
}
