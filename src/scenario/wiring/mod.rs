//! From `[[link]]` tables to services: each is joined to its stations and its constellation's payload.

mod beams;
mod channels;
mod context;
mod epfd;
mod layout;
mod plan;
pub mod sheet;
mod stations;
mod terminal;

use super::limit_keys::{off_axis_mask, protection};
use super::link_keys::LinkKeys;
use super::payload::{Payload, PayloadKind};
use super::reader::Reader;
use crate::baseband::Amplifier;
use crate::link::arrival::Signal;
use crate::link::channel::Channel;
use crate::link::filters::Filtering;
use crate::link::hop::{DOWN, UP};
use crate::link::selectivity::InputFilter;
use crate::link::transponder::Tube;
use crate::model::{
    self, Adaptation, Group, GroupKind, LinkLimits, ModeTubes, Role, Service, Terminal, victim,
};
use crate::random::StreamKey;
use crate::units::{BitRate, Frequency, Power};
use context::ENDS;
pub use context::Wiring;
use stations::Joined;
use std::sync::{Arc, OnceLock};
use terminal::Known;

/// The most links in one run, with groups counted by their members.
const MAX_LINKS: usize = 200_000;

impl Wiring<'_> {
    /// Adds the services of the `[[link]]` at a position in the file. Nobody notices those that `are_probes`.
    pub fn add(&mut self, keys: &LinkKeys, table: usize, are_probes: bool, reader: &mut Reader) {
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
        let is_group = self.wire(keys, &name, table, are_probes, reader);
        self.names
            .declare_at(reader, &name, is_group.map(|is_group| (first, is_group)));
    }

    /// Whether it has become a link for each member of a group.
    fn wire(
        &mut self,
        keys: &LinkKeys,
        name: &str,
        table: usize,
        are_probes: bool,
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
        let joined = self.joined(keys, reader);
        let plan = self.plan(keys, constellation, reader);
        let constellation = constellation?;
        let Joined { links, has_group } = joined?;
        let plan = plan?;
        let payload = self.payloads[constellation].as_ref()?;
        if self.services.len() + links.len() > MAX_LINKS && !are_probes {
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
        let (first, kind) = (self.services.len(), keys.group.unwrap_or_default());
        let group_end = has_group.iter().position(|is_group| *is_group);
        let member_end = group_end.filter(|_| kind != GroupKind::Best);
        let beams = self.join_beams((keys, name), &plan, constellation, has_group, reader)?;
        let demand = reader.within(
            "demand",
            keys.demand,
            BitRate::from_bit_s(0.0)..=BitRate::from_bit_s(1e13),
        );
        let role = match kind {
            _ if are_probes => Role::Probe,
            GroupKind::Broadcast => Role::Audience,
            _ => Role::User,
        };
        reader.idle(
            &[("demand", demand.is_some() && kind == GroupKind::Broadcast)],
            "on a broadcast",
        );
        let sends_to_arc = plan.frequencies[UP]
            .filter(|_| keys.from.is_some() && self.has_geostationary[constellation]);
        reader.idle(
            &[(
                "off_axis_limit",
                keys.off_axis_limit.is_some() && sends_to_arc.is_none(),
            )],
            "without an uplink to a geostationary satellite",
        );
        reader.idle(
            &[("pfd_limit", keys.pfd_limit.is_some() && keys.to.is_none())],
            "without a downlink",
        );
        let limits = Arc::new(LinkLimits {
            off_axis: sends_to_arc.and_then(|frequency| {
                off_axis_mask(keys.off_axis_limit.as_ref(), frequency, reader)
            }),
            protection: protection(
                keys.protection.as_ref(),
                keys.acm.is_some() && group_end.is_none(),
                reader,
            ),
        });
        let (has_beams, mut known) = (beams != [None; 2], Known::default());
        for stations in links {
            let name = match member_end {
                Some(end) => format!("{name}/{}", self.grounds[stations[end][0].ground].name),
                None => name.to_owned(),
            };
            if member_end.is_some() {
                self.names
                    .declare_at(reader, &name, Some((self.services.len(), false)));
            }
            let ends: [Vec<_>; 2] = [UP, DOWN].map(|end| {
                let terminal = |station: &&_| {
                    self.terminal(
                        (end, beams[end]),
                        station,
                        (keys, &plan),
                        constellation,
                        &mut known,
                        reader,
                    )
                };
                stations[end].iter().filter_map(terminal).collect()
            });
            let (victim, relayed) = (victim(&keys.modem), ends.iter().all(|end| !end.is_empty()));
            let regenerative = relayed && payload.kind == PayloadKind::Regenerative;
            let tubes = self.tubes(constellation, keys, &payload.amplifier);
            let channel = channel(
                keys,
                payload,
                &ends,
                tubes.as_ref().map(|(tube, _)| tube.clone()),
            );
            self.services.push(Service {
                key: StreamKey::from_seed(self.seed).named("frame").named(&name),
                role,
                beams,
                max_links: payload.max_links.filter(|_| !has_beams && !are_probes),
                demand_bit_s: demand.filter(|_| role == Role::User).map(BitRate::bit_s),
                name,
                table,
                carrier: if kind == GroupKind::Broadcast || has_beams {
                    first
                } else {
                    self.services.len()
                } as u32,
                constellation,
                ends,
                diversity_margins: has_group.map(|is_group| {
                    (!is_group || kind != GroupKind::Best).then_some(plan.diversity_margin)
                }),
                handover: plan.handover,
                avoid: plan.avoid,
                modem: keys.modem.clone(),
                phase_noise: plan.phase_noise.clone(),
                victim,
                signal: Signal {
                    spectrum: victim.spectrum(),
                    envelope: model::envelope(&keys.modem),
                },
                channel,
                shared_channel,
                amplifier: payload.amplifier.clone(),
                regenerative,
                threshold: plan.requirement.threshold,
                acm: plan.requirement.acm.clone().map(|acm| Adaptation {
                    tubes: tubes.map(|(_, modes)| modes),
                    ..acm
                }),
                fixed_interference: plan.stated.interference(),
                stated: plan.stated.clone(),
                limits: limits.clone(),
                nominal_filtering: OnceLock::new(),
            });
        }
        self.groups.extend(group_end.map(|end| Group {
            name: name.into(),
            kind,
            end,
            services: first..self.services.len(),
            shares_beams: has_beams && kind == GroupKind::Separate,
            is_crowded: false,
        }));
        Some(member_end.is_some())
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

/// A link's own channel, if it has a downlink.
fn channel(
    keys: &LinkKeys,
    payload: &Payload,
    ends: &[Vec<Terminal>; 2],
    tube: Option<Arc<Tube>>,
) -> Option<Channel> {
    let power = payload
        .output
        .behind(ends[DOWN].first()?.leg.space(), keys.modem.pulse_rate());
    let uplink = ends[UP]
        .first()
        .filter(|_| payload.kind == PayloadKind::Transparent);
    Some(Channel {
        tube,
        power,
        control: payload.control(power, uplink.map(|up| (up.leg.space(), up.leg.frequency))),
        filter: InputFilter {
            bandwidth: payload
                .bandwidth
                .unwrap_or(keys.modem.occupied_span() * Filtering::USUAL_WIDTH),
            shape: payload.filters,
            centre: Frequency::ZERO,
            is_stated: payload.bandwidth.is_some(),
        },
        on_board: Power::from_watts(1.0),
    })
}
