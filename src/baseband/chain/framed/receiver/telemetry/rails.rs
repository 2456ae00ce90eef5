//! The bits of BPSK, QPSK, OQPSK and GMSK as one kind of signal: on each of one or two rails, a bit a
//! period in the real part, and what the other rail leaves in the imaginary part.

use super::super::tracker::Track;
use super::demodulator::WINDOW;
use crate::dsp::{Iq, Lanes, Signal, kernel, vectors};
use crate::math::integrate;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// The periods that share one noise level, and one reading of the phase.
const GROUP: usize = 32;

/// A group is jammed if it has this many times the power of a quiet one.
const JAMMED: f32 = 2.5;

/// The periods of a window, a group at a time, each with the time of its middle.
pub fn groups() -> impl Iterator<Item = (Range<usize>, f64)> {
    (0..WINDOW).step_by(GROUP).map(|first| {
        (
            first..first + GROUP,
            first as f64 + (GROUP - 1) as f64 / 2.0,
        )
    })
}

/// `tanh(x / 2)`: the mean of a bit, as ±1, whose soft value is `x`.
#[inline(always)]
pub fn mean_bit(soft: Lanes) -> Lanes {
    let odds = (-soft.abs()).exp();
    let size = (Lanes::splat(1.0) - odds) / (odds + 1.0);
    soft.below(Lanes::ZERO).select(-size, size)
}

/// Turns the rails back by a phase.
pub fn turn(rails: &mut [Signal], phase: &Track) {
    kernel! {
        for (group, middle) in groups() {
            let (value, slope) = phase.at(middle);
            for index in vectors(group) {
                let back = Iq::turning(-value - slope * (index as f64 - middle), -slope);
                for rail in &mut *rails {
                    rail.store(index, rail.load(index) * back);
                }
            }
        }
    }
}

/// The size of a bit and of the noise.
#[derive(Clone, Default)]
pub struct Levels {
    pub amplitude: f32,
    /// The variance of the real part.
    variance: f32,
    /// The imaginary part's power beyond that, over a bit's.
    crosstalk: f32,
    /// The second and the fourth moment of the real part, over the recent windows.
    moments: Option<[f32; 2]>,
    /// What a jammer adds to that variance in each group.
    jamming: Vec<f32>,
}

impl Levels {
    /// Finds the window's jammed groups. Before any measurement, it guesses the levels from the power.
    pub fn inspect(&mut self, rails: &[Signal]) {
        let power = |(group, _): (Range<usize>, f64)| {
            let mut sum = Lanes::splat(1e-30);
            kernel! {
                for index in vectors(group) {
                    for rail in rails {
                        sum += rail.load(index).power();
                    }
                }
            }
            sum.sum() / (GROUP * rails.len()) as f32
        };
        let powers: Vec<_> = groups().map(power).collect();
        let mut sorted = powers.clone();
        sorted.sort_by(f32::total_cmp);
        let mut quiet = sorted[sorted.len() / 4];
        match self.moments {
            // A pulse may fill a whole window.
            Some([square, _]) => quiet = quiet.min(2.0 * square),
            None => {
                (self.amplitude, self.variance) =
                    ((0.7 * quiet / rails.len() as f32).sqrt(), 0.2 * quiet)
            }
        }
        self.jamming = powers
            .iter()
            .map(|power| {
                if *power > JAMMED * quiet {
                    (power - quiet) / 2.0
                } else {
                    0.0
                }
            })
            .collect();
    }

    /// Measures on rails whose phase is out: by their moments, or against the `truth`.
    pub fn measure(&mut self, rails: &[Signal], truth: Option<&[Signal]>) {
        let (mut sums, mut count) = ([Lanes::ZERO; 4], 0.0);
        let scale = self.amplitude.recip();
        kernel! {
            for ((group, _), _) in groups().zip(&self.jamming).filter(|(_, jamming)| **jamming == 0.0) {
                for index in vectors(group) {
                    for (number, rail) in rails.iter().enumerate() {
                        let value = rail.load(index).re * scale;
                        let along = truth.map_or(value.abs(), |truth| value * truth[number].load(index).re);
                        sums = [sums[0] + along, sums[1] + value * value, sums[2] + (value * value) * (value * value), sums[3] + rail.load(index).im * rail.load(index).im];
                    }
                }
                count += (GROUP * rails.len()) as f32;
            }
        }
        if count < 256.0 {
            // What lasts is no pulse, so the level that counts as quiet creeps up to it.
            self.moments = self
                .moments
                .map(|[square, fourth]| [1.2 * square, 1.44 * fourth]);
            return;
        }
        let [along, square, fourth, across] = sums.map(|sum| sum.sum() / count);
        let (along, mut moments) = (
            along / scale,
            [square / scale.powi(2), fourth / scale.powi(4)],
        );
        if let Some(known) = self
            .moments
            .filter(|known| truth.is_none() && (0.8..1.25).contains(&(moments[0] / known[0])))
        {
            moments = [0, 1].map(|order| 0.7 * known[order] + 0.3 * moments[order]);
        }
        // `3 m₂² - m₄ = 2 A⁴`, but fading breaks that, and the mean size then sets a floor.
        let blind = ((3.0 * moments[0].powi(2) - moments[1]) / 2.0)
            .max(0.0)
            .powf(0.25)
            .max(0.7 * along);
        self.amplitude = truth
            .map_or(blind, |_| along)
            .max(0.03 * moments[0].sqrt())
            .max(1e-8);
        self.variance = (moments[0] - self.amplitude.powi(2)).max(1e-3 * self.amplitude.powi(2));
        self.crosstalk = ((across - self.variance) / self.amplitude.powi(2)).clamp(0.0, 1.0);
        self.moments = Some(moments);
    }

    /// What turns a real part into a soft bit, in the group at a position.
    #[inline(always)]
    pub fn scale(&self, group: usize) -> f32 {
        2.0 * self.amplitude / (self.variance + self.jamming[group])
    }

    /// Fisher's information on the phase in one bit, over its [`scale`](Self::scale).
    pub fn phase_information(&self) -> f64 {
        let (amplitude, snr) = (
            f64::from(self.amplitude),
            f64::from(self.amplitude.powi(2) / self.variance),
        );
        // The mean square error of a bit's mean, over noise from -5 to 5 deviations.
        let doubt = integrate(PI, |angle| {
            let noise = 10.0 * (angle / PI - 0.5);
            (1.0 - (snr + snr.sqrt() * noise).tanh()) * (-0.5 * noise * noise).exp()
        }) * 10.0
            / (PI * TAU.sqrt());
        amplitude / 2.0 * (1.0 - doubt * (1.0 + f64::from(self.crosstalk) * snr)).max(0.02)
    }
}
