//! The carrier's phase through a frame, from its headers, its pilots and soft decisions on its data.
//!
//! Pilots give the frequency only up to a multiple of one turn in 1476 symbols, and a wrong multiple
//! leaves perfect pilots and useless data. So until the frequency is certain, every one that the coarse
//! estimate allows is followed through the frame, and the data decides between them.

use super::super::tracker::{Belief, Reading, Track, Wander};
use super::buffers::Buffers;
use super::demodulator::Demodulator;
use super::layout::{Layout, PILOT_PERIOD};
use crate::baseband::chain::framed::recording::Tone;
use crate::dsp::{Iq, Lanes, Signal, kernel, vectors};
use std::f64::consts::TAU;

/// The largest Doppler rate, in turns a square symbol, at which the pilots' phases can be unwrapped.
const LARGEST_CHIRP: f64 = 3e-8;

/// A frequency error below this is within the tracker's grasp.
const SAFE_ERROR: f64 = 2.5e-4;

/// A guess is dropped when the logarithm of its likelihood is this far below the best one's.
const HOPELESS: f64 = 15.0;

/// The data helps once the phase may wander this far between pilots, as a variance times Es/N0.
const NEEDS_DATA: f64 = 0.005;

/// The least wander, in square radians a symbol, that is allowed for while following the data.
const LEAST_WANDER: f64 = 1e-6;

/// The share of the evidence on the wander that outlasts a frame.
const MEMORY: f64 = 0.9;

/// What is known of the carrier at the start of a frame.
pub struct Carrier {
    /// What is taken out as the frame is read.
    pub tone: Tone,
    /// About the rest.
    belief: Belief,
    chirp: f64,
    /// The rest's frequency by the coarse estimates, and its variance.
    coarse: (f64, f64),
    wander: Wander,
}

/// One way to follow the carrier through a frame.
pub struct Course {
    pub phase: Track,
    start: Belief,
    end: Belief,
    wander: Wander,
    /// The logarithm of its likelihood.
    score: f64,
}

impl Course {
    /// How unlikely its steps are for a random walk about its mean frequency, as a logarithm.
    fn roughness(&self, wander: f64) -> f64 {
        let knots = &self.phase.0;
        let (first, last) = (knots[0], knots[knots.len() - 1]);
        let mean = (last.1 - first.1) / (last.0 - first.0);
        let step = |pair: &[(f64, f64)]| {
            (pair[1].1 - pair[0].1 - mean * (pair[1].0 - pair[0].0)).powi(2)
                / (pair[1].0 - pair[0].0)
        };
        knots.windows(2).map(step).sum::<f64>() * TAU * TAU / (2.0 * wander)
    }

    /// Its mean over the frame.
    fn frequency(&self, layout: Layout) -> f64 {
        (self.phase.at(layout.symbols() as f64).0 - self.phase.at(0.0).0) / layout.symbols() as f64
    }
}

impl Carrier {
    /// Near a frequency, with a Doppler rate of about `chirp`.
    pub fn new(frequency: f64, chirp: f64) -> Self {
        let chirp = chirp.min(LARGEST_CHIRP);
        Self {
            tone: Tone::steady(frequency),
            belief: Belief::new(0.0, 1e-3, chirp),
            chirp,
            coarse: (0.0, 1.0),
            wander: Wander::default(),
        }
    }

    /// Takes in a frame's coarse estimate.
    pub fn measure(&mut self, demodulator: &Demodulator) {
        let ((known, variance), (measured, weight)) =
            (self.coarse, demodulator.levels.coarse_frequency());
        let total = weight + 1.0 / variance;
        self.coarse = (
            ((measured * weight + known / variance) / total).clamp(-4e-3, 4e-3),
            1.0 / total,
        );
    }

    /// The likeliest course through the frame in the buffers.
    pub fn follow(
        &self,
        layout: Layout,
        demodulator: &mut Demodulator,
        buffers: &Buffers,
        scratch: &mut Signal,
    ) -> Course {
        let levels = &demodulator.levels;
        let known: Vec<_> = levels
            .blocks
            .iter()
            .map(|block| block.phase(levels.amplitude_at(block.places.start as f64)))
            .collect();
        let (esn0, end) = (levels.esn0(), layout.symbols() as f64);
        let mut courses: Vec<Course> = Vec::new();
        for start in self.guesses(layout) {
            let mut course = match layout.pilots {
                true => self.through(start, &known, end),
                false => self.along_data(
                    start,
                    (self.wander.best(), None),
                    &known,
                    layout,
                    demodulator,
                    buffers,
                ),
            };
            course.score -=
                (course.frequency(layout) - self.coarse.0).powi(2) / (2.0 * self.coarse.1);
            courses.push(course);
        }
        courses.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut rivals: Vec<Course> = Vec::new();
        for course in courses {
            let is_new = rivals.iter().all(|rival| {
                (rival.frequency(layout) - course.frequency(layout)).abs() > 0.3 / end
            });
            // Without pilots, the tracker's scores are of its own decisions, and say little.
            if is_new
                && rivals
                    .first()
                    .is_none_or(|best| !layout.pilots || course.score > best.score - HOPELESS)
            {
                rivals.push(course);
            }
        }
        if rivals.len() > 1 {
            for rival in &mut rivals {
                Demodulator::turn(layout, &rival.phase, &buffers.data, scratch);
                rival.score += likelihood(layout, scratch, demodulator, buffers);
            }
        }
        let best = rivals
            .into_iter()
            .max_by(|a, b| a.score.total_cmp(&b.score))
            .expect("there is always a guess");
        if !layout.pilots || best.wander.best() * PILOT_PERIOD as f64 / 6.0 * esn0 < NEEDS_DATA {
            return best;
        }

        // A loop follows the fastest wander, but slips where decisions are poor. Readings about the
        // pilots' course cannot slip, but need it to be near.
        let start = match self.is_in_doubt() {
            true => Belief::new(
                best.frequency(layout),
                2e-5 + self.chirp * end / 2.0,
                self.chirp,
            ),
            false => best.start,
        };
        let mut along = |guide: Option<&Track>| {
            self.along_data(
                start,
                (best.wander.best(), guide),
                &known,
                layout,
                demodulator,
                buffers,
            )
        };
        let nearer = along(Some(&best.phase));
        let [guided, looped] = [along(Some(&nearer.phase)), along(None)];
        let [of_guided, of_looped] = [&guided, &looped].map(|course| {
            Demodulator::turn(layout, &course.phase, &buffers.data, scratch);
            let miss = |reading: &Reading| {
                reading.miss(course.phase.at(reading.time).0).powi(2) / (2.0 * reading.variance)
            };
            likelihood(layout, scratch, demodulator, buffers)
                - known.iter().map(miss).sum::<f64>()
                - course.roughness(best.wander.best())
        });
        Course {
            wander: best.wander,
            ..if of_looped > of_guided {
                looped
            } else {
                guided
            }
        }
    }

    /// Moves on to the next frame.
    pub fn advance(&mut self, layout: Layout, course: &Course, has_decoded: bool) {
        let drift = self.chirp * layout.symbols() as f64;
        self.coarse = match has_decoded {
            true => (0.0, (SAFE_ERROR / 10.0).powi(2)),
            false => (
                self.coarse.0 - course.frequency(layout),
                self.coarse.1 + drift * drift / 4.0 + (SAFE_ERROR / 25.0).powi(2),
            ),
        };
        (self.belief, self.wander) = (course.end, course.wander);
        self.belief.fold_into(&mut self.tone);
    }

    fn is_in_doubt(&self) -> bool {
        self.coarse.0.abs() + 4.0 * self.coarse.1.sqrt() > SAFE_ERROR
    }

    /// The beliefs to start from: the last frame's, and one for each frequency that is still possible.
    fn guesses(&self, layout: Layout) -> impl Iterator<Item = Belief> {
        let deviation = self
            .coarse
            .1
            .sqrt()
            .hypot(self.chirp * layout.symbols() as f64 / 2.0);
        let spacing = if layout.pilots {
            0.25 / PILOT_PERIOD as f64
        } else {
            deviation / 2.0
        };
        let steps = ((4.0 * deviation / spacing).ceil() as i32).min(24);
        let others = (-steps..=steps).filter(|_| self.is_in_doubt());
        let others = others.map(move |step| {
            Belief::new(
                self.coarse.0 + f64::from(step) * spacing,
                spacing / 2.0,
                self.chirp,
            )
        });
        std::iter::once(self.belief).chain(others)
    }

    fn through(&self, start: Belief, readings: &[Reading], end: f64) -> Course {
        let wander = self.wander.after(start, readings, MEMORY);
        let (phase, carried) = start.smooth(readings, wander.best(), end);
        Course {
            phase,
            start,
            end: carried,
            wander,
            score: wander.score(),
        }
    }

    /// Reads the phase of each group of data between the known readings: about a `guide`, or else about
    /// the tracker's prediction, as a loop does.
    fn along_data(
        &self,
        start: Belief,
        (wander, guide): (f64, Option<&Track>),
        known: &[Reading],
        layout: Layout,
        demodulator: &mut Demodulator,
        buffers: &Buffers,
    ) -> Course {
        let usual = (1.0 / demodulator.levels.esn0()) as f32;
        let demapper = &mut demodulator.warping.demapper;
        let (information, wander) = (
            demapper.phase_information(usual).max(1e-6),
            wander.max(LEAST_WANDER),
        );
        let (mut belief, mut readings, mut known) =
            (start, Vec::new(), known.iter().copied().peekable());
        for (group, noise) in layout.groups().zip(&buffers.noise) {
            let time = layout.middle(&group);
            while let Some(reading) = known.next_if(|reading| reading.time < time) {
                belief.predict(reading.time, wander);
                belief.take(reading);
                readings.push(reading);
            }
            belief.predict(time, wander);
            let guided = guide
                .map(|guide| guide.at(time))
                .map(|(phase, frequency)| Tone {
                    phase,
                    ..Tone::steady(frequency)
                });
            let (tone, mut slope) = (guided.unwrap_or(belief.tone()), Lanes::ZERO);
            kernel! {
                for index in vectors(group.clone()) {
                    let here = tone.after((index - group.start) as f64 - (group.len() - 1) as f64 / 2.0);
                    slope += demapper.fit(buffers.data.load(index) * Iq::turning(-here.phase, -here.frequency), noise.power).1;
                }
            }
            // In a fade or under a jammer the information falls at least as fast as the noise rises.
            let weight = information * group.len() as f64 * f64::from(usual / noise.power);
            let value = tone.phase + (f64::from(slope.sum()) / weight / TAU).clamp(-0.4, 0.4);
            readings.push(Reading {
                time,
                value,
                variance: 1.0 / (weight * TAU * TAU),
            });
            belief.take(readings[readings.len() - 1]);
        }
        readings.extend(known);
        Course {
            score: 0.0,
            ..self.through(start, &readings, layout.symbols() as f64)
        }
    }
}

/// The logarithm of the likelihood of data at the decision point.
fn likelihood(
    layout: Layout,
    symbols: &Signal,
    demodulator: &mut Demodulator,
    buffers: &Buffers,
) -> f64 {
    let mut total = 0.0;
    kernel! {
        for (group, noise) in layout.groups().zip(&buffers.noise) {
            let mut sum = Lanes::ZERO;
            for index in vectors(group) {
                sum += demodulator.warping.demapper.fit(symbols.load(index), noise.power).0;
            }
            total += f64::from(sum.sum());
        }
    }
    total
}
