//! One link entity at the present tick, with all that is known of it.

use super::components::{Directory, Flux, Heard, Hops, Link, Now, Quality, Relayed};
use super::systems::interference::Traffic;
use crate::link::coupling::{Arrival, Source};
use crate::link::hop::Hop;
use crate::model::{Base, Case, Service};
use crate::units::Power;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use std::sync::Arc;

/// Every link in use, once its budget is drawn up.
#[derive(SystemParam)]
pub struct Views<'w, 's> {
    traffic: Traffic<'w, 's>,
    pub now: Res<'w, Now>,
    results: Query<
        'w,
        's,
        (
            &'static Heard,
            &'static Flux,
            &'static Relayed,
            &'static Quality,
        ),
    >,
}

/// One of them.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub case: &'a Case,
    pub directory: &'a Directory,
    pub now: &'a Now,
    pub service: &'a Service,
    pub link: &'a Link,
    pub hops: &'a Hops,
    pub heard: &'a Heard,
    pub flux: &'a Flux,
    pub relayed: &'a Relayed,
    pub quality: &'a Quality,
}

impl Views<'_, '_> {
    pub fn case(&self) -> &Case {
        &self.traffic.scene.setup
    }

    pub fn directory(&self) -> &Directory {
        &self.traffic.scene.directory
    }

    /// By declared link, and then by satellite.
    pub fn all(&self) -> impl Iterator<Item = View<'_>> {
        (0..self.case().services.len()).flat_map(|service| self.of(service))
    }

    fn of(&self, service: usize) -> impl Iterator<Item = View<'_>> {
        let (case, directory) = (self.case(), self.directory());
        self.traffic
            .of(service)
            .filter_map(move |(entity, link, hops)| {
                let (heard, flux, relayed, quality) = self.results.get(entity).ok()?;
                Some(View {
                    case,
                    directory,
                    now: &self.now,
                    service: &case.services[service],
                    link,
                    hops,
                    heard,
                    flux,
                    relayed,
                    quality,
                })
            })
    }

    /// A declared link through one satellite, or else through its best.
    pub fn pick(&self, service: usize, satellite: Option<usize>) -> Option<View<'_>> {
        let wanted = self.of(service).filter(|view| {
            satellite.is_none_or(|satellite| view.link.satellite as usize == satellite)
        });
        wanted.reduce(|best, view| {
            if view.quality.sinr > best.quality.sinr {
                view
            } else {
                best
            }
        })
    }
}

impl<'a> View<'a> {
    pub fn satellite_name(&self) -> &'a Arc<str> {
        &self.directory.satellites[self.link.satellite as usize].name
    }

    pub fn station_name(&self, hop: &Hop) -> &'a Arc<str> {
        &self.directory.grounds[hop.leg.station].name
    }

    /// The name of a jammer or a link, and of its satellite.
    pub fn names_of(&self, source: Source) -> (&'a Arc<str>, Option<&'a Arc<str>>) {
        let Directory {
            satellites,
            services,
            jammers,
            ..
        } = self.directory;
        match source {
            Source::Link { service, satellite } => (
                &services[service as usize].name,
                Some(&satellites[satellite as usize].name),
            ),
            Source::Jammer(jammer) => match self.case.jammers[jammer as usize].base {
                Base::Orbit(satellite) => (
                    &jammers[jammer as usize].name,
                    Some(&satellites[satellite].name),
                ),
                Base::Ground(..) => (&jammers[jammer as usize].name, None),
            },
        }
    }

    /// The noise in a hop's matched filter.
    pub fn noise(&self, hop: &Hop) -> Power {
        hop.noise_temperature
            .noise_in(self.service.modem.symbol_rate.bandwidth())
    }

    /// What of an interferer gets into the receiver of a hop: into its matched filter, or into the
    /// transponder.
    pub fn admitted(&self, end: usize, arrival: &Arrival) -> Power {
        arrival.admitted(self.service.pipe_behind(end))
    }

    /// The interferers on a hop that are known one by one.
    pub fn named(&self, end: usize) -> impl Iterator<Item = &'a Arrival> + use<'a> {
        self.heard.0[end]
            .iter()
            .filter(|arrival| !arrival.is_remainder)
    }

    /// The one that does the most harm.
    pub fn strongest(&self, end: usize) -> Option<&'a Arrival> {
        let pipe = self.service.pipe_behind(end);
        let harms = self
            .named(end)
            .map(|arrival| (arrival, arrival.harm(pipe).watts()));
        harms
            .filter(|(_, harm)| *harm > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(arrival, _)| arrival)
    }
}
