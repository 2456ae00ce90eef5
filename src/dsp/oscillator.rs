//! A complex oscillator with its own phase and frequency in every lane.
//!
//! Frequencies are in cycles a sample.

use super::{Iq, Lanes, kernel};

/// The phasors advance by multiplication, and are set afresh from the phase after this many samples.
const RUN: usize = 256;

/// Shifts signals in frequency, with a continuous phase.
#[derive(Clone, Copy, Default)]
pub struct Oscillator {
    /// At the next sample, in turns.
    pub phase: Lanes,
}

impl Oscillator {
    /// Shifts an even number of samples by a steady frequency.
    pub fn mix(&mut self, block: &mut [Iq], frequency: Lanes) {
        kernel!(self.run(
            block,
            frequency,
            1.0.into(),
            #[inline(always)]
            |sample, phasor| sample * phasor
        ))
    }

    /// Adds a tone to an even number of samples.
    pub fn add_tone(&mut self, block: &mut [Iq], frequency: Lanes, amplitude: Lanes) {
        kernel!(self.run(
            block,
            frequency,
            amplitude,
            #[inline(always)]
            |sample, phasor| sample + phasor
        ))
    }

    /// Shifts each sample by a frequency of its own.
    pub fn steer(&mut self, block: &mut [Iq], frequencies: &[Lanes]) {
        kernel! {
            let mut phase = self.phase;
            for (sample, &frequency) in block.iter_mut().zip(frequencies) {
                *sample = *sample * Iq::cis(phase);
                phase = (phase + frequency).wrap();
            }
            self.phase = phase;
        }
    }

    /// Replaces each sample, whose real part is a frequency, by the phasor that these steer.
    pub fn modulate(&mut self, block: &mut [Iq]) {
        kernel! {
            let mut phase = self.phase;
            for sample in block {
                (*sample, phase) = (Iq::cis(phase), (phase + sample.re).wrap());
            }
            self.phase = phase;
        }
    }

    /// Two phasors take turns, so that neither waits for its own product.
    #[inline(always)]
    fn run(
        &mut self,
        block: &mut [Iq],
        frequency: Lanes,
        amplitude: Lanes,
        apply: impl Fn(Iq, Iq) -> Iq,
    ) {
        let (single, double) = (Iq::cis(frequency), Iq::cis(frequency + frequency));
        for run in block.chunks_mut(RUN) {
            let mut even = Iq::cis(self.phase) * amplitude;
            let mut odd = even * single;
            for [first, second] in run.as_chunks_mut().0 {
                (*first, *second) = (apply(*first, even), apply(*second, odd));
                (even, odd) = (even * double, odd * double);
            }
            let length = Lanes::splat(run.len() as f32);
            self.phase =
                (self.phase + frequency.mul_add(length, -(frequency * length).round())).wrap();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_complex::Complex32;

    #[test]
    fn a_tone_stays_on_its_phase_and_steering_undoes_it() {
        let frequency = Lanes::from_fn(|lane| (lane as f64 - 8.0) / 17.0);
        let (mut up, mut down) = (Oscillator::default(), Oscillator::default());
        for round in 0..20 {
            let mut block = [Iq::ZERO; 600];
            up.add_tone(&mut block, frequency, Lanes::splat(2.0));
            for (lane, &frequency) in frequency.0.iter().enumerate() {
                let turns = (f64::from(frequency) * f64::from(600 * round + 599)).fract() as f32;
                let exact = Complex32::from_polar(2.0, std::f32::consts::TAU * turns);
                assert!((block[599].lane(lane) - exact).norm() < 3e-4);
            }
            down.steer(&mut block, &[-frequency; 600]);
            assert!((block[599].lane(1) - 2.0).norm() < 5e-3);
        }
    }
}
