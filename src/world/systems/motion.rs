//! Satellites and sites move to the tick.

use crate::model::Case;
use crate::orbit::{Mask, SkyIndex, Vector, VisibilityBound};
use crate::units::Angle;
use crate::world::components::{Location, Motion, Now, Setup};
use bevy_ecs::prelude::*;
use std::ops::Range;

const ROSTER_TICKS: u64 = 12;

/// One constellation's satellites, as far as any station may see them.
pub struct Sky {
    watch: VisibilityBound,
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
        let sky = |(fleet, viewers): (&crate::model::Fleet, &Vec<_>)| Sky {
            watch: VisibilityBound::new(viewers.iter().map(|(route, mask)| (*route, mask))),
            awake: Vec::new(),
            index: SkyIndex::new(fleet.satellites.len()),
        };
        Self(case.constellations.iter().zip(&viewers).map(sky).collect())
    }
}

/// The satellites that may be awake at some ticks, so that the others need no look until then.
#[derive(Default)]
pub struct Roster {
    ticks: Range<u64>,
    satellites: Vec<Entity>,
}

pub fn propagate(
    now: Res<Now>,
    mut skies: ResMut<Skies>,
    mut satellites: Query<(Entity, &mut Motion)>,
    mut roster: Local<Roster>,
) {
    let (skies, Now { tick, moment, .. }) = (&mut skies.0[..], *now);
    if !roster.ticks.contains(&tick) {
        let ticks = tick..tick + ROSTER_TICKS;
        let due = satellites
            .iter()
            .filter(|(_, motion)| !motion.tracker.sleeps_through(&ticks));
        *roster = Roster {
            satellites: due.map(|(entity, _)| entity).collect(),
            ticks,
        };
    }
    for entity in &roster.satellites {
        let (_, motion) = satellites
            .get_mut(*entity)
            .expect("satellites stay for the whole run");
        let motion = motion.into_inner();
        let sky = &mut skies[motion.constellation as usize];
        motion.tracker.advance(tick, moment, &sky.watch);
        if let Some(state) = motion.tracker.state() {
            sky.awake.push((motion.satellite, state.position));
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
