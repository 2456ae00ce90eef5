//! Transmitters and receivers. A hop is an entity with one of each, and a jammer has a transmitter alone.

use super::beams::InBeam;
use super::computed::Computed;
use super::platforms::PlatformId;
use crate::link::arrival::{Arrival, Signal, Source};
use crate::link::coupling::SharedChannel;
use crate::link::emitter_index::Ignored;
use crate::link::hop::{Attenuation, CarrierPower, DOWN, Geometry, HopState, Leg, UP};
use crate::link::noise::NoiseTemperature;
use crate::link::radio::{Aim, Radio};
use crate::link::selectivity::Selectivity;
use crate::model;
use crate::random::StreamKey;
use crate::units::{Frequency, Loss, Power};
use bevy_ecs::prelude::*;
use bevy_ecs::query::QueryData;
use smol_str::SmolStr;
use std::sync::Arc;

/// An antenna on a platform, and what it sends.
#[derive(Component)]
#[require(Computed<Option<Emission>>)]
pub struct Transmitter {
    pub source: Source,
    /// Of the transmitters that stand for one source, that with the lowest number radiates.
    pub member: u32,
    pub platform: PlatformId,
    pub radio: Arc<Radio>,
    pub signal: Signal,
    /// Otherwise it matches every victim.
    pub is_polarized: bool,
    /// The amplifier that its carrier shares with others.
    pub shared: Option<SharedChannel>,
}

/// What a transmitter that is on radiates at this tick.
pub struct Emission {
    pub aim: Aim,
    /// Behind the feeder.
    pub power: Power,
    pub frequency: Frequency,
}

/// An antenna on a platform, and the filters behind it.
#[derive(Component)]
#[require(Computed<Tuning>, Computed<Interferers>)]
pub struct Receiver {
    pub platform: PlatformId,
    pub radio: Arc<Radio>,
    pub selectivity: Selectivity,
}

/// Where a receiver points at this tick, and what it listens to.
pub struct Tuning {
    pub aim: Aim,
    pub frequency: Frequency,
    pub ignored: Ignored,
    /// The moment of the frame at which it meets those who take turns.
    pub moment: f64,
}

/// What reaches a receiver beside the wanted carrier.
pub type Interferers = Vec<Arrival>;

/// Marks a geostationary downlink, whose station meters the flux from all other orbits.
#[derive(Component)]
#[require(Computed<Epfd>)]
pub struct EpfdMeter(pub Arc<model::EpfdStation>);

/// The EPFD at a receiver, in the worst reference bandwidth.
pub struct Epfd {
    pub w_m2: f64,
    /// That of each constellation by itself, if there are several. They are in order.
    pub by_system: Vec<(usize, f64)>,
}

/// Marks a jammer. It has a [`Location`](super::Location) unless it is in orbit.
#[derive(Component, Debug)]
pub struct Jammer {
    pub(crate) name: SmolStr,
    pub(crate) model: Arc<model::Jammer>,
    pub(crate) target: Target,
}

impl Jammer {
    /// Its name in the results.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// What a jammer aims at.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// The receiver of one hop of a declared link.
    Hop {
        declared: Entity,
        end: usize,
    },
    Site(Entity),
    Nothing,
}

/// Makes an entity's transmitter and receiver the two ends of a link's hop.
#[derive(Component)]
#[require(
    Computed<Geometry>,
    Computed<Attenuation>,
    Computed<NoiseTemperature>,
    Computed<CarrierPower>,
    OtherLoss
)]
pub struct WantedPath {
    pub link: Entity,
    pub leg: Leg,
    /// Whether its link's other satellites are alternatives to it, and so no interferers.
    pub has_alternatives: bool,
    /// The carriers that it meets in its transponder, and so not in the air.
    pub co_carriers: Option<SharedChannel>,
    /// Whether nobody else hears it.
    pub is_silent: bool,
    pub key: StreamKey,
}

/// What a library user's systems add to a hop's losses.
#[derive(Component, Default)]
pub struct OtherLoss(pub Option<Loss>);

/// Tells uplinks from downlinks in a query.
pub trait LinkDirection: Component {
    /// Its position wherever there is one thing for each hop.
    const END: usize;
}

#[derive(Component)]
pub struct Uplink;

#[derive(Component)]
pub struct Downlink;

impl LinkDirection for Uplink {
    const END: usize = UP;
}

impl LinkDirection for Downlink {
    const END: usize = DOWN;
}

/// All that the steps compute of a hop.
#[derive(QueryData)]
pub struct HopResults {
    path: &'static WantedPath,
    geometry: &'static Computed<Geometry>,
    attenuation: &'static Computed<Attenuation>,
    other_loss: &'static OtherLoss,
    noise: &'static Computed<NoiseTemperature>,
    carrier: &'static Computed<CarrierPower>,
    interferers: &'static Computed<Interferers>,
    in_beam: Option<&'static InBeam>,
}

/// A hop whose carrier and interferers are known.
#[inline]
pub fn hop_state<'a>(hops: &'a Query<HopResults>, hop: Entity) -> HopState<'a> {
    let found = hops.get(hop).expect("a hop lasts as long as its link");
    HopState {
        leg: &found.path.leg,
        geometry: found.geometry,
        attenuation: found.attenuation,
        beam: found.in_beam.and_then(|in_beam| Some(in_beam.spot?.number)),
        other_loss: found
            .path
            .leg
            .other_loss(found.attenuation, found.other_loss.0),
        noise: found.noise,
        carrier: found.carrier,
        interferers: found.interferers,
    }
}
