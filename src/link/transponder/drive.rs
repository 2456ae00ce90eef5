//! What enters a tube, summed up as the wanted carrier, one steady signal and noise.
//!
//! The fourth cumulants of independent signals add. So any number of interferers are replaced by
//! the one signal of constant envelope, and the noise, that have the same power and fourth moment.

use super::mixture::Shares;
use super::statistics::Fluctuation;
use crate::link::overlap::Spectrum;
use crate::units::{Frequency, Power};

/// How much a signal's power fluctuates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Envelope {
    /// A tone, swept or not.
    Constant,
    /// Shaped PSK of four phases or more.
    Psk,
    /// Shaped QAM, BPSK or AM.
    Varying,
    /// Noise, a sum of many carriers, ASK or on-off keying.
    NoiseLike,
}

impl Envelope {
    /// `sqrt(2 - E|x|^4 / (E|x|^2)^2)`: the share of the power that acts as a constant envelope.
    pub fn steadiness(self) -> f64 {
        match self {
            Self::Constant => 1.0,
            Self::Psk => 0.92,
            Self::Varying => 0.76,
            Self::NoiseLike => 0.0,
        }
    }

    /// Those of QPSK and 16-QAM with a roll-off of 0.5, and of a flat band of Gaussian noise.
    pub(super) fn fluctuation(self) -> Fluctuation {
        let (own, ripple_mean, ripple_variance) = match self {
            Self::Constant => (0.0, 0.0, 0.0),
            Self::Psk => (0.113, 0.764, 0.053),
            Self::Varying => (0.430, 0.473, 0.102),
            Self::NoiseLike => (2.0, 1.0 / 3.0, 1.0 / 18.0),
        };
        Fluctuation {
            fourth: 2.0 - self.steadiness().powi(2),
            own,
            ripple_mean,
            ripple_variance,
        }
    }
}

/// The mean and the variance of a spectrum, about the victim's centre.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub mean_hz: f64,
    pub variance_hz2: f64,
}

/// All of a drive that a tube's gains depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mixture {
    /// The whole input over that of saturation.
    pub(super) level: f64,
    pub(super) shares: Shares,
    pub(super) coherence: f64,
}

/// The powers at a tube's input, behind the input filter.
#[derive(Clone, Copy, Debug, Default)]
pub struct Drive {
    wanted_w: f64,
    others_w: f64,
    /// The sum of the others' steady powers, and of their squares.
    steady_w: f64,
    cumulant_w2: f64,
    /// The others' first and second spectral moments, times their powers.
    moments: [f64; 2],
    strongest_steady: (f64, Moments),
}

impl Drive {
    /// The wanted carrier alone.
    pub fn new(wanted: Power) -> Self {
        Self {
            wanted_w: wanted.watts(),
            ..Self::default()
        }
    }

    /// Adds noise or another signal. `offset` is from the victim's centre to that of its spectrum.
    pub fn add(
        &mut self,
        power: Power,
        envelope: Envelope,
        spectrum: &Spectrum,
        offset: Frequency,
    ) {
        let band = Moments {
            mean_hz: offset.hz(),
            variance_hz2: spectrum.variance_hz2(),
        };
        let (power_w, steady_w) = (power.watts(), power.watts() * envelope.steadiness());
        self.others_w += power_w;
        self.steady_w += steady_w;
        self.cumulant_w2 += steady_w * steady_w;
        self.moments[0] += power_w * band.mean_hz;
        self.moments[1] += power_w * (band.mean_hz.powi(2) + band.variance_hz2);
        if steady_w > self.strongest_steady.0 {
            self.strongest_steady = (steady_w, band);
        }
    }

    /// The same input, with one of the signals that were added taken for the wanted carrier. Only
    /// the powers follow: it serves for the gains, and not for placing the intermodulation.
    pub fn singling_out(&self, power: Power, envelope: Envelope) -> Self {
        let (power_w, steady_w) = (power.watts(), power.watts() * envelope.steadiness());
        let rest_w = (self.steady_w - steady_w).max(0.0);
        Self {
            wanted_w: self.wanted_w + power_w,
            others_w: (self.others_w - power_w).max(0.0),
            steady_w: rest_w,
            cumulant_w2: (self.cumulant_w2 - steady_w * steady_w).clamp(0.0, rest_w * rest_w),
            ..*self
        }
    }

    /// The whole input.
    pub fn total(&self) -> Power {
        Power::from_watts(self.wanted_w + self.others_w)
    }

    /// `saturation` is the input power of a tone that saturates the tube.
    pub fn mixture(&self, saturation: Power) -> Mixture {
        Mixture {
            level: (self.total() / saturation).max(f64::MIN_POSITIVE),
            shares: self.shares(),
            coherence: self.coherence(),
        }
    }

    pub(super) fn shares(&self) -> Shares {
        let total_w = self.total().watts();
        if total_w <= 0.0 {
            return Shares {
                wanted: 1.0,
                steady: 0.0,
                noise: 0.0,
            };
        }
        let steady_w = self.cumulant_w2.sqrt().min(self.others_w);
        Shares {
            wanted: self.wanted_w / total_w,
            steady: steady_w / total_w,
            noise: (self.others_w - steady_w) / total_w,
        }
    }

    /// How much of the steady signals' power still acts as one constant envelope: 1 for a single
    /// signal, and toward 0 for many alike.
    fn coherence(&self) -> f64 {
        if self.steady_w > 0.0 {
            self.cumulant_w2.sqrt() / self.steady_w
        } else {
            1.0
        }
    }

    /// The spectrum of the strongest steady signal, and that of all the rest.
    pub(super) fn bands(&self) -> [Moments; 2] {
        let (steady_w, steady) = self.strongest_steady;
        let rest_w = self.others_w - steady_w;
        if rest_w <= 1e-9 * self.others_w {
            return [steady, steady];
        }
        let mean_hz = (self.moments[0] - steady_w * steady.mean_hz) / rest_w;
        let square_hz2 =
            (self.moments[1] - steady_w * (steady.mean_hz.powi(2) + steady.variance_hz2)) / rest_w;
        [
            steady,
            Moments {
                mean_hz,
                variance_hz2: (square_hz2 - mean_hz * mean_hz).max(0.0),
            },
        ]
    }
}
