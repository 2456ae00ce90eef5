//! The cells of a row, each read as a type.

use super::column::Column;
use super::records::unquoted;
use super::table::{Csv, decimal_mark, is_typed};
use crate::input::{Problem, Problems};
use ::csv::StringRecord;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

/// What programs and services write where they have no value.
const NO_VALUE: [&str; 17] = [
    "na", "n/a", "#n/a", "<na>", "nan", "-nan", "nat", "null", "\\n", "none", "nil", "missing",
    "m", "nd", "nodata", "no data", "n.a.",
];

/// The value of a cell such as `-999`, `9999` or `-99.90`.
pub fn is_all_nines(cell: &str) -> Option<f64> {
    let digits = cell.trim_start_matches(['-', '−']);
    let sign = if digits.len() < cell.len() { -1.0 } else { 1.0 };
    let (whole, part) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
    let mut nines = whole.bytes().chain(part.trim_end_matches('0').bytes());
    let size = || format!("{whole}.{part}").parse::<f64>().ok();
    Some(sign * nines.all(|digit| digit == b'9').then(size)??)
}

/// One row. Its readers give `None` for an empty cell, and for a wrong one, which they report.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Csv,
    span: &'a Range<usize>,
    cells: &'a StringRecord,
}

impl<'a> Row<'a> {
    /// The cell at a position.
    pub fn cell_at(&self, position: usize) -> &'a str {
        unquoted(self.cells.get(position).unwrap_or_default())
    }

    /// The cell as it is written. It is empty if there is no such column.
    pub fn cell(&self, column: &Column) -> &'a str {
        let found = self.table.found(column);
        found.map_or("", |found| self.cell_at(found.position))
    }

    /// Whether a cell holds one of the marks of `missing`.
    pub(super) fn is_marked(&self, cell: &str) -> bool {
        let mut marks = self.table.text.keys().missing.iter();
        marks.any(|mark| is_typed(cell, &mark.0))
    }

    /// Whether the cell is empty, or holds a mark for a missing value.
    pub fn lacks(&self, column: &Column) -> bool {
        let cell = self.cell(column);
        cell.chars().all(|c| "-–—/*?. ".contains(c))
            || NO_VALUE.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
            || cell.starts_with('#') && cell.ends_with(['!', '?'])
            || is_all_nines(cell).is_some_and(|value| value <= -999.0)
            || self.is_marked(cell)
    }

    /// The cell as it is written, unless it is empty.
    pub fn text(&self, column: &Column, problems: &mut Problems) -> Option<&'a str> {
        let cell = self.cell_at(self.table.found(column)?.position);
        if cell.is_empty() && column.required {
            problems.push(self.error(column, "the cell is empty"));
        }
        (!cell.is_empty()).then_some(cell)
    }

    /// The cell as a quantity or a count. A unit in the cell goes before the header's.
    pub fn get<T: FromStr<Err: Display>>(
        &self,
        column: &Column,
        problems: &mut Problems,
    ) -> Option<T> {
        let found = self.table.found(column)?;
        let written = self.with_decimal_point(column, problems)?;
        let unit = [&found.unit, column.unit]
            .into_iter()
            .find(|unit| !unit.is_empty());
        let bare = written.ends_with(|c: char| matches!(c, '0'..='9' | '０'..='９' | '.'));
        let cell = match unit {
            Some(unit) if bare => format!("{written} {unit}"),
            _ => written.clone(),
        };
        let fault = |text: &str| text.parse::<T>().err().map(|error| error.to_string());
        let lacks_unit = |message: &str| message.contains("has no unit");
        let explain = |error: T::Err| {
            let name = column.name();
            let state = (self.table.text).with_keys(&format!("units = {{ {name} = \"...\" }}"));
            if lacks_unit(&error.to_string()) {
                let fix = format!("give it in the header, as in `{name} (unit)`, or {state}");
                return self.error(column, format!("{cell} has no unit")).fix(fix);
            }
            // A fault of the header's unit is the same for every row, and so is said once.
            let cell_is_sound = bare && fault(&written).is_none_or(|message| lacks_unit(&message));
            match fault(&format!("1 {}", found.unit)) {
                Some(message) if cell_is_sound && !found.unit.is_empty() => {
                    self.table.unit_error(column, message)
                }
                _ => self.error(column, error),
            }
        };
        problems.take(cell.parse().map_err(explain))
    }

    /// The cell with its number as Rust writes one.
    pub fn with_decimal_point(&self, column: &Column, problems: &mut Problems) -> Option<String> {
        let cell = self.text(column, problems)?;
        if !column.required && self.lacks(column) {
            return None;
        }
        let text = &self.table.text;
        let (mark, other, among, key) = match (decimal_mark(cell), self.table.decimal_comma) {
            (Some((',', _)), true) => return Some(cell.replacen(',', ".", 1)),
            (Some(('.', true)), true) => ('.', ",", " among decimal commas", "comma"),
            (Some((',', true)), false) => (',', ".", "", "point"),
            _ => return Some(cell.to_owned()),
        };
        let (thousands, decimal) = (cell.replacen(mark, "", 1), cell.replacen(mark, other, 1));
        if text.keys().decimal_mark.is_some() {
            return Some(thousands);
        }
        let message = format!("\"{cell}\" is ambiguous{among}: {thousands} or {decimal}");
        let state = text.with_keys(&format!("decimal_mark = \"{key}\""));
        let fix = format!("for the first, {state}; the marks are \"point\" and \"comma\"");
        problems.push(self.error(column, message).fix(fix));
        None
    }

    /// The value of a cell, if it is in range. If not, that is an error about `what` it is.
    pub fn within<T: FromStr<Err: Display> + PartialOrd + Display>(
        &self,
        column: &Column,
        what: &str,
        range: RangeInclusive<T>,
        problems: &mut Problems,
    ) -> Option<T> {
        let value = self.get(column, problems)?;
        if !range.contains(&value) {
            let error = self.error(
                column,
                format!("the {what} is {value}, which is out of range"),
            );
            problems.push(error.fix(format!("use {} to {}", range.start(), range.end())));
            return None;
        }
        Some(value)
    }

    /// An error that points at this row's cell, or at the row if there is no such cell.
    pub fn error(&self, column: &Column, message: impl Display) -> Problem {
        self.point_at(
            column,
            Problem::error(format!("{}: {message}", column.name())),
        )
    }

    /// Points any problem there.
    pub fn point_at(&self, column: &Column, problem: Problem) -> Problem {
        self.table.at_cell(self.span, column, problem)
    }

    /// The table that it is a row of.
    pub fn table(&self) -> &'a Csv {
        self.table
    }
}

impl Csv {
    /// The rows that hold data, of which there is at least one.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| self.row(index))
    }

    /// The row at a position among them.
    pub fn row(&self, index: usize) -> Row<'_> {
        let (span, cells) = &self.rows[index];
        Row {
            table: self,
            span,
            cells,
        }
    }

    /// What each row gives, unless any gives nothing. Every row is read, so that all mistakes show.
    pub fn read_all<T>(&self, read: impl FnMut(Row) -> Option<T>) -> Option<Vec<T>> {
        let all: Vec<_> = self.rows().map(read).collect();
        all.into_iter().collect()
    }

    /// An error in the row at a position.
    pub fn error_at(&self, row: usize, column: &Column, message: impl Display) -> Option<Problem> {
        (row < self.rows.len()).then(|| self.row(row).error(column, message))
    }

    /// An error about a column's unit, where that is given.
    pub fn unit_error(&self, column: &Column, message: impl Display) -> Problem {
        let name = column.name();
        let error = Problem::error(format!("{name}: {message}"));
        if self.is_unit_stated(column) {
            return error.at_keys_of(&self.text);
        }
        let state = self
            .text
            .with_keys(&format!("units = {{ {name} = \"...\" }}"));
        self.at_heading(column, error.fix(format!("state the unit: {state}")))
    }
}
