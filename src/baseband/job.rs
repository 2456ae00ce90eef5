//! What the chain is asked to simulate, as plain data.
//!
//! Levels are relative to the wanted carrier and frequencies to its nominal frequency, so a
//! job knows nothing of orbits or antennas.

use super::estimate::Estimator;
use super::fading::Fading;
use super::statistics::Stop;
use super::{Amplifier, Modem};
use crate::random::StreamKey;
use crate::units::{Duration, Fraction, Frequency, FrequencyRate, Loss, Ratio};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// One link in one state. Its outcome depends on nothing else.
#[derive(Clone, Debug)]
pub struct Job {
    /// Keys the data, the noise and the fading.
    pub key: StreamKey,
    /// The transmitter and the receiver.
    pub modem: Modem,
    /// The path to the satellite. Without one, a clean signal drives the transponder.
    pub uplink: Option<HopChannel>,
    /// Without one the channel is linear. It is left out of the chain if there is no downlink.
    pub transponder: Option<Transponder>,
    /// The path to the ground. Without one, the receiver sits ahead of the input filter.
    pub downlink: Option<HopChannel>,
    /// When to stop counting.
    pub stop: Stop,
    /// How to estimate a BER too low to count.
    pub estimator: Estimator,
}

/// The two hops of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// To the satellite.
    Up,
    /// To the ground.
    Down,
}

/// What one path does to the signal. The default does nothing.
///
/// On the uplink, levels are against the wanted carrier's mean power. On a downlink behind a
/// transponder, they are against that transponder's [`Reference`].
#[derive(Clone, Debug, Default)]
pub struct HopChannel {
    /// The reference power over the noise in one data symbol rate; `None` for no noise.
    pub esn0: Option<Ratio>,
    /// Other signals at this hop's receiver. They neither fade nor share the wanted Doppler shift.
    pub interferers: Vec<Interferer>,
    /// The wanted carrier's shift after any precompensation, at the first counted symbol.
    pub doppler: Frequency,
    /// How the shift changes from there, across all of the job's bursts.
    pub doppler_rate: FrequencyRate,
    /// The ramp starts again after this long. `None` lets it run to the job's last bit.
    pub ramp_duration: Option<Duration>,
    /// How much faster the symbols arrive than the receiver's clock expects.
    pub clock_error: Fraction,
    /// Multipath and shadowing of the wanted carrier.
    pub fading: Option<Fading>,
}

/// An unwanted signal, asynchronous to the wanted one in phase and timing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interferer {
    /// Keys its data. It is combined with the job's key.
    pub key: StreamKey,
    /// Its modulation.
    pub waveform: Waveform,
    /// Its whole mean power over the hop's reference: the negative of the SJR.
    pub power: Ratio,
    /// Its centre, from the wanted carrier's nominal frequency.
    pub offset: Frequency,
    /// Its symbol rate; or the width of noise, of both AM sidebands or of a sweep. Unused by a tone.
    pub bandwidth: Frequency,
    /// The roll-off of its root raised cosine. Unused by tones, swept or not.
    pub rolloff: f64,
    /// The time of one sweep. `None` is 100 of the victim's symbols.
    pub sweep_period: Option<Duration>,
    /// Switches it on and off. While on, it is stronger than its mean by the duty cycle.
    pub pulse: Option<Pulse>,
}

/// The rhythm of a pulsed interferer. Each burst meets it at a random point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    /// From the start of one pulse to that of the next.
    pub period: Duration,
    /// The share of the period that it is on.
    pub duty_cycle: Fraction,
}

/// The modulation of an interferer.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Deserialize,
    Serialize,
    JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Waveform {
    /// An unmodulated tone.
    #[default]
    Cw,
    /// Two phases.
    Bpsk,
    /// Four phases.
    Qpsk,
    /// Eight phases.
    #[serde(rename = "8psk")]
    Psk8,
    /// Sixteen phases.
    #[serde(rename = "16psk")]
    Psk16,
    /// Four amplitudes, symmetric about zero.
    #[serde(rename = "4ask")]
    Ask4,
    /// Eight amplitudes, symmetric about zero.
    #[serde(rename = "8ask")]
    Ask8,
    /// A square of 16 points.
    #[serde(rename = "16qam")]
    Qam16,
    /// A square of 64 points.
    #[serde(rename = "64qam")]
    Qam64,
    /// A square of 256 points.
    #[serde(rename = "256qam")]
    Qam256,
    /// On-off keying: half the power is in the carrier.
    Ook,
    /// A carrier whose amplitude follows a Gaussian message, to a third of it RMS.
    Am,
    /// Band-limited Gaussian noise.
    Noise,
    /// A tone that sweeps upward across its bandwidth, again and again.
    Sweep,
}

/// The satellite's payload.
#[derive(Clone, Debug, PartialEq)]
pub struct Transponder {
    /// Whether it demodulates and remodulates, so that the amplifier sees a clean signal.
    pub regenerative: bool,
    /// Its power amplifier.
    pub amplifier: Amplifier,
    /// Of the wanted carrier alone, ahead of the input filter: noise and interferers add drive.
    pub input_backoff: Loss,
    /// Of the input and output filters; `None` for no filters.
    pub bandwidth: Option<Frequency>,
    /// The middle of those filters.
    pub centre: Frequency,
    /// What else enters the input filter, beside the uplink: the other carriers of a shared channel,
    /// and noise that stands in for signals. Levels are against the wanted carrier there.
    pub load: Vec<Interferer>,
    /// What the downlink's levels are stated against.
    pub reference: Reference,
}

impl Transponder {
    /// A bent pipe for one carrier, without filters.
    pub fn new(amplifier: Amplifier, input_backoff: Loss, reference: Reference) -> Self {
        Self {
            regenerative: false,
            amplifier,
            input_backoff,
            bandwidth: None,
            centre: Frequency::ZERO,
            load: Vec::new(),
            reference,
        }
    }
}

/// The power at the amplifier's output that a downlink's noise and interferers are stated against.
///
/// For a linear amplifier both are the wanted carrier's output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// The whole output when the wanted carrier alone drives the amplifier.
    CleanOutput,
    /// The tube's saturated output, so that compression and power robbing come from the samples.
    Saturation,
}

impl Waveform {
    /// The share of the power in a spectral line at the centre. The rest has a raised-cosine
    /// spectrum, or a flat one for a sweep.
    pub(crate) fn carrier_share(self) -> f64 {
        match self {
            Self::Cw => 1.0,
            Self::Ook => 0.5,
            Self::Am => 0.9,
            _ => 0.0,
        }
    }
}

impl Interferer {
    /// A steady interferer with the victim's own symbol rate and roll-off.
    pub fn like(
        victim: &Modem,
        key: StreamKey,
        waveform: Waveform,
        power: Ratio,
        offset: Frequency,
    ) -> Self {
        Self {
            key,
            waveform,
            power,
            offset,
            bandwidth: victim.symbol_rate.bandwidth(),
            rolloff: victim.rolloff,
            sweep_period: None,
            pulse: None,
        }
    }
}

impl Job {
    /// A job with no hops yet, to be filled in with `Job { downlink, ..Job::new(key, modem) }`.
    pub fn new(key: StreamKey, modem: Modem) -> Self {
        Self {
            key,
            modem,
            uplink: None,
            transponder: None,
            downlink: None,
            stop: Stop::default(),
            estimator: Estimator::None,
        }
    }
}
