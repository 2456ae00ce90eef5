//! An adaptive linear equaliser with one tap a symbol, trained a block at a time by least squares.
//!
//! A tap is used only as far as it stands out from the noise of its own estimate, so on a clean
//! channel the equaliser costs neither decibels nor time.

use crate::dsp::{Iq, Lanes, Signal, kernel, vectors};
use nalgebra::{DMatrix, DVector};
use num_complex::{Complex32, Complex64};
use std::ops::Range;

/// The taps on each side of the middle one. Its input has as many symbols more at either end.
pub const HALF_LENGTH: usize = 16;
const TAPS: usize = 2 * HALF_LENGTH + 1;

/// The most training symbols that are remembered.
const MEMORY: f64 = 100_000.0;

/// The symbols of a block from which the input's correlation is taken.
const CORRELATED: usize = 4096;

/// A tap is dropped below this many times its estimate's variance.
const SIGNIFICANCE: f32 = 4.0;

/// The equaliser of one receiver. Its middle tap is 1.
pub struct Equalizer {
    /// As least squares has them.
    fitted: [Complex32; TAPS],
    /// Those in use beside the middle one, each with its place.
    taps: Vec<(usize, Complex32)>,
    /// The input's correlation at each lag, over its power.
    correlation: [Complex64; TAPS],
    trained: f64,
}

impl Default for Equalizer {
    fn default() -> Self {
        Self {
            fitted: std::array::from_fn(|tap| f32::from(tap == HALF_LENGTH).into()),
            taps: Vec::new(),
            correlation: [Complex64::ZERO; TAPS],
            trained: 0.0,
        }
    }
}

fn widen(value: Complex32) -> Complex64 {
    Complex64::new(value.re.into(), value.im.into())
}

/// `Σ a[n] b*[n + lag]` over some ranges.
fn correlate(a: &Signal, b: &Signal, lag: usize, ranges: &[Range<usize>]) -> Complex64 {
    let mut sum = Iq::ZERO;
    kernel! {
        for range in ranges {
            for index in vectors(range.clone()) {
                sum += a.load(index) * Lanes::first(range.end - index) * b.load(index + lag).conj();
            }
        }
    }
    widen(sum.sum())
}

impl Equalizer {
    /// Writes the equalised symbols.
    pub fn apply(&self, input: &Signal, output: &mut Signal) {
        let count = input.len() - 2 * HALF_LENGTH;
        output.resize(count);
        kernel! {
            for index in vectors(0..count) {
                let mut sum = input.load(index + HALF_LENGTH);
                for &(place, tap) in &self.taps {
                    sum += input.load(index + place) * Iq::splat(tap);
                }
                output.store(index, sum);
            }
        }
        output.resize(count);
    }

    /// Learns from some rising ranges of the output for which it is `wanted`, with the carrier's phase
    /// and gain. It takes one step of Newton's method, as far as the new symbols weigh against the old.
    pub fn train(
        &mut self,
        input: &Signal,
        wanted: &Signal,
        ranges: &[Range<usize>],
        errors: &mut Signal,
    ) {
        let count = ranges.iter().map(Range::len).sum::<usize>() as f64;
        errors.resize(input.len());
        kernel! {
            for index in ranges.iter().flat_map(|range| vectors(range.clone())) {
                let mut sum = Iq::ZERO;
                for (place, &tap) in self.fitted.iter().enumerate() {
                    sum += input.load(index + place) * Iq::splat(tap);
                }
                errors.store(index, sum);
            }
        }
        let power = correlate(errors, errors, 0, ranges).re;
        let gain = correlate(wanted, errors, 0, ranges) / power;
        if count < 2.0 * TAPS as f64 || !gain.is_finite() || gain.norm() < 1e-3 {
            return;
        }
        kernel! {
            let gain = Iq::splat(Complex32::new(gain.re as f32, gain.im as f32));
            for range in ranges {
                for index in vectors(range.clone()) {
                    let (output, inside) = (errors.load(index), Lanes::first(range.end - index));
                    errors.store(index, output + (wanted.load(index) - output * gain - output) * inside);
                }
            }
        }
        let head = std::slice::from_ref(&(0..CORRELATED.min(input.len() - TAPS))).to_vec();
        let lags: [_; TAPS] = std::array::from_fn(|lag| correlate(input, input, lag, &head));
        self.trained = (self.trained + count).min(MEMORY);
        let share = count / self.trained;
        for (known, lag) in self.correlation.iter_mut().zip(lags) {
            *known += (lag / lags[0].re - *known) * share;
        }
        // The ridge keeps the step short where the channel has next to no signal.
        let matrix = DMatrix::from_fn(TAPS, TAPS, |row, column| match row.checked_sub(column) {
            Some(0) => 1.05.into(),
            Some(lag) => self.correlation[lag],
            None => self.correlation[column - row].conj(),
        });
        let gradient = DVector::from_fn(TAPS, |place, _| {
            correlate(errors, input, place, ranges) / power
        });
        let Some(step) = matrix
            .lu()
            .solve(&gradient)
            .filter(|step| step.iter().all(|tap| tap.is_finite()))
        else {
            return;
        };
        let taps: [_; TAPS] =
            std::array::from_fn(|place| widen(self.fitted[place]) + step[place] * share / gain);
        if taps[HALF_LENGTH].norm() < 0.1 {
            return;
        }
        self.fitted = taps
            .map(|tap| tap / taps[HALF_LENGTH])
            .map(|tap| Complex32::new(tap.re as f32, tap.im as f32));
        let variance = (correlate(errors, errors, 0, ranges).re
            / (power * gain.norm_sqr())
            / self.trained) as f32;
        let shrunk = self
            .fitted
            .iter()
            .map(|tap| tap * (1.0 - SIGNIFICANCE * variance / tap.norm_sqr()).max(0.0));
        self.taps = shrunk
            .enumerate()
            .filter(|(place, tap)| *place != HALF_LENGTH && *tap != Complex32::ZERO)
            .collect();
    }
}
