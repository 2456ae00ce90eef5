//! The non-coherent demodulator of FSK: each bit is correlated with both tones, and the envelopes are
//! compared.

use super::super::timing::{self, SEGMENT, Timing};
use super::demodulator::{Demodulator, SOUGHT, WINDOW};
use crate::baseband::chain::framed::recording::{Grid, Recording, Tone};
use crate::dsp::{Iq, Lanes, Signal, kernel, vectors};
use crate::math::sinc;
use num_complex::Complex32;
use std::f64::consts::{PI, TAU};

/// The carrier offsets that are searched: so many eighths of the symbol rate to either side.
const EIGHTHS: i32 = 6;

/// The bits that share one noise level, and how much stronger than the quiet ones they are when jammed.
const GROUP: usize = 32;
const JAMMED: f32 = 2.5;

pub struct Fsk {
    correlator: Correlator,
    timing: Timing,
}

struct Correlator {
    /// The tones' distance from the carrier.
    deviation: f64,
    /// The instants of a bit that are read.
    instants: usize,
    frequency: f64,
    /// For the upper and the lower tone, the sums over each half of a bit.
    sums: [[Signal; 2]; 2],
    scratch: Signal,
}

impl Correlator {
    /// Correlates so many bits, whose middles are on the grid.
    fn run(&mut self, input: &Recording, grid: Grid, count: usize) {
        for sum in self.sums.iter_mut().flatten() {
            sum.resize(0);
            sum.resize(count);
        }
        for instant in 0..self.instants {
            let late = instant as f64 / self.instants as f64 - 0.5;
            input.read(
                grid.after(late),
                count,
                Some(Tone::steady(self.frequency).after(late)),
                &mut self.scratch,
            );
            let upper = Complex32::from_polar(
                1.0 / self.instants as f32,
                (-TAU * self.deviation * late) as f32,
            );
            kernel! {
                for (sums, tone) in self.sums.iter_mut().zip([upper, upper.conj()]) {
                    let sum = &mut sums[usize::from(late >= 0.0)];
                    for index in vectors(0..count) {
                        sum.store(index, sum.load(index) + self.scratch.load(index) * Iq::splat(tone));
                    }
                }
            }
        }
    }

    /// The powers of both tones in a vector of bits.
    #[inline(always)]
    fn powers(&self, index: usize) -> [Lanes; 2] {
        let [upper, lower] = &self.sums;
        [
            (upper[0].load(index) + upper[1].load(index)).power(),
            (lower[0].load(index) + lower[1].load(index)).power(),
        ]
    }

    /// The stronger tone's power, summed over so many bits.
    fn energy(&mut self, input: &Recording, start: f64, count: usize) -> f64 {
        self.run(input, Grid::from(start), count);
        let mut sum = Lanes::ZERO;
        kernel! {
            for index in vectors(0..count) {
                let [upper, lower] = self.powers(index);
                sum += upper.max(lower);
            }
        }
        sum.sum().into()
    }

    /// The carrier's offset, from the stronger tone's turn between the halves of each bit.
    fn offset(&self) -> f64 {
        let (mut turn, [upper, lower]) = (Iq::ZERO, &self.sums);
        kernel! {
            for index in vectors(0..WINDOW) {
                let [high, low] = self.powers(index);
                let is_upper = low.below(high).select(1.0.into(), Lanes::ZERO);
                turn = (upper[1].load(index) * upper[0].load(index).conj()).unit().mul_add(is_upper, turn);
                turn = (lower[1].load(index) * lower[0].load(index).conj()).unit().mul_add(Lanes::splat(1.0) - is_upper, turn);
            }
        }
        f64::from(turn.sum().arg()) / PI
    }
}

impl Fsk {
    /// For a modulation index, and a recording with so many samples a bit.
    pub fn new(index: f64, instants: usize) -> Self {
        let correlator = Correlator {
            deviation: index / 2.0,
            instants,
            frequency: 0.0,
            sums: Default::default(),
            scratch: Signal::default(),
        };
        Self {
            correlator,
            timing: Timing::new(1, 0.0),
        }
    }

    fn measure_timing(&mut self, input: &Recording, until: f64) {
        self.timing.measure(until, |start| {
            timing::line_of(|late| self.correlator.energy(input, start + late, SEGMENT))
        });
    }
}

impl Demodulator for Fsk {
    fn acquire(&mut self, input: &mut Recording, start: f64) -> Result<(), f64> {
        let energy = |eighths: i32| {
            self.correlator.frequency = f64::from(eighths) / 8.0;
            (
                self.correlator.frequency,
                self.correlator.energy(input, start, WINDOW)
                    + self.correlator.energy(input, start + 0.5, WINDOW),
            )
        };
        let best = (-EIGHTHS..=EIGHTHS)
            .map(energy)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        self.correlator.frequency = best.map_or(0.0, |best| best.0);
        self.timing = Timing::new(1, start);
        self.measure_timing(input, start + SOUGHT as f64);
        Ok(())
    }

    fn demodulate(
        &mut self,
        input: &mut Recording,
        start: f64,
        truth: Option<&[f32]>,
        soft: &mut Vec<f32>,
        symbols: &mut Signal,
    ) -> Grid {
        let mut grid = Grid::from(start);
        if truth.is_none() {
            self.measure_timing(input, start + WINDOW as f64);
            grid = self.timing.grid_near(start);
        }
        self.correlator.run(input, grid, WINDOW);
        let powers: Vec<[f32; 2]> = vectors(0..WINDOW)
            .flat_map(|index| {
                let [upper, lower] = self.correlator.powers(index);
                upper.0.into_iter().zip(lower.0).map(<[f32; 2]>::from)
            })
            .collect();
        let totals: Vec<f32> = powers
            .chunks(GROUP)
            .map(|group| group.iter().flatten().sum::<f32>() / GROUP as f32)
            .collect();
        let mut sorted = totals.clone();
        sorted.sort_by(f32::total_cmp);
        let quiet = sorted[sorted.len() / 4];

        // The stronger tone's halves differ by noise alone, and both powers add to `A² (1 + ρ²) + 2 N`.
        let (mut sum, mut noise, mut count) = (0.0, 0.0, 1e-9);
        for (index, pair) in powers
            .iter()
            .enumerate()
            .filter(|(index, _)| totals[index / GROUP] <= JAMMED * quiet)
        {
            let [first, second] = &self.correlator.sums[usize::from(pair[1] > pair[0])];
            (sum, noise, count) = (
                sum + pair[0] + pair[1],
                noise + (first.at(index) - second.at(index)).norm_sqr(),
                count + 1.0,
            );
        }
        let leak = sinc(2.0 * self.correlator.deviation).powi(2) as f32;
        let signal = ((sum - 2.0 * noise).max(0.2 * sum) / (1.0 + leak) / count).max(1e-30);
        let (amplitude, noise) = (signal.sqrt(), (noise / count).max(1e-3 * signal));
        soft.clear();
        for (group, total) in powers.chunks(GROUP).zip(totals) {
            let scale = 2.0 * amplitude
                / if total > JAMMED * quiet {
                    noise + (total - quiet) / 2.0
                } else {
                    noise
                };
            // `√(4 + x²)` has the slopes of `ln I₀(x)` near zero and far from it.
            let weight = |power: f32| (4.0 + power * scale * scale).sqrt();
            soft.extend(
                group
                    .iter()
                    .map(|[upper, lower]| weight(*upper) - weight(*lower)),
            );
        }
        *symbols = powers
            .iter()
            .map(|[upper, lower]| Complex32::new(upper.sqrt(), lower.sqrt()))
            .collect();
        if truth.is_none() {
            self.correlator.frequency += self.correlator.offset();
            input.mark(
                grid.start,
                amplitude.recip().into(),
                Tone::steady(self.correlator.frequency),
            );
            input.follow(Tone {
                rate: 1e-5,
                ..Tone::steady(self.correlator.frequency.clamp(-1.0, 1.0))
            });
        }
        grid
    }
}
