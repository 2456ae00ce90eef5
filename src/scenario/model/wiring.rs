//! From `[[link]]` tables to services: each is joined to its stations and its constellation's payload.

use super::equipment::{FREQUENCIES, carrier};
use super::fleet::Fleet;
use super::ground::Ground;
use super::link_keys::{Hysteresis, LinkKeys};
use super::payload::{Payload, PayloadKind};
use super::reader::{Names, Reader};
use super::service::{Avoidance, Service, Terminal, default_threshold, victim};
use super::station::{Named, Station};
use crate::baseband::Amplifier;
use crate::link::air::Paths;
use crate::link::channel::Channel;
use crate::link::coupling::Signal;
use crate::link::handover::{Handover, Policy};
use crate::link::hop::{Leg, Way};
use crate::link::transponder::{Envelope, Tube};
use crate::propagation::noise;
use crate::units::{Angle, Fraction, Frequency, Length, Loss, Ratio};
use std::collections::HashMap;
use std::sync::Arc;

/// The most links in one run, with groups counted by their members.
const MAX_LINKS: usize = 200_000;
/// The most stations at one end of a link.
const MAX_SITES: usize = 8;
/// The keys of each end: its station and its frequency.
const ENDS: [(&str, &str); 2] = [("from", "uplink"), ("to", "downlink")];

/// All that links refer to, and the services so far.
pub struct Wiring<'a> {
    pub grounds: &'a [Ground],
    pub stations: &'a Names<Named>,
    pub fleets: &'a [Fleet],
    pub payloads: &'a [Option<Payload>],
    pub fleet_names: &'a Names<usize>,
    pub services: Vec<Service>,
    /// Each link's position among the services; for a group, that of its first member.
    pub names: Names<(usize, bool)>,
    /// Prepared tubes, by constellation and modem.
    pub tubes: HashMap<(usize, String), Arc<Tube>>,
    /// The names of shared channels, with their constellations.
    pub channels: Vec<(usize, String)>,
}

/// What a link's own keys say, whichever stations it joins.
struct Plan {
    frequencies: [Option<Frequency>; 2],
    handover: Handover,
    avoid: Avoidance,
    control_range: Option<Loss>,
    diversity_margin: Loss,
    threshold: Ratio,
    acm: Option<Loss>,
}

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
        let (constellation, (pairs, group), spares, plan) =
            (constellation?, pairs?, spares?, plan?);
        let payload = self.payloads[constellation].as_ref()?;
        if self.services.len() + pairs.len() > MAX_LINKS {
            reader.error(
                "",
                format!("a run may have at most {MAX_LINKS} links"),
                "split them over several runs",
            );
            return None;
        }
        let shared_channel = keys.channel.as_ref().map(|channel| {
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
            let channel = (!ends[1].is_empty()).then(|| Channel {
                tube: self.tube(constellation, keys, &payload.amplifier),
                power: payload.power,
                control: if relayed && !regenerative {
                    payload.control
                } else {
                    payload.clean_control
                },
                bandwidth: payload
                    .bandwidth
                    .unwrap_or(keys.modem.occupied_span() * 3.0),
                centre: Frequency::ZERO,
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
            });
        }
        Some(group.is_some())
    }

    /// The sender and the receiver of each link that the table makes, and the end that is a group.
    fn pairs(
        &self,
        keys: &LinkKeys,
        reader: &mut Reader,
    ) -> Option<(Vec<[Option<&'a Station>; 2]>, Option<usize>)> {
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
        let (from, to) = (
            at_end(0, &diversity.from, &keys.from),
            at_end(1, &diversity.to, &keys.to),
        );
        Some([from?, to?])
    }

    fn plan(
        &self,
        keys: &LinkKeys,
        constellation: Option<usize>,
        reader: &mut Reader,
    ) -> Option<Plan> {
        let modem_is_sound = reader.inside("modem").sound(keys.modem.check());
        let bands = constellation.map(|index| &self.fleets[index].bands);
        let frequencies = [
            frequency(
                0,
                keys.from.is_some(),
                keys.uplink,
                bands.map(|bands| &bands.uplink[..]),
                reader,
            ),
            frequency(
                1,
                keys.to.is_some(),
                keys.downlink,
                bands.map(|bands| &bands.downlink[..]),
                reader,
            ),
        ];
        let mut doppler = reader.inside("doppler");
        doppler.within(
            "position_error",
            Some(keys.doppler.position_error),
            Length::from_km(-1000.0)..=Length::from_km(1000.0),
        );
        doppler.within(
            "oscillator_error",
            Some(keys.doppler.oscillator_error),
            Fraction::from_ppm(-25.0)..=Fraction::from_ppm(25.0),
        );
        let decibels = Loss::ZERO..=Loss::from_db(30.0);
        let acm_margin = reader.within("acm_margin", keys.acm_margin, decibels.clone());
        reader.idle(
            &[("acm_margin", acm_margin.is_some() && keys.acm.is_none())],
            "without acm = \"dvb-s2\"",
        );
        reader.idle(
            &[(
                "power_control",
                keys.power_control.is_some() && keys.from.is_none(),
            )],
            "without an uplink",
        );
        reader.idle(
            &[("channel", keys.channel.is_some() && keys.to.is_none())],
            "without a downlink",
        );
        let acm = keys.acm.map(|_| acm_margin.unwrap_or_default());
        let threshold = reader.within(
            "threshold",
            keys.threshold,
            Ratio::from_db(-100.0)..=Ratio::from_db(100.0),
        );
        Some(Plan {
            handover: handover(keys, reader),
            avoid: self.avoidance(keys, constellation, reader),
            control_range: reader.inside("power_control").within(
                "range",
                keys.power_control.as_ref().map(|control| control.range),
                decibels.clone(),
            ),
            diversity_margin: (reader.inside("diversity").within(
                "margin",
                keys.diversity
                    .as_ref()
                    .and_then(|diversity| diversity.margin),
                decibels,
            ))
            .unwrap_or(Loss::from_db(1.0)),
            frequencies: [frequencies[0]?, frequencies[1]?],
            threshold: modem_is_sound
                .map(|()| threshold.unwrap_or_else(|| default_threshold(&keys.modem, acm)))?,
            acm,
        })
    }

    fn avoidance(&self, keys: &LinkKeys, own: Option<usize>, reader: &mut Reader) -> Avoidance {
        let Some(avoid) = &keys.avoid else {
            return Avoidance::default();
        };
        let (mut reader, angles) = (
            reader.inside("avoid"),
            Angle::ZERO..=Angle::from_degrees(90.0),
        );
        let angle = reader.within("angle", avoid.angle, angles.clone());
        reader.idle(
            &[("angle", angle.is_some() && avoid.constellation.is_none())],
            "without `constellation`",
        );
        let other = avoid
            .constellation
            .as_ref()
            .and_then(|name| reader.find("constellation", name, self.fleet_names))
            .copied();
        if other.is_some() && other == own {
            reader.error(
                "constellation",
                "a link cannot avoid its own constellation",
                "name another one",
            );
        }
        let given = |angle: &Angle| *angle > Angle::ZERO;
        Avoidance {
            arc: reader
                .within("geostationary_arc", avoid.geostationary_arc, angles)
                .filter(given),
            constellation: other.zip(angle.or(Some(Angle::from_degrees(10.0))).filter(given)),
        }
    }

    fn terminal(
        &self,
        end: usize,
        station: &Station,
        keys: &LinkKeys,
        plan: &Plan,
        constellation: usize,
        reader: &mut Reader,
    ) -> Option<Terminal> {
        let (payload, frequency) = (
            self.payloads[constellation].as_ref()?,
            plan.frequencies[end]?,
        );
        let (outfit, site) = (&station.outfit, &self.grounds[station.ground]);
        let polarization = keys.polarization.unwrap_or_default();
        let ground = outfit.aerial.radio(
            frequency,
            outfit.polarization.unwrap_or(polarization),
            reader,
        );
        let space =
            [&payload.receiver, &payload.transmitter][end].radio(frequency, polarization, reader);
        let (way, noise, wave) = if end == 0 {
            let way = Way::Up {
                power: outfit.power,
                control_range: plan.control_range,
                earth: payload.earth_temperature,
            };
            (way, payload.sensitivity.behind(&space), ground.polarization)
        } else {
            let way = Way::Down {
                sun: outfit.hears_sun.then(|| noise::sun_brightness(frequency)),
            };
            (way, outfit.sensitivity.behind(&ground), polarization)
        };
        let (paths, mask) = (
            Paths::new(site.air.clone(), carrier(&ground, frequency, wave)),
            station
                .horizon
                .mask(self.fleets[constellation].min_elevation),
        );
        if !site.forecast.is_vacuum() {
            reader.caveats(paths.at(0).caveats(site.forecast.typical(), mask.lowest()));
        }
        let leg = Leg {
            station: station.ground,
            way,
            frequency,
            ground,
            space,
            noise,
            paths,
            doppler: keys.doppler,
        };
        Some(Terminal {
            leg: Arc::new(leg),
            mask,
            scatter: outfit.scatter,
            pattern: outfit.aerial.pattern(),
        })
    }

    fn tube(
        &mut self,
        constellation: usize,
        keys: &LinkKeys,
        amplifier: &Amplifier,
    ) -> Option<Arc<Tube>> {
        let (victim, phases) = (victim(&keys.modem), 1 << keys.modem.bits_per_symbol());
        let prepare = || {
            Arc::new(Tube::new(
                |amplitude| amplifier.response(amplitude),
                victim,
                phases,
            ))
        };
        (*amplifier != Amplifier::Linear).then(|| {
            self.tubes
                .entry((constellation, format!("{victim:?} {phases}")))
                .or_insert_with(prepare)
                .clone()
        })
    }

    /// Centres each shared channel on its carriers, and makes it wide enough unless the payload says how wide.
    pub fn join_channels(&mut self, reader: &mut Reader) {
        for (number, (constellation, name)) in self.channels.iter().enumerate() {
            let mut members: Vec<_> = self
                .services
                .iter_mut()
                .filter(|service| {
                    service.shared_channel == Some(number) && service.channel.is_some()
                })
                .collect();
            let Some(first) = members.first() else {
                continue;
            };
            let (is_pipe, mut reader) = (
                first.bent_pipe().is_some(),
                reader.inside(format!("link.{}", first.table)),
            );
            if members
                .iter()
                .any(|member| member.bent_pipe().is_some() != is_pipe)
            {
                reader.error(
                    "channel",
                    format!("the channel `{name}` has links with an uplink and links without"),
                    "give each kind a channel of its own",
                );
                continue;
            }
            let input =
                |service: &Service| service.frequency(usize::from(!is_pipe)).unwrap_or_default();
            let edges = |side: f64| {
                members
                    .iter()
                    .map(move |member| input(member) + member.modem.occupied_span() * side / 2.0)
            };
            let (low, high) = (
                edges(-1.0).fold(*FREQUENCIES.end(), Frequency::min),
                edges(1.0).fold(Frequency::ZERO, Frequency::max),
            );
            let widest = members
                .iter()
                .map(|member| member.modem.occupied_span())
                .fold(Frequency::ZERO, Frequency::max);
            let bandwidth = self.payloads[*constellation]
                .as_ref()
                .and_then(|payload| payload.bandwidth)
                .unwrap_or(high - low + widest * 2.0);
            if (high - low) * (1.0 - 1e-9) > bandwidth {
                reader.error(
                    "channel",
                    format!(
                        "the carriers of the channel `{name}` span {}, and it is {bandwidth} wide",
                        high - low
                    ),
                    "move them together, or raise the payload's `bandwidth`",
                );
            }
            let shift =
                |service: &Service| service.frequency(1).unwrap_or_default() - input(service);
            if members
                .iter()
                .any(|member| (shift(member) - shift(first)).abs() > Frequency::from_hz(1.0))
            {
                reader.error("channel", format!("the links of the channel `{name}` are spaced differently on the uplink and on the downlink"), "a bent pipe shifts all its carriers alike: keep `uplink` - `downlink` the same");
            }
            for member in &mut members {
                let centre = (low + high) / 2.0 - input(member);
                member
                    .channel
                    .iter_mut()
                    .for_each(|channel| (channel.centre, channel.bandwidth) = (centre, bandwidth));
            }
        }
    }
}

/// An end's frequency, which it has if it has a station. `None` after a mistake.
fn frequency(
    end: usize,
    has_station: bool,
    given: Option<Frequency>,
    band: Option<&[Frequency]>,
    reader: &mut Reader,
) -> Option<Option<Frequency>> {
    let (station, key) = ENDS[end];
    match (has_station, given, band) {
        (false, None, _) => return Some(None),
        (true, Some(_), _) => return reader.within(key, given, FREQUENCIES).map(Some),
        (true, None, Some([low, high])) => return Some(Some((*low + *high) / 2.0)),
        (true, None, None) => {}
        (true, None, Some(_)) => reader.error(
            station,
            format!("the link has `{station}`, and no `{key}`"),
            format!(
                "add its frequency, such as {key} = \"{} GHz\"",
                [28, 18][end]
            ),
        ),
        (false, Some(_), _) => reader.error(
            key,
            format!("the link has `{key}`, and no `{station}`"),
            format!("name the station in `{station}`, or leave `{key}` out"),
        ),
    }
    None
}

fn handover(keys: &LinkKeys, reader: &mut Reader) -> Handover {
    let policy = keys.select;
    let count = reader.within("satellites", keys.satellites, 1..=1000);
    if policy == Policy::All && count.is_some() {
        reader.error(
            "satellites",
            "select = \"all\" takes every visible satellite",
            "choose a policy, such as select = \"highest\"",
        );
    }
    let hysteresis = match (keys.hysteresis, policy) {
        (None, _) => Ok(0.0),
        (Some(Hysteresis::Angle(angle)), Policy::Highest) => Ok(angle.degrees()),
        (Some(Hysteresis::Length(length)), Policy::Nearest) => Ok(length.km()),
        (Some(Hysteresis::Ratio(ratio)), Policy::BestSinr) => Ok(ratio.db()),
        (_, Policy::Highest) => Err("give an angle, such as 5"),
        (_, Policy::Nearest) => Err("give a length, such as \"100 km\""),
        (_, Policy::BestSinr) => Err("give decibels, such as \"1 dB\""),
        _ => {
            reader.idle(
                &[("hysteresis", true)],
                "unless `select` is \"highest\", \"nearest\" or \"best-sinr\"",
            );
            Ok(0.0)
        }
    };
    let hysteresis = hysteresis.and_then(|value| {
        if value >= 0.0 {
            Ok(value)
        } else {
            Err("give 0 or more")
        }
    });
    let hysteresis = hysteresis.map_err(|fix| {
        reader.error(
            "hysteresis",
            "this hysteresis does not suit the link's `select`",
            fix,
        )
    });
    Handover {
        policy,
        count: count.unwrap_or(1) as usize,
        hysteresis: hysteresis.unwrap_or(0.0),
    }
}
