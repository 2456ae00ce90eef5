//! The times of a table's rows.

use super::csv::{Column, Csv, Row};
use crate::input::{Problem, Problems};
use crate::orbit::Clock;
use crate::units::{Duration, Instant, When, number};

const YEAR: Duration = Duration::from_hours(365.25 * 24.0);

/// The times of a CSV table.
pub const TIME: Column = Column::required(&[
    "time",
    "timestamp",
    "datetime",
    "date_time",
    "date",
    "utc",
    "t",
])
.with_date();

/// The [`TIME`] of each row of a table, from the start.
pub fn times_in(clock: &Clock, table: &Csv, problems: &mut Problems) -> Option<Vec<Duration>> {
    if let Some(error) = date_as_number(clock, table.rows().next()?) {
        problems.push(error);
        return None;
    }
    table.read_all(|row: Row| Some(row.get::<When>(&TIME, problems)?.since(clock.start())))
}

/// Refuses a table's first time if it looks like a count from 1900 or from 1970. Taken as a
/// duration, that would lie decades after the run.
fn date_as_number(clock: &Clock, first: Row) -> Option<Problem> {
    /// A spreadsheet's number for 1 January 1970.
    const UNIX_DAY: f64 = 25_569.0;
    let unsaid = &mut Problems::default();
    let cell = first.text(&TIME, unsaid)?;
    let count = number(cell).ok()?;
    let offset = match first.get(&TIME, unsaid) {
        Some(When::After(offset)) if offset > clock.duration().max(YEAR * 10.0) => Some(offset),
        Some(_) => return None,
        None => None,
    };
    let (what, unix_s) = match count {
        30e3..80e3 => ("a spreadsheet's number for", (count - UNIX_DAY) * 86_400.0),
        5e8..5e9 => ("the Unix time of", count),
        5e11..5e12 => ("the Unix time of", count / 1e3),
        _ => return None,
    };
    let date = Instant::from_unix_micros(unix_s.round() as i64 * 1_000_000);
    let other = offset.map_or(
        "a time from the start that lacks its unit".into(),
        |offset| format!("{:.0} years after the start of the run", offset / YEAR),
    );
    let error = first.error(
        &TIME,
        format!("{cell} is ambiguous: {what} {date}, or {other}"),
    );
    Some(error.fix(format!(
        "write dates as text, like {date}; only times that count from `time.start` take a \
             unit, as in `time (s)`"
    )))
}
