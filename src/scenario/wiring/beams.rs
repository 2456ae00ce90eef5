//! Links in beams: which hops have them, the set that each joins, and a station's leg in each colour.

use super::Wiring;
use super::layout::Surveying;
use super::plan::Plan;
use crate::antenna::{Beam, Polarization};
use crate::link::arrival::Signal;
use crate::link::atmosphere::SlantPaths;
use crate::link::beams::{BeamSet, Colour, Lighting, cos_dominant};
use crate::link::channel::Control;
use crate::link::handover::Policy;
use crate::link::hop::{DOWN, Leg, UP, Way};
use crate::link::radio::{Radio, Steering};
use crate::link::relay::{Feed, relay_alone};
use crate::model::{self, Aiming, BeamLayout, GroupKind};
use crate::orbit::Earth;
use crate::scenario::beam_keys::{Beams, FixedTo};
use crate::scenario::equipment::carrier;
use crate::scenario::link_keys::{BeamHops, LinkKeys};
use crate::scenario::reader::Reader;
use crate::scenario::station::Station;
use crate::units::{Angle, Frequency, Power};
use std::sync::{Arc, OnceLock};

/// The most bands of beams in one run, counted for each constellation and hop.
const MAX_SETS: usize = 1000;

/// With more satellites than this, a table of their beams' sum is worth its making.
const FEW_SATELLITES: usize = 8;

/// In a band wider than this share of its frequency, one antenna pattern and one atmosphere are too rough.
const WIDE_BAND: f64 = 0.1;

impl Wiring<'_> {
    /// The set of beams that each hop of a link joins.
    pub(super) fn join_beams(
        &mut self,
        (keys, name): (&LinkKeys, &str),
        plan: &Plan,
        constellation: usize,
        has_group: [bool; 2],
        reader: &mut Reader,
    ) -> Option<[Option<u16>; 2]> {
        let payload = self.payloads[constellation].as_ref()?;
        let has_users = has_group.map(|is_group| is_group && keys.group != Some(GroupKind::Best));
        // Where one end is a group, the other is its gateway.
        let usual = [has_users != [false, true], has_users != [true, false]];
        let wanted = keys.beams.map_or(usual, BeamHops::hops);
        let hops = [UP, DOWN]
            .map(|end| plan.frequencies[end].filter(|_| wanted[end] && payload.beams.is_some()));
        let is_limited = hops == [None; 2] && payload.max_links.is_some();
        let has_choice = self.fleets[constellation].satellites.len() > 1;
        if keys.select == Policy::All
            && has_choice
            && (hops != [None; 2] || is_limited || keys.demand.is_some())
        {
            reader.error("select", "select = \"all\" would load every visible satellite with this link", "choose a policy, such as \"highest\", which is the default with beams, `max_links` or a `demand`");
        }
        if keys.select == Policy::BestSinr && is_limited {
            reader.error("select", "\"best-sinr\" tries every satellite, and `max_links` gives out the beams ahead of that", "choose another policy, such as \"highest\"");
        }
        reader.idle(
            &[(
                "beams",
                keys.beams.is_some_and(|hops| hops != BeamHops::None) && hops == [None; 2],
            )],
            "unless the payload has `beams`, and the link has that hop",
        );
        let Some(beams) = payload.beams.as_ref().filter(|_| hops != [None; 2]) else {
            return Some([None; 2]);
        };
        refuse_with_beams(keys, beams, hops[UP].is_some(), reader);
        let mut join = |end: usize| match hops[end] {
            Some(frequency) => self
                .join_set((keys, name), (constellation, end, frequency), beams, reader)
                .map(Some),
            None => Some(None),
        };
        Some([join(UP)?, join(DOWN)?])
    }

    /// The set in a band, which is made for the first link that asks for it.
    fn join_set(
        &mut self,
        (keys, name): (&LinkKeys, &str),
        band: (usize, usize, Frequency),
        beams: &Beams,
        reader: &mut Reader,
    ) -> Option<u16> {
        let ((constellation, end, frequency), polarization) =
            (band, keys.polarization.unwrap_or_default());
        let spectrum = model::victim(&keys.modem).spectrum();
        let is_same = |set: &&BeamSet| {
            (set.constellation, set.end, set.frequency) == band
                && set.colours[0].radio.polarization == polarization
        };
        if let Some(set) = self.beam_sets.iter().find(is_same) {
            if set.signal.spectrum != spectrum {
                reader.error("modem", format!("this link shares its beams' carrier with `{}`, whose symbol rate or roll-off is another", set.name), "give both the same, or give this one a frequency of its own");
            }
            return Some(set.number);
        }
        let (span, parts) = (
            spectrum.half_width() * 2.0,
            f64::from(beams.reuse.frequencies()),
        );
        let whole = beams.bandwidth.unwrap_or(span * parts);
        if self.beam_sets.len() == MAX_SETS || whole > frequency {
            let message = if whole > frequency {
                format!("the beams' band is {whole} wide, at {frequency}")
            } else {
                format!("a run may have at most {MAX_SETS} bands of beams")
            };
            reader.error(
                "",
                message,
                "check the frequencies, the symbol rate and the beams' `bandwidth`",
            );
            return None;
        }
        if span > whole / parts * 1.001 {
            reader.warn(
                "modem",
                format!(
                    "each beam has {} of the band, and its carrier is {span} wide",
                    whole / parts
                ),
                "lower the symbol rate or the roll-off, or raise the beams' `bandwidth`",
            );
        }
        reader.caveats((parts > 1.0 && whole > frequency * WIDE_BAND).then(|| format!("all beams have the satellite's gain and the atmosphere of {frequency}, though their band is {whole} wide")));
        let payload = self.payloads[constellation].as_ref()?;
        let radio =
            [&payload.receiver, &payload.transmitter][end].radio(frequency, polarization, reader);
        if radio.steering != Steering::Track || radio.pointing_error != Angle::ZERO {
            reader.warn("", "the satellite antenna's `pointing` and `pointing_error` have no effect on its `beams`", "move the beams with their `centre`");
        }
        let radio = Radio {
            beam: radio.beam.tabulated(),
            ..radio
        };
        let colour = |colour: u8| {
            let (part, is_opposite) = beams.reuse.channel(colour);
            Colour {
                frequency: frequency + whole * ((f64::from(part) + 0.5) / parts - 0.5),
                radio: Arc::new(Radio {
                    polarization: if is_opposite {
                        polarization.opposite()
                    } else {
                        polarization
                    },
                    ..radio.clone()
                }),
            }
        };
        let number = self.beam_sets.len() as u16;
        self.beam_sets.push(BeamSet {
            number,
            name: name.into(),
            service: self.services.len(),
            constellation,
            end,
            frequency,
            colours: (0..beams.reuse.colours()).map(colour).collect(),
            cos_dominant: cos_dominant(&radio.beam),
            signal: Signal {
                spectrum,
                envelope: model::envelope(&keys.modem),
            },
            power: Power::ZERO,
            lighting: beams.lighting,
            sharing: beams.sharing,
            common: None,
            sums: OnceLock::new(),
        });
        Some(number)
    }

    /// A station's leg in each colour, from that at the middle of the band. `patterns` keeps those of
    /// its antenna for the other members of its group.
    pub(super) fn colours(
        &self,
        set: u16,
        middle: &Leg,
        (station, keys): (&Station, &LinkKeys),
        patterns: &mut Vec<Beam>,
    ) -> Arc<[Leg]> {
        let (set, outfit) = (&self.beam_sets[usize::from(set)], &station.outfit);
        if patterns.is_empty() {
            let pattern = |colour: &Colour| {
                outfit.aerials[set.end]
                    .0
                    .unchecked_radio(colour.frequency, Polarization::default())
                    .beam
                    .tabulated()
            };
            patterns.extend(set.colours.iter().map(pattern));
        }
        let leg = |(colour, beam): (&Colour, &Beam)| {
            let mut ground = Radio {
                beam: beam.clone(),
                ..middle.ground().clone()
            };
            if colour.radio.polarization != middle.space().polarization {
                ground.polarization = ground.polarization.opposite();
                // Rain minds the tilt, which a path has prepared unless it differs from ray to ray.
                if let wave @ Polarization::Linear(_) =
                    [ground.polarization, colour.radio.polarization][set.end]
                {
                    let atmosphere = self.grounds[station.ground].atmosphere.clone();
                    ground.slant_paths = Some(Arc::new(SlantPaths::new(
                        atmosphere,
                        carrier(middle.ground(), middle.frequency),
                        wave,
                    )));
                }
            }
            let mut leg = Leg {
                frequency: colour.frequency,
                ..middle.clone()
            };
            match &mut leg.way {
                Way::Up { power, .. } => {
                    *power = outfit.output.behind(&ground, keys.modem.pulse_rate());
                    (leg.transmitter, leg.receiver) = (Arc::new(ground), colour.radio.clone());
                }
                Way::Down { .. } => {
                    leg.noise = outfit.sensitivity.behind(&ground);
                    (leg.transmitter, leg.receiver) = (colour.radio.clone(), Arc::new(ground));
                }
            }
            leg
        };
        set.colours.iter().zip(&*patterns).map(leg).collect()
    }

    /// Completes the sets once all links are known, and gives each constellation's layout.
    pub fn lay_out_beams(
        &mut self,
        earth: Earth,
        reader: &mut Reader,
    ) -> Vec<Option<Arc<BeamLayout>>> {
        let layout = |(index, fleet): (usize, &model::Fleet)| {
            let payload = self.payloads[index].as_ref()?;
            let mut reader = reader.inside(format!("constellation.{index}.payload"));
            let mut links = self
                .services
                .iter()
                .filter(|service| service.constellation == index)
                .peekable();
            let is_used = links.peek().is_some();
            reader.idle(
                &[(
                    "max_links",
                    is_used && payload.max_links.is_some() && links.all(|link| link.has_beams()),
                )],
                "on links in `beams`, which `max_lit` limits",
            );
            // All hops and bands have the same cells, and the first downlink sets their size.
            let first = self
                .beam_sets
                .iter()
                .filter(|set| set.constellation == index)
                .min_by_key(|set| set.end != DOWN)?;
            let surveying = Surveying {
                beams: payload.beams.as_ref()?,
                satellites: &self.satellites[fleet.satellites.clone()],
                earth,
                beamwidth: first.pattern().beamwidth(),
            };
            surveying.layout(&mut reader.inside("beams")).map(Arc::new)
        };
        let layouts: Vec<_> = self.fleets.iter().enumerate().map(layout).collect();
        for set in self.beam_sets.iter_mut().filter(|set| set.end == DOWN) {
            let Some((service, channel)) = self
                .services
                .get(set.service)
                .and_then(|service| Some((service, service.channel.as_ref()?)))
            else {
                continue;
            };
            if matches!(channel.control, Control::Fixed(_)) {
                reader.inside(format!("link.{}", service.table)).error("", "with a fixed gain, the power of the other beams would depend on uplinks that the scenario does not have", "give the payload gain_control = \"level\", or this link beams = \"uplink\"");
            }
            let alone = relay_alone(&Feed {
                channel,
                signal: &service.signal,
                uplink: None,
                stays_put: false,
            });
            set.power = alone.now.output * set.colours[0].radio.feeder_loss.transmittance();
            if let Some(BeamLayout {
                aiming: Aiming::Alike(spots),
                ..
            }) = layouts[set.constellation].as_deref()
            {
                set.common = (set.lighting == Lighting::All
                    && self.fleets[set.constellation].satellites.len() > FEW_SATELLITES)
                    .then(|| spots.clone());
            }
        }
        layouts
    }
}

/// Refuses the keys of a link that do not go with beams.
fn refuse_with_beams(keys: &LinkKeys, beams: &Beams, has_uplink_beams: bool, reader: &mut Reader) {
    const OWN_BEAM: &str =
        "leave it out, or give the link a steered beam of its own with beams = \"none\"";
    if keys.channel.is_some() {
        reader.error(
            "channel",
            "each beam has an amplifier of its own, and one carrier",
            OWN_BEAM,
        );
    }
    if keys.group == Some(GroupKind::Broadcast)
        && (has_uplink_beams || beams.lighting != Lighting::All)
    {
        reader.error(
            "group",
            "a broadcast in beams needs them all lit, and a feeder link for its uplink",
            OWN_BEAM,
        );
    }
    if beams.fixed_to == FixedTo::Earth
        && (matches!(keys.select, Policy::BestSinr | Policy::LongestRemaining)
            || keys.satellites.is_some_and(|count| count > 1))
    {
        reader.error(
            "select",
            "a cell on the Earth has one satellite, which is chosen for its middle",
            "use \"highest\", \"nearest\" or \"stay-until-set\", with one satellite",
        );
    }
}
