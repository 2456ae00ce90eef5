//! The stop rule as a file gives it.

use crate::math::gaussian_tail_inverse;
use crate::units::Fraction;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most bits that one point may ask for: about a year on a large machine.
const BIT_LIMIT: u64 = 1_000_000_000_000_000;

/// The most frames, which hold about as many bits.
const FRAME_LIMIT: u64 = 10_000_000_000;

/// When to stop simulating: at enough errors or at `max_bits`, whichever comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stop {
    /// Independent bit errors to collect; a cluster of errors counts as one. Default: 100.
    pub errors: Option<u64>,
    /// The most bits to simulate. Default: 100,000,000 for a bench point (1,000,000 with an
    /// `estimator`), 100,000 for a link and tick.
    pub max_bits: Option<u64>,
    /// Instead of `errors`: how far the interval's upper end may lie above the BER, such as "10 %".
    /// Default: none.
    pub uncertainty: Option<Fraction>,
    /// The confidence with which `uncertainty` holds. The interval in the tables is always the 95 %
    /// one. Default: "95 %".
    pub confidence: Option<Fraction>,
    /// With a `standard` or a `code`: the wrong frames to collect. Default: as `errors`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_errors: Option<u64>,
    /// The most frames to count. Default: 2,000 with a `standard` or a `code`, unless `max_bits` is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_frames: Option<u64>,
}

impl Stop {
    /// The most bits to simulate.
    pub fn max_bits(&self) -> u64 {
        self.max_bits.unwrap_or(100_000)
    }

    /// The independent errors to collect.
    ///
    /// (3.57) and (3.60), solved for the count: `m = z² (1 + ε) / ε²`.
    pub fn errors(&self) -> u64 {
        match self.uncertainty.map(Fraction::unit) {
            Some(e) => ((self.z_score().powi(2) * (1.0 + e) / (e * e)).round() as u64).max(1),
            None => self.errors.unwrap_or(100),
        }
    }

    /// The wrong frames to collect.
    pub fn frame_errors(&self) -> u64 {
        self.frame_errors.unwrap_or_else(|| self.errors())
    }

    /// The same with a limit where it has none: so many frames for a modem that `decodes`, or else bits.
    pub fn or_at_most(self, decodes: bool, frames: u64, bits: u64) -> Self {
        match (self.max_frames, self.max_bits) {
            (None, None) if decodes => Self {
                max_frames: Some(frames),
                ..self
            },
            (_, None) if !decodes => Self {
                max_bits: Some(bits),
                ..self
            },
            _ => self,
        }
    }

    /// The standard deviations on either side that hold the confidence.
    pub(super) fn z_score(&self) -> f64 {
        gaussian_tail_inverse((1.0 - self.confidence.map_or(0.95, Fraction::unit)) / 2.0)
    }

    /// The keys that are out of range, each with its fix.
    pub fn problems(&self) -> Vec<(&'static str, String)> {
        let outside = |share: Option<Fraction>, low, high| {
            share.is_some_and(|share| !(low..=high).contains(&share.percent()))
        };
        [
            (self.errors == Some(0), "errors", "must be at least 1"),
            (
                self.frame_errors == Some(0),
                "frame_errors",
                "must be at least 1",
            ),
            (
                self.max_frames
                    .is_some_and(|frames| !(1..=FRAME_LIMIT).contains(&frames)),
                "max_frames",
                "must be from 1 to 1e10",
            ),
            (
                !(1..=BIT_LIMIT).contains(&self.max_bits()),
                "max_bits",
                "must be from 1 to 1e15",
            ),
            (
                self.errors.is_some() && self.uncertainty.is_some(),
                "uncertainty",
                "sets the number of errors: give `errors` or `uncertainty`, not both",
            ),
            (
                self.confidence.is_some() && self.uncertainty.is_none(),
                "confidence",
                "needs an uncertainty to hold for: add uncertainty = \"10 %\"",
            ),
            (
                outside(self.uncertainty, 0.001, 1000.0),
                "uncertainty",
                "must be from 0.001 % to 1000 %",
            ),
            (
                outside(self.confidence, 50.0, 99.9999),
                "confidence",
                "must be from 50 % to 99.9999 %",
            ),
        ]
        .into_iter()
        .filter(|(wrong, ..)| *wrong)
        .map(|(_, key, message)| (key, format!("`{key}` {message}")))
        .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn within(uncertainty_pct: f64, confidence_pct: f64) -> Stop {
        Stop {
            uncertainty: Some(Fraction::from_percent(uncertainty_pct)),
            confidence: Some(Fraction::from_percent(confidence_pct)),
            ..Stop::default()
        }
    }

    /// Kohl (1997), Table 3.3. Its z-scores have five digits, which shows in the 1 % row.
    #[test]
    fn error_counts_follow_table_3_3() {
        for (uncertainty, printed) in [
            (84.0, [7.0, 10.0, 17.0]),
            (50.0, [16.0, 23.0, 40.0]),
            (21.6, [71.0, 100.0, 173.0]),
            (10.0, [298.0, 423.0, 730.0]),
            (1.0, [27_331.0, 38_800.0, 67_021.0]),
        ] {
            for (confidence, printed) in [90.0, 95.0, 99.0].into_iter().zip(printed) {
                let errors = within(uncertainty, confidence).errors() as f64;
                assert!((errors / printed - 1.0).abs() < 2e-4, "{errors} {printed}");
            }
        }
    }

    #[test]
    fn contradictions_are_named() {
        let both = Stop {
            errors: Some(5),
            ..within(10.0, 100.0)
        };
        let keys: Vec<_> = both.problems().into_iter().map(|(key, _)| key).collect();
        assert_eq!(keys, ["uncertainty", "confidence"]);
        assert!(within(10.0, 99.0).problems().is_empty());
    }
}
