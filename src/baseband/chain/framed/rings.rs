//! A constellation's rings. A tube treats all points of one amplitude alike.

use num_complex::Complex32;

/// Amplitudes that differ by less than this factor make one ring.
const SAME: f32 = 1.04;

/// The rings of some points, from the inside.
#[derive(Clone)]
pub struct Rings {
    /// The power at which each ring but the first begins.
    bounds: Vec<f32>,
}

impl Rings {
    pub fn of(points: impl Iterator<Item = Complex32>) -> Self {
        let mut powers: Vec<_> = points.map(|point| point.norm_sqr()).collect();
        powers.sort_by(f32::total_cmp);
        let gaps = powers
            .windows(2)
            .filter(|pair| pair[1] > pair[0] * SAME * SAME);
        Self {
            bounds: gaps.map(|pair| (pair[0] + pair[1]) / 2.0).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.bounds.len() + 1
    }

    /// That of a point.
    #[inline]
    pub fn ring(&self, point: Complex32) -> usize {
        self.bounds
            .iter()
            .filter(|bound| point.norm_sqr() > **bound)
            .count()
    }
}
