//! Holds what the receiver decided against what was sent.

use super::frame::most_symbols;
use super::receiver::Reception;
use super::{Burst, Design};
use crate::baseband::Direction;
use crate::baseband::estimate::{Decision, Evidence, Observer};
use crate::dsp::{Iq, Lanes, Words, kernel};
use crate::units::Loss;
use num_complex::Complex32;
use std::ops::AddAssign;

/// What bursts add up to.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    /// The payload symbols counted.
    pub symbols: u64,
    /// The bursts that did not lock.
    pub unlocked: u64,
    /// The energy at the decision point that follows the ideal symbols.
    pub signal: f64,
    /// The rest of it.
    pub error: f64,
    /// Each burst's mean power into the tube, against saturation.
    pub tube_input: f64,
    /// The same out of it.
    pub tube_output: f64,
}

impl Sums {
    /// The RMS error vector over the RMS symbol, up to that of a signal 40 dB below the noise.
    pub fn evm(&self) -> f64 {
        (self.error / self.signal).sqrt().min(100.0)
    }

    /// The tube's input and output below saturation, if these are the sums of so many bursts.
    pub fn backoffs(&self, bursts: u64) -> [Option<Loss>; 2] {
        [self.tube_input, self.tube_output]
            .map(|power| (power > 0.0).then(|| Loss::from_linear(bursts as f64 / power)))
    }
}

impl AddAssign for Sums {
    fn add_assign(&mut self, more: Self) {
        self.symbols += more.symbols;
        self.unlocked += more.unlocked;
        self.signal += more.signal;
        self.error += more.error;
        self.tube_input += more.tube_input;
        self.tube_output += more.tube_output;
    }
}

/// The result of one burst.
pub struct Count {
    /// The wrong payload bits.
    pub errors: u64,
    /// What else was measured.
    pub sums: Sums,
    /// What the estimator saw at the last receiver.
    pub evidence: Evidence,
    /// What it saw at that of a regenerative transponder.
    pub on_board: Option<Evidence>,
}

/// What one receiver was really given. Only the count knows it.
#[derive(Clone, Copy)]
pub struct Sent<'a> {
    pub on_air: &'a [Lanes],
    /// Of the last hop, behind the matched filter.
    pub noise_rms: Lanes,
    pub receiver: Direction,
}

/// Counts each burst's errors against the `original` symbols, and measures the error vectors against
/// those that were sent to this receiver.
pub fn count(
    design: &Design,
    bursts: &[Burst],
    reception: &Reception,
    sent: Sent,
    original: &[Lanes],
) -> Vec<Count> {
    let (frame, on_air) = (&design.frame, sent.on_air);
    let counted = |burst: &Burst| {
        let full = frame.payload_symbols() as u64;
        (most_symbols(burst.job) - burst.index * full).min(full)
    };
    let limit = Lanes::from_fn(|lane| bursts.get(lane).map_or(0, counted) as f64);
    let (mut errors, mut excess, mut scatter) = (Lanes::ZERO, Lanes::ZERO, Lanes::ZERO);
    kernel! {
        let mut seen = 0.0;
        for index in 0..frame.count {
            for symbol in frame.payload(index) {
                let detected = reception.symbols()[symbol];
                let data = original[symbol] - frame.carried_over(original, symbol);
                let ideal = Iq::cis(on_air[symbol] - frame.carried_over(on_air, symbol));
                let mut vector = detected * ideal.conj();
                vector.re -= 1.0.into();
                let counts = Lanes::splat(seen).below(limit);
                let wrong = wrong_bits(detected.arg(), data, frame.points());
                errors += counts.select(wrong, Lanes::ZERO);
                excess += counts.select(vector.re, Lanes::ZERO);
                scatter += counts.select(vector.power(), Lanes::ZERO);
                seen += 1.0;
            }
        }
    }
    let of_lane = |(lane, burst): (usize, &Burst)| {
        let symbols = counted(burst);
        let mean_excess = f64::from(excess.0[lane]) / symbols as f64;
        Count {
            errors: errors.0[lane] as u64,
            sums: Sums {
                symbols,
                unlocked: u64::from(!reception.locked[lane]),
                signal: symbols as f64 * (1.0 + mean_excess).powi(2),
                error: (f64::from(scatter.0[lane]) - symbols as f64 * mean_excess.powi(2)).max(0.0),
                ..Sums::default()
            },
            evidence: evidence(design, burst, lane, reception, sent),
            on_board: None,
        }
    };
    bursts.iter().enumerate().map(of_lane).collect()
}

/// The bits in which the Gray codes of the points nearest to two phases differ.
#[inline(always)]
fn wrong_bits(phase: Lanes, other: Lanes, points: f32) -> Lanes {
    let differing: Words =
        ((phase * points).whole() ^ (other * points).whole()) & (points as u32 - 1);
    let gray = differing ^ (differing >> 1);
    ((gray & 1) + ((gray >> 1) & 1) + (gray >> 2)).signed()
}

/// Shows the watched runs of one lane to the job's estimator.
fn evidence(
    design: &Design,
    burst: &Burst,
    lane: usize,
    reception: &Reception,
    Sent {
        on_air,
        noise_rms,
        receiver,
    }: Sent,
) -> Evidence {
    if !design.is_watched() {
        return Evidence::default();
    }
    let key = burst.key("observer").numbered(receiver as u64);
    let mut observer = Observer::new(burst.job.estimator, &design.modem, key);
    let eighths: [_; 8] =
        std::array::from_fn(|step| Complex32::cis(step as f32 * std::f32::consts::FRAC_PI_4));
    for (frame, run) in design.watched_runs() {
        observer.observe(run.map(|symbol| {
            let (noisy, clean, gain) = reception.watched_symbol(lane, frame, symbol);
            let sent = eighths[((on_air[symbol].0[lane] * 8.0) as i32 & 7) as usize];
            Decision {
                clean,
                noisy,
                sent,
                noise_rms: gain * noise_rms.0[lane],
            }
        }));
    }
    observer.finish()
}
