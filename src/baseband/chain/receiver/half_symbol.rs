//! The Doppler estimator of EDPSK, (4.6) and (4.7) of Kohl (1997).
//!
//! A quarter of a symbol before and after a symbol's peak the data are much the same, so the mean of
//! `x(t + T/4) x*(t - T/4)` turns by half of what the Doppler shift does in a symbol. The estimator sits
//! ahead of the matched filter, behind a flat low-pass that leaves the noise uncorrelated at that lag.

use crate::baseband::chain::loop_design::DOPPLER_WINDOW;
use crate::baseband::chain::{Design, Scope};
use crate::dsp::{Decimator, FractionalDelay, Iq, Lanes, RaisedCosine, SampleBuffer, kernel};

/// A root-Nyquist filter for half symbols: flat to 0.8 symbol rates, and 3 dB down at 1.
const LOW_PASS: RaisedCosine = RaisedCosine { rolloff: 0.2 };

/// The estimator at work.
pub struct HalfSymbol {
    low_pass: Decimator,
    filtered: SampleBuffer,
    /// The samples a symbol behind the low-pass: at least 4.
    rate: usize,
    /// The symbols that it may be read from their nominal instants.
    range: usize,
    interpolator: FractionalDelay,
    /// The samples before and after the peaks of one update's symbols.
    quarters: [Vec<Iq>; 2],
    sum: Iq,
    /// After each update, in turns a symbol.
    estimates: Vec<Lanes>,
}

impl HalfSymbol {
    /// Before the first sample.
    pub fn new(design: &Design) -> Self {
        let samples = design.samples_per_pulse;
        let step = (1..=samples / 4)
            .rfind(|&step| samples.is_multiple_of(step))
            .unwrap_or(1);
        let (rate, range) = (samples / step, design.timing.range + 2);
        Self {
            low_pass: LOW_PASS.matched_filter(samples / 2, step),
            filtered: SampleBuffer::after_silence(range * rate),
            rate,
            range,
            interpolator: FractionalDelay::new(LOW_PASS),
            quarters: [(); 2].map(|()| vec![Iq::ZERO; design.timing.interval]),
            sum: Iq::ZERO,
            estimates: Vec::new(),
        }
    }

    /// Takes in the next block.
    pub fn take(&mut self, block: &[Iq]) {
        self.low_pass.filter(block, &mut self.filtered);
    }

    /// Whether it has the samples of the symbols ahead of this one.
    pub fn covers(&self, symbol: usize) -> bool {
        self.filtered.end() >= ((symbol + self.range) * self.rate) as isize
    }

    /// Updates the estimate with the symbols from `first` on, whose peaks come `late` symbols late.
    pub fn update(&mut self, first: usize, late: Lanes) {
        let start = (first * self.rate) as isize;
        for (quarter, side) in self.quarters.iter_mut().zip([-0.25, 0.25]) {
            self.interpolator.set((late + side) * self.rate as f32);
            self.interpolator
                .read(&self.filtered, start, self.rate, quarter);
        }
        self.filtered
            .forget_before(start - (self.range * self.rate) as isize);
        let [before, after] = &self.quarters;
        // An exponential window of half the length has the lag and the noise of the rectangular one.
        let memory = 1.0 - 2.0 * before.len() as f32 / DOPPLER_WINDOW as f32;
        let estimate = kernel! {
            let mut sum = self.sum * Lanes::splat(memory);
            for (&after, before) in after.iter().zip(before) {
                sum += after * before.conj();
            }
            self.sum = sum;
            sum.arg() * 2.0
        };
        self.estimates.push(estimate);
    }

    /// Turns each symbol back by the estimate, against the one before.
    pub fn remove_doppler(&self, symbols: &mut [Iq], scope: &mut Option<Scope>) {
        let interval = self.quarters[0].len();
        kernel! {
            let mut phase = Lanes::ZERO;
            for (update, &estimate) in symbols.chunks_mut(interval).zip(&self.estimates) {
                for symbol in update {
                    phase = (phase - estimate).wrap();
                    *symbol = *symbol * Iq::cis(phase);
                }
            }
        }
        if let Some(scope) = scope {
            for symbol in 0..symbols.len() {
                scope.see_carrier(symbol, None, self.estimates[symbol / interval].0[0]);
            }
        }
    }
}
