//! One side of a carrier's unwanted emission, as a cumulative table.

use crate::units::Ratio;
use std::f64::consts::LN_10;
use std::sync::Arc;

/// An offset in Hz, and the share of the carrier's power in 1 Hz there, in dB.
pub(super) type Point = (f64, f64);

/// A stretch over which the density is a straight line in dB.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Stretch {
    start_hz: f64,
    end_hz: f64,
    /// The share in 1 Hz at its start.
    density: f64,
    /// The slope of the density's natural logarithm.
    growth_per_hz: f64,
    /// Whether the mask lies higher, above the carrier's own density.
    is_capped: bool,
    /// The share in all farther stretches. Summed from outside, it keeps its digits in a weak tail.
    beyond: f64,
}

impl Stretch {
    /// The share from an offset outward.
    fn outside(&self, offset_hz: f64) -> f64 {
        let from_hz = offset_hz.max(self.start_hz);
        let width_hz = self.end_hz - from_hz;
        if self.growth_per_hz == 0.0 {
            return self.beyond + self.density * width_hz;
        }
        let density = self.density * (self.growth_per_hz * (from_hz - self.start_hz)).exp();
        self.beyond + density * (self.growth_per_hz * width_hz).exp_m1() / self.growth_per_hz
    }
}

/// The stretches from the band's edge outward.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Skirt(Arc<[Stretch]>);

impl Skirt {
    /// The lines through points at rising offsets, from the band's edge on and no higher than its peak density.
    pub fn new(points: &[Point], edge_hz: f64, peak_db: f64) -> Self {
        let mut stretches = Vec::new();
        for (&(from_hz, from_db), &(to_hz, to_db)) in points.iter().zip(&points[1..]) {
            let first_hz = from_hz.max(edge_hz);
            if to_hz <= first_hz || from_db == f64::NEG_INFINITY {
                continue;
            }
            let slope = (to_db - from_db) / (to_hz - from_hz);
            let level_db = |hz: f64| from_db + slope * (hz - from_hz);
            let meets_peak_hz = (from_hz + (peak_db - from_db) / slope)
                .max(first_hz)
                .min(to_hz);
            for (start_hz, end_hz) in [(first_hz, meets_peak_hz), (meets_peak_hz, to_hz)] {
                let is_capped = level_db((start_hz + end_hz) / 2.0) > peak_db + 1e-9;
                if start_hz < end_hz {
                    stretches.push(Stretch {
                        start_hz,
                        end_hz,
                        density: Ratio::from_db(if is_capped {
                            peak_db
                        } else {
                            level_db(start_hz)
                        })
                        .linear(),
                        growth_per_hz: if is_capped { 0.0 } else { slope * LN_10 / 10.0 },
                        is_capped,
                        beyond: 0.0,
                    });
                }
            }
        }
        let mut beyond = 0.0;
        for stretch in stretches.iter_mut().rev() {
            stretch.beyond = beyond;
            beyond = stretch.outside(0.0);
        }
        Self(stretches.into())
    }

    pub fn share_between(&self, low_hz: f64, high_hz: f64) -> f64 {
        if high_hz <= low_hz.max(0.0) {
            return 0.0;
        }
        let outside = |offset_hz: f64| {
            let first = self
                .0
                .partition_point(|stretch| stretch.end_hz <= offset_hz);
            self.0
                .get(first)
                .map_or(0.0, |stretch| stretch.outside(offset_hz))
        };
        (outside(low_hz) - outside(high_hz)).max(0.0)
    }

    pub fn end_hz(&self) -> f64 {
        self.0.last().map_or(0.0, |stretch| stretch.end_hz)
    }

    pub fn is_capped_between(&self, low_hz: f64, high_hz: f64) -> bool {
        self.0.iter().any(|stretch| {
            stretch.is_capped && stretch.start_hz < high_hz && low_hz < stretch.end_hz
        })
    }
}
