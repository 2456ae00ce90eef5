//! A record of measured rain.

use super::csv::{Column, Csv};
use super::times::{TIME, times_in};
use crate::input::{Problems, Text};
use crate::orbit::Clock;
use crate::propagation::RainSeries;
use crate::units::RainRate;
use std::ops::RangeInclusive;

const RATE: Column = Column::required(&[
    "rain_rate",
    "rain",
    "rate",
    "rainfall",
    "precipitation",
    "r",
])
.unit("mm/h");
pub const RATES: RangeInclusive<RainRate> = RainRate::ZERO..=RainRate::from_mm_h(1000.0);

pub fn read(text: &Text, clock: &Clock, problems: &mut Problems) -> Option<RainSeries> {
    let table = Csv::parse(text, &[TIME, RATE], problems)?;
    let times = times_in(clock, &table, problems);
    let rates = table.read_all(|row| {
        let rate = row.get(&RATE, problems)?;
        if !RATES.contains(&rate) {
            let fix = format!(
                "use {} to {}, and leave out a row that was not measured",
                RATES.start(),
                RATES.end()
            );
            problems.push(row.error(&RATE, format!("{rate} is no rain rate")).fix(fix));
            return None;
        }
        Some(rate)
    });
    let rows = times?
        .into_iter()
        .map(|time| clock.start() + time)
        .zip(rates?);
    RainSeries::new(rows.collect())
        .map_err(|(index, message)| problems.extend(table.error_at(index, &TIME, message)))
        .ok()
}
