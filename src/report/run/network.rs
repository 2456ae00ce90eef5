//! What the page shows of a network: every pair's summary, some pairs' delays and paths, and the crosslinks over time.

use super::series::Series;
use crate::error::Result;
use crate::record::Results;
use crate::report::Filter;
use crate::report::paths::{PAIR_COLUMNS, PairKey, Stop, each_path, key_of};
use crate::report::places::Places;
use crate::report::rows::{Row, all_columns, exact, hundredths, scan};
use crate::report::sheet::{Room, Sheet};
use crate::report::ticks::Ticks;
use serde_json::{Value, json};
use std::collections::{BTreeSet, HashMap};

/// The most pairs and sets that are shown in detail, and the most times at which each pair's path is.
const MOST_DETAILED: usize = 24;
const FRAMES: usize = 240;

const OF_PAIR: [&str; 3] = ["delay_ms", "satellites", "throughput_bit_s"];
const OF_SET: [&str; 4] = ["range_km", "doppler_hz", "azimuth_rate_deg_s", "margin_db"];

/// `Null` for a run without routes or crosslinks.
pub fn read(results: &Results, filter: &Filter, room: Room) -> Result<Value> {
    let pairs = pairs(results, filter, room)?;
    let in_case = |row: Row| {
        filter
            .case
            .is_none_or(|case| case == row.case())
            .then_some([0.0; 2])
    };
    let sets = Sheet::read(
        results,
        "crosslink_summary",
        &all_columns(results, "crosslink_summary")?,
        room.of(400),
        in_case,
    )?;
    if pairs.total + sets.total == 0 {
        return Ok(Value::Null);
    }
    let number =
        |sheet: &Sheet, row, column| sheet.cell(row, column).as_u64().unwrap_or_default() as usize;
    let first = |sheet: &Sheet| 0..sheet.rows.len().min(room.of(MOST_DETAILED));
    let shown: Vec<_> = first(&pairs)
        .map(|row| (number(&pairs, row, "case"), number(&pairs, row, "pair")))
        .collect();
    let shown_sets: Vec<_> = first(&sets)
        .map(|row| {
            (
                number(&sets, row, "case"),
                sets.cell(row, "crosslinks").as_str().unwrap_or_default(),
            )
        })
        .collect();
    let cases: BTreeSet<_> = [&pairs, &sets]
        .into_iter()
        .flat_map(|sheet| (0..sheet.rows.len()).map(move |row| number(sheet, row, "case")))
        .collect();
    let labels = Sheet::read(results, "cases", &["case", "label"], cases.len(), |row| {
        cases.contains(&row.case()).then_some([0.0; 2])
    })?;
    let ticks = Ticks::of(results, cases.first().copied().unwrap_or_default())?;
    Ok(json!({
        "series": delays(results, &shown, room)?,
        "frames": frames(results, &shown, room)?,
        "set_series": crosslinks(results, &shown_sets, room)?,
        "pairs": pairs,
        "sets": sets,
        "labels": labels,
        "span": [ticks.millis(0), ticks.millis(ticks.count), ticks.step_s],
    }))
}

/// The least available first, and then the slowest; but last those with nothing to plot. Without a summary, the first few by name alone.
fn pairs(results: &Results, filter: &Filter, room: Room) -> Result<Sheet> {
    if !results.has("route_summary") {
        let mut seen = BTreeSet::new();
        return Sheet::read(
            results,
            "routes",
            &PAIR_COLUMNS,
            room.of(MOST_DETAILED),
            |row| (filter.admits_pair(row) && seen.insert(key_of(row))).then_some([0.0; 2]),
        );
    }
    Sheet::read(
        results,
        "route_summary",
        &all_columns(results, "route_summary")?,
        room.of(6000),
        |row| {
            let rank = [
                row.number("availability_percent"),
                -row.number("delay_mean_ms"),
            ];
            filter.admits_pair(row).then_some(if rank[1].is_nan() {
                [f64::INFINITY; 2]
            } else {
                rank
            })
        },
    )
}

/// Empty series over the whole run, for things in these cases.
fn blank(
    results: &Results,
    cases: impl Iterator<Item = usize>,
    (bins, quantities): (usize, usize),
) -> Result<Vec<(Series, Ticks)>> {
    cases
        .map(|case| {
            Ticks::of(results, case)
                .map(|ticks| (Series::new(0..ticks.count, bins, quantities), ticks))
        })
        .collect()
}

fn delays(results: &Results, shown: &[PairKey], room: Room) -> Result<Vec<Value>> {
    let mut all = blank(
        results,
        shown.iter().map(|key| key.0),
        (room.of(2400), OF_PAIR.len()),
    )?;
    let places: HashMap<_, _> = shown.iter().zip(0..).collect();
    scan(
        results,
        "routes",
        &[&["case", "pair", "tick"][..], &OF_PAIR].concat(),
        |row| {
            if let Some(&place) = places.get(&key_of(row)) {
                let (series, _): &mut (Series, _) = &mut all[place];
                series.add(
                    row.number("tick") as u64,
                    "",
                    &OF_PAIR.map(|name| row.number(name)),
                );
            }
        },
    )?;
    Ok(all
        .iter()
        .map(|(series, ticks)| series.to_json(&OF_PAIR.map(String::from), ticks))
        .collect())
}

/// Over all of a set's crosslinks: each quantity's lowest and its highest.
fn crosslinks(results: &Results, shown: &[(usize, &str)], room: Room) -> Result<Vec<Value>> {
    let mut all = blank(
        results,
        shown.iter().map(|key| key.0),
        (room.of(1200), OF_SET.len()),
    )?;
    scan(
        results,
        "crosslinks",
        &[&["case", "crosslinks", "tick"][..], &OF_SET].concat(),
        |row| {
            if let Some(place) = shown
                .iter()
                .position(|key| *key == (row.case(), row.text("crosslinks")))
            {
                all[place].0.add(
                    row.number("tick") as u64,
                    "",
                    &OF_SET.map(|name| row.number(name)),
                );
            }
        },
    )?;
    Ok(all
        .iter()
        .map(|(series, ticks)| series.as_bands(&OF_SET.map(String::from), ticks))
        .collect())
}

/// Each pair's path at evenly spaced times. A stop is its name, whether it is a satellite, and its longitude and latitude.
fn frames(results: &Results, shown: &[PairKey], room: Room) -> Result<Vec<Value>> {
    let ticks: HashMap<_, _> = shown
        .iter()
        .map(|key| Ok((key.0, Ticks::of(results, key.0)?)))
        .collect::<Result<_>>()?;
    let spacing = |case: usize| ticks[&case].count.div_ceil(room.of(FRAMES) as u64);
    let mut stops = HashMap::<_, Vec<Stop>>::new();
    each_path(
        results,
        |row| shown.contains(&key_of(row)),
        |key, path| {
            let framed = (path.ticks.start.next_multiple_of(spacing(key.0))..path.ticks.end)
                .step_by(spacing(key.0) as usize);
            stops.extend(framed.map(|tick| ((key, tick), path.stops.clone())));
        },
    )?;
    let mut below: HashMap<_, Option<[f64; 2]>> = stops
        .iter()
        .flat_map(|((key, tick), stops)| {
            stops
                .iter()
                .map(|stop| ((key.0, *tick, stop.name().to_owned()), None))
        })
        .collect();
    let mut last = (usize::MAX, f64::NAN, None);
    scan(
        results,
        "satellites_in_use",
        &["case", "time", "satellite", "longitude_deg", "latitude_deg"],
        |row| {
            let (case, time) = (row.case(), row.number("time"));
            if (case, time) != (last.0, last.1) {
                last = (
                    case,
                    time,
                    ticks
                        .get(&case)
                        .map(|ticks| ticks.at(time))
                        .filter(|tick| tick.is_multiple_of(spacing(case))),
                );
            }
            if let Some(place) = last
                .2
                .and_then(|tick| below.get_mut(&(case, tick, row.text("satellite").to_owned())))
            {
                *place = Some([row.number("longitude_deg"), row.number("latitude_deg")]);
            }
        },
    )?;
    let places = Places::read(results, ticks.keys().copied())?;
    let frame = |key: PairKey, tick: u64| {
        let millis = ticks[&key.0].millis(tick);
        let stop = |stop: &Stop| {
            let [longitude, latitude] = match stop {
                Stop::Satellite(name) => below[&(key.0, tick, name.clone())]?,
                Stop::Station(name) => places.station(key.0, name, millis).map(|site| {
                    [
                        site.place.longitude.degrees(),
                        site.place.latitude.degrees(),
                    ]
                })?,
            };
            Some(json!([
                stop.name(),
                matches!(stop, Stop::Satellite(_)),
                hundredths(longitude),
                hundredths(latitude)
            ]))
        };
        json!([
            exact(millis),
            stops
                .get(&(key, tick))
                .and_then(|stops| stops.iter().map(stop).collect::<Option<Vec<_>>>())
        ])
    };
    Ok(shown
        .iter()
        .map(|&key| {
            (0..ticks[&key.0].count)
                .step_by(spacing(key.0) as usize)
                .map(|tick| frame(key, tick))
                .collect()
        })
        .collect())
}
