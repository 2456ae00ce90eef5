//! Finds a table's header, its separator, and the place and the unit of each column.

use super::column::{Column, Heading, is_unit, names, plain_unit};
use super::records::{SPACES, is_comment, is_numeric, lines, records, unquoted};
use crate::input::spelling::{closest, suggestion};
use crate::input::{Problem, Problems, Text};
use csv::StringRecord;
use std::cmp::Reverse;
use std::ops::Range;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down the header may be, under titles and comments.
const MAX_HEADER_LINE: usize = 200;
const MAX_HEADER_BYTES: usize = 1 << 16;

/// A declared column as the header has it.
#[derive(Clone)]
pub struct Found {
    pub(super) name: &'static str,
    pub position: usize,
    /// As it is written.
    pub heading: String,
    /// Empty if neither the file nor its keys give one.
    pub unit: String,
    /// How well the heading names the column, from 0 for the best.
    pub rank: usize,
}

pub(super) struct Header {
    /// Empty, and where the rows start, if there are no headings.
    pub span: Range<usize>,
    pub separator: u8,
    pub headings: StringRecord,
    /// The best heading of each column first, and then its rivals.
    pub found: Vec<Found>,
}

/// What `columns` says of a column.
pub(super) fn stated<'a>(text: &'a Text, column: &Column) -> Option<&'a str> {
    let mut all = text.keys().columns.iter();
    let (_, heading) = all.find(|(key, _)| column.is_called(key))?;
    Some(&heading.0)
}

/// What `units` says of it.
pub(super) fn stated_unit(text: &Text, column: &Column) -> Option<String> {
    let mut all = text.keys().units.iter();
    all.find_map(|(key, unit)| column.is_called(key).then(|| plain_unit(unit)))
}

fn numbered(heading: &str) -> Option<usize> {
    heading.parse::<usize>().ok()?.checked_sub(1)
}

/// The position of the heading that the user has typed, or numbered.
pub(super) fn position_of(typed: &str, headings: &StringRecord) -> Option<usize> {
    let wanted = Heading::new(typed);
    let find =
        |whole| (headings.iter()).position(|cell| Heading::new(unquoted(cell)).is(&wanted, whole));
    let by_number = || numbered(typed).filter(|position| *position < headings.len());
    (headings.iter().position(|cell| cell == typed))
        .or_else(|| find(true))
        .or_else(|| find(false))
        .or_else(by_number)
}

impl Header {
    pub fn find(text: &Text, columns: &[Column]) -> Option<Self> {
        let head = || {
            let head = lines(text).take(MAX_HEADER_LINE);
            head.filter(|span| span.len() <= MAX_HEADER_BYTES)
        };
        let required = || columns.iter().filter(|column| column.required);
        let by_key: Option<Vec<_>> = required().map(|one| numbered(stated(text, one)?)).collect();
        let has_numbers =
            (text.keys().columns.values()).any(|heading| numbered(&heading.0).is_some());
        if let Some(header) = by_key
            .filter(|_| has_numbers)
            .and_then(|at| Self::above_numbers(text, head(), &at, columns))
        {
            return Some(header);
        }
        let best = |separators: &[u8]| {
            let read = |span: Range<usize>| {
                let each = separators.iter();
                each.filter_map(move |&mark| Self::read(text, span.clone(), mark, columns))
            };
            let candidates = head().flat_map(read).filter(|header| {
                !header.found.is_empty() && (header.separator != SPACES || header.heads_rows(text))
            });
            candidates.min_by_key(|header| {
                let is_comment = is_comment(&text[header.span.clone()]);
                (
                    !header.is_complete(columns),
                    Reverse(header.found.len()),
                    is_comment,
                )
            })
        };
        let is_complete = |header: &Self| header.is_complete(columns);
        let separated = best(&SEPARATORS);
        if separated.as_ref().is_some_and(is_complete) {
            return separated;
        }
        let bare = || {
            let positions: Option<Vec<_>> = required().map(|one| one.bare_position).collect();
            let header = Self::above_numbers(text, head(), &positions?, columns)?;
            (header.span.is_empty() && header.headings.len() == required().count())
                .then_some(header)
        };
        (best(&[SPACES]).filter(is_complete))
            .or_else(|| bare().filter(is_complete))
            .or(separated)
    }

    /// The best guess at a header that names no column: the line above the first row of numbers.
    pub fn unknown(text: &Text) -> Option<Self> {
        let head = lines(text).take(MAX_HEADER_LINE);
        let head = head.filter(|span| span.len() <= MAX_HEADER_BYTES);
        Self::above_numbers(text, head, &[], &[])
    }

    /// For the first line with numbers, at these positions if any: the headings above it, or else none.
    fn above_numbers(
        text: &Text,
        head: impl Iterator<Item = Range<usize>>,
        positions: &[usize],
        columns: &[Column],
    ) -> Option<Self> {
        let mut above = None;
        for span in head.filter(|span| !text[span.clone()].trim().is_empty()) {
            let line = &text[span.clone()];
            let is_row = |cells: &StringRecord| {
                let holds = |position: &usize| cells.get(*position).is_some_and(is_numeric);
                let numbers = cells.iter().filter(|cell| is_numeric(cell)).count();
                cells.len() > 1 && numbers > 0 && positions.iter().all(holds)
            };
            // A comma comes late, since it may be a decimal one.
            let spaced = line.trim().contains(' ') && !line.contains(", ") && !line.contains(':');
            let order = if spaced
                && line
                    .split_whitespace()
                    .all(|word| crate::units::number(word).is_ok())
            {
                [b';', b'\t', b'|', SPACES, b',']
            } else {
                [b';', b'\t', b'|', b',', SPACES]
            };
            let row = order.into_iter().find_map(|separator| {
                let cells = records(line, separator).next()?.1;
                let is_prose = separator == SPACES
                    && 2 * cells.iter().filter(|cell| is_numeric(cell)).count() <= cells.len();
                (is_row(&cells) && !is_prose).then_some((separator, cells.len()))
            });
            let is_remark = is_comment(line) || line.starts_with(';');
            let Some((separator, width)) = row.filter(|_| !is_remark) else {
                above = (!is_remark).then_some(span);
                continue;
            };
            let headed = above.and_then(|above| Self::read(text, above, separator, columns));
            return headed
                .filter(|header| header.headings.len() == width)
                .or_else(|| {
                    let headings = (1..=width)
                        .map(|number| format!("column {number}"))
                        .collect();
                    Some(Self::of(
                        text,
                        span.start..span.start,
                        separator,
                        headings,
                        columns,
                    ))
                });
        }
        None
    }

    fn read(text: &Text, span: Range<usize>, separator: u8, columns: &[Column]) -> Option<Self> {
        let line = text[span.clone()].trim_start_matches(['#', '%', ' ']);
        let headings = records(line, separator).next()?.1;
        Some(Self::of(text, span, separator, headings, columns))
    }

    fn of(
        text: &Text,
        span: Range<usize>,
        separator: u8,
        headings: StringRecord,
        columns: &[Column],
    ) -> Self {
        let at = |position: usize, column: &Column, (rank, unit)| Found {
            name: column.name(),
            position,
            heading: unquoted(&headings[position]).into(),
            unit: stated_unit(text, column).unwrap_or(unit),
            rank,
        };
        let mut found = Vec::new();
        let is_row = !span.is_empty()
            && headings
                .iter()
                .all(|cell| cell.is_empty() || is_numeric(cell));
        for column in columns.iter().filter(|_| !is_row) {
            let position = match stated(text, column) {
                Some("") => None,
                Some(typed) => position_of(typed, &headings),
                None => column
                    .bare_position
                    .filter(|at| span.is_empty() && *at < headings.len()),
            };
            found.extend(position.map(|position| {
                let heading = Heading::new(unquoted(&headings[position]));
                let unit =
                    (column.named_by(&heading)).map_or_else(|| heading.unit(), |named| named.1);
                at(position, column, (0, unit))
            }));
        }
        let open: Vec<_> = (columns.iter())
            .filter(|one| stated(text, one).is_none())
            .collect();
        let taken: Vec<_> = found.iter().map(|found| found.position).collect();
        for (position, cell) in headings.iter().enumerate() {
            if cell.is_empty() || is_numeric(cell) || taken.contains(&position) {
                continue;
            }
            let heading = Heading::new(unquoted(cell));
            let named =
                (open.iter()).filter_map(|column| Some((column, column.named_by(&heading)?)));
            let best = named.min_by_key(|(_, (rank, unit))| (unit.len(), *rank));
            found.extend(best.map(|(column, named)| at(position, column, named)));
        }
        found.sort_by_key(|found| found.rank);
        Self {
            span,
            separator,
            headings,
            found,
        }
    }

    /// Whether the next row has numbers, and a cell for each heading. Under a sentence, it has not.
    fn heads_rows(&self, text: &Text) -> bool {
        let below = &text[self.span.end..];
        let mut rows = records(below, SPACES).take(MAX_HEADER_LINE);
        let first = rows.find(|(span, cells)| {
            !is_comment(&below[span.clone()]) && cells.iter().any(is_numeric)
        });
        first.is_some_and(|(_, cells)| cells.len() >= self.headings.len())
    }

    /// The best heading of a column, and then its rivals.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Found> {
        self.found.iter().filter(move |found| found.name == name)
    }

    fn lacks(&self, column: &Column) -> bool {
        let has = |name: &str| self.all(name).next().is_some();
        column.required && !has(column.name()) && !column.stand_ins.iter().any(|name| has(name))
    }

    pub fn is_complete(&self, columns: &[Column]) -> bool {
        !columns.iter().any(|column| self.lacks(column))
    }

    /// Reports columns that are missing or given twice. True if the rows can be read.
    pub fn check(&self, text: &Text, columns: &[Column], problems: &mut Problems) -> bool {
        let headings = || self.headings.iter().filter(|heading| !heading.is_empty());
        let is_free = |heading: &&str| self.found.iter().all(|found| found.heading != *heading);
        let choose = |name: &str, heading: &str| {
            text.with_keys(&format!("columns = {{ {name} = {heading:?} }}"))
        };
        let mut errors = Vec::new();
        for column in columns {
            let name = column.name();
            let mut given = self.all(name);
            errors.push(match (given.next(), given.next(), stated(text, column)) {
                (Some(one), Some(other), _) if one.rank == other.rank && !column.takes_rivals => {
                    let number = one.position + 1;
                    let fix = match one.heading == other.heading {
                        true => text.with_keys(&format!("columns = {{ {name} = {number} }}")),
                        false => choose(name, &one.heading),
                    };
                    let (one, other) = (&one.heading, &other.heading);
                    Problem::error(format!(
                        "the columns `{one}` and `{other}` both give the {name}"
                    ))
                    .fix(format!("choose one: {fix}"))
                }
                (None, _, Some(typed)) if !typed.is_empty() => {
                    Problem::error(format!("there is no column `{typed}` to give the {name}"))
                        .fix(suggestion(typed, headings()))
                }
                _ if self.lacks(column) => {
                    let fix = match closest(name, headings().filter(is_free)) {
                        Some(near) => format!("if `{near}` is that column, {}", choose(name, near)),
                        None => format!("name its heading: {}", choose(name, "...")),
                    };
                    Problem::error(format!("there is no `{name}` column")).fix(fix)
                }
                _ => continue,
            });
        }
        let usable = errors.is_empty();
        problems.extend(
            errors
                .into_iter()
                .map(|error| error.at_span(text, self.span.clone())),
        );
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
        let mut units = self.found.iter().map(unit);
        let are_units = units.clone().all(|unit| is_unit(unit) && !is_numeric(unit))
            && (units.any(|unit| !unit.is_empty()) || !cells.iter().any(is_numeric));
        if are_units {
            for found in self.found.iter_mut().filter(|found| found.unit.is_empty()) {
                found.unit = plain_unit(unit(found));
            }
        }
        are_units
    }
}

/// Refuses the keys of `columns` and `units` that mean no column. True if there are none.
pub(super) fn check_keys(text: &Text, columns: &[Column], problems: &mut Problems) -> bool {
    let mut keys = text.keys().columns.keys().chain(text.keys().units.keys());
    let unknown = keys.find(|key| !columns.iter().any(|column| column.is_called(key)));
    problems.extend(unknown.map(|key| {
        let fix = format!(
            "the keys of `columns` and `units` are {}",
            names(columns.iter())
        );
        let error = Problem::error(format!("no column `{key}` is read from this kind of file"));
        error.fix(fix).at_keys_of(text)
    }));
    unknown.is_none()
}
