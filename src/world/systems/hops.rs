//! Each hop's own budget.

use crate::link::hop::{Attenuation, CarrierPower, Geometry, Way};
use crate::link::noise::NoiseTemperature;
use crate::link::relay::Relayed;
use crate::world::components::{
    Computed, InBeam, LinkDirection, Now, OtherLoss, Platforms, Receiver, Transmitter, WantedPath,
};
use bevy_ecs::prelude::*;

type Ends<'a> = (&'a WantedPath, &'a Transmitter, &'a Receiver);
type Losses<'a> = (&'a Computed<Geometry>, &'a Computed<Attenuation>);

pub fn geometry(
    platforms: Platforms,
    mut hops: Query<(Ends, Option<&InBeam>, &mut Computed<Geometry>)>,
) {
    for ((path, from, to), in_beam, mut geometry) in &mut hops {
        let ends = [platforms.get(from.platform), platforms.get(to.platform)];
        geometry.set(
            path.leg
                .geometry_in(ends, in_beam.map(|in_beam| in_beam.aim)),
        );
    }
}

pub fn attenuation(
    platforms: Platforms,
    mut hops: Query<(Ends, &Computed<Geometry>, &mut Computed<Attenuation>)>,
) {
    for ((path, from, to), geometry, mut attenuation) in &mut hops {
        let ends = [platforms.get(from.platform), platforms.get(to.platform)];
        attenuation.set(path.leg.attenuation(ends, geometry));
    }
}

pub fn noise_temperature(
    now: Res<Now>,
    platforms: Platforms,
    mut hops: Query<(Ends, Losses, &mut Computed<NoiseTemperature>)>,
) {
    for ((path, _, to), (geometry, attenuation), mut noise) in &mut hops {
        noise.set(path.leg.noise_temperature(
            platforms.get(to.platform),
            geometry,
            attenuation,
            &now.sun,
        ));
    }
}

type Sending<'a> = (
    &'a WantedPath,
    Losses<'a>,
    &'a OtherLoss,
    &'a mut Computed<CarrierPower>,
);

/// A station sends its own power, and a satellite what its transponder gives the carrier.
pub fn carrier<D: LinkDirection>(
    links: Query<&Computed<Relayed>>,
    mut hops: Query<Sending, With<D>>,
) {
    for (path, (geometry, attenuation), other_loss, mut carrier) in &mut hops {
        let power = match path.leg.way {
            Way::Up { power, .. } => power,
            Way::Down { .. } => links.get(path.link).expect("a hop has its link").now.output,
        };
        carrier.set(path.leg.carrier(power, geometry, attenuation, other_loss.0));
    }
}
