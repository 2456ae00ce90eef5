//! `[time]`: the ticks of a run, and times that other keys give within it.

use super::reader::Reader;
use crate::formats::csv::{Column, Csv, Row};
use crate::input::{Problem, Problems};
use crate::model::{Timeline, When};
use crate::orbit::{Clock, Earth};
use crate::units::{Duration, Instant, number};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most ticks in one case.
const MAX_TICKS: u64 = 1_000_000_000;
const YEAR: Duration = Duration::from_hours(365.25 * 24.0);
/// The start of 1900 and of 2200, and the default start: noon on 1 January 2026.
const EARLIEST_UNIX_S: i64 = -2_208_988_800;
const LATEST_UNIX_S: i64 = 7_258_118_400;
const DEFAULT_START_UNIX_S: i64 = 1_767_268_800;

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

/// Ticks lie at `start + k step`, before `start + duration`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TimeKeys {
    /// The first tick. Default: the epoch of the element files, or else "2026-01-01T12:00:00Z".
    pub start: Option<Instant>,
    /// The length of the run, up to 200 years and a billion ticks. Default: "1 h".
    pub duration: Option<Duration>,
    /// From one tick to the next, 1 ms or more. Default: "10 s".
    pub step: Option<Duration>,
}

impl Timeline {
    /// The [`TIME`] of each row of a table, from the start.
    pub fn times_in(&self, table: &Csv, problems: &mut Problems) -> Option<Vec<Duration>> {
        if let Some(doubt) = self.date_as_number(table.rows().next()?) {
            problems.push(doubt);
            return None;
        }
        let read = |row: Row| Some(row.get::<When>(&TIME, problems)?.since(self.clock.start()));
        let times: Vec<_> = table.rows().map(read).collect();
        times.into_iter().collect()
    }

    /// Refuses a table's first time if it looks like a count from 1900 or from 1970. Taken as a
    /// duration, that would lie decades after the run.
    fn date_as_number(&self, first: Row) -> Option<Problem> {
        /// A spreadsheet's number for 1 January 1970.
        const UNIX_DAY: f64 = 25_569.0;
        let unsaid = &mut Problems::default();
        let cell = first.text(&TIME, unsaid)?;
        let count = number(cell).ok()?;
        let offset = match first.get(&TIME, unsaid) {
            Some(When::After(offset)) if offset > self.clock.duration().max(YEAR * 10.0) => {
                Some(offset)
            }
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
}

impl TimeKeys {
    /// `epoch` is that of the element files, if there are any.
    pub fn read(&self, reader: &mut Reader, epoch: Option<Instant>, earth: Earth) -> Timeline {
        let at = |unix_s: i64| Instant::from_unix_micros(unix_s * 1_000_000);
        let span = Duration::from_seconds(1e-3)..=YEAR * 200.0;
        let start = reader
            .within("start", self.start, at(EARLIEST_UNIX_S)..=at(LATEST_UNIX_S))
            .or(epoch)
            .unwrap_or(at(DEFAULT_START_UNIX_S));
        let duration = reader
            .within("duration", self.duration, span.clone())
            .unwrap_or(Duration::from_hours(1.0));
        let step = reader
            .within("step", self.step, span)
            .unwrap_or(Duration::from_seconds(10.0));
        // A tick that rounding alone puts before the end is not one.
        let ticks = (duration / step * (1.0 - 1e-14)).ceil() as u64;
        if ticks > MAX_TICKS {
            reader.error(
                "step",
                format!("the run has {ticks} ticks, and the limit is {MAX_TICKS}"),
                "lengthen `step` or shorten `duration`",
            );
        }
        Timeline {
            clock: Clock::new(start, duration, earth),
            step,
            ticks: ticks.clamp(1, MAX_TICKS),
        }
    }
}
