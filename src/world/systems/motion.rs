//! Satellites and sites move to the tick.

use crate::world::components::{Fails, Location, Motion, Now, Passenger, Satellite, Sky};
use bevy_ecs::prelude::*;
use std::ops::Range;

/// For how many ticks a sky's list of the satellites that may come into sight holds.
const DUE_TICKS: u64 = 12;

pub fn fail(now: Res<Now>, mut satellites: Query<(&Satellite, &mut Motion), With<Fails>>) {
    for (satellite, mut motion) in &mut satellites {
        motion.has_failed = satellite
            .spacecraft
            .failures
            .iter()
            .any(|window| window.contains(&now.elapsed));
    }
}

pub fn propagate(
    now: Res<Now>,
    mut skies: Query<&mut Sky>,
    mut satellites: Query<(Entity, &mut Motion)>,
    mut listed: Local<Range<u64>>,
) {
    if !listed.contains(&now.tick) {
        *listed = now.tick..now.tick + DUE_TICKS;
        skies.iter_mut().for_each(|mut sky| sky.due.clear());
        for (entity, motion) in &satellites {
            if !motion.tracker.sleeps_through(&listed) {
                let mut sky = skies
                    .get_mut(motion.sky)
                    .expect("skies stay for the whole run");
                sky.due.push(entity);
            }
        }
    }
    for sky in &mut skies {
        let Sky {
            bound,
            due,
            awake,
            index,
            ..
        } = sky.into_inner();
        for entity in due {
            let (_, mut motion) = satellites
                .get_mut(*entity)
                .expect("satellites stay for the whole run");
            motion.tracker.advance(now.tick, now.moment, bound);
            awake.extend(motion.state().map(|state| (motion.number, state.position)));
        }
        index.fill(awake.drain(..));
    }
}

pub fn carry_passengers(now: Res<Now>, mut passengers: Query<&mut Passenger>) {
    for mut passenger in &mut passengers {
        passenger.state = passenger.spacecraft.trajectory.state(now.moment);
    }
}

pub fn move_sites(now: Res<Now>, mut sites: Query<&mut Location>) {
    for mut location in &mut sites {
        if location.ground.route.moves() {
            location.site = location.ground.route.site(now.moment);
        }
    }
}
