//! A table with its header understood and its rows split.

use super::body::{Body, Line};
use super::column::Column;
use super::header::{Found, Header, check_keys, position_of, stated, stated_unit};
use super::records::{cell_spans, unquoted};
use super::source::{Source, locate};
use crate::input::spelling::{some_of, suggestion};
use crate::input::{Problem, Problems, Text};
use crate::units::data_file::DecimalMark;
use std::collections::BTreeSet;
use std::ops::Range;

/// If the cell starts with a number that has one point or comma: that mark, and whether it could
/// also set thousands apart, as in `1,234`.
pub(super) fn decimal_mark(cell: &str) -> Option<(char, bool)> {
    let unsigned = cell.trim_start_matches(['-', '+', '−']);
    let digits = unsigned
        .split(|c: char| !matches!(c, '0'..='9' | '.' | ','))
        .next()?;
    let (whole, part) = digits.split_once(['.', ','])?;
    let doubtful = (1..=3).contains(&whole.len()) && !whole.starts_with('0') && part.len() == 3;
    (!part.contains(['.', ','])).then(|| (char::from(digits.as_bytes()[whole.len()]), doubtful))
}

/// Whether a cell is what the user has typed: in any letter case, or as the same number.
pub(super) fn is_typed(cell: &str, typed: &str) -> bool {
    let short = |text: &str| text.parse::<f64>().ok().filter(|value| value.abs() < 1e15);
    cell.eq_ignore_ascii_case(typed) || short(typed).is_some_and(|typed| short(cell) == Some(typed))
}

/// Rows that are left out for one reason.
pub(super) struct Skipped {
    pub why: &'static str,
    pub count: usize,
    pub first: Option<Range<usize>>,
}

/// A table whose header has been understood.
pub struct Csv {
    pub(super) text: Text,
    pub(super) columns: Vec<Column>,
    pub(super) header: Header,
    pub(super) rows: Vec<Line>,
    pub(super) decimal_comma: bool,
    pub(super) skipped: Vec<Skipped>,
    /// The positions of the columns that `select` looks at.
    pub(super) selecting: Vec<usize>,
    /// Where the text under the rows starts.
    end: usize,
}

impl Csv {
    /// Finds the header and splits the rows, for a reader that leaves some out and then gives its own
    /// [`account`](Self::account). A table without rows is an error.
    pub fn open(text: &Text, columns: &[Column], problems: &mut Problems) -> Option<Self> {
        const GENERAL: [&str; 5] = ["columns", "units", "select", "missing", "decimal_mark"];
        problems.extend(text.encoding_warning());
        problems.idle_keys(text, |key| {
            GENERAL.contains(&key) || columns.iter().any(|column| column.keys.contains(&key))
        });
        if !check_keys(text, columns, problems) {
            return None;
        }
        let Source {
            text,
            mut header,
            other_features,
        } = problems.take(locate(text, columns))?;
        if !header.check(&text, columns, problems) {
            return None;
        }
        let body = Body::split(&text, &mut header, problems);
        if body.rows.is_empty() {
            let error = Problem::error("there are no rows under the header");
            problems.extend(body.is_sound.then(|| error.at_span(&text, header.span)));
            return None;
        }
        let mut table = Self {
            text,
            columns: columns.into(),
            header,
            rows: body.rows,
            decimal_comma: false,
            skipped: Vec::new(),
            selecting: Vec::new(),
            end: body.end,
        };
        table.count("with another kind of feature", other_features, None);
        for (span, why) in body.closing {
            table.count(why, 1, Some(span));
        }
        table.decimal_comma = table.has_decimal_commas();
        for (heading, value) in &table.text.keys().select.clone() {
            problems.take(table.select(heading, &value.0))?;
        }
        Some(table)
    }

    fn select(&mut self, heading: &str, value: &str) -> Result<(), Problem> {
        let Some(position) = position_of(heading, &self.header.headings) else {
            let error = Problem::error(format!("there is no column `{heading}` to select by"));
            let fix = suggestion(heading, self.header.headings.iter());
            return Err(error.fix(fix).at_keys_of(&self.text));
        };
        self.selecting.push(position);
        self.keep_only(position, value)
    }

    /// Keeps the rows that have a value at a position, of which there must be one. The others are
    /// not meant, and so do not count as skipped.
    pub fn keep_only(&mut self, position: usize, value: &str) -> Result<(), Problem> {
        let cell = |line: &'_ Line| unquoted(line.1.get(position).unwrap_or_default()).to_owned();
        if !self.rows.iter().any(|line| is_typed(&cell(line), value)) {
            let values = Vec::from_iter(BTreeSet::from_iter(self.rows.iter().map(cell)));
            let heading = &self.header.headings[position];
            return Err(
                Problem::error(format!("no row has {value} under `{heading}`"))
                    .fix(format!("that column holds {}", some_of(&values)))
                    .at_keys_of(&self.text),
            );
        }
        self.rows.retain(|line| is_typed(&cell(line), value));
        Ok(())
    }

    pub(super) fn count(&mut self, why: &'static str, count: usize, first: Option<Range<usize>>) {
        match self.skipped.iter_mut().find(|known| known.why == why) {
            Some(known) => known.count += count,
            None if count > 0 => self.skipped.push(Skipped { why, count, first }),
            None => {}
        }
    }

    /// Whether the table as a whole shows that `49,125` is a little over 49.
    fn has_decimal_commas(&self) -> bool {
        if let Some(mark) = self.text.keys().decimal_mark {
            return mark == DecimalMark::Comma;
        }
        let found = self.columns.iter().filter_map(|column| self.found(column));
        let positions: Vec<_> = found.map(|found| found.position).collect();
        let cells = (self.rows.iter())
            .flat_map(|(_, cells)| positions.iter().filter_map(|position| cells.get(*position)));
        let marks: BTreeSet<_> = cells.filter_map(decimal_mark).collect();
        let semicolons = self.header.separator == b';' && !marks.contains(&('.', true));
        !marks.contains(&('.', false)) && (marks.contains(&(',', false)) || semicolons)
    }

    /// The text that the rows are lines of, with the keys that say how to read it.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// What stands above the header, and what stands under the rows.
    pub fn notes(&self) -> [&str; 2] {
        [&self.text[..self.header.span.start], &self.text[self.end..]]
    }

    /// Whether the file has headings.
    pub fn is_headed(&self) -> bool {
        !self.header.span.is_empty()
    }

    /// Whether the header has one of some headings, which are folded and set apart by spaces.
    pub fn has_any(&self, headings: &str) -> bool {
        let mut written = self.header.headings.iter().map(crate::input::folded);
        written.any(|written| headings.split(' ').any(|heading| heading == written))
    }

    /// Whether the header has this column.
    pub fn has(&self, column: &Column) -> bool {
        self.found(column).is_some()
    }

    /// Where the header has it.
    pub fn found(&self, column: &Column) -> Option<&Found> {
        self.candidates(column).next()
    }

    /// All the headings that name it, the one in use first.
    pub fn candidates(&self, column: &Column) -> impl Iterator<Item = &Found> {
        self.header.all(column.name())
    }

    /// Whether `columns` says not to read it.
    pub fn is_left_out(&self, column: &Column) -> bool {
        stated(&self.text, column) == Some("")
    }

    /// Whether `units` gives its unit.
    pub fn is_unit_stated(&self, column: &Column) -> bool {
        stated_unit(&self.text, column).is_some()
    }

    /// Reads the column from a place that was found for it or for another, or else not at all.
    pub fn assign(&mut self, column: &Column, found: Option<Found>) {
        let name = column.name();
        let position = found.as_ref().map(|found| found.position);
        (self.header.found).retain(|old| old.name != name && Some(old.position) != position);
        self.header.found.extend(found.map(|found| Found {
            name,
            unit: stated_unit(&self.text, column).unwrap_or(found.unit),
            ..found
        }));
    }

    /// Points a problem at a column's heading.
    pub fn at_heading(&self, column: &Column, problem: Problem) -> Problem {
        self.at_cell(&self.header.span, column, problem)
    }

    /// Points a problem at a column's cell in a line, or at the line if it has no such cell.
    pub(super) fn at_cell(
        &self,
        line: &Range<usize>,
        column: &Column,
        problem: Problem,
    ) -> Problem {
        let cell = self.found(column).and_then(|found| {
            let cells = cell_spans(&self.text[line.clone()], self.header.separator);
            let cell = cells.get(found.position)?;
            Some(line.start + cell.start..line.start + cell.end)
        });
        problem.at_span(&self.text, cell.unwrap_or(line.clone()))
    }
}
