//! An adaptive linear equaliser with one tap a symbol, by normalised least mean squares.
//!
//! A coherent receiver trains it on the preamble, and then on sync words and its own decisions. A
//! differential one has no phase to decide by, and only seeks a constant modulus.

use crate::baseband::chain::Design;
use crate::baseband::chain::frame::Pilots;
use crate::baseband::chain::loop_design::{EQUALIZER_HALF_LENGTH, EQUALIZER_TRAINING};
use crate::dsp::{Iq, Lanes, kernel, stepwise};

const TAPS: usize = 2 * EQUALIZER_HALF_LENGTH + 1;

/// The step falls to this, at which the taps' own noise costs 0.07 dB.
const LEAST_STEP: f32 = 1e-3;

/// Equalises the frames' symbols in place.
pub fn equalize(design: &Design, pilots: &Pilots, symbols: &mut [Iq]) {
    let (frame, input) = (&design.frame, symbols.to_vec());
    let (first, points) = (frame.preamble - EQUALIZER_TRAINING, frame.points());
    kernel! {
        let mut taps = [Iq::ZERO; TAPS];
        taps[EQUALIZER_HALF_LENGTH].re = 1.0.into();
        for symbol in first..frame.body().end {
            let window = &input[symbol - EQUALIZER_HALF_LENGTH..][..TAPS];
            let (mut output, mut energy) = (Iq::ZERO, Lanes::ZERO);
            for (&tap, &sample) in stepwise(taps.iter().zip(window)) {
                (output, energy) = (output + tap * sample, energy + sample.power());
            }
            let is_known = symbol.checked_sub(frame.preamble).is_none_or(|since| since % frame.length < frame.sync);
            let wanted = match (design.is_coherent(), is_known) {
                (true, true) => Iq::cis(pilots.phase(symbol)),
                (true, false) => Iq::cis((output.arg() * points).round() / points),
                (false, _) => output.unit(),
            };
            let step = (1.0 / (TAPS + (symbol - first) / 3) as f32).max(LEAST_STEP) * TAPS as f32;
            let error = (wanted - output) * (Lanes::splat(step) / energy.max((TAPS as f32).into()));
            for (tap, sample) in stepwise(taps.iter_mut().zip(window)) {
                *tap += error * sample.conj();
            }
            symbols[symbol] = output;
        }
    }
}
