//! The columns that a time stands in: one, or a date and a time of day, or one for each part.

use crate::formats::csv::{Column, Csv, Row};

pub const TIME: Column = Column::required(&["time", "timestamp", "datetime", "date_time", "utc", "t"])
    .or_else(&[
        "utc_time utc_datetime utc_timestamp gmt base_date_time mess_datum",
        "date/time date+time date&time valid valid_time time_position gps_time fix_time unix_time=unix \
         unix=unix epoch unix_timestamp=unix ts period_end end_time time_end period_start start_time \
         time_start observation_time obs_time recorded_at measured_at created_at local_time=local \
         elapsed elapsed_time zeit zeitstempel uhrzeit время 日時 時刻 时间 mjd=mjd jd=jd",
    ])
    .unless(&["date", "year"])
    .with_rivals()
    .heeding(&["time_zone", "date_order"]);

pub(super) const DATE: Column =
    Column::auxiliary(&["date", "yyyymmdd", "datum", "fecha", "дата", "日付", "日期"]);
const YEAR: Column = Column::auxiliary(&["year", "yyyy", "yr"]);
const MONTH: Column = Column::auxiliary(&["month", "mo", "mon"]);
const DAY: Column = Column::auxiliary(&["day", "dy", "dd"]);
const HOUR: Column = Column::auxiliary(&["hour", "hr", "hh"]);
const MINUTE: Column = Column::auxiliary(&["minute", "min", "mi"]);
const SECOND: Column = Column::auxiliary(&["second", "sec", "ss"]);

/// All that a timed table looks for.
pub const COLUMNS: [Column; 8] = [TIME, DATE, YEAR, MONTH, DAY, HOUR, MINUTE, SECOND];

/// Lets a column of dates stand for the time, where the table has no other.
pub(super) fn promote_dates(table: &mut Csv) {
    if !table.has(&TIME) && !table.has(&HOUR) && table.has(&DATE) {
        table.assign(&TIME, table.found(&DATE).cloned());
    }
}

/// Stops reading the parts that the time does not need.
pub(super) fn drop_idle_parts(table: &mut Csv, sample: usize) {
    let is_clock = time_of_day(table.row(sample).cell(&TIME)).is_some();
    let idle: &[Column] = match (table.has(&TIME), table.has(&DATE)) {
        (true, _) if !is_clock => &COLUMNS[1..],
        (true, true) => &COLUMNS[2..],
        (true, false) => &COLUMNS[5..],
        (false, true) => &COLUMNS[2..5],
        (false, false) => &[],
    };
    idle.iter().for_each(|column| table.assign(column, None));
}

/// The column that errors about a time point at.
pub(super) fn foremost(table: &Csv) -> &'static Column {
    let mut all = [&TIME, &DATE, &YEAR].into_iter();
    all.find(|column| table.has(column)).unwrap_or(&TIME)
}

/// `9:30`, `09:30:15 PM`, `0930` or `093015`, with colons.
fn time_of_day(cell: &str) -> Option<String> {
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    match (digits, &cell[digits..]) {
        (1 | 2, rest) if rest.starts_with(':') => Some(cell.into()),
        (4, "") => Some(format!("{}:{}", &cell[..2], &cell[2..])),
        (6, _) if !cell.contains(['-', '/', ' ']) => {
            Some(format!("{}:{}:{}", &cell[..2], &cell[2..4], &cell[4..]))
        }
        _ => None,
    }
}

/// A row's time as one text. `cell` is that of its time column, if there is one.
pub(super) fn joined(row: &Row, cell: Option<&str>) -> String {
    let date = || match [YEAR, MONTH, DAY].map(|part| row.cell(&part)) {
        _ if row.table().has(&DATE) => Some(
            row.cell(&DATE)
                .trim_end_matches("00:00:00")
                .trim_end_matches(['T', ' '])
                .to_owned(),
        ),
        ["", ..] => None,
        parts => Some(parts.join("-")),
    };
    match cell {
        Some(cell) => match time_of_day(cell).and_then(|time| Some((date()?, time))) {
            Some((date, time)) => format!("{date} {time}"),
            None => cell.into(),
        },
        None => {
            let [hour, minute, second] = [HOUR, MINUTE, SECOND].map(|part| row.cell(&part));
            let time = time_of_day(hour).unwrap_or_else(|| {
                let (whole, part) = second.split_at(second.find('.').unwrap_or(second.len()));
                format!("{hour:0>2}:{minute:0>2}:{whole:0>2}{part}")
            });
            let date = date().unwrap_or_default();
            if row.table().has(&HOUR) {
                format!("{date} {time}")
            } else {
                date
            }
        }
    }
}
