//! A phase-noise mask: single-sideband levels by offset.

use super::csv::{Column, Csv};
use crate::baseband::PhaseNoise;
use crate::input::{Problem, Problems, Text};
use crate::units::{Frequency, ParseError, Ratio};

const OFFSET: Column = Column::required(&[
    "offset",
    "offset_frequency",
    "frequency_offset",
    "frequency",
    "freq",
    "f",
]);
const LEVEL: Column = Column::required(&[
    "level",
    "phase_noise",
    "ssb_phase_noise",
    "ssb",
    "l",
    "l(f)",
    "dbc_hz",
    "dbc/hz",
    "dbc",
]);

/// In dBc/Hz, with that unit or without.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Level(f64);

impl std::str::FromStr for Level {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.to_lowercase();
        let number = ["dbc/hz", "dbc_hz", "dbc", "db/hz", "db"]
            .iter()
            .find_map(|unit| text.trim().strip_suffix(unit))
            .unwrap_or(&text);
        format!("{number} dB").parse().map(Ratio::db).map(Self)
    }
}

impl std::fmt::Display for Level {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} dBc/Hz", self.0)
    }
}

pub fn read(text: &Text, problems: &mut Problems) -> Option<PhaseNoise> {
    let points = Csv::parse(text, &[OFFSET, LEVEL], problems)?.read_all(|row| {
        let offset = row.within(
            &OFFSET,
            "offset",
            Frequency::from_hz(0.01)..=Frequency::from_ghz(10.0),
            problems,
        );
        offset.zip(
            row.within(&LEVEL, "level", Level(-200.0)..=Level(10.0), problems)
                .map(|level| level.0),
        )
    })?;
    problems.take(
        PhaseNoise::new(points).map_err(|message| Problem::error(message).in_file(text.name())),
    )
}
