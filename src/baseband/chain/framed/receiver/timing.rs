//! Symbol timing from the spectral line at the symbol rate (Oerder and Meyr 1988), which needs neither
//! the carrier's phase nor decisions.
//!
//! The line is measured in segments. A straight line through their phases gives the timing and the
//! clock's error together.

use crate::baseband::chain::framed::recording::{Grid, Recording};
use crate::dsp::{Lanes, Signal, kernel, vectors};
use num_complex::Complex64;
use std::collections::VecDeque;
use std::f64::consts::TAU;

/// The periods of a segment.
pub const SEGMENT: usize = 256;

/// The segments that are kept.
const MEMORY: usize = 256;

/// The clock errors that are searched, and those that are taken as likely.
const LARGEST_DRIFT: f64 = 1.1e-3;
const USUAL_DRIFT: f64 = 1e-4;

/// The timing of one signal.
pub struct Timing {
    /// The instants in a period.
    harmonic: f64,
    /// Each segment's `Σ value(t) exp(-j 2π harmonic t)`, weighted against its noise.
    lines: VecDeque<Complex64>,
    /// Where the last segment ends: a whole number.
    end: f64,
    drift: f64,
    /// Whether the drift has been found on a full memory.
    is_settled: bool,
}

/// The line of the power, from four instants a period.
pub fn line_of_power(input: &Recording, start: f64, scratch: &mut Signal) -> Complex64 {
    line_of(|instant| {
        input.read(Grid::from(start + instant), SEGMENT, None, scratch);
        let mut power = Lanes::ZERO;
        kernel! {
            for index in vectors(0..SEGMENT) {
                power += scratch.load(index).power();
            }
        }
        power.sum().into()
    })
}

/// That of any energy which peaks at the right instant. A jammed segment counts for little.
pub fn line_of(energy: impl FnMut(f64) -> f64) -> Complex64 {
    let [a, b, c, d] = [0.0, 0.25, 0.5, 0.75].map(energy);
    Complex64::new(a - c, d - b) / (a + b + c + d).powi(2).max(1e-100)
}

impl Timing {
    /// Measures from a time on.
    pub fn new(harmonic: usize, start: f64) -> Self {
        Self {
            harmonic: harmonic as f64,
            lines: VecDeque::new(),
            end: start.floor(),
            drift: 0.0,
            is_settled: false,
        }
    }

    /// Measures the segments that begin before a time, each from its start.
    pub fn measure(&mut self, until: f64, mut line: impl FnMut(f64) -> Complex64) {
        while self.end < until {
            self.lines.push_back(line(self.end));
            self.end += SEGMENT as f64;
        }
        self.lines.drain(..self.lines.len().saturating_sub(MEMORY));
    }

    /// The instants from that which is nearest to a time.
    pub fn grid_near(&mut self, time: f64) -> Grid {
        let spacing = 0.25 / (self.harmonic * (self.lines.len() * SEGMENT) as f64);
        let noise = self
            .lines
            .iter()
            .map(Complex64::norm_sqr)
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        let score = |drift: f64| self.sum(drift).norm_sqr() / noise;
        let (centre, steps) = if self.is_settled {
            (self.drift, 1)
        } else {
            (0.0, (LARGEST_DRIFT / spacing).ceil() as i32)
        };
        let trials = (-steps..=steps).map(|step| centre + f64::from(step) * spacing);
        // Noise alone must not make a receiver believe in a clock that is far out.
        let scores = trials.map(|drift| {
            (
                drift,
                score(drift)
                    - if drift.abs() > USUAL_DRIFT && !self.is_settled {
                        5.0
                    } else {
                        0.0
                    },
            )
        });
        let best = scores
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0.0, |best| best.0);
        let [low, middle, high] = [best - spacing / 2.0, best, best + spacing / 2.0].map(score);
        let peak = (high - low) / (2.0 * (2.0 * middle - low - high)).max(1e-12);
        self.drift =
            (best + peak.clamp(-1.0, 1.0) * spacing / 2.0).clamp(-LARGEST_DRIFT, LARGEST_DRIFT);
        self.is_settled = self.lines.len() == MEMORY;

        let late = -self.sum(self.drift).arg() / (TAU * self.harmonic)
            + self.drift * (time - self.end + SEGMENT as f64 / 2.0);
        let miss = (time - late) * self.harmonic;
        Grid {
            start: time - (miss - miss.round()) / self.harmonic,
            step: 1.0 / (1.0 - self.drift),
        }
    }

    /// The segments together, as at the middle of the last, if the instants drift so much in a period.
    fn sum(&self, drift: f64) -> Complex64 {
        let turn = Complex64::cis(-TAU * self.harmonic * drift * SEGMENT as f64);
        self.lines
            .iter()
            .fold(Complex64::ZERO, |sum, line| sum * turn + line)
    }
}
