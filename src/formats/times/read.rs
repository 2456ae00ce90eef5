//! Reads the time of each row, by what the column as a whole shows.

use super::columns::{DATE, TIME, drop_idle_parts, foremost, joined, promote_dates};
use super::counts::Count;
use super::dates;
use super::zones::{self, Zone, is_utc};
use crate::formats::csv::{Csv, Found, Row};
use crate::input::{Problem, Problems};
use crate::orbit::Clock;
use crate::units::data_file::DateOrder;
use crate::units::{Duration, Instant, When, number};

/// The furthest that a time may lie from the start of the run.
const FURTHEST: Duration = Duration::from_hours(1000.0 * 365.25 * 24.0);

/// The times of a table.
pub struct Times {
    /// Of each row, from the start of the run.
    pub elapsed: Vec<Duration>,
    /// Whether each is a date alone.
    pub are_days: bool,
    /// How they were read, in words.
    how: String,
}

/// What a cell says.
#[derive(Clone, Copy)]
enum Stamp {
    Certain(When),
    /// What a local clock shows, as if it were UTC.
    Local(Instant),
}

impl Times {
    /// Reads the times, and leaves out the rows that have none.
    pub fn read(table: &mut Csv, clock: &Clock, problems: &mut Problems) -> Option<Self> {
        promote_dates(table);
        let column = foremost(table);
        table.skip(
            |_, row| row.lacks(column).then_some("without a time"),
            problems,
        )?;
        let stated = problems.take(zones::stated(table))?;
        let rivals: Vec<_> = table.candidates(&TIME).cloned().collect();
        let rivals: Vec<_> = rivals
            .iter()
            .filter(|one| one.rank == rivals[0].rank)
            .collect();
        let zone = match rivals.iter().find(|found| is_utc(found)) {
            _ if rivals.len() < 2 => stated,
            Some(&utc) => {
                table.assign(&TIME, Some(utc.clone()));
                None
            }
            None => {
                problems.take(choose(table, &rivals, &stated, clock))?;
                stated
            }
        };
        drop_idle_parts(table, 0);
        Self::in_column(table, zone, clock, problems)
    }

    /// The span and how it was read, for the table's account.
    pub fn fact(&self, clock: &Clock) -> (&'static str, String) {
        let [first, last] = [Duration::min, Duration::max].map(|pick| {
            clock.start()
                + self
                    .elapsed
                    .iter()
                    .copied()
                    .reduce(pick)
                    .unwrap_or_default()
        });
        ("times", format!("{first} to {last}, {}", self.how))
    }

    fn in_column(
        table: &Csv,
        stated: Option<Zone>,
        clock: &Clock,
        problems: &mut Problems,
    ) -> Option<Self> {
        let column = foremost(table);
        let cells: Vec<_> = (table.rows())
            .map(|row| joined(&row, table.has(&TIME).then(|| row.cell(&TIME))))
            .collect();
        let units =
            [TIME, DATE].map(|one| table.found(&one).map_or("", |found| found.unit.as_str()));
        let count = problems.take(count_in(table, &cells, units[0], clock))?;
        let order = (table.text().keys().date_order)
            .or_else(|| order_in_heading(&units.concat()))
            .or_else(|| dates::order_in(&cells));
        let open_order = std::cell::OnceCell::new();
        let read = |(row, cell): (Row, &String)| {
            let stamp = match (number(cell), count) {
                (Ok(number), Count::Since(epoch)) => match epoch.at(number) {
                    Some(time) if epoch.is_local => Ok(Stamp::Local(time)),
                    Some(time) => Ok(Stamp::Certain(When::At(time))),
                    None => Err(format!(
                        "{cell} is not in the years 1957 to 2200, among {}",
                        epoch.name
                    )),
                },
                _ if count == Count::Elapsed && is_bare(cell) => {
                    return row
                        .get(&TIME, problems)
                        .map(|after| Stamp::Certain(When::After(after)));
                }
                _ => dated(cell, order),
            };
            problems.take(stamp.map_err(|message| {
                match dates::needs_order(cell) && order.is_none() {
                    true => open_order.get_or_init(|| unordered(table, &cells)).clone(),
                    false => row.error(column, message),
                }
            }))
        };
        let stamps: Vec<_> = table.rows().zip(&cells).map(read).collect();
        let stamps: Vec<_> = stamps.into_iter().collect::<Option<_>>()?;
        let is_local = stamps.iter().any(|stamp| matches!(stamp, Stamp::Local(_)));
        let zone = match stated {
            None if is_local => own_zone(table, units, problems)?,
            stated => stated,
        };
        let elapsed = elapsed(table, &stamps, zone.as_ref(), clock, problems)?;
        let kind = match (count, stamps[0]) {
            (Count::Since(epoch), _) => epoch.name,
            (_, Stamp::Certain(When::After(_))) => "times since the start",
            _ => "dates",
        };
        let zone = match zone {
            _ if !is_local => String::new(),
            Some(zone) => format!(" in {}", zone.0),
            None => " in UTC".into(),
        };
        let is_day =
            |cell: &String| !cell.contains(':') && (count != Count::Digits || cell.len() == 8);
        Some(Self {
            elapsed,
            are_days: is_local && !matches!(count, Count::Since(_)) && cells.iter().all(is_day),
            how: format!("from {kind}{zone}"),
        })
    }
}

/// Takes the first of several headings whose times can be read, if the others say the same.
fn choose(
    table: &mut Csv,
    rivals: &[&Found],
    zone: &Option<Zone>,
    clock: &Clock,
) -> Result<(), Problem> {
    let mut readable = Vec::new();
    for &rival in rivals.iter().take(8) {
        table.assign(&TIME, Some(rival.clone()));
        let times = Times::in_column(table, zone.clone(), clock, &mut Problems::default());
        readable.extend(times.map(|times| (rival, times.elapsed[0])));
    }
    let (best, time) = readable
        .first()
        .copied()
        .unwrap_or((rivals[0], Duration::ZERO));
    table.assign(&TIME, Some(best.clone()));
    let Some((other, its)) = readable
        .iter()
        .find(|one| (one.1 - time).abs().seconds() > 1.0)
    else {
        return Ok(());
    };
    let message = format!(
        "the columns `{}` and `{}` both give the time, and start at {} and at {}",
        best.heading,
        other.heading,
        clock.start() + time,
        clock.start() + *its
    );
    let keys = table
        .text()
        .with_keys(&format!("columns = {{ time = {:?} }}", best.heading));
    Err(table.at_heading(
        &TIME,
        Problem::error(message).fix(format!("choose one: {keys}")),
    ))
}

fn is_bare(cell: &str) -> bool {
    number(&cell.replace(',', ".")).is_ok() || number(cell).is_ok()
}

fn count_in(table: &Csv, cells: &[String], unit: &str, clock: &Clock) -> Result<Count, Problem> {
    let ends = [&cells[0], &cells[cells.len() - 1]].map(String::as_str);
    let first = number(ends[0]);
    if let Some(named) = Count::named(unit, first.clone().unwrap_or_default()) {
        return Ok(named);
    }
    let unit = format!("1 {unit}").parse::<Duration>().ok();
    let Ok(first) = first else {
        return Ok(Count::Elapsed);
    };
    let state = |unit: &str| {
        table
            .text()
            .with_keys(&format!("units = {{ time = \"{unit}\" }}"))
    };
    let (message, fix) = match Count::of(
        ends,
        [first, number(ends[1]).unwrap_or(first)],
        unit,
        clock,
    ) {
        Ok(Count::Elapsed) if unit.is_none() => (
            format!("{} is no date, and has no unit", ends[0]),
            format!("for seconds from `time.start`, {}", state("s")),
        ),
        Ok(count) => return Ok(count),
        Err(date) => (
            format!(
                "{} is ambiguous: a spreadsheet's number for {date}, which is outside the run, or a \
                 time from the start that lacks its unit",
                ends[0]
            ),
            format!(
                "{}; or give \"mjd\" there, or a unit such as \"s\"",
                state("spreadsheet")
            ),
        ),
    };
    Err(table.row(0).error(&TIME, message).fix(fix))
}

/// The order that a pattern such as `dd/mm/yyyy` gives.
fn order_in_heading(pattern: &str) -> Option<DateOrder> {
    let letters: String = pattern.to_lowercase().matches(['d', 'm', 'y']).collect();
    let starts = [
        ("ddmmyy", DateOrder::DayFirst),
        ("mmddyy", DateOrder::MonthFirst),
    ];
    starts
        .into_iter()
        .find_map(|(start, order)| letters.starts_with(start).then_some(order))
}

/// The refusal of the first date whose order is open. It is the same for every row, and so is said once.
fn unordered(table: &Csv, cells: &[String]) -> Problem {
    let is_open = |cell: &String| dates::needs_order(cell) && dates::instant(cell, None).is_err();
    let index = cells.iter().position(is_open).unwrap_or_default();
    let readings = [DateOrder::DayFirst, DateOrder::MonthFirst]
        .map(|order| dates::instant(&cells[index], Some(order)));
    let readings: Vec<_> = readings.iter().flatten().map(Instant::to_string).collect();
    let message = match &readings[..] {
        [one, other] if one != other => {
            format!("\"{}\" is ambiguous: {one} or {other}", cells[index])
        }
        [] => format!("\"{}\" is not a time", cells[index]),
        _ => format!(
            "\"{}\" is ambiguous: its year may stand first or last",
            cells[index]
        ),
    };
    let keys = table.text().with_keys("date_order = \"day-first\"");
    table
        .row(index)
        .error(foremost(table), message)
        .fix(format!("{keys}, or \"month-first\" there"))
}

fn dated(cell: &str, order: Option<DateOrder>) -> Result<Stamp, String> {
    let in_own_zone = || {
        let (time, zone) = cell.rsplit_once(' ')?;
        Some(Zone::named(zone)?.instants(dates::instant(time, order).ok()?)?[0])
    };
    match dates::instant(cell, order) {
        Ok(time) if dates::has_offset(cell) => Ok(Stamp::Certain(When::At(time))),
        Ok(shown) => Ok(Stamp::Local(shown)),
        Err(message) => match (in_own_zone(), cell.parse::<When>()) {
            (Some(time), _) => Ok(Stamp::Certain(When::At(time))),
            (_, Ok(after @ When::After(_))) => Ok(Stamp::Certain(after)),
            _ => Err(message),
        },
    }
}

/// The zone that the file itself gives for its local times, if any.
fn own_zone(table: &Csv, units: [&str; 2], problems: &mut Problems) -> Option<Option<Zone>> {
    let is_remark = |unit: &&str| {
        let is_pattern = ["yy", "hh"]
            .iter()
            .any(|part| unit.to_lowercase().contains(part));
        unit.is_empty()
            || is_pattern
            || Count::named(unit, 0.0).is_some()
            || format!("1 {unit}").parse::<Duration>().is_ok()
    };
    if let Some(unit) = units.into_iter().find(|unit| !is_remark(unit)) {
        let unknown = || {
            let error = Problem::error(format!(
                "the times are marked \"{unit}\", which is not one time zone"
            ));
            table.at_heading(foremost(table), error.fix(zones::state_zone(table)))
        };
        return problems
            .take(Zone::named(unit).ok_or_else(unknown))
            .map(Some);
    }
    if table.found(&TIME).is_some_and(is_utc) {
        return Some(None);
    }
    let zone = problems.take(zones::in_preamble(table))?;
    problems.extend(zones::doubt(table).filter(|_| zone.is_none()));
    Some(zone)
}

/// Puts local times into their zone. Where the clocks go back, the order of the rows tells the two hours apart.
fn elapsed(
    table: &Csv,
    stamps: &[Stamp],
    zone: Option<&Zone>,
    clock: &Clock,
    problems: &mut Problems,
) -> Option<Vec<Duration>> {
    let column = foremost(table);
    let both = |(index, stamp): (usize, &Stamp)| {
        let times = match (*stamp, zone) {
            (Stamp::Certain(when), _) => Some([when.since(clock.start()); 2]),
            (Stamp::Local(shown), None) => Some([shown - clock.start(); 2]),
            (Stamp::Local(shown), Some(zone)) => zone
                .instants(shown)
                .map(|both| both.map(|time| time - clock.start())),
        };
        let error = |message| table.row(index).error(column, message);
        problems.take(match times {
            None => Err(error("the zone's clocks skip this time")
                .fix("if the logger keeps no summer time, give its offset as `time_zone`, such as \"+01:00\"")),
            Some(times) if times[0].abs() > FURTHEST => Err(error("this is over a thousand years from the run")),
            Some(times) => Ok(times),
        })
    };
    let both: Vec<_> = stamps.iter().enumerate().map(both).collect();
    let both: Vec<_> = both.into_iter().collect::<Option<_>>()?;
    let is_repeated = |times: &[Duration; 2]| times[0] != times[1];
    let has_ties = (both.windows(2)).any(|pair| pair[0] == pair[1] && !is_repeated(&pair[0]));
    let mut order: Vec<_> = (0..both.len()).collect();
    if both[0][0] > both[both.len() - 1][0] {
        order.reverse();
    }
    let (mut elapsed, mut before, mut goes_back) = (vec![Duration::ZERO; both.len()], None, false);
    for index in order {
        let [early, late] = both[index];
        let is_late = early != late
            && before.is_some_and(|before| {
                before <= late && (before > early || before == early && !has_ties)
            });
        elapsed[index] = if is_late { late } else { early };
        (before, goes_back) = (Some(elapsed[index]), goes_back || is_late);
    }
    if let Some(index) = both.iter().position(is_repeated).filter(|_| !goes_back) {
        let name = table.text().name();
        let warning = Problem::warning(format!(
            "{name}: the zone's clocks show this time twice, and the first is taken"
        ));
        let fix = "if the logger keeps no summer time, give its offset as `time_zone`, such as \"+01:00\"";
        problems.push(table.row(index).point_at(column, warning.fix(fix)));
    }
    Some(elapsed)
}
