//! `[[emitter]]`: every satellite of a constellation, or every member of a group of stations, radiates.

use super::places::{Carriers, Member, Platforms, TowardKeys};
use crate::antenna::{Antenna, Mount, Pattern, Polarization};
use crate::baseband::{Interferer, Modem, Waveform};
use crate::link::arrival::Signal;
use crate::link::atmosphere::SlantPaths;
use crate::link::overlap::Spectrum;
use crate::link::radio::{Radio, Steering};
use crate::link::transponder::Envelope;
use crate::model::{self, AimedAt, Base, EmitterGroup, Jammer};
use crate::random::StreamKey;
use crate::regulation::region::Region;
use crate::regulation::service::RadioService;
use crate::scenario::emission_mask::{EmissionMaskKeys, Emissions};
use crate::scenario::equipment::{Aerial, BANDWIDTHS, FREQUENCIES, PowerKeys, carrier};
use crate::scenario::limit_keys::{FromOrbit, PfdLimitKeys};
use crate::scenario::reader::Reader;
use crate::units::{Duration, Frequency, Loss, Power, PowerDensity, Ratio};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The most satellites and stations that all the emitters of a run have together.
const MAX_MEMBERS: usize = 200_000;

/// A transmitter with no receiver, on each of some satellites or stations. Links and victims hear it.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct EmitterKeys {
    /// What the results call it. Required.
    pub name: String,
    /// Every satellite of this constellation radiates. Default: none.
    pub constellation: Option<String>,
    /// In place of `constellation`: one satellite, by name or catalogue number. Default: none.
    pub satellite: Option<String>,
    /// In place of `constellation`: a station, or every member of a group. Default: none.
    pub station: Option<String>,
    /// The middle of its band. Required.
    pub frequency: Frequency,
    /// The width of its band, which it fills evenly with noise. Default: none.
    pub bandwidth: Option<Frequency>,
    /// In place of `bandwidth`: the modem whose carrier it sends. Default: none.
    pub modem: Option<Modem>,
    /// On its antenna's axis, over its whole band. Default: none.
    pub eirp: Option<Power>,
    /// In place of `eirp`: that over its bandwidth or its symbol rate. Default: none.
    pub eirp_density: Option<PowerDensity>,
    /// In place of `eirp`: the power into its antenna. Default: none.
    pub power: Option<Power>,
    /// Default: the same gain in every direction.
    pub antenna: Option<Antenna>,
    /// What the antenna follows: a station, a satellite, the highest satellite of a constellation, or a point. It is
    /// silent while a satellite that it follows is out of sight. Default: the nadir, or the antenna's `azimuth` and `elevation`.
    pub toward: Option<TowardKeys>,
    /// Default: that of each receiver.
    pub polarization: Option<Polarization>,
    /// What it sends outside its band. Default: nothing.
    pub emission_mask: Option<EmissionMaskKeys>,
    /// In orbit: the limit on its power flux density. Default: "rr".
    pub pfd_limit: Option<PfdLimitKeys>,
    /// Its service, which chooses among a band's limits. Default: "fixed" where the band has that, and else any.
    pub service: Option<RadioService>,
}

impl EmitterKeys {
    /// Adds its members to the jammers. It is the emitter at a position.
    pub fn read(
        &self,
        position: usize,
        platforms: &Platforms,
        jammers: &mut Vec<Jammer>,
        reader: &mut Reader,
    ) -> Option<EmitterGroup> {
        let carriers = Carriers {
            station: self.station.as_deref(),
            satellite: self.satellite.as_deref(),
            constellation: self.constellation.as_deref(),
        };
        let members = platforms.members(carriers, reader);
        let frequency = reader.within("frequency", Some(self.frequency), FREQUENCIES);
        let carried = self.carrier(reader);
        let (members, frequency, (signal, waveform)) = (members?, frequency?, carried?);
        if jammers.len() + members.len() > MAX_MEMBERS {
            reader.error(
                "",
                format!(
                    "the emitters of a run may be on at most {MAX_MEMBERS} satellites and stations"
                ),
                "split them over several runs",
            );
            return None;
        }
        let target = platforms.toward(self.toward.as_ref(), &members[0], reader);
        let (radio, power) = self.transmitter(&members[0], (frequency, signal.spectrum), reader)?;
        let (target, first) = (target?, jammers.len());
        for member in &members {
            let (name, radio, target) = match member.base {
                Base::Orbit(_) => (self.name.clone(), radio.clone(), target),
                Base::Ground(ground) => {
                    let paths = SlantPaths::new(
                        platforms.grounds[ground].atmosphere.clone(),
                        carrier(&radio, frequency),
                        radio.polarization,
                    );
                    (
                        member
                            .name
                            .map_or(self.name.clone(), |own| format!("{}/{own}", self.name)),
                        Arc::new(Radio {
                            slant_paths: Some(Arc::new(paths)),
                            ..Radio::clone(&radio)
                        }),
                        if let AimedAt::Highest(..) = target {
                            platforms.toward(self.toward.as_ref(), member, reader)?
                        } else {
                            target
                        },
                    )
                }
            };
            let key = waveform.key.named(member.name.unwrap_or_default());
            jammers.push(Jammer {
                name,
                emitter: Some(position as u32),
                base: member.base,
                target,
                radio,
                power,
                frequency,
                is_polarized: self.polarization.is_some(),
                signal,
                waveform: Interferer { key, ..waveform },
                windows: vec![Duration::ZERO..platforms.timeline.clock.duration()],
                slow_pulse: None,
            });
        }
        let (constellation, pfd) = match (members[0].base, target) {
            (Base::Orbit(satellite), _) => {
                let constellation = platforms.satellites[satellite].constellation;
                let satellites =
                    &platforms.satellites[platforms.fleets[constellation].satellites.clone()];
                let sent = FromOrbit {
                    frequency,
                    spread: Frequency::ZERO,
                    spectrum: signal.spectrum,
                    service: self.service,
                    satellites,
                    timeline: platforms.timeline,
                };
                (
                    Some(constellation),
                    Region::ALL
                        .map(|region| sent.pfd_limits(self.pfd_limit.as_ref(), region, reader))
                        .into(),
                )
            }
            (Base::Ground(_), target) => {
                reader.idle(
                    &[
                        ("pfd_limit", self.pfd_limit.is_some()),
                        ("service", self.service.is_some()),
                    ],
                    "on the ground",
                );
                (
                    if let AimedAt::Highest(constellation, _) = target {
                        Some(constellation)
                    } else {
                        None
                    },
                    Vec::new(),
                )
            }
        };
        Some(EmitterGroup {
            name: self.name.clone(),
            members: first..jammers.len(),
            constellation,
            pfd,
        })
    }

    /// What it sends, for a budget and for the waveform chain.
    fn carrier(&self, reader: &mut Reader) -> Option<(Signal, Interferer)> {
        let key = StreamKey::from_seed(0).named(&self.name);
        reader.at_most_one(&[
            ("bandwidth", self.bandwidth.is_some()),
            ("modem", self.modem.is_some()),
        ]);
        if let Some(modem) = &self.modem {
            reader.inside("modem").sound(modem.check())?;
            let signal = Signal {
                spectrum: model::victim(modem).spectrum(),
                envelope: model::envelope(modem),
            };
            return Some((signal, Interferer::of(modem, key, Frequency::ZERO)));
        }
        if self.bandwidth.is_none() {
            reader.error(
                "",
                format!("the emitter `{}` has no width", self.name),
                "give its `bandwidth`, or a `modem`",
            );
        }
        let bandwidth = reader.within("bandwidth", self.bandwidth, BANDWIDTHS)?;
        if bandwidth > self.frequency * 2.0 {
            reader.error(
                "bandwidth",
                format!(
                    "a band of {bandwidth} about {} reaches below 0 Hz",
                    self.frequency
                ),
                "check both units",
            );
        }
        let noise = Interferer::like(
            &Modem::default(),
            key,
            Waveform::Noise,
            Ratio::ZERO,
            Frequency::ZERO,
        );
        // The chain's filters need some roll-off.
        Some((
            Signal {
                spectrum: Spectrum::flat(bandwidth),
                envelope: Envelope::NoiseLike,
            },
            Interferer {
                bandwidth,
                rolloff: 0.05,
                ..noise
            },
        ))
    }

    /// Its antenna, and the power into that.
    fn transmitter(
        &self,
        first: &Member,
        (frequency, spectrum): (Frequency, Spectrum),
        reader: &mut Reader,
    ) -> Option<(Arc<Radio>, Power)> {
        if self.eirp.is_none() && self.eirp_density.is_none() && self.power.is_none() {
            reader.error(
                "",
                format!("the emitter `{}` has no strength", self.name),
                "give `eirp` or `eirp_density`, or `power` and `antenna`",
            );
        }
        let output = PowerKeys {
            power: self.power,
            eirp: self.eirp,
            eirp_density: self.eirp_density,
        }
        .read(Power::from_watts(1e7), reader);
        let mount = if first.station.is_some() {
            Mount::Ground
        } else {
            Mount::Orbit
        };
        let aerial = Aerial::read(
            self.antenna.as_ref().unwrap_or(&Antenna::isotropic()),
            mount,
            Loss::ZERO,
            &mut reader.inside("antenna"),
        )?;
        let mut radio = aerial.radio(frequency, self.polarization.unwrap_or_default(), reader);
        reader.idle(
            &[(
                "toward",
                self.toward.is_some() && radio.steering != Steering::Track,
            )],
            "on an antenna with a `pointing` of its own",
        );
        if self.toward.is_none()
            && radio.steering == Steering::Track
            && mount == Mount::Ground
            && aerial.pattern() != Pattern::Isotropic
        {
            reader.error(
                "antenna",
                "this antenna has nothing to point at",
                "give the emitter a `toward`, or the antenna an `azimuth` and an `elevation`",
            );
        }
        let power = output.behind(&radio, spectrum.half_width() + spectrum.shoulder());
        let emissions = Emissions::read(self.emission_mask.as_ref(), None, reader);
        radio.unwanted = emissions.and_then(|emissions| {
            emissions.of((frequency, spectrum), self.modem.as_ref(), power, reader)
        });
        Some((Arc::new(radio), power))
    }
}
