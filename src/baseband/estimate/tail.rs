//! Tail extrapolation: fits the generalised exponential density (3.73) to the pseudo-errors at
//! stricter thresholds, and integrates it beyond the real one, (3.74).
//!
//! The fit is by maximum likelihood on the integral itself. The straight line of (3.75) is only its
//! asymptote, and reads two to three times too high at 1e-9 in Gaussian noise.

use super::Inapplicable;
use crate::math::{gamma_tail, log_minimum};

const BINS: usize = 64;

/// The share of the samples that counts as the tail.
const TAIL: f64 = 0.1;

/// How far below the rarest threshold with ten pseudo-errors a result may lie.
const HALF_LENGTH: f64 = 1e-6;

/// Decision margins by how far they fall short of their mean.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Histogram {
    total: u64,
    /// Entry `i` counts shortfalls of more than `(i + 1) / BINS` of the mean, so the last counts errors.
    beyond: [u64; BINS],
}

impl Histogram {
    pub fn of(margins: &[f64]) -> Self {
        let mean = (margins.iter().sum::<f64>() / margins.len() as f64).max(f64::MIN_POSITIVE);
        let mut beyond = [0; BINS];
        for margin in margins {
            let passed = ((1.0 - margin / mean) * BINS as f64) as usize;
            if passed > 0 {
                beyond[passed.min(BINS) - 1] += 1;
            }
        }
        for i in (1..BINS).rev() {
            beyond[i - 1] += beyond[i];
        }
        Self {
            total: margins.len() as u64,
            beyond,
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.total += other.total;
        for (count, more) in self.beyond.iter_mut().zip(other.beyond) {
            *count += more;
        }
    }

    /// The chance of a negative margin.
    pub fn extrapolate(&self) -> Result<f64, Inapplicable> {
        let total = self.total as f64;
        let thresholds: Vec<_> = (0..BINS)
            .map(|i| ((i + 1) as f64 / BINS as f64, self.beyond[i] as f64 / total))
            .filter(|&(_, share)| share <= TAIL && share * total >= 10.0)
            .collect();
        let [(first, _), _, _, .., (_, rarest)] = thresholds[..] else {
            return Err(Inapplicable::TooFewPseudoErrors);
        };
        let tail = |shape: f64, scale: f64, threshold: f64| {
            0.5 * gamma_tail(1.0 / shape, (threshold / scale).powf(shape))
        };
        // The likelihood-ratio statistic of the counts between the thresholds.
        let deviance = |shape, scale| {
            let edges = thresholds
                .iter()
                .map(|&(threshold, share)| (share, tail(shape, scale, threshold)));
            let (mut before, mut sum) = ((1.0, 1.0), 0.0);
            for edge in edges.chain([(0.0, 0.0)]) {
                let (seen, fitted): (f64, f64) = (before.0 - edge.0, before.1 - edge.1);
                sum += if seen > 0.0 {
                    seen * (seen / fitted.max(1e-300)).ln()
                } else {
                    0.0
                };
                before = edge;
            }
            2.0 * total * sum
        };
        let best_scale =
            |shape| log_minimum(first / 30.0, first * 4.0, |scale| deviance(shape, scale));
        let shape = log_minimum(0.5, 8.0, |shape| deviance(shape, best_scale(shape)));
        let scale = best_scale(shape);
        let freedom = thresholds.len() as f64 - 2.0;
        let chance = tail(shape, scale, 1.0);
        if gamma_tail(freedom / 2.0, deviance(shape, scale).max(1e-9) / 2.0) < 1e-4 {
            Err(Inapplicable::OtherTail)
        } else if chance < HALF_LENGTH * rarest {
            Err(Inapplicable::TooFewPseudoErrors)
        } else {
            Ok(chance)
        }
    }
}
