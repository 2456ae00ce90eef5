//! Follows a carrier's phase through noisy readings: a Kalman filter of the phase, the frequency and
//! its rate, with a smoothing pass back (Bryson and Frazier).
//!
//! How fast the phase wanders is chosen by the likelihood of the readings, so the tracker sets its own
//! bandwidth for phase noise and fading. Phases are in turns.

use crate::baseband::chain::framed::recording::Tone;
use nalgebra::{Matrix3, Vector3};
use std::f64::consts::TAU;

/// The variances that a period may add to the phase, in square radians.
const WANDERS: [f64; 8] = [1e-9, 1e-7, 1e-6, 4e-6, 1.6e-5, 6e-5, 2.5e-4, 1e-3];

/// The periods beyond which phase noise is steeper than a random walk.
const FLICKER: f64 = 3e4;

/// The periods in which the Doppler rate may change by as much as is expected of it.
const STEADY: f64 = 1e6;

/// A reading that misses by more than this many variances is a jump.
const JUMP: f64 = 20.0;

/// One measurement, of which whole turns are unknown.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub time: f64,
    pub value: f64,
    pub variance: f64,
}

impl Reading {
    /// How far it lies beyond a phase, within half a turn.
    pub fn miss(&self, phase: f64) -> f64 {
        self.value - phase - (self.value - phase).round()
    }
}

/// What is known at one time.
#[derive(Clone, Copy)]
pub struct Belief {
    time: f64,
    mean: Vector3<f64>,
    covariance: Matrix3<f64>,
    /// The Doppler rate that is expected.
    chirp: f64,
}

/// What the smoother needs of one update.
struct Update {
    predicted: f64,
    row: Vector3<f64>,
    miss: f64,
    variance: f64,
    /// The logarithm of the reading's likelihood.
    score: f64,
}

fn transition(time: f64) -> Matrix3<f64> {
    Matrix3::new(1.0, time, time * time / 2.0, 0.0, 1.0, time, 0.0, 0.0, 1.0)
}

impl Belief {
    /// At time 0, with any phase, and with these deviations of the frequency and of its rate.
    pub fn new(frequency: f64, deviation: f64, chirp: f64) -> Self {
        Self {
            time: 0.0,
            mean: Vector3::new(0.0, frequency, 0.0),
            covariance: Matrix3::from_diagonal(&Vector3::new(
                1.0,
                deviation * deviation,
                chirp * chirp,
            )),
            chirp,
        }
    }

    /// The same, sure of its phase to this variance.
    pub fn at_phase(mut self, phase: f64, variance: f64) -> Self {
        (self.mean[0], self.covariance[(0, 0)]) = (phase, variance);
        self
    }

    /// The carrier as it believes it.
    pub fn tone(&self) -> Tone {
        Tone {
            phase: self.mean[0],
            frequency: self.mean[1],
            rate: self.mean[2],
        }
    }

    /// Moves on to a time.
    pub fn predict(&mut self, time: f64, wander: f64) {
        let (passed, step) = (time - self.time, transition(time - self.time));
        let wander = wander / (TAU * TAU);
        let added = Vector3::new(
            wander,
            wander / (FLICKER * FLICKER),
            self.chirp * self.chirp / STEADY,
        ) * passed.abs();
        (self.time, self.mean) = (time, step * self.mean);
        self.covariance =
            step * self.covariance * step.transpose() + Matrix3::from_diagonal(&added);
    }

    /// Takes in a reading of the present time.
    pub fn take(&mut self, reading: Reading) {
        self.update(reading);
    }

    fn update(&mut self, reading: Reading) -> Update {
        let (predicted, mut variance) = (self.mean[0], self.covariance[(0, 0)] + reading.variance);
        let miss = reading.miss(predicted);
        let score = -0.5 * ((miss * miss / variance).min(JUMP) + variance.ln());
        if miss * miss > JUMP * variance {
            self.covariance[(0, 0)] += miss * miss;
            variance += miss * miss;
        }
        let row: Vector3<f64> = self.covariance.column(0).into();
        self.mean += row * (miss / variance);
        self.covariance -= row * row.transpose() / variance;
        Update {
            predicted,
            row,
            miss,
            variance,
            score,
        }
    }

    /// The logarithm of the likelihood of some readings.
    pub fn score(mut self, readings: &[Reading], wander: f64) -> f64 {
        let score = |reading: &Reading| {
            self.predict(reading.time, wander);
            self.update(*reading).score
        };
        readings.iter().map(score).sum()
    }

    /// The phase at each reading, in the light of all of them; and what the readings before `end` say
    /// of that time.
    pub fn smooth(mut self, readings: &[Reading], wander: f64, end: f64) -> (Track, Self) {
        let (mut updates, mut carried) = (Vec::with_capacity(readings.len()), self);
        for reading in readings {
            self.predict(reading.time, wander);
            updates.push(self.update(*reading));
            if reading.time < end {
                carried = self;
            }
        }
        let (mut pull, mut later, mut knots) = (
            Vector3::zeros(),
            self.time,
            Vec::with_capacity(readings.len()),
        );
        for (reading, update) in readings.iter().zip(&updates).rev() {
            pull = transition(later - reading.time).transpose() * pull;
            pull[0] += (update.miss - update.row.dot(&pull)) / update.variance;
            knots.push((reading.time, update.predicted + update.row.dot(&pull)));
            later = reading.time;
        }
        knots.reverse();
        carried.predict(end, wander);
        (Track(knots), carried)
    }

    /// Adds what it believes to a carrier at its own time, and starts anew from there with nothing left over.
    pub fn fold_into(&mut self, carrier: &mut Tone) {
        let (before, more) = (carrier.after(self.time), self.tone());
        *carrier = Tone {
            phase: (before.phase + more.phase).fract(),
            frequency: before.frequency + more.frequency,
            rate: before.rate + more.rate,
        };
        (self.time, self.mean) = (0.0, Vector3::zeros());
    }
}

/// How well each degree of wander has explained the readings.
#[derive(Clone, Copy)]
pub struct Wander([f64; WANDERS.len()]);

impl Default for Wander {
    /// A slight leaning to a steady phase.
    fn default() -> Self {
        Self(std::array::from_fn(|index| -0.3 * index as f64))
    }
}

impl Wander {
    /// The same after more readings. The earlier ones count by the share `memory`.
    pub fn after(self, belief: Belief, readings: &[Reading], memory: f64) -> Self {
        let best = self.score();
        Self(std::array::from_fn(|index| {
            (self.0[index] - best) * memory + belief.score(readings, WANDERS[index])
        }))
    }

    /// That of the likeliest.
    pub fn score(&self) -> f64 {
        self.0.into_iter().fold(f64::MIN, f64::max)
    }

    /// The likeliest, in square radians a period.
    pub fn best(&self) -> f64 {
        WANDERS[self
            .0
            .iter()
            .position(|score| *score == self.score())
            .unwrap_or(0)]
    }
}

/// Values at rising times, joined by straight lines that run on beyond the ends. There is at least one.
#[derive(Clone)]
pub struct Track(pub Vec<(f64, f64)>);

impl Track {
    /// The value and the slope at a time.
    #[inline]
    pub fn at(&self, time: f64) -> (f64, f64) {
        let next = self
            .0
            .partition_point(|knot| knot.0 < time)
            .max(1)
            .min(self.0.len() - 1);
        let (before, after) = (self.0[next.saturating_sub(1)], self.0[next]);
        let slope = (after.1 - before.1) / (after.0 - before.0).max(1e-9);
        (before.1 + slope * (time - before.0), slope)
    }
}
