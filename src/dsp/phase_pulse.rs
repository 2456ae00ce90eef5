//! The phase pulse of continuous-phase keying: FSK, and GMSK with Laurent's linear approximation.
//!
//! Times are in bits. The signal's phase is `Σ a[k] phase(t - k)` turns, with `a = ±1`.

use crate::math::gaussian_tail;
use std::f64::consts::{LN_2, TAU};

/// The bits that a Gaussian pulse is cut to.
const LENGTH: f64 = 5.0;

/// The steps of a bit in the sums over Laurent's pulse.
const STEPS: i32 = 8;

/// How one bit turns the phase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PhasePulse {
    /// FSK: evenly through the bit, by half of this modulation index in turns.
    Rectangular(f64),
    /// GMSK: by a quarter turn, behind a Gaussian filter of this bandwidth-time product.
    Gaussian(f64),
}

/// GMSK as an offset-QPSK receiver sees it.
#[derive(Clone, Copy, Debug)]
pub struct Laurent {
    pulse: PhasePulse,
    /// The weight that takes out the bits two places away.
    weight: f64,
    /// Gives the receive filter unit energy.
    scale: f64,
}

impl PhasePulse {
    /// The bits on each side of its middle in which the phase moves.
    pub const HALF_LENGTH: usize = 3;

    /// The turns so far. FSK is timed from the bit's middle, and GMSK from its decision.
    pub fn phase(self, time: f64) -> f64 {
        match self {
            Self::Rectangular(index) => index / 2.0 * (time + 0.5).clamp(0.0, 1.0),
            Self::Gaussian(product) => {
                let c = TAU * product / LN_2.sqrt();
                // `∫ Q(c t) dt`
                let area = |t: f64| {
                    t * gaussian_tail(c * t) - (-0.5 * (c * t).powi(2)).exp() / (c * TAU.sqrt())
                };
                let rise = |t: f64| area(t - 0.5) - area(t + 0.5);
                let (start, end) = (-LENGTH / 2.0, LENGTH / 2.0);
                0.25 * (rise((time + 0.5).clamp(start, end)) - rise(start))
                    / (rise(end) - rise(start))
            }
        }
    }

    /// From the centre to where the spectrum has fallen by some 35 dB, in bit rates.
    pub fn half_width(self) -> f64 {
        match self {
            Self::Rectangular(index) => index / 2.0 + 1.5,
            Self::Gaussian(product) => 0.5 + product,
        }
    }

    /// The width in bit rates and the roll-off of a raised cosine that stands in for the spectrum.
    pub fn like_raised_cosine(self) -> (f64, f64) {
        match self {
            Self::Rectangular(index) => ((1.6 * index - 0.2).min(index + 0.4), 0.6),
            // The noise bandwidth of Laurent's pulse, which nears that of MSK, `π² / 16`.
            Self::Gaussian(product) => (0.617 / (1.0 + 0.065 / (product * product)).sqrt(), 1.0),
        }
    }

    /// Laurent's first pulse, `C₀`, about its peak.
    fn first_pulse(self, time: f64) -> f64 {
        let half_sine = |t: f64| match t {
            ..LENGTH => (TAU * self.phase(t - 3.0)).sin(),
            _ => (TAU * self.phase(t - LENGTH - 3.0)).cos(),
        };
        (0..LENGTH as u32)
            .map(|bit| half_sine(time + 3.0 + f64::from(bit)))
            .product()
    }
}

/// `∫ value(t) dt` over the receive filter's length.
fn over_filter(value: impl Fn(f64) -> f64) -> f64 {
    let half = Laurent::HALF_LENGTH as i32 * STEPS;
    (-half..=half)
        .map(|step| value(f64::from(step) / f64::from(STEPS)))
        .sum::<f64>()
        / f64::from(STEPS)
}

impl Laurent {
    /// The bits on each side of the receive filter's middle.
    pub const HALF_LENGTH: usize = 5;

    /// For a bandwidth-time product.
    pub fn new(product: f64) -> Self {
        let pulse = PhasePulse::Gaussian(product);
        let overlap = |lag: f64| over_filter(|t| pulse.first_pulse(t) * pulse.first_pulse(t - lag));
        let unscaled = Self {
            pulse,
            weight: overlap(2.0) / overlap(0.0),
            scale: 1.0,
        };
        Self {
            scale: over_filter(|t| unscaled.filter(t).powi(2)).sqrt().recip(),
            ..unscaled
        }
    }

    /// The receive filter: `C₀`, then three taps two bits apart.
    pub fn filter(&self, time: f64) -> f64 {
        let at = |lag: f64| self.pulse.first_pulse(time + lag);
        self.scale * (at(0.0) - self.weight * (at(-2.0) + at(2.0)))
    }

    /// The mean and the deviation of the noiseless decision over all neighbouring bits. BPSK has 1 and 0.
    pub fn eye(&self) -> (f64, f64) {
        let half = Self::HALF_LENGTH as i32 * STEPS;
        let table = |value: &dyn Fn(f64) -> f64, half: i32| -> Vec<f64> {
            (-half..=half)
                .map(|step| value(f64::from(step) / f64::from(STEPS)))
                .collect()
        };
        let (filter, phases) = (
            table(&|t| self.filter(t), half),
            table(&|t| self.pulse.phase(t), 2 * half),
        );
        let decide = |pattern: u32| {
            let turns = |step: i32| -> f64 {
                let of_bit = |bit: i32| {
                    let sign = if pattern >> (bit + 4) & 1 == 1 {
                        1.0
                    } else {
                        -1.0
                    };
                    // The bit under decision ends at phase zero.
                    sign * (phases[(step - bit * STEPS + 2 * half) as usize]
                        - if bit <= 0 { 0.25 } else { 0.0 })
                };
                (-4..=5).map(of_bit).sum()
            };
            (-half..)
                .zip(&filter)
                .map(|(step, tap)| tap * (TAU * turns(step)).cos())
                .sum::<f64>()
                / f64::from(STEPS)
        };
        let decisions: Vec<f64> = (0..1 << 10).map(decide).collect();
        let mean = |power: i32| {
            decisions.iter().map(|one| one.powi(power)).sum::<f64>() / decisions.len() as f64
        };
        (mean(1), (mean(2) - mean(1).powi(2)).max(0.0).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn without_its_filter_gmsk_is_offset_qpsk_with_half_sines() {
        let msk = PhasePulse::Gaussian(1000.0);
        for time in [-1.5, -0.7, 0.0, 0.25, 0.9, 2.0f64] {
            assert!(
                (msk.first_pulse(time) - (PI / 2.0 * time.clamp(-1.0, 1.0)).cos()).abs() < 1e-3
            );
        }
        let (mean, deviation) = Laurent::new(1000.0).eye();
        assert!((mean - 1.0).abs() < 1e-3 && deviation < 1e-3);
    }

    #[test]
    fn the_stand_in_spectrum_has_the_noise_bandwidth_of_the_first_pulse() {
        for product in [0.25, 0.3, 0.5, 1.0] {
            let pulse = PhasePulse::Gaussian(product);
            let width = over_filter(|t| pulse.first_pulse(t).powi(2))
                / over_filter(|t| pulse.first_pulse(t)).powi(2);
            assert!(
                (pulse.like_raised_cosine().0 / width - 1.0).abs() < 0.04,
                "{product}: {width}"
            );
        }
    }
}
