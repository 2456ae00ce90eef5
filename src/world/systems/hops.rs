//! Each hop's own budget.

use super::visibility::Scene;
use crate::link::hop::Hop;
use crate::world::components::{Hops, Link, Now};
use bevy_ecs::prelude::*;

fn each(links: &mut Query<&mut Hops>, mut step: impl FnMut(&mut Hop)) {
    links
        .iter_mut()
        .for_each(|mut hops| hops.iter_mut().for_each(&mut step));
}

pub fn look(scene: Scene, mut links: Query<(&Link, &mut Hops)>) {
    for (link, mut hops) in &mut links {
        if let Some(satellite) = scene.satellite(link.satellite) {
            hops.iter_mut()
                .for_each(|hop| hop.locate(scene.ground(hop.leg.station).0, satellite));
        }
    }
}

pub fn point_antennas(mut links: Query<&mut Hops>) {
    each(&mut links, Hop::point_antennas);
}

pub fn doppler(mut links: Query<&mut Hops>) {
    each(&mut links, Hop::shift);
}

pub fn attenuate(scene: Scene, mut links: Query<&mut Hops>) {
    each(&mut links, |hop| {
        hop.attenuate(scene.ground(hop.leg.station).1)
    });
}

pub fn noise_temperature(now: Res<Now>, mut links: Query<&mut Hops>) {
    each(&mut links, |hop| hop.listen(&now.sun));
}

pub fn send_up(mut links: Query<&mut Hops>) {
    each(&mut links, Hop::send_up);
}
