//! The differential detectors of Kohl (1997), section 4.1, and the lock detector.

use crate::baseband::chain::frame::{Frame, Pilots};
use crate::baseband::{Detector, Modem};
use crate::dsp::{Iq, Lanes, kernel, stepwise};

/// The branches of the multiphase detector, unless the modem sets them.
const USUAL_BRANCHES: u32 = 6;

/// The time constant, in symbols, of the energy by which it picks one.
const BRANCH_MEMORY: f32 = 16.0;

/// Leaves each symbol with the phase of its data.
pub fn detect(modem: &Modem, symbols: &mut [Iq]) {
    for stage in 0..modem.modulation.differences() {
        if stage == 1 && modem.detector == Detector::Multiphase {
            decide_in_best_branch(symbols, modem.branches.unwrap_or(USUAL_BRANCHES));
        } else {
            difference(symbols);
        }
    }
}

/// `r(t) r*(t - T)`, (4.5).
fn difference(symbols: &mut [Iq]) {
    kernel! {
        let mut before = Iq::ZERO;
        for symbol in stepwise(symbols) {
            (*symbol, before) = (*symbol * before.conj(), *symbol);
        }
    }
}

/// The second stage of the multiphase detector. The branches turn the first differences by multiples
/// of `π / L` within ±90°. That with the most energy in its real part, (4.13), is the one nearest to
/// half the phase of their mean square. Its hard decision is the next symbol's reference.
fn decide_in_best_branch(differences: &mut [Iq], branches: u32) {
    let branches = branches as f32;
    kernel! {
        let (mut square, mut before) = (Iq::ZERO, Lanes::ZERO);
        for difference in differences {
            square = square.mul_add((1.0 - 1.0 / BRANCH_MEMORY).into(), *difference * *difference);
            let nearest = (square.arg() * branches).round();
            // The branches at +90° and -90° are one.
            let branch = nearest.below((0.25 - branches / 2.0).into()).select(-nearest, nearest);
            let turned = *difference * Iq::cis(branch * (-0.5 / branches));
            *difference = turned * before;
            before = turned.re.below(Lanes::ZERO).select((-1.0).into(), 1.0.into());
        }
    }
}

/// The mean cosine of the phase error over the detected sync words: 1 in perfect lock, and 0 in none.
pub fn sync_agreement(frame: &Frame, pilots: &Pilots, detected: &[Iq]) -> Lanes {
    let differences = frame.modulation.differences();
    kernel! {
        let mut sum = Lanes::ZERO;
        for index in 0..frame.count {
            let word = frame.start(index) + differences..frame.payload(index).start;
            for (symbol, detected) in word.clone().zip(&detected[word]) {
                let known = match differences {
                    0 => pilots.phase(symbol),
                    1 => pilots.phase(symbol) - pilots.phase(symbol - 1),
                    _ => {
                        pilots.phase(symbol) - pilots.phase(symbol - 1) * 2.0
                            + pilots.phase(symbol - 2)
                    }
                };
                sum += Iq::cis(detected.arg() - known).re;
            }
        }
        sum / (frame.count * (frame.sync - differences)) as f32
    }
}
