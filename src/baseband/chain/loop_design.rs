//! The settings of the receiver's loops, and the timetable of the preamble on which they acquire.

use super::frame::{LONGEST_SLIP, STRETCH, frame_and_sync};
use crate::baseband::{Detector, Modem, Synchronization};
use crate::dsp::RaisedCosine;
use std::ops::Range;

/// The gains of a second-order loop with a damping of 1/√2, for a detector of unit slope.
#[derive(Clone, Copy)]
pub(super) struct Gains {
    pub(super) proportional: f32,
    pub(super) integral: f32,
}

impl Gains {
    /// From the one-sided noise bandwidth in symbol rates: `B = ω (ζ + 1 / (4ζ)) / 2`.
    #[inline(always)]
    pub(super) fn new(bandwidth: f32) -> Self {
        Self {
            proportional: 8.0 / 3.0 * bandwidth,
            integral: 32.0 / 9.0 * bandwidth * bandwidth,
        }
    }
}

/// The timing loop's noise bandwidth in symbol rates, unless the modem sets it.
const USUAL_TIMING_BANDWIDTH: f64 = 0.001;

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
pub(super) struct Covariance {
    time: f32,
    both: f32,
    rate: f32,
}

impl Covariance {
    /// The gains for the next update, of this many symbols.
    #[inline(always)]
    pub(super) fn gains(&mut self, symbols: f32) -> Gains {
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
    pub(super) bandwidth: f32,
    /// What the loop expects at its start.
    pub(super) prior: Covariance,
    pub(super) weighs_by_power: bool,
    /// The detector's output for each pulse of error.
    pub(super) slope: f32,
}

impl TimingDesign {
    /// For this modem, behind transponder filters of this width in pulse rates.
    pub fn new(modem: &Modem, pulse: RaisedCosine, filter_width: Option<f64>) -> Self {
        let factor = modem.pulses_per_symbol();
        let bandwidth = modem
            .timing_loop_bandwidth
            .map_or(USUAL_TIMING_BANDWIDTH, |share| share.unit());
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
        let weighs_by_power = modem.times_by_envelope(filter_width);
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

/// The carrier loop's noise bandwidth in symbol rates, unless the modem sets it.
const USUAL_CARRIER_BANDWIDTH: f64 = 0.005;

/// Behind a coarse estimate, the bandwidth narrows on the preamble as `OPENING.0 / (OPENING.1 + symbols)`.
pub(super) const OPENING: (f32, f32) = (1.5, 64.0);

pub(super) fn carrier_bandwidth(modem: &Modem) -> f32 {
    modem
        .carrier_loop_bandwidth
        .map_or(USUAL_CARRIER_BANDWIDTH, |share| share.unit()) as f32
}

/// The symbols that the carrier loop needs to come down to its own bandwidth.
fn carrier_settling(modem: &Modem) -> usize {
    (OPENING.0 / carrier_bandwidth(modem)) as usize
}

/// The symbols that the Doppler estimate of EDPSK averages.
pub const DOPPLER_WINDOW: usize = 1000;

/// The symbols that the timing is searched on, and that the frequency is measured on. Twice as many
/// with hopping, where some hops may be jammed.
const WINDOW: usize = 128;

/// The least symbols that the carrier loop gets ahead of the first frame.
const CARRIER_SETTLING: usize = 192;

/// An ideal receiver only waits for the filters and the echoes.
const IDEAL_PREAMBLE: usize = 128;

/// The equaliser's taps on each side of its middle one, and the symbols of preamble that it trains on.
pub const EQUALIZER_HALF_LENGTH: usize = 16;
pub const EQUALIZER_TRAINING: usize = 1536;

/// The timetable of the preamble, in symbols.
pub struct Acquisition {
    /// Where the timing is searched. Empty with DSSS, whose loop pulls in by itself.
    pub search: Range<usize>,
    /// Where the frequency is measured.
    pub tuning: Range<usize>,
    /// Where the carrier loop starts.
    pub carrier_start: usize,
    /// The whole length.
    pub preamble: usize,
}

impl Acquisition {
    /// For a tuner and a hop synthesiser that take `latency` symbols to respond.
    pub fn new(modem: &Modem, timing: &TimingDesign, latency: usize) -> Self {
        let hop = modem.hopping().map(|_| frame_and_sync(modem).0);
        let window = hop.map_or(WINDOW, |_| 2 * WINDOW);
        let stretch = |symbols: usize| symbols.next_multiple_of(STRETCH);
        let whole_hops = |symbols: usize| symbols.next_multiple_of(hop.unwrap_or(1));
        let (search, settled) = match hop {
            Some(hop) => {
                let end = stretch(hop / 2 + window.max(2 * hop));
                (hop / 2 + 4..end, end + latency)
            }
            None if modem.pulses_per_symbol() > 1 => (0..0, WINDOW / 2),
            None => (4..WINDOW, WINDOW),
        };
        let tuning = stretch(settled)..stretch(settled) + window;
        let carrier_start = whole_hops(tuning.end + latency);
        let mut preamble = IDEAL_PREAMBLE;
        if modem.sync == Synchronization::Loops {
            preamble = (search.end + timing.settling()).max(tuning.end);
            if modem.modulation.differences() == 0 {
                preamble =
                    preamble.max(carrier_start + carrier_settling(modem).max(CARRIER_SETTLING));
            }
        }
        if modem.detector == Detector::Estimator {
            preamble = preamble.max(DOPPLER_WINDOW);
        }
        if modem.equalizes() {
            preamble += EQUALIZER_TRAINING;
        }
        Self {
            search,
            tuning,
            carrier_start,
            preamble: whole_hops(preamble),
        }
    }
}
