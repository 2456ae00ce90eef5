//! One amplifier, prepared for one wanted carrier, and its operating point under a drive.

use super::drive::{Drive, Envelope, Mixture};
use super::mixture::{self, GainCurve, Response, Shares};
use super::products;
use super::statistics::{CarrierStatistics, Constellation};
use crate::link::overlap::{Spread, Victim};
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
    pub mixture: Mixture,
    /// The whole output over the saturated output.
    pub output: f64,
    /// What the wanted carrier sees.
    pub wanted_gain: f64,
    /// The radians by which that carrier is turned further than a weak tone.
    pub(super) wanted_turn: f64,
    /// All intermodulation over the saturated output.
    pub intermodulation: f64,
    /// The part of it that reaches the victim's decision, after any despreading.
    pub intermodulation_in_band: f64,
    noise_gain: f64,
    /// What a signal of constant envelope sees.
    steady_gain: f64,
}

impl OperatingPoint {
    /// Of the whole input.
    pub fn input_backoff(&self) -> Loss {
        Loss::from_db(-Ratio::from_linear(self.mixture.level).db())
    }

    /// The wanted carrier over the saturated output.
    pub fn wanted_output(&self) -> f64 {
        (self.mixture.level * self.mixture.shares.wanted * self.wanted_gain).max(1e-90)
    }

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
    /// `response` is the output for a tone's amplitude, with saturation at 1 for both.
    pub fn new(
        response: impl Fn(f64) -> Complex64,
        victim: Victim,
        constellation: Constellation,
    ) -> Self {
        Self {
            victim,
            curve: GainCurve::new(&response),
            statistics: CarrierStatistics::new(&response, victim.rolloff, constellation),
            mixtures: (0..(WANTED_STEPS + 1) * (STEADY_STEPS + 1))
                .map(|_| OnceLock::new())
                .collect(),
        }
    }

    /// The operating point under a drive. `saturation` is the input power of a tone that saturates
    /// the tube.
    pub fn operate(&self, drive: &Drive, saturation: Power) -> OperatingPoint {
        let mut point = self.gains(drive.mixture(saturation));
        point.intermodulation_in_band *=
            products::share_in_band(&self.victim, &self.statistics, drive, point.mixture.level);
        point
    }

    /// The operating point of this carrier, in the place of one that `other` is prepared for. What
    /// the rest of the input adds keeps its place in the spectrum.
    pub fn in_place_of(&self, other: &Self, theirs: &OperatingPoint) -> OperatingPoint {
        let ([their_own, their_rest], _) = other.split_intermodulation(theirs.mixture);
        let ([own, rest], point) = self.split_intermodulation(theirs.mixture);
        let rest_in_band =
            (theirs.intermodulation_in_band - their_own) / their_rest.max(f64::MIN_POSITIVE);
        OperatingPoint {
            intermodulation_in_band: own + rest * rest_in_band.clamp(0.0, 1.0),
            ..point
        }
    }

    /// The carrier's own distortion at its decision, and the whole of all other intermodulation.
    fn split_intermodulation(&self, mixture: Mixture) -> ([f64; 2], OperatingPoint) {
        let (point, own) = (
            self.gains(mixture),
            products::own_share(&self.statistics.fluctuation, mixture.shares),
        );
        let chips = match self.victim.spread {
            Spread::DirectSequence(chips) => f64::from(chips),
            _ => 1.0,
        };
        let parts = [
            own * self.statistics.self_share(mixture.level) / chips,
            1.0 - own,
        ];
        (parts.map(|share| share * point.intermodulation), point)
    }

    /// The operating point with all intermodulation counted as in band, for a caller who places it.
    pub fn gains(&self, mixture: Mixture) -> OperatingPoint {
        let Mixture {
            level,
            shares,
            coherence,
        } = mixture;
        let level_db = Ratio::from_linear(level).db();
        let others = shares.steady + shares.noise;
        let steady = if others > 0.0 {
            shares.steady / others
        } else {
            0.0
        };

        let levels = between(mixture::level_position(level_db), mixture::LEVEL_STEPS);
        let mut sum: Response = [0.0; 5];
        for (i, wanted_weight) in between(shares.wanted * WANTED_STEPS as f64, WANTED_STEPS) {
            for (j, steady_weight) in between(steady * STEADY_STEPS as f64, STEADY_STEPS) {
                let weight = wanted_weight * steady_weight;
                if weight > 0.0 {
                    let responses = self.responses(i, j);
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
        let [wanted_gain, steady_gain, noise_gain, distortion, _] = sum.map(|value| value * held);
        let intermodulation = distortion * level;
        OperatingPoint {
            mixture,
            wanted_turn: sum[4],

            output: level
                * (wanted_gain * shares.wanted
                    + steady_gain * shares.steady
                    + noise_gain * shares.noise)
                + intermodulation,
            wanted_gain,
            intermodulation,
            intermodulation_in_band: intermodulation,
            noise_gain,
            steady_gain: noise_gain + (steady_gain - noise_gain) * coherence,
        }
    }

    fn responses(&self, i: usize, j: usize) -> &[Response] {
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
