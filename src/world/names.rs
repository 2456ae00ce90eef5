//! The case that a world runs, and the names of its parts.

use crate::link::arrival::Source;
use crate::link::hop::UP;
use crate::model::{Base, Case, GroupKind};
use bevy_ecs::prelude::*;
use smol_str::SmolStr;
use std::sync::Arc;

/// The names in the results, by position in the case. A short name is copied into its row, and for a long
/// one each world has its own reference count.
#[derive(Resource)]
pub struct Names {
    pub case: Arc<Case>,
    pub satellites: Vec<SmolStr>,
    pub sites: Vec<SmolStr>,
    pub links: Vec<SmolStr>,
    /// Each link as a source of interference: the members of a broadcast go by its name.
    carriers: Vec<SmolStr>,
    /// Each beam of each set as one.
    beams: Vec<Vec<SmolStr>>,
    pub jammers: Vec<SmolStr>,
    /// The constellations, and after them the emitters, which as systems of their own go by those numbers.
    pub constellations: Vec<SmolStr>,
    pub victims: Vec<Entity>,
    /// The names of the sets of crosslinks, and their entities.
    crosslinks: Vec<SmolStr>,
    pub crosslink_sets: Vec<Entity>,
    pub searches: Vec<Entity>,
    /// The declared links' entities, which give the rows their order.
    pub declared: Vec<Entity>,
    /// Each constellation's.
    pub skies: Vec<Entity>,
    /// Whether any link counts toward a load, or may find no beam free.
    pub has_loads: bool,
}

impl Names {
    pub fn of(case: Arc<Case>) -> Self {
        let links: Vec<SmolStr> = case
            .services
            .iter()
            .map(|one| SmolStr::from(&*one.name))
            .collect();
        let mut carriers = links.clone();
        for group in case.groups.iter().filter(|group| {
            group.kind == GroupKind::Broadcast
                || group.shares_beams && case.services[group.services.start].beams[UP].is_none()
        }) {
            carriers[group.services.start] = SmolStr::from(&*group.name);
        }
        Self {
            satellites: case
                .satellites
                .iter()
                .map(|one| SmolStr::from(&*one.name))
                .collect(),
            sites: case
                .grounds
                .iter()
                .map(|one| SmolStr::from(&*one.name))
                .collect(),
            links,
            carriers,
            jammers: case
                .jammers
                .iter()
                .map(|one| SmolStr::from(&*one.name))
                .collect(),
            constellations: (0..case.constellations.len() + case.emitters.len())
                .map(|system| case.system_name(system).into())
                .collect(),
            victims: Vec::new(),
            beams: case
                .beam_sets
                .iter()
                .map(|set| {
                    let layout = case.layout(set);
                    let name = |number| {
                        format!(
                            "{} beam {}",
                            set.name,
                            layout
                                .name(number)
                                .map_or(number.to_string(), SmolStr::to_string)
                        )
                        .into()
                    };
                    (0..layout.count as u16).map(name).collect()
                })
                .collect(),
            crosslinks: case
                .network
                .sets
                .iter()
                .map(|set| SmolStr::from(&*set.name))
                .collect(),
            crosslink_sets: Vec::new(),
            searches: Vec::new(),
            declared: Vec::new(),
            skies: Vec::new(),
            has_loads: case
                .services
                .iter()
                .any(|service| service.has_load() || service.max_links.is_some()),
            case,
        }
    }

    /// As `interference` calls it.
    pub fn kind_of(&self, source: Source) -> &'static str {
        match source {
            Source::Jammer(number) if self.case.jammers[number as usize].emitter.is_some() => {
                "emitter"
            }
            Source::Jammer(_) => "jammer",
            Source::Link { .. } => "link",
            Source::Beam(_) => "beam",
            Source::Crosslink { .. } => "crosslink",
        }
    }

    /// The name of a jammer, an emitter, a link, a beam or a set of crosslinks, and of its satellite.
    pub fn of_source(&self, source: Source) -> (&SmolStr, Option<&SmolStr>) {
        match source {
            Source::Link { service, satellite } => (
                &self.carriers[service as usize],
                Some(&self.satellites[satellite as usize]),
            ),
            Source::Beam(beam) => (
                &self.beams[usize::from(beam.set)][usize::from(beam.number)],
                Some(&self.satellites[beam.satellite as usize]),
            ),
            Source::Crosslink { set, from, .. } => (
                &self.crosslinks[usize::from(set)],
                Some(&self.satellites[from as usize]),
            ),
            Source::Jammer(jammer) => (
                &self.jammers[jammer as usize],
                match self.case.jammers[jammer as usize].base {
                    Base::Orbit(satellite) => Some(&self.satellites[satellite]),
                    Base::Ground(_) => None,
                },
            ),
        }
    }
}
