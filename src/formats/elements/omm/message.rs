//! One message's keywords, whatever its syntax, and the element set that they make.

use crate::formats::csv::Column;
use crate::formats::elements::{ElementSet, catalogue_number, of_ephemeris_type, span_of};
use crate::input::{Problem, Text};
use crate::orbit::MeanElements;
use crate::units::{self, Angle, Instant};
use std::borrow::Cow;
use std::ops::Range;

/// Declares the keywords once, as names and as CSV columns.
macro_rules! keywords {
    ($names:ident, $columns:ident, $make:ident: $($keyword:literal)+) => {
        pub(super) const $names: &[&str] = &[$($keyword),+];
        pub(super) const $columns: &[Column] = &[$(Column::$make(&[$keyword])),+];
    };
}

keywords!(NEEDED, NEEDED_COLUMNS, required:
    "EPOCH" "MEAN_MOTION" "ECCENTRICITY" "INCLINATION" "RA_OF_ASC_NODE" "ARG_OF_PERICENTER"
    "MEAN_ANOMALY" "BSTAR");
keywords!(HEEDED, HEEDED_COLUMNS, optional:
    "OBJECT_NAME" "NORAD_CAT_ID" "CENTER_NAME" "REF_FRAME" "TIME_SYSTEM" "MEAN_ELEMENT_THEORY"
    "EPHEMERIS_TYPE" "MEAN_MOTION_DOT");

/// The values of one object, under those keywords that are read.
#[derive(Default)]
pub(super) struct Message<'a>(pub(super) Vec<(&'static str, Cow<'a, str>)>);

/// What is wrong with a message, and under which keyword.
pub(super) struct Fault(pub(super) &'static str, pub(super) String);

pub(super) fn keyword(written: &str) -> Option<&'static str> {
    NEEDED
        .iter()
        .chain(HEEDED)
        .copied()
        .find(|known| known.eq_ignore_ascii_case(written))
}

/// The spellings of a keyword's unit in CCSDS 502.0, if it has one that matters.
fn units_of(written: &str) -> Option<&'static [&'static str]> {
    match keyword(written)? {
        "INCLINATION" | "RA_OF_ASC_NODE" | "ARG_OF_PERICENTER" | "MEAN_ANOMALY" => {
            Some(&["deg", "degree", "degrees", "°", ""])
        }
        "MEAN_MOTION" => Some(&["rev/day", "revs/day", "rev/d", "1/day", ""]),
        "BSTAR" => Some(&["1/ER", "ER**-1", "ER^-1", "1/Re", "1/earthradii", ""]),
        _ => None,
    }
}

impl<'a> Message<'a> {
    pub(super) fn insert(&mut self, key: &str, value: impl Into<Cow<'a, str>>) {
        if let Some(known) = keyword(key) {
            self.0.push((known, value.into()));
        }
    }

    /// The same with a unit. One that is not the standard's stays with the value, and is refused with it.
    pub(super) fn insert_in(&mut self, key: &str, value: &'a str, unit: Option<&str>) {
        let is_foreign = |unit: &&str| {
            let unit: String = unit
                .chars()
                .filter(|letter| !letter.is_whitespace())
                .collect();
            units_of(key)
                .is_some_and(|known| !known.iter().any(|known| known.eq_ignore_ascii_case(&unit)))
        };
        match unit.filter(is_foreign) {
            Some(unit) => self.insert(key, format!("{value} [{unit}]")),
            None => self.insert(key, value),
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(known, _)| *known == key)
            .map(|(_, value)| value.trim())
            .filter(|value| !value.is_empty())
    }

    pub(super) fn need(&self, key: &'static str) -> Result<&str, Fault> {
        self.get(key).ok_or_else(|| {
            Fault(
                key,
                "it is missing, so this element set is incomplete or cut short".into(),
            )
        })
    }

    pub(super) fn number(&self, key: &'static str) -> Result<f64, Fault> {
        let written = self.need(key)?;
        if let Some((known, (_, unit))) = units_of(key).zip(
            written
                .strip_suffix(']')
                .and_then(|rest| rest.rsplit_once('[')),
        ) {
            return Err(Fault(
                key,
                format!(
                    "it is in {unit}, and the standard has it in {}: convert it",
                    known[0]
                ),
            ));
        }
        let plain = written.parse().ok().filter(|value: &f64| value.is_finite());
        // No element reaches a thousand, so a comma can only be a decimal one.
        plain
            .map_or_else(|| units::number(&written.replace(',', ".")), Ok)
            .map_err(|error| Fault(key, error.to_string()))
    }

    pub(super) fn element_set(&self) -> Result<ElementSet, Fault> {
        let conventions: [(_, &[_]); 4] = [
            (
                "MEAN_ELEMENT_THEORY",
                &["SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"],
            ),
            ("CENTER_NAME", &["EARTH"]),
            ("REF_FRAME", &["TEME", "TEME OF DATE"]),
            ("TIME_SYSTEM", &["UTC"]),
        ];
        for (key, usable) in conventions {
            if let Some(other) = self.get(key).filter(|written| {
                !usable
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(written))
            }) {
                return Err(Fault(
                    key,
                    format!("it is {other}, and only {} can be propagated", usable[0]),
                ));
            }
        }
        let number = self.get("NORAD_CAT_ID").map(|written| {
            catalogue_number(written.strip_suffix(".0").unwrap_or(written)).ok_or_else(|| {
                Fault(
                    "NORAD_CAT_ID",
                    format!("\"{written}\" is not a catalogue number"),
                )
            })
        });
        let angle = |key| self.number(key).map(Angle::from_degrees);
        let elements = MeanElements {
            epoch: epoch(self.need("EPOCH")?).map_err(|message| Fault("EPOCH", message))?,
            revolutions_per_day: self.number("MEAN_MOTION")?,
            eccentricity: self.number("ECCENTRICITY")?,
            inclination: angle("INCLINATION")?,
            raan: angle("RA_OF_ASC_NODE")?,
            argument_of_perigee: angle("ARG_OF_PERICENTER")?,
            mean_anomaly: angle("MEAN_ANOMALY")?,
            bstar: self.number("BSTAR")?,
        };
        let elements = of_ephemeris_type(self.get("EPHEMERIS_TYPE").unwrap_or_default(), elements)
            .map_err(|message| Fault("EPHEMERIS_TYPE", message))?;
        ElementSet::new(self.get("OBJECT_NAME"), number.transpose()?, &elements)
            .map_err(|message| Fault("", message))
    }

    /// The set, or an error at the faulty keyword within the message's `span` of the text.
    pub(super) fn read(&self, text: &Text, span: Range<usize>) -> Result<ElementSet, Problem> {
        self.element_set().map_err(|Fault(key, message)| {
            let written = text.get(span.clone()).unwrap_or_default();
            let whole_word = |(at, _): &(usize, &str)| {
                !written[at + key.len()..].starts_with('_') && !written[..*at].ends_with('_')
            };
            let place = written
                .match_indices(key)
                .find(whole_word)
                .filter(|_| !key.is_empty());
            let object = self
                .get("OBJECT_NAME")
                .or(self.get("NORAD_CAT_ID"))
                .map(|name| format!(" of {name}"));
            let subject = if key.is_empty() { "the elements" } else { key };
            Problem::error(format!(
                "{subject}{}: {message}",
                object.unwrap_or_default()
            ))
            .at_span(text, place.map_or(span, |(_, word)| span_of(word, text)))
        })
    }
}

/// A calendar time, or the standard's other form with the day of the year: `2020-364T03:57:59`.
pub(super) fn epoch(written: &str) -> Result<Instant, String> {
    let by_ordinal = || {
        let (date, time) = written.split_once('T')?;
        let (year, day) = date.split_once('-').filter(|(_, day)| day.len() == 3)?;
        let date = jiff::civil::Date::new(year.parse().ok()?, 1, 1)
            .ok()?
            .with()
            .day_of_year(day.parse().ok()?)
            .build()
            .ok()?;
        Some(format!("{date}T{time}"))
    };
    if written.matches(':').count() < 2 {
        return Err(format!(
            "\"{written}\" is not a time to the second, and a low satellite moves 7 km in one. \
             If a spreadsheet cut it, use the file as it was downloaded"
        ));
    }
    by_ordinal()
        .as_deref()
        .unwrap_or(written)
        .parse()
        .map_err(|error: units::ParseError| error.to_string())
}
