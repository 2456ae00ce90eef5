//! What the chain reports.

use super::estimate::{Estimate, Inapplicable};
use super::statistics::Interval;
use crate::units::{Duration, Frequency, Loss};
use num_complex::Complex32;

/// The result of one job.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// Payload bits counted.
    pub bits: u64,
    /// The wrong ones among them, those of unlocked bursts included.
    pub errors: u64,
    /// The lower end of the BER's confidence interval.
    pub ber_low: f64,
    /// Its upper end.
    pub ber_high: f64,
    /// The BER by the job's estimator, where that applies.
    pub ber_estimate: Option<f64>,
    /// That estimate with its method and interval, or why there is none.
    pub estimate: Option<Result<Estimate, Inapplicable>>,
    /// The RMS error vector at the decision point, over the RMS of the ideal symbols.
    pub evm: f64,
    /// Whether every burst locked, by the receiver's own detector.
    pub locked: bool,
    /// Bursts counted.
    pub bursts: u64,
    /// Payload symbols counted.
    pub symbols: u64,
    /// Samples that those bursts took, acquisition included.
    pub samples: u64,
    /// The rate the chain ran at, in samples a symbol (or chip).
    pub samples_per_symbol: u32,
    /// The tube's whole measured input below saturation; `None` without a tube.
    pub input_backoff: Option<Loss>,
    /// Its whole measured output below saturation.
    pub output_backoff: Option<Loss>,
    /// `None` for bursts of uncoded PSK.
    pub frames: Option<FrameCount>,
}

/// What has become of a job's frames.
#[derive(Clone, Debug, PartialEq)]
pub struct FrameCount {
    /// Frames counted.
    pub frames: u64,
    /// Those with a wrong bit, and those that the receiver missed.
    pub errors: u64,
    /// The 95 % interval of their share.
    pub interval: Interval,
    /// The BER ahead of the decoder, in the frames that the receiver found.
    pub channel_ber: Option<f64>,
    /// The LDPC decoder's mean iterations on those.
    pub iterations: Option<f64>,
    /// The mean time to the first counted frame, in the bursts that locked.
    pub acquisition: Option<Duration>,
    /// How often the recovered carrier jumped to another of the constellation's symmetries.
    pub cycle_slips: u64,
    /// How often the receiver gave up its frame timing, and searched anew.
    pub losses_of_lock: u64,
}

/// How far a job has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The job's position in the call.
    pub job: usize,
    /// Payload bits counted so far.
    pub bits: u64,
    /// Errors among them.
    pub errors: u64,
    /// Wrong frames among them.
    pub frame_errors: u64,
    /// Whether its stop rule holds.
    pub finished: bool,
}

/// A look inside a job's first burst. Its samples start with the first frame, and number at most 2²¹.
#[derive(Clone, Debug, Default)]
pub struct Probe {
    /// The rate of the samples at the tube and at the receiver's input.
    pub sample_rate: Frequency,
    /// Behind the input filter; amplitude 1 saturates. Empty without a transponder.
    pub tube_input: Vec<Complex32>,
    /// Ahead of the output filter; saturation is amplitude 1. Empty without a transponder.
    pub tube_output: Vec<Complex32>,
    /// Ahead of the tuner and the matched filter, with the last hop's noise and interferers.
    pub receiver_input: Vec<Complex32>,
    /// The counted payload symbols at the decision point, scaled to the unit circle.
    pub decisions: Vec<Complex32>,
    /// Symbols of a standard as they leave the transmitter, predistorted if it does that. Empty for others.
    pub sent: Vec<Complex32>,
    /// The state of the link at each symbol from the burst's start, acquisition included.
    pub trace: Vec<TracePoint>,
}

/// The loops and the tube at one symbol. What a modem does not have is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TracePoint {
    /// The gain control's gain.
    pub gain_db: Option<f64>,
    /// How far the timing loop has moved the sampling instant, in symbols (chips with DSSS).
    pub timing_symbols: Option<f64>,
    /// The carrier loop's phase, within ±180°.
    pub phase_deg: Option<f64>,
    /// The receiver's estimate of the carrier's offset.
    pub frequency_hz: Option<f64>,
    /// The tube's input below saturation, over the last 30 symbols.
    pub input_backoff_db: Option<f64>,
    /// The phase shift through the tube, over the last 30 symbols.
    pub tube_phase_deg: Option<f64>,
}

impl FrameCount {
    /// The share of the frames that were lost.
    pub fn fer(&self) -> f64 {
        self.errors as f64 / self.frames as f64
    }
}
