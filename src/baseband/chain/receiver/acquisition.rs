//! What the receiver does on the preamble: it finds the timing, then the frequency, and lets its
//! loops settle.

use super::front::Gate;
use super::rails::Rails;
use crate::baseband::chain::Design;
use crate::baseband::chain::frame::Pilots;
use crate::dsp::{Iq, Lanes, kernel};

/// The lags of the frequency estimate. Each settles the ambiguity of the next.
const LAGS: [usize; 4] = [1, 4, 16, 64];

/// How many symbols late the gates of the search were sampled.
///
/// Their steps from symbol to symbol are correlated with the preamble's at every half symbol within
/// the uncertainty. A carrier offset only turns those sums, and a jammed hop counts no more than another.
pub fn lateness(design: &Design, gates: &[Gate], pilots: &Pilots) -> Lanes {
    let window = design.acquisition.search.clone();
    let most = (2.0 * design.timing.uncertainty) as isize;
    let mut steps = [vec![Iq::ZERO; window.len()], vec![Iq::ZERO; window.len()]];
    let mut known = vec![Iq::ZERO; window.end + most as usize / 2 + 2];
    kernel! {
        for (index, pair) in gates[window.start - 1..].windows(2).enumerate() {
            steps[0][index] = pair[1].prompt.unit() * pair[0].prompt.unit().conj();
            steps[1][index] = pair[1].early.unit() * pair[0].early.unit().conj();
        }
        for (symbol, known) in known.iter_mut().enumerate().skip(1) {
            *known = pilots.step_back(symbol);
        }
        let (mut recent, mut best) = ([Lanes::ZERO; 3], [Lanes::ZERO; 3]);
        let mut best_lag = Lanes::ZERO;
        for lag in -most - 1..=most + 1 {
            let known = &known[window.start.wrapping_add_signed(lag >> 1)..];
            let mut sum = Iq::ZERO;
            for (&step, &known) in steps[(lag & 1) as usize].iter().zip(known) {
                sum += step * known;
            }
            recent = [recent[1], recent[2], sum.power().sqrt()];
            if lag > -most {
                let better = best[1].below(recent[1]);
                best_lag = better.select(((lag - 1) as f32).into(), best_lag);
                for (best, recent) in best.iter_mut().zip(recent) {
                    *best = better.select(recent, *best);
                }
            }
        }
        // The peak's neighbours place it between the half symbols, to about 0.05 for any roll-off.
        let skew = (best[2] - best[0]) / (best[0] + best[1] + best[2] + 1e-6);
        best_lag * 0.5 + skew * 0.55
    }
}

/// The carrier's offset in turns a symbol, up to ±1/2, from the autocorrelation of the preamble with
/// its modulation removed. Zero where that is no more than noise would give.
pub fn carrier_offset(design: &Design, symbols: &Rails, pilots: &Pilots) -> Lanes {
    let window = design.acquisition.tuning.clone();
    // The phase jumps from hop to hop.
    let coherent = design
        .modem
        .hopping()
        .map_or(usize::MAX, |_| design.frame.length);
    let mut carrier = vec![Iq::ZERO; window.len()];
    kernel! {
        for (carrier, symbol) in carrier.iter_mut().zip(window.clone()) {
            *carrier = symbols.carrier(symbol, pilots.phase(symbol)).unit();
        }
        let (mut offset, mut weakest) = (Lanes::ZERO, Lanes::splat(f32::MAX));
        for lag in LAGS.into_iter().filter(|&lag| lag <= coherent / 2) {
            let (mut sum, mut terms) = (Iq::ZERO, 0.0);
            for index in lag..carrier.len() {
                if (window.start + index) % coherent >= lag {
                    sum += carrier[index] * carrier[index - lag].conj();
                    terms += 1.0;
                }
            }
            let significance = sum.power() / terms;
            // Noise alone passes 6 once in 400 times, and passes 3 once in 20.
            weakest = weakest.min(if lag == 1 { significance * 0.5 } else { significance });
            let refinement = (sum.arg() - offset * lag as f32).wrap() / lag as f32;
            offset += Lanes::splat(3.0).below(weakest).select(refinement, Lanes::ZERO);
        }
        offset
    }
}
