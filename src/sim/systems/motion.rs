//! Satellites and sites move to the tick.

use crate::orbit::{Mask, SkyIndex, Vector, Watch};
use crate::scenario::model::Case;
use crate::sim::components::{Location, Motion, Now, Setup};
use crate::units::Angle;
use bevy_ecs::prelude::*;

/// One constellation's satellites, as far as any station may see them.
pub struct Sky {
    watch: Watch,
    awake: Vec<(u32, Vector)>,
    pub index: SkyIndex,
}

/// By constellation.
#[derive(Resource)]
pub struct Skies(pub Vec<Sky>);

/// The part of the sky from which a satellite can come within an angle of a mask's.
pub fn widened(mask: &Mask, angle: Angle) -> Mask {
    Mask::level((mask.lowest() - angle).max(Angle::from_degrees(-10.0)))
}

impl Skies {
    pub fn new(case: &Case) -> Self {
        let mut viewers = vec![Vec::new(); case.constellations.len()];
        for service in &case.services {
            for terminal in service.terminals() {
                let route = &case.grounds[terminal.leg.station].route;
                viewers[service.constellation].push((route, terminal.mask.clone()));
                if let Some((other, angle)) = service.avoid.constellation {
                    viewers[other].push((route, widened(&terminal.mask, angle)));
                }
            }
        }
        let sky = |(fleet, viewers): (&crate::scenario::model::Fleet, &Vec<_>)| Sky {
            watch: Watch::new(viewers.iter().map(|(route, mask)| (*route, mask))),
            awake: Vec::new(),
            index: SkyIndex::new(fleet.satellites.len()),
        };
        Self(case.constellations.iter().zip(&viewers).map(sky).collect())
    }
}

pub fn propagate(now: Res<Now>, mut skies: ResMut<Skies>, mut satellites: Query<&mut Motion>) {
    let (skies, Now { tick, moment, .. }) = (&mut skies.0[..], *now);
    let tables = satellites
        .contiguous_iter_mut()
        .expect("motions are stored in tables");
    for mut table in tables {
        let motions = table.bypass_change_detection().iter_mut();
        for motion in motions.filter(|motion| !motion.tracker.sleeps_at(tick)) {
            let sky = &mut skies[motion.constellation as usize];
            motion.tracker.advance(tick, moment, &sky.watch);
            if let Some(state) = motion.tracker.state() {
                sky.awake.push((motion.satellite, state.position));
            }
        }
    }
    skies
        .iter_mut()
        .for_each(|sky| sky.index.fill(sky.awake.drain(..)));
}

pub fn move_sites(setup: Res<Setup>, now: Res<Now>, mut sites: Query<&mut Location>) {
    for mut location in &mut sites {
        let route = &setup.grounds[location.ground].route;
        if route.moves() {
            location.site = route.site(now.moment);
        }
    }
}
