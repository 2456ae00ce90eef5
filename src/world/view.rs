//! The links in use at the present tick, with all that is known of them, for the output.

pub use super::names::Names;
pub use super::systems::beams::hearing::LitBeams;
pub use super::systems::epfd::counts as counts_toward_epfd;

use super::components::{
    Beam, BeamsInUse, Choice, Computed, Epfd, HopResults, Link, Now, PassesOn, Through, TimeShare,
    link_state,
};
use crate::baseband::Job;
use crate::link::arrival::{Arrival, Source};
use crate::link::channel::Relay;
use crate::link::hop::{DOWN, HopState, UP};
use crate::link::passed_on::PassedOn;
use crate::link::relay::{CoCarrier, CoCarriers, Relayed};
use crate::model::{Assessment, HopLevels, JobSource, LinkState, OutOfRate, PfdLevel, Service};
use crate::random::StreamKey;
use crate::units::Power;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use smol_str::SmolStr;

type LinkResults<'a> = (
    &'a Link,
    &'a Computed<Relayed>,
    (&'a Computed<Assessment>, &'a TimeShare),
    Option<(&'a Through, &'a Computed<CoCarrier>)>,
);

/// Every link in use, once its budget is drawn up.
#[derive(SystemParam)]
pub struct Views<'w, 's> {
    pub now: Res<'w, Now>,
    pub names: Res<'w, Names>,
    choices: Query<'w, 's, &'static Choice>,
    links: Query<'w, 's, LinkResults<'static>>,
    hops: Query<'w, 's, HopResults>,
    meters: Query<'w, 's, &'static Computed<Epfd>>,
    transponders: Query<'w, 's, &'static Computed<CoCarriers>>,
    passes_on: Query<'w, 's, &'static PassesOn>,
    in_use: Res<'w, BeamsInUse>,
    beams: Query<'w, 's, &'static Beam>,
}

/// One of them.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub names: &'a Names,
    pub now: &'a Now,
    pub service: &'a Service,
    pub link: &'a Link,
    /// These two are of the mode in use, if the link adapts.
    pub hops: [Option<HopState<'a>>; 2],
    pub relay: &'a Relay,
    /// With the modem's own waveform, which is what the chain samples.
    pub state: LinkState<'a>,
    pub assessment: &'a Assessment,
    pub time_share: TimeShare,
    /// At a geostationary downlink's station.
    pub epfd: Option<&'a Epfd>,
    /// What its transponder radiates beside the carrier.
    pub passed_on: &'a [PassedOn],
    /// In a shared channel: its own carrier, and all that are on the air.
    shared: Option<(&'a CoCarrier, &'a CoCarriers)>,
    others: &'a dyn OtherLinks,
}

/// What a view needs to know of the links that interfere with it.
trait OtherLinks {
    /// The position of a source's adaptive mode, if it has one.
    fn mode_of(&self, source: Source) -> Option<usize>;
}

impl OtherLinks for Views<'_, '_> {
    fn mode_of(&self, source: Source) -> Option<usize> {
        let (service, satellite) = match source {
            Source::Jammer(_) | Source::Crosslink { .. } => return None,
            Source::Link { service, satellite } => (service, satellite),
            // A beam is taken to send in the mode of its first user.
            Source::Beam(beam) => {
                let user = self
                    .beams
                    .get(*self.in_use.0.get(&beam)?)
                    .ok()?
                    .users
                    .first()?;
                let link = self.links.get(user.link).ok()?.0;
                let first = &self.names.case.services
                    [self.names.case.beam_sets[usize::from(beam.set)].service];
                (
                    Some(link.number).filter(|_| link.service.table == first.table)?,
                    beam.satellite,
                )
            }
        };
        self.pick(service as usize, Some(satellite as usize))?
            .assessment
            .now
            .position()
    }
}

impl Views<'_, '_> {
    /// By declared link, and then by satellite.
    pub fn all(&self) -> impl Iterator<Item = View<'_>> {
        let has_epfd = self.names.case.takes_epfd();
        (0..self.names.declared.len()).flat_map(move |service| self.of(service, has_epfd))
    }

    fn of(&self, service: usize, has_epfd: bool) -> impl Iterator<Item = View<'_>> {
        let in_use = self
            .choices
            .get(self.names.declared[service])
            .into_iter()
            .flat_map(|choice| &choice.in_use);
        in_use.filter_map(move |&(_, entity)| {
            let (link, relayed, (assessment, &time_share), shared) = self.links.get(entity).ok()?;
            let meter = link.hops[DOWN]
                .filter(|_| has_epfd)
                .and_then(|hop| self.meters.get(hop).ok());
            let state = link_state(link, relayed, &self.hops);
            let (mut hops, mut relay) = (state.hops, &state.relayed.now);
            if let Some(((adapted, carrier), down)) =
                assessment.adapted.as_deref().zip(hops[DOWN].as_mut())
            {
                (relay, down.carrier) = (adapted, carrier);
            }
            Some(View {
                names: &self.names,
                now: &self.now,
                service: &link.service,
                link,
                hops,
                relay,
                state,
                others: self,
                assessment,
                time_share,
                epfd: meter.map(|flux| &**flux),
                passed_on: link.hops[DOWN]
                    .filter(|_| link.hops[UP].is_some())
                    .and_then(|hop| self.passes_on.get(hop).ok())
                    .map_or(&[], |all| &all.0),
                shared: shared.and_then(|(through, own)| {
                    Some((&**own, &**self.transponders.get(through.0).ok()?))
                }),
            })
        })
    }

    /// Each declared link that has no satellite, by position, with whether that is for want of a free beam.
    pub fn unserved(&self) -> impl Iterator<Item = (usize, bool)> {
        let choices = self
            .choices
            .iter_many(&self.names.declared)
            .flatten()
            .enumerate();
        choices
            .filter(|(_, choice)| choice.in_use.is_empty())
            .map(|(service, choice)| (service, choice.is_blocked))
    }

    /// A declared link through one satellite, or else through its best.
    pub fn pick(&self, service: usize, satellite: Option<usize>) -> Option<View<'_>> {
        self.of(service, self.names.case.takes_epfd())
            .filter(|view| {
                satellite.is_none_or(|satellite| view.link.satellite as usize == satellite)
            })
            .reduce(|best, view| {
                if view.assessment.now.effective_sinr > best.assessment.now.effective_sinr {
                    view
                } else {
                    best
                }
            })
    }
}

impl<'a> View<'a> {
    pub fn satellite_name(&self) -> &'a SmolStr {
        &self.names.satellites[self.link.satellite as usize]
    }

    pub fn station_name(&self, hop: &HopState) -> &'a SmolStr {
        &self.names.sites[hop.leg.station]
    }

    /// Its downlink's flux density at the station.
    pub fn pfd(&self) -> Option<PfdLevel<'a>> {
        let (hop, satellite) = (self.hops[DOWN].as_ref()?, self.link.satellite);
        let limits = self.service.ends[DOWN][self.link.terminals[DOWN]]
            .pfd
            .as_ref()?;
        Some(limits.at_station(
            (
                satellite,
                self.names.case.satellites[satellite as usize].class,
            ),
            hop,
            self.passed_on,
        ))
    }

    /// The noise in a hop's matched filter.
    pub fn noise(&self, hop: &HopState) -> Power {
        hop.noise
            .system
            .noise_in(self.service.modem.symbol_rate.bandwidth())
    }

    /// The interferers on a hop that are known one by one.
    pub fn named(&self, end: usize) -> impl Iterator<Item = &'a Arrival> + use<'a> {
        let all = self.hops[end].map_or(&[][..], |hop| hop.interferers);
        all.iter().filter(|arrival| !arrival.is_remainder)
    }

    /// The one that does the most harm.
    pub fn strongest(&self, end: usize) -> Option<&'a Arrival> {
        let mut named = self.named(end).peekable();
        named.peek()?;
        let selectivity = self.service.selectivity(end);
        named
            .map(|arrival| (arrival, selectivity.harm(arrival).watts()))
            .filter(|(_, harm)| *harm > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(arrival, _)| arrival)
    }

    /// The link at this tick, as samples are to see it.
    pub fn job(&self) -> Job {
        let case = &*self.names.case;
        let key = StreamKey::from_seed(case.seed)
            .named("link")
            .named(&self.service.name)
            .named(self.satellite_name())
            .numbered(self.now.tick);
        let source = JobSource {
            case,
            service: self.service,
            hops: [UP, DOWN].map(|end| self.levels(end)),
            relay: &self.state.relayed.now,
            out_of_rate: OutOfRate::AsNoise,
            mode: self.assessment.now.position(),
            mode_of: &|source| self.others.mode_of(source),
        };
        source.job(key)
    }

    fn levels(&self, end: usize) -> Option<HopLevels<'a>> {
        let hop = self.state.hops[end].as_ref()?;
        let foreign = hop
            .interferers
            .iter()
            .filter(|arrival| !arrival.is_co_carrier)
            .copied();
        let shared = self.shared.filter(|_| self.service.meeting_end() == end);
        let co_carriers = shared.into_iter().flat_map(|(own, all)| {
            all.all(own, hop.carrier.received, &self.service.victim)
                .chain(all.through_other_beams(own, hop.interferers))
        });
        Some(HopLevels {
            carrier: hop.carrier.received,
            noise: self.noise(hop),
            doppler: hop.geometry.doppler,
            fading: self.assessment.fading[end].as_deref(),
            interferers: foreign.chain(co_carriers).collect(),
        })
    }
}
