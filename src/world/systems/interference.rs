//! Jammers take aim, every receiver hears what reaches it, and the transponders relay it.

use super::selection::OnTrial;
use super::visibility::Scene;
use crate::link::channel::Channel;
use crate::link::coupling::{Arrival, Emitter, Platform, Source};
use crate::link::ether::EmitterIndex;
use crate::link::handover::Policy;
use crate::link::hop::Hop;
use crate::link::{crowd, epfd};
use crate::model::{Base, Case, JammerTarget, Service};
use crate::orbit::{State, Vector};
use crate::units::{Frequency, Power, Temperature};
use crate::world::components::{
    Carries, Choice, DOWN, Flux, Heard, Hops, Jamming, Link, Now, Relayed, Setup, UP, Via,
};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use std::cell::LazyCell;

/// The links in use, in the order of the case.
#[derive(SystemParam)]
pub struct Traffic<'w, 's> {
    pub scene: Scene<'w, 's>,
    choices: Query<'w, 's, &'static Choice>,
    links: Query<'w, 's, (&'static Link, &'static Hops)>,
}

impl Traffic<'_, '_> {
    /// One declared link's entities.
    pub fn of(&self, service: usize) -> impl Iterator<Item = (Entity, &Link, &Hops)> {
        let in_use = self
            .choices
            .get(self.scene.directory.services[service].entity)
            .into_iter()
            .flat_map(|choice| &choice.in_use);
        in_use.filter_map(|&(_, entity)| {
            self.links
                .get(entity)
                .ok()
                .map(|(link, hops)| (entity, link, hops))
        })
    }

    pub fn all(&self) -> impl Iterator<Item = (Entity, &Link, &Hops)> {
        (0..self.scene.setup.services.len()).flat_map(|service| self.of(service))
    }

    /// The senders of one hop of all links.
    pub fn emitters(&self, end: usize) -> Vec<Emitter<'_>> {
        let emitter = |(_, link, hops): (Entity, &Link, _)| {
            let hop = Hops::at(hops, end).filter(|_| link.radiates)?;
            Some(hop.emitter(
                source(link),
                &self.scene.setup.service_of(link).signal,
                self.scene.ground(hop.leg.station).1,
            ))
        };
        self.all().filter_map(emitter).collect()
    }

    /// Where a jammer's target is; `None` if it has gone.
    fn position_of(&self, target: JammerTarget) -> Option<Vector> {
        match target {
            JammerTarget::Nothing => Some(Vector::zeros()),
            JammerTarget::Station(ground) => Some(self.scene.ground(ground).0.state.position),
            JammerTarget::Link { service, end } => {
                let in_use = self
                    .of(service)
                    .filter(|(_, link, _)| link.radiates)
                    .map(|(.., hops)| hops);
                let hop = in_use
                    .max_by(|a, b| a.elevation().degrees().total_cmp(&b.elevation().degrees()))?
                    .at(end)?;
                Some(if end == UP {
                    hop.satellite.position
                } else {
                    hop.site.state.position
                })
            }
        }
    }
}

fn source(link: &Link) -> Source {
    Source::Link {
        service: link.service,
        satellite: link.satellite,
    }
}

/// Whether a source is another carrier in the same amplifier as a link.
pub fn is_mate(case: &Case, link: &Link, source: Source) -> bool {
    let Source::Link { service, satellite } = source else {
        return false;
    };
    let shared = |service: u32| case.services[service as usize].shared_channel;
    satellite == link.satellite
        && service != link.service
        && shared(service).is_some()
        && shared(service) == shared(link.service)
}

pub fn aim_jammers(traffic: Traffic, now: Res<Now>, mut jammers: Query<&mut Jamming>) {
    let scene = &traffic.scene;
    for mut jamming in &mut jammers {
        let jammer = &scene.setup.jammers[jamming.jammer];
        let target = traffic
            .position_of(jammer.target)
            .filter(|_| jammer.is_on(now.elapsed));
        jamming.on = target.and_then(|target| {
            let toward = |from: &State| {
                (target - from.position)
                    .try_normalize(0.0)
                    .unwrap_or(from.position.normalize())
            };
            Some(match jammer.base {
                Base::Ground(ground, _) => {
                    let site = scene.ground(ground).0;
                    (
                        jammer.radio.aim_from(site, &toward(&site.state)),
                        site.state,
                    )
                }
                Base::Orbit(satellite) => {
                    let state = scene.setup.satellites[satellite]
                        .trajectory
                        .state(now.moment)?;
                    (
                        jammer
                            .radio
                            .aim_from_orbit(&state.position, &toward(&state)),
                        state,
                    )
                }
            })
        });
    }
}

/// The jammers that are on, in order.
fn jamming<'a>(scene: &'a Scene, jammers: &'a Query<&Jamming>) -> Vec<Emitter<'a>> {
    let emitter = |jamming: &'a Jamming| {
        let ((aim, state), jammer) = (jamming.on.as_ref()?, &scene.setup.jammers[jamming.jammer]);
        let platform = match &jammer.base {
            Base::Orbit(_) => Platform::Orbit(state),
            Base::Ground(ground, paths) => {
                let (site, weather) = scene.ground(*ground);
                Platform::Ground {
                    site,
                    paths,
                    weather,
                }
            }
        };
        Some(Emitter {
            source: Source::Jammer(jamming.jammer as u32),
            platform,
            radio: &jammer.radio,
            aim: *aim,
            power: jammer.power,
            frequency: jammer.frequency,
            signal: &jammer.signal,
            polarization: jammer.polarization,
        })
    };
    scene
        .directory
        .jammers
        .iter()
        .filter_map(|entry| emitter(jammers.get(entry.entity).ok()?))
        .collect()
}

/// The receivers of one hop hear the jammers and the other links' senders of that hop.
pub fn hear<const END: usize>(
    traffic: Traffic,
    trial: Res<OnTrial>,
    jammers: Query<&Jamming>,
    mut victims: Query<(&Link, &Hops, &mut Heard)>,
) {
    let (scene, case) = (&traffic.scene, &**traffic.scene.setup);
    let jammers = jamming(scene, &jammers);
    let has_hop = || {
        case.services
            .iter()
            .any(|service| !service.ends[END].is_empty())
    };
    let ether = EmitterIndex::new(if case.links_interfere() && has_hop() {
        traffic.emitters(END)
    } else {
        Vec::new()
    });
    let is_silent = jammers.is_empty() && ether.is_empty();
    for (link, hops, mut heard) in &mut victims {
        let (service, heard) = (scene.setup.service_of(link), &mut heard.0[END]);
        heard.clear();
        let Some(hop) = hops.at(END).filter(|_| !is_silent) else {
            continue;
        };
        let pipe = service.pipe_behind(END);
        let listener = hop.listener(
            &service.victim,
            pipe.map(Channel::span),
            scene.ground(hop.leg.station).1,
            case.timeline.clock.earth(),
        );
        let policy = service.handover.policy;
        let are_alternatives = policy == Policy::All || (policy == Policy::BestSinr && trial.0);
        // Uplinks that end on board meet in the air, as any two links do, and not in the amplifier.
        let meets_mates_on_board = mating_end(service).is_some_and(|end| end <= END);
        let others = ether
            .around(&listener, are_alternatives.then_some(link.service))
            .filter(|emitter| {
                emitter.source != source(link)
                    && !(meets_mates_on_board && is_mate(case, link, emitter.source))
            });
        let emitters = jammers.iter().chain(others);
        crowd::gather(
            heard,
            emitters.filter_map(|emitter| listener.hears(emitter)),
            pipe,
        );
    }
}

/// The stations of geostationary downlinks meter the flux from all other orbits, across their band.
pub fn meter_flux(
    traffic: Traffic,
    mut victims: Query<(&Link, &Hops, &mut Flux)>,
    mut carriers: Local<epfd::Carriers>,
) {
    let (scene, case) = (&traffic.scene, &**traffic.scene.setup);
    if !case.links_interfere() {
        return;
    }
    let is_geostationary = |satellite: u32| case.satellites[satellite as usize].is_geostationary();
    let ether = LazyCell::new(|| {
        let mut emitters = traffic.emitters(DOWN);
        emitters.retain(|emitter| {
            matches!(emitter.source, Source::Link { satellite, .. } if !is_geostationary(satellite))
        });
        EmitterIndex::new(emitters)
    });
    for (link, hops, mut flux) in &mut victims {
        let Some(hop) = hops.downlink().filter(|_| link.is_geostationary) else {
            continue;
        };
        let (service, weather) = (
            scene.setup.service_of(link),
            scene.ground(hop.leg.station).1,
        );
        let listener = hop.listener(&service.victim, None, weather, case.timeline.clock.earth());
        let band = epfd::band(hop.frequency(), &service.signal.spectrum);
        let alternatives = (service.handover.policy == Policy::All).then_some(link.service);
        carriers.clear();
        for emitter in ether.in_band(band, &listener, alternatives) {
            if let Some(flux_w_m2) = listener.flux_w_m2(emitter) {
                carriers.add(emitter.frequency, emitter.signal.spectrum, flux_w_m2);
            }
        }
        flux.w_m2 = carriers.densest_w_m2(band);
    }
}

/// The other carriers in a link's amplifier, each as it arrives at one of its receivers.
#[derive(SystemParam)]
pub struct Mates<'w, 's> {
    setup: Res<'w, Setup>,
    satellites: Query<'w, 's, &'static Carries>,
    links: Query<'w, 's, (&'static Link, &'static Hops)>,
}

impl Mates<'_, '_> {
    /// A received carrier enters at its own level, through its own beam. Those made on board are all alike.
    fn of(&self, link: &Link, via: &Via, own: &Hop, end: usize) -> Vec<Arrival> {
        let victim = &self.setup.service_of(link).victim;
        let arrival = |(mate, hops): (&Link, &Hops)| {
            let hop = hops
                .at(end)
                .filter(|_| mate.radiates && is_mate(&self.setup, link, source(mate)))?;
            let (power, drift) = if end == UP {
                (hop.carrier, hop.doppler.residual - own.doppler.residual)
            } else {
                (own.carrier, Frequency::ZERO)
            };
            let signal = self.setup.service_of(mate).signal;
            let offset = hop.frequency() - own.frequency() + drift;
            let in_band = power * victim.admits(&signal.spectrum, offset);
            Some(Arrival {
                source: source(mate),
                is_remainder: false,
                signal,
                power,
                in_band,
                offset,
                cos_off_axis: 1.0,
                fade: hop.fade(),
            })
        };
        let carried = self
            .satellites
            .get(via.0)
            .into_iter()
            .flat_map(|carries| self.links.iter_many(carries.iter()));
        let mut mates: Vec<_> = carried.filter_map(|found| arrival(found.ok()?)).collect();
        mates.sort_unstable_by_key(|mate| mate.source);
        mates
    }
}

/// The hop on which a link meets the other carriers in its amplifier.
fn mating_end(service: &Service) -> Option<usize> {
    let end = if service.bent_pipe().is_some() {
        UP
    } else {
        DOWN
    };
    service.shared_channel.map(|_| end)
}

/// The carriers that share a link's channel join what one of its receivers hears.
pub fn hear_mates<const END: usize>(
    mates: Mates,
    mut victims: Query<(&Link, &Via, &Hops, &mut Heard)>,
) {
    for (link, via, hops, mut heard) in &mut victims {
        let service = mates.setup.service_of(link);
        if let Some(hop) = hops.at(END).filter(|_| mating_end(service) == Some(END)) {
            let arrivals = mates.of(link, via, hop, END).into_iter();
            crowd::gather(&mut heard.0[END], arrivals, service.pipe_behind(END));
        }
    }
}

/// Finds each transponder's operating point, with and without the interferers.
pub fn relay(mates: Mates, mut links: Query<(&Link, &Via, &Hops, &Heard, &mut Relayed)>) {
    const CLEAN: Power = Power::from_watts(1.0);
    for (link, via, hops, heard, mut relayed) in &mut links {
        let service = mates.setup.service_of(link);
        let (Some(channel), Some(down)) = (&service.channel, hops.downlink()) else {
            continue;
        };
        let as_load = |mate: &Arrival| Arrival {
            in_band: Power::ZERO,
            ..*mate
        };
        *relayed = match hops.uplink().filter(|_| !service.regenerative) {
            Some(up) => {
                let relay =
                    |others: &[Arrival]| channel.relay(up.carrier, up.noise_temperature, others);
                let (now, heard) = (relay(&heard.0[UP]), &heard.0[UP]);
                let load = || {
                    heard
                        .iter()
                        .filter(|other| is_mate(&mates.setup, link, other.source))
                        .map(as_load)
                        .collect::<Vec<_>>()
                };
                Relayed {
                    now,
                    undisturbed: if heard.is_empty() {
                        now
                    } else {
                        relay(&load())
                    },
                }
            }
            None => {
                let others = if mating_end(service).is_some() {
                    mates.of(link, via, down, DOWN)
                } else {
                    Vec::new()
                };
                let load: Vec<_> = others
                    .iter()
                    .map(|mate| Arrival {
                        power: CLEAN,
                        ..as_load(mate)
                    })
                    .collect();
                let now = channel.relay(CLEAN, Temperature::ZERO, &load);
                Relayed {
                    now,
                    undisturbed: now,
                }
            }
        };
    }
}

pub fn send_down(mut links: Query<(&Relayed, &mut Hops)>) {
    for (relayed, mut hops) in &mut links {
        hops.downlink_mut()
            .into_iter()
            .for_each(|down| down.send(relayed.now.output));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;
    use crate::world::Simulation;
    use bevy_ecs::system::SystemState;

    /// Low, medium and high orbits; stations from sea level to an aircraft; carriers that overlap,
    /// touch and miss.
    fn crowded_sky() -> Scenario {
        let mut text = String::from(
            "time = { duration = '1 h', step = '5 min' }\nbaseband = { mode = 'analytic' }\n",
        );
        text += "constellation = [{ name = 'c0', preset = 'iridium' }, { name = 'c1', preset = 'ico' \
             }, { name = 'c2', preset = 'molniya' }]\n";
        for k in 0..60 {
            let latitude = k * 37 % 170 - 85;
            let longitude = k * 83 % 360;
            let altitude = k % 5 * 3000;
            let mhz = k % 7 * k % 11 * 9;
            text += &format!(
                "[[station]]\nname = 's{k}'\nlatitude = {latitude}\nlongitude = {longitude}\n\
                 altitude = '{altitude} m'\nmin_elevation = 0\n"
            );
            text += &format!(
                "[[link]]\nfrom = 's{k}'\nto = 's{k}'\nvia = 'c{}'\nuplink = '{} MHz'\n\
                 downlink = '{} MHz'\n",
                k % 3,
                29_000 + mhz,
                19_000 + mhz
            );
            text += &format!(
                "select = '{}'\nmodem = {{ symbol_rate = '{} MBd' }}\n",
                ["all", "highest"][k as usize % 2],
                1 + k % 4 * 4
            );
        }
        Scenario::from_toml(&text).unwrap()
    }

    #[test]
    fn pruning_changes_nothing() {
        let mut simulation = Simulation::new(&crowded_sky());
        let mut state = SystemState::<Traffic>::new(simulation.world_mut());
        let (mut pairs, mut tried, mut coupled) = (0, 0, 0);
        while simulation.advance() {
            let traffic = state.get(simulation.world()).unwrap();
            for end in [UP, DOWN] {
                let (all, ether) = (
                    traffic.emitters(end),
                    EmitterIndex::new(traffic.emitters(end)),
                );
                for (_, link, hops) in traffic.all() {
                    let service = traffic.scene.setup.service_of(link);
                    let hop = hops.at(end).unwrap();
                    let channel = service.pipe_behind(end).map(Channel::span);
                    let listener = hop.listener(
                        &service.victim,
                        channel,
                        traffic.scene.ground(hop.leg.station).1,
                        Default::default(),
                    );
                    let hears = |emitter| listener.hears(emitter).map(|arrival| arrival.source);
                    let mut pruned: Vec<_> = ether
                        .around(&listener, None)
                        .inspect(|_| tried += 1)
                        .filter_map(hears)
                        .collect();
                    pruned.sort();
                    assert_eq!(pruned, all.iter().filter_map(hears).collect::<Vec<_>>());
                    (pairs, coupled) = (pairs + all.len(), coupled + pruned.len());
                }
            }
        }
        assert!(
            coupled > 10_000 && tried < pairs / 2,
            "{coupled} couple, of {tried} tried and {pairs} in all"
        );
    }
}
