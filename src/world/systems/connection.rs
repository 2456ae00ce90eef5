//! Links and their hops come and go with the satellites and the gateways that are chosen.

use crate::link::handover::{self, Handover, Policy};
use crate::link::hop::{DOWN, Leg, UP};
use crate::link::platform::Platform;
use crate::link::radio::Aim;
use crate::model::Role;
use crate::orbit::State;
use crate::units::Loss;
use crate::world::components::{
    Candidate, Choice, Declared, Downlink, EpfdMeter, InBeam, Link, PlatformId, Platforms,
    ReceivedAt, Receiver, Reports, Satellite, SentFrom, Sighted, Sky, Transmitter, Uplink, Via,
    WantedPath,
};
use bevy_ecs::prelude::*;

/// Whether a library user looks into the world, and so expects a new entity for each satellite.
#[derive(Resource)]
pub struct Observed(pub bool);

type HopEnds<'a> = (
    &'a mut Transmitter,
    &'a mut Receiver,
    Option<&'a mut InBeam>,
);

/// Spawns a link for each newly chosen satellite, and despawns those that have ended.
///
/// Where it can, a link that ends is handed over to the new satellite. The entities then stay in the
/// order of the scenario, in which the systems read their stations' data several times as fast.
pub fn connect(
    mut commands: Commands,
    (platforms, observed): (Platforms, Res<Observed>),
    (skies, satellites): (Query<&Sky>, Query<&Satellite>),
    mut choices: Query<(&Declared, &mut Choice)>,
    (mut links, mut hops): (Query<(&mut Link, &mut Reports)>, Query<HopEnds>),
    (mut before, mut ended): (Local<Vec<(u32, Entity)>>, Local<Vec<(u32, Entity)>>),
) {
    const IN_USE: &str = "a link in use has its entity";
    for (declared, choice) in &mut choices {
        let Choice {
            candidates,
            seeing,
            in_use,
            ..
        } = choice.into_inner();
        let stand_ins = stand_ins(&declared.service.handover, candidates);
        let held_at_once = candidates.len().min(declared.service.handover.count);
        let demand_bit_s = declared
            .service
            .demand_bit_s
            .map(|whole| whole / held_at_once as f64);
        let satellite_of = |number| {
            skies
                .get(declared.sky)
                .expect("skies stay")
                .satellite(number)
        };
        let builder = |number| {
            let entity = satellite_of(number);
            let spacecraft = &satellites.get(entity).expect("satellites stay").spacecraft;
            Builder {
                declared,
                satellite: entity,
                is_geostationary: spacecraft.is_geostationary,
                demand_bit_s,
            }
        };
        std::mem::swap(&mut *before, in_use);
        ended.extend(before.extract_if(.., |(satellite, _)| {
            candidates
                .binary_search_by_key(satellite, |one| one.id.satellite)
                .is_err()
        }));
        let hands_over =
            !observed.0 && stand_ins.is_none() && declared.service.shared_channel.is_none();
        let mut held = before.drain(..).peekable();
        for id in candidates.iter().map(|candidate| candidate.id) {
            let state = || platforms.satellite(satellite_of(id.satellite));
            let terminals = [UP, DOWN]
                .map(|end| gateway(&platforms, declared, end, id.seen_by(end, seeing), state));
            let is_alike = |(old, _): &mut (u32, Entity)| {
                hands_over
                    && builder(*old).is_geostationary == builder(id.satellite).is_geostationary
            };
            let kept = held.next_if(|(satellite, _)| *satellite == id.satellite);
            let entity = match kept.or_else(|| ended.pop_if(is_alike)) {
                Some((old, entity)) => {
                    let (mut link, mut reports) = links.get_mut(entity).expect(IN_USE);
                    if old != id.satellite {
                        (link.satellite, *reports) = (id.satellite, Reports::default());
                        builder(id.satellite).hand_over(&mut commands, entity, &link, &mut hops);
                    }
                    link.bypass_change_detection().demand_bit_s = demand_bit_s;
                    if link.terminals != terminals {
                        builder(id.satellite).switch(&mut commands, entity, &mut link, terminals);
                    }
                    entity
                }
                None => builder(id.satellite).link(&mut commands, id.satellite, terminals),
            };
            if let Some(highest) = &stand_ins {
                let stands_in = highest.iter().any(|one| one.id == id);
                commands.entity(entity).insert(Candidate { stands_in });
            }
            in_use.push((id.satellite, entity));
        }
        for (_, entity) in ended.drain(..) {
            disconnect(&mut commands, entity, links.get(entity).expect(IN_USE).0);
        }
    }
}

/// Despawns a link and its hops.
pub fn disconnect(commands: &mut Commands, entity: Entity, link: &Link) {
    for part in link.hops.into_iter().flatten().chain([entity]) {
        commands.entity(part).despawn();
    }
}

/// The highest of the satellites that "best-sinr" tries; `None` for any other policy.
fn stand_ins(
    handover: &Handover,
    candidates: &[handover::Candidate<Sighted>],
) -> Option<Vec<handover::Candidate<Sighted>>> {
    (handover.policy == Policy::BestSinr).then(|| {
        let mut highest = candidates.to_vec();
        Handover {
            policy: Policy::Highest,
            hysteresis: 0.0,
            ..*handover
        }
        .choose(&mut highest);
        highest
    })
}

/// The station of one end with the least loss to a satellite. With site diversity the first has
/// a margin in its favour, and in a group the antennas' pointing counts too.
fn gateway<'a>(
    platforms: &Platforms,
    declared: &Declared,
    end: usize,
    mut seeing: impl ExactSizeIterator<Item = usize>,
    satellite: impl FnOnce() -> Option<&'a State>,
) -> usize {
    if seeing.len() < 2 {
        return seeing.next().unwrap_or(0);
    }
    let (service, satellite) = (
        &declared.service,
        satellite().expect("a sighted satellite is awake"),
    );
    let loss_db = |position: usize| {
        let (site, weather) = platforms.site(declared.stations[end][position]);
        let mut ends = [
            Platform::Ground { site, weather },
            Platform::Orbit(satellite),
        ];
        ends.rotate_left(end);
        let leg = &service.ends[end][position].leg;
        let geometry = leg.geometry(ends);
        let attenuation = leg.attenuation(ends, &geometry);
        let weather = &attenuation.atmosphere;
        let loss = attenuation.free_space + weather.gas + weather.cloud + weather.rain;
        let handicap = match service.diversity_margins[end] {
            Some(margin) => {
                if position == 0 {
                    Loss::ZERO
                } else {
                    margin
                }
            }
            None => {
                geometry.pointing_loss
                    + attenuation
                        .ionosphere
                        .and_then(|effects| effects.fade)
                        .unwrap_or_default()
            }
        };
        (position, (loss + handicap).db())
    };
    let best = seeing.map(loss_db).min_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(0, |(position, _)| position)
}

/// Makes the entities of a declared link through one satellite.
struct Builder<'a> {
    declared: &'a Declared,
    satellite: Entity,
    is_geostationary: bool,
    demand_bit_s: Option<f64>,
}

impl Builder<'_> {
    fn link(&self, commands: &mut Commands, satellite: u32, terminals: [usize; 2]) -> Entity {
        let entity = commands.spawn_empty().id();
        let mut link = Link {
            name: self.declared.name.clone(),
            service: self.declared.service.clone(),
            number: self.declared.number,
            satellite,
            terminals,
            hops: [None; 2],
            demand_bit_s: self.demand_bit_s,
        };
        link.hops = [UP, DOWN].map(|end| self.hop(commands, entity, &link, end));
        // All at once, since each later insertion would move the whole entity.
        let (from, to) = (self.station(&link, UP), self.station(&link, DOWN));
        let (core, mut entity) = ((link, Via(self.satellite)), commands.entity(entity));
        match (from.map(SentFrom), to.map(ReceivedAt)) {
            (Some(from), Some(to)) => entity.insert((core, from, to)),
            (Some(from), None) => entity.insert((core, from)),
            (None, Some(to)) => entity.insert((core, to)),
            (None, None) => entity.insert(core),
        }
        .id()
    }

    /// Moves the hops of a link to this satellite.
    fn hand_over(
        &self,
        commands: &mut Commands,
        entity: Entity,
        link: &Link,
        hops: &mut Query<HopEnds>,
    ) {
        commands.entity(entity).insert(Via(self.satellite));
        for (end, hop) in link.hops.into_iter().enumerate() {
            let Some(hop) = hop else { continue };
            let (mut from, mut to, in_beam) =
                hops.get_mut(hop).expect("a hop lasts as long as its link");
            from.source = link.source();
            *if end == UP {
                &mut to.platform
            } else {
                &mut from.platform
            } = PlatformId::Satellite(self.satellite);
            if let Some(mut in_beam) = in_beam {
                (in_beam.satellite, in_beam.spot) = (link.satellite, None);
            }
        }
    }

    /// Moves a link to other gateways.
    fn switch(
        &self,
        commands: &mut Commands,
        entity: Entity,
        link: &mut Link,
        terminals: [usize; 2],
    ) {
        link.hops
            .into_iter()
            .flatten()
            .for_each(|hop| commands.entity(hop).despawn());
        link.terminals = terminals;
        link.hops = [UP, DOWN].map(|end| self.hop(commands, entity, link, end));
        if let Some(station) = self.station(link, UP) {
            commands.entity(entity).insert(SentFrom(station));
        }
        if let Some(station) = self.station(link, DOWN) {
            commands.entity(entity).insert(ReceivedAt(station));
        }
    }

    fn station(&self, link: &Link, end: usize) -> Option<Entity> {
        self.declared.stations[end]
            .get(link.terminals[end])
            .copied()
    }

    fn hop(
        &self,
        commands: &mut Commands,
        entity: Entity,
        link: &Link,
        end: usize,
    ) -> Option<Entity> {
        let (service, shared) = (&link.service, link.shared_channel());
        let mut ends = [
            PlatformId::Site(self.station(link, end)?),
            PlatformId::Satellite(self.satellite),
        ];
        ends.rotate_left(end);
        let terminal = &service.ends[end][link.terminals[end]];
        let leg = &terminal.leg;
        let hop = (
            Transmitter {
                source: link.source(),
                member: link.number,
                platform: ends[0],
                radio: leg.transmitter.clone(),
                signal: service.signal,
                is_polarized: true,
                shared,
            },
            Receiver {
                platform: ends[1],
                radio: leg.receiver.clone(),
                selectivity: service.selectivity(end),
            },
            WantedPath {
                link: entity,
                leg: Leg::clone(leg),
                has_alternatives: service.handover.policy == Policy::All,
                // Uplinks that end on board meet in the air, as any two links do.
                co_carriers: shared.filter(|_| service.meeting_end() <= end),
                is_silent: service.role == Role::Probe,
                key: service.key,
            },
        );
        let in_beam = service.beams[end].map(|set| InBeam {
            set,
            satellite: link.satellite,
            colours: terminal.colours.clone(),
            colour: None,
            spot: None,
            aim: Aim::default(),
            moment: None,
        });
        Some(match (end, &terminal.epfd) {
            (UP, _) => spawn(commands, (hop, Uplink), in_beam),
            (_, Some(station)) if self.is_geostationary => spawn(
                commands,
                (hop, Downlink, EpfdMeter(station.clone())),
                in_beam,
            ),
            _ => spawn(commands, (hop, Downlink), in_beam),
        })
    }
}

fn spawn(commands: &mut Commands, hop: impl Bundle, in_beam: Option<InBeam>) -> Entity {
    match in_beam {
        Some(in_beam) => commands.spawn((hop, in_beam)).id(),
        None => commands.spawn(hop).id(),
    }
}
