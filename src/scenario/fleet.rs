//! The satellites of a run, each on the run's clock.

use super::Constellation;
use super::reader::Reader;
use crate::input::Problem;
use crate::input::spelling::some_of;
use crate::model::Timeline;
use crate::model::{Fleet, Spacecraft};
use crate::orbit::Trajectory;
use crate::regulation::pfd::OrbitClass;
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
            let first_state = trajectory.first_state();
            Spacecraft {
                name: satellite.name,
                number: satellite.number,
                constellation,
                trajectory,
                is_geostationary: satellite.orbit.is_geostationary(),
                class: OrbitClass::of(&satellite.orbit),
                inclination: satellite.orbit.inclination(),
                first_state,
                failures: Vec::new(),
            }
        }));
        fleets.push(Fleet {
            name,
            satellites: first..all.len(),
            min_elevation,
            beams: None,
        });
    }
    let ends = || {
        all.iter()
            .filter_map(|satellite| Some((&satellite.name, satellite.trajectory.decay()?)))
    };
    let before: Vec<_> = ends()
        .filter(|(_, end)| *end == Duration::ZERO)
        .map(|(name, _)| name.clone())
        .collect();
    let during: Vec<_> = ends()
        .filter(|(_, end)| *end > Duration::ZERO)
        .map(|(name, end)| format!("{name} at {}", timeline.clock.start() + end))
        .collect();
    for (satellites, one, many) in [
        (
            before,
            "has decayed before the run, and is left out",
            "have decayed before the run, and are left out",
        ),
        (
            during,
            "decays and leaves the run",
            "decay and leave the run",
        ),
    ] {
        let what = match satellites.len() {
            0 => continue,
            1 => format!("one satellite {one}"),
            count => format!("{count} satellites {many}"),
        };
        reader.problems.push(Problem::warning(format!(
            "{what}: {}",
            some_of(&satellites)
        )));
    }
    (fleets, all)
}
