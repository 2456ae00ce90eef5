//! One case of a scenario, ready to run.

use super::beams::BeamLayout;
use super::fleet::{Fleet, Spacecraft, footprint_rad};
use super::ground::{Ground, Horizon};
use super::group::Group;
use super::jammer::Jammer;
use super::options::{BasebandKeys, Dump, InterferenceKeys, TableName};
use super::service::Service;
use super::time::Timeline;
use crate::link::beams::BeamSet;
use crate::link::handover::Policy;
use crate::orbit::State;
use crate::units::Angle;
use rayon::prelude::*;
use std::collections::BTreeSet;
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
    pub jammers: Vec<Arc<Jammer>>,
    pub interference: InterferenceKeys,
    pub baseband: BasebandKeys,
    pub tables: Option<Vec<TableName>>,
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

    /// The constellations whose non-geostationary satellites send downlinks.
    pub fn non_geostationary_systems(&self) -> Vec<usize> {
        let sending = self
            .services
            .iter()
            .filter(|service| !service.ends[1].is_empty());
        let sending: BTreeSet<_> = sending.map(|service| service.constellation).collect();
        let moves = |constellation: &usize| {
            self.satellites_of(*constellation)
                .iter()
                .any(|satellite| !satellite.is_geostationary)
        };
        sending.into_iter().filter(moves).collect()
    }

    /// Whether any downlink's EPFD is taken.
    pub fn has_epfd(&self) -> bool {
        self.links_interfere()
            && self.services.iter().any(|service| service.epfd().is_some())
            && !self.non_geostationary_systems().is_empty()
    }
}
