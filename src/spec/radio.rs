//! The equipment that scenarios and benches share.

use super::table::tables;
use super::values::*;
use crate::units::*;

tables! {
    /// An antenna. Give its gain, its diameter or its beamwidth: the others follow at each frequency.
    Antenna {
        set gain: Gain;
        set diameter: Length;
        set transverse_diameter: Length;
        set beamwidth: Angle;
        set efficiency: f64;
        set pattern: Pattern;
        path pattern_file;
        set side_lobe_level: Ratio;
        set side_lobe_floor: Gain;
        set shaped_lobes: u32;
        set kind: AntennaKind;
        set scan_exponent: f64;
        set pointing: Pointing;
        set azimuth: Angle;
        set elevation: Angle;
        set pointing_error: Angle;
        set isolation: Loss;
    }

    /// A transmitter and its receiver.
    Modem {
        set modulation: Modulation;
        set symbol_rate: SymbolRate;
        set bit_rate: BitRate;
        set code_rate: CodeRate;
        set rolloff: f64;
        set samples_per_symbol: u32;
        set sync: Synchronization;
        set detector: Detector;
        set branches: u32;
        set spreading: Spreading;
        set carrier_loop_bandwidth: Fraction;
        set timing_loop_bandwidth: Fraction;
        set coarse_frequency: bool;
        set standard: Standard;
        text modcod;
        set frame: FrameSize;
        set pilots: bool;
        set predistortion: Predistortion;
        set code: CodeKind;
        set parity_bytes: u32;
        set interleaving: u32;
        set frame_bytes: u32;
        set randomizer: Randomizer;
        set bt: f64;
        set modulation_index: f64;
        set equalizer: bool;
        set phase_noise: PhaseNoise;
    }

    /// Direct-sequence spreading or frequency hopping.
    Spreading {
        set kind: SpreadingKind;
        set factor: u32;
        set hop_symbols: u32;
        set sync_symbols: u32;
        set reduced_bandwidth: bool;
    }

    /// The rhythm of a pulsed interferer.
    Pulse {
        set period: Duration;
        set duty_cycle: Fraction;
    }
}

impl Antenna {
    /// From its keys as a file has them. They are checked where the antenna is used.
    pub fn from_toml(text: &str) -> crate::error::Result<Self> {
        super::table::parse("antenna", text).map(Self)
    }
}
