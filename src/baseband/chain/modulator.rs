//! The random symbols of an interferer, shaped at any rate.

use super::channel_design::ChannelDesign;
use crate::baseband::{Interferer, Waveform};
use crate::dsp::{
    Interpolator, Iq, LANES, Lanes, Noise, Oscillator, PhasePulse, RaisedCosine, Resampler,
};
use crate::random::StreamKey;
use num_complex::Complex32;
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

/// One of these points, turned by random quarters as DVB-S2's scrambling turns it.
#[inline(always)]
fn draw_point(points: &[Complex32], random: &mut Noise) -> Iq {
    let mut symbol = Iq::ZERO;
    for (lane, label) in random.bits(points.len().ilog2()).0.into_iter().enumerate() {
        let point = points[label as usize];
        (symbol.re.0[lane], symbol.im.0[lane]) = (point.re, point.im);
    }
    symbol * Iq::cis(random.bits(2).signed() * 0.25)
}

/// The shaped part of an interferer, at unit power.
pub struct Modulator {
    waveform: Waveform,
    points: Option<&'static [Complex32]>,
    /// With OQPSK: whether the last bit went onto Q.
    is_on_q: bool,
    /// With GMSK and FSK, whose shaper gives a frequency.
    oscillator: Option<Oscillator>,
    random: Noise,
    shaper: Interpolator<Lanes>,
    phases: usize,
    /// Unless the shaper makes the chain's own rate.
    resampler: Option<Resampler>,
}

impl Modulator {
    /// At this many of the victim's symbol rates, with each lane's own data and its delay in symbols.
    pub fn new(
        design: &ChannelDesign,
        like: &Interferer,
        rate: f64,
        keys: [StreamKey; LANES],
        delays: [f64; LANES],
    ) -> Self {
        let (waveform, pulse, keying) = (
            like.waveform,
            RaisedCosine {
                rolloff: like.rolloff,
            },
            like.phase_pulse(),
        );
        // Gaussian values at twice the pulse's rate make a stationary process, and bits at that rate OQPSK.
        let draws = if matches!(waveform, Waveform::Noise | Waveform::Am | Waveform::Oqpsk) {
            2
        } else {
            1
        };
        let samples = design.samples_per_symbol as f64 / rate / draws as f64;
        let block = design.block;
        let fits =
            samples.fract() == 0.0 && samples <= 32.0 && block.is_multiple_of(samples as usize);
        let phases = if fits {
            samples as usize
        } else if let Some(keying) = keying {
            8 * keying.half_width().ceil() as usize
        } else if samples < 8.0 {
            4
        } else {
            8
        };
        let half_length =
            keying.map_or(draws * pulse.half_length(), |_| PhasePulse::HALF_LENGTH + 1);
        let tap = |phase: usize, tap: usize| {
            let time = phase as f64 / phases as f64 + half_length as f64 - tap as f64;
            Lanes::from_fn(|lane| match (keying, time + delays[lane]) {
                (Some(keying), time) => {
                    keying.phase(time + 1.0 / phases as f64) - keying.phase(time)
                }
                (None, time) => pulse.root(time / draws as f64) / (draws as f64).sqrt(),
            })
        };
        Self {
            waveform,
            points: like.apsk().map(|mode| mode.points()),
            is_on_q: false,
            oscillator: keying.map(|_| Oscillator::default()),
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
                || {
                    if let Some(points) = self.points {
                        return draw_point(points, &mut self.random);
                    }
                    let symbol = draw_symbol(self.waveform, &mut self.random);
                    self.is_on_q ^= self.waveform == Waveform::Oqpsk;
                    if self.is_on_q {
                        Iq::new(symbol.im, symbol.re)
                    } else {
                        symbol
                    }
                },
            );
            if let Some(oscillator) = &mut self.oscillator {
                oscillator.modulate(piece);
            }
        };
        match &mut self.resampler {
            Some(resampler) => resampler.fill(block, 8 * self.phases, shape),
            None => shape(block),
        }
    }
}
