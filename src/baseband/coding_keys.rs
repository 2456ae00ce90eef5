//! The values of the modem's keys for frames and codes.

use crate::coding::ccsds;
use crate::coding::dvbs2::{MODES, Mode};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A standard's frames, codes and constellations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum Standard {
    /// ETSI EN 302 307-1: 28 modes with normal frames, and 24 with short ones.
    #[serde(rename = "dvb-s2")]
    DvbS2,
    /// Those, and the 38 and 17 of EN 302 307-2, up to 256APSK.
    #[serde(rename = "dvb-s2x")]
    DvbS2x,
}

/// The length of a DVB-S2 frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FrameSize {
    /// 64,800 coded bits.
    #[default]
    Normal,
    /// 16,200 coded bits.
    Short,
}

/// How a transmitter allows for the transponder, whose tube, filters and back-off it knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Predistortion {
    /// It sends the standard's points.
    #[default]
    None,
    /// It moves each ring, so that the ring arrives in its place on average.
    Static,
    /// It also moves each symbol by its neighbours, against intersymbol interference.
    Dynamic,
}

/// The codes of CCSDS 131.0-B.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CodeKind {
    /// Constraint length 7, at the modem's `code_rate`, with Viterbi decoding.
    Convolutional,
    /// Reed-Solomon over bytes, interleaved.
    ReedSolomon,
    /// Reed-Solomon outside the convolutional code.
    Concatenated,
}

/// The sequence that randomises a telemetry frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Randomizer {
    /// That of 131,071 bits.
    #[default]
    Long,
    /// The older one of 255 bits.
    Short,
    /// None.
    None,
}

/// The frames of a modem that sends a standard's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Framing {
    Dvb { mode: &'static Mode, pilots: bool },
    Telemetry(ccsds::Code),
}

impl Framing {
    /// The information bits of one frame.
    pub fn bits(self) -> u64 {
        match self {
            Self::Dvb { mode, .. } => mode.payload_bits() as u64,
            Self::Telemetry(code) => 8 * code.frame_bytes as u64,
        }
    }
}

impl Standard {
    /// Its modes with frames of one size.
    pub(crate) fn modes(self, frame: FrameSize) -> impl Iterator<Item = &'static Mode> {
        MODES.iter().filter(move |mode| {
            mode.is_short == (frame == FrameSize::Short) && (self == Self::DvbS2x || !mode.is_s2x)
        })
    }

    /// The mode of a name in any letter case and spacing.
    pub(crate) fn mode(self, frame: FrameSize, name: &str) -> Option<&'static Mode> {
        let plain = |name: &str| -> String {
            let letters = name.chars().map(|letter| {
                if letter == '⁄' {
                    '/'
                } else {
                    letter.to_ascii_uppercase()
                }
            });
            letters
                .filter(|letter| letter.is_alphanumeric() || *letter == '/')
                .collect()
        };
        let as_written = self.modes(frame).find(|mode| mode.name == name);
        as_written.or_else(|| {
            self.modes(frame)
                .find(|mode| plain(mode.name) == plain(name))
        })
    }
}
