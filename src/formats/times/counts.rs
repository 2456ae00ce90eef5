//! Times that are written as one number: what they count, and from when.

use super::dates::expanded;
use crate::orbit::Clock;
use crate::units::{Duration, Instant};

const YEAR: Duration = Duration::from_hours(365.25 * 24.0);
const DAY_S: f64 = 86_400.0;

/// What a column's bare numbers mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Count {
    /// A duration from the start of the run.
    Elapsed,
    /// The digits of a date, as in `202406010000`.
    Digits,
    Since(Epoch),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Epoch {
    pub name: &'static str,
    /// The number for the start of 1970.
    at_1970: f64,
    unit_s: f64,
    /// Whether it counts on a local clock.
    pub is_local: bool,
}

const SPREADSHEET: Epoch = days("a spreadsheet's day numbers", 25_569.0, true);

const fn days(name: &'static str, at_1970: f64, is_local: bool) -> Epoch {
    Epoch {
        name,
        at_1970,
        unit_s: DAY_S,
        is_local,
    }
}

impl Epoch {
    /// Unix time in the unit that puts a number into the years 1985 to 2128.
    fn unix(number: f64) -> Option<Self> {
        let mut units = [1.0, 1e-3, 1e-6, 1e-9].into_iter();
        Some(Self {
            name: "Unix times",
            at_1970: 0.0,
            unit_s: units.find(|unit_s| (5e8..5e9).contains(&(number * unit_s)))?,
            is_local: false,
        })
    }

    /// The time of a number, if that is in the years 1957 to 2200.
    pub fn at(self, number: f64) -> Option<Instant> {
        let unix_s = (number - self.at_1970) * self.unit_s;
        // Days are written to a few decimals, which leaves their seconds inexact.
        let micros = if self.unit_s == DAY_S {
            (unix_s * 1e2).round() * 1e4
        } else {
            (unix_s * 1e6).round()
        };
        (-4.1e8..7.2e9)
            .contains(&unix_s)
            .then(|| Instant::from_unix_micros(micros as i64))
    }
}

impl Count {
    /// The meaning that a unit gives, if it is the name of one.
    pub fn named(unit: &str, first: f64) -> Option<Self> {
        let seconds = Epoch::unix(1e9);
        let epoch = match unit.to_lowercase().as_str() {
            "compact" => return Some(Self::Digits),
            "spreadsheet" | "excel" => SPREADSHEET,
            "mjd" => days("modified Julian dates", 40_587.0, false),
            "jd" => days("Julian dates", 2_440_587.5, false),
            name if name.starts_with("unix") => Epoch::unix(first).or(seconds)?,
            _ => return None,
        };
        Some(Self::Since(epoch))
    }

    /// The one sensible meaning of a column's first and last number, under a heading with this `unit`
    /// of time if any. The error gives the date that it could be as well as a time from the start.
    pub fn of(
        cells: [&str; 2],
        numbers: [f64; 2],
        unit: Option<Duration>,
        clock: &Clock,
    ) -> Result<Self, Instant> {
        let [first, _] = numbers;
        if unit.is_some_and(|unit| unit * first <= clock.duration().max(YEAR * 10.0)) {
            return Ok(Self::Elapsed);
        }
        let distance = |time: Instant| (time - clock.start()).abs();
        let as_digits = |cell: &str| {
            expanded(cell)?
                .replace(" 24:", " 23:")
                .parse::<Instant>()
                .ok()
        };
        let digits = as_digits(cells[0]).filter(|_| as_digits(cells[1]).is_some());
        let unix = Epoch::unix(first).and_then(|epoch| Some((epoch, epoch.at(first)?)));
        match (digits, unix) {
            (Some(date), Some((_, unix))) if distance(date) <= distance(unix) => {
                return Ok(Self::Digits);
            }
            (_, Some((epoch, _))) => return Ok(Self::Since(epoch)),
            (Some(_), None) => return Ok(Self::Digits),
            (None, None) => {}
        }
        let [Some(from), Some(to)] = numbers.map(|number| SPREADSHEET.at(number)) else {
            return Ok(Self::Elapsed);
        };
        // Seconds of the day look the same, so the dates must be those of the run, in some zone.
        let slack = Duration::from_hours(14.0);
        let meets_run = from.min(to) <= clock.start() + clock.duration() + slack
            && from.max(to) + slack >= clock.start();
        match (30e3..80e3).contains(&first) {
            false => Ok(Self::Elapsed),
            true if meets_run || unit.is_some() => Ok(Self::Since(SPREADSHEET)),
            true => Err(from),
        }
    }
}
