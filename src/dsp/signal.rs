//! One complex signal, whose consecutive samples fill the lanes.

use super::{Iq, LANES, Lanes};
use num_complex::Complex32;

/// A stretch of one signal, with I and Q apart. A vector may start at any of its samples: what lies
/// beyond the end reads as zero, unless it has been written.
#[derive(Clone, Default)]
pub struct Signal {
    re: Vec<f32>,
    im: Vec<f32>,
}

impl Signal {
    /// Its samples.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.re.len().saturating_sub(LANES)
    }

    /// Cuts it to this length, or pads it with zeros, and clears what lies beyond.
    pub fn resize(&mut self, length: usize) {
        for part in [&mut self.re, &mut self.im] {
            part.resize(length + LANES, 0.0);
            part[length..].fill(0.0);
        }
    }

    /// Lets go of its first samples.
    pub fn forget(&mut self, count: usize) {
        self.re.drain(..count);
        self.im.drain(..count);
    }

    /// The vector that starts at an index.
    #[inline(always)]
    pub fn load(&self, index: usize) -> Iq {
        Iq::new(Lanes::load(&self.re, index), Lanes::load(&self.im, index))
    }

    /// Writes a vector from an index on.
    #[inline(always)]
    pub fn store(&mut self, index: usize, vector: Iq) {
        vector.re.store(&mut self.re, index);
        vector.im.store(&mut self.im, index);
    }

    /// One sample.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Complex32 {
        Complex32::new(self.re[index], self.im[index])
    }

    /// Changes one sample.
    #[inline(always)]
    pub fn set(&mut self, index: usize, sample: Complex32) {
        (self.re[index], self.im[index]) = (sample.re, sample.im);
    }

    /// Appends one lane of some vectors.
    pub fn append_lane<'a>(&mut self, vectors: impl ExactSizeIterator<Item = &'a Iq>, lane: usize) {
        let first = self.len();
        self.resize(first + vectors.len());
        for ((re, im), vector) in self.re[first..]
            .iter_mut()
            .zip(&mut self.im[first..])
            .zip(vectors)
        {
            (*re, *im) = (vector.re.0[lane % LANES], vector.im.0[lane % LANES]);
        }
    }
}

impl FromIterator<Complex32> for Signal {
    fn from_iter<I: IntoIterator<Item = Complex32>>(samples: I) -> Self {
        let (re, im): (Vec<_>, _) = samples
            .into_iter()
            .map(|sample| (sample.re, sample.im))
            .unzip();
        let (length, mut signal) = (re.len(), Self { re, im });
        signal.resize(length);
        signal
    }
}

/// The first sample of each vector in a range.
#[inline(always)]
pub fn vectors(samples: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
    super::stepwise(
        (0..samples.len().div_ceil(LANES)).map(move |vector| samples.start + vector * LANES),
    )
}

impl Lanes {
    /// Each lane's own number.
    pub const RAMP: Self = Self([
        0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.,
    ]);

    /// The values from an index on.
    #[inline(always)]
    pub fn load(values: &[f32], index: usize) -> Self {
        Self(
            *values[index..]
                .first_chunk()
                .expect("a vector lies within its signal"),
        )
    }

    /// Writes the lanes from an index on.
    #[inline(always)]
    pub fn store(self, values: &mut [f32], index: usize) {
        values[index..index + LANES].copy_from_slice(&self.0);
    }

    /// 1 in so many of the first lanes, and 0 in the others.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        (Self::splat(count as f32) - Self::RAMP).clamp(0.0, 1.0)
    }

    /// The sum of the lanes. Out of line, so that the compiler does not split the vectors ahead of it.
    #[inline(never)]
    pub fn sum(&self) -> f32 {
        let quarter = |n: usize| (self.0[n] + self.0[n + 8]) + (self.0[n + 4] + self.0[n + 12]);
        (quarter(0) + quarter(2)) + (quarter(1) + quarter(3))
    }
}

impl Iq {
    /// The same value in every lane.
    #[inline(always)]
    pub fn splat(value: Complex32) -> Self {
        Self::new(value.re.into(), value.im.into())
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(&self) -> Complex32 {
        Complex32::new(self.re.sum(), self.im.sum())
    }

    /// The phasors of consecutive samples, from the first one's phase and the step, in turns.
    #[inline(always)]
    pub fn turning(phase: f64, step: f64) -> Self {
        let phase = Lanes::splat((phase - phase.floor()) as f32);
        Self::cis(Lanes::RAMP.mul_add((step as f32).into(), phase))
    }
}
