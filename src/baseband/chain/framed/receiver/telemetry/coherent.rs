//! The coherent demodulator of BPSK, QPSK, OQPSK and GMSK.
//!
//! The carrier follows soft decisions. It may settle on any of the constellation's symmetries, which
//! the frame synchroniser tells apart by the marker.

use super::super::equalizer::{Equalizer, HALF_LENGTH};
use super::super::timing::{self, SEGMENT, Timing};
use super::super::tracker::{Belief, Reading, Track, Wander};
use super::acquisition;
use super::demodulator::{Demodulator, SOUGHT, WINDOW};
use super::rails::{self, Levels, groups, mean_bit};
use crate::baseband::chain::framed::recording::{Grid, Recording, Tone};
use crate::baseband::{Modem, Modulation};
use crate::dsp::{Iq, Lanes, Signal, kernel, vectors};
use num_complex::{Complex32, Complex64};
use std::f64::consts::TAU;

/// The least wander, in square radians a period, that is allowed for while following the data.
const LEAST_WANDER: f64 = 1e-6;

/// The furthest that the tuner walks in search of a signal.
const FURTHEST: f64 = 1.0;

/// A spectrum that leans further than this is taken for a carrier beyond the line's range.
const LEANING: f64 = 0.12;

pub struct Coherent {
    modulation: Modulation,
    /// How far off centre a carrier may stay.
    tolerance: f64,
    chirp: f64,
    timing: Timing,
    /// What is taken out as a window is read, and what is believed of the rest.
    tone: Tone,
    belief: Belief,
    wander: Wander,
    /// Whether the next window is the first of a carrier that has just been found.
    is_new: bool,
    /// Whether the search has followed the spectrum's leaning.
    has_leant: bool,
    levels: Levels,
    equalizer: Option<Equalizer>,
    line: Signal,
    rails: Vec<Signal>,
}

impl Coherent {
    /// For a Doppler rate of about `chirp`, in turns a square period.
    pub fn new(modem: &Modem, chirp: f64) -> Self {
        Self {
            modulation: modem.modulation,
            tolerance: 0.02 * modem.rolloff.sqrt(),
            chirp,
            timing: Timing::new(1, 0.0),
            tone: Tone::default(),
            belief: Belief::new(0.0, 0.0, 0.0),
            wander: Wander::default(),
            is_new: false,
            has_leant: false,
            levels: Levels::default(),
            equalizer: modem.equalizes().then(Equalizer::default),
            line: Signal::default(),
            rails: vec![
                Signal::default();
                if modem.modulation == Modulation::Bpsk {
                    1
                } else {
                    2
                }
            ],
        }
    }

    fn measure_timing(&mut self, input: &Recording, until: f64) {
        let (frequency, scratch) = (self.tone.frequency, &mut self.line);
        match self.modulation.is_offset() {
            true => self.timing.measure(until, |start| {
                line_of_square(input, start, frequency, scratch)
            }),
            false => self
                .timing
                .measure(until, |start| timing::line_of_power(input, start, scratch)),
        }
    }

    /// Reads a window onto the rails.
    fn read(&mut self, input: &Recording, grid: Grid) {
        match &self.equalizer {
            Some(equalizer) => {
                let margin = -(HALF_LENGTH as f64);
                input.read(
                    grid.after(margin),
                    WINDOW + 2 * HALF_LENGTH,
                    Some(self.tone.after(margin)),
                    &mut self.line,
                );
                equalizer.apply(&self.line, &mut self.rails[0]);
            }
            None => input.read(grid, WINDOW, Some(self.tone), &mut self.rails[0]),
        }
        let [first, second] = &mut self.rails[..] else {
            return;
        };
        if self.modulation.is_offset() {
            input.read(grid.after(0.5), WINDOW, Some(self.tone.after(0.5)), second);
        } else {
            second.clone_from(first);
        }
        kernel! {
            for index in vectors(0..WINDOW) {
                let symbols = second.load(index);
                second.store(index, Iq::new(symbols.im, -symbols.re));
            }
        }
    }

    /// The carrier's phase at the start of a window, but for the constellation's symmetry.
    fn blind_phase(&self) -> f64 {
        let start = || {
            self.rails
                .iter()
                .flat_map(|rail| (0..WINDOW / 8).map(|index| rail.at(index)))
        };
        match self.modulation {
            Modulation::Qpsk => {
                f64::from(
                    (-start()
                        .map(|symbol| symbol.powu(4) / symbol.norm_sqr().max(1e-30))
                        .sum::<Complex32>())
                    .arg(),
                ) / (4.0 * TAU)
            }
            _ => {
                f64::from(
                    start()
                        .map(|symbol| symbol * symbol)
                        .sum::<Complex32>()
                        .arg(),
                ) / (2.0 * TAU)
            }
        }
    }

    /// Reads the phase of each group at the tracker's prediction, as a loop does, and then smooths it.
    fn follow(&mut self) -> (Track, Belief) {
        let (information, wander) = (
            self.levels.phase_information(),
            self.wander.best().max(LEAST_WANDER),
        );
        let (mut belief, mut readings) = (self.belief, Vec::new());
        for (position, (group, time)) in groups().enumerate() {
            belief.predict(time, wander);
            let (tone, scale, mut slope) =
                (belief.tone(), self.levels.scale(position), Lanes::ZERO);
            kernel! {
                for index in vectors(group.clone()) {
                    let here = tone.after(index as f64 - time);
                    let back = Iq::turning(-here.phase, -here.frequency);
                    for rail in &self.rails {
                        let bits = rail.load(index) * back;
                        slope += mean_bit(bits.re * scale) * bits.im;
                    }
                }
            }
            let weight = information * (group.len() * self.rails.len()) as f64;
            let value = tone.phase + (f64::from(slope.sum()) / 2.0 / weight / TAU).clamp(-0.4, 0.4);
            readings.push(Reading {
                time,
                value,
                variance: 1.0 / (weight * f64::from(scale) * TAU * TAU),
            });
            belief.take(readings[position]);
        }
        self.wander = self.wander.after(self.belief, &readings, 0.95);
        self.belief
            .smooth(&readings, self.wander.best(), WINDOW as f64)
    }

    /// The best constant phase, against the bits that were sent.
    fn ideal_phase(&self, truth: &[Signal]) -> Track {
        let products =
            self.rails.iter().zip(truth).flat_map(|(rail, bits)| {
                (0..WINDOW).map(|index| rail.at(index) * bits.at(index).re)
            });
        Track(vec![(
            0.0,
            f64::from(products.sum::<Complex32>().arg()) / TAU,
        )])
    }

    /// Trains the equaliser on the means of the bits.
    fn train(&mut self, soft: &[f32], phase: &Track, scratch: &mut Signal) {
        let Some(equalizer) = &mut self.equalizer else {
            return;
        };
        let symbol = |(index, bits): (usize, &[f32])| {
            let mean = Complex32::new(
                (bits[0] / 2.0).tanh(),
                bits.get(1).map_or(0.0, |bit| (bit / 2.0).tanh()),
            );
            mean * Complex32::from_polar(
                self.levels.amplitude,
                (phase.at(index as f64).0.fract() * TAU) as f32,
            )
        };
        let wanted = soft
            .chunks_exact(self.rails.len())
            .enumerate()
            .map(symbol)
            .collect();
        equalizer.train(
            &self.line,
            &wanted,
            std::slice::from_ref(&(0..WINDOW)),
            scratch,
        );
    }
}

impl Demodulator for Coherent {
    fn acquire(&mut self, input: &mut Recording, start: f64) -> Result<(), f64> {
        let (line, leaning) = acquisition::find(input, start, self.modulation);
        // Far off centre, a line may be an alias. A neighbouring carrier also makes the spectrum lean,
        // so the tuner takes one step that way, and no further than a line can call it back.
        let leans = leaning.abs() > LEANING && !std::mem::replace(&mut self.has_leant, true);
        let line = match line.filter(|_| !leans) {
            Some(line) if line.offset.abs() <= self.tolerance => line,
            line => {
                let offset = line.map_or(leaning.clamp(-LEANING, LEANING), |line| line.offset);
                return Err(input.retune((input.tuning() + offset).clamp(-FURTHEST, FURTHEST)));
            }
        };
        let chirp = self.chirp.min(line.chirp);
        self.tone = Tone::steady(input.tuning() + line.offset);
        self.belief = Belief::new(
            0.0,
            line.deviation * (1.0 + 3.0 * chirp / line.chirp),
            chirp,
        );
        self.timing = Timing::new(1 + usize::from(self.modulation.is_offset()), start);
        (self.wander, self.levels, self.is_new) = (Wander::default(), Levels::default(), true);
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
        let count = self.rails.len();
        let on_rail = |bits: &[f32], rail: usize| {
            bits.iter()
                .skip(rail)
                .step_by(count)
                .map(|&bit| bit.into())
                .collect::<Signal>()
        };
        let truth = truth.map(|bits| {
            (0..count)
                .map(|rail| on_rail(bits, rail))
                .collect::<Vec<_>>()
        });
        let mut grid = Grid::from(start);
        if truth.is_none() {
            self.measure_timing(input, start + WINDOW as f64);
            grid = self.timing.grid_near(start);
        }
        // The first window is followed twice: with guessed levels, and with measured ones.
        let mut course = None;
        for round in 0..=usize::from(self.is_new) {
            self.read(input, grid);
            self.levels.inspect(&self.rails);
            if self.is_new && round == 0 {
                self.belief = self.belief.at_phase(self.blind_phase(), 1e-3);
            }
            let (phase, end) = match &truth {
                Some(truth) => (self.ideal_phase(truth), self.belief),
                None => self.follow(),
            };
            rails::turn(&mut self.rails, &phase);
            self.levels.measure(&self.rails, truth.as_deref());
            course = Some((phase, end));
        }
        let (phase, end) = course.expect("there is a round");

        soft.clear();
        for (position, (group, _)) in groups().enumerate() {
            let scale = self.levels.scale(position);
            soft.extend(
                group
                    .flat_map(|index| self.rails.iter().map(move |rail| rail.at(index).re * scale)),
            );
        }
        self.train(soft, &phase, symbols);
        symbols.clone_from(&self.rails[0]);
        if self.modulation.is_offset() {
            (0..WINDOW).for_each(|index| {
                symbols.set(
                    index,
                    Complex32::new(self.rails[0].at(index).re, self.rails[1].at(index).re),
                )
            });
        }
        if truth.is_none() {
            input.mark(
                grid.start,
                self.levels.amplitude.recip().into(),
                Tone {
                    phase: self.tone.phase + phase.at(0.0).0,
                    ..self.tone
                },
            );
            (self.belief, self.is_new) = (end, false);
            self.belief.fold_into(&mut self.tone);
            input.follow(self.tone.after(WINDOW as f64 / 2.0));
        }
        grid
    }
}

/// The timing line of OQPSK and GMSK, at twice the period's rate: the two lines of the signal's
/// square against each other, which leaves out the carrier's phase.
fn line_of_square(
    input: &Recording,
    start: f64,
    frequency: f64,
    scratch: &mut Signal,
) -> Complex64 {
    let (mut lines, mut energy) = ([Complex64::ZERO; 2], 1e-30);
    for late in [0.0, 0.25, 0.5, 0.75] {
        input.read(
            Grid::from(start + late),
            SEGMENT,
            Some(Tone::steady(frequency).after(late)),
            scratch,
        );
        let (mut square, mut power) = (Iq::ZERO, Lanes::ZERO);
        kernel! {
            for index in vectors(0..SEGMENT) {
                let symbols = scratch.load(index);
                (square, power) = (square + symbols * symbols, power + symbols.power());
            }
        }
        let (square, turn) = (square.sum(), Complex64::cis(TAU * late));
        let square = Complex64::new(square.re.into(), square.im.into());
        (lines, energy) = (
            [lines[0] + square / turn, lines[1] + square * turn],
            energy + f64::from(power.sum()),
        );
    }
    lines[0] * lines[1].conj() / energy.powi(3)
}
