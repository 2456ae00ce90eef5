//! An element set as it was read, and what the readers of all formats share.

use crate::input::{Problem, Problems, Text};
use crate::orbit::{MeanElements, Sgp4};
use crate::units::Instant;
use std::ops::Range;

/// One object at one epoch.
#[derive(Clone, Debug)]
pub struct ElementSet {
    pub name: Option<String>,
    /// The catalogue number.
    pub number: Option<u64>,
    pub epoch: Instant,
    pub model: Sgp4,
}

impl ElementSet {
    /// Checks the ranges that every format shares. An error says what is wrong, but not where.
    pub(super) fn new(
        name: Option<&str>,
        number: Option<u64>,
        elements: &MeanElements,
    ) -> Result<Self, String> {
        let angles = [
            elements.raan,
            elements.argument_of_perigee,
            elements.mean_anomaly,
        ];
        let MeanElements {
            revolutions_per_day,
            eccentricity,
            bstar,
            ..
        } = *elements;
        let inclination = elements.inclination.degrees();
        if !(revolutions_per_day > 0.0 && revolutions_per_day < 20.0) {
            return Err(format!(
                "the mean motion is {revolutions_per_day}, and must be above 0 and below \
                 20 revolutions a day"
            ));
        } else if !(0.0..1.0).contains(&eccentricity) {
            return Err(format!(
                "the eccentricity is {eccentricity}, and must be from 0 to below 1"
            ));
        } else if !(0.0..=180.0).contains(&inclination) {
            return Err(format!(
                "the inclination is {inclination}, and must be from 0 to 180 degrees"
            ));
        } else if let Some(angle) = angles.iter().find(|angle| angle.degrees().abs() > 360.0) {
            return Err(format!(
                "an angle of the orbit is {} degrees, which is more than a turn",
                angle.degrees()
            ));
        } else if bstar.abs() > 1000.0 {
            return Err(format!(
                "the drag term B* is {bstar}, where real ones are below 1"
            ));
        }
        let name = name.map(|name| name.split_whitespace().collect::<Vec<_>>().join(" "));
        Ok(Self {
            name: name.filter(|name| !name.is_empty()),
            number,
            epoch: elements.epoch,
            model: Sgp4::new(elements).ok_or("SGP4 finds no closed orbit in these elements")?,
        })
    }
}

/// What the readers of all formats fill.
pub(super) struct Reader<'a> {
    pub(super) text: &'a Text,
    pub(super) problems: &'a mut Problems,
    pub(super) sets: Vec<ElementSet>,
    pub(super) failed: bool,
    /// A byte of the text, and the line that it is in.
    pub(super) counted: (usize, usize),
}

impl Reader<'_> {
    pub(super) fn keep(&mut self, outcome: Result<ElementSet, Problem>) {
        match outcome {
            Ok(set) => self.sets.push(set),
            Err(problem) => self.fail(problem),
        }
    }

    /// The line of a byte that is no earlier than the last one asked for.
    pub(super) fn line_of(&mut self, byte: usize) -> usize {
        let (from, line) = self.counted;
        self.counted = (byte, line + self.text[from..byte].matches('\n').count());
        self.counted.1
    }

    pub(super) fn fail(&mut self, problem: Problem) {
        self.failed = true;
        self.problems.push(problem);
    }
}

/// Where a slice of a text lies in it.
pub(super) fn span_of(part: &str, text: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

pub(super) fn cut_short(what: &str) -> Problem {
    Problem::error(format!("this element set is cut short: {what}"))
        .fix("download the file again, or delete the incomplete set")
}

/// A catalogue number, plain or in Alpha-5, where A to Z without I and O stand for 10 to 33.
pub fn catalogue_number(written: &str) -> Option<u64> {
    let written = written.trim();
    let digits = |text: &str| {
        text.bytes()
            .all(|byte| byte.is_ascii_digit())
            .then(|| text.parse::<u64>().ok())
            .flatten()
    };
    match "ABCDEFGHJKLMNPQRSTUVWXYZ".find(written.chars().next()?) {
        Some(letter) if written.len() == 5 => {
            Some((10 + letter as u64) * 10_000 + digits(&written[1..])?)
        }
        _ => digits(written),
    }
}

/// The elements as SGP4 takes them, by their ephemeris type. Those for another theory are refused.
pub(super) fn of_ephemeris_type(
    written: &str,
    elements: MeanElements,
) -> Result<MeanElements, String> {
    let refuse = |kind: &str| {
        Err(format!(
            "ephemeris type {kind}, which SGP4 would misread: fetch ordinary GP elements"
        ))
    };
    // A spreadsheet writes 4 as 4.0 in a column with gaps.
    match written.trim().replace(',', ".").parse::<f64>() {
        Ok(2.0) => Ok(elements.with_brouwer_motion()),
        Ok(4.0) => refuse("4 marks elements for SGP4-XP"),
        Ok(6.0) => refuse("6 marks osculating elements"),
        Err(_) if written.to_ascii_uppercase().contains("XP") => {
            refuse("SGP4-XP marks elements for that theory")
        }
        _ => Ok(elements),
    }
}
