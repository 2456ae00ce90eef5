//! What the page shows of `passband coverage`: the grid as a picture, and its totals.

use super::contours;
use super::rows::{all_columns, rounded, scan};
use super::sheet::Room;
use crate::error::Result;
use crate::record::Results;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// Picks the worse of two values.
type Worse = fn(f64, f64) -> f64;

/// Where several points share a pixel, it shows the worst.
const MAPS: [(&str, Worse); 5] = [
    ("covered_percent", f64::min),
    ("least_in_view", f64::min),
    ("mean_in_view", f64::min),
    ("longest_gap_s", f64::max),
    ("best_elevation_deg", f64::min),
];

/// Those of a link.
const LINK_MAPS: [(&str, Worse); 8] = [
    ("availability_percent", f64::min),
    ("sinr_db", f64::min),
    ("sinr_p5_db", f64::min),
    ("sinr_p95_db", f64::min),
    ("mean_throughput_bit_s", f64::min),
    ("throughput_p5_bit_s", f64::min),
    ("pfd_dbw_m2", f64::max),
    ("pfd_max_dbw_m2", f64::max),
];

const PLACE: [&str; 3] = ["latitude_deg", "longitude_deg", "area_percent"];

/// The distinct latitudes or longitudes of the grid, in millionths of a degree.
struct Axis(Vec<i64>);

fn micro(degrees: f64) -> i64 {
    (degrees * 1e6).round() as i64
}

impl Axis {
    fn position(&self, degrees: f64) -> usize {
        self.0.partition_point(|other| *other < micro(degrees))
    }

    /// The first and the last of each run of so many.
    fn pixels(&self, merged: usize) -> Vec<[f64; 2]> {
        let ends = |run: &[i64]| [run[0], run[run.len() - 1]].map(|end| end as f64 / 1e6);
        self.0.chunks(merged).map(ends).collect()
    }
}

/// Shares of the Earth's surface in percent, and means weighted by them.
#[derive(Default, serde::Serialize)]
struct Totals {
    points: u64,
    area: f64,
    always_covered: f64,
    never_covered: f64,
    covered_percent: f64,
    mean_in_view: f64,
    always_available: f64,
    ever_available: f64,
}

pub fn content(results: &Results, room: Room) -> Result<Value> {
    let details = &results.manifest.details;
    let has_link = details["link"].is_string()
        && all_columns(results, "coverage")?
            .iter()
            .any(|name| name == LINK_MAPS[0].0);
    let maps = [&MAPS[..], if has_link { &LINK_MAPS } else { &[] }].concat();
    // A region that crosses the date line runs on beyond 180.
    let west = results.manifest.scenario["coverage"]["region"][2]
        .as_f64()
        .unwrap_or(-180.0);
    let eastward = |longitude: f64| longitude - 360.0 * ((longitude - west + 1e-6) / 360.0).floor();
    let mut distinct = [BTreeSet::new(), BTreeSet::new()];
    scan(results, "coverage", &PLACE[..2], |row| {
        distinct[0].insert(micro(row.number("latitude_deg")));
        distinct[1].insert(micro(eastward(row.number("longitude_deg"))));
    })?;
    let [latitudes, longitudes] = distinct.map(|axis| Axis(axis.into_iter().collect()));
    let crowding = (latitudes.0.len() * longitudes.0.len()) as f64 / room.of(70_000) as f64;
    let merged = (crowding.sqrt().ceil() as usize).max(1);
    let (rows, columns) = (latitudes.pixels(merged), longitudes.pixels(merged));

    let mut pixels = vec![vec![f64::NAN; maps.len()]; rows.len() * columns.len()];
    let mut totals = Totals::default();
    let names: Vec<_> = PLACE
        .into_iter()
        .chain(maps.iter().map(|map| map.0))
        .collect();
    scan(results, "coverage", &names, |row| {
        let y = latitudes.position(row.number("latitude_deg")) / merged;
        let x = longitudes.position(eastward(row.number("longitude_deg"))) / merged;
        let values = row.numbers(PLACE.len()).zip(&maps);
        for (worst, (value, (_, worse))) in pixels[y * columns.len() + x].iter_mut().zip(values) {
            *worst = worse(*worst, value);
        }
        let (area, covered) = (row.number("area_percent"), row.number("covered_percent"));
        if has_link {
            let available = row.number("availability_percent");
            totals.always_available += if available >= 100.0 { area } else { 0.0 };
            totals.ever_available += if available > 0.0 { area } else { 0.0 };
        }
        totals.points += 1;
        totals.area += area;
        totals.always_covered += if covered >= 100.0 { area } else { 0.0 };
        totals.never_covered += if covered <= 0.0 { area } else { 0.0 };
        totals.covered_percent += area * covered;
        totals.mean_in_view += area * row.number("mean_in_view");
    })?;
    totals.covered_percent /= totals.area;
    totals.mean_in_view /= totals.area;

    let mut content =
        json!({ "latitudes": rows, "longitudes": columns, "merged": merged, "totals": totals });
    for key in ["min_elevation_deg", "link", "time"] {
        content[key] = details[key].clone();
    }
    content["contours"] = contours::content(results, |_| true, room)?;
    for (index, (name, _)) in maps.into_iter().enumerate() {
        content["maps"][name] = pixels
            .iter()
            .map(|pixel| rounded(pixel[index], 6))
            .collect();
    }
    Ok(content)
}
