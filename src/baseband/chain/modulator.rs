//! The random symbols of an interferer, shaped at any rate.

use super::Design;
use crate::baseband::Waveform;
use crate::dsp::{Interpolator, Iq, LANES, Lanes, Noise, RaisedCosine, Resampler};
use crate::random::StreamKey;
use std::f32::consts::SQRT_2;

/// One symbol of unit mean power.
#[inline(always)]
fn draw_symbol(waveform: Waveform, random: &mut Noise) -> Iq {
    /// One of `2^bits` evenly spaced levels about zero, with this mean power.
    #[inline(always)]
    fn level(random: &mut Noise, bits: u32, power: f32) -> Lanes {
        let count = (1 << bits) as f32;
        (random.bits(bits).signed() - (count - 1.0) / 2.0)
            * (12.0 * power / (count * count - 1.0)).sqrt()
    }
    let bits = match waveform {
        Waveform::Qpsk | Waveform::Ask4 | Waveform::Qam16 => 2,
        Waveform::Psk8 | Waveform::Ask8 | Waveform::Qam64 => 3,
        Waveform::Psk16 | Waveform::Qam256 => 4,
        _ => 1,
    };
    match waveform {
        Waveform::Qpsk | Waveform::Psk8 | Waveform::Psk16 => {
            Iq::cis(random.bits(bits).signed() / (1 << bits) as f32)
        }
        Waveform::Qam16 | Waveform::Qam64 | Waveform::Qam256 => {
            Iq::new(level(random, bits, 0.5), level(random, bits, 0.5))
        }
        Waveform::Noise => random.gaussian(),
        Waveform::Am => Iq::new(random.gaussian().re * SQRT_2, Lanes::ZERO),
        _ => Iq::new(level(random, bits, 1.0), Lanes::ZERO),
    }
}

/// The shaped part of an interferer, at unit power.
pub struct Modulator {
    waveform: Waveform,
    random: Noise,
    shaper: Interpolator<Lanes>,
    phases: usize,
    /// Unless the shaper makes the chain's own rate.
    resampler: Option<Resampler>,
}

impl Modulator {
    /// At this many of the victim's symbol rates, with each lane's own data and its delay in symbols.
    pub fn new(
        design: &Design,
        waveform: Waveform,
        rate: f64,
        pulse: RaisedCosine,
        keys: [StreamKey; LANES],
        delays: [f64; LANES],
    ) -> Self {
        // Gaussian values at twice the pulse's rate make a stationary process.
        let draws = if matches!(waveform, Waveform::Noise | Waveform::Am) {
            2
        } else {
            1
        };
        let samples = design.samples_per_symbol() as f64 / rate / draws as f64;
        let block = design.pulses_per_block * design.samples_per_pulse;
        let fits =
            samples.fract() == 0.0 && samples <= 32.0 && block.is_multiple_of(samples as usize);
        let phases = if fits {
            samples as usize
        } else if samples < 8.0 {
            4
        } else {
            8
        };
        let half_length = draws * pulse.half_length();
        let tap = |phase: usize, tap: usize| {
            let time = phase as f64 / phases as f64 + half_length as f64 - tap as f64;
            Lanes::from_fn(|lane| {
                pulse.root((time + delays[lane]) / draws as f64) / (draws as f64).sqrt()
            })
        };
        Self {
            waveform,
            random: Noise::new(keys),
            shaper: Interpolator::new(phases, 2 * half_length + 2, 0, tap),
            phases,
            resampler: (!fits).then(|| Resampler::new(phases as f64 / samples)),
        }
    }

    /// Writes the next block.
    pub fn fill(&mut self, block: &mut [Iq]) {
        let mut shape = |piece: &mut [Iq]| {
            self.shaper.fill(
                piece,
                #[inline(always)]
                || draw_symbol(self.waveform, &mut self.random),
            );
        };
        match &mut self.resampler {
            Some(resampler) => resampler.fill(block, 8 * self.phases, shape),
            None => shape(block),
        }
    }
}
