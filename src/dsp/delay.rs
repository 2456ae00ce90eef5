//! Reads a signal between its samples.

use super::fir::convolve;
use super::{Iq, Lanes, RaisedCosine, SampleBuffer, kernel, stepwise};
use nalgebra::SMatrix;

const TAPS: usize = 8;

/// The terms of each tap's polynomial in the fraction.
const TERMS: usize = 5;

/// Interpolates a matched filter's output at two samples a symbol, at each lane's own instant.
///
/// The taps have the least mean square error for the raised-cosine spectrum. They are polynomials
/// in the fraction of a sample (Farrow's structure), so that every lane computes its own.
#[derive(Clone)]
pub struct FractionalDelay {
    polynomials: [[f32; TERMS]; TAPS],
    /// The taps of all lanes, each lane's moved by its whole samples and padded with zeros.
    taps: Vec<Lanes>,
    /// The first tap's distance from the sample that is read.
    first: isize,
}

impl FractionalDelay {
    /// The samples that it reads on each side of an instant.
    pub const HALF_LENGTH: usize = TAPS / 2;

    /// For this spectrum.
    pub fn new(pulse: RaisedCosine) -> Self {
        // Chebyshev's extreme points, measured from midway between two samples.
        let nodes: [f64; TERMS] = [-0.5, -0.353_553, 0.0, 0.353_553, 0.5];
        let place = |tap: usize| tap as f64 - (TAPS - 1) as f64 / 2.0;
        let between = SMatrix::<f64, TAPS, TAPS>::from_fn(|a, b| {
            pulse.whole((place(a) - place(b)) / 2.0) + 1e-7 * f64::from(a == b)
        });
        let to_nodes = SMatrix::<f64, TAPS, TERMS>::from_fn(|tap, node| {
            pulse.whole((place(tap) - nodes[node]) / 2.0)
        });
        let powers =
            SMatrix::<f64, TERMS, TERMS>::from_fn(|term, node| nodes[node].powi(term as i32));
        let polynomials = between
            .try_inverse()
            .expect("a correlation matrix with noise is definite")
            * to_nodes
            * powers.try_inverse().expect("the nodes differ");
        Self {
            polynomials: std::array::from_fn(|tap| {
                std::array::from_fn(|term| polynomials[(tap, term)] as f32)
            }),
            taps: Vec::new(),
            first: 0,
        }
    }

    /// The taps for one instant, which lies this fraction of a sample behind the fourth of them.
    #[inline(always)]
    pub fn taps_at(&self, fraction: f32) -> [f32; TAPS] {
        let mut taps = [0.0; TAPS];
        for (tap, polynomial) in taps.iter_mut().zip(&self.polynomials) {
            for &coefficient in polynomial.iter().rev() {
                *tap = *tap * (fraction - 0.5) + coefficient;
            }
        }
        taps
    }

    /// Reads this many samples later from now on.
    pub fn set(&mut self, samples: Lanes) {
        kernel! {
            let whole = (samples - 0.5).round();
            let fraction = samples - 0.5 - whole;
            let wholes = whole.whole().0;
            let (mut least, mut most) = (i32::MAX, i32::MIN);
            for whole in wholes {
                (least, most) = (least.min(whole as i32), most.max(whole as i32));
            }
            self.first = least as isize + 1 - Self::HALF_LENGTH as isize;
            self.taps.clear();
            self.taps.resize(TAPS + (most - least) as usize, Lanes::ZERO);
            let mut own = [Lanes::ZERO; TAPS];
            for (own, polynomial) in stepwise(own.iter_mut().zip(&self.polynomials)) {
                for &coefficient in polynomial.iter().rev() {
                    *own = own.mul_add(fraction, coefficient.into());
                }
            }
            for shift in (least..=most).filter(|&shift| wholes.contains(&(shift as u32))) {
                let here = (whole - shift as f32).abs().below(0.5.into());
                let taps = &mut self.taps[(shift - least) as usize..];
                for (tap, own) in stepwise(taps.iter_mut().zip(own)) {
                    *tap = here.select(own, *tap);
                }
            }
        }
    }

    /// Reads every `step`th sample from this index on.
    pub fn read(&self, buffer: &SampleBuffer, index: isize, step: usize, output: &mut [Iq]) {
        convolve(
            &self.taps,
            buffer.since(index + self.first),
            step,
            output,
            1,
        );
    }
}

/// Changes the rate of a well oversampled signal by any ratio, with cubic Lagrange interpolation.
pub struct Resampler {
    input: Vec<Iq>,
    position: f64,
    step: f64,
}

impl Resampler {
    /// Advancing by this many inputs for each output.
    pub fn new(step: f64) -> Self {
        Self {
            input: Vec::new(),
            position: 0.0,
            step,
        }
    }

    /// Writes the next samples, and has `source` fill in pieces of input of this length as needed.
    pub fn fill(&mut self, block: &mut [Iq], piece: usize, mut source: impl FnMut(&mut [Iq])) {
        let end = self.position + self.step * block.len() as f64;
        while self.input.len() < end as usize + 4 {
            let held = self.input.len();
            self.input.resize(held + piece, Iq::ZERO);
            source(&mut self.input[held..]);
        }
        kernel! {
            let mut position = self.position;
            for sample in block {
                let index = position as i32;
                let x = (position - f64::from(index)) as f32;
                let (inner, outer) = (x * (x - 1.0) * (1.0 / 6.0), (x + 1.0) * (x - 2.0) * 0.5);
                let near = &self.input[index as usize..][..4];
                let mut sum = near[0] * Lanes::splat(inner * (2.0 - x));
                sum = near[1].mul_add((outer * (x - 1.0)).into(), sum);
                sum = near[2].mul_add((-outer * x).into(), sum);
                *sample = near[3].mul_add((inner * (x + 1.0)).into(), sum);
                position += self.step;
            }
        }
        self.input.drain(..end as usize);
        self.position = end.fract();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::LANES;
    use num_complex::Complex64;

    #[test]
    fn each_lane_reads_the_pulse_at_its_own_instant() {
        for (rolloff, tolerance) in [(0.0, 5e-4), (0.5, 2e-3), (1.0, 2e-2)] {
            let pulse = RaisedCosine { rolloff };
            let mut buffer = SampleBuffer::after_silence(0);
            for index in -30..30 {
                buffer.record(&[Iq::from_fn(|_| pulse.whole(f64::from(index) / 2.0).into())]);
            }
            let (mut delay, mut output) = (FractionalDelay::new(pulse), [Iq::ZERO; 11]);
            let samples = Lanes::from_fn(|lane| 0.77 * lane as f64 - 6.0);
            delay.set(samples);
            delay.read(&buffer, 25, 1, &mut output);
            for (index, value) in (-5..).zip(output) {
                for lane in 0..LANES {
                    let exact = pulse.whole((f64::from(index) + f64::from(samples.0[lane])) / 2.0);
                    assert!(
                        (f64::from(value.re.0[lane]) - exact).abs() < tolerance,
                        "{rolloff}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_resampled_tone_keeps_its_phase_across_blocks() {
        let (mut resampler, mut drawn) = (Resampler::new(0.37), -2.0);
        let mut output = [Iq::ZERO; 300];
        for block in output.chunks_mut(50) {
            resampler.fill(block, 8, |piece| {
                for sample in piece {
                    drawn += 1.0;
                    *sample = Iq::from_fn(|_| Complex64::cis(0.3 * drawn));
                }
            });
        }
        for (index, sample) in output.iter().enumerate() {
            let exact = num_complex::Complex32::cis(0.3 * 0.37 * index as f32);
            assert!((sample.lane(0) - exact).norm() < 3e-4);
        }
    }
}
