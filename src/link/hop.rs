//! The budget of one hop between a station and a satellite (Kohl 1997, sections 2.2 and 3.4).
//!
//! A [`Leg`] is what never changes. Each of its steps makes a value of its own from those before:
//! the [`Geometry`], the [`Attenuation`], the noise temperature and the [`CarrierPower`].

use super::arrival::{self, Arrival};
use super::atmosphere::Weather;
use super::doppler::{Doppler, DopplerHandling};
use super::noise::{Noise, NoiseTemperature};
use super::path::{End, Path};
use super::platform::Platform;
use super::power_control::{PowerControl, PowerSetting};
use super::radio::{Aim, Radio};
use crate::antenna::Polarization;
use crate::orbit::Vector;
use crate::propagation::p531::IonosphericEffects;
use crate::propagation::{Condition, Exceedance, Losses, free_space_loss, noise};
use crate::units::{Angle, Frequency, Length, Loss, Power, Speed, Temperature};
use std::sync::Arc;

/// The positions of the two hops, wherever there is one thing for each.
pub const UP: usize = 0;
pub const DOWN: usize = 1;

/// No station on the ground is higher.
pub const HIGHEST_GROUND: Length = Length::from_km(6.0);

/// What a leg's direction decides.
#[derive(Clone, Copy, Debug)]
pub enum Way {
    Up {
        /// The station's power in a clear sky, ahead of its feeder.
        power: Power,
        control: Option<PowerControl>,
        /// The brightness of the Earth in the satellite's beam.
        earth: Temperature,
    },
    Down {
        /// The brightness of the Sun, unless it is left out.
        sun: Option<Temperature>,
        /// Whether the station looks down on a horizon at sea level. Otherwise the ground is level with it.
        sees_dip: bool,
        /// The median man-made noise at the site.
        man_made: Temperature,
    },
}

/// One station's way to or from the satellites of a constellation.
#[derive(Clone, Debug)]
pub struct Leg {
    /// The station's position among the scenario's.
    pub station: usize,
    pub way: Way,
    pub frequency: Frequency,
    pub transmitter: Arc<Radio>,
    pub receiver: Arc<Radio>,
    pub noise: Noise,
    /// The brightness of the galaxy.
    pub galaxy: Temperature,
    pub doppler: DopplerHandling,
    /// The sum of the losses that the user has stated.
    pub fixed_loss: Option<Loss>,
}

/// The platforms of a hop's transmitter and of its receiver.
pub type Platforms<'a> = [Platform<'a>; 2];

/// Where a hop's two ends stand to each other, and where their antennas point.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub path: Path,
    /// Of the satellite at the station.
    pub azimuth: Angle,
    pub elevation: Angle,
    pub transmit_aim: Aim,
    pub receive_aim: Aim,
    /// Of both antennas.
    pub pointing_loss: Loss,
    /// Of the wave and of the receiving antenna, as tilts at the station if they are linear.
    pub polarizations: [Polarization; 2],
    pub doppler: Doppler,
    /// The station's, over the ground.
    pub ground_speed: Speed,
}

/// What free space and the atmosphere take.
#[derive(Clone, Copy, Debug)]
pub struct Attenuation {
    pub free_space: Loss,
    /// Both totals include the ionosphere's fade.
    pub atmosphere: Losses,
    pub in_clear_sky: Losses,
    pub ionosphere: Option<IonosphericEffects>,
    /// It counts among the hop's other losses.
    pub shadowing: Option<Loss>,
}

/// The wanted carrier at both ends.
#[derive(Clone, Copy, Debug)]
pub struct CarrierPower {
    /// Ahead of the transmitter's feeder.
    pub sent: Power,
    pub power_control: Option<PowerSetting>,
    /// At the receiver's input.
    pub received: Power,
}

impl Leg {
    pub fn is_up(&self) -> bool {
        matches!(self.way, Way::Up { .. })
    }

    /// Above which its station hears the lit beams of satellites that it does not use.
    pub fn horizon(&self) -> Angle {
        Angle::from_degrees(if matches!(self.way, Way::Down { sees_dip: true, .. }) {
            -8.0
        } else {
            0.0
        })
    }

    /// The station's radio.
    pub fn ground(&self) -> &Radio {
        if self.is_up() {
            &self.transmitter
        } else {
            &self.receiver
        }
    }

    /// The satellite's radio.
    pub fn space(&self) -> &Radio {
        if self.is_up() {
            &self.receiver
        } else {
            &self.transmitter
        }
    }

    #[inline]
    pub fn geometry(&self, ends: Platforms) -> Geometry {
        self.geometry_in(ends, None)
    }

    /// The same with the satellite's beam held at an aim of its own, if it has one.
    #[inline]
    pub fn geometry_in(&self, [from, to]: Platforms, beam: Option<Aim>) -> Geometry {
        let path = Path::between(from.state(), to.state());
        let (forward, backward) = (path.direction, -path.direction);
        let (site, skyward) = match (from, to) {
            (Platform::Ground { site, .. }, _) => (site, forward),
            (_, Platform::Ground { site, .. }) => (site, backward),
            _ => unreachable!("a leg has a station at one end"),
        };
        let transmit_aim = beam
            .filter(|_| !self.is_up())
            .unwrap_or_else(|| self.transmitter.aim(&from, &forward));
        let receive_aim = beam
            .filter(|_| self.is_up())
            .unwrap_or_else(|| self.receiver.aim(&to, &backward));
        Geometry {
            path,
            azimuth: site.azimuth(&skyward),
            elevation: site.elevation(&skyward),
            transmit_aim,
            receive_aim,
            pointing_loss: self.transmitter.pointing_loss(&transmit_aim, &forward)
                + self.receiver.pointing_loss(&receive_aim, &backward),
            // The station's feed is turned for this very ray.
            polarizations: path.polarizations(
                [&from, &to],
                [
                    (self.transmitter.polarization, &skyward),
                    (self.receiver.polarization, &skyward),
                ],
            ),
            doppler: self
                .doppler
                .apply(self.frequency, &path, from.state(), to.state()),
            ground_speed: Speed::from_km_s(site.state.velocity.norm()),
        }
    }

    #[inline]
    pub fn attenuation(&self, [from, to]: Platforms, geometry: &Geometry) -> Attenuation {
        let from = End {
            platform: from,
            radio: &self.transmitter,
        };
        let to = End {
            platform: to,
            radio: &self.receiver,
        };
        let slant = geometry.path.slant(from, to);
        let (mut atmosphere, mut in_clear_sky) =
            slant.map_or((Losses::VACUUM, Losses::VACUUM), |slant| {
                let now = slant.losses(geometry.polarizations[0], geometry.elevation);
                (now, slant.in_clear_sky(geometry.elevation, &now))
            });
        let ionosphere = geometry.path.ionosphere(from, to);
        if let Some(fade) = ionosphere.and_then(|effects| effects.fade) {
            (atmosphere.total, in_clear_sky.total) =
                (atmosphere.total + fade, in_clear_sky.total + fade);
        }
        Attenuation {
            free_space: free_space_loss(geometry.path.range, self.frequency),
            atmosphere,
            in_clear_sky,
            ionosphere,
            shadowing: geometry.path.shadowing(from, to),
        }
    }

    /// `to` is the receiver's platform, and `sun` the unit vector toward the Sun.
    #[inline]
    pub fn noise_temperature(
        &self,
        to: Platform,
        geometry: &Geometry,
        attenuation: &Attenuation,
        sun: &Vector,
    ) -> NoiseTemperature {
        let (radio, clear) = (&*self.receiver, &attenuation.in_clear_sky);
        let brightness = match (self.way, to) {
            (Way::Up { earth, .. }, _) => {
                let system = self
                    .noise
                    .in_orbit(radio, [earth, self.galaxy], &to.state().position);
                return NoiseTemperature {
                    system,
                    in_clear_sky: system,
                    sun: Temperature::ZERO,
                };
            }
            (
                Way::Down {
                    sun: brightness,
                    sees_dip,
                    ..
                },
                Platform::Ground { site, .. },
            ) if sun.dot(&site.up)
                > if sees_dip {
                    -site.horizon_dip().sin()
                } else {
                    0.0
                } =>
            {
                brightness
            }
            (Way::Down { .. }, _) => None,
        };
        let over_horizon = match (self.way, to) {
            (Way::Down { sees_dip: true, .. }, Platform::Ground { site, .. }) => {
                geometry.elevation + site.horizon_dip()
            }
            _ => geometry.elevation,
        };
        let in_beam = brightness.map_or(Temperature::ZERO, |brightness| {
            noise::sun_in_beam(brightness, sun.dot(&geometry.receive_aim.axis), |cos| {
                radio.beam.linear_gain(cos)
            })
        });
        let man_made = self.man_made(over_horizon);
        let behind = |loss: Loss, sun: Temperature| {
            if sun == Temperature::ZERO {
                sun
            } else {
                sun * loss.transmittance()
            }
        };
        let under = |losses: &Losses| {
            let sun = behind(losses.gas + losses.cloud + losses.rain, in_beam);
            (
                self.noise.on_ground(
                    radio,
                    over_horizon,
                    [losses, clear],
                    [sun + man_made, self.galaxy],
                ),
                sun,
            )
        };
        let (system, sun) = under(&attenuation.atmosphere);
        NoiseTemperature {
            system,
            in_clear_sky: if attenuation.atmosphere.total == clear.total {
                system
            } else {
                under(clear).0
            },
            sun: behind(radio.feeder_loss, sun),
        }
    }

    /// The man-made noise at a station's antenna, whose beam is this far above the horizon.
    #[inline]
    pub fn man_made(&self, elevation: Angle) -> Temperature {
        match self.way {
            Way::Down { man_made, .. } => {
                noise::man_made_in_beam(man_made, elevation, self.receiver.beam.beamwidth())
            }
            Way::Up { .. } => Temperature::ZERO,
        }
    }

    /// The stated losses, with the shadowing and with what a library user's systems have added.
    #[inline]
    pub fn other_loss(&self, attenuation: &Attenuation, added: Option<Loss>) -> Option<Loss> {
        let all = [self.fixed_loss, attenuation.shadowing, added];
        all.into_iter().flatten().reduce(|sum, loss| sum + loss)
    }

    /// The carrier when the transmitter is fed this power, ahead of any power control.
    #[inline]
    pub fn carrier(
        &self,
        power: Power,
        geometry: &Geometry,
        attenuation: &Attenuation,
        other_loss: Option<Loss>,
    ) -> CarrierPower {
        /// Keeps the ratios finite behind any loss.
        const FAINTEST: Power = Power::from_watts(1e-100);
        let atmosphere = &attenuation.atmosphere;
        let power_control = match self.way {
            Way::Up { control, .. } => {
                control.map(|control| control.setting(geometry.path.range, atmosphere))
            }
            Way::Down { .. } => None,
        };
        let sent = power_control.map_or(power, |setting| power * setting.raise.linear());
        let gains = self.transmitter.net_gain().dbi() + self.receiver.net_gain().dbi();
        let loss = geometry.pointing_loss
            + atmosphere.total
            + self.polarization_loss(geometry, attenuation)
            + self.other_loss(attenuation, other_loss).unwrap_or_default()
            + Loss::from_db(-gains);
        let received = geometry.path.delivers(sent, self.frequency, loss);
        CarrierPower {
            sent,
            power_control,
            received: if received > FAINTEST {
                received
            } else {
                FAINTEST
            },
        }
    }

    /// The carrier's frequency as it leaves and as it arrives. A station sends off the nominal
    /// frequency by its Doppler correction.
    pub fn frequencies(&self, doppler: &Doppler) -> [Frequency; 2] {
        match self.way {
            Way::Up { .. } => [doppler.residual - doppler.shift, doppler.residual],
            Way::Down { .. } => [Frequency::ZERO, doppler.shift],
        }
        .map(|offset| self.frequency + offset)
    }

    /// What the wanted wave loses between the two antennas' polarisations.
    pub fn polarization_loss(&self, geometry: &Geometry, attenuation: &Attenuation) -> Loss {
        let [wave, antenna] = geometry.polarizations;
        match [
            wave.rotated(attenuation.ionosphere.and_then(|effects| effects.rotation)),
            antenna,
        ] {
            [wave, antenna] if wave == antenna => Loss::ZERO,
            [wave, antenna] => wave.mismatch_loss(antenna, self.receiver.isolation),
        }
    }

    /// How much the weather of an exceedance lowers the clear-sky C/N of a fixed station.
    pub fn fade(&self, wave: Polarization, elevation: Angle, exceedance: Exceedance) -> Loss {
        let Some(paths) = &self.ground().slant_paths else {
            return Loss::ZERO;
        };
        let [clear, now] = [Condition::Clear, Condition::Exceeded(exceedance)].map(|condition| {
            paths.losses(&Weather::uniform(condition), wave, elevation, || {
                Angle::ZERO
            })
        });
        let noise = |losses| {
            self.noise.on_ground(
                self.ground(),
                elevation,
                [losses, &clear],
                [self.man_made(elevation), self.galaxy],
            )
        };
        let noise_rise = if self.is_up() {
            1.0
        } else {
            noise(&now) / noise(&clear)
        };
        Loss::from_db(now.total.db() - clear.total.db()) + Loss::from_linear(noise_rise)
    }
}

/// All that the steps have found of one hop at one instant.
#[derive(Clone, Copy)]
pub struct HopState<'a> {
    pub leg: &'a Leg,
    pub geometry: &'a Geometry,
    pub attenuation: &'a Attenuation,
    /// The number of the satellite's beam, unless that is the hop's own.
    pub beam: Option<u16>,
    /// The stated losses, the shadowing, and what a library user's systems have added.
    pub other_loss: Option<Loss>,
    pub noise: &'a NoiseTemperature,
    pub carrier: &'a CarrierPower,
    pub interferers: &'a [Arrival],
}

impl HopState<'_> {
    /// The wanted carrier's EIRP on the beam's axis.
    pub fn eirp(&self) -> Power {
        self.carrier.sent * self.leg.transmitter.net_gain()
    }

    /// What passes the matched filter, of all interferers.
    pub fn interference(&self) -> Power {
        arrival::in_band(self.interferers)
    }

    /// How much more the weather takes than a clear sky would, less what power control makes up.
    pub fn fade(&self) -> Loss {
        let Attenuation {
            atmosphere,
            in_clear_sky,
            ..
        } = self.attenuation;
        let made_up = self.carrier.power_control.unwrap_or_default().for_weather;
        Loss::from_db(atmosphere.total.db() - in_clear_sky.total.db() - made_up.db())
    }

    /// The ratio by which Faraday rotation weakens the carrier.
    pub fn faraday_cost(&self) -> f64 {
        let unturned = Attenuation {
            ionosphere: None,
            ..*self.attenuation
        };
        let [now, without] =
            [self.attenuation, &unturned].map(|one| self.leg.polarization_loss(self.geometry, one));
        Loss::from_db(now.db() - without.db()).linear().max(1.0)
    }

    /// Whether there is no weather on its path or on those of its interferers.
    pub fn is_clear(&self) -> bool {
        self.fade() == Loss::ZERO
            && self.noise.system == self.noise.in_clear_sky
            && self
                .interferers
                .iter()
                .all(|arrival| arrival.fade == Loss::ZERO)
    }
}
