//! The tube's response to one mixture of carrier, steady signal and noise, at every drive.
//!
//! The tube multiplies its input `x` by a gain `g(|x|)`, so a part `s` of the input comes out with
//! `E[g x s*] / E|s|^2`. The expectation is a sum over a grid of amplitudes and phases, binned by
//! the level of `|x|`. A change of drive then only shifts the bins along the gain curve.

use crate::math::GAUSS_LEGENDRE;
use crate::units::Ratio;
use num_complex::Complex64;
use std::f64::consts::{LN_10, PI};

/// The spacing of the drive levels, of the bins and of the gain curve.
const STEP_DB: f64 = 0.25;

/// The drive levels, against saturation.
const LOWEST_LEVEL_DB: f64 = -50.0;
pub(super) const LEVEL_STEPS: usize = 320;

/// The bins of the instantaneous power, against the mean.
const LOWEST_BIN_DB: f64 = -30.0;
const BINS: usize = 180;

/// Phases over half a turn: the other half is its mirror image.
const STEADY_PHASES: usize = 12;
const NOISE_PHASES: usize = 6;

/// Each part's share of the input power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shares {
    pub wanted: f64,
    pub steady: f64,
    pub noise: f64,
}

/// The power gains of the carrier, the steady signal and the noise; the intermodulation over the
/// input; and the radians by which the carrier is turned further than a weak tone.
pub(super) type Response = [f64; 5];

/// Where a drive lies among the levels.
pub(super) fn level_position(level_db: f64) -> f64 {
    (level_db - LOWEST_LEVEL_DB) / STEP_DB
}

/// The highest drive, as a ratio to saturation.
pub(super) fn highest_level() -> f64 {
    Ratio::from_db(LOWEST_LEVEL_DB + STEP_DB * LEVEL_STEPS as f64).linear()
}

/// The tube at rising instantaneous powers.
#[derive(Debug)]
pub(super) struct GainCurve {
    gain: Vec<Complex64>,
    /// `g + |x| g' / 2`: what a vanishing signal sees on top of that power.
    small_signal_gain: Vec<Complex64>,
}

/// By the level of `|x|`: the probability, and the correlation of `x` with each of its three parts.
struct LevelHistogram {
    probability: [f64; BINS],
    correlation: [[f64; BINS]; 3],
}

impl GainCurve {
    pub fn new(response: impl Fn(f64) -> Complex64) -> Self {
        let gain_at = |position: f64| {
            let amplitude = Ratio::from_db(LOWEST_LEVEL_DB + LOWEST_BIN_DB + STEP_DB * position)
                .linear()
                .sqrt();
            response(amplitude) / amplitude
        };
        let ln_power_step = STEP_DB * LN_10 / 10.0;
        let (gain, small_signal_gain) = (0..LEVEL_STEPS + BINS)
            .map(|i| i as f64)
            .map(|i| {
                (
                    gain_at(i),
                    gain_at(i) + (gain_at(i + 0.5) - gain_at(i - 0.5)) / ln_power_step,
                )
            })
            .unzip();
        Self {
            gain,
            small_signal_gain,
        }
    }

    /// The response at each drive level. `carrier` is the distribution of the carrier's amplitude.
    pub fn responses(&self, shares: Shares, carrier: &[(f64, f64)]) -> Box<[Response]> {
        let bins = LevelHistogram::new(shares, carrier);
        let shares = [shares.wanted, shares.steady, shares.noise];
        let power: [f64; BINS] =
            std::array::from_fn(|bin| bins.correlation.iter().map(|part| part[bin]).sum());
        let weighted = |curve: &[Complex64], weights: &[f64]| {
            curve
                .iter()
                .zip(weights)
                .map(|(gain, weight)| gain * weight)
                .sum::<Complex64>()
        };
        let response = |level: usize| {
            let parts: [Complex64; 3] = std::array::from_fn(|part| match shares[part] {
                0.0 => weighted(&self.small_signal_gain[level..], &bins.probability),
                share => weighted(&self.gain[level..], &bins.correlation[part]) / share,
            });
            let (gains, turn) = (
                parts.map(|gain| gain.norm_sqr()),
                (parts[0] * self.gain[0].conj()).arg(),
            );
            let output: f64 = self.gain[level..]
                .iter()
                .zip(power)
                .map(|(gain, power)| gain.norm_sqr() * power)
                .sum();
            let linear: f64 = gains
                .iter()
                .zip(shares)
                .map(|(gain, share)| gain * share)
                .sum();
            [
                gains[0],
                gains[1],
                gains[2],
                (output - linear).max(0.0),
                turn,
            ]
        };
        (0..=LEVEL_STEPS).map(response).collect()
    }
}

/// Points of a signal with some power and a uniform phase, and their probabilities.
fn ring(power: f64, amplitudes: &[(f64, f64)], phases: usize) -> Vec<(Complex64, f64)> {
    if power == 0.0 {
        return vec![(Complex64::ZERO, 1.0)];
    }
    let mass: f64 = amplitudes.iter().map(|(_, weight)| weight).sum();
    let square: f64 = amplitudes
        .iter()
        .map(|(amplitude, weight)| amplitude * amplitude * weight)
        .sum();
    let scale = (power * mass / square).sqrt();
    let point = |(amplitude, weight): (f64, f64), k: usize| {
        (
            Complex64::from_polar(amplitude * scale, PI * (k as f64 + 0.5) / phases as f64),
            weight / (mass * phases as f64),
        )
    };
    amplitudes
        .iter()
        .flat_map(|&amplitude| (0..phases).map(move |k| point(amplitude, k)))
        .collect()
}

impl LevelHistogram {
    fn new(shares: Shares, carrier: &[(f64, f64)]) -> Self {
        // A Rayleigh amplitude, to 3.4 times its RMS value.
        let node = |x: f64, weight: f64| {
            let amplitude = 1.7 * (1.0 + x);
            (
                amplitude,
                weight * amplitude * (-amplitude * amplitude).exp(),
            )
        };
        let rayleigh = GAUSS_LEGENDRE
            .map(|(x, weight)| [node(-x, weight), node(x, weight)])
            .concat();
        let steady = ring(shares.steady, &[(1.0, 1.0)], STEADY_PHASES);
        let noise = ring(shares.noise, &rayleigh, NOISE_PHASES);
        let mut bins = Self {
            probability: [0.0; BINS],
            correlation: [[0.0; BINS]; 3],
        };
        for &(amplitude, carrier_weight) in carrier {
            let c = amplitude * shares.wanted.sqrt();
            for &(s, steady_weight) in &steady {
                // The noise's phase counts from that of `c + s`, so each part is projected on that sum.
                let sum = (s + c).norm();
                let [c_along, s_along] =
                    [c * (c + s.re), c * s.re + s.norm_sqr()].map(|dot| dot / sum.max(1e-12));
                for &(n, noise_weight) in &noise {
                    let x = n + sum;
                    let correlations = [x.re * c_along, x.re * s_along, (x * n.conj()).re];
                    bins.add(
                        x.norm_sqr(),
                        correlations,
                        carrier_weight * steady_weight * noise_weight,
                    );
                }
            }
        }
        bins
    }

    /// Shares a point among three bins by quadratic interpolation. Two would add a spread of
    /// levels that the signal does not have, and so false intermodulation.
    fn add(&mut self, power: f64, correlations: [f64; 3], weight: f64) {
        let position = ((Ratio::from_linear(power).db() - LOWEST_BIN_DB) / STEP_DB)
            .clamp(1.0, BINS as f64 - 2.0);
        let nearest = (position + 0.5) as usize;
        let t = position - nearest as f64;
        for (bin, share) in
            (nearest - 1..).zip([t * (t - 1.0) / 2.0, 1.0 - t * t, t * (t + 1.0) / 2.0])
        {
            self.probability[bin] += weight * share;
            for (part, correlation) in self.correlation.iter_mut().zip(correlations) {
                part[bin] += weight * share * correlation;
            }
        }
    }
}
