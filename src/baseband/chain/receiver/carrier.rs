//! Carrier recovery: a second-order loop on the phase between each symbol and its decision (Kohl 1997,
//! figure 3.5). Pilots stand in for decisions, and each sync word settles the `M`-fold ambiguity.

use super::rails::Rails;
use crate::baseband::chain::frame::Pilots;
use crate::baseband::chain::loop_design::{Gains, OPENING, carrier_bandwidth};
use crate::baseband::chain::{Design, Scope};
use crate::dsp::{Iq, Lanes, kernel};

/// A symbol weighs as much as its amplitude, up to this.
const HEAVIEST: f32 = 1.5;

/// The turns from the nearest of `points` evenly spaced phases to the sample, weighted by its amplitude.
#[inline(always)]
fn phase_error(sample: Iq, phase: Lanes, points: f32) -> Lanes {
    let weight = sample.power().sqrt().min(HEAVIEST.into()) * points.recip();
    ((sample.arg() - phase) * points).wrap() * weight
}

/// Turns the symbols back by the loop's phase. Returns how often a sync word showed that it had slipped.
///
/// A hop starts at a phase of its own. Its sync word gives that phase, and the loop refines it as a
/// running mean would, while the frequency carries over.
pub fn track(
    design: &Design,
    pilots: &Pilots,
    symbols: &mut Rails,
    tuning: Lanes,
    scope: &mut Option<Scope>,
) -> Lanes {
    let (frame, start) = (&design.frame, design.acquisition.carrier_start);
    let hops = design.modem.hopping().is_some();
    let points = frame.points();
    let narrowest = carrier_bandwidth(&design.modem);
    let opens = design.modem.coarse_frequency && !hops;
    // Where I and Q have codes of their own, a quarter turn no longer looks like data.
    let ambiguity = if design.spreads_apart() { 2.0 } else { points };
    kernel! {
        let (mut phase, mut frequency, mut slips) = (Lanes::ZERO, Lanes::ZERO, Lanes::ZERO);
        let mut first = start;
        while first < frame.body().end {
            let acquiring = first < frame.preamble;
            let length = if acquiring && !hops { frame.preamble - first } else { frame.length };

            let mut word = Iq::ZERO;
            for index in 0..frame.sync {
                let carrier = symbols.carrier(first + index, pilots.phase(first + index));
                // The splatter of a strong jammer at a change of channel must not outvote the rest.
                let limit = (carrier.power().sqrt().recip() * HEAVIEST).min(1.0.into());
                word += carrier * limit * Iq::cis(-(phase + frequency * index as f32));
            }
            if hops || acquiring {
                phase += word.arg();
            } else {
                let slip = (word.arg() * ambiguity).round();
                phase += slip / ambiguity;
                if first > frame.preamble {
                    slips += slip.abs().min(1.0.into());
                }
            }

            for (index, symbol) in (first..first + length).enumerate() {
                let mut gains = Gains::new(narrowest);
                if acquiring && opens {
                    gains = Gains::new(narrowest.max(OPENING.0 / (OPENING.1 + index as f32)));
                } else if hops && index < frame.sync {
                    gains = Gains::new(0.0);
                } else if hops {
                    gains.proportional = gains.proportional.max(1.0 / (index + 1) as f32);
                }
                if let Some(scope) = scope {
                    scope.see_carrier(symbol, Some(phase.0[0]), tuning.0[0] + frequency.0[0]);
                }
                let (direct, back) = (symbols.direct[symbol], Iq::cis(-phase));
                let error = if acquiring || index < frame.sync {
                    phase_error(symbols.carrier(symbol, pilots.phase(symbol)), phase, 1.0)
                } else if let Some(&mirror) = symbols.mirror.get(symbol) {
                    let joined = direct * back + (mirror * back).conj();
                    let decision = (joined.arg() * points).round() / points;
                    phase_error(symbols.carrier(symbol, decision), phase, 1.0)
                } else {
                    phase_error(direct, phase, points)
                };
                symbols.turn(symbol, back);
                phase = error.mul_add(gains.proportional.into(), (phase + frequency).wrap());
                frequency = error.mul_add(gains.integral.into(), frequency);
            }
            frequency = frequency.wrap();
            first += length;
        }
        for (index, symbol) in (first..first + frame.tail).enumerate() {
            symbols.turn(symbol, Iq::cis(-(phase + frequency * index as f32)));
        }
        slips
    }
}

/// Turns the symbols back by the best constant phase of the burst, or of each hop. Each symbol's phase
/// comes from the others alone, so that its own noise cannot flatter it.
pub fn remove_best_phase(design: &Design, on_air: &[Lanes], symbols: &mut Rails) {
    let body = design.frame.body();
    let length = design
        .modem
        .hopping()
        .map_or(body.len(), |_| design.frame.length);
    kernel! {
        for first in body.step_by(length) {
            let (mut sum, known) = (Iq::ZERO, (first..).zip(&on_air[first..first + length]));
            for (symbol, &phase) in known.clone() {
                sum += symbols.carrier(symbol, phase);
            }
            for (symbol, &phase) in known {
                symbols.turn(symbol, (sum - symbols.carrier(symbol, phase)).unit().conj());
            }
            // An equaliser also reads what lies around the frames.
            if design.frame.tail > 0 {
                for symbol in (0..first).chain((first + length..).take(design.frame.tail)) {
                    symbols.turn(symbol, sum.unit().conj());
                }
            }
        }
    }
}
