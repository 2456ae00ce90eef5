//! The budget of an optical crosslink to first order, after Liang, Chaudhry, Erdogan and
//! Yanikomeroglu, "Link Budget Analysis for Free-Space Optical Satellite Networks" (2022).

use crate::units::{
    Angle, BitRate, Fraction, Frequency, Gain, Length, Power, Ratio, SPEED_OF_LIGHT,
};
use std::f64::consts::PI;

/// Exact in the SI.
const PLANCK_J_S: f64 = 6.626_070_15e-34;

/// What a receiver needs at its rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sensitivity {
    Power(Power),
    PhotonsPerBit(f64),
}

/// The terminal at each end of an optical crosslink.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OpticalTerminal {
    pub power: Power,
    pub wavelength: Length,
    /// The telescope's diameter.
    pub aperture: Length,
    /// The full angle of the sent beam. Without it, the telescope is lit uniformly.
    pub divergence: Option<Angle>,
    /// Of the optics at one end.
    pub efficiency: Fraction,
    /// At one end.
    pub pointing_error: Angle,
    pub rate: BitRate,
    pub sensitivity: Sensitivity,
}

impl OpticalTerminal {
    pub fn carrier(&self) -> Frequency {
        Frequency::from_hz(SPEED_OF_LIGHT.m_s() / self.wavelength.m())
    }

    /// `G = 16 / Θ²`, or else the telescope's.
    pub fn transmit_gain(&self) -> Gain {
        let of_beam = |full: Angle| Gain::from_linear(16.0 / full.radians().powi(2));
        self.divergence.map_or(self.receive_gain(), of_beam)
    }

    /// `G = (π D / λ)²`
    pub fn receive_gain(&self) -> Gain {
        Gain::from_linear((PI * (self.aperture / self.wavelength)).powi(2))
    }

    /// `Pr = Pt η² Gt Gr exp(-(Gt + Gr) e²) (λ / 4π d)²`
    ///
    /// So near that the telescope would collect more than the whole beam, it collects the whole beam.
    pub fn received(&self, range: Length) -> Power {
        self.whole_beam() * (self.whole_beam_range() / range).powi(2).min(1.0)
    }

    /// The received power over what `rate` needs. It stays finite however badly the beam is pointed.
    pub fn margin(&self, range: Length) -> Ratio {
        Ratio::from_linear((self.received(range) / self.needed()).max(f64::MIN_POSITIVE))
    }

    /// The longest range that keeps a margin, if any does.
    pub fn max_range(&self, margin: Ratio) -> Option<Length> {
        let spare = self.whole_beam() / self.needed() / margin.linear();
        (spare >= 1.0).then(|| self.whole_beam_range() * spare.sqrt())
    }

    /// `P = n R h c / λ`
    fn needed(&self) -> Power {
        match self.sensitivity {
            Sensitivity::Power(power) => power,
            Sensitivity::PhotonsPerBit(photons) => {
                Power::from_watts(photons * self.rate.bit_s() * PLANCK_J_S * self.carrier().hz())
            }
        }
    }

    /// What the optics and the pointing leave of the power.
    fn whole_beam(&self) -> Power {
        let gains = self.transmit_gain().linear() + self.receive_gain().linear();
        let pointing = (-gains * self.pointing_error.radians().powi(2)).exp();
        self.power * self.efficiency.unit().powi(2) * pointing
    }

    /// Where the two gains just make up for free space.
    fn whole_beam_range(&self) -> Length {
        let gains = self.transmit_gain().linear() * self.receive_gain().linear();
        self.wavelength * gains.sqrt() / (4.0 * PI)
    }
}
