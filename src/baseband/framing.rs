//! The frames that a modem's keys stand for, and which keys go together.

use super::{
    CodeKind, FrameSize, Framing, Modem, Modulation, Predistortion, Randomizer, Standard,
    Synchronization,
};
use crate::coding::ccsds::{self, Rate, ReedSolomon};
use crate::coding::dvbs2::Mode;
use crate::input::spelling::some_of;

/// The mode of a standard, unless the modem names one.
const USUAL_MODCOD: &str = "QPSK 1/2";

/// The bytes of a telemetry frame without a Reed-Solomon code: as many as with the usual one.
const USUAL_FRAME_BYTES: usize = 1115;

/// Below this roll-off the signal shows its symbol rate too faintly for a frame receiver's timing.
const LEAST_ROLLOFF: f64 = 0.05;

impl Modem {
    /// Whether the chain has a decoder for it.
    pub fn decodes(&self) -> bool {
        self.standard.is_some() || self.code.is_some()
    }

    /// The mode of its standard.
    pub(crate) fn mode(&self) -> Option<&'static Mode> {
        self.standard?.mode(
            self.frame.unwrap_or_default(),
            self.modcod.as_deref().unwrap_or(USUAL_MODCOD),
        )
    }

    /// The same modem in another mode of its standard.
    pub(crate) fn in_mode(&self, name: &str) -> Self {
        Self {
            modcod: Some(name.into()),
            ..self.clone()
        }
    }

    pub(super) fn respell_modcod(&mut self) {
        if let Some(mode) = self.mode() {
            self.modcod = Some(mode.name.into());
        }
    }

    /// `None` for uncoded PSK, whose bursts have a preamble and sync words of their own.
    pub(crate) fn framing(&self) -> Option<Framing> {
        if self.standard.is_some() {
            return Some(Framing::Dvb {
                mode: self.mode()?,
                pilots: self.pilots.unwrap_or(true),
            });
        }
        let is_framed = self.code.is_some()
            || matches!(
                self.modulation,
                Modulation::Oqpsk | Modulation::Gmsk | Modulation::Fsk
            );
        is_framed.then(|| Framing::Telemetry(self.telemetry()))
    }

    /// Whether ideal synchronisation samples where the eye is most open, and not at the filters' mean delay.
    /// An equaliser does better with that, which has more of the pulse's energy.
    pub(crate) fn has_best_timing(&self) -> bool {
        self.framing().is_some() && self.phase_pulse().is_none() && !self.equalizes()
    }

    /// Its telemetry frames, which need not have a code.
    pub(crate) fn telemetry(&self) -> ccsds::Code {
        let reed_solomon = self.has_reed_solomon().then(|| ReedSolomon {
            corrects: if self.parity_bytes == Some(16) { 8 } else { 16 },
            depth: self
                .interleaving
                .map_or(5, |depth| depth.clamp(1, 8) as usize),
        });
        let longest = reed_solomon.map_or(USUAL_FRAME_BYTES, ReedSolomon::longest_frame);
        ccsds::Code {
            convolutional: self
                .has_convolutional()
                .then(|| self.convolutional_rate().unwrap_or(Rate::Half)),
            reed_solomon,
            frame_bytes: self
                .frame_bytes
                .map_or(longest, |bytes| bytes.clamp(16, 2048) as usize),
            randomizer: match self.randomizer.unwrap_or_default() {
                Randomizer::Long => ccsds::Randomizer::Long,
                Randomizer::Short => ccsds::Randomizer::Short,
                Randomizer::None => ccsds::Randomizer::None,
            },
        }
    }

    fn has_convolutional(&self) -> bool {
        matches!(
            self.code,
            Some(CodeKind::Convolutional | CodeKind::Concatenated)
        )
    }

    fn has_reed_solomon(&self) -> bool {
        matches!(
            self.code,
            Some(CodeKind::ReedSolomon | CodeKind::Concatenated)
        )
    }

    fn convolutional_rate(&self) -> Option<Rate> {
        let share = self.code_rate?.share();
        Rate::ALL.into_iter().find(|rate| {
            let (information, coded) = rate.fraction();
            (f64::from(information) / f64::from(coded) - share).abs() < 0.005
        })
    }

    pub(super) fn check_coding(&self, problems: &mut Vec<(&'static str, String)>) {
        let (is_dvb, is_telemetry) = (
            self.standard.is_some(),
            matches!(self.framing(), Some(Framing::Telemetry(_))),
        );
        let mut refuse = |applies: bool, keys: &[(&'static str, bool)], message: &str| {
            let given = keys.iter().filter(|(_, is_given)| applies && *is_given);
            problems.extend(given.map(|(key, _)| (*key, format!("`{key}` {message}"))));
        };
        refuse(
            !is_dvb,
            &[
                ("modcod", self.modcod.is_some()),
                ("frame", self.frame.is_some()),
                ("pilots", self.pilots.is_some()),
                (
                    "predistortion",
                    self.predistortion
                        .is_some_and(|kind| kind != Predistortion::None),
                ),
            ],
            "belongs to a standard: add standard = \"dvb-s2\" or \"dvb-s2x\"",
        );
        refuse(
            is_dvb,
            &[
                ("modulation", self.modulation != Modulation::default()),
                ("code", self.code.is_some()),
                ("code_rate", self.code_rate.is_some()),
            ],
            "follows from the standard's mode: remove it, and give a `modcod` such as \"8PSK 2/3\"",
        );
        refuse(
            !self.has_reed_solomon(),
            &[
                ("parity_bytes", self.parity_bytes.is_some()),
                ("interleaving", self.interleaving.is_some()),
            ],
            "belongs to a Reed-Solomon code: set code = \"reed-solomon\" or \"concatenated\", or remove it",
        );
        refuse(
            !is_telemetry,
            &[
                ("frame_bytes", self.frame_bytes.is_some()),
                ("randomizer", self.randomizer.is_some()),
            ],
            "belongs to telemetry frames: give a `code`, or remove it",
        );
        refuse(
            is_dvb || is_telemetry,
            &[
                ("spreading", self.spreading.is_some()),
                (
                    "carrier_loop_bandwidth",
                    self.carrier_loop_bandwidth.is_some(),
                ),
                (
                    "timing_loop_bandwidth",
                    self.timing_loop_bandwidth.is_some(),
                ),
                ("coarse_frequency", !self.coarse_frequency),
            ],
            "belongs to uncoded PSK, and the receiver of frames sets its own loops and has no despreader: remove it",
        );
        let finds_timing = self.sync == Synchronization::Loops && self.phase_pulse().is_none();
        refuse(
            (is_dvb || is_telemetry) && finds_timing,
            &[("rolloff", (0.0..LEAST_ROLLOFF).contains(&self.rolloff))],
            "leaves the receiver nothing to find the timing by: use 0.05 or more, or sync = \"ideal\"",
        );
        match self.standard {
            Some(standard) if self.mode().is_none() => {
                problems.push(("modcod", self.unknown_mode(standard)))
            }
            None if is_telemetry => self.check_telemetry(problems),
            _ => {}
        }
    }

    fn unknown_mode(&self, standard: Standard) -> String {
        let (name, frame) = (
            self.modcod.as_deref().unwrap_or(USUAL_MODCOD),
            self.frame.unwrap_or_default(),
        );
        let (other, other_name) = match frame {
            FrameSize::Normal => (FrameSize::Short, "short"),
            FrameSize::Short => (FrameSize::Normal, "normal"),
        };
        if Standard::DvbS2x.mode(frame, name).is_some() {
            return format!("\"{name}\" is a mode of DVB-S2X: set standard = \"dvb-s2x\"");
        }
        if standard.mode(other, name).is_some() {
            return format!(
                "\"{name}\" has only {other_name} frames: set frame = \"{other_name}\""
            );
        }
        let family = |name: &str| {
            name.split([' ', '-', '_'])
                .next()
                .map(str::to_ascii_uppercase)
        };
        let names = || standard.modes(frame).map(|mode| mode.name);
        let alike: Vec<_> = names()
            .filter(|other| family(other) == family(name))
            .collect();
        let listed = match alike.is_empty() {
            true => some_of(&names().step_by(6).map(String::from).collect::<Vec<_>>()),
            false => alike.join(", "),
        };
        format!(
            "there is no mode \"{name}\": use one such as {listed}. `passband list modes` has them all"
        )
    }

    fn check_telemetry(&self, problems: &mut Vec<(&'static str, String)>) {
        let mut refuse = |is_wrong: bool, key: &'static str, message: &str| {
            problems.extend(is_wrong.then(|| (key, message.into())))
        };
        refuse(
            self.modulation == Modulation::Psk8 || self.modulation.differences() > 0,
            "modulation",
            "these codes go with \"bpsk\", \"qpsk\", \"oqpsk\", \"gmsk\" and \"fsk\": choose one, or remove the `code`",
        );
        refuse(
            self.has_convolutional()
                && self.code_rate.is_some()
                && self.convolutional_rate().is_none(),
            "code_rate",
            "this is no rate of the convolutional code: use \"1/2\", \"2/3\", \"3/4\", \"5/6\" or \"7/8\"",
        );
        refuse(
            self.code == Some(CodeKind::ReedSolomon) && self.code_rate.is_some(),
            "code_rate",
            "the Reed-Solomon code's rate follows from its `parity_bytes`: remove this, or set code = \"concatenated\"",
        );
        refuse(
            self.parity_bytes
                .is_some_and(|bytes| bytes != 16 && bytes != 32),
            "parity_bytes",
            "a word has 16 or 32 bytes of parity: use one of these",
        );
        refuse(
            self.interleaving
                .is_some_and(|depth| !matches!(depth, 1..=5 | 8)),
            "interleaving",
            "this is no interleaving depth: use 1, 2, 3, 4, 5 or 8",
        );
        let Some(bytes) = self.frame_bytes.map(|bytes| bytes as usize) else {
            return;
        };
        let (step, longest) = self
            .telemetry()
            .reed_solomon
            .map_or((1, 2048), |code| (code.depth, code.longest_frame()));
        let multiple = if step > 1 {
            format!(", in steps of the {step} of `interleaving`")
        } else {
            String::new()
        };
        refuse(
            !(16..=longest).contains(&bytes) || !bytes.is_multiple_of(step),
            "frame_bytes",
            &format!(
                "a frame of {bytes} bytes does not fit: use {} to {longest}{multiple}",
                16usize.next_multiple_of(step)
            ),
        );
    }
}
