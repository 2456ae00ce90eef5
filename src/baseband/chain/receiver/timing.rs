//! Gain control and the timing loop.
//!
//! One detector serves all modems: `Re(prompt* (late - early))`. On unspread symbols its sum is
//! Gardner's, (3.9) of Kohl (1997). On despread ones it is the dot-product discriminator of an
//! early-late delay-locked loop, one chip wide.
//!
//! The receiver's clock runs free, so the interpolator reads each symbol at the sum of that clock's
//! error and of the loop's correction. The loop sees only the samples.

use super::acquisition;
use super::front::{Front, Gate};
use super::rails::Rails;
use crate::baseband::chain::Design;
use crate::baseband::chain::frame::Pilots;
use crate::baseband::chain::loop_design::{Covariance, Gains};
use crate::dsp::{Iq, Lanes, kernel, stepwise};

/// The time constant of the gain control, in symbols.
const GAIN_MEMORY: usize = 64;

/// The receiver clips at this multiple of the RMS amplitude.
const CLIPPING: f32 = 1000.0;

#[inline(always)]
fn clip(symbol: Iq) -> Iq {
    Iq::new(
        symbol.re.clamp(-CLIPPING, CLIPPING),
        symbol.im.clamp(-CLIPPING, CLIPPING),
    )
}

/// Samples every symbol at its peak, and scales the burst to unit power.
pub fn sample_on_time(design: &Design, front: &mut Front, symbols: &mut Rails) {
    let (interval, mut energy) = (design.timing.interval, Lanes::ZERO);
    for first in (0..design.frame.symbols()).step_by(interval) {
        let gates = front.sample(first, Lanes::ZERO);
        kernel! {
            let rails = [&mut symbols.direct, &mut symbols.mirror];
            for (rail, gates) in rails.into_iter().zip(gates.chunks_exact(interval)) {
                for (symbol, gate) in stepwise(rail[first..].iter_mut().zip(gates)) {
                    *symbol = gate.prompt;
                    energy += gate.prompt.power();
                }
            }
        }
    }
    kernel! {
        let gain = (energy / design.frame.symbols() as f32).max(1e-30.into()).sqrt().recip();
        for rail in [&mut symbols.direct, &mut symbols.mirror] {
            for symbol in stepwise(rail) {
                *symbol = *symbol * gain;
            }
        }
    }
}

/// The state of the two loops. Times are in pulses.
struct Loops {
    gain: Lanes,
    /// How late the interpolator reads.
    late: Lanes,
    /// What the free-running clock adds to that with each symbol.
    drift: Lanes,
    /// What the loop adds.
    rate: Lanes,
    /// All that the loop has added.
    correction: Lanes,
    covariance: Covariance,
}

/// Samples the symbols with the loops, and on the way acquires the timing and the carrier's frequency.
pub fn track(design: &Design, front: &mut Front, pilots: &Pilots, symbols: &mut Rails) {
    let (interval, plan) = (design.timing.interval, &design.acquisition);
    let (late, drift) = front.clock();
    let mut loops = Loops {
        gain: Lanes::ZERO,
        late,
        drift,
        rate: Lanes::ZERO,
        correction: Lanes::ZERO,
        covariance: design.timing.prior,
    };
    let mut searched = Vec::new();
    for first in (0..design.frame.symbols()).step_by(interval) {
        let end = first + interval;
        let gates = front.sample(first, loops.late);
        let mut jump = Lanes::ZERO;
        if end <= plan.search.end {
            searched.extend_from_slice(gates);
        }
        if end == plan.search.end {
            jump = -acquisition::lateness(design, &searched, pilots);
        }
        kernel!(loops.update(design, first, gates, jump, symbols));
        if end == plan.tuning.end && design.is_coherent() && design.modem.coarse_frequency {
            front.tune(acquisition::carrier_offset(design, symbols, pilots));
        }
        if let Some(scope) = front.scope() {
            scope.see_timing(first..end, loops.gain, loops.correction);
        }
    }
}

impl Loops {
    #[inline(always)]
    fn update(
        &mut self,
        design: &Design,
        first: usize,
        gates: &[Gate],
        jump: Lanes,
        symbols: &mut Rails,
    ) {
        let (timing, count) = (&design.timing, design.timing.interval as f32);
        let mut power = Lanes::splat(1e-30);
        for gate in gates {
            power = gate.prompt.power().mul_add(count.recip().into(), power);
        }
        // Until the search is over, a hopping signal may be absent.
        let plan = &design.acquisition;
        if first == 0 || !plan.search.is_empty() && first <= plan.tuning.start {
            self.gain = power.sqrt().recip();
        }

        // A sudden jammer must not swing the loop before the gain has come down.
        let scale = (self.gain * self.gain).min(Lanes::splat(2.0) / power);
        for (rail, gates) in [&mut symbols.direct, &mut symbols.mirror]
            .into_iter()
            .zip(gates.chunks_exact(timing.interval))
        {
            for (symbol, gate) in stepwise(rail[first..].iter_mut().zip(gates)) {
                *symbol = clip(gate.prompt * self.gain);
            }
        }
        let mut error = Lanes::ZERO;
        for gate in gates {
            let mut term = gate.prompt.dot(gate.late - gate.early) * scale;
            if timing.weighs_by_power {
                term = term * (Lanes::splat(2.0) - gate.prompt.power() * scale);
            }
            error += term;
        }
        let error = (error / timing.slope).clamp(-count, count);

        let mut gains = Gains::new(0.0);
        if first >= plan.search.end {
            let (steady, opening) = (Gains::new(timing.bandwidth), self.covariance.gains(count));
            gains.proportional = steady.proportional.max(opening.proportional);
            gains.integral = steady.integral.max(opening.integral);
        }
        let fastest = (0.005 * design.pulses_per_symbol as f32).min(0.25);
        self.rate = (self.rate + error * gains.integral).clamp(-fastest, fastest);
        let step = jump + error * gains.proportional + self.rate * count;
        self.correction += step;
        let buffer = 2.0 * timing.range as f32;
        self.late += step + self.drift * count;
        self.late -= (self.late / buffer).round() * buffer;

        // The step is bounded, so the gain recovers as quickly as it fell.
        let level = (power * self.gain * self.gain).min(1e12.into());
        let pace = count / (first + 2 * timing.interval).min(GAIN_MEMORY) as f32;
        let change = (Lanes::splat(1.0) - level) / (level + 1.0) * pace;
        self.gain = (self.gain * (change + 1.0)).min(1e15.into());
    }
}
