//! The satellites that both ends of each declared link can use.

use super::motion::{Skies, widened};
use crate::link::air::Weather;
use crate::link::handover::{Candidate, Policy};
use crate::model::{Service, Terminal};
use crate::orbit::{GeostationaryArc, Sighting, Site, State, Vector};
use crate::world::components::{Choice, Directory, LocalWeather, Location, Motion, Setup, Sighted};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

/// Where things are at this tick, by their positions in the case.
#[derive(SystemParam)]
pub struct Scene<'w, 's> {
    pub setup: Res<'w, Setup>,
    pub directory: Res<'w, Directory>,
    satellites: Query<'w, 's, &'static Motion>,
    sites: Query<'w, 's, (&'static Location, &'static LocalWeather)>,
}

impl Scene<'_, '_> {
    /// The state of a satellite that some station can see.
    pub fn satellite(&self, satellite: u32) -> Option<&State> {
        self.satellites
            .get(self.directory.satellites[satellite as usize].entity)
            .ok()?
            .tracker
            .state()
    }

    pub fn ground(&self, ground: usize) -> (&Site, &Weather) {
        let (location, weather) = self
            .sites
            .get(self.directory.grounds[ground].entity)
            .expect("stations and jammers stay for the whole run");
        (&location.site, &weather.0)
    }

    /// The unit vector from a site to a satellite.
    fn direction(&self, site: &Site, satellite: u32) -> Vector {
        self.satellite(satellite).map_or(site.up, |state| {
            (state.position - site.state.position).normalize()
        })
    }

    /// Visits the satellites that one station sees and need not avoid.
    fn usable(
        &self,
        skies: &Skies,
        service: &Service,
        terminal: &Terminal,
        mut visit: impl FnMut(Sighting),
    ) {
        let site = self.ground(terminal.leg.station).0;
        let sky = &skies.0[service.constellation].index;
        let arc = service
            .avoid
            .arc
            .and_then(|angle| Some((GeostationaryArc::seen_from(site)?, angle)));
        let (mut others, mut cos_angle) = (Vec::new(), 1.0);
        if let Some((other, angle)) = service.avoid.constellation {
            skies.0[other]
                .index
                .visible(site, &widened(&terminal.mask, angle), |seen| {
                    others.push(self.direction(site, seen.satellite))
                });
            cos_angle = angle.cos();
        }
        if arc.is_none() && others.is_empty() {
            return sky.visible(site, &terminal.mask, visit);
        }
        sky.visible(site, &terminal.mask, |seen| {
            let direction = self.direction(site, seen.satellite);
            if others
                .iter()
                .all(|other| other.dot(&direction) <= cos_angle)
                && arc
                    .as_ref()
                    .is_none_or(|(arc, angle)| arc.separation(&direction) >= *angle)
            {
                visit(seen);
            }
        });
    }
}

/// Lists each link's candidates. Their score is the sine of the lower elevation or, for the policy
/// "nearest", the negative length of the path.
pub fn find_visible(
    scene: Scene,
    skies: Res<Skies>,
    mut choices: Query<&mut Choice>,
    mut far_end: Local<Vec<Candidate<Sighted>>>,
) {
    for choice in &mut choices {
        let Choice {
            service,
            candidates,
            ..
        } = choice.into_inner();
        let service = &scene.setup.services[*service as usize];
        let by_distance = service.handover.policy == Policy::Nearest;
        let list = |end: usize, list: &mut Vec<Candidate<Sighted>>| {
            list.clear();
            for (position, terminal) in service.ends[end].iter().enumerate() {
                let stations = std::array::from_fn(|of| if of == end { 1 << position } else { 0 });
                scene.usable(&skies, service, terminal, |seen| {
                    let score = if by_distance {
                        -seen.range_km
                    } else {
                        seen.sin_elevation
                    };
                    list.push(Candidate {
                        id: Sighted {
                            satellite: seen.satellite,
                            stations,
                        },
                        score,
                        held: false,
                    });
                });
            }
            if service.terminals().nth(1).is_some() {
                merge_stations(list, end);
            }
        };
        match service.ends.iter().position(Vec::is_empty) {
            Some(missing) => list(1 - missing, candidates),
            None => {
                list(0, candidates);
                list(1, &mut far_end);
                join_ends(
                    candidates,
                    &far_end,
                    if by_distance { |a, b| a + b } else { f64::min },
                );
            }
        }
    }
}

/// Sorts one end's sightings by satellite, and leaves one for each, with its best score.
fn merge_stations(list: &mut Vec<Candidate<Sighted>>, end: usize) {
    list.sort_unstable_by_key(|candidate| candidate.id.satellite);
    list.dedup_by(|later, kept| {
        let same = later.id.satellite == kept.id.satellite;
        if same {
            kept.id.stations[end] |= later.id.stations[end];
            kept.score = kept.score.max(later.score);
        }
        same
    });
}

/// Keeps the senders' satellites that the receivers see too. Both lists are sorted.
fn join_ends(
    senders: &mut Vec<Candidate<Sighted>>,
    receivers: &[Candidate<Sighted>],
    combine: fn(f64, f64) -> f64,
) {
    let mut receivers = receivers.iter().peekable();
    senders.retain_mut(|up| {
        while receivers
            .next_if(|down| down.id.satellite < up.id.satellite)
            .is_some()
        {}
        let down = receivers.next_if(|down| down.id.satellite == up.id.satellite);
        down.inspect(|down| {
            (up.id.stations[1], up.score) = (down.id.stations[1], combine(up.score, down.score))
        })
        .is_some()
    });
}
