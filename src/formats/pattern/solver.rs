//! The far fields that solvers export, whose headings are expressions and not names.
//!
//! ```text
//! "Freq [GHz]","Phi [deg]","Theta [deg]","dB(GainTotal) []"                    HFSS
//! "Theta [deg]","dB(GainTotal) [] - Freq='8.2GHz' Phi='0deg'",...              HFSS, a column for each cut
//! Theta [deg.]  Phi   [deg.]  Abs(Dir.)[dBi   ]   Abs(Theta)[dBi   ]  ...      CST
//! ```

use crate::antenna::{PatternSample, PatternTable};
use crate::input::{Problem, Problems, Text, folded};
use crate::units::{Angle, Frequency, Gain, number};
use std::ops::Range;
use std::str::FromStr;

/// How far down the header may be, under titles and comments.
const MAX_HEADER_LINE: usize = 200;

/// What solvers call a gain, the best first: with the mismatch, without it, and with no loss at all.
const QUANTITIES: [&[&str]; 3] = [
    &["realizedgain", "grlz"],
    &["gain"],
    &["dir", "dir.", "directivity"],
];
const DIRECTIVITY: usize = 2;

/// What a null is taken as, where a solver writes 0 or `-inf`.
const NULL: Gain = Gain::from_dbi(-300.0);

/// A heading such as `name [unit] - Key='value' Key='value'`.
struct Heading {
    /// Folded.
    name: String,
    unit: String,
    settings: String,
}

impl Heading {
    fn new(cell: &str) -> Self {
        let (name, rest) = cell
            .split_once('[')
            .or(cell.split_once(" - "))
            .unwrap_or((cell, ""));
        let (unit, settings) = rest.split_once(']').unwrap_or(("", rest));
        Self {
            name: folded(name),
            unit: unit.trim().trim_end_matches('.').into(),
            settings: settings.into(),
        }
    }

    /// If it is a gain: its rank among the quantities, whether it is only one hand's, and whether it is in dB.
    fn gain(&self) -> Option<(usize, bool, bool)> {
        let inside = |function: &str| {
            self.name
                .strip_prefix(function)?
                .strip_prefix('(')?
                .strip_suffix(')')
        };
        let in_db = ["db", "db10", "db10normalize"].into_iter().find_map(inside);
        let magnitude = ["abs", "mag"].into_iter().find_map(inside);
        let name = in_db.or(magnitude).unwrap_or(&self.name);
        let hand = name.strip_suffix("rhcp").or(name.strip_suffix("lhcp"));
        let quantity = hand
            .or(name.strip_suffix("total"))
            .or(in_db)
            .or(magnitude)?;
        let rank = QUANTITIES
            .iter()
            .position(|names| names.contains(&quantity))?;
        Some((
            rank,
            hand.is_some(),
            in_db.is_some() || folded(&self.unit).starts_with("db"),
        ))
    }

    /// The value of `Key='value'`.
    fn setting(&self, key: &str) -> Option<&str> {
        self.settings
            .split_once(&format!("{key}='"))?
            .1
            .split('\'')
            .next()
    }
}

/// A file whose header is a solver's.
pub struct Export<'a> {
    text: &'a Text,
    header: Range<usize>,
    /// `None` for runs of spaces.
    separator: Option<u8>,
    headings: Vec<Heading>,
}

/// The lines of a text from a byte on, each with its range.
fn lines(text: &str, start: usize) -> impl Iterator<Item = (Range<usize>, &str)> {
    text[start..]
        .split_inclusive('\n')
        .scan(start, |end, line| {
            *end += line.len();
            Some((*end - line.len()..*end, line.trim()))
        })
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    // A reader is slow to set up, and a whole sphere has 65,000 rows of bare numbers.
    if !line.contains('"') {
        return line
            .split(char::from(separator))
            .map(|cell| cell.trim().into())
            .collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(line.as_bytes());
    let record = reader
        .records()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    record
        .iter()
        .map(|cell| cell.trim().trim_matches('"').into())
        .collect()
}

/// A solver sets no thousands apart, so a comma in a cell is a decimal one.
fn decimal(cell: &str) -> Result<f64, String> {
    number(&cell.replace(',', ".")).map_err(|error| error.to_string())
}

impl<'a> Export<'a> {
    pub fn find(text: &'a Text) -> Option<Self> {
        let mut headers = lines(text, 0)
            .take(MAX_HEADER_LINE)
            .filter(|(_, line)| line.contains('['));
        headers.find_map(|(header, line)| {
            let line = line.trim_start_matches(['#', ' ']);
            let separator = [b';', b',', b'\t']
                .into_iter()
                .find(|&separator| line.contains(char::from(separator)));
            let headings = match separator {
                Some(separator) => cells(line, separator)
                    .iter()
                    .map(|cell| Heading::new(cell))
                    .collect(),
                None => line
                    .split_inclusive(']')
                    .map(|cell| Heading::new(&cell.replace('"', "")))
                    .collect(),
            };
            let export = Self {
                text,
                header,
                separator,
                headings,
            };
            let has_angle = export.column("theta").or(export.column("phi")).is_some();
            (has_angle
                && export
                    .headings
                    .iter()
                    .any(|heading| heading.gain().is_some()))
            .then_some(export)
        })
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.headings
            .iter()
            .position(|heading| heading.name == name)
    }

    pub fn read(&self, problems: &mut Problems) -> Option<PatternTable> {
        problems.extend(self.text.encoding_warning());
        let rank = |heading: &Heading| {
            heading
                .gain()
                .map(|(rank, is_one_hand, _)| (is_one_hand, rank))
        };
        let best = self.headings.iter().filter_map(rank).min()?;
        if best.1 == DIRECTIVITY {
            let warning = Problem::warning(format!(
                "{}: the directivity is taken as the gain, so the antenna has no loss",
                self.text.name()
            ));
            problems.push(warning.fix("export the realized gain, or give the antenna's `gain`"));
        }
        let mut names: Vec<_> = self
            .headings
            .iter()
            .filter(|heading| rank(heading) == Some(best))
            .map(|heading| &heading.name)
            .collect();
        names.sort();
        names.dedup();
        // Of two hands, the antenna's own is the one with the higher peak.
        let candidates = problems.take(
            names
                .iter()
                .map(|name| self.samples(name))
                .collect::<Result<Vec<_>, _>>(),
        )?;
        let peak = |rows: &[(Range<usize>, PatternSample)]| {
            rows.iter()
                .map(|row| row.1.gain)
                .fold(NULL, Gain::max)
                .dbi()
        };
        let (spans, samples): (Vec<_>, Vec<_>) = candidates
            .into_iter()
            .max_by(|a, b| peak(a).total_cmp(&peak(b)))?
            .into_iter()
            .unzip();
        let table = PatternTable::new(&with_horizon_as_cut(samples));
        problems.take(table.map_err(|(row, message)| {
            Problem::error(message)
                .at_span(self.text, spans.get(row).unwrap_or(&self.header).clone())
        }))
    }

    /// The samples of every column of one name, each with its line.
    fn samples(&self, name: &str) -> Result<Vec<(Range<usize>, PatternSample)>, Problem> {
        let mut samples = Vec::new();
        for (span, line) in lines(self.text, self.header.end) {
            if line.starts_with('#')
                || line
                    .chars()
                    .all(|c| matches!(c, '-' | '=' | ',' | ';' | ' ' | '\t'))
            {
                continue;
            }
            let cells = match self.separator {
                Some(separator) => cells(line, separator),
                None => line.split_whitespace().map(String::from).collect(),
            };
            let at_line =
                |message: String| Problem::error(message).at_span(self.text, span.clone());
            if cells.len() != self.headings.len() {
                return Err(at_line(format!(
                    "this row has {} cells, and the header has {}",
                    cells.len(),
                    self.headings.len()
                )));
            }
            for (heading, cell) in self
                .headings
                .iter()
                .zip(&cells)
                .filter(|(heading, _)| heading.name == name)
            {
                samples.push((
                    span.clone(),
                    self.sample(&cells, heading, cell).map_err(at_line)?,
                ));
            }
        }
        Ok(samples)
    }

    fn sample(
        &self,
        cells: &[String],
        heading: &Heading,
        cell: &str,
    ) -> Result<PatternSample, String> {
        let in_db = heading.gain().is_some_and(|gain| gain.2);
        let gain = match folded(cell).as_str() {
            "inf" if cell.starts_with('-') => NULL,
            _ if in_db => Gain::from_dbi(decimal(cell)?),
            _ => match decimal(cell)? {
                ratio if ratio >= 0.0 => Gain::from_linear(ratio),
                ratio => {
                    return Err(format!(
                        "{ratio} is no gain as a ratio, and the header does not say dB"
                    ));
                }
            },
        };
        let theta = self.coordinate(cells, heading, "Theta")?;
        let phi = self.coordinate(cells, heading, "Phi")?;
        Ok(PatternSample {
            frequency: self.coordinate::<Frequency>(cells, heading, "Freq")?,
            around: theta.and(phi).unwrap_or_default(),
            off_axis: theta.or(phi).unwrap_or_default(),
            gain: gain.max(NULL),
        })
    }

    /// From its own column, or from the heading of the gain's.
    fn coordinate<T: FromStr<Err: ToString>>(
        &self,
        cells: &[String],
        gain: &Heading,
        key: &str,
    ) -> Result<Option<T>, String> {
        let written = match self.column(&folded(key)) {
            Some(column) => Some(format!(
                "{} {}",
                decimal(&cells[column])?,
                self.headings[column].unit
            )),
            None => gain.setting(key).map(String::from),
        };
        written
            .map(|written| written.parse().map_err(|error: T::Err| error.to_string()))
            .transpose()
    }
}

/// A sweep of phi at a theta of 90 degrees is one cut, whose axis is at a phi of 0.
pub fn with_horizon_as_cut(mut samples: Vec<PatternSample>) -> Vec<PatternSample> {
    if samples
        .iter()
        .all(|sample| sample.off_axis == Angle::from_degrees(90.0))
    {
        for sample in &mut samples {
            (sample.off_axis, sample.around) = (sample.around, Angle::ZERO);
        }
    }
    samples
}
