//! The beams' contours at one tick.

use crate::link::beams::Footprint;
use crate::model::Case;
use crate::record::tables::ContourRow;
use crate::world::Simulation;
use crate::world::components::{Antenna, Link, Motion, Now, Sky};
use crate::world::view::Names;
use bevy_ecs::prelude::*;
use smol_str::SmolStr;
use std::collections::BTreeMap;
use std::sync::Arc;

/// No satellite is added to so many beams.
pub const MOST_BEAMS: usize = 3000;
const CORNERS: u32 = 36;

/// Each set and satellite that the `counted` links use, with how many do.
pub fn in_use(world: &mut World, counted: impl Fn(&Link) -> bool) -> BTreeMap<(u16, u32), usize> {
    let mut users = BTreeMap::new();
    for link in world
        .query::<&Link>()
        .iter(world)
        .filter(|link| counted(link))
    {
        link.service
            .beams
            .iter()
            .flatten()
            .for_each(|set| *users.entry((*set, link.satellite)).or_default() += 1);
    }
    users
}

/// The contours of all the beams of those satellites, the busiest first.
pub fn of(number: usize, world: &World, users: BTreeMap<(u16, u32), usize>) -> Vec<ContourRow> {
    let (names, now, mut rows) = (
        world.resource::<Names>(),
        world.resource::<Now>(),
        Vec::new(),
    );
    let mut busiest = Vec::from_iter(users);
    busiest.sort_by_key(|(_, users)| std::cmp::Reverse(*users));
    for ((set, satellite), _) in busiest {
        let set = &names.case.beam_sets[usize::from(set)];
        let found = world
            .get::<Sky>(names.skies[set.constellation])
            .map(|sky| sky.satellite(satellite));
        let found = found.and_then(|entity| {
            Some((
                world.get::<Motion>(entity)?.tracker.state()?,
                world.get::<Antenna>(entity)?,
            ))
        });
        let Some((state, Antenna(panel))) = found.filter(|(_, antenna)| {
            rows.is_empty() || rows.len() / CORNERS as usize + antenna.0.spots.len() <= MOST_BEAMS
        }) else {
            continue;
        };
        let link = SmolStr::from(&*set.name);
        for spot in panel.spots.iter() {
            let contour =
                Footprint::new(now.earth, state.position, panel.frame, spot, set.pattern())
                    .contour(CORNERS);
            rows.extend((0..).zip(contour).map(|(corner, place)| ContourRow {
                case: number as i32,
                time: now.time,
                link: link.clone(),
                satellite: names.satellites[satellite as usize].clone(),
                hop: ["up", "down"][set.end],
                beam: spot.number.into(),
                name: names.case.layout(set).name(spot.number).cloned(),
                colour: i32::from(spot.colour) + 1,
                corner,
                latitude_deg: place.latitude,
                longitude_deg: place.longitude,
            }));
        }
    }
    rows
}

/// Those of a run's first tick.
pub fn at_start(number: usize, case: &Arc<Case>) -> Vec<ContourRow> {
    let mut simulation = Simulation::of(case.clone(), false);
    simulation.select(0);
    let users = in_use(simulation.world_mut(), |_| true);
    of(number, simulation.world(), users)
}
