//! A transponder channel's input filter (IMUX) and output filter (OMUX), after Kohl (1997), section 3.3.
//!
//! Frequencies are in pulse rates, from the channel's centre.

use super::{LowPass, RaisedCosine};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A Butterworth and a Chebyshev filter of the same width, at one sample rate.
#[derive(Clone, Copy)]
pub struct ChannelFilters {
    pub input: LowPass,
    pub output: LowPass,
    samples_per_pulse: f64,
}

impl ChannelFilters {
    /// The pass-band ripple of the output filter.
    pub const RIPPLE_DB: f64 = 0.1;

    pub fn new(width: f64, samples_per_pulse: f64) -> Self {
        let edge = width / 2.0 / samples_per_pulse;
        Self {
            input: LowPass::butterworth(edge),
            output: LowPass::chebyshev(edge, Self::RIPPLE_DB),
            samples_per_pulse,
        }
    }

    /// The samples a pulse that leave room between the filters' edge and Nyquist, which keeps their
    /// shape near the analogue one.
    pub fn roomy_rate(width: f64) -> f64 {
        1.25 * width + 2.0
    }

    /// The complex gain of both together.
    pub fn response(&self, frequency: f64) -> Complex64 {
        let cycles = (frequency / self.samples_per_pulse).clamp(-0.5, 0.5);
        self.input.response(cycles) * self.output.response(cycles)
    }

    /// The delay of a carrier at a position, in pulses: the slope of the straight line that best fits
    /// the filters' phase, weighted by the power that they pass. Its pulses, or its hop channels,
    /// cover `span`.
    pub fn mean_delay(&self, pulse: RaisedCosine, span: f64, position: f64) -> f64 {
        const STEPS: u32 = 512;
        let (mut before, mut phase) = (Complex64::ONE, 0.0);
        // The weighted sums of 1, f, f², the phase, and f times the phase.
        let mut sums = [0.0; 5];
        for step in 0..STEPS {
            let frequency =
                ((f64::from(step) + 0.5) / f64::from(STEPS) - 0.5) * (span + pulse.rolloff);
            let gain = self.response(position + frequency);
            phase += (gain * before.conj()).arg();
            before = gain;
            let weight =
                gain.norm_sqr() * pulse.spectrum((frequency.abs() - (span - 1.0) / 2.0).max(0.0));
            let terms = [
                1.0,
                frequency,
                frequency * frequency,
                phase,
                frequency * phase,
            ];
            sums = std::array::from_fn(|n| sums[n] + weight * terms[n]);
        }
        let [mass, mean, square, phase, moment] = sums;
        let delay = (mean * phase - mass * moment) / (mass * square - mean * mean) / TAU;
        // Far outside the channel nothing passes, and any delay will do.
        if delay.is_finite() {
            delay.clamp(0.0, 64.0)
        } else {
            0.0
        }
    }
}
