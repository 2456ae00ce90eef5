//! From `[[link]]` tables to services: each is joined to its stations and its constellation's payload.

mod channels;
mod context;
mod epfd;
mod plan;
mod terminal;

use super::link_keys::LinkKeys;
use super::payload::PayloadKind;
use super::reader::Reader;
use super::station::{Named, Station};
use crate::baseband::Amplifier;
use crate::link::arrival::Signal;
use crate::link::channel::Channel;
use crate::link::filters::Filtering;
use crate::link::selectivity::InputFilter;
use crate::link::transponder::{Envelope, Tube};
use crate::model::{self, ModeTubes, Service, victim};
use crate::units::Frequency;
use context::ENDS;
pub use context::Wiring;
use std::sync::{Arc, OnceLock};

/// The most links in one run, with groups counted by their members.
const MAX_LINKS: usize = 200_000;
/// The most stations at one end of a link.
const MAX_SITES: usize = 8;

/// A link's sender and receiver.
type Pair<'a> = [Option<&'a Station>; 2];

impl<'a> Wiring<'a> {
    /// Adds the services of the `[[link]]` at a position in the file.
    pub fn add(&mut self, keys: &LinkKeys, table: usize, reader: &mut Reader) {
        let name = keys.name.clone().unwrap_or_else(|| {
            [&keys.from, &keys.to]
                .into_iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join("-")
        });
        if keys.from.is_none() && keys.to.is_none() {
            return reader.error(
                "",
                "this link has no station",
                "give `from` for an uplink, `to` for a downlink, or both",
            );
        }
        let first = self.services.len();
        let is_group = self.wire(keys, &name, table, reader);
        self.names
            .declare_at(reader, &name, is_group.map(|is_group| (first, is_group)));
    }

    /// Whether the link has become a group.
    fn wire(
        &mut self,
        keys: &LinkKeys,
        name: &str,
        table: usize,
        reader: &mut Reader,
    ) -> Option<bool> {
        let constellation = match keys.via.as_deref().or(self.fleet_names.only()) {
            Some(via) => reader.find("via", via, self.fleet_names).copied(),
            None => reader
                .sound(vec![(
                    "",
                    "`via` is missing: name the link's [[constellation]]".into(),
                )])
                .and(None),
        };
        let (pairs, spares) = (self.pairs(keys, reader), self.spares(keys, reader));
        let plan = self.plan(keys, constellation, reader);
        let constellation = constellation?;
        let (pairs, group) = pairs?;
        let spares = spares?;
        let plan = plan?;
        let payload = self.payloads[constellation].as_ref()?;
        if self.services.len() + pairs.len() > MAX_LINKS {
            reader.error(
                "",
                format!("a run may have at most {MAX_LINKS} links"),
                "split them over several runs",
            );
            return None;
        }
        // Without a downlink there is no amplifier to share.
        let channel_name = keys.channel.as_ref().filter(|_| keys.to.is_some());
        let shared_channel = channel_name.map(|channel| {
            let key = (constellation, channel.clone());
            self.channels
                .iter()
                .position(|known| *known == key)
                .unwrap_or_else(|| {
                    self.channels.push(key);
                    self.channels.len() - 1
                })
        });
        for pair in pairs {
            let name = match group.and_then(|end| pair[end]) {
                Some(member) => format!("{name}/{}", self.grounds[member.ground].name),
                None => name.to_owned(),
            };
            if group.is_some() {
                self.names
                    .declare_at(reader, &name, Some((self.services.len(), false)));
            }
            let mut terminals = |end: usize| {
                let stations = pair[end].into_iter().chain(spares[end].iter().copied());
                stations
                    .filter_map(|station| {
                        self.terminal(end, station, keys, &plan, constellation, reader)
                    })
                    .collect()
            };
            let ends: [Vec<_>; 2] = [terminals(0), terminals(1)];
            let (victim, relayed) = (victim(&keys.modem), ends.iter().all(|end| !end.is_empty()));
            let regenerative = relayed && payload.kind == PayloadKind::Regenerative;
            let tubes = self.tubes(constellation, keys, &payload.amplifier);
            let channel = (!ends[1].is_empty()).then(|| Channel {
                tube: tubes.as_ref().map(|(tube, _)| tube.clone()),
                power: payload.power,
                control: if relayed && !regenerative {
                    payload.control
                } else {
                    payload.clean_control
                },
                filter: InputFilter {
                    bandwidth: payload
                        .bandwidth
                        .unwrap_or(keys.modem.occupied_span() * Filtering::USUAL_WIDTH),
                    centre: Frequency::ZERO,
                    is_stated: payload.bandwidth.is_some(),
                },
            });
            let envelope = if keys.modem.bits_per_symbol() == 1 {
                Envelope::Varying
            } else {
                Envelope::Psk
            };
            self.services.push(Service {
                name,
                table,
                constellation,
                ends,
                diversity_margin: plan.diversity_margin,
                handover: plan.handover,
                avoid: plan.avoid,
                modem: keys.modem,
                victim,
                signal: Signal {
                    spectrum: victim.spectrum(),
                    envelope,
                },
                channel,
                shared_channel,
                amplifier: payload.amplifier.clone(),
                regenerative,
                threshold: plan.threshold,
                acm: plan.acm,
                mode_tubes: plan.acm.and(tubes).map(|(_, modes)| modes),
                nominal_filtering: OnceLock::new(),
            });
        }
        Some(group.is_some())
    }

    /// The sender and the receiver of each link that the table makes, and the end that is a group.
    fn pairs(
        &self,
        keys: &LinkKeys,
        reader: &mut Reader,
    ) -> Option<(Vec<Pair<'a>>, Option<usize>)> {
        let mut find = |key, name: &Option<String>| {
            name.as_ref().map_or(Some(None), |name| {
                reader.find(key, name, self.stations).map(Some)
            })
        };
        let (from, to) = (find("from", &keys.from), find("to", &keys.to));
        let one = |named: Option<&'a Named>| match named {
            Some(Named::One(station)) => Some(station),
            _ => None,
        };
        Some(match (from?, to?) {
            (Some(Named::Group(members)), Some(Named::Group(_))) if keys.from == keys.to => (
                members.iter().map(|member| [Some(member); 2]).collect(),
                Some(0),
            ),
            (Some(Named::Group(_)), Some(Named::Group(_))) => {
                reader.error(
                    "to",
                    "both ends of this link are groups",
                    "name one station at one end, or the same group at both",
                );
                return None;
            }
            (Some(Named::Group(members)), to) => (
                members
                    .iter()
                    .map(|member| [Some(member), one(to)])
                    .collect(),
                Some(0),
            ),
            (from, Some(Named::Group(members))) => (
                members
                    .iter()
                    .map(|member| [one(from), Some(member)])
                    .collect(),
                Some(1),
            ),
            (from, to) => (vec![[one(from), one(to)]], None),
        })
    }

    /// The stations that can stand in at each end.
    fn spares(&self, keys: &LinkKeys, reader: &mut Reader) -> Option<[Vec<&'a Station>; 2]> {
        let Some(diversity) = &keys.diversity else {
            return Some(Default::default());
        };
        let mut at_end = |end: usize, names: &[String], main: &Option<String>| {
            let key = format!("diversity.{}", ENDS[end].0);
            let mut stations = Vec::new();
            for name in names {
                match reader.find(&key, name, self.stations)? {
                    Named::One(station) => stations.push(station),
                    Named::Group(members) => stations.extend(members),
                }
            }
            let mistake = match main {
                None if !stations.is_empty() => format!(
                    "the link has no `{}` for these to stand in for: add it",
                    ENDS[end].0
                ),
                _ if stations.len() >= MAX_SITES => format!(
                    "there are {} stations here: name at most {}",
                    stations.len(),
                    MAX_SITES - 1
                ),
                _ => return Some(stations),
            };
            reader.sound(vec![(&key, mistake)]).and(None)
        };
        let from = at_end(0, &diversity.from, &keys.from);
        let to = at_end(1, &diversity.to, &keys.to);
        Some([from?, to?])
    }

    /// A tube, prepared for the modem and for the adaptive modes.
    fn tubes(
        &mut self,
        constellation: usize,
        keys: &LinkKeys,
        amplifier: &Amplifier,
    ) -> Option<(Arc<Tube>, Arc<ModeTubes>)> {
        let (victim, points) = (victim(&keys.modem), model::constellation(&keys.modem));
        let prepare = || {
            let tube = Tube::new(|amplitude| amplifier.response(amplitude), victim, points);
            (
                Arc::new(tube),
                Arc::new(ModeTubes::new(amplifier.clone(), victim)),
            )
        };
        (*amplifier != Amplifier::Linear).then(|| {
            self.tubes
                .entry((constellation, format!("{victim:?} {points:?}")))
                .or_insert_with(prepare)
                .clone()
        })
    }
}
