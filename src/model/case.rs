//! One case of a scenario, ready to run.

use super::beams::BeamLayout;
use super::emitter::EmitterGroup;
use super::fleet::{Fleet, Spacecraft, footprint_rad};
use super::ground::{Ground, Horizon};
use super::group::Group;
use super::jammer::{Base, Jammer};
use super::limits::Protection;
use super::network::{Network, RouteEnd};
use super::options::{BasebandKeys, Dump, InterferenceKeys, TableName};
use super::service::Service;
use super::time::Timeline;
use super::victim::{Resolutions, VictimReceiver};
use crate::link::beams::BeamSet;
use crate::link::handover::Policy;
use crate::orbit::State;
use crate::units::{Angle, Frequency};
use rayon::prelude::*;
use std::sync::Arc;

/// One case of a scenario, ready to run. Its parts refer to each other by position.
#[derive(Clone, Debug)]
pub struct Case {
    pub seed: u64,
    pub timeline: Timeline,
    pub constellations: Vec<Fleet>,
    pub satellites: Vec<Arc<Spacecraft>>,
    /// The stations, and after them the jammers that are not in orbit.
    pub grounds: Vec<Arc<Ground>>,
    /// What each station can see.
    pub stations: Vec<Horizon>,
    pub services: Vec<Arc<Service>>,
    pub groups: Vec<Group>,
    pub beam_sets: Vec<Arc<BeamSet>>,
    /// The jammers, and after them the members of the emitters.
    pub jammers: Vec<Arc<Jammer>>,
    pub emitters: Vec<EmitterGroup>,
    pub victims: Vec<Arc<VictimReceiver>>,
    pub network: Network,
    /// Whether every satellite is followed, also where no station sees it.
    pub follows_all: bool,
    pub resolutions: Resolutions,
    pub interference: InterferenceKeys,
    pub baseband: BasebandKeys,
    pub tables: Option<Vec<TableName>>,
    /// Patterns of those of `links` that are written.
    pub columns: Option<Vec<String>>,
    pub dumps: Vec<Dump>,
    /// The link for which a satellite is held at an elevation, if there is one.
    pub placed: Option<usize>,
}

impl Case {
    /// Whether there are two carriers that may hear each other.
    pub fn links_interfere(&self) -> bool {
        self.interference.between_links
            && (self.services.len() > 1
                || !self.beam_sets.is_empty()
                || self
                    .services
                    .iter()
                    .any(|service| service.handover.count > 1))
    }

    /// Prepares the stations' paths on all threads, which would otherwise wait on each other at the first tick.
    pub fn prepare_paths(&self) {
        self.services.par_iter().for_each(|service| {
            let in_air = service
                .terminals()
                .filter(|terminal| terminal.has_atmosphere);
            for paths in in_air.filter_map(|terminal| terminal.leg.ground().slant_paths.as_ref()) {
                paths.at(0);
            }
        });
    }

    /// The layout of a set of beams.
    pub fn layout(&self, set: &BeamSet) -> &BeamLayout {
        self.constellations[set.constellation]
            .beams
            .as_ref()
            .expect("beams in use have their layout")
    }

    /// The satellites of the constellation at a position.
    pub fn satellites_of(&self, constellation: usize) -> &[Arc<Spacecraft>] {
        &self.satellites[self.constellations[constellation].satellites.clone()]
    }

    /// Roughly how many satellites a link uses at once, as if they were spread evenly over the globe.
    pub fn usual_satellites(&self, service: &Service) -> f64 {
        let fleet = self.satellites_of(service.constellation);
        let mask = service
            .terminals()
            .map(|terminal| terminal.mask.lowest())
            .fold(Angle::ZERO, Angle::max);
        // The share of the sphere of its orbit from which a satellite is above the mask.
        let share = |state: State| (1.0 - footprint_rad(state.position.norm(), mask).cos()) / 2.0;
        match service.handover.policy {
            Policy::All => {
                let middle = fleet.get(fleet.len() / 2);
                let state = middle.and_then(|satellite| satellite.first_state);
                state.map_or(0.0, share) * fleet.len() as f64
            }
            _ => service.handover.count.min(fleet.len()) as f64,
        }
    }

    /// Whether it has a victim or an emitter.
    pub fn is_sharing_study(&self) -> bool {
        !self.victims.is_empty() || !self.emitters.is_empty()
    }

    /// Whether there is anything for a run to compute.
    pub fn has_subjects(&self) -> bool {
        !self.services.is_empty() || self.is_sharing_study() || !self.network.is_empty()
    }

    /// The name of a route's end.
    pub fn end_name(&self, end: RouteEnd) -> &str {
        match end {
            RouteEnd::Station(station) => &self.grounds[station].name,
            RouteEnd::Satellite(satellite) => &self.satellites[satellite].name,
        }
    }

    /// Whether any link's receiver takes in some of the frequencies between two edges.
    pub fn links_listen_in(&self, (low, high): (Frequency, Frequency)) -> bool {
        let listens = |service: &Service, end: usize| {
            service.ends[end].first().is_some_and(|terminal| {
                let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
                let mut legs = terminal.colours.iter().chain([&*terminal.leg]);
                legs.any(|leg| {
                    (leg.frequency - middle).abs()
                        <= service.selectivity(end).max_offset(leg.frequency, half)
                })
            })
        };
        self.interference.between_links
            && self
                .services
                .iter()
                .any(|service| listens(service, 0) || listens(service, 1))
    }

    /// Whether its transparent payloads radiate the noise and the interferers of their uplinks.
    pub fn passes_on(&self) -> bool {
        self.interference
            .passed_on
            .unwrap_or(self.is_sharing_study() || !self.jammers.is_empty())
            && self
                .services
                .iter()
                .any(|service| service.bent_pipe().is_some())
    }

    /// The protection that a link has: what it states, or the usual one where another system can interfere.
    pub fn protection_of(&self, service: &Service) -> Option<Protection> {
        let has_neighbour = || {
            self.constellations.len() > 1
                && self.interference.between_links
                && self
                    .services
                    .iter()
                    .any(|other| other.constellation != service.constellation)
        };
        service.limits.protection.filter(|protection| {
            protection.is_stated || !self.jammers.is_empty() || has_neighbour()
        })
    }

    /// Whether an emitter is on any of a constellation's satellites.
    pub fn has_emitters_on(&self, constellation: usize) -> bool {
        let is_in_orbit =
            |group: &EmitterGroup| matches!(self.jammers[group.members.start].base, Base::Orbit(_));
        self.emitters
            .iter()
            .any(|group| group.constellation == Some(constellation) && is_in_orbit(group))
    }

    /// The name of a link's `[[link]]`: its own, or that of its group.
    pub fn table_name<'a>(&'a self, service: &'a Service) -> &'a str {
        let group = self
            .groups
            .iter()
            .find(|group| self.services[group.services.start].table == service.table);
        group.map_or(&service.name, |group| &group.name)
    }

    /// The same for a closer look at one victim, which is its first. Of the others, only their mitigations are left.
    pub fn around_victim(&self, victim: VictimReceiver, position: usize) -> Self {
        let others = self
            .victims
            .iter()
            .enumerate()
            .filter(|(other, one)| *other != position && one.mitigation.is_some());
        let others = others.map(|(_, one)| VictimReceiver {
            epfd: None,
            ..VictimReceiver::clone(one)
        });
        let mut case = Self {
            victims: [victim].into_iter().chain(others).map(Arc::new).collect(),
            resolutions: Resolutions::default(),
            network: self.network.on_the_air(),
            ..self.clone()
        };
        case.interference.fine_steps = Some(false);
        case
    }

    /// The jammers that are no members of an emitter.
    pub fn true_jammers(&self) -> &[Arc<Jammer>] {
        &self.jammers[..self
            .emitters
            .first()
            .map_or(self.jammers.len(), |first| first.members.start)]
    }
}
