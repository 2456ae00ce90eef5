//! Turns one burst's decision samples into the sums that an estimator needs.
//!
//! Behind the matched filter the noise of one symbol is independent of the next, so a decision rests on
//! two to six Gaussian numbers. Integrating or biasing them here, and not at the receiver's input, keeps
//! importance sampling clear of the filter's memory and leaves the loops with the true noise.

use super::tail::Histogram;
use super::{Estimator, Inapplicable};
use crate::baseband::theory::{
    bit_errors, boundary, differential_bit_errors, error_exponent, margin,
};
use crate::baseband::{Modem, Modulation};
use crate::math::gaussian_tail;
use crate::random::StreamKey;
use num_complex::{Complex32, Complex64};
use rand::RngExt;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// One payload symbol at the decision point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decision {
    /// The sample without the last hop's thermal noise.
    pub clean: Complex32,
    /// The sample that the detector saw.
    pub noisy: Complex32,
    /// The point on the unit circle that was on the air.
    pub sent: Complex32,
    /// The RMS of the noise that `clean` lacks, from its known power.
    pub noise_rms: f32,
}

/// Sums over decisions, each turned so that its symbol was sent at phase zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Moments {
    pub decisions: f64,
    /// Of the samples, or for a differential modem of each times the conjugate of the one before.
    pub signal: Complex64,
    /// Of the squares of the samples' two parts.
    pub squares: Complex64,
    pub noise_power: f64,
}

/// What one burst adds to an estimate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evidence {
    /// The sum of each decision's expected share of wrong bits.
    pub(super) errors: f64,
    /// The largest term of that sum.
    pub(super) largest: f64,
    pub(super) moments: Moments,
    pub(super) margins: Option<Box<Histogram>>,
}

/// Watches one burst.
#[derive(Clone, Debug)]
pub struct Observer {
    estimator: Result<Estimator, Inapplicable>,
    modulation: Modulation,
    rng: Xoshiro256PlusPlus,
    margins: Vec<f64>,
    evidence: Evidence,
}

impl Observer {
    /// For the burst with this key.
    pub fn new(estimator: Estimator, modem: &Modem, key: StreamKey) -> Self {
        Self {
            estimator: estimator.suits(modem).map(|()| estimator),
            modulation: modem.modulation,
            rng: key.named("estimator").rng(),
            margins: Vec::new(),
            evidence: Evidence::default(),
        }
    }

    /// Takes in a run of consecutive symbols.
    pub fn observe(&mut self, run: impl IntoIterator<Item = Decision>) {
        let Ok(estimator) = self.estimator else {
            return;
        };
        let differences = self.modulation.differences();
        let widen = |z: Complex32| Complex64::new(z.re.into(), z.im.into());
        // The newest sample comes first.
        let mut recent = [Complex64::ZERO; 3];
        for (seen, decision) in run.into_iter().enumerate() {
            recent = [
                widen(decision.clean * decision.sent.conj()),
                recent[0],
                recent[1],
            ];
            if seen < differences {
                continue;
            }
            let noise_rms = f64::from(decision.noise_rms);
            let moments = &mut self.evidence.moments;
            moments.decisions += 1.0;
            moments.signal += if differences == 0 {
                recent[0]
            } else {
                recent[0] * recent[1].conj()
            };
            moments.squares += Complex64::new(recent[0].re.powi(2), recent[0].im.powi(2));
            moments.noise_power += noise_rms * noise_rms;
            if estimator == Estimator::TailExtrapolation {
                let noisy = widen(decision.noisy * decision.sent.conj());
                let sides = [noisy, noisy.conj()]
                    .into_iter()
                    .take(self.modulation.bits_per_symbol() as usize);
                self.margins
                    .extend(sides.map(|side| margin(side, boundary(self.modulation))));
            } else if noise_rms > 0.0 {
                let scale = noise_rms.recip();
                let errors = self.expected_errors(estimator, recent.map(|sample| sample * scale));
                self.evidence.errors += errors;
                self.evidence.largest = self.evidence.largest.max(errors);
            }
        }
    }

    /// Ends the burst.
    pub fn finish(mut self) -> Evidence {
        self.evidence.margins =
            (!self.margins.is_empty()).then(|| Box::new(Histogram::of(&self.margins)));
        self.evidence
    }

    /// An unbiased estimate of one decision's share of wrong bits, in noise of unit power.
    fn expected_errors(&mut self, estimator: Estimator, recent: [Complex64; 3]) -> f64 {
        let modulation = self.modulation;
        match estimator {
            Estimator::VarianceScaling => {
                self.in_stronger_noise(&recent[..=modulation.differences()])
            }
            Estimator::MeanShift => bit_errors(modulation, recent[0], |margin| {
                self.crosses_in_shifted_noise(SQRT_2 * margin)
            }),
            _ if modulation.differences() == 0 => bit_errors(modulation, recent[0], |margin| {
                gaussian_tail(SQRT_2 * margin)
            }),
            _ => differential_bit_errors(modulation, recent[1], recent[0], 8.0),
        }
    }

    /// Draws the noise around the boundary, and weighs a crossing by the ratio of the densities, (3.63).
    fn crosses_in_shifted_noise(&mut self, margin_sigmas: f64) -> f64 {
        let shift = margin_sigmas.max(0.0);
        let draw: f64 = self.rng.sample(StandardNormal);
        if draw + shift > margin_sigmas {
            (-shift * (0.5 * shift + draw)).exp()
        } else {
            0.0
        }
    }

    /// Draws noise whose mean energy just reaches the boundary, decides, and weighs the errors likewise.
    fn in_stronger_noise(&mut self, samples: &[Complex64]) -> f64 {
        let count = samples.len() as f64;
        let power = (samples[0].norm_sqr() * error_exponent(self.modulation) / count).max(1.0);
        let mut noisy = [Complex64::ZERO; 3];
        let mut energy = 0.0;
        for (noisy, sample) in noisy.iter_mut().zip(samples) {
            let noise = Complex64::new(
                self.rng.sample(StandardNormal),
                self.rng.sample(StandardNormal),
            ) * (FRAC_1_SQRT_2 * power.sqrt());
            energy += noise.norm_sqr();
            *noisy = sample + noise;
        }
        for _ in 1..samples.len() {
            noisy = [
                noisy[0] * noisy[1].conj(),
                noisy[1] * noisy[2].conj(),
                Complex64::ZERO,
            ];
        }
        let wrong = bit_errors(self.modulation, noisy[0], |margin| f64::from(margin < 0.0));
        wrong * power.powi(samples.len() as i32) * (energy / power - energy).exp()
    }
}
