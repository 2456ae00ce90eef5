//! Butterworth and Chebyshev low-pass filters up to order 10, by the bilinear transform.
//!
//! Frequencies are in cycles a sample.

use super::{Iq, Lanes, kernel};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

const SECTIONS: usize = 5;
const ORDER: f64 = 2.0 * SECTIONS as f64;

/// `gain (1 + zeros[0] z⁻¹ + zeros[1] z⁻²) / (1 - feedback[0] z⁻¹ - feedback[1] z⁻²)`
#[derive(Clone, Copy)]
struct Section {
    gain: f32,
    zeros: [f32; 2],
    feedback: [f32; 2],
}

/// Both zeros at half the sample rate.
const AT_NYQUIST: [f32; 2] = [2.0, 1.0];

impl Section {
    const THROUGH: Self = Self {
        gain: 1.0,
        zeros: [0.0; 2],
        feedback: [0.0; 2],
    };

    /// With a gain of 1 at the centre.
    fn new(zeros: [f64; 2], feedback: [f64; 2]) -> Self {
        let feedback = feedback.map(|value| value as f32);
        let gain =
            (1.0 - f64::from(feedback[0]) - f64::from(feedback[1])) / (1.0 + zeros[0] + zeros[1]);
        Self {
            gain: gain as f32,
            zeros: zeros.map(|value| value as f32),
            feedback,
        }
    }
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

    /// Type II: flat in the pass band, and `stop_db` down from `stop` times the edge on. It matches the
    /// analogue filter at the edge.
    pub fn inverse_chebyshev(edge: f64, order: usize, stop: f64, stop_db: f64) -> Self {
        let spread = (10f64.powf(stop_db / 10.0) - 1.0).sqrt().asinh() / order as f64;
        let digital = |normalised: Complex64| {
            let analogue = stop * (PI * edge).tan() / normalised;
            (1.0 + analogue) / (1.0 - analogue)
        };
        Self(std::array::from_fn(|section| {
            let (sin, cos) = (PI * (section as f64 + 0.5) / order as f64).sin_cos();
            let pole = digital(Complex64::new(-spread.sinh() * sin, spread.cosh() * cos));
            match order.saturating_sub(2 * section) {
                0 => Section::THROUGH,
                1 => Section::new([1.0, 0.0], [pole.re, 0.0]),
                _ => Section::new(
                    [-2.0 * digital(Complex64::new(0.0, cos)).re, 1.0],
                    [2.0 * pole.re, -pole.norm_sqr()],
                ),
            }
        }))
    }

    fn with_poles_on_ellipse(edge: f64, width: f64, height: f64) -> Self {
        Self(std::array::from_fn(|section| {
            let (sin, cos) = (PI * ((SECTIONS - section) as f64 - 0.5) / ORDER).sin_cos();
            let analogue = Complex64::new(-width * sin, height * cos) * (PI * edge).tan();
            let pole = (1.0 + analogue) / (1.0 - analogue);
            Section::new(AT_NYQUIST.map(f64::from), [2.0 * pole.re, -pole.norm_sqr()])
        }))
    }

    /// The complex gain at a frequency.
    pub fn response(&self, frequency: f64) -> Complex64 {
        let delay = Complex64::cis(-TAU * frequency);
        let of = |section: &Section| {
            let [first, second] = section.feedback.map(f64::from);
            let numerator = match section.zeros {
                AT_NYQUIST => (1.0 + delay).powi(2),
                [first, second] => 1.0 + delay * (f64::from(first) + delay * f64::from(second)),
            };
            numerator * f64::from(section.gain) / (1.0 - delay * (first + delay * second))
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
                match section.zeros {
                    AT_NYQUIST => section.run(block, memory, #[inline(always)] |newest, last, before| (newest + last) + (last + before)),
                    [0.0, 0.0] => {}
                    [first, second] => section.run(block, memory, #[inline(always)] |newest, last, before| {
                        before.mul_add(second.into(), last.mul_add(first.into(), newest))
                    }),
                }
            }
        }
    }
}

impl Section {
    #[inline(always)]
    fn run(&self, block: &mut [Iq], memory: &mut [Iq; 2], output: impl Fn(Iq, Iq, Iq) -> Iq) {
        let Self { gain, feedback, .. } = *self;
        let [mut last, mut before] = *memory;
        for sample in block {
            let older = before.mul_add(feedback[1].into(), *sample * Lanes::splat(gain));
            let newest = last.mul_add(feedback[0].into(), older);
            *sample = output(newest, last, before);
            (last, before) = (newest, last);
        }
        *memory = [last, before];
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
