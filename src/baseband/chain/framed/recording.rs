//! One lane's filtered samples: all that its receiver gets.
//!
//! The receiver reads them by its own clock, whose start and error stay hidden here. It may move its
//! tuner, which shifts the filter's centre. What it reads is shifted back, so the carrier's phase runs on
//! smoothly through every retuning.

use crate::dsp::{FractionalDelay, Iq, LANES, Lanes, Signal, kernel, vectors};
use std::collections::VecDeque;

/// The periods for which the tuner holds one frequency.
pub const CHUNK: usize = 128;

/// The periods of silence ahead of the first sample, and that the interpolator needs beyond a symbol.
const MARGIN: usize = 32;

/// How far the instants may drift, in periods, before the interpolator gets new taps.
const LARGEST_DRIFT: f64 = 0.002;

/// Evenly spaced instants, by the receiver's clock.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub start: f64,
    pub step: f64,
}

impl Grid {
    /// One period apart.
    pub fn from(start: f64) -> Self {
        Self { start, step: 1.0 }
    }

    /// The same from a later instant on.
    pub fn after(self, steps: f64) -> Self {
        Self {
            start: self.start + steps * self.step,
            ..self
        }
    }
}

/// A carrier at the first instant of a grid, with times in the grid's steps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tone {
    pub phase: f64,
    pub frequency: f64,
    pub rate: f64,
}

impl Tone {
    pub fn steady(frequency: f64) -> Self {
        Self {
            frequency,
            ..Self::default()
        }
    }

    /// The same from a later instant on.
    #[inline(always)]
    pub fn after(self, steps: f64) -> Self {
        Self {
            phase: self.phase + (self.frequency + self.rate * steps / 2.0) * steps,
            frequency: self.frequency + self.rate * steps,
            rate: self.rate,
        }
    }
}

/// What a receiver shows of its state from one time on.
#[derive(Clone, Copy)]
pub struct Mark {
    pub time: f64,
    pub gain: f64,
    pub carrier: Tone,
}

/// The recent samples of one lane.
pub struct Recording<'a> {
    /// The samples at each place within a period.
    phases: Vec<Signal>,
    /// The true time of their first.
    first: i64,
    /// The receiver's instants in true time.
    clock: Grid,
    interpolator: &'a FractionalDelay,
    /// The tuner at the start of each chunk, from the chunk `first_chunk` on.
    tuner: VecDeque<Tone>,
    first_chunk: usize,
    /// Where the tuner is going, and its largest step.
    wanted: (f64, f64),
    /// If a scope is watching.
    pub marks: Option<Vec<Mark>>,
}

impl<'a> Recording<'a> {
    /// With so many samples a period.
    pub fn new(phases: usize, interpolator: &'a FractionalDelay, clock: Grid) -> Self {
        let mut silence = Signal::default();
        silence.resize(MARGIN);
        Self {
            phases: vec![silence; phases],
            first: -(MARGIN as i64),
            clock,
            interpolator,
            tuner: VecDeque::new(),
            first_chunk: 0,
            wanted: (0.0, 0.0),
            marks: None,
        }
    }

    /// Starts the next chunk, and gives the frequency that the tuner takes out in it, in turns a sample.
    pub(super) fn next_tuning(&mut self, samples_per_period: usize) -> f32 {
        let (last, (wanted, step)) = (
            self.tuner
                .back()
                .map_or_else(Tone::default, |last| last.after(CHUNK as f64)),
            self.wanted,
        );
        let per_sample = ((last.frequency + (wanted - last.frequency).clamp(-step, step))
            / samples_per_period as f64) as f32;
        self.tuner.push_back(Tone {
            phase: last.phase.fract(),
            ..Tone::steady(f64::from(per_sample) * samples_per_period as f64)
        });
        per_sample
    }

    /// Appends one lane of some whole periods.
    pub(super) fn append(&mut self, samples: &[Iq], lane: usize) {
        let count = self.phases.len();
        for (phase, signal) in self.phases.iter_mut().enumerate() {
            signal.append_lane(samples.iter().skip(phase).step_by(count), lane);
        }
    }

    /// The true time of an instant of the receiver's. For the count alone.
    pub(super) fn true_time(&self, time: f64) -> f64 {
        self.clock.after(time).start
    }

    /// Whether it can be read up to a time.
    pub fn reaches(&self, time: f64) -> bool {
        self.true_time(time) + (MARGIN as f64) < (self.first + self.phases[0].len() as i64) as f64
    }

    /// Moves the tuner to a frequency at once. Gives the time from which the samples are rid of the change.
    pub fn retune(&mut self, frequency: f64) -> f64 {
        self.wanted = (frequency, f64::INFINITY);
        (((self.first_chunk + self.tuner.len() + 1) * CHUNK) as f64 / self.clock.step).ceil()
    }

    /// Lets the tuner follow a carrier, in steps too small to disturb it.
    pub fn follow(&mut self, carrier: Tone) {
        self.wanted = (
            carrier.frequency,
            (2.0 * carrier.rate.abs() * CHUNK as f64).max(2e-5),
        );
    }

    /// The frequency that the tuner has been given.
    pub fn tuning(&self) -> f64 {
        self.wanted.0
    }

    /// Lets go of what lies before a time, once that is worth the move.
    pub fn forget_before(&mut self, time: f64) {
        let dead = (self.true_time(time) as i64 - 2 * MARGIN as i64 - self.first).max(0) as usize;
        let dead = dead.min(self.phases[0].len().saturating_sub(CHUNK));
        if dead >= 4096 && 2 * dead >= self.phases[0].len() {
            self.phases
                .iter_mut()
                .for_each(|signal| signal.forget(dead));
            self.first += dead as i64;
            let chunks = self.first as usize / CHUNK - self.first_chunk;
            self.tuner.drain(..chunks);
            self.first_chunk += chunks;
        }
    }

    /// Shows the receiver's state, if a scope is watching.
    pub fn mark(&mut self, time: f64, gain: f64, carrier: Tone) {
        if let Some(marks) = &mut self.marks {
            marks.push(Mark {
                time,
                gain,
                carrier,
            });
        }
    }

    /// Reads so many instants, with a carrier taken out. Without one, only their power is of use.
    pub fn read(&self, grid: Grid, count: usize, carrier: Option<Tone>, output: &mut Signal) {
        let grid = Grid {
            start: self.true_time(grid.start),
            step: grid.step * self.clock.step,
        };
        let run = if (grid.step - 1.0).abs() * 2.0 * LANES as f64 > LARGEST_DRIFT {
            LANES
        } else {
            4 * LANES
        };
        let phases = self.phases.len();
        output.resize(count);
        kernel! {
            for first in (0..count).step_by(run) {
                let time = grid.after(first as f64).start;
                let place = (time + (grid.step - 1.0) * run as f64 / 2.0 - self.first as f64) * phases as f64;
                let taps = self.interpolator.taps_at(place.fract() as f32);
                let oldest = place as usize + 1 - FractionalDelay::HALF_LENGTH;
                let mut sums = [Iq::ZERO; 4];
                let (mut phase, mut index, length) = (oldest % phases, oldest / phases, run.min(count - first));
                for tap in taps {
                    for (sum, offset) in sums.iter_mut().zip(vectors(0..length)) {
                        *sum = self.phases[phase].load(index + offset).mul_add(Lanes::splat(tap), *sum);
                    }
                    (phase, index) = if phase + 1 == phases { (0, index + 1) } else { (phase + 1, index) };
                }
                let turn = carrier.map(|carrier| self.turn(time, grid.step, carrier.after(first as f64), run));
                for (&sum, offset) in sums.iter().zip(vectors(0..length)) {
                    output.store(first + offset, match turn {
                        Some((phase, step)) => sum * Iq::turning(phase + step * offset as f64, step),
                        None => sum,
                    });
                }
            }
        }
        output.resize(count);
    }

    /// The phase and the step that undo the tuner and take out a carrier, over a run from a true time.
    #[inline(always)]
    fn turn(&self, time: f64, step: f64, carrier: Tone, run: usize) -> (f64, f64) {
        let chunk = (((time + run as f64 / 2.0) / CHUNK as f64) as usize)
            .clamp(self.first_chunk, self.first_chunk + self.tuner.len() - 1);
        let tuner = self.tuner[chunk - self.first_chunk].after(time - (chunk * CHUNK) as f64);
        (
            tuner.phase - carrier.phase,
            tuner.frequency * step - carrier.after(run as f64 / 2.0).frequency,
        )
    }
}
