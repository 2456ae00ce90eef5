//! What the chain is asked to simulate, as plain data.
//!
//! Levels are relative to the wanted carrier and frequencies to its nominal frequency, so a
//! job knows nothing of orbits or antennas.

use super::estimate::Estimator;
use super::fading::Fading;
use super::modem::{USUAL_BT, USUAL_INDEX};
use super::statistics::Stop;
use super::{
    Amplifier, FrameSize, Framing, Modem, Modulation, PhaseNoise, SpreadingKind, Standard,
};
use crate::coding::dvbs2::Mode;
use crate::dsp::{Filters, PhasePulse};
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
    /// The mask that the modem names.
    pub phase_noise: Option<PhaseNoise>,
    /// How its frames are cut into bursts.
    pub bursts: BurstPlan,
}

/// How a job's frames are cut into bursts, each of which the receiver acquires anew.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BurstPlan {
    /// Into enough to fill the lanes by itself.
    #[default]
    Many,
    /// Into few, since other jobs fill the lanes.
    Few,
    /// Not at all.
    Stream,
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
    /// With APSK: the mode whose points it sends, in place of the waveform's usual one.
    pub mode: Option<&'static Mode>,
    /// With GMSK and FSK: how a bit turns the phase, in place of the usual way.
    pub keying: Option<PhasePulse>,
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
    /// The points of DVB-S2's 16APSK 3/4.
    #[serde(rename = "16apsk")]
    Apsk16,
    /// The points of DVB-S2's 32APSK 4/5.
    #[serde(rename = "32apsk")]
    Apsk32,
    /// QPSK with Q half a symbol behind I.
    Oqpsk,
    /// GMSK with a bandwidth-time product of 0.5.
    Gmsk,
    /// Two tones one symbol rate apart, with a continuous phase.
    Fsk,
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
    /// Their shape.
    pub filters: Filters,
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
            filters: Filters::default(),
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
            mode: None,
            keying: None,
        }
    }

    /// What a modem sends, as strong as the reference. Frequency hops count as noise across their span.
    pub fn of(modem: &Modem, key: StreamKey, offset: Frequency) -> Self {
        let mode = modem.mode().filter(|mode| mode.name.contains("APSK"));
        let hops = modem
            .spreading
            .filter(|spreading| spreading.kind == SpreadingKind::Fh);
        let waveform = match (modem.modulation, modem.bits_per_symbol()) {
            _ if hops.is_some() => Waveform::Noise,
            _ if mode.is_some() => Waveform::Apsk16,
            (Modulation::Oqpsk, _) => Waveform::Oqpsk,
            (Modulation::Gmsk, _) => Waveform::Gmsk,
            (Modulation::Fsk, _) => Waveform::Fsk,
            (_, 1) => Waveform::Bpsk,
            (_, 2) => Waveform::Qpsk,
            _ => Waveform::Psk8,
        };
        Self {
            bandwidth: modem.symbol_rate.bandwidth() * f64::from(modem.spreading_factor()),
            rolloff: modem.rolloff / hops.map_or(1.0, |hops| hops.factor.into()),
            mode,
            keying: modem.phase_pulse(),
            ..Self::like(modem, key, waveform, Ratio::ZERO, offset)
        }
    }

    /// The mode whose points it sends, if it is APSK.
    pub(super) fn apsk(&self) -> Option<&'static Mode> {
        let usual = match self.waveform {
            Waveform::Apsk16 => "16APSK 3/4",
            Waveform::Apsk32 => "32APSK 4/5",
            _ => return None,
        };
        self.mode
            .or_else(|| Standard::DvbS2.mode(FrameSize::Normal, usual))
    }

    /// How a bit turns its phase, if it is GMSK or FSK.
    pub(crate) fn phase_pulse(&self) -> Option<PhasePulse> {
        match self.waveform {
            Waveform::Gmsk => self.keying.or(Some(PhasePulse::Gaussian(USUAL_BT))),
            Waveform::Fsk => self.keying.or(Some(PhasePulse::Rectangular(USUAL_INDEX))),
            _ => None,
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
            phase_noise: None,
            bursts: BurstPlan::default(),
        }
    }

    /// Its frames, unless it runs as bursts of uncoded PSK. A stream of that has telemetry frames.
    pub fn framing(&self) -> Option<Framing> {
        let streams = || {
            (self.bursts == BurstPlan::Stream).then(|| Framing::Telemetry(self.modem.telemetry()))
        };
        self.modem.framing().or_else(streams)
    }

    /// The most frames to count, if it has frames. Without a decoder they make up its most bits.
    pub fn most_frames(&self) -> Option<u64> {
        let of_bits = self.stop.max_bits().div_ceil(self.framing()?.bits());
        Some(match (self.stop.max_frames, self.stop.max_bits) {
            (Some(frames), Some(_)) => frames.min(of_bits),
            (frames, _) => frames.unwrap_or(of_bits),
        })
    }

    /// The most information bits to count.
    pub fn most_bits(&self) -> u64 {
        let framed = self.framing().zip(self.most_frames());
        framed.map_or(self.stop.max_bits(), |(framing, frames)| {
            framing.bits().saturating_mul(frames)
        })
    }

    /// The symbols that carry them.
    pub fn most_symbols(&self) -> f64 {
        let per_symbol = if self.modem.decodes() {
            self.modem.efficiency()
        } else {
            self.modem.bits_per_symbol().into()
        };
        self.most_bits() as f64 / per_symbol
    }
}
