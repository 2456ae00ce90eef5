//! Butterworth and Chebyshev low-pass filters of order 10, by the bilinear transform.
//!
//! Frequencies are in cycles a sample.

use super::{Iq, Lanes, kernel};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

const SECTIONS: usize = 5;
const ORDER: f64 = 2.0 * SECTIONS as f64;

/// `gain (1 + z⁻¹)² / (1 - feedback[0] z⁻¹ - feedback[1] z⁻²)`
#[derive(Clone, Copy)]
struct Section {
    gain: f32,
    feedback: [f32; 2],
}

/// A cascade of second-order sections.
#[derive(Clone, Copy)]
pub struct LowPass([Section; SECTIONS]);

impl LowPass {
    /// Maximally flat, and 3 dB down at the edge.
    pub fn butterworth(edge: f64) -> Self {
        Self::with_poles_on_ellipse(edge, 1.0, 1.0)
    }

    /// Type I: between 0 dB and the ripple below it, up to the edge.
    pub fn chebyshev(edge: f64, ripple_db: f64) -> Self {
        let ripple = 10f64.powf(ripple_db / 10.0);
        let spread = (ripple - 1.0).sqrt().recip().asinh() / ORDER;
        let mut filter = Self::with_poles_on_ellipse(edge, spread.sinh(), spread.cosh());
        filter.0[0].gain /= ripple.sqrt() as f32;
        filter
    }

    fn with_poles_on_ellipse(edge: f64, width: f64, height: f64) -> Self {
        Self(std::array::from_fn(|section| {
            let (sin, cos) = (PI * ((SECTIONS - section) as f64 - 0.5) / ORDER).sin_cos();
            let analogue = Complex64::new(-width * sin, height * cos) * (PI * edge).tan();
            let pole = (1.0 + analogue) / (1.0 - analogue);
            let feedback = [2.0 * pole.re, -pole.norm_sqr()].map(|value| value as f32);
            let gain = (1.0 - f64::from(feedback[0]) - f64::from(feedback[1])) / 4.0;
            Section {
                gain: gain as f32,
                feedback,
            }
        }))
    }

    /// The complex gain at a frequency.
    pub fn response(&self, frequency: f64) -> Complex64 {
        let delay = Complex64::cis(-TAU * frequency);
        let of = |section: &Section| {
            let [first, second] = section.feedback.map(f64::from);
            (1.0 + delay).powi(2) * f64::from(section.gain)
                / (1.0 - delay * (first + delay * second))
        };
        self.0.iter().map(of).product()
    }
}

/// A [`LowPass`] at work, in direct form II.
pub struct Recursion {
    filter: LowPass,
    memory: [[Iq; 2]; SECTIONS],
}

impl Recursion {
    /// At rest.
    pub fn new(filter: LowPass) -> Self {
        Self {
            filter,
            memory: Default::default(),
        }
    }

    /// Filters the next samples in place.
    pub fn apply(&mut self, block: &mut [Iq]) {
        kernel! {
            for (section, memory) in self.filter.0.iter().zip(&mut self.memory) {
                let Section { gain, feedback } = *section;
                let [mut last, mut before] = *memory;
                for sample in &mut *block {
                    let older = before.mul_add(feedback[1].into(), *sample * Lanes::splat(gain));
                    let newest = last.mul_add(feedback[0].into(), older);
                    *sample = (newest + last) + (last + before);
                    (last, before) = (newest, last);
                }
                *memory = [last, before];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From `butter(10, 1.5, fs=8)` and `cheby1(10, 0.1, 1.5, fs=8)` of SciPy.
    #[test]
    fn tones_come_through_as_in_scipy() {
        let butterworth = LowPass::butterworth(1.5 / 8.0);
        let chebyshev = LowPass::chebyshev(1.5 / 8.0, 0.1);
        for (filter, frequency, gain_db, phase_deg) in [
            (butterworth, 0.75, 0.0, -170.5706),
            (butterworth, 1.5, -3.0103, -90.0),
            (butterworth, 2.0, -35.0228, 80.2669),
            (chebyshev, 0.0, -0.1, 0.0),
            (chebyshev, 0.75, 0.0, 135.2767),
            (chebyshev, 1.5, -0.1, 100.4964),
            (chebyshev, 2.0, -60.9825, -102.2571),
        ] {
            let expected =
                Complex64::from_polar(10f64.powf(gain_db / 20.0), f64::to_radians(phase_deg));
            assert!((filter.response(frequency / 8.0) / expected - 1.0).norm() < 1e-4);
            let tone = |n| Iq::from_fn(|_| Complex64::cis(TAU * frequency / 8.0 * f64::from(n)));
            let mut samples: Vec<_> = (0..=1024).map(tone).collect();
            let mut recursion = Recursion::new(filter);
            samples
                .chunks_mut(100)
                .for_each(|block| recursion.apply(block));
            let last = samples[1024].lane(3);
            assert!((Complex64::new(last.re.into(), last.im.into()) - expected).norm() < 1e-5);
        }
    }
}
