//! What one transmitter puts into another link's receiver: both antennas off their axes, the
//! interferer's own path and weather, its Doppler shift, polarisation, and the overlap of the spectra.

use super::air::{SlantPaths, Weather};
use super::doppler;
use super::epfd;
use super::hop::Hop;
use super::overlap::{Spectrum, Victim};
use super::radio::{Aim, Radio};
use super::transponder::Envelope;
use crate::antenna::Polarization;
use crate::orbit::{Earth, Site, State, Vector};
use crate::propagation::Losses;
use crate::units::{Frequency, Length, Loss, Power, Speed};
use std::f64::consts::PI;

/// Doppler shifts, their corrections and oscillator errors, at both ends, never add up to this share
/// of a carrier's frequency.
const GREATEST_SHIFT: f64 = 3e-4;
/// This many bandwidths from its centre, the transponder's input filter is 120 dB down.
const FILTER_REACH: f64 = 2.0;
/// Nearer than this, the far-field gains would give more than is sent.
const NEAREST: Length = Length::from_m(100.0);

/// Who sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// By position among the scenario's jammers.
    Jammer(u32),
    /// By position among the scenario's links, and among its satellites.
    Link { service: u32, satellite: u32 },
}

/// What a transmitter sends, as far as a budget cares.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub spectrum: Spectrum,
    pub envelope: Envelope,
}

/// What an antenna stands on.
#[derive(Clone, Copy)]
pub enum Platform<'a> {
    Ground {
        site: &'a Site,
        paths: &'a SlantPaths,
        weather: &'a Weather,
    },
    Orbit(&'a State),
}

impl Platform<'_> {
    pub fn state(&self) -> &State {
        match self {
            Self::Ground { site, .. } => &site.state,
            Self::Orbit(state) => state,
        }
    }
}

/// A transmitter at one instant.
#[derive(Clone, Copy)]
pub struct Emitter<'a> {
    pub source: Source,
    pub platform: Platform<'a>,
    pub radio: &'a Radio,
    pub aim: Aim,
    /// The mean power behind the feeder.
    pub power: Power,
    /// As it leaves the antenna.
    pub frequency: Frequency,
    pub signal: &'a Signal,
    /// `None` matches every victim.
    pub polarization: Option<Polarization>,
}

/// A link's receiver on one hop, at one instant.
pub struct Listener<'a> {
    pub platform: Platform<'a>,
    radio: &'a Radio,
    aim: &'a Aim,
    feeder: f64,
    /// Where the wanted carrier arrives.
    pub frequency: Frequency,
    victim: &'a Victim,
    /// From the wanted carrier to the farthest frequency that matters.
    reach: Frequency,
    earth: Earth,
}

/// One interferer at a receiver's input.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub source: Source,
    /// Whether it is the sum of many weak ones, of which `source` is any one.
    pub is_remainder: bool,
    pub signal: Signal,
    /// All of it.
    pub power: Power,
    /// What passes the matched filter, after any despreading.
    pub in_band: Power,
    /// From the wanted carrier to its centre.
    pub offset: Frequency,
    pub cos_off_axis: f64,
    /// What the weather on its path takes, beyond the gas.
    pub fade: Loss,
}

impl Arrival {
    /// The same interferer under a clear sky.
    pub fn in_clear_sky(&self) -> Self {
        let relief = self.fade.linear();
        Self {
            power: self.power * relief,
            in_band: self.in_band * relief,
            fade: Loss::ZERO,
            ..*self
        }
    }
}

impl Hop {
    fn platforms<'a>(&'a self, weather: &'a Weather) -> (Platform<'a>, Platform<'a>) {
        (
            Platform::Ground {
                site: &self.site,
                paths: &self.leg.paths,
                weather,
            },
            Platform::Orbit(&self.satellite),
        )
    }

    /// This hop's sender, as others meet it. A station sends off the nominal frequency by its correction.
    pub(crate) fn emitter<'a>(
        &'a self,
        source: Source,
        signal: &'a Signal,
        weather: &'a Weather,
    ) -> Emitter<'a> {
        let ((ground, orbit), radio) = (self.platforms(weather), self.leg.ends().0);
        let (platform, aim, detuning) = match self.leg.is_up() {
            true => (
                ground,
                self.ground_aim,
                self.doppler.residual - self.doppler.shift,
            ),
            false => (orbit, self.space_aim, Frequency::ZERO),
        };
        let (power, frequency) = (self.sent / radio.feeder_loss, self.leg.frequency + detuning);
        Emitter {
            source,
            platform,
            radio,
            aim,
            power,
            frequency,
            signal,
            polarization: Some(radio.polarization),
        }
    }

    /// This hop's receiver. `channel` is the width that a transponder behind it takes in.
    pub(crate) fn listener<'a>(
        &'a self,
        victim: &'a Victim,
        channel: Option<Frequency>,
        weather: &'a Weather,
        earth: Earth,
    ) -> Listener<'a> {
        let ((ground, orbit), radio) = (self.platforms(weather), self.leg.ends().1);
        let (platform, aim, shift) = match self.leg.is_up() {
            true => (orbit, &self.space_aim, self.doppler.residual),
            false => (ground, &self.ground_aim, self.doppler.shift),
        };
        let feeder = radio.feeder_loss.transmittance();
        Listener {
            platform,
            radio,
            aim,
            feeder,
            frequency: self.leg.frequency + shift,
            victim,
            reach: reach(victim, channel),
            earth,
        }
    }
}

/// From a wanted carrier to the farthest frequency that its receiver, or a transponder of some
/// width, takes in.
pub fn reach(victim: &Victim, channel: Option<Frequency>) -> Frequency {
    let widest = victim
        .spectrum()
        .reach()
        .hz()
        .max(channel.map_or(0.0, |width| FILTER_REACH * width.hz()));
    Frequency::from_hz(widest)
}

/// How far from a carrier a signal may be sent and still come within `reach` of it, whatever the motion.
pub fn max_offset(carrier: Frequency, reach: Frequency, signal_reach: Frequency) -> Frequency {
    reach + signal_reach + carrier * GREATEST_SHIFT
}

impl Listener<'_> {
    /// The frequencies at which a signal of this half-width may be sent and still matter here.
    pub fn band(&self, signal_reach: Frequency) -> (Frequency, Frequency) {
        let half = max_offset(self.frequency, self.reach, signal_reach);
        (self.frequency - half, self.frequency + half)
    }

    /// What arrives from an emitter, if anything does.
    pub fn hears(&self, emitter: &Emitter) -> Option<Arrival> {
        let (here, there) = (self.platform.state(), emitter.platform.state());
        let (toward, range) = self.sight(emitter)?;
        let range_rate = Speed::from_km_s((there.velocity - here.velocity).dot(&toward));
        let offset =
            emitter.frequency + doppler::shift(emitter.frequency, range_rate) - self.frequency;
        let spectrum = &emitter.signal.spectrum;
        if offset.abs() > self.reach + spectrum.reach() {
            return None;
        }
        let eirp = emitter.power * emitter.radio.gain_toward(&emitter.aim, &-toward);
        let gain = self.radio.gain_toward(self.aim, &toward);
        let air = self.air(emitter, &toward);
        let polarization = emitter.polarization.map_or(1.0, |wave| {
            wave.coupling(self.radio.polarization, self.radio.isolation, air.xpd)
        });
        let spreading = (emitter.frequency.wavelength() / range / (4.0 * PI)).powi(2);
        let power =
            eirp * (spreading * air.total.transmittance() * gain * polarization * self.feeder);
        Some(Arrival {
            source: emitter.source,
            is_remainder: false,
            signal: *emitter.signal,
            power,
            in_band: power * self.victim.admits(spectrum, offset),
            offset,
            cos_off_axis: self.aim.axis.dot(&toward),
            fade: Loss::from_db(air.total.db() - air.gas.db()),
        })
    }

    /// An emitter's term of the EPFD here, at whatever frequency it sends, if it is in sight.
    pub fn flux_w_m2(&self, emitter: &Emitter) -> Option<f64> {
        let (toward, range) = self.sight(emitter)?;
        let eirp = emitter.power * emitter.radio.gain_toward(&emitter.aim, &-toward);
        let gain = self.radio.gain_toward(self.aim, &toward);
        Some(epfd::flux_w_m2(
            eirp,
            range,
            gain / self.radio.beam.peak_gain().linear(),
        ))
    }

    /// The direction and the distance of an emitter, if it is in sight.
    #[inline(always)]
    fn sight(&self, emitter: &Emitter) -> Option<(Vector, Length)> {
        let line = emitter.platform.state().position - self.platform.state().position;
        if !self.has_in_sight(emitter, &line) {
            return None;
        }
        let distance_km = line.norm();
        let toward = if distance_km > 0.0 {
            line / distance_km
        } else {
            self.aim.axis
        };
        Some((toward, Length::from_km(distance_km.max(NEAREST.km()))))
    }

    /// Whatever is above a site's horizontal is in sight. Below it, the Earth may be in the way.
    fn has_in_sight(&self, emitter: &Emitter, line: &Vector) -> bool {
        let here = &self.platform.state().position;
        let there = &emitter.platform.state().position;
        match (self.platform, emitter.platform) {
            (Platform::Ground { site, .. }, Platform::Orbit(_)) => {
                site.up.dot(line) >= 0.0 || self.over_the_horizon(site, there)
            }
            (Platform::Orbit(_), Platform::Ground { site, .. }) => {
                site.up.dot(line) <= 0.0 || self.over_the_horizon(site, here)
            }
            _ => !self.earth.blocks(here, there),
        }
    }

    /// Whether a site stands high enough to see something that is below its horizontal.
    fn over_the_horizon(&self, site: &Site, position: &Vector) -> bool {
        site.place.altitude > Length::ZERO && !self.earth.blocks(&site.state.position, position)
    }

    /// The air on the way, at the end that is on the ground. A path with none or both there has no air.
    fn air(&self, emitter: &Emitter, toward: &Vector) -> Losses {
        let (site, paths, weather, skyward) = match (self.platform, emitter.platform) {
            (
                Platform::Ground {
                    site,
                    paths,
                    weather,
                },
                Platform::Orbit(_),
            ) => (site, paths, weather, *toward),
            (
                Platform::Orbit(_),
                Platform::Ground {
                    site,
                    paths,
                    weather,
                },
            ) => (site, paths, weather, -toward),
            _ => return Losses::VACUUM,
        };
        if weather.is_vacuum() {
            return Losses::VACUUM;
        }
        paths.losses(weather, site.elevation(&skyward), || site.azimuth(&skyward))
    }
}
