//! Receivers with no wanted signal, and the silence that is kept for them.

use super::computed::Computed;
use super::platforms::PlatformId;
use super::radio::{Epfd, Target};
use crate::link::arrival::Source;
use crate::link::radio::Aim;
use crate::model::VictimReceiver;
use crate::orbit::{Earth, State, Vector};
use crate::units::{Angle, Length, Power, Temperature};
use bevy_ecs::prelude::*;
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Component)]
#[require(Pointing, Computed<Option<Reception>>)]
pub struct Victim {
    pub model: Arc<VictimReceiver>,
    pub platform: PlatformId,
    pub target: Target,
}

/// Where a victim points at this tick, and what it follows. `None` while that is out of sight.
#[derive(Component, Default)]
pub struct Pointing(pub Option<(Aim, Option<State>)>);

/// All that a victim takes in.
pub struct Reception {
    pub power: Power,
    /// The sum of each flux in free space, times the gain toward it.
    pub flux_w_m2: f64,
    pub temperature: Temperature,
    pub strongest: Option<Source>,
    /// From its axis to the nearest of those that it hears.
    pub nearest: Option<Angle>,
    /// On the ground, the azimuth and the elevation of its axis.
    pub look: Option<(Angle, Angle)>,
    pub epfd: Option<Epfd>,
}

/// What the victims' mitigations forbid at this tick.
#[derive(Resource, Default)]
pub struct Silence {
    /// The satellites that send nothing, by number.
    pub satellites: BTreeSet<u32>,
    /// Each constellation, with the middle and the radius of a zone at which it aims nothing.
    pub zones: Vec<(usize, Vector, Length)>,
}

impl Silence {
    /// Whether a position lies in a zone of a constellation.
    pub fn covers(&self, constellation: usize, position: &Vector) -> bool {
        self.zones.iter().any(|(own, middle, radius)| {
            *own == constellation && (position - middle).norm() <= radius.km()
        })
    }

    /// Whether a beam's axis meets the ground there.
    pub fn forbids(
        &self,
        constellation: usize,
        (from, axis): (&Vector, &Vector),
        earth: Earth,
    ) -> bool {
        !self.zones.is_empty()
            && earth
                .meets(from, axis)
                .is_some_and(|ground| self.covers(constellation, &ground))
    }
}
