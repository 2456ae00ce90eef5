//! Dates as exports write them, brought into a spelling that an [`Instant`] reads.

use crate::units::data_file::DateOrder;
use crate::units::{Duration, Instant};

/// `20240601`, `202406010000`, `20240601:0010`, `20240601T001000Z` and their kin, with separators.
pub(super) fn expanded(cell: &str) -> Option<String> {
    let (date, rest) = cell.split_at_checked(8)?;
    let rest = rest.trim_start_matches(['T', ' ', ':', '_', '-']);
    let end = rest
        .find(|c: char| !c.is_ascii_digit() && c != ':')
        .unwrap_or(rest.len());
    let (time, tail) = (rest[..end].replace(':', ""), &rest[end..]);
    if !date.bytes().all(|byte| byte.is_ascii_digit()) || time.len() > 6 || time.len() % 2 == 1 {
        return None;
    }
    let date = format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]);
    let full = format!("{time:0<6}");
    // A column with gaps comes out of a data frame with ".0".
    let tail = if tail == ".0" { "" } else { tail };
    Some(match time.len() {
        0 if tail.is_empty() => date,
        6 => format!("{date} {}:{}:{}{tail}", &full[..2], &full[2..4], &full[4..]),
        _ if tail.starts_with(['.', ',']) => return None,
        _ => format!("{date} {}:{}{tail}", &full[..2], &full[2..4]),
    })
}

/// Of a date that ends in its year: the two numbers before that, the year, and the rest of the cell.
fn year_last(cell: &str) -> Option<([u8; 2], &str, &str)> {
    let (date, rest) = cell.split_at(cell.find([' ', 'T', ',']).unwrap_or(cell.len()));
    let mut fields = date.splitn(3, ['/', '-', '.']);
    let (first, second, year) = (fields.next()?, fields.next()?, fields.next()?);
    let is_year = matches!(year.len(), 2 | 4) && year.bytes().all(|byte| byte.is_ascii_digit());
    is_year.then_some((
        [first.parse().ok()?, second.parse().ok()?],
        year,
        rest.trim_start_matches(','),
    ))
}

/// The order that some dates show, if they all agree on one.
pub(super) fn order_in(cells: &[String]) -> Option<DateOrder> {
    let dates = || {
        cells
            .iter()
            .filter_map(|cell| year_last(cell))
            .filter(|date| date.1.len() == 4)
    };
    match [0, 1].map(|field| dates().any(|date| date.0[field] > 12)) {
        [true, false] => Some(DateOrder::DayFirst),
        [false, true] => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

/// Whether `date_order` would say what a date is.
pub(super) fn needs_order(cell: &str) -> bool {
    year_last(cell).is_some_and(|([a, b], year, _)| year.len() == 2 || a.max(b) <= 12)
}

/// Whether a time says its own offset or zone.
pub(super) fn has_offset(cell: &str) -> bool {
    let time = cell.split_once(':').map_or("", |(_, time)| time);
    let upper = cell.to_ascii_uppercase();
    time.contains(['+', '-', '−'])
        || cell.contains('[')
        || ["Z", "UTC", "GMT"].iter().any(|end| upper.ends_with(end))
}

/// The time that a cell gives, in UTC unless it has an offset.
pub(super) fn instant(cell: &str, order: Option<DateOrder>) -> Result<Instant, String> {
    let ordered = year_last(cell)
        .zip(order)
        .map(|(([a, b], year, rest), order)| {
            let (day, month) = if order == DateOrder::DayFirst {
                (a, b)
            } else {
                (b, a)
            };
            let century = match year.len() {
                2 if year < "57" => "20",
                2 => "19",
                _ => "",
            };
            format!("{century}{year}-{month:02}-{day:02}{rest}")
        });
    let plain = ordered
        .or_else(|| expanded(cell))
        .unwrap_or_else(|| cell.into());
    // Gauges end their day at 24:00.
    let midnight = [" 24:00", "T24:00"]
        .into_iter()
        .find(|end| plain.contains(end));
    let day = Duration::from_hours(24.0);
    match midnight {
        None => plain.parse::<Instant>(),
        Some(end) => (plain.replacen(end, " 00:00", 1).parse::<Instant>()).map(|start| {
            Instant::from_unix_micros(start.unix_micros() + day.seconds() as i64 * 1_000_000)
        }),
    }
    .map_err(|error| error.to_string())
}
