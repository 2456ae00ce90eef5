//! The entities that belong to no link: jammers, the members of emitters, and victims.

use super::components::{Jammer, Passenger, PlatformId, Sky, Target, Transmitter, Victim};
use super::names::Names;
use crate::link::arrival::Source;
use crate::link::hop::UP;
use crate::model::{AimedAt, Base, Case};
use crate::orbit::{Mask, Route};
use crate::units::Angle;
use bevy_ecs::prelude::*;
use std::collections::HashMap;

/// How far below the horizontal a victim on the ground may hear, also a little later in the tick; and one in the air.
const HORIZONS: [Angle; 2] = [Angle::from_degrees(-3.0), Angle::from_degrees(-8.0)];

/// Whether a constellation's satellites send to anything in orbit, wherever they are.
pub fn is_heard_in_orbit(case: &Case, constellation: usize) -> bool {
    let has_listeners = case
        .victims
        .iter()
        .any(|victim| matches!(victim.base, Base::Orbit(_)))
        || case.network.has_radios();
    let has_uplinks = || {
        case.services
            .iter()
            .any(|service| !service.ends[UP].is_empty())
    };
    has_listeners && case.constellations[constellation].beams.is_some()
        || case.has_emitters_on(constellation) && (has_listeners || has_uplinks())
}

/// The sites of the victims that hear a constellation's satellites, and of whatever follows its highest.
pub fn viewers_of_outsiders(
    case: &Case,
    constellation: usize,
) -> impl Iterator<Item = (&Route, Mask)> {
    let is_heard =
        case.constellations[constellation].beams.is_some() || case.has_emitters_on(constellation);
    let victims = case
        .victims
        .iter()
        .map(move |victim| (victim.base, victim.target, is_heard));
    victims
        .chain(case.jammers.iter().map(|one| (one.base, one.target, false)))
        .filter_map(move |(base, target, hears)| {
            let Base::Ground(ground) = base else {
                return None;
            };
            let ground = &case.grounds[ground];
            let lowest = match target {
                _ if hears => HORIZONS[usize::from(ground.is_airborne())],
                AimedAt::Highest(own, lowest) if own == constellation => lowest,
                _ => return None,
            };
            Some((&ground.route, Mask::level(lowest)))
        })
}

/// Finds or makes the entities that others ride on and aim at.
struct Mounts<'a> {
    world: &'a mut World,
    names: &'a Names,
    sites: &'a [Entity],
    /// By the satellite's number.
    passengers: HashMap<usize, Entity>,
}

impl Mounts<'_> {
    fn passenger(&self, satellite: usize) -> Passenger {
        Passenger {
            spacecraft: self.names.case.satellites[satellite].clone(),
            state: None,
        }
    }

    /// One that is followed also where no station sees it.
    fn platform(&mut self, base: Base) -> PlatformId {
        match base {
            Base::Ground(ground) => PlatformId::Site(self.sites[ground]),
            Base::Orbit(satellite) => {
                let passenger = self.passenger(satellite);
                PlatformId::Passenger(
                    *self
                        .passengers
                        .entry(satellite)
                        .or_insert_with(|| self.world.spawn(passenger).id()),
                )
            }
        }
    }

    fn target(&mut self, target: AimedAt) -> Target {
        match target {
            AimedAt::Link { service, end } => Target::Hop {
                declared: self.names.declared[service],
                end,
            },
            AimedAt::Station(ground) => Target::Platform(self.platform(Base::Ground(ground))),
            AimedAt::Satellite(satellite) => {
                Target::Platform(self.platform(Base::Orbit(satellite)))
            }
            AimedAt::Highest(constellation, lowest) => {
                Target::Highest(self.names.skies[constellation], lowest)
            }
            AimedAt::Point(position) => Target::Point(position),
            AimedAt::Nothing => Target::Nothing,
        }
    }
}

/// Spawns them all, and gives the victims in order.
pub fn spawn_outsiders(world: &mut World, names: &Names, sites: &[Entity]) -> Vec<Entity> {
    let (case, mut mounts) = (
        &names.case,
        Mounts {
            world,
            names,
            sites,
            passengers: HashMap::new(),
        },
    );
    for (number, model) in case.jammers.iter().enumerate() {
        // A jammer is its own platform. An emitter sleeps with its satellite.
        let (entity, platform) = match (model.base, model.emitter) {
            (Base::Ground(ground), None) => (sites[ground], PlatformId::Site(sites[ground])),
            (Base::Orbit(satellite), None) => {
                let passenger = mounts.passenger(satellite);
                let entity = mounts.world.spawn(passenger).id();
                (entity, PlatformId::Passenger(entity))
            }
            (Base::Orbit(satellite), Some(_)) => {
                let sky = mounts
                    .world
                    .get::<Sky>(names.skies[case.satellites[satellite].constellation]);
                let platform = PlatformId::Satellite(
                    sky.expect("each constellation has its sky")
                        .satellite(satellite as u32),
                );
                (mounts.world.spawn_empty().id(), platform)
            }
            (on_ground, Some(_)) => (mounts.world.spawn_empty().id(), mounts.platform(on_ground)),
        };
        let jammer = Jammer {
            name: names.jammers[number].clone(),
            model: model.clone(),
            target: mounts.target(model.target),
        };
        let transmitter = Transmitter {
            source: Source::Jammer(number as u32),
            member: 0,
            platform,
            radio: model.radio.clone(),
            signal: model.signal,
            is_polarized: model.is_polarized,
            shared: None,
        };
        mounts
            .world
            .entity_mut(entity)
            .insert((jammer, transmitter));
    }
    let victim = |model: &std::sync::Arc<crate::model::VictimReceiver>| {
        let victim = Victim {
            model: model.clone(),
            platform: mounts.platform(model.base),
            target: mounts.target(model.target),
        };
        mounts.world.spawn(victim).id()
    };
    case.victims.iter().map(victim).collect()
}
