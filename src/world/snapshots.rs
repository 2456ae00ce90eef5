//! What a library user's systems see of a link: copies of its results, brought up to date after each step.
//!
//! A world that no user looks into has none of them.

use super::components::{Computed, Link, OtherLoss, Platforms, Receiver, Transmitter, WantedPath};
use crate::link::hop::{Attenuation, CarrierPower, DOWN, Geometry, UP};
use crate::link::noise::NoiseTemperature;
use crate::model::Assessment;
use crate::units::{Angle, Frequency, Length, Loss, Power, Ratio, Speed, Temperature};
use bevy_ecs::prelude::*;
use bevy_ecs::query::{QueryData, ROQueryItem};

/// One hop of a link at the present tick.
///
/// Each value names the [`Step`](super::Step) that computes it. Ahead of that step it is the value of
/// the tick before, or zero on a new link.
#[derive(Clone, Debug)]
pub struct Hop {
    frequency: Frequency,
    geometry: Geometry,
    atmospheric_loss: Loss,
    noise_temperature: Temperature,
    carrier: Power,
    other_loss: Option<Loss>,
}

impl Hop {
    /// The satellite's azimuth at the station, from north through east. From `Geometry`.
    pub fn azimuth(&self) -> Angle {
        self.geometry.azimuth
    }

    /// The satellite's geometric elevation at the station. From `Geometry`.
    pub fn elevation(&self) -> Angle {
        self.geometry.elevation
    }

    /// The distance between the two. From `Geometry`.
    pub fn range(&self) -> Length {
        self.geometry.path.range
    }

    /// How fast that grows. From `Geometry`.
    pub fn range_rate(&self) -> Speed {
        self.geometry.path.range_rate
    }

    /// The carrier's nominal frequency.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// The Doppler shift, positive on approach. From `Geometry`.
    pub fn doppler(&self) -> Frequency {
        self.geometry.doppler.shift
    }

    /// The loss in gas, cloud, rain and scintillation together. From `Attenuation`.
    pub fn atmospheric_loss(&self) -> Loss {
        self.atmospheric_loss
    }

    /// The system noise temperature at the receiver's input. From `Attenuation`.
    pub fn noise_temperature(&self) -> Temperature {
        self.noise_temperature
    }

    /// The wanted carrier at the receiver's input. From `Budget`.
    pub fn carrier(&self) -> Power {
        self.carrier
    }

    /// Weakens the wanted carrier at this tick. Call it after `Geometry` or after `Attenuation`.
    pub fn add_loss(&mut self, loss: Loss) {
        self.other_loss = Some(self.other_loss.unwrap_or_default() + loss);
    }
}

/// A link's uplink and downlink, of which it has at least one.
#[derive(Component, Debug)]
pub struct Hops([Option<Hop>; 2]);

impl Hops {
    /// The hop to the satellite.
    pub fn uplink(&self) -> Option<&Hop> {
        self.0[UP].as_ref()
    }

    /// The hop to the ground.
    pub fn downlink(&self) -> Option<&Hop> {
        self.0[DOWN].as_ref()
    }

    /// The same, to change.
    pub fn uplink_mut(&mut self) -> Option<&mut Hop> {
        self.0[UP].as_mut()
    }

    /// The same, to change.
    pub fn downlink_mut(&mut self) -> Option<&mut Hop> {
        self.0[DOWN].as_mut()
    }
}

/// How well a link works at this tick, by its budget.
#[derive(Component, Debug, Default)]
pub struct Quality {
    sinr: Ratio,
    ber_theory: Option<f64>,
}

impl Quality {
    /// The signal over noise, interference, intermodulation and distortion, end to end.
    pub fn sinr(&self) -> Ratio {
        self.sinr
    }

    /// The closed-form bit error rate there, if the modem has one.
    pub fn ber_theory(&self) -> Option<f64> {
        self.ber_theory
    }
}

/// Gives each new link its copies.
pub(super) fn open(
    mut commands: Commands,
    platforms: Platforms,
    links: Query<(Entity, &Link), Without<Hops>>,
    hops: Query<(&WantedPath, &Transmitter, &Receiver)>,
) {
    let hop = |entity: Option<Entity>| {
        let (path, from, to) = hops.get(entity?).ok()?;
        Some(Hop {
            frequency: path.leg.frequency,
            geometry: path
                .leg
                .geometry([platforms.get(from.platform), platforms.get(to.platform)]),
            atmospheric_loss: Loss::ZERO,
            noise_temperature: Temperature::ZERO,
            carrier: Power::ZERO,
            other_loss: None,
        })
    };
    for (entity, link) in &links {
        commands
            .entity(entity)
            .insert((Hops(link.hops.map(hop)), Quality::default()));
    }
}

/// Updates every hop's copy from its entity.
fn update<D: QueryData>(
    mut links: Query<(&Link, &mut Hops)>,
    hops: Query<D>,
    copy: impl Fn(&mut Hop, ROQueryItem<D>),
) {
    for (link, mut copies) in &mut links {
        for (entity, hop) in link.hops.iter().zip(&mut copies.0) {
            if let Some((found, hop)) = entity
                .and_then(|entity| hops.get(entity).ok())
                .zip(hop.as_mut())
            {
                copy(hop, found);
            }
        }
    }
}

pub(super) fn show_geometry(links: Query<(&Link, &mut Hops)>, hops: Query<&Computed<Geometry>>) {
    update(links, hops, |hop, geometry| {
        (hop.geometry, hop.other_loss) = (**geometry, None)
    });
}

pub(super) fn show_attenuation(
    links: Query<(&Link, &mut Hops)>,
    hops: Query<(&Computed<Attenuation>, &Computed<NoiseTemperature>)>,
) {
    update(links, hops, |hop, (attenuation, noise)| {
        (hop.atmospheric_loss, hop.noise_temperature) =
            (attenuation.atmosphere.total, noise.system);
    });
}

/// Hands the losses that the user's systems have added to the budget.
pub(super) fn take_losses(links: Query<(&Link, &Hops)>, mut hops: Query<&mut OtherLoss>) {
    for (link, copies) in &links {
        for (entity, hop) in link.hops.iter().zip(&copies.0) {
            if let Some(mut loss) = entity.and_then(|entity| hops.get_mut(entity).ok()) {
                loss.0 = hop.as_ref().and_then(|hop| hop.other_loss);
            }
        }
    }
}

pub(super) fn show_budget(
    links: Query<(&Link, &mut Hops)>,
    hops: Query<&Computed<CarrierPower>>,
    mut qualities: Query<(&Computed<Assessment>, &mut Quality)>,
) {
    update(links, hops, |hop, carrier| hop.carrier = carrier.received);
    for (assessment, mut quality) in &mut qualities {
        *quality = Quality {
            sinr: assessment.now.sinr,
            ber_theory: assessment.ber_theory,
        };
    }
}
