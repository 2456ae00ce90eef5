//! Orbit mean-elements messages. Each of the four syntaxes yields the values of one object by
//! keyword, and one function makes a set of those.

use super::{ElementSet, Reader, catalogue_number, check_ephemeris_type, cut_short, span_of};
use crate::orbit::MeanElements;
use crate::scenario::csv::{Column, Csv};
use crate::scenario::problem::{Problem, Problems};
use crate::scenario::text::Text;
use crate::units::{self, Angle, Instant};
use serde_json::{Map, Value};
use std::borrow::Cow;
use std::ops::Range;

/// Declares the keywords once, as names and as CSV columns.
macro_rules! keywords {
    ($names:ident, $columns:ident, $make:ident: $($keyword:literal)+) => {
        const $names: &[&str] = &[$($keyword),+];
        const $columns: &[Column] = &[$(Column::$make(&[$keyword])),+];
    };
}

keywords!(NEEDED, NEEDED_COLUMNS, required: "EPOCH" "MEAN_MOTION" "ECCENTRICITY" "INCLINATION" "RA_OF_ASC_NODE"
    "ARG_OF_PERICENTER" "MEAN_ANOMALY" "BSTAR");
keywords!(HEEDED, HEEDED_COLUMNS, optional: "OBJECT_NAME" "NORAD_CAT_ID" "CENTER_NAME" "REF_FRAME" "TIME_SYSTEM"
    "MEAN_ELEMENT_THEORY" "EPHEMERIS_TYPE" "MEAN_MOTION_DOT");

/// The values of one object, under those keywords that are read.
#[derive(Default)]
struct Message<'a>(Vec<(&'static str, Cow<'a, str>)>);

/// What is wrong with a message, and under which keyword.
struct Fault(&'static str, String);

fn keyword(written: &str) -> Option<&'static str> {
    NEEDED
        .iter()
        .chain(HEEDED)
        .copied()
        .find(|known| known.eq_ignore_ascii_case(written))
}

impl<'a> Message<'a> {
    fn insert(&mut self, key: &str, value: impl Into<Cow<'a, str>>) {
        if let Some(known) = keyword(key) {
            self.0.push((known, value.into()));
        }
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(known, _)| *known == key)
            .map(|(_, value)| value.trim())
            .filter(|value| !value.is_empty())
    }

    fn need(&self, key: &'static str) -> Result<&str, Fault> {
        self.get(key).ok_or_else(|| {
            Fault(
                key,
                "it is missing, so this element set is incomplete or cut short".into(),
            )
        })
    }

    fn number(&self, key: &'static str) -> Result<f64, Fault> {
        let written = self.need(key)?;
        let plain = written.parse().ok().filter(|value: &f64| value.is_finite());
        // No element reaches a thousand, so a comma can only be a decimal one.
        plain
            .map_or_else(|| units::number(&written.replace(',', ".")), Ok)
            .map_err(|error| Fault(key, error.to_string()))
    }

    fn element_set(&self) -> Result<ElementSet, Fault> {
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
        check_ephemeris_type(self.get("EPHEMERIS_TYPE").unwrap_or_default())
            .map_err(|message| Fault("EPHEMERIS_TYPE", message))?;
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
        ElementSet::new(self.get("OBJECT_NAME"), number.transpose()?, &elements)
            .map_err(|message| Fault("", message))
    }

    /// The set, or an error at the faulty keyword within the message's `span` of the text.
    fn read(&self, text: &Text, span: Range<usize>) -> Result<ElementSet, Problem> {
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
fn epoch(written: &str) -> Result<Instant, String> {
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

/// A list of objects, one object, or several of either one after another.
pub fn read_json(reader: &mut Reader) {
    let text = reader.text;
    let (mut rest, mut open_lists) = (&**text, 0);
    loop {
        let ahead =
            rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | ','));
        let between = &rest[..rest.len() - ahead.len()];
        open_lists += between.matches('[').count() as i64 - between.matches(']').count() as i64;
        let start = text.len() - ahead.len();
        let mut objects =
            serde_json::Deserializer::from_str(ahead).into_iter::<Map<String, Value>>();
        match objects.next() {
            Some(Ok(object)) => read_object(reader, &object, start..start + objects.byte_offset()),
            Some(Err(error)) if error.is_eof() => {
                return reader
                    .fail(cut_short("the file ends inside it").at_span(text, start..text.len()));
            }
            Some(Err(error)) => {
                let lines_above: usize = ahead
                    .split_inclusive('\n')
                    .take(error.line().saturating_sub(1))
                    .map(str::len)
                    .sum();
                let at = start + lines_above + error.column().saturating_sub(1);
                let message = error.to_string();
                let message = message.split(" at line").next().unwrap_or_default();
                return reader.fail(
                    Problem::error(format!("this is not valid JSON: {message}"))
                        .at_span(text, at..at + 1),
                );
            }
            None if open_lists > 0 => {
                let end = text.trim_end().len();
                let error = Problem::error("the file is cut short: its list is never closed")
                    .fix("download it again");
                return reader.fail(error.at_span(text, end - 1..end));
            }
            None => return,
        }
        rest = &ahead[objects.byte_offset()..];
    }
}

fn read_object(reader: &mut Reader, object: &Map<String, Value>, span: Range<usize>) {
    // Space-Track wraps the list when it is asked for metadata.
    if let Some(Value::Array(items)) = object.get("data") {
        return items
            .iter()
            .filter_map(Value::as_object)
            .for_each(|item| read_object(reader, item, span.start..span.start + 1));
    }
    let mut message = Message::default();
    for (key, value) in object {
        match value {
            Value::Null => {}
            Value::String(string) => message.insert(key, string.as_str()),
            other => message.insert(key, other.to_string()),
        }
    }
    if !message.0.is_empty() || !reader.sets.is_empty() {
        reader.keep(message.read(reader.text, span));
    }
}

/// One document, or several one after another.
pub fn read_xml(reader: &mut Reader) {
    let text = reader.text;
    let mut from = 0;
    for to in text
        .match_indices("<?xml ")
        .map(|(at, _)| at)
        .chain([text.len()])
    {
        let body = text[from..to].trim();
        if !body.is_empty() {
            read_document(reader, body);
        }
        from = to;
    }
}

fn read_document(reader: &mut Reader, body: &str) {
    let text = reader.text;
    let offset = span_of(body, text).start;
    let document = match roxmltree::Document::parse(body) {
        Ok(document) => document,
        Err(roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream) => {
            let last_line = body.lines().next_back().unwrap_or(body);
            return reader.fail(
                cut_short("the file ends inside it").at_span(text, span_of(last_line, text)),
            );
        }
        Err(error) => {
            let line = text[..offset].matches('\n').count() + error.pos().row as usize;
            return reader.fail(
                Problem::error(format!("this is not valid XML: {error}")).at_line(text, line),
            );
        }
    };
    // Space-Track's own XML has a row for each object where the standard has a segment.
    let is_object =
        |node: &roxmltree::Node| matches!(node.tag_name().name(), "segment" | "row" | "item");
    for object in document.descendants().filter(is_object) {
        let mut message = Message::default();
        for node in object.descendants().filter(roxmltree::Node::is_element) {
            message.insert(node.tag_name().name(), node.text().unwrap_or_default());
        }
        reader.keep(message.read(
            text,
            offset + object.range().start..offset + object.range().end,
        ));
    }
}

/// `KEYWORD = value [unit]` lines. A message ends where the next one's header or a keyword it has comes.
pub fn read_kvn(reader: &mut Reader) {
    let text = reader.text;
    let (mut message, mut start, mut last_key) = (Message::default(), None, "");
    for line in text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#') && !line.starts_with("COMMENT"))
        .filter(|line| !matches!(*line, "META_START" | "META_STOP"))
    {
        let place = span_of(line, text);
        let Some((key, value)) = line
            .split_once('=')
            .map(|(key, value)| (key.trim(), value.trim()))
        else {
            let error = Problem::error("this line is not KEYWORD = value")
                .fix("if the file is cut short, download it again; a comment starts with COMMENT");
            reader.fail(error.at_span(text, place));
            continue;
        };
        let starts_anew = key == "CCSDS_OMM_VERS"
            || message
                .0
                .iter()
                .any(|(known, _)| known.eq_ignore_ascii_case(key));
        if let Some(from) = start.take_if(|_| starts_anew) {
            reader.keep(std::mem::take(&mut message).read(text, from..place.start));
        }
        start.get_or_insert(place.start);
        let with_unit = value
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['));
        message.insert(
            key,
            with_unit
                .filter(|_| key != "OBJECT_NAME")
                .map_or(value, |(number, _)| number),
        );
        last_key = key;
    }
    let span = start.unwrap_or_default()..text.len();
    // The standard puts two more lines under BSTAR, whose digits still read as a number when some are lost.
    reader.keep(if last_key == "BSTAR" && !text.ends_with('\n') {
        Err(cut_short("the file ends in the line of BSTAR").at_line(text, text.lines().count()))
    } else {
        message.read(text, span)
    });
}

pub fn read_csv(reader: &mut Reader) {
    let columns = [NEEDED_COLUMNS, HEEDED_COLUMNS].concat();
    // Providers add dozens of columns, so those that are not read deserve no warning.
    let mut found = Problems::default();
    let table = Csv::parse(reader.text, &columns, &mut found);
    found.errors().for_each(|error| reader.fail(error.clone()));
    reader.problems.extend(
        found
            .warnings()
            .filter(|warning| !warning.message().contains("are not used"))
            .cloned(),
    );
    let Some(table) = table else { return };
    let keys = || NEEDED.iter().chain(HEEDED).zip(&columns);
    let column = |wanted| {
        keys()
            .find(|(key, _)| **key == wanted)
            .map_or(&columns[0], |(_, column)| column)
    };
    for (index, row) in table.rows().enumerate() {
        let mut message = Message::default();
        // An empty cell is reported below, with the others of its kind.
        let mut ignored = Problems::default();
        for (key, column) in keys() {
            message.0.extend(
                row.text(column, &mut ignored)
                    .map(|cell| (*key, cell.into())),
            );
        }
        // Files that were joined repeat the header.
        if message.get("MEAN_MOTION").and_then(keyword).is_some() && index + 1 < table.rows().len()
        {
            continue;
        }
        // BSTAR still reads as a number when its end is lost, but then the cell after it is gone.
        let after_bstar = column("MEAN_MOTION_DOT");
        let is_last = index + 1 == table.rows().len();
        reader.keep(
            if is_last
                && table.has(after_bstar)
                && message.get("MEAN_MOTION_DOT").is_none()
                && !reader.text.trim_end().ends_with([',', ';'])
            {
                Err(cut_short("the file ends inside its row")
                    .at_line(reader.text, reader.text.trim_end().lines().count()))
            } else {
                message
                    .element_set()
                    .map_err(|Fault(key, message)| match key {
                        "" => row.error(&Column::optional(&["the elements"]), message),
                        key => row.error(column(key), message),
                    })
            },
        );
    }
}
