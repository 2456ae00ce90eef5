//! Phase noise that follows a mask, over many decades at a small cost.
//!
//! It is a sum of octaves. Each is white noise at half the rate of the one before, joined by straight
//! lines, which gives it the spectrum `σ² T sinc⁴(f T)`. Their powers are fitted to the mask.

use super::burst::Bursts;
use super::channel_design::ChannelDesign;
use crate::baseband::PhaseNoise;
use crate::dsp::{Iq, LANES, Lanes, Noise, kernel};
use crate::math::sinc;
use crate::units::Frequency;
use std::f64::consts::TAU;

/// The slowest has a knot in 2²³ of the fastest's.
const OCTAVES: usize = 24;

/// The phase noise of a batch.
pub struct Jitter {
    random: Noise,
    /// Of each octave's knots, in turns.
    rms: [Lanes; OCTAVES],
    /// Each octave's knots before and after the present.
    knots: [[Lanes; 2]; OCTAVES],
    /// The samples from one of the fastest knots to the next: half a pulse.
    step: usize,
    clock: u64,
    phase: Lanes,
}

/// The RMS of each octave in turns, when the fastest has this rate of knots.
///
/// Multiplicative updates bring the sum to the mask, and keep every power positive.
fn fit(mask: &PhaseNoise, rate: Frequency) -> [f64; OCTAVES] {
    let period_s = |octave: usize| f64::from(1u32 << octave) / rate.hz();
    let shares: Vec<[f64; OCTAVES]> = (5..4 * OCTAVES as i32 + 8)
        .map(|quarter| {
            let offset = rate * 0.5f64.powf((f64::from(quarter) + 0.5) / 4.0);
            let density = mask.density(offset);
            std::array::from_fn(|octave| {
                period_s(octave) * sinc(offset.hz() * period_s(octave)).powi(4) / density
            })
        })
        .collect();
    let mut powers: [f64; OCTAVES] = std::array::from_fn(|octave| {
        mask.density(Frequency::from_hz(0.4 / period_s(octave))) / period_s(octave)
    });
    for _ in 0..100 {
        let mut sums = [[0.0; 2]; OCTAVES];
        for shares in &shares {
            let ratio: f64 = shares
                .iter()
                .zip(&powers)
                .map(|(share, power)| share * power)
                .sum();
            for (sums, share) in sums.iter_mut().zip(shares) {
                *sums = [sums[0] + share / (ratio * ratio), sums[1] + share / ratio];
            }
        }
        for (power, [wanted, got]) in powers.iter_mut().zip(sums) {
            *power *= wanted / got;
        }
    }
    powers.map(|power| power.sqrt() / TAU)
}

impl Jitter {
    /// `None` if no lane has phase noise, or the receiver is told the phase.
    pub fn new(design: &ChannelDesign, bursts: &Bursts, purpose: &str) -> Option<Self> {
        if design.knows_phase || bursts.iter().all(|burst| burst.job.phase_noise.is_none()) {
            return None;
        }
        let mut fits = [[0.0; OCTAVES]; LANES];
        for (lane, burst) in bursts.iter().enumerate() {
            let rate = burst.job.modem.pulse_rate() * 2.0;
            fits[lane] = match &burst.job.phase_noise {
                Some(_) if lane > 0 && std::ptr::eq(burst.job, bursts[lane - 1].job) => {
                    fits[lane - 1]
                }
                Some(mask) => fit(mask, rate),
                None => continue,
            };
        }
        let mut random = Noise::new(bursts.map(|burst| burst.key("phase noise").named(purpose)));
        let rms: [Lanes; OCTAVES] =
            std::array::from_fn(|octave| Lanes::from_fn(|lane| fits[lane][octave]));
        let knots = rms.map(|rms| [(); 2].map(|()| draw(&mut random, rms)));
        Some(Self {
            random,
            rms,
            knots,
            step: design.samples_per_pulse / 2,
            clock: 0,
            phase: knots.iter().fold(Lanes::ZERO, |sum, knots| sum + knots[0]),
        })
    }

    /// Turns the next samples, a whole number of pulses' worth.
    pub fn apply(&mut self, block: &mut [Iq]) {
        kernel! {
            for samples in block.chunks_exact_mut(self.step) {
                self.clock += 1;
                let mut next = Lanes::ZERO;
                for (octave, [before, after]) in self.knots.iter_mut().enumerate() {
                    let since = self.clock & ((1 << octave) - 1);
                    if since == 0 {
                        (*before, *after) = (*after, draw(&mut self.random, self.rms[octave]));
                    }
                    next += (*after - *before).mul_add((since as f32 / (1 << octave) as f32).into(), *before);
                }
                let slope = (next - self.phase) / self.step as f32;
                for (index, sample) in samples.iter_mut().enumerate() {
                    *sample = *sample * Iq::cis(slope.mul_add((index as f32).into(), self.phase));
                }
                self.phase = next;
            }
        }
    }
}

#[inline(always)]
fn draw(random: &mut Noise, rms: Lanes) -> Lanes {
    random.gaussian().re * rms * std::f32::consts::SQRT_2
}
