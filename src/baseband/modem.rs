//! The modem's settings, as bench files and scenarios state them.

use super::{CodeKind, FrameSize, Framing, PhaseNoiseKeys, Predistortion, Randomizer, Standard};
use crate::dsp::PhasePulse;
use crate::units::{BitRate, CodeRate, Duration, Fraction, Frequency, SymbolRate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most samples a symbol (or chip) that the chain runs at.
pub const MAX_SAMPLES_PER_SYMBOL: u32 = 4096;

/// The period of the spreading m-sequences, in chips or hops: that of a 15-bit register.
pub(super) const CODE_PERIOD: u32 = (1 << 15) - 1;

/// The bandwidth-time product of GMSK and the modulation index of FSK, unless a file sets them.
pub(super) const USUAL_BT: f64 = 0.5;
pub(super) const USUAL_INDEX: f64 = 1.0;

/// A transmitter and its receiver.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Modem {
    /// How bits become symbols. Default: "qpsk".
    pub modulation: Modulation,
    /// The rate of the data symbols, before any spreading. Default: "1 MBd".
    pub symbol_rate: SymbolRate,
    /// The rate of the information bits, in place of `symbol_rate`. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bit_rate: Option<BitRate>,
    /// The rate of the convolutional `code`: "1/2", "2/3", "3/4", "5/6" or "7/8". Without a `code`, that
    /// of a link's own code, which is not simulated: give the link its `required_ebn0`. Default: "1/2"
    /// with a `code`, or else none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code_rate: Option<CodeRate>,
    /// The root raised cosine's roll-off, from 0 to 1. Default: 0.5, or 0.35 with a `standard`.
    pub rolloff: f64,
    /// Samples for each symbol, or each chip with DSSS; an even number. Default: enough for
    /// everything in the band.
    pub samples_per_symbol: Option<u32>,
    /// How the receiver finds the timing and the phase. Default: "loops".
    pub sync: Synchronization,
    /// The detector of a differential modulation. Default: "plain".
    pub detector: Detector,
    /// The number of branches of the multiphase detector. Default: 6.
    pub branches: Option<u32>,
    /// Direct-sequence spreading or frequency hopping. Default: none.
    pub spreading: Option<Spreading>,
    /// The carrier loop's noise bandwidth, as a share of the symbol rate. Default: "0.5 %".
    pub carrier_loop_bandwidth: Option<Fraction>,
    /// The noise bandwidth of the timing loop, or of the delay-locked loop with DSSS, as a share
    /// of the symbol rate. Default: "0.1 %".
    pub timing_loop_bandwidth: Option<Fraction>,
    /// Whether a coherent receiver estimates the carrier's offset ahead of its loop. Default: true.
    pub coarse_frequency: bool,
    /// Sends and decodes the frames of this standard, in place of a `modulation`. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard: Option<Standard>,
    /// The standard's mode, such as "16APSK 3/4". Default: "QPSK 1/2".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modcod: Option<String>,
    /// The length of its frames. Default: "normal".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<FrameSize>,
    /// Whether they carry pilots. Default: true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pilots: Option<bool>,
    /// Shapes its symbols against the transponder. Default: "none".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub predistortion: Option<Predistortion>,
    /// Sends and decodes CCSDS telemetry frames with this code. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<CodeKind>,
    /// Of a Reed-Solomon word: 32 for (255, 223), or 16 for (255, 239). Default: 32.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parity_bytes: Option<u32>,
    /// The Reed-Solomon words of a frame: 1, 2, 3, 4, 5 or 8. Default: 5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interleaving: Option<u32>,
    /// The length of a telemetry frame. Default: all that its Reed-Solomon words hold, or else 1115.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_bytes: Option<u32>,
    /// The randomiser of telemetry frames. Default: "long".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub randomizer: Option<Randomizer>,
    /// The bandwidth-time product of "gmsk", from 0.2 to 1. Default: 0.5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bt: Option<f64>,
    /// The distance between the tones of "fsk" in symbol rates, from 0.5 to 4. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulation_index: Option<f64>,
    /// Whether the receiver has an adaptive equaliser. Default: true with a `standard`, or else false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equalizer: Option<bool>,
    /// The mask of all the link's oscillators together. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phase_noise: Option<PhaseNoiseKeys>,
}

/// Gray-coded phase-shift keying (coherent, differential or doubly differential), or frequency-shift keying.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Modulation {
    /// Two phases, coherent.
    Bpsk,
    /// Four phases, coherent.
    #[default]
    Qpsk,
    /// Eight phases, coherent.
    #[serde(rename = "8psk")]
    Psk8,
    /// Two phase differences (DPSK2).
    Dbpsk,
    /// Four phase differences (DPSK4).
    Dqpsk,
    /// Two second differences of the phase (DDPSK2), which ignore a carrier offset.
    Ddbpsk,
    /// Four second differences of the phase (DDPSK4).
    Ddqpsk,
    /// QPSK with Q half a symbol behind I, which steadies the envelope.
    Oqpsk,
    /// Gaussian minimum-shift keying, precoded and coherent. A symbol is one bit.
    Gmsk,
    /// Two tones with a continuous phase, detected without it.
    Fsk,
}

/// Where the receiver's timing and phase come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Synchronization {
    /// From the received samples alone: gain control, timing and carrier loops, sync words.
    #[default]
    Loops,
    /// The timing is known. A coherent receiver also knows the Doppler shift, the phase of the
    /// fading and the best constant phase.
    Ideal,
}

/// How a differential modulation is detected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Detector {
    /// Each symbol against the one before.
    #[default]
    Plain,
    /// EDPSK, for "dbpsk" and "dqpsk": takes out the Doppler measured over half a symbol.
    Estimator,
    /// For "ddbpsk": decides the first difference in the best of several phase-shifted branches.
    Multiphase,
}

/// Spreads the signal over `factor` times its bandwidth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Spreading {
    /// "dsss" or "fh". Required.
    pub kind: SpreadingKind,
    /// Chips a symbol, or the number of hop channels, one symbol rate apart. Required.
    pub factor: u32,
    /// With "fh": the symbols of one hop, its sync word included. Default: 64.
    pub hop_symbols: Option<u32>,
    /// With "fh": the symbols of each hop's sync word. Default: 8.
    pub sync_symbols: Option<u32>,
    /// With "fh": follow the hopping carrier, and hold whatever is more than three symbol rates
    /// from it at that distance. Fast, but the BER can be off by a factor of two with a jammer, and
    /// far too low where uplink noise drives a tube, since most of that noise is left out. Default: false.
    pub reduced_bandwidth: Option<bool>,
}

/// The two ways to spread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SpreadingKind {
    /// Direct sequence, with independent I and Q m-sequences.
    Dsss,
    /// Frequency hopping over uniformly drawn channels.
    Fh,
}

impl Default for Modem {
    fn default() -> Self {
        Self {
            modulation: Modulation::default(),
            symbol_rate: SymbolRate::from_baud(1e6),
            bit_rate: None,
            code_rate: None,
            rolloff: 0.5,
            samples_per_symbol: None,
            sync: Synchronization::default(),
            detector: Detector::default(),
            branches: None,
            spreading: None,
            carrier_loop_bandwidth: None,
            timing_loop_bandwidth: None,
            coarse_frequency: true,
            standard: None,
            modcod: None,
            frame: None,
            pilots: None,
            predistortion: None,
            code: None,
            parity_bytes: None,
            interleaving: None,
            frame_bytes: None,
            randomizer: None,
            bt: None,
            modulation_index: None,
            equalizer: None,
            phase_noise: None,
        }
    }
}

impl Modulation {
    /// `log2 M`
    pub(crate) fn bits_per_symbol(self) -> u32 {
        match self {
            Self::Bpsk | Self::Dbpsk | Self::Ddbpsk | Self::Gmsk | Self::Fsk => 1,
            Self::Qpsk | Self::Dqpsk | Self::Ddqpsk | Self::Oqpsk => 2,
            Self::Psk8 => 3,
        }
    }

    /// Whether its bits are decided in turn on I and on Q, half a symbol of QPSK apart.
    pub(crate) fn is_offset(self) -> bool {
        matches!(self, Self::Oqpsk | Self::Gmsk)
    }

    /// How often the phase is differenced: 0 for a coherent modulation.
    pub(crate) fn differences(self) -> usize {
        match self {
            Self::Bpsk | Self::Qpsk | Self::Psk8 | Self::Oqpsk | Self::Gmsk | Self::Fsk => 0,
            Self::Dbpsk | Self::Dqpsk => 1,
            Self::Ddbpsk | Self::Ddqpsk => 2,
        }
    }
}

impl Spreading {
    /// The symbols of one hop, and those of its sync word.
    pub(super) fn hop_frame(&self) -> (u32, u32) {
        (
            self.hop_symbols.unwrap_or(64),
            self.sync_symbols.unwrap_or(8),
        )
    }

    fn check(&self, problems: &mut Vec<(&'static str, String)>) {
        if !(2..=1024).contains(&self.factor) {
            problems.push((
                "spreading.factor",
                format!("the spreading factor is {}: use 2 to 1024", self.factor),
            ));
        }
        let (hop, sync) = self.hop_frame();
        if self.kind == SpreadingKind::Dsss {
            let given = [
                ("spreading.hop_symbols", self.hop_symbols.is_some()),
                ("spreading.sync_symbols", self.sync_symbols.is_some()),
                (
                    "spreading.reduced_bandwidth",
                    self.reduced_bandwidth.is_some(),
                ),
            ];
            for (key, _) in given.into_iter().filter(|(_, given)| *given) {
                problems.push((
                    key,
                    "this applies to frequency hopping: remove it, or set kind = \"fh\"".into(),
                ));
            }
        } else if !(16..=1024).contains(&hop) {
            problems.push((
                "spreading.hop_symbols",
                format!("a hop of {hop} symbols is out of range: use 16 to 1024"),
            ));
        } else if !(4..=(hop / 2).min(32)).contains(&sync) {
            problems.push((
                "spreading.sync_symbols",
                format!(
                    "a sync word of {sync} symbols does not suit a hop of {hop}: use 4 to {}",
                    (hop / 2).min(32)
                ),
            ));
        }
    }
}

impl Modem {
    /// What to warn of if one that [follows its hops](Self::follows_hops) sends noise through a tube.
    pub const REDUCED_BANDWIDTH_CAVEAT: &str = "with `reduced_bandwidth`, only the uplink noise \
        near the carrier drives the tube, so the counted BER can be several times too low";

    /// `log2 M`
    pub fn bits_per_symbol(&self) -> u32 {
        self.mode()
            .map_or(self.modulation.bits_per_symbol(), |mode| {
                mode.bits_per_symbol() as u32
            })
    }

    /// The information bits of one symbol, after a simulated code's headers, pilots and markers.
    pub fn efficiency(&self) -> f64 {
        let bits = f64::from(self.bits_per_symbol());
        match self.framing().filter(|_| self.decodes()) {
            Some(Framing::Dvb { mode, pilots }) => mode.efficiency(pilots),
            Some(Framing::Telemetry(code)) => bits * code.rate(),
            None => bits * self.code_rate.map_or(1.0, CodeRate::share),
        }
    }

    /// Fills in what follows from other keys. `has_rolloff` if the file gives that.
    pub fn settle(&mut self, has_rolloff: bool) {
        if self.standard.is_some() && !has_rolloff {
            self.rolloff = 0.35;
        }
        self.respell_modcod();
        if let Some(rate) = self.bit_rate {
            self.symbol_rate = SymbolRate::from_baud(rate.bit_s() / self.efficiency());
        }
    }

    /// How a bit turns the phase, if the envelope is constant.
    pub(crate) fn phase_pulse(&self) -> Option<PhasePulse> {
        match self.modulation {
            Modulation::Gmsk => Some(PhasePulse::Gaussian(self.bt.unwrap_or(USUAL_BT))),
            Modulation::Fsk => Some(PhasePulse::Rectangular(
                self.modulation_index.unwrap_or(USUAL_INDEX),
            )),
            _ => None,
        }
    }

    /// From the centre to the edge of the pulses' spectrum, in pulse rates.
    pub(crate) fn half_width(&self) -> f64 {
        self.phase_pulse()
            .map_or((1.0 + self.rolloff) / 2.0, PhasePulse::half_width)
    }

    /// The width in pulse rates and the roll-off of its pulses' spectrum, as a raised cosine.
    pub(crate) fn spectrum(&self) -> (f64, f64) {
        self.phase_pulse()
            .map_or((1.0, self.rolloff), PhasePulse::like_raised_cosine)
    }

    /// Whether the receiver has an equaliser.
    pub(crate) fn equalizes(&self) -> bool {
        self.equalizer.unwrap_or(self.standard.is_some())
    }

    /// Chips a symbol or hop channels; 1 without spreading.
    pub fn spreading_factor(&self) -> u32 {
        self.spreading.map_or(1, |spreading| spreading.factor)
    }

    /// The symbol rate, the chip rate, or the span of the hop channels or of FSK, without the roll-off.
    pub fn occupied_span(&self) -> Frequency {
        self.symbol_rate.bandwidth() * f64::from(self.spreading_factor()).max(self.spectrum().0)
    }

    /// Whether the timing loop also seeks the instant of the steadiest envelope, by weighting each of
    /// Gardner's terms with `2 - |prompt|²`. That detector lives on the excess bandwidth, of which a low
    /// roll-off has little, and which filters of a few symbol rates distort.
    pub(crate) fn times_by_envelope(&self, filter_width: Option<f64>) -> bool {
        const LEAST_ROLLOFF: f64 = 0.25;
        const NARROWEST_FILTER: f64 = 2.5;
        let is_cut_off = filter_width.is_some_and(|width| width < NARROWEST_FILTER);
        self.framing().is_none()
            && self.pulses_per_symbol() == 1
            && (self.rolloff < LEAST_ROLLOFF || is_cut_off)
    }

    /// The rate of the shaped pulses: chips with DSSS, or else symbols.
    pub(crate) fn pulse_rate(&self) -> Frequency {
        self.symbol_rate.bandwidth() * self.pulses_per_symbol() as f64
    }

    pub(super) fn pulses_per_symbol(&self) -> usize {
        if self.hopping().is_some() {
            1
        } else {
            self.spreading_factor() as usize
        }
    }

    pub(super) fn hopping(&self) -> Option<Spreading> {
        self.spreading
            .filter(|spreading| spreading.kind == SpreadingKind::Fh)
    }

    /// Whether the simulated band is centred on the hopping carrier.
    pub(crate) fn follows_hops(&self) -> bool {
        self.hopping()
            .is_some_and(|spreading| spreading.reduced_bandwidth == Some(true))
    }

    /// The longest serial search for the spreading code, (3.14) of Kohl (1997): half a chip or hop
    /// at a time over the code's period `L`, dwelling `n` chips or hops on each trial.
    ///
    /// `T = 2 n T_c L`, with a dwell of one symbol for DSSS and of one hop for FH.
    pub fn worst_acquisition_time(&self) -> Option<Duration> {
        let spreading = self.spreading?;
        let dwell_symbols = match spreading.kind {
            SpreadingKind::Dsss => 1,
            SpreadingKind::Fh => spreading.hop_frame().0,
        };
        let symbols = 2.0 * f64::from(dwell_symbols) * f64::from(CODE_PERIOD);
        Some(Duration::from_seconds(symbols / self.symbol_rate.baud()))
    }

    /// What is out of range or does not go together, by key (dotted, below the modem's table).
    pub fn check(&self) -> Vec<(&'static str, String)> {
        let mut problems = Vec::new();
        if !(1.0..=1e11).contains(&self.symbol_rate.baud()) {
            problems.push((
                if self.bit_rate.is_some() {
                    "bit_rate"
                } else {
                    "symbol_rate"
                },
                format!(
                    "the symbol rate is {}: use 1 Bd to 100 GBd",
                    self.symbol_rate
                ),
            ));
        }
        if !(0.0..=1.0).contains(&self.rolloff) {
            problems.push((
                "rolloff",
                format!("the roll-off is {}: use 0 to 1", self.rolloff),
            ));
        }
        if let Some(samples) = self.samples_per_symbol
            && (samples % 2 == 1 || !(2..=MAX_SAMPLES_PER_SYMBOL).contains(&samples))
        {
            problems.push((
                "samples_per_symbol",
                format!(
                    "{samples} samples a symbol cannot be used: give an even number from 2 to \
                     {MAX_SAMPLES_PER_SYMBOL}, or leave it out"
                ),
            ));
        }
        let loops = [
            ("carrier_loop_bandwidth", self.carrier_loop_bandwidth),
            ("timing_loop_bandwidth", self.timing_loop_bandwidth),
        ];
        for (key, bandwidth) in loops {
            if let Some(bandwidth) =
                bandwidth.filter(|share| !(0.001..=10.0).contains(&share.percent()))
            {
                problems.push((
                    key,
                    format!(
                        "the loop bandwidth is {bandwidth} of the symbol rate: use 0.001 % to 10 %"
                    ),
                ));
            }
        }
        self.check_detector(&mut problems);
        self.check_keying(&mut problems);
        self.check_coding(&mut problems);
        if let Some(spreading) = &self.spreading {
            spreading.check(&mut problems);
        }
        problems
    }

    fn check_keying(&self, problems: &mut Vec<(&'static str, String)>) {
        for (key, value, owner, name, range) in [
            ("bt", self.bt, Modulation::Gmsk, "gmsk", 0.2..=1.0),
            (
                "modulation_index",
                self.modulation_index,
                Modulation::Fsk,
                "fsk",
                0.5..=4.0,
            ),
        ] {
            match value {
                Some(_) if self.modulation != owner => {
                    problems.push((
                        key,
                        format!("this belongs to modulation = \"{name}\": set it, or remove this"),
                    ));
                }
                Some(value) if !range.contains(&value) => {
                    problems.push((
                        key,
                        format!(
                            "`{key}` is {value}: use {} to {}",
                            range.start(),
                            range.end()
                        ),
                    ));
                }
                _ => {}
            }
        }
        let is_plain_psk = self.spreading.is_none()
            && self.modulation != Modulation::Oqpsk
            && self.phase_pulse().is_none();
        if self.equalizer == Some(true) && !is_plain_psk {
            problems.push((
                "equalizer",
                "the equaliser serves PSK and APSK without spreading or offset: remove it".into(),
            ));
        }
    }

    fn check_detector(&self, problems: &mut Vec<(&'static str, String)>) {
        let misfit = match self.detector {
            Detector::Estimator if self.modulation.differences() != 1 => Some(
                "the estimator detects \"dbpsk\" and \"dqpsk\": choose one of them, or \
                 remove the detector",
            ),
            Detector::Estimator if self.spreading.is_some() => Some(
                "the estimator needs an unspread signal: remove the spreading, or the detector",
            ),
            Detector::Multiphase if self.modulation != Modulation::Ddbpsk => Some(
                "the multiphase detector works on \"ddbpsk\" alone: choose it, or \
                 remove the detector",
            ),
            _ => None,
        };
        problems.extend(misfit.map(|message| ("detector", message.into())));
        match self.branches {
            Some(_) if self.detector != Detector::Multiphase => {
                problems.push((
                    "branches",
                    "branches belong to detector = \"multiphase\": set it, or remove them".into(),
                ));
            }
            Some(branches) if !(1..=64).contains(&branches) => {
                problems.push((
                    "branches",
                    format!("{branches} branches are out of range: use 1 to 64"),
                ));
            }
            _ => {}
        }
    }
}
