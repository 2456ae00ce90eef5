//! What a rain record leaves open, and what makes no sense in it.

use super::unit::{DOCUMENTED_RANK, RAIN, state};
use crate::formats::csv::Csv;
use crate::formats::times::{TIME, is_from_open_meteo};
use crate::input::{Problem, folded};
use crate::units::data_file::IntervalEnd;
use crate::units::{Duration, Instant, RainRate};

/// Which end of its interval a time marks, where the keys or the file's source say so.
pub(super) fn marked_end(table: &Csv, are_days: bool) -> Option<IntervalEnd> {
    let heading = table
        .found(&TIME)
        .map_or(String::new(), |found| folded(&found.heading));
    let by_source = match () {
        () if are_days || heading.contains("start") => Some(IntervalEnd::Start),
        // The German weather service's heading.
        () if heading.contains("end") || heading == "messdatum" => Some(IntervalEnd::End),
        () => is_from_open_meteo(table).then_some(IntervalEnd::End),
    };
    table.text().keys().time_marks.or(by_source)
}

/// A warning of amounts that could have fallen on either side of their times, shown for one row.
pub(super) fn open_end(table: &Csv, row: usize, time: Instant, step: Duration) -> Problem {
    let warning = Problem::warning(format!(
        "{}: each amount is taken to fall after its time, this one until {}, but it may have fallen since {}",
        table.text().name(),
        time + step,
        time + -step
    ));
    let keys = table.text().with_keys("time_marks = \"end\"");
    let fix = format!(
        "if the gauge logs what has fallen, as most do, {keys}; \"start\" confirms the first"
    );
    table.row(row).point_at(&RAIN, warning.fix(fix))
}

/// Bare numbers under a heading that does not say whether they are rates or amounts. `largest` is
/// the row of the largest, and its number.
pub(super) fn open_unit(
    table: &Csv,
    (row, largest): (usize, f64),
    step: Duration,
) -> Option<Problem> {
    let found = table.found(&RAIN)?;
    let is_rate = folded(&found.heading).contains("rate") || found.rank == DOCUMENTED_RANK;
    let is_documented = found.rank <= DOCUMENTED_RANK && (found.rank > 0 || is_rate);
    let is_hourly = (step.hours() - 1.0).abs() < 1e-6;
    if is_rate || largest == 0.0 || is_documented && (is_hourly || step == Duration::ZERO) {
        return None;
    }
    let (name, heading) = (table.text().name(), &found.heading);
    let per = match step.seconds() {
        seconds if seconds % 3600.0 == 0.0 => format!("{}h", step.hours().max(1.0)),
        seconds if seconds % 60.0 == 0.0 => format!("{}min", step.minutes()),
        seconds => format!("{seconds}s"),
    };
    let as_rate = (largest / step.hours().max(1e-9) * 100.0).round() / 100.0;
    let other = format!("millimetres in each {per}, and then {largest} is {as_rate} mm/h");
    let problem = match is_documented {
        true => Problem::warning(format!(
            "{name}: `{heading}` is read as mm/h, but may be {other}"
        )),
        false => Problem::error(format!(
            "{name}: `{heading}` is ambiguous: mm/h, or {other}"
        )),
    };
    let fix = format!(
        "for amounts, {}, and add time_marks = \"end\" if each fell before its time; \"mm/h\" confirms rates",
        state(table, &format!("mm/{per}"))
    );
    Some(table.row(row).point_at(&RAIN, problem.fix(fix)))
}

/// Numbers that only ever rise and then stay, under a heading that does not call them a rate.
pub(super) fn running_total(table: &Csv, numbers: &[f64]) -> Option<Problem> {
    let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let is_total = numbers.len() >= 6
        && steps().all(|step| step >= 0.0)
        && steps().filter(|step| *step > 0.0).count() >= 3;
    let found = table.found(&RAIN)?;
    let is_settled = table.is_unit_stated(&RAIN)
        || found.unit.contains('/')
        || folded(&found.heading).contains("rate");
    (is_total && !is_settled).then(|| {
        let name = table.text().name();
        let warning = Problem::warning(format!(
            "{name}: `{}` never falls, as a running total would not",
            found.heading
        ));
        table.at_heading(
            &RAIN,
            warning.fix(format!("if it is one, {}", state(table, "mm accumulated"))),
        )
    })
}

/// A rate that is possible, and hardly ever measured over a step of this length.
pub(super) fn cloudburst(
    table: &Csv,
    row: usize,
    rate: RainRate,
    step: Duration,
) -> Option<Problem> {
    let most = RainRate::from_mm_h(if step.hours() >= 1.0 { 200.0 } else { 400.0 });
    (rate > most).then(|| {
        let warning = Problem::warning(format!(
            "{}: it rains {:.0} mm/h, which is hardly ever measured",
            table.text().name(),
            rate.mm_h()
        ));
        table
            .row(row)
            .point_at(&RAIN, warning.fix(causes(table, row)))
    })
}

/// What makes a number that is no rain.
pub(super) fn causes(table: &Csv, row: usize) -> String {
    let keys = table
        .text()
        .with_keys(&format!("missing = [{:?}]", table.row(row).cell(&RAIN)));
    format!(
        "if it marks a missing value, {keys}; tenths of a millimetre are units = {{ rain_rate = \"0.1 mm\" }}"
    )
}
