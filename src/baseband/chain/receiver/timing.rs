//! Gain control and the timing loop.
//!
//! One detector serves all modems: `Re(prompt* (late - early))`. On unspread symbols its sum is
//! Gardner's, (3.9) of Kohl (1997). On despread ones it is the dot-product discriminator of an
//! early-late delay-locked loop, one chip wide.
//!
//! The receiver's clock runs free, so the interpolator reads each symbol at the sum of that clock's
//! error and of the loop's correction. The loop sees only the samples.

use super::front::{Front, Gate};
use super::rails::Rails;
use super::{Gains, acquisition};
use crate::baseband::chain::Design;
use crate::baseband::chain::frame::{LONGEST_SLIP, Pilots, STRETCH, frame_and_sync};
use crate::baseband::{Modem, Synchronization};
use crate::dsp::{Iq, Lanes, RaisedCosine, kernel, stepwise};

/// The loop's noise bandwidth in symbol rates, unless the modem sets it.
const USUAL_BANDWIDTH: f64 = 0.001;

/// Gardner's detector lives on the excess bandwidth. Below this roll-off each of its terms is weighted
/// by `2 - |prompt|²`, so that the loop also seeks the instant of the most constant envelope.
const LEAST_ROLLOFF: f64 = 0.25;

/// The same holds behind filters narrower than this many symbol rates, which distort that bandwidth.
const NARROWEST_FILTER: f64 = 2.5;

/// The time constant of the gain control, in symbols.
const GAIN_MEMORY: usize = 64;

/// The receiver clips at this multiple of the RMS amplitude.
const CLIPPING: f32 = 1000.0;

/// The RMS errors that the loop is opened for: of the search in symbols, and of the clock.
const SEARCH_ERROR: f32 = 0.06;
const CLOCK_ERROR: f32 = 4e-4;

/// The variance of the detector on one symbol, in pulses², at an Es/N0 of about 3 dB.
const DETECTOR_NOISE: f32 = 0.3;

/// The payload symbols during which the loop may still be narrowing.
const LATE_NARROWING: usize = 1000;

/// The covariance of the errors of the time and of the rate. The loop starts with the gains of the
/// Kalman filter that follow from it, and keeps them until they have fallen to its own.
#[derive(Clone, Copy)]
struct Covariance {
    time: f32,
    both: f32,
    rate: f32,
}

impl Covariance {
    /// The gains for the next update, of this many symbols.
    #[inline(always)]
    fn gains(&mut self, symbols: f32) -> Gains {
        let total = self.time * symbols + DETECTOR_NOISE;
        let gains = Gains {
            proportional: self.time / total,
            integral: self.both / total,
        };
        let rate = self.rate - gains.integral * symbols * self.both;
        let time = gains.proportional * DETECTOR_NOISE;
        let both = gains.integral * DETECTOR_NOISE;
        *self = Self {
            time: time + symbols * (2.0 * both + symbols * rate),
            both: both + symbols * rate,
            rate,
        };
        gains
    }
}

/// The settings of the timing loop.
pub struct TimingDesign {
    /// The symbols from one update to the next.
    pub interval: usize,
    /// The most pulses by which the receiver starts early or late.
    pub uncertainty: f64,
    /// The pulses that the receiver's buffer holds each way. A loop that drifts further drops or
    /// repeats twice as many.
    pub range: usize,
    bandwidth: f32,
    /// What the loop expects at its start.
    prior: Covariance,
    weighs_by_power: bool,
    /// The detector's output for each pulse of error.
    slope: f32,
}

impl TimingDesign {
    /// For this modem, behind transponder filters of this width in pulse rates.
    pub fn new(modem: &Modem, pulse: RaisedCosine, filter_width: Option<f64>) -> Self {
        let factor = modem.pulses_per_symbol();
        let bandwidth = modem
            .timing_loop_bandwidth
            .map_or(USUAL_BANDWIDTH, |share| share.unit());
        let ideal = modem.sync == Synchronization::Ideal;
        let longest = if ideal {
            STRETCH
        } else {
            (0.04 / bandwidth) as usize
        }
        .min(2 * STRETCH / factor);
        let hop = modem
            .hopping()
            .map(|_| frame_and_sync(modem).0)
            .filter(|_| !ideal);
        let cut_off = filter_width.is_some_and(|width| width < NARROWEST_FILTER);
        let weighs_by_power = factor == 1 && (modem.rolloff < LEAST_ROLLOFF || cut_off);
        Self {
            interval: 1 << longest.clamp(1, STRETCH).ilog2(),
            uncertainty: hop.unwrap_or(1) as f64 / 2.0,
            range: hop.unwrap_or(LONGEST_SLIP),
            bandwidth: bandwidth as f32,
            prior: Covariance {
                time: if factor > 1 {
                    1.0 / 12.0
                } else {
                    SEARCH_ERROR.powi(2)
                },
                both: 0.0,
                // A clock error moves the code by `factor` times as many chips.
                rate: (CLOCK_ERROR * factor as f32).min(0.03).powi(2),
            },
            weighs_by_power,
            slope: slope(modem, pulse, weighs_by_power) as f32,
        }
    }

    /// The symbols of preamble that the loop needs.
    pub fn settling(&self) -> usize {
        let narrowing = (1.5 / self.bandwidth).round() as usize;
        narrowing
            .saturating_sub(LATE_NARROWING)
            .max(narrowing.min(500))
    }
}

/// The detector's slope at its zero, from the pulse.
fn slope(modem: &Modem, pulse: RaisedCosine, weighs_by_power: bool) -> f64 {
    const SMALL: f64 = 1e-4;
    let across = |time: f64| pulse.whole(time + 0.5) - pulse.whole(time - 0.5);
    let term = |time: f64| pulse.whole(time + SMALL) * across(time + SMALL) / SMALL;
    let neighbours = (1..=200).map(f64::from);
    let others: f64 = neighbours
        .clone()
        .map(|time| term(time) + term(-time))
        .sum();
    let envelope: f64 = neighbours.map(|time| 2.0 * term(time)).sum();
    // Real symbols put all of their mutual interference into the envelope, and complex ones half.
    let weight = f64::from(weighs_by_power)
        * if modem.bits_per_symbol() == 1 {
            2.0
        } else {
            1.0
        };
    weight * envelope - term(0.0) - others / modem.pulses_per_symbol() as f64
}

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
    doubt: Covariance,
}

/// Samples the symbols with the loops, and on the way acquires the timing and the carrier's frequency.
pub fn track(design: &Design, front: &mut Front, pilots: Pilots, symbols: &mut Rails) {
    let (interval, plan) = (design.timing.interval, &design.acquisition);
    let (late, drift) = front.clock();
    let mut loops = Loops {
        gain: Lanes::ZERO,
        late,
        drift,
        rate: Lanes::ZERO,
        correction: Lanes::ZERO,
        doubt: design.timing.prior,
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
            let (steady, opening) = (Gains::new(timing.bandwidth), self.doubt.gains(count));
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
