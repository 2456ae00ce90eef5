//! Finds a CSV table's header, its separator, and the unit of each column.

use super::{records, unquoted};
use crate::input::spelling::closest;
use crate::input::{Problem, Problems, Text, folded};
use crate::units;
use csv::StringRecord;
use std::ops::Range;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down the header may be, under titles and comments.
const MAX_HEADER_LINE: usize = 200;
const MAX_HEADER_BYTES: usize = 1 << 16;

/// A column that a reader looks for.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub(super) names: &'static [&'static str],
    pub(super) required: bool,
    pub(super) unit: &'static str,
    takes_date: bool,
}

impl Column {
    /// A column that every row must fill. The first name is the documented one, the rest are aliases.
    pub const fn required(names: &'static [&'static str]) -> Self {
        Self {
            names,
            required: true,
            unit: "",
            takes_date: false,
        }
    }

    /// A column that may be missing or have empty cells.
    pub const fn optional(names: &'static [&'static str]) -> Self {
        Self {
            names,
            required: false,
            unit: "",
            takes_date: false,
        }
    }

    /// The unit of a bare number under a header that has none. Leave it out where there are two
    /// likely ones: the user is then asked to say which.
    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// Lets a column headed `date` stand beside this one. Their cells are then read as one.
    pub const fn with_date(self) -> Self {
        Self {
            takes_date: true,
            ..self
        }
    }

    /// If `heading` names this column, the unit that it adds, which may be empty.
    fn unit_in(&self, heading: &str) -> Option<String> {
        let is_name = |name: &str| {
            self.names
                .iter()
                .any(|known| folded(known) == folded(name.trim_end_matches(['.', ':', ','])))
        };
        if is_name(heading) {
            return Some(String::new());
        }
        if let Some((name, unit)) = heading.split_once(['(', '[', '（']) {
            return is_name(name)
                .then(|| unit.trim_end_matches([')', ']', '）']).trim().to_owned());
        }
        heading
            .match_indices(['_', ' ', '-', '/'])
            .take(8)
            .find_map(|(at, _)| {
                let unit = heading[at + 1..]
                    .trim_start_matches("in ")
                    .trim()
                    .replace('_', "/");
                (is_name(&heading[..at]) && is_unit(&unit)).then_some(unit)
            })
    }
}

fn is_unit(text: &str) -> bool {
    let reads = |unit: &str| {
        units::as_column(&format!("1 {unit}")).is_some_and(|(_, suffix)| !suffix.is_empty())
    };
    reads(text) || reads(&text.to_uppercase()) || text.eq_ignore_ascii_case("utc")
}

/// A declared column as the header has it.
pub struct Found {
    pub name: &'static str,
    pub position: usize,
    pub unit: String,
    /// The position of the column that holds its dates, if it has only the time of day.
    pub date: Option<usize>,
}

pub struct Header {
    pub span: Range<usize>,
    pub separator: u8,
    pub headings: StringRecord,
    pub found: Vec<Found>,
}

impl Header {
    pub fn find(text: &Text, columns: &[Column]) -> Option<Self> {
        let mut end = 0;
        let lines = text
            .split_inclusive('\n')
            .take(MAX_HEADER_LINE)
            .map(|line| {
                end += line.len();
                end - line.len()..end
            });
        lines
            .filter(|span| span.len() <= MAX_HEADER_BYTES)
            .flat_map(|span| {
                SEPARATORS.map(|separator| Self::read(text, span.clone(), separator, columns))
            })
            .flatten()
            .min_by_key(|header| {
                (
                    std::cmp::Reverse(header.found.len()),
                    text[header.span.clone()].starts_with('#'),
                )
            })
            .filter(|header| !header.found.is_empty())
    }

    fn read(text: &Text, span: Range<usize>, separator: u8, columns: &[Column]) -> Option<Self> {
        let line = text[span.clone()].trim_start_matches(['#', ' ']);
        let headings = records(line, separator).next()?.1;
        let identify = |(position, heading): (usize, &str)| {
            let matches = columns
                .iter()
                .filter_map(|column| Some((column.names[0], column.unit_in(unquoted(heading))?)));
            let (name, unit) = matches.min_by_key(|(_, unit)| unit.len())?;
            Some(Found {
                name,
                position,
                unit,
                date: None,
            })
        };
        let found = headings.iter().enumerate().filter_map(identify).collect();
        Some(Self {
            span,
            separator,
            headings,
            found,
        })
    }

    /// Makes one column of a `date` and a time.
    pub fn join_dates(&mut self, columns: &[Column]) {
        const DATE: Column = Column::required(&["date"]);
        for column in columns.iter().filter(|column| column.takes_date) {
            let (dates, times): (Vec<_>, Vec<_>) = (0..self.found.len())
                .filter(|&index| self.found[index].name == column.names[0])
                .partition(|&index| {
                    let heading = &self.headings[self.found[index].position];
                    DATE.unit_in(unquoted(heading)).is_some()
                });
            if let (&[date], &[time]) = (&dates[..], &times[..]) {
                self.found[time].date = Some(self.found[date].position);
                self.found.remove(date);
            }
        }
    }

    /// Reports columns that are missing, given twice or not read. True if the rows can be read.
    pub fn check(&self, text: &Text, columns: &[Column], problems: &mut Problems) -> bool {
        let at = |problem: Problem| problem.at_span(text, self.span.clone());
        let is_read = |position| {
            self.found
                .iter()
                .any(|found| found.position == position || found.date == Some(position))
        };
        let unread: Vec<&str> = self
            .headings
            .iter()
            .enumerate()
            .filter(|&(position, heading)| !heading.is_empty() && !is_read(position))
            .map(|(_, heading)| heading)
            .collect();
        let mut errors = Vec::new();
        for column in columns {
            let name = column.names[0];
            let mut given = self.found.iter().filter(|found| found.name == name);
            match (given.next(), given.next()) {
                (Some(one), Some(other)) => {
                    let one = &self.headings[one.position];
                    let other = &self.headings[other.position];
                    errors.push(
                        Problem::error(format!(
                            "the columns `{one}` and `{other}` both give the {name}"
                        ))
                        .fix("remove or rename one"),
                    );
                }
                (None, _) if column.required => {
                    let fix = match closest(name, unread.iter().copied()) {
                        Some(near) => format!("if `{near}` is that column, rename it"),
                        None => format!("head it {}", column.names.join(" or ")),
                    };
                    errors.push(Problem::error(format!("there is no `{name}` column")).fix(fix));
                }
                _ => {}
            }
        }
        let usable = errors.is_empty();
        problems.extend(errors.into_iter().map(at));
        if usable && !unread.is_empty() {
            let warning = Problem::warning(format!(
                "{}: these columns are not used: {}",
                text.name(),
                unread.join(", ")
            ));
            problems.push(warning.fix(format!(
                "the columns that are read are {}",
                names(columns.iter())
            )));
        }
        usable
    }

    /// Takes the units from a row of their own under the header, if that is what `cells` are.
    pub fn take_units(&mut self, cells: &StringRecord) -> bool {
        let unit = |found: &Found| {
            cells
                .get(found.position)
                .unwrap_or_default()
                .trim_matches(['(', ')', '[', ']', '-'])
        };
        let are_units = self.found.iter().map(unit).all(|unit| {
            unit.is_empty() || is_unit(unit) && !unit.starts_with(|c: char| c.is_ascii_digit())
        });
        if are_units {
            for found in self.found.iter_mut().filter(|found| found.unit.is_empty()) {
                found.unit = unit(found).to_owned();
            }
        }
        are_units
    }
}

pub fn names<'a>(columns: impl Iterator<Item = &'a Column>) -> String {
    columns
        .map(|column| column.names[0])
        .collect::<Vec<_>>()
        .join(", ")
}
