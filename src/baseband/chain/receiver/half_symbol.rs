//! The Doppler estimator of EDPSK (Simon and Divsalar; (4.6) and (4.7) of Kohl 1997).
//!
//! Over half a symbol the data mostly stay the same, so the mean of `x(t) x*(t - T/2)` turns by half
//! of what the Doppler shift does in a symbol. It sits ahead of the matched filter, behind a flat
//! low-pass that leaves the noise uncorrelated at that lag.

use crate::baseband::chain::{Design, Scope};
use crate::dsp::{Decimator, Iq, Lanes, RaisedCosine, Tape, kernel};

/// The symbols that the estimate averages.
pub const WINDOW: usize = 1000;

/// A root-Nyquist filter for half symbols: flat to 0.8 symbol rates, and 3 dB down at 1.
const LOW_PASS: RaisedCosine = RaisedCosine { rolloff: 0.2 };

/// The estimator at work.
pub struct HalfSymbol {
    low_pass: Decimator,
    filtered: Tape,
    sum: Iq,
    symbols_per_block: usize,
    /// After each block, in turns a symbol.
    estimates: Vec<Lanes>,
}

impl HalfSymbol {
    /// Before the first sample.
    pub fn new(design: &Design) -> Self {
        let half = design.samples_per_pulse / 2;
        Self {
            low_pass: LOW_PASS.matched_filter(half, half),
            filtered: Tape::after_silence(1),
            sum: Iq::ZERO,
            symbols_per_block: design.pulses_per_block,
            estimates: Vec::new(),
        }
    }

    /// Takes in the next block.
    pub fn observe(&mut self, block: &[Iq]) {
        let last = self.filtered.end() - 1;
        self.low_pass.filter(block, &mut self.filtered);
        // An exponential window of half the length has the lag and the noise of the rectangular one.
        let memory = 1.0 - 2.0 * self.symbols_per_block as f32 / WINDOW as f32;
        let estimate = kernel! {
            let mut sum = self.sum * Lanes::splat(memory);
            for pair in self.filtered.since(last).windows(2) {
                sum += pair[1] * pair[0].conj();
            }
            self.sum = sum;
            sum.arg() * 2.0
        };
        self.estimates.push(estimate);
        self.filtered.forget_before(self.filtered.end() - 1);
    }

    /// Turns each symbol back by the estimate, against the one before.
    pub fn remove_doppler(&self, symbols: &mut [Iq], scope: &mut Option<Scope>) {
        kernel! {
            let mut phase = Lanes::ZERO;
            for (block, &estimate) in symbols.chunks_mut(self.symbols_per_block).zip(&self.estimates) {
                for symbol in block {
                    phase = (phase - estimate).wrap();
                    *symbol = *symbol * Iq::cis(phase);
                }
            }
        }
        if let Some(scope) = scope {
            for symbol in 0..symbols.len() {
                scope.see_carrier(
                    symbol,
                    None,
                    self.estimates[symbol / self.symbols_per_block].0[0],
                );
            }
        }
    }
}
