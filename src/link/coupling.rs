//! What any transmitter puts into a receiver that does not want it: both antennas off their axes,
//! the path between them, the polarisations, and the overlap of the spectra.

use super::arrival::{Arrival, Signal, Source};
use super::overlap::{Spectrum, Victim};
use super::passed_on::PassedOn;
use super::path::{End, Path};
use super::platform::Platform;
use super::radio::Aim;
use super::selectivity::Selectivity;
use super::transponder::Envelope;
use crate::orbit::{Earth, Vector};
use crate::units::{Frequency, Loss, Power};

/// One channel of one satellite, which several links share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SharedChannel {
    pub channel: u32,
    pub satellite: u32,
}

/// A transmitter at one instant.
#[derive(Clone, Copy)]
pub struct Emitter<'a> {
    pub source: Source,
    /// Tells apart the members of a broadcast, which have one source.
    pub member: u32,
    /// The amplifier that its carrier shares with others.
    pub shared: Option<SharedChannel>,
    pub end: End<'a>,
    pub aim: &'a Aim,
    /// The mean power behind the feeder.
    pub power: Power,
    /// As it leaves the antenna.
    pub frequency: Frequency,
    pub signal: &'a Signal,
    /// Otherwise it matches every victim.
    pub is_polarized: bool,
    pub passed_on: &'a [PassedOn],
}

impl Emitter<'_> {
    #[inline]
    pub fn gain_toward(&self, direction: &Vector) -> f64 {
        self.end.radio.gain_toward(self.aim, direction)
    }

    /// Whether it is on a platform. It is then in the near field of any antenna there, of which no pattern tells.
    #[inline]
    pub fn is_on(&self, platform: &Platform) -> bool {
        self.end.platform.state().position == platform.state().position
    }

    /// Whether it sends anything beside its carrier.
    #[inline]
    pub fn leaks(&self) -> bool {
        !self.passed_on.is_empty() || self.end.radio.unwanted.is_some()
    }

    /// From its frequency to the end of all that it sends.
    pub fn half_width(&self) -> Frequency {
        let passed_on = self
            .passed_on
            .iter()
            .map(|one| one.offset.abs() + one.spectrum.half_width());
        let unwanted = self
            .end
            .radio
            .unwanted
            .iter()
            .map(|unwanted| unwanted.max_offset());
        passed_on
            .chain(unwanted)
            .fold(self.signal.spectrum.half_width(), Frequency::max)
    }

    /// What a receiver admits of all that it sends beside its carrier, as a share of the carrier's power.
    /// `offset` is from the receiver's centre to the carrier's.
    pub fn leak_into(&self, victim: &Victim, offset: Frequency) -> f64 {
        let passed_on = self
            .passed_on
            .iter()
            .map(|one| one.share * victim.admits(&one.spectrum, offset + one.offset));
        let unwanted = self.end.radio.unwanted.iter().map(|unwanted| {
            victim.admits_density(|low, high| unwanted.share_between(low - offset, high - offset))
        });
        passed_on.chain(unwanted).sum()
    }
}

/// A receiver at one instant.
pub struct TunedReceiver<'a> {
    pub end: End<'a>,
    pub(super) aim: &'a Aim,
    /// Where the wanted carrier arrives.
    pub(super) frequency: Frequency,
    pub(super) selectivity: &'a Selectivity,
    half_width: Frequency,
    pub(super) feeder: f64,
    pub(super) earth: Earth,
}

impl<'a> TunedReceiver<'a> {
    pub fn new(
        end: End<'a>,
        aim: &'a Aim,
        frequency: Frequency,
        selectivity: &'a Selectivity,
        earth: Earth,
    ) -> Self {
        Self {
            end,
            aim,
            frequency,
            selectivity,
            half_width: selectivity.half_width(),
            feeder: end.radio.feeder_loss.transmittance(),
            earth,
        }
    }

    /// The frequencies at which a signal of this half-width may be sent and still matter here.
    pub fn band(&self, half_width: Frequency) -> (Frequency, Frequency) {
        let half = self.selectivity.max_offset(self.frequency, half_width);
        (self.frequency - half, self.frequency + half)
    }

    /// What arrives from an emitter, if anything does.
    pub fn hears(&self, emitter: &Emitter) -> Option<Arrival> {
        self.hears_with(emitter, f64::MIN, |way| emitter.gain_toward(way))
    }

    /// That, and what arrives of all that it sends beside its carrier.
    pub fn hears_all(&self, emitter: &Emitter) -> impl Iterator<Item = Arrival> + use<> {
        let leak = emitter
            .leaks()
            .then(|| self.hears_leak(emitter, |way| emitter.gain_toward(way)));
        self.hears(emitter).into_iter().chain(leak.flatten())
    }

    /// What arrives of its carrier with another gain of the emitter's antenna in the direction of the path, and only
    /// if the matched filter admits more than some share of it.
    #[inline]
    pub fn hears_with(
        &self,
        emitter: &Emitter,
        least_share: f64,
        gain_toward: impl FnOnce(&Vector) -> f64,
    ) -> Option<Arrival> {
        let (path, offset) = self.path_from(emitter)?;
        let spectrum = &emitter.signal.spectrum;
        if offset.abs() > self.half_width + spectrum.half_width() {
            return None;
        }
        let admitted = self
            .selectivity
            .victim
            .admits_above(least_share, spectrum, offset)?;
        let arrival = self.arrival(emitter, (&path, emitter.frequency), gain_toward);
        Some(Arrival {
            in_band: arrival.power * admitted,
            offset,
            ..arrival
        })
    }

    /// What arrives of all that an emitter sends beside its carrier, if anything does.
    pub fn hears_leak(
        &self,
        emitter: &Emitter,
        gain_toward: impl FnOnce(&Vector) -> f64,
    ) -> Option<Arrival> {
        let (path, offset) = self.path_from(emitter)?;
        let share = Some(emitter.leak_into(&self.selectivity.victim, offset))
            .filter(|share| *share > 0.0)?;
        let arrival = self.arrival(emitter, (&path, self.frequency), gain_toward);
        Some(Arrival {
            is_leak: true,
            signal: Signal {
                spectrum: Spectrum::TONE,
                envelope: Envelope::NoiseLike,
            },
            power: arrival.power * share,
            in_band: arrival.power * share,
            ..arrival
        })
    }

    /// The path from an emitter that is in sight, and the offset at which its carrier arrives.
    #[inline(always)]
    pub(super) fn path_from(&self, emitter: &Emitter) -> Option<(Path, Frequency)> {
        let path = Path::in_sight(&emitter.end.platform, &self.end.platform, self.earth)?;
        Some((
            path,
            emitter.frequency + path.doppler(emitter.frequency) - self.frequency,
        ))
    }

    /// All of an emitter's power, as it would arrive over a path at a frequency. None of it is in the band yet.
    #[inline(always)]
    pub(super) fn arrival(
        &self,
        emitter: &Emitter,
        (path, frequency): (&Path, Frequency),
        gain_toward: impl FnOnce(&Vector) -> f64,
    ) -> Arrival {
        let (toward, eirp, gain) = self.facing(emitter, gain_toward, path);
        let radio = self.end.radio;
        let [wave, antenna] = path.polarizations(
            [&emitter.end.platform, &self.end.platform],
            [
                (emitter.end.radio.polarization, &emitter.aim.axis),
                (radio.polarization, &self.aim.axis),
            ],
        );
        let atmosphere = path.atmosphere(emitter.end, self.end, wave);
        let ionosphere = path.ionosphere(emitter.end, self.end);
        let polarization = if emitter.is_polarized {
            wave.rotated(ionosphere.and_then(|effects| effects.rotation))
                .coupling(antenna, radio.isolation, atmosphere.xpd)
        } else {
            1.0
        };
        let loss = atmosphere.total
            + ionosphere
                .and_then(|effects| effects.fade)
                .unwrap_or_default()
            + path.shadowing(emitter.end, self.end).unwrap_or_default();
        let power = path.delivers(eirp, frequency, loss) * (gain * polarization * self.feeder);
        Arrival {
            source: emitter.source,
            is_remainder: false,
            is_leak: false,
            is_co_carrier: false,
            signal: *emitter.signal,
            power,
            in_band: Power::ZERO,
            offset: Frequency::ZERO,
            cos_off_axis: self.aim.axis.dot(&toward),
            fade: Loss::from_db(atmosphere.total.db() - atmosphere.gas.db()),
        }
    }

    /// The direction of an emitter, its EIRP this way, and this antenna's gain toward it. An emitter
    /// in the receiver's own place is on its axis.
    #[inline(always)]
    pub(super) fn facing(
        &self,
        emitter: &Emitter,
        gain_toward: impl FnOnce(&Vector) -> f64,
        path: &Path,
    ) -> (Vector, Power, f64) {
        let toward = if path.direction == Vector::zeros() {
            self.aim.axis
        } else {
            -path.direction
        };
        let eirp = emitter.power * gain_toward(&-toward);
        (toward, eirp, self.end.radio.gain_toward(self.aim, &toward))
    }
}
