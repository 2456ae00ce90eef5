//! What the page shows of spectrum sharing: the verdicts, and the victims that stand worst.

use super::series::Series;
use crate::error::Result;
use crate::record::Results;
use crate::regulation::astronomy::SkyCell;
use crate::report::Filter;
use crate::report::rows::{Row, all_columns, rounded, scan};
use crate::report::sheet::{Rank, Room, Sheet, evenly};
use crate::report::ticks::Ticks;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The most victims, and the most cases of the transmitters' curves, that are shown in detail.
const MOST_VICTIMS: usize = 12;
const MOST_CASES: usize = 8;

const PLOTTED: [&str; 3] = ["in_db", "pfd_dbw_m2", "epfd_dbw_m2"];

/// A victim's case and its name.
type Key = (usize, String);

/// The broken first, and then by the margin.
fn standing(row: Row) -> Rank {
    let rank = ["broken", "unresolved", "met"]
        .iter()
        .position(|verdict| *verdict == row.text("verdict"));
    let of_share = 10.0 * (row.number("allowed") / row.number("worst")).log10();
    let margin = [row.number("margin_db"), of_share]
        .into_iter()
        .find(|margin| !margin.is_nan());
    [rank.unwrap_or(3) as f64, margin.unwrap_or(f64::MAX)]
}

/// `Null` for a run without verdicts or victims.
pub fn read(results: &Results, filter: &Filter, room: Room) -> Result<Value> {
    let columns = all_columns(results, "compliance")?;
    let has_verdicts = columns.iter().any(|name| name == "verdict");
    if !has_verdicts && !results.has("victim_summary") {
        return Ok(Value::Null);
    }
    let (mut verdicts, mut worst) = (BTreeMap::<String, u64>::new(), HashMap::<Key, Rank>::new());
    let compliance = Sheet::read(results, "compliance", &columns, room.of(400), |row| {
        let rank = filter.admits(row).then(|| standing(row))?;
        *verdicts.entry(row.text("verdict").into()).or_default() += 1;
        let known = worst
            .entry((row.case(), row.text("victim").into()))
            .or_insert(rank);
        *known = if rank < *known { rank } else { *known };
        Some(rank)
    })?;
    let victims = Sheet::read(
        results,
        "victim_summary",
        &all_columns(results, "victim_summary")?,
        room.of(400),
        |row| {
            let judged = worst.get(&(row.case(), row.text("victim").into())).copied();
            judged.or(filter.options().is_none().then_some([4.0, 0.0]))
        },
    )?;
    let case_of =
        |sheet: &Sheet, row| sheet.cell(row, "case").as_u64().unwrap_or_default() as usize;
    let shown: Vec<Key> = (0..victims.rows.len().min(room.of(MOST_VICTIMS)))
        .map(|row| {
            (
                case_of(&victims, row),
                victims
                    .cell(row, "victim")
                    .as_str()
                    .unwrap_or_default()
                    .into(),
            )
        })
        .collect();
    let cases: BTreeSet<_> = (0..compliance.rows.len())
        .map(|row| case_of(&compliance, row))
        .chain(shown.iter().map(|key| key.0))
        .collect();
    let first: Vec<_> = cases.iter().copied().take(MOST_CASES).collect();
    let whole = |table, most, is_wanted: &dyn Fn(Row) -> bool| {
        let mut position = 0;
        Sheet::read(
            results,
            table,
            &all_columns(results, table)?,
            room.of(most),
            |row| {
                position += 1;
                is_wanted(row).then(|| [evenly(position - 1), 0.0])
            },
        )
    };
    let (is_first, is_shown) = (
        |row: Row| first.contains(&row.case()),
        |row: Row| position(&shown, row).is_some(),
    );
    let labels = Sheet::read(results, "cases", &["case", "label"], cases.len(), |row| {
        cases.contains(&row.case()).then_some([0.0; 2])
    })?;
    Ok(json!({
        "verdicts": verdicts,
        "compliance": compliance,
        "victims": victims,
        "labels": labels,
        "details": details(results, &shown, room)?,
        "distributions": if shown.is_empty() { Value::Null } else { json!(whole("distributions", 12_000, &is_shown)?) },
        "places": whole("worst_places", 400, &is_shown)?,
        "curves": whole("limit_curves", 12_000, &is_first)?,
        "emissions": whole("emissions", 12_000, &is_first)?,
    }))
}

fn position(shown: &[Key], row: Row) -> Option<usize> {
    shown
        .iter()
        .position(|(case, victim)| *case == row.case() && victim == row.text("victim"))
}

/// Each victim's series, and its sky if it has one: for each cell its bounds, its share of lost observations, and its mean flux.
fn details(results: &Results, shown: &[Key], room: Room) -> Result<Vec<Value>> {
    let ticks: Vec<_> = shown
        .iter()
        .map(|key| Ticks::of(results, key.0))
        .collect::<Result<_>>()?;
    let mut series: Vec<_> = ticks
        .iter()
        .map(|ticks| Series::new(0..ticks.count, room.of(2400), PLOTTED.len()))
        .collect();
    scan(
        results,
        "victims",
        &[&["case", "victim", "tick"][..], &PLOTTED].concat(),
        |row| {
            if let Some(index) = position(shown, row) {
                series[index].add(
                    row.number("tick") as u64,
                    "",
                    &PLOTTED.map(|name| row.number(name)),
                );
            }
        },
    )?;
    let mut skies = vec![BTreeMap::<usize, [f64; 3]>::new(); shown.len()];
    scan(
        results,
        "sky",
        &["case", "victim", "cell", "lost", "pfd_dbw_m2"],
        |row| {
            if let Some(index) = position(shown, row) {
                let [trials, lost, w_m2] =
                    skies[index].entry(row.number("cell") as usize).or_default();
                (*trials, *lost, *w_m2) = (
                    *trials + 1.0,
                    *lost + row.number("lost"),
                    *w_m2 + 10f64.powf(row.number("pfd_dbw_m2") / 10.0).max(0.0),
                );
            }
        },
    )?;
    let grid: Vec<_> = SkyCell::all().collect();
    let cell = |(number, [trials, lost, w_m2]): (usize, [f64; 3])| {
        let SkyCell {
            azimuths,
            elevations,
        } = grid.get(number)?;
        let bounds =
            [azimuths.0, azimuths.1, elevations.0, elevations.1].map(|angle| angle.degrees());
        Some(Vec::from_iter(
            bounds
                .into_iter()
                .chain([100.0 * lost / trials, 10.0 * (w_m2 / trials).log10()])
                .map(|number| rounded(number, 5)),
        ))
    };
    let detail = |((series, ticks), sky): ((Series, Ticks), BTreeMap<_, _>)| json!({ "series": series.to_json(&PLOTTED.map(String::from), &ticks), "step_s": ticks.step_s, "end": ticks.millis(ticks.count), "sky": Vec::from_iter(sky.into_iter().filter_map(cell)) });
    Ok(series
        .into_iter()
        .zip(ticks)
        .zip(skies)
        .map(detail)
        .collect())
}
