//! One amplifier, prepared for one wanted carrier, and its operating point under a drive.

use super::drive::{Drive, Envelope};
use super::mixture::{self, GainCurve, Response, Shares};
use super::products;
use super::statistics::CarrierStatistics;
use crate::link::overlap::Victim;
use crate::units::{Loss, Power, Ratio};
use num_complex::Complex64;
use std::sync::OnceLock;

/// The table's intervals: in the wanted carrier's share of the input, and in the steady signal's
/// share of the rest.
const WANTED_STEPS: usize = 32;
const STEADY_STEPS: usize = 16;

/// One amplifier, prepared for one wanted carrier.
#[derive(Debug)]
pub struct Tube {
    pub(super) victim: Victim,
    curve: GainCurve,
    pub(super) statistics: CarrierStatistics,
    /// The response against the drive, for each mixture. A run meets few, so each is worked out
    /// when it does.
    mixtures: Box<[OnceLock<Box<[Response]>>]>,
}

/// What a tube makes of a drive. Gains are ratios of powers, from the input over the saturating
/// input to the output over the saturated output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OperatingPoint {
    /// Of the whole input.
    pub input_backoff: Loss,
    /// The whole output over the saturated output.
    pub output: f64,
    /// What the wanted carrier sees.
    pub wanted_gain: f64,
    /// All intermodulation over the saturated output.
    pub intermodulation: f64,
    /// The part of it that reaches the victim's decision, after any despreading.
    pub intermodulation_in_band: f64,
    noise_gain: f64,
    /// What a signal of constant envelope sees.
    steady_gain: f64,
}

impl OperatingPoint {
    /// Of the whole output.
    pub fn output_backoff(&self) -> Loss {
        Loss::from_linear(1.0 / self.output)
    }

    /// What noise or another signal sees.
    pub fn gain(&self, envelope: Envelope) -> f64 {
        self.noise_gain + (self.steady_gain - self.noise_gain) * envelope.steadiness()
    }
}

impl Tube {
    /// Prepares a tube, in about a millisecond.
    ///
    /// `response` is the output for a tone's amplitude, with saturation at 1 for both. `phases` is
    /// the order of the victim's PSK.
    pub fn new(response: impl Fn(f64) -> Complex64, victim: Victim, phases: u32) -> Self {
        Self {
            victim,
            curve: GainCurve::new(&response),
            statistics: CarrierStatistics::new(&response, victim.rolloff, phases),
            mixtures: (0..(WANTED_STEPS + 1) * (STEADY_STEPS + 1))
                .map(|_| OnceLock::new())
                .collect(),
        }
    }

    /// The operating point under a drive. `saturation` is the input power of a tone that saturates
    /// the tube.
    pub fn operate(&self, drive: &Drive, saturation: Power) -> OperatingPoint {
        let mut point = self.gains(drive, saturation);
        point.intermodulation_in_band *=
            products::share_in_band(&self.victim, &self.statistics, drive);
        point
    }

    /// The same with all intermodulation counted as in band, for a caller who places it.
    pub fn gains(&self, drive: &Drive, saturation: Power) -> OperatingPoint {
        let level = (drive.total() / saturation).max(f64::MIN_POSITIVE);
        let level_db = Ratio::from_linear(level).db();
        let shares = drive.shares();
        let others = shares.steady + shares.noise;
        let steady = if others > 0.0 {
            shares.steady / others
        } else {
            0.0
        };

        let levels = between(mixture::level_position(level_db), mixture::LEVEL_STEPS);
        let mut sum: Response = [0.0; 4];
        for (i, wanted_weight) in between(shares.wanted * WANTED_STEPS as f64, WANTED_STEPS) {
            for (j, steady_weight) in between(steady * STEADY_STEPS as f64, STEADY_STEPS) {
                let weight = wanted_weight * steady_weight;
                if weight > 0.0 {
                    let responses = self.mixture(i, j);
                    for (k, level_weight) in levels {
                        sum = std::array::from_fn(|n| {
                            sum[n] + weight * level_weight * responses[k][n]
                        });
                    }
                }
            }
        }
        // Beyond the table's highest drive, the output holds.
        let held = (mixture::highest_level() / level).min(1.0);
        let [wanted_gain, steady_gain, noise_gain, distortion] = sum.map(|value| value * held);
        let intermodulation = distortion * level;
        OperatingPoint {
            input_backoff: Loss::from_db(-level_db),
            output: level
                * (wanted_gain * shares.wanted
                    + steady_gain * shares.steady
                    + noise_gain * shares.noise)
                + intermodulation,
            wanted_gain,
            intermodulation,
            intermodulation_in_band: intermodulation,
            noise_gain,
            steady_gain: noise_gain + (steady_gain - noise_gain) * drive.coherence(),
        }
    }

    fn mixture(&self, i: usize, j: usize) -> &[Response] {
        self.mixtures[i * (STEADY_STEPS + 1) + j].get_or_init(|| {
            let wanted = i as f64 / WANTED_STEPS as f64;
            let steady = j as f64 / STEADY_STEPS as f64;
            let shares = Shares {
                wanted,
                steady: (1.0 - wanted) * steady,
                noise: (1.0 - wanted) * (1.0 - steady),
            };
            self.curve.responses(shares, &self.statistics.amplitudes)
        })
    }
}

/// The two nodes about a position on a grid, with their weights for linear interpolation.
fn between(position: f64, steps: usize) -> [(usize, f64); 2] {
    let position = position.clamp(0.0, steps as f64);
    let below = (position as usize).min(steps - 1);
    let along = position - below as f64;
    [(below, 1.0 - along), (below + 1, along)]
}
