//! Frame synchronisation: finds the sync words again after the timing loop has slipped a symbol.
//!
//! It correlates the steps from symbol to symbol, so it needs no carrier phase. A flywheel averages
//! over several words, and lets go of an alignment only for a clearly better one.

use crate::baseband::chain::Design;
use crate::baseband::chain::frame::{Frame, LONGEST_SLIP, Pilots};
use crate::dsp::{Iq, LANES, Lanes, kernel, stepwise};

/// The steps that the flywheel remembers.
const MEMORY: usize = 60;

/// The power that another alignment must reach: eight times what noise gives on average.
const SIGNIFICANT: f32 = 8.0 * MEMORY as f32 / 1.75;

/// And its least ratio to that of the present one.
const HYSTERESIS: f32 = 1.5;

/// The symbols by which each frame comes late.
pub fn find_frames(design: &Design, pilots: &Pilots, symbols: &[Iq]) -> Vec<Lanes> {
    let frame = &design.frame;
    let mut slips = vec![Lanes::ZERO; frame.count];
    // With DSSS the code fixes the symbols' places.
    if design.is_ideal() || design.pulses_per_symbol > 1 {
        return slips;
    }
    let mut steps = [Iq::ZERO; MEMORY + 2 * LONGEST_SLIP];
    kernel! {
        let (mut scores, mut slip) = ([Iq::ZERO; 2 * LONGEST_SLIP + 1], Lanes::ZERO);
        // The end of the preamble spins the flywheel up.
        for word in 0..=frame.count {
            let (first, length) = match word.checked_sub(1) {
                None => (frame.preamble - MEMORY, MEMORY),
                Some(index) => (frame.start(index) + 1, frame.sync - 1),
            };
            let near = symbols[first - LONGEST_SLIP - 1..first + length + LONGEST_SLIP].windows(2);
            for (step, pair) in stepwise(steps.iter_mut().zip(near)) {
                *step = (pair[1] * pair[0].conj()).unit();
            }
            for score in stepwise(&mut scores) {
                *score = *score * Lanes::splat(1.0 - length as f32 / MEMORY as f32);
            }
            for index in 0..length {
                let known = pilots.step_back(first + index);
                for (score, &step) in stepwise(scores.iter_mut().zip(&steps[index..])) {
                    *score += step * known;
                }
            }
            let (mut present, mut best, mut best_slip) = (Lanes::ZERO, Lanes::ZERO, Lanes::ZERO);
            for (index, score) in scores.iter().enumerate() {
                let (candidate, power) = (index as f32 - LONGEST_SLIP as f32, score.power());
                present = (slip - candidate).abs().below(0.5.into()).select(power, present);
                best_slip = best.below(power).select(candidate.into(), best_slip);
                best = best.max(power);
            }
            let to_beat = (present * HYSTERESIS).max(SIGNIFICANT.into());
            slip = to_beat.below(best).select(best_slip, slip);
            slips[word.saturating_sub(1)] = slip;
        }
    }
    slips
}

/// Moves each frame's symbols to where they belong.
pub fn align(frame: &Frame, slips: &[Lanes], symbols: &mut [Iq]) {
    for lane in (0..LANES).filter(|&lane| slips.iter().any(|slip| slip.0[lane] != 0.0)) {
        let sampled: Vec<_> = symbols.iter().map(|symbol| symbol.lane(lane)).collect();
        for (index, slip) in slips.iter().enumerate() {
            let late = &sampled[frame
                .start(index)
                .wrapping_add_signed(slip.0[lane] as isize)..];
            for (symbol, late) in symbols[frame.start(index)..][..frame.length]
                .iter_mut()
                .zip(late)
            {
                (symbol.re.0[lane], symbol.im.0[lane]) = (late.re, late.im);
            }
        }
    }
}
