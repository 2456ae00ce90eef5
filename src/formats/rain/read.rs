//! From the rows of a rain record to rates that each hold until the next.

use super::doubts;
use super::unit::{Over, RAIN, RainUnit, prefer_rates};
use crate::formats::csv::{Csv, Row, is_all_nines};
use crate::formats::times::{self, Cadence, TIME, Times, in_order};
use crate::input::{Problem, Problems, Text};
use crate::orbit::Clock;
use crate::propagation::RainSeries;
use crate::units::data_file::{Gaps, IntervalEnd};
use crate::units::{Duration, Instant, RainRate, number, split_quantity};
use std::ops::{Range, RangeInclusive};

pub const RATES: RangeInclusive<RainRate> = RainRate::ZERO..=RainRate::from_mm_h(1000.0);

/// A record as it was read.
pub struct Record {
    pub series: RainSeries,
    /// From the start of the first interval to the end of the last.
    pub span: [Instant; 2],
}

/// A row that has a time.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    time: Duration,
    value: Value,
}

/// A stretch of time with the rate that was measured in it.
struct Spell {
    row: usize,
    during: Range<Duration>,
    rate: RainRate,
}

impl Record {
    pub fn read(text: &Text, clock: &Clock, problems: &mut Problems) -> Option<Self> {
        let mut table = Csv::open(text, &[&times::COLUMNS[..], &[RAIN]].concat(), problems)?;
        prefer_rates(&mut table);
        let times = Times::read(&mut table, clock, problems);
        let values = values(&table, problems);
        let (times, values) = (times?, values?);
        let mut skipped = vec![None; values.len()];
        let entries = entries(&table, &times.elapsed, &values, &mut skipped, problems)?;
        if values.iter().all(Option::is_none) {
            table.skip(|row, _| skipped[row], problems)?;
        }
        let mut cadence = Cadence::of(&Vec::from_iter(entries.iter().map(|entry| entry.time)));
        if times.are_days && entries.len() == 1 {
            cadence.usual = Duration::from_hours(24.0);
        }
        let is_gap =
            |step: Duration| step > cadence.usual * if cadence.is_regular { 1.5 } else { 10.0 };
        let end = doubts::marked_end(&table, times.are_days);
        let spells = spells(
            &table,
            &entries,
            cadence.usual,
            is_gap,
            end,
            clock,
            problems,
        )?;
        let peak = spells
            .iter()
            .max_by(|a, b| a.rate.mm_h().total_cmp(&b.rate.mm_h()));
        let one_total =
            || Problem::error("a running total needs two rows at least").in_file(text.name());
        let peak = problems.take(peak.ok_or_else(one_total))?;
        problems.extend(doubts::cloudburst(
            &table,
            peak.row,
            peak.rate,
            cadence.usual,
        ));
        let facts = vec![times.fact(clock), fact(&spells, peak, clock.start())];
        let gaps = text.keys().gaps;
        if gaps.is_none() {
            problems.extend(gap_warning(&table, &entries, is_gap, clock));
        }
        table.skip(|row, _| skipped[row], problems)?;
        let bridging = match gaps {
            _ if !skipped.contains(&Some(WITHOUT_VALUE)) => String::new(),
            Some(Gaps::Dry) => "it is taken to be dry in them".into(),
            _ => format!(
                "the last rate holds through them; for no rain there, {}",
                text.with_keys("gaps = \"dry\"")
            ),
        };
        table.account(facts, &bridging, problems);
        Self::of(&spells, gaps == Some(Gaps::Dry), clock.start())
    }

    fn of(spells: &[Spell], is_dry_between: bool, start: Instant) -> Option<Self> {
        let mut rows = Vec::with_capacity(spells.len());
        for (index, Spell { during, rate, .. }) in spells.iter().enumerate() {
            rows.push((start + during.start, *rate));
            let next = spells.get(index + 1).map(|next| start + next.during.start);
            if is_dry_between
                && !during.is_empty()
                && next.is_none_or(|next| next > start + during.end)
            {
                rows.push((start + during.end, RainRate::ZERO));
            }
        }
        rows.dedup_by(|later, earlier| later.0 <= earlier.0);
        Some(Self {
            span: [
                start + spells.first()?.during.start,
                start + spells.last()?.during.end,
            ],
            series: RainSeries::new(rows).ok()?,
        })
    }
}

const WITHOUT_VALUE: &str = "without a value";

/// A row's number, and its unit if the file gives one.
type Value = Option<(f64, Option<RainUnit>)>;

fn values(table: &Csv, problems: &mut Problems) -> Option<Vec<Value>> {
    let unknown = |unit: &str| {
        format!("\"{unit}\" is not a unit for rain: use one such as mm/h, in/h, mm/10min or mm")
    };
    let of_column =
        match table.found(&RAIN)?.unit.as_str() {
            "" => None,
            unit => Some(problems.take(
                RainUnit::parse(unit).ok_or_else(|| table.unit_error(&RAIN, unknown(unit))),
            )?),
        };
    let read = |row: Row| {
        let is_mark =
            is_all_nines(row.cell(&RAIN)).is_some_and(|value| value <= -9.0 || value >= 999.0);
        if row.lacks(&RAIN) || is_mark {
            return Some(None);
        } else if ["t", "tr", "trace"].contains(&row.cell(&RAIN).to_lowercase().as_str()) {
            return Some(Some((0.0, of_column)));
        }
        let cell = row.with_decimal_point(&RAIN, problems)?;
        let (digits, unit) = split_quantity(&cell);
        let value = match (number(&digits), RainUnit::parse(&unit)) {
            (Ok(value), _) if value < 0.0 => Err(format!("{cell} is no rain")),
            (Ok(value), _) if unit.is_empty() => Ok((value, of_column)),
            (Ok(value), own @ Some(_)) => Ok((value, own)),
            (Ok(_), None) => Err(unknown(&unit)),
            (Err(_), _) => Err(format!("\"{cell}\" is not a number")),
        };
        let keys = || {
            table
                .text()
                .with_keys(&format!("missing = [{:?}]", row.cell(&RAIN)))
        };
        let explain = |message| {
            row.error(&RAIN, message)
                .fix(format!("if it marks a missing value, {}", keys()))
        };
        problems.take(value.map_err(explain)).map(Some)
    };
    table.read_all(read)
}

/// One entry for each time, in order. Notes why each row that gives no rain is `skipped`.
fn entries(
    table: &Csv,
    times: &[Duration],
    values: &[Value],
    skipped: &mut [Option<&'static str>],
    problems: &mut Problems,
) -> Option<Vec<Entry>> {
    let mut rows = Vec::from_iter(0..times.len());
    in_order(&mut rows, times, table, &mut Problems::default());
    let mut entries = Vec::<Entry>::with_capacity(rows.len());
    for row in rows {
        let (time, value) = (times[row], values[row]);
        skipped[row] = value.is_none().then_some(WITHOUT_VALUE);
        match entries.last_mut().filter(|last| last.time == time) {
            None => entries.push(Entry { row, time, value }),
            Some(_) if value.is_none() => {}
            Some(last) if last.value.is_none() => *last = Entry { row, time, value },
            Some(last) if last.value == value => skipped[row] = Some("repeating an earlier one"),
            Some(_) => {
                let fix = format!(
                    "if the file has several gauges, {}; if its clocks go back in autumn, state `time_zone` there",
                    table.text().with_keys("select = { HEADING = \"VALUE\" }")
                );
                problems.push(
                    table
                        .row(row)
                        .error(&TIME, "an earlier row has this time, and other rain")
                        .fix(fix),
                );
                return None;
            }
        }
    }
    in_order(&mut Vec::from_iter(0..times.len()), times, table, problems);
    Some(entries)
}

/// The rate and the interval of each entry that has a value. `end` is which end its time marks, if that is known.
fn spells(
    table: &Csv,
    entries: &[Entry],
    usual: Duration,
    is_gap: impl Fn(Duration) -> bool,
    end: Option<IntervalEnd>,
    clock: &Clock,
    problems: &mut Problems,
) -> Option<Vec<Spell>> {
    let valued = || {
        (entries.iter().enumerate()).filter_map(|(index, entry)| Some((index, entry, entry.value?)))
    };
    let largest = |is_meant: fn(Option<RainUnit>) -> bool| {
        let meant = valued().filter(|(.., (_, unit))| is_meant(*unit));
        meant
            .map(|(_, entry, (number, _))| (entry, number))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    };
    let bare = largest(|unit| unit.is_none());
    problems.extend(
        bare.and_then(|(entry, number)| doubts::open_unit(table, (entry.row, number), usual)),
    );
    problems.extend(doubts::running_total(
        table,
        &Vec::from_iter(valued().map(|(.., (number, _))| number)),
    ));
    if let Some((entry, 1e-300..)) =
        largest(|unit| unit.is_some_and(|unit| unit.over == Over::Interval))
    {
        if usual == Duration::ZERO {
            let error = table
                .row(entry.row)
                .error(&RAIN, "a single amount has no interval");
            problems.push(error.fix("give a unit such as mm/10min"));
            return None;
        } else if end.is_none() {
            problems.push(doubts::open_end(
                table,
                entry.row,
                clock.start() + entry.time,
                usual,
            ));
        }
    }
    let (mut spells, mut before) = (Vec::with_capacity(entries.len()), None);
    for (index, &Entry { row, time, .. }, (number, unit)) in valued() {
        let RainUnit { mm, over } = unit.unwrap_or(RainUnit::MM_H);
        let step_to = |other: Option<&Entry>| {
            other
                .map(|other| other.time)
                .filter(|other| !is_gap((*other - time).abs()))
        };
        let mut depth = number * mm;
        let during = match (over, end) {
            (Over::Record, _) => {
                let Some((since, total)) = before.replace((time, depth)) else {
                    continue;
                };
                // A total that falls has been reset.
                depth -= if depth >= total { total } else { 0.0 };
                since..time
            }
            (_, Some(IntervalEnd::End)) => {
                step_to(entries[..index].last()).unwrap_or(time - usual)..time
            }
            _ => time..step_to(entries.get(index + 1)).unwrap_or(time + usual),
        };
        let rate = RainRate::from_mm_h(match over {
            _ if depth == 0.0 => 0.0,
            Over::Time(time) => depth / time.hours(),
            Over::Interval | Over::Record => depth / (during.end - during.start).hours(),
        });
        if !RATES.contains(&rate) {
            let error = table.row(row).error(
                &RAIN,
                format!("{rate} is no rain rate: the limit is {}", RATES.end()),
            );
            problems.push(error.fix(doubts::causes(table, row)));
            return None;
        }
        spells.push(Spell { row, during, rate });
    }
    Some(spells)
}

/// A warning of the gaps between rows, with what is done about them.
fn gap_warning(
    table: &Csv,
    entries: &[Entry],
    is_gap: impl Fn(Duration) -> bool,
    clock: &Clock,
) -> Option<Problem> {
    let steps = entries
        .windows(2)
        .map(|pair| (pair[0].row, [pair[0].time, pair[1].time]));
    let gaps = steps.filter(|(_, [from, to])| is_gap(*to - *from));
    let warning = times::gap_warning(table, gaps, "the rain", clock)?;
    let mut units = entries.iter().filter_map(|entry| entry.value?.1);
    let [hold, dry] =
        ["gaps = \"hold\"", "gaps = \"dry\""].map(|keys| table.text().with_keys(keys));
    Some(
        warning.fix(match units.any(|unit| unit.over == Over::Record) {
            true => format!("the total's rise is spread evenly over it; to confirm that, {hold}"),
            false => format!(
                "the last rate holds through it; for no rain there, {dry}, or \"hold\" to confirm"
            ),
        }),
    )
}

/// What has fallen in all, and the peak, for the table's account.
fn fact(spells: &[Spell], peak: &Spell, start: Instant) -> (&'static str, String) {
    let hours = |spell: &Spell| (spell.during.end - spell.during.start).hours();
    let total: f64 = spells
        .iter()
        .map(|spell| spell.rate.mm_h() * hours(spell))
        .sum();
    let (rate, from) = (peak.rate.mm_h(), start + peak.during.start);
    (
        "rain",
        format!("{total:.1} mm in all, and at most {rate:.1} mm/h, from {from}"),
    )
}
