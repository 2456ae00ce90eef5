//! Users' CSV tables, as spreadsheets and people save them.
//!
//! The caller declares its [`Column`]s. The header is the line that names most of them, and the
//! separator is the one that makes it so. Each cell is then read as a type, with its header's unit.

mod header;
mod records;
#[cfg(test)]
mod tests;

pub use header::Column;
use records::{records, unquoted};

use crate::input::{Problem, Problems, Text};
use ::csv::StringRecord;
use header::{Found, Header, names};
use std::ops::Range;
use std::str::FromStr;

/// If the cell starts with a number that has one point or comma: that mark, and whether it could
/// also set thousands apart, as in `1,234`.
fn decimal_mark(cell: &str) -> Option<(char, bool)> {
    let unsigned = cell.trim_start_matches(['-', '+', '−']);
    let digits = unsigned
        .split(|c: char| !matches!(c, '0'..='9' | '.' | ','))
        .next()?;
    let (whole, part) = digits.split_once(['.', ','])?;
    let doubtful = (1..=3).contains(&whole.len()) && !whole.starts_with('0') && part.len() == 3;
    (!part.contains(['.', ','])).then(|| (char::from(digits.as_bytes()[whole.len()]), doubtful))
}

/// A table whose header has been understood.
pub struct Csv {
    text: Text,
    header: Header,
    rows: Vec<(Range<usize>, StringRecord)>,
    decimal_comma: bool,
}

impl Csv {
    /// Finds the header and splits the rows. A table without rows is an error.
    pub fn parse(text: &Text, columns: &[Column], problems: &mut Problems) -> Option<Self> {
        problems.extend(text.encoding_warning());
        let Some(mut header) = Header::find(text, columns) else {
            let what = if text.trim().is_empty() {
                "the file is empty"
            } else {
                "no line names the columns"
            };
            let has_required = columns.iter().any(|column| column.required);
            let required = names(
                columns
                    .iter()
                    .filter(|column| column.required == has_required),
            );
            let fix =
                format!("start with a header, set apart by commas, semicolons or tabs: {required}");
            problems.push(Problem::error(what).in_file(text.name()).fix(fix));
            return None;
        };
        header.join_dates(columns);
        if !header.check(text, columns, problems) {
            return None;
        }
        let mut table = Self {
            text: text.clone(),
            header,
            rows: Vec::new(),
            decimal_comma: false,
        };
        let all_read = table.split_rows(problems);
        if table.rows.is_empty() && all_read {
            problems.push(
                Problem::error("there are no rows under the header")
                    .at_span(text, table.header.span.clone()),
            );
        }
        table.decimal_comma = table.has_decimal_commas();
        (!table.rows.is_empty()).then_some(table)
    }

    fn split_rows(&mut self, problems: &mut Problems) -> bool {
        let (start, width) = (self.header.span.end, self.header.headings.len());
        let mut all_read = true;
        for (span, cells) in records(&self.text[start..], self.header.separator) {
            let span = start + span.start..start + span.end;
            let line = self.text[span.clone()].trim();
            let is_rule = || {
                cells
                    .iter()
                    .all(|cell| cell.chars().all(|c| matches!(c, '-' | '=' | '`')))
            };
            let mistake = if line.contains('\n')
                && (line.starts_with('#') || line.matches('"').count() % 2 == 1)
            {
                Problem::error("a quote opens in this row and is never closed")
            } else if line.starts_with('#') {
                if cells.len() == width && !line.starts_with("# ") {
                    let warning =
                        Problem::warning("rows that start with # are comments, and are left out");
                    problems.push(
                        warning
                            .fix("if # starts a name, put the name in quotes")
                            .at_span(&self.text, span),
                    );
                }
                continue;
            } else if is_rule()
                || cells == self.header.headings
                || self.rows.is_empty() && self.header.take_units(&cells)
            {
                continue;
            } else if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                Problem::error(format!(
                    "this row has {} cells, and the header has {width}",
                    cells.len()
                ))
                .fix("put quotes round a cell that holds the separator, such as a decimal comma")
            } else {
                self.rows.push((span, cells));
                continue;
            };
            problems.push(mistake.at_span(&self.text, span));
            all_read = false;
        }
        all_read
    }

    /// Whether the table as a whole shows that `49,125` is a little over 49.
    fn has_decimal_commas(&self) -> bool {
        let cells = self.rows.iter().flat_map(|(_, cells)| {
            self.header
                .found
                .iter()
                .filter_map(|found| cells.get(found.position))
        });
        let marks: std::collections::BTreeSet<_> = cells.filter_map(decimal_mark).collect();
        let semicolons = self.header.separator == b';' && !marks.contains(&('.', true));
        !marks.contains(&('.', false)) && (marks.contains(&(',', false)) || semicolons)
    }

    /// Whether the header has this column.
    pub fn has(&self, column: &Column) -> bool {
        self.found(column).is_some()
    }

    /// The rows that hold data, of which there is at least one.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|(span, cells)| Row {
            table: self,
            span,
            cells,
        })
    }

    fn found(&self, column: &Column) -> Option<&Found> {
        self.header
            .found
            .iter()
            .find(|found| found.name == column.names[0])
    }

    /// An error at a column's cell in a line, or at the line if it has no such cell.
    fn error_in(
        &self,
        line: &Range<usize>,
        column: &Column,
        message: impl std::fmt::Display,
    ) -> Problem {
        let mut quoted = false;
        let mut cells = self.text[line.clone()].split(|c| {
            quoted ^= c == '"';
            !quoted && c == char::from(self.header.separator)
        });
        let cell = self.found(column).and_then(|found| {
            let start = line.start
                + cells
                    .by_ref()
                    .take(found.position)
                    .map(|cell| cell.len() + 1)
                    .sum::<usize>();
            Some(start..start + cells.next()?.len())
        });
        Problem::error(format!("{}: {message}", column.names[0]))
            .at_span(&self.text, cell.unwrap_or(line.clone()))
    }
}

/// One row. Its readers give `None` for an empty cell, and for a wrong one, which they report.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Csv,
    span: &'a Range<usize>,
    cells: &'a StringRecord,
}

impl<'a> Row<'a> {
    /// The cell as it is written.
    pub fn text(&self, column: &Column, problems: &mut Problems) -> Option<&'a str> {
        let cell = unquoted(
            self.cells
                .get(self.table.found(column)?.position)
                .unwrap_or_default(),
        );
        if cell.is_empty() && column.required {
            problems.push(self.error(column, "the cell is empty"));
        }
        (!cell.is_empty()).then_some(cell)
    }

    /// The cell as a quantity, a time or a count. A unit in the cell goes before the header's.
    pub fn get<T: FromStr<Err: std::fmt::Display>>(
        &self,
        column: &Column,
        problems: &mut Problems,
    ) -> Option<T> {
        let found = self.table.found(column)?;
        let mut written = self.with_decimal_point(column, problems)?;
        if let Some(date) = found.date.and_then(|position| self.cells.get(position)) {
            written = format!("{} {written}", unquoted(date));
        }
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
            if lacks_unit(&error.to_string()) {
                let fix = format!(
                    "give it in the header, as in `{} (unit)`, or in each cell",
                    column.names[0]
                );
                return self.error(column, format!("{cell} has no unit")).fix(fix);
            }
            // A fault of the header's unit is the same for every row, and so is said once.
            let cell_is_sound = bare && fault(&written).is_none_or(|message| lacks_unit(&message));
            match fault(&format!("1 {}", found.unit)) {
                Some(message) if cell_is_sound && !found.unit.is_empty() => {
                    self.table
                        .error_in(&self.table.header.span, column, message)
                }
                _ => self.error(column, error),
            }
        };
        problems.take(cell.parse().map_err(explain))
    }

    fn with_decimal_point(&self, column: &Column, problems: &mut Problems) -> Option<String> {
        let cell = self.text(column, problems)?;
        let no_value = ["na", "n/a", "#n/a", "nan", "null", "none", "-"];
        if !column.required && no_value.iter().any(|mark| cell.eq_ignore_ascii_case(mark)) {
            return None;
        }
        match decimal_mark(cell) {
            Some((',', _)) if self.table.decimal_comma => Some(cell.replacen(',', ".", 1)),
            Some(('.', true)) if self.table.decimal_comma => {
                let (thousands, decimal) = (cell.replacen('.', "", 1), cell.replacen('.', ",", 1));
                let message = format!(
                    "\"{cell}\" is ambiguous among decimal commas: write {thousands} or {decimal}"
                );
                problems.push(self.error(column, message));
                None
            }
            _ => Some(cell.to_owned()),
        }
    }

    /// An error that points at this row's cell, or at the row if there is no such cell.
    pub fn error(&self, column: &Column, message: impl std::fmt::Display) -> Problem {
        self.table.error_in(self.span, column, message)
    }
}

impl Row<'_> {
    /// The value of a cell, if it is in range. If not, that is an error about `what` it is.
    pub fn within<T: FromStr<Err: std::fmt::Display> + PartialOrd + std::fmt::Display>(
        &self,
        column: &Column,
        what: &str,
        range: std::ops::RangeInclusive<T>,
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
}

impl Csv {
    /// What each row gives, unless any gives nothing. Every row is read, so that all mistakes show.
    pub fn read_all<T>(&self, read: impl FnMut(Row) -> Option<T>) -> Option<Vec<T>> {
        let all: Vec<_> = self.rows().map(read).collect();
        all.into_iter().collect()
    }

    /// An error in the row at a position.
    pub fn error_at(
        &self,
        row: usize,
        column: &Column,
        message: impl std::fmt::Display,
    ) -> Option<Problem> {
        self.rows().nth(row).map(|row| row.error(column, message))
    }
}
