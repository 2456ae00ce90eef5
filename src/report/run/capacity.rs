//! What the page shows of systems with users: their totals over time, their satellites and beams, and a map.

use crate::error::Result;
use crate::record::Results;
use crate::report::contours;
use crate::report::rows::{all_columns, rounded, scan};
use crate::report::sheet::{Room, Sheet, Shortlist, evenly};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The most cases that are shown.
const MOST_CASES: usize = 8;

/// `Null` for a run without users. The cases that are shown are the first among the page's links.
pub fn read(results: &Results, summary: &Sheet, room: Room) -> Result<Value> {
    if !results.has("capacity") {
        return Ok(Value::Null);
    }
    let cases: BTreeSet<_> = (0..summary.rows.len())
        .filter_map(|row| Some(summary.cell(row, "case").as_u64()? as usize))
        .collect();
    let cases: BTreeSet<_> = cases.into_iter().take(MOST_CASES).collect();
    let columns = all_columns(results, "capacity")?;
    let over_time = Sheet::read(results, "capacity", &columns, room.of(4000), |row| {
        cases
            .contains(&row.case())
            .then(|| [evenly(row.number("tick") as u64), 0.0])
    })?;
    Ok(json!({
        "over_time": over_time,
        "systems": means(results, "capacity", "constellation", &cases, room)?,
        "satellites": means(results, "loads", "satellite", &cases, room)?,
        "beam_loads": beam_loads(results, &cases)?,
        "users": users(results, &cases, room)?,
        "contours": contours::content(results, |case| cases.contains(&case), room)?,
    }))
}

/// The mean totals of each system or satellite over the ticks at which it has users, the busiest first.
fn means(
    results: &Results,
    table: &str,
    owner: &str,
    cases: &BTreeSet<usize>,
    room: Room,
) -> Result<Sheet> {
    const TOTALS: [&str; 5] = [
        "users",
        "served",
        "throughput_bit_s",
        "demand_bit_s",
        "unmet_bit_s",
    ];
    let (mut sums, keys) = (
        BTreeMap::<_, (f64, [f64; 5])>::new(),
        ["case", "constellation", "hop", owner],
    );
    let keys = &keys[..if owner == keys[1] { 3 } else { 4 }];
    let columns = [keys, &TOTALS].concat();
    scan(results, table, &columns, |row| {
        if cases.contains(&row.case()) {
            let (ticks, sums) = sums
                .entry((
                    row.case(),
                    Vec::from_iter(keys[1..].iter().map(|key| row.text(key).to_owned())),
                ))
                .or_default();
            *ticks += 1.0;
            sums.iter_mut()
                .zip(row.numbers(keys.len()))
                .for_each(|(sum, value)| *sum += value.max(0.0));
        }
    })?;
    let mut busiest = Shortlist::new(room.of(400));
    for ((case, names), (ticks, sums)) in sums {
        let names = names.into_iter().map(Value::from);
        busiest.offer([-sums[2] / ticks, 0.0], || {
            [case.into()]
                .into_iter()
                .chain(names)
                .chain(sums.map(|sum| rounded(sum / ticks, 9)))
                .collect()
        });
    }
    Ok(Sheet::new(&columns, busiest))
}

/// For each case and hop, how often a lit beam had each whole percentage of load.
fn beam_loads(results: &Results, cases: &BTreeSet<usize>) -> Result<Value> {
    let mut counts = BTreeMap::new();
    scan(results, "beams", &["case", "hop", "load_percent"], |row| {
        if cases.contains(&row.case()) {
            counts
                .entry((row.case(), row.text("hop") == "up"))
                .or_insert(vec![0u64; 101])
                [(row.number("load_percent").ceil() as usize).min(100)] += 1;
        }
    })?;
    Ok(counts.into_iter().map(|((case, is_up), counts)| json!({ "case": case, "hop": if is_up { "up" } else { "down" }, "counts": counts })).collect())
}

/// An even sample of the groups' members, each with its place.
fn users(results: &Results, cases: &BTreeSet<usize>, room: Room) -> Result<Sheet> {
    let mut places = HashMap::new();
    scan(
        results,
        "sites",
        &["case", "name", "latitude_deg", "longitude_deg"],
        |row| {
            if cases.contains(&row.case()) {
                places
                    .entry((row.case(), row.text("name").to_owned()))
                    .or_insert_with(|| {
                        Vec::from_iter(row.numbers(2).map(|angle| rounded(angle, 6)))
                    });
            }
        },
    )?;
    let columns = [
        "case",
        "link",
        "station",
        "mean_throughput_bit_s",
        "unmet_percent",
        "availability_percent",
        "sinr_p50_db",
    ];
    let mut kept = Shortlist::new(room.of(10_000));
    scan(results, "members", &columns, |row| {
        if let Some(place) = places.get(&(row.case(), row.text("station").to_owned())) {
            kept.offer([evenly(kept.offered()), 0.0], || {
                [row.cells(0), place.clone()].concat()
            });
        }
    })?;
    Ok(Sheet::new(
        &[&columns[..], &["latitude_deg", "longitude_deg"]].concat(),
        kept,
    ))
}
