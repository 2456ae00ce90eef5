//! The keys of a bench file.

use crate::baseband::estimate::Estimator;
use crate::baseband::fading::Fading;
use crate::baseband::statistics::Stop;
use crate::baseband::{Modem, Waveform};
use crate::dsp::Filters;
use crate::scenario::AmplifierSpec;
use crate::units::{Duration, Fraction, Frequency, FrequencyRate, Loss, Ratio, SymbolRate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// One link without orbits, for `passband ber`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BenchKeys {
    /// The seed of all random streams. Every point of a sweep uses the same ones. Default: 1.
    pub seed: Option<u64>,
    /// The downlink's noise, against the amplifier's whole output power with no interferer. With a
    /// decoder, Eb is that of an information bit. Default: no noise.
    pub ebn0: Option<Ratio>,
    /// In place of `ebn0`: the same for a symbol. Default: no noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub esn0: Option<Ratio>,
    /// In place of both: each point seeks the Es/N0 at which this share of its frames is lost, from
    /// 0.0001 to 0.9, and gives its `degradation_db`. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_fer: Option<f64>,
    /// Whether each point is one unbroken stream of frames, and not many bursts. It fills one lane of
    /// sixteen, so a single point is slow. Default: false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stream: Option<bool>,
    /// How to estimate a BER too low to count. Default: "none".
    pub estimator: Option<Estimator>,
    /// The transmitter and the receiver. Default: QPSK at 1 MBd, with tracking loops.
    #[serde(default)]
    pub modem: Modem,
    /// The path to the transponder. Default: a clean one.
    #[serde(default)]
    pub uplink: UplinkKeys,
    /// The satellite's payload. Default: a linear channel.
    pub transponder: Option<TransponderKeys>,
    /// The unwanted signals, up to 64. Default: none.
    #[serde(default)]
    pub interferer: Vec<InterfererKeys>,
    /// The path to the receiver, behind the transponder. Default: noise alone.
    #[serde(default)]
    pub channel: ChannelKeys,
    /// When a point ends. Default: at 100 errors or 100,000,000 bits, or with a decoder at 100 wrong
    /// frames or 2,000 frames.
    #[serde(default)]
    pub stop: Stop,
}

/// The path from the transponder to the receiver.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChannelKeys {
    /// The carrier's shift at the first counted symbol. Default: "0 Hz".
    pub doppler: Frequency,
    /// How fast the shift changes from there, across all the bits of a point. Default: "0 Hz/s".
    pub doppler_rate: FrequencyRate,
    /// The time after which the shift starts again from `doppler`. Default: it runs to the last bit.
    pub ramp_duration: Option<Duration>,
    /// How much faster the symbols arrive than the receiver expects. Default: "0 ppm".
    pub clock_error: Fraction,
    /// Multipath and shadowing. Default: none.
    pub fading: Option<Fading>,
}

/// The path from the transmitter to the transponder.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct UplinkKeys {
    /// The noise at the transponder's input, against the wanted carrier there. Default: no noise.
    pub ebn0: Option<Ratio>,
    /// In place of `ebn0`: the same for a symbol. Default: no noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub esn0: Option<Ratio>,
    /// The wanted carrier's shift at the first counted symbol. Default: "0 Hz".
    pub doppler: Frequency,
    /// How fast the shift changes from there, across all the bits of a point. Default: "0 Hz/s".
    pub doppler_rate: FrequencyRate,
    /// The time after which the shift starts again from `doppler`. Default: it runs to the last bit.
    pub ramp_duration: Option<Duration>,
    /// How much faster the symbols arrive than the next receiver expects. Default: "0 ppm".
    pub clock_error: Fraction,
    /// Multipath and shadowing of the wanted carrier. Default: none.
    pub fading: Option<Fading>,
}

/// Filters and an amplifier, with or without a receiver ahead of them.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TransponderKeys {
    /// What it does with the signal. Default: "transparent".
    pub kind: TransponderKind,
    /// The power amplifier. Default: "linear".
    pub amplifier: AmplifierSpec,
    /// How far the wanted carrier alone is below saturation: noise and interferers add drive.
    /// Default: "3 dB".
    pub input_backoff: Option<Loss>,
    /// The width of the input and output filters. Default: no filters, or "36 MHz" with those of DVB-S2.
    pub bandwidth: Option<Frequency>,
    /// Their shape. Default: "butterworth-chebyshev".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filters: Option<Filters>,
}

/// What a transponder does with the signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TransponderKind {
    /// It amplifies all that it receives.
    #[default]
    Transparent,
    /// It decides the bits and sends them anew.
    Regenerative,
}

/// An unwanted signal, asynchronous to the wanted one in phase and timing.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct InterfererKeys {
    /// A name for `--set` and `[sweep]`. Default: it goes by its position, from 0.
    pub name: Option<String>,
    /// Its modulation. Default: "cw".
    #[serde(default)]
    pub waveform: Waveform,
    /// The wanted signal's mean power over the interferer's: at the transponder's input, or on the
    /// downlink against the same power as `ebn0`. Required.
    pub sjr: Ratio,
    /// From the wanted carrier's nominal centre to its own. Default: "0 Hz".
    #[serde(default)]
    pub offset: Frequency,
    /// Where it enters. Default: "uplink".
    #[serde(default)]
    pub hop: HopName,
    /// Its symbol rate. A tone ignores it. Default: the modem's.
    pub symbol_rate: Option<SymbolRate>,
    /// The same in hertz: the width of noise, of both AM sidebands or of a sweep, without the
    /// roll-off. Default: the modem's symbol rate.
    pub bandwidth: Option<Frequency>,
    /// The roll-off of its spectrum, from 0 to 1. Tones, swept or not, ignore it. Default: the modem's.
    pub rolloff: Option<f64>,
    /// The time in which a "sweep" crosses its bandwidth. Default: 100 of the modem's symbols.
    pub sweep_period: Option<Duration>,
    /// Switches it on and off. While on, it is stronger than its mean. Default: always on.
    pub pulse: Option<PulseKeys>,
}

/// Where an interferer enters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum HopName {
    /// At the transponder's input.
    #[default]
    Uplink,
    /// At the receiver's input.
    Downlink,
}

/// The rhythm of a pulsed interferer.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PulseKeys {
    /// From the start of one pulse to that of the next. Required.
    pub period: Duration,
    /// The share of the period that it is on. Required.
    pub duty_cycle: Fraction,
}
