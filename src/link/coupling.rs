//! What any transmitter puts into a receiver that does not want it: both antennas off their axes,
//! the path between them, the polarisations, and the overlap of the spectra.

use super::arrival::{Arrival, Signal, Source};
use super::path::{End, Path};
use super::radio::Aim;
use super::selectivity::Selectivity;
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
}

impl Emitter<'_> {
    #[inline]
    pub fn gain_toward(&self, direction: &Vector) -> f64 {
        self.end.radio.gain_toward(self.aim, direction)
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
    earth: Earth,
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

    /// The same with another gain of the emitter's antenna in the direction of the path, and only
    /// if the matched filter admits more than some share of it.
    #[inline]
    pub fn hears_with(
        &self,
        emitter: &Emitter,
        least_share: f64,
        gain_toward: impl FnOnce(&Vector) -> f64,
    ) -> Option<Arrival> {
        let path = Path::in_sight(&emitter.end.platform, &self.end.platform, self.earth)?;
        let offset = emitter.frequency + path.doppler(emitter.frequency) - self.frequency;
        let spectrum = &emitter.signal.spectrum;
        if offset.abs() > self.half_width + spectrum.half_width() {
            return None;
        }
        let admitted = self
            .selectivity
            .victim
            .admits_above(least_share, spectrum, offset)?;
        let (toward, eirp, gain) = self.facing(emitter, gain_toward, &path);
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
        let power =
            path.delivers(eirp, emitter.frequency, loss) * (gain * polarization * self.feeder);
        Some(Arrival {
            source: emitter.source,
            is_remainder: false,
            is_co_carrier: false,
            signal: *emitter.signal,
            power,
            in_band: power * admitted,
            offset,
            cos_off_axis: self.aim.axis.dot(&toward),
            fade: Loss::from_db(atmosphere.total.db() - atmosphere.gas.db()),
        })
    }

    /// An emitter's term of the EPFD here (No. 22.5C), over its whole carrier, if it is in sight: its
    /// flux in free space, times this antenna's gain toward it over the peak gain.
    pub fn equivalent_flux_w_m2(
        &self,
        emitter: &Emitter,
        gain_toward: impl FnOnce(&Vector) -> f64,
    ) -> Option<f64> {
        let path = Path::in_sight(&emitter.end.platform, &self.end.platform, self.earth)?;
        let (_, eirp, gain) = self.facing(emitter, gain_toward, &path);
        Some(path.flux_w_m2(eirp) * gain / self.end.radio.beam.peak_gain().linear())
    }

    /// The direction of an emitter, its EIRP this way, and this antenna's gain toward it. An emitter
    /// in the receiver's own place is on its axis.
    #[inline(always)]
    fn facing(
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
