//! Functions of elevation, tabulated once and read by cubic interpolation.
//!
//! The nodes are even in `sqrt(el) - sqrt(90 - el)`, which crowds them at the horizon and at the
//! zenith, where P.618's rain loss goes with those roots. The table has two parts that meet at
//! 5 degrees, so that the step which the models have there stays sharp.

use super::p618::rain::LOW_ELEVATION;
use crate::units::Angle;

const LOW_INTERVALS: usize = 24;
const HIGH_INTERVALS: usize = 128;

fn abscissa(degrees: f64) -> f64 {
    degrees.sqrt() - (90.0 - degrees).sqrt()
}

#[derive(Clone, Debug)]
struct Part<const N: usize> {
    start: f64,
    nodes_per_unit: f64,
    nodes: Box<[[f64; N]]>,
}

impl<const N: usize> Part<N> {
    fn new(
        from_deg: f64,
        to_deg: f64,
        intervals: usize,
        values: impl Fn(Angle) -> [f64; N],
    ) -> Self {
        let start = abscissa(from_deg);
        let nodes_per_unit = intervals as f64 / (abscissa(to_deg) - start);
        let node = |i: usize| {
            let t = start + i as f64 / nodes_per_unit;
            let degrees = 45.0 + t / 2.0 * (180.0 - t * t).sqrt();
            values(Angle::from_degrees(degrees.clamp(from_deg, to_deg)))
        };
        Self {
            start,
            nodes_per_unit,
            nodes: (0..=intervals).map(node).collect(),
        }
    }
}

/// `N` functions of elevation.
#[derive(Clone, Debug)]
pub struct ElevationTable<const N: usize> {
    low: Part<N>,
    high: Part<N>,
}

impl<const N: usize> ElevationTable<N> {
    pub fn new(values: impl Fn(Angle) -> [f64; N]) -> Self {
        let seam = LOW_ELEVATION.degrees();
        Self {
            low: Part::new(0.0, seam.next_down(), LOW_INTERVALS, &values),
            high: Part::new(seam, 90.0, HIGH_INTERVALS, &values),
        }
    }

    /// The values at an elevation from 0 to 90 degrees.
    #[inline]
    pub fn at(&self, elevation: Angle) -> [f64; N] {
        let part = if elevation < LOW_ELEVATION {
            &self.low
        } else {
            &self.high
        };
        let position = (abscissa(elevation.degrees()) - part.start) * part.nodes_per_unit;
        let first = (position as i32 - 1).clamp(0, part.nodes.len() as i32 - 4);
        // Lagrange's weights for four nodes at 0, 1, 2 and 3.
        let x = position - f64::from(first);
        let (left, right) = (x * (x - 1.0), (x - 2.0) * (x - 3.0));
        let weights = [
            right * (1.0 - x) * (1.0 / 6.0),
            right * x * 0.5,
            left * (3.0 - x) * 0.5,
            left * (x - 2.0) * (1.0 / 6.0),
        ];
        let nodes = &part.nodes[first as usize..][..4];
        std::array::from_fn(|k| {
            (weights[0] * nodes[0][k] + weights[1] * nodes[1][k])
                + (weights[2] * nodes[2][k] + weights[3] * nodes[3][k])
        })
    }
}
