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
    pub constellations: Vec<SmolStr>,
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
            constellations: case
                .constellations
                .iter()
                .map(|one| SmolStr::from(&*one.name))
                .collect(),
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
            declared: Vec::new(),
            skies: Vec::new(),
            has_loads: case
                .services
                .iter()
                .any(|service| service.has_load() || service.max_links.is_some()),
            case,
        }
    }

    /// The name of a jammer, a link or a beam, and of its satellite.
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
