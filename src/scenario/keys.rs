//! The keys at the top of a scenario file, and their reading into a [`Case`].

use super::crosslink_keys::CrosslinkTopology;
use super::ground::Surveyor;
use super::group_review::review_groups;
use super::jammer::{JammerKeys, Targets};
use super::link_keys::{BeamHops, LinkKeys};
use super::network::{GridPlan, RouteKeys, RouteReader, read_sets, review_chains};
use super::options::{DumpKeys, OutputKeys};
use super::probes::Probes;
use super::reader::{Names, Reader};
use super::sharing::{EmitterKeys, Ignorable, Platforms, VictimKeys, review_sharing};
use super::station::{Named, StationKeys};
use super::time::TimeKeys;
use super::weather::Outlook;
use super::weather::WeatherKeys;
use super::wiring::Wiring;
use super::{Climates, ConstellationKeys, default_start, resolve};
use super::{failures, fleet};
use crate::input::{Document, Inputs, Problems};
use crate::link::channel::Control;
use crate::link::handover::Policy;
use crate::model::{BasebandKeys, Case, InterferenceKeys, Network};
use crate::model::{EmitterGroup, Group, Jammer, Service, VictimReceiver};
use crate::orbit::Earth;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most jammers in one run.
const MAX_JAMMERS: usize = 10_000;

/// Each link's position among the services, and whether it is a group.
type LinkNames = Names<(usize, bool)>;

/// A passband scenario.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ScenarioKeys {
    /// Keys every random stream. Default: 1.
    pub seed: Option<u64>,
    /// The ticks.
    #[serde(default)]
    pub time: TimeKeys,
    /// The figure of the Earth.
    #[serde(default)]
    pub earth: Earth,
    /// The weather at every site that has none of its own.
    #[serde(default)]
    pub weather: WeatherKeys,
    /// The satellites. A study of victims on the ground can do without.
    #[serde(default)]
    pub constellation: Vec<ConstellationKeys>,
    /// Terminals and gateways.
    #[serde(default)]
    pub station: Vec<StationKeys>,
    /// The carriers between them.
    #[serde(default)]
    pub link: Vec<LinkKeys>,
    /// Unwanted transmitters.
    #[serde(default)]
    pub jammer: Vec<JammerKeys>,
    /// Transmitters on whole constellations or groups of stations, with no receiver.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub emitter: Vec<EmitterKeys>,
    /// Receivers with no wanted signal.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub victim: Vec<VictimKeys>,
    /// Pairs of stations between which the best path is sought.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub route: Vec<RouteKeys>,
    /// Which interference is counted, and how.
    #[serde(default)]
    pub interference: InterferenceKeys,
    /// The waveform chain.
    #[serde(default)]
    pub baseband: BasebandKeys,
    /// What a run keeps.
    #[serde(default)]
    pub output: OutputKeys,
}

impl ScenarioKeys {
    /// Fills in the defaults that depend on other keys.
    pub fn settle(&mut self, document: &Document) {
        for (index, emitter) in self.emitter.iter_mut().enumerate() {
            let has_rolloff = document
                .get(&format!("emitter.{index}.modem.rolloff"))
                .is_some();
            emitter
                .modem
                .iter_mut()
                .for_each(|modem| modem.settle(has_rolloff));
        }
        for (index, link) in self.link.iter_mut().enumerate() {
            let has = |key: &str| document.get(&format!("link.{index}.{key}")).is_some();
            link.modem.settle(has("modem.rolloff"));
            let mut used = self
                .constellation
                .iter()
                .filter(|one| link.via.as_ref().is_none_or(|via| *via == one.name));
            let is_shared = used.any(|one| {
                one.payload.max_links.is_some()
                    || one.payload.beams.is_some() && link.beams != Some(BeamHops::None)
            });
            if (is_shared || link.demand.is_some()) && !has("select") {
                link.select = Policy::Highest;
            }
        }
    }

    /// The case that the keys describe. Whatever is wrong with them is among the problems afterwards.
    pub fn read(
        &self,
        document: &Document,
        inputs: &Inputs,
        climates: &mut Climates,
        probes: Option<Probes>,
        problems: &mut Problems,
    ) -> Option<Case> {
        let reader = &mut Reader::new(document, inputs, problems);
        let mut fleet_names = Names::new("constellation");
        let mut unresolved = Vec::new();
        let mut payloads = Vec::new();
        for (index, keys) in self.constellation.iter().enumerate() {
            let mut reader = reader.inside(format!("constellation.{index}"));
            let read = keys.read(document, &reader.key(""), inputs, reader.problems);
            let payload = keys.payload.read(&mut reader.inside("payload"));
            fleet_names.declare_at(
                &mut reader,
                &keys.name,
                read.as_ref().map(|_| unresolved.len()),
            );
            payloads.extend(read.is_some().then_some(payload));
            unresolved.extend(read);
        }
        if self.constellation.is_empty() && self.victim.is_empty() {
            reader.error(
                "constellation",
                "the scenario has no satellites",
                "declare a [[constellation]]",
            );
        }
        let timeline = self.time.read(
            &mut reader.inside("time"),
            default_start(&unresolved),
            self.earth,
        );
        let resolved = resolve(
            unresolved,
            timeline.clock.start(),
            timeline.clock.duration(),
            reader.problems,
        );
        let bands: Vec<_> = resolved.iter().map(|one| one.bands.clone()).collect();
        let plans: Vec<_> = resolved
            .iter()
            .map(|one| GridPlan {
                shells: one.shells.clone(),
                designed: one.grid,
            })
            .collect();
        let (mut constellations, mut satellites) = fleet::launch(resolved, &timeline, reader);
        let seed = self.seed.unwrap_or(1);
        // After a mistake, the constellations may no longer stand where their keys do.
        let declared = if constellations.len() == self.constellation.len() {
            &self.constellation[..]
        } else {
            &[]
        };
        for (index, (keys, fleet)) in declared.iter().zip(&constellations).enumerate() {
            let own = &mut satellites[fleet.satellites.clone()];
            failures::read(
                &keys.failures,
                own,
                (seed, &timeline),
                &mut reader.inside(format!("constellation.{index}")),
            );
        }
        let satellites = shared(satellites);

        let outlook =
            Outlook::default().with(&self.weather, &mut reader.inside("weather"), &timeline);
        let mut surveyor = Surveyor {
            seed,
            timeline: &timeline,
            climates,
            outlook,
            grounds: Vec::new(),
        };
        let mut station_names = Names::new("station");
        let mut station_climates = Vec::new();
        let mut stations = Vec::new();
        for (index, keys) in self.station.iter().enumerate() {
            keys.read(
                None,
                &mut reader.inside(format!("station.{index}")),
                &mut surveyor,
                &mut station_names,
                &mut stations,
            );
            station_climates.resize(surveyor.grounds.len(), keys.climate.as_ref());
        }

        if let Some(probes) = probes {
            let outfit = match reader.find(
                "",
                probes.station(&self.link[probes.table])?,
                &station_names,
            )? {
                Named::One(station) => &station.outfit,
                Named::Group(members) => &members.first()?.outfit,
            };
            let index = self
                .station
                .iter()
                .position(|keys| keys.name == outfit.name)?;
            let mut reader = reader.inside(format!("station.{index}"));
            self.station[index].read(
                Some((Probes::NAME, probes.places)),
                &mut reader,
                &mut surveyor,
                &mut station_names,
                &mut stations,
            );
            station_climates.resize(surveyor.grounds.len(), self.station[index].climate.as_ref());
        }

        let mut wiring = Wiring {
            seed,
            timeline: &timeline,
            beam_sets: Vec::new(),
            grounds: &surveyor.grounds,
            stations: &station_names,
            fleets: &constellations,
            has_geostationary: constellations
                .iter()
                .map(|fleet| {
                    satellites[fleet.satellites.clone()]
                        .iter()
                        .any(|one| one.is_geostationary)
                })
                .collect(),
            satellites: &satellites,
            groups: Vec::new(),
            bands: &bands,
            payloads: &payloads,
            fleet_names: &fleet_names,
            services: Vec::new(),
            names: Names::new("link"),
            tubes: Default::default(),
            channels: Vec::new(),
        };
        for (index, keys) in self.link.iter().enumerate() {
            let (mut reader, probes) = (
                reader.inside(format!("link.{index}")),
                probes.filter(|probes| probes.table == index),
            );
            // A mapped link that is no load stays only for jammers to aim at.
            let is_replaced = probes.is_some_and(|probes| !probes.is_load);
            if !is_replaced || !self.jammer.is_empty() {
                wiring.add(keys, index, is_replaced, &mut reader);
            }
            if let Some(probes) = probes {
                wiring.add(&probes.link(keys), index, true, &mut reader);
            }
        }
        wiring.join_channels(reader);
        let layouts = wiring.lay_out_beams(self.earth, reader);
        let Wiring {
            beam_sets,
            services,
            names: links,
            groups,
            ..
        } = wiring;

        constellations
            .iter_mut()
            .zip(layouts)
            .for_each(|(fleet, layout)| fleet.beams = layout);

        let targets = Targets {
            services: &services,
            links: &links,
            stations: &station_names,
            satellites: &satellites,
            climates: &station_climates,
        };
        let mut jammers = self.read_jammers(reader, &mut surveyor, &targets);
        let platforms = Platforms {
            timeline: &timeline,
            grounds: &surveyor.grounds,
            stations: &station_names,
            fleets: &constellations,
            fleet_names: &fleet_names,
            payloads: &payloads,
            satellites: &satellites,
        };
        let network = match reader.problems.has_errors() {
            true => Network::default(),
            false => self.read_network(
                (&platforms, &surveyor.outlook),
                &plans,
                probes.is_none().then_some((&services, &links)),
                reader,
            ),
        };
        let (emitters, victims) = self.read_sharing(
            &platforms,
            (&services, &groups, &network),
            &mut jammers,
            reader,
        );
        let mut beam_sets = beam_sets;
        // With a zone, the satellites no longer light the same beams.
        for mitigation in victims
            .iter()
            .filter_map(|victim| victim.mitigation.as_ref())
            .filter(|one| one.radius.is_some())
        {
            beam_sets
                .iter_mut()
                .filter(|set| mitigation.constellations.contains(&set.constellation))
                .for_each(|set| set.common = None);
        }
        self.interference.check(&mut reader.inside("interference"));
        self.baseband.check(&mut reader.inside("baseband"));
        let dump = |(index, keys): (usize, &DumpKeys)| {
            keys.read(
                &mut reader.inside(format!("output.dump.{index}")),
                &links,
                &satellites,
                &timeline,
            )
        };
        let dumps = self
            .output
            .dump
            .iter()
            .enumerate()
            .filter(|_| probes.is_none())
            .filter_map(dump)
            .collect();
        if reader.problems.has_errors() {
            return None;
        }
        let mut case = Case {
            seed,
            grounds: shared(surveyor.grounds),
            timeline,
            constellations,
            satellites,
            stations,
            services: shared(services),
            groups,
            beam_sets: shared(beam_sets),
            jammers: shared(jammers),
            emitters,
            victims: shared(victims),
            network,
            follows_all: false,
            resolutions: Default::default(),
            interference: self.interference,
            baseband: self.baseband,
            tables: self.output.tables.clone(),
            columns: self.output.columns.clone(),
            dumps,
            placed: None,
        };
        case.review(reader);
        review_groups(&mut case, reader);
        review_sharing(&case, reader);
        review_chains(&case, reader);
        self.review_gains(&case, reader);
        Some(case)
    }

    /// A fixed gain acts on what a bent pipe receives, and on nothing else.
    fn review_gains(&self, case: &Case, reader: &mut Reader) {
        for (index, keys) in self.constellation.iter().enumerate() {
            let links = || {
                case.services
                    .iter()
                    .filter(|link| link.constellation == index)
            };
            let is_idle =
                links().next().is_some() && links().all(|link| link.bent_pipe().is_none());
            reader
                .inside(format!("constellation.{index}.payload"))
                .idle(
                    &[
                        ("gain", is_idle && keys.payload.gain.is_some()),
                        (
                            "saturation_flux_density",
                            is_idle && keys.payload.saturation_flux_density.is_some(),
                        ),
                    ],
                    "unless a link goes up and down through a transparent payload",
                );
            let is_overruled = keys.payload.input_backoff.is_some()
                && links().next().is_some()
                && links().all(|link| {
                    link.bent_pipe().is_some_and(|pipe| {
                        pipe.tube.is_some() && matches!(pipe.control, Control::Fixed(_))
                    })
                });
            reader
                .inside(format!("constellation.{index}.payload"))
                .idle(
                    &[("input_backoff", is_overruled)],
                    "with a fixed gain, where the uplink sets the drive",
                );
        }
    }

    /// The crosslinks, and the routes if there are `links` for them. A map has none, and needs only what it can hear.
    fn read_network(
        &self,
        (platforms, outlook): (&Platforms, &Outlook),
        plans: &[GridPlan],
        links: Option<(&[Service], &LinkNames)>,
        reader: &mut Reader,
    ) -> Network {
        let sets = read_sets(
            (&self.constellation, plans),
            &self.route,
            (platforms, outlook),
            reader,
        );
        let Some((services, links)) = links else {
            return Network {
                sets: shared(sets),
                ..Network::default()
            }
            .on_the_air();
        };
        let has_none = |index: &usize| {
            self.constellation[*index]
                .crosslinks
                .iter()
                .any(|keys| keys.topology == Some(CrosslinkTopology::None))
        };
        let unjoined = (0..self.constellation.len()).filter(has_none).collect();
        RouteReader {
            platforms,
            services,
            links,
            unjoined,
        }
        .read(&self.route, sets, reader)
    }

    /// The emitters, whose members follow the jammers, and the victims.
    fn read_sharing(
        &self,
        platforms: &Platforms,
        (services, groups, network): (&[Service], &[Group], &Network),
        jammers: &mut Vec<Jammer>,
        reader: &mut Reader,
    ) -> (Vec<EmitterGroup>, Vec<VictimReceiver>) {
        let (mut names, mut emitters, mut victims) =
            (Names::new("emitter"), Vec::new(), Vec::new());
        let true_jammers = jammers.len();
        for (index, keys) in self.emitter.iter().enumerate() {
            let mut reader = reader.inside(format!("emitter.{index}"));
            names.declare_at(&mut reader, &keys.name, Some(()));
            emitters.extend(keys.read(emitters.len(), platforms, jammers, &mut reader));
        }
        if reader.problems.has_errors() || self.victim.is_empty() {
            return (emitters, victims);
        }
        let senders: Vec<Ignorable> = (services
            .iter()
            .enumerate()
            .map(|(position, one)| (&*one.name, 0, position..position + 1)))
        .chain(
            groups
                .iter()
                .map(|group| (&*group.name, 0, group.services.clone())),
        )
        .chain(
            jammers[..true_jammers]
                .iter()
                .enumerate()
                .map(|(position, one)| (&*one.name, 1, position..position + 1)),
        )
        .chain(
            emitters
                .iter()
                .map(|group| (&*group.name, 1, group.members.clone())),
        )
        .chain(
            network
                .sets
                .iter()
                .enumerate()
                .map(|(position, set)| (&*set.name, 2, position..position + 1)),
        )
        .collect();
        let mut names = Names::new("victim");
        for (index, keys) in self.victim.iter().enumerate() {
            let mut reader = reader.inside(format!("victim.{index}"));
            names.declare_at(&mut reader, &keys.name, Some(()));
            keys.read(index, (platforms, &senders), &mut victims, &mut reader);
        }
        (emitters, victims)
    }

    fn read_jammers(
        &self,
        reader: &mut Reader,
        surveyor: &mut Surveyor,
        targets: &Targets,
    ) -> Vec<Jammer> {
        if self.jammer.len() > MAX_JAMMERS {
            reader.error(
                "jammer",
                format!(
                    "there are {} jammers, and the limit is {MAX_JAMMERS}",
                    self.jammer.len()
                ),
                "split them over several runs",
            );
            return Vec::new();
        }
        let mut names = Names::new("jammer");
        let read = |(index, keys): (usize, &JammerKeys)| {
            let mut reader = reader.inside(format!("jammer.{index}"));
            names.declare_at(&mut reader, &keys.name, Some(()));
            keys.read(&mut reader, surveyor, targets)
        };
        self.jammer.iter().enumerate().filter_map(read).collect()
    }
}

/// Each world holds its own handle on the parts of a case.
fn shared<T>(parts: Vec<T>) -> Vec<std::sync::Arc<T>> {
    parts.into_iter().map(Into::into).collect()
}
