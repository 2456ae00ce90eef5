//! The `route_summary` and `crosslink_summary` tables in a few lines.

use super::tables::{Column, lay_out, percent, rate};
use crate::record::tables::{CrosslinkSummaryRow, RouteSummaryRow};

/// Of more rows than this, the worst are shown.
const MOST_ROWS: usize = 12;

const OF_PAIR: [Column<RouteSummaryRow>; 7] = [
    ("routed", |row| Some(percent(row.availability_percent))),
    ("median", |row| Some(format!("{:.1} ms", row.delay_p50_ms?))),
    ("longest", |row| {
        Some(format!("{:.1} ms", row.delay_max_ms?))
    }),
    ("jitter", |row| Some(format!("{:.2} ms", row.jitter_ms?))),
    ("changes", |row| Some(row.path_changes.to_string())),
    ("to fibre", |row| Some(format!("{:.2}", row.fibre_ratio?))),
    ("rate", |row| row.mean_throughput_bit_s.map(rate)),
];

const OF_SET: [Column<CrosslinkSummaryRow>; 7] = [
    ("on", |row| {
        Some(format!(
            "{:.*}",
            usize::from(row.mean_count < 100.0),
            row.mean_count
        ))
    }),
    ("range", |row| {
        Some(format!(
            "{:.0} to {:.0} km",
            row.range_min_km?.km(),
            row.range_max_km?.km()
        ))
    }),
    ("turn", |row| {
        Some(format!(
            "{:.2} deg/s",
            row.azimuth_rate_max_deg_s?
                .max(row.elevation_rate_max_deg_s?)
        ))
    }),
    ("closing", |row| {
        row.margin_min_db.and(row.availability_percent).map(percent)
    }),
    ("min margin", |row| {
        Some(format!("{:.1} dB", row.margin_min_db?.db()))
    }),
    ("closes to", |row| {
        Some(format!("{:.0} km", row.closing_range_km?.km()))
    }),
    ("BER", |row| {
        row.mean_ber.map(|ber| {
            if ber == 0.0 {
                "no errors".into()
            } else {
                format!("{ber:.1e}")
            }
        })
    }),
];

/// `name` gives a subject's name in a case.
pub fn of_pairs(all: &[RouteSummaryRow], name: impl Fn(&str, i32) -> String) -> Option<String> {
    let mut rows: Vec<_> = all.iter().collect();
    if rows.len() > MOST_ROWS {
        let delay = |row: &RouteSummaryRow| row.delay_mean_ms.unwrap_or(0.0);
        rows.sort_by(|a, b| {
            a.availability_percent
                .total_cmp(&b.availability_percent)
                .then(delay(b).total_cmp(&delay(a)))
        });
        rows.truncate(MOST_ROWS / 2);
    }
    let has_twin = |row: &RouteSummaryRow| {
        let ends = |row: &RouteSummaryRow| {
            (
                row.case,
                row.pair.from_station.clone(),
                row.pair.to_station.clone(),
            )
        };
        all.iter()
            .any(|other| other.pair.pair != row.pair.pair && ends(other) == ends(row))
    };
    let label = |row: &RouteSummaryRow| {
        let route = if has_twin(row) {
            format!("{}: ", row.pair.route)
        } else {
            String::new()
        };
        name(
            &format!(
                "{route}{} to {}",
                row.pair.from_station, row.pair.to_station
            ),
            row.case,
        )
    };
    let mut lines = vec![lay_out("route, one way", &OF_PAIR, &rows, &label)?];
    if rows.len() < all.len() {
        let routed: f64 = all.iter().map(|row| row.availability_percent).sum();
        let delays = all
            .iter()
            .filter_map(|row| Some(row.availability_percent * row.delay_mean_ms?));
        let mean = if routed > 0.0 {
            format!(
                ", with a mean delay of {:.2} ms",
                delays.sum::<f64>() / routed
            )
        } else {
            String::new()
        };
        lines.push(format!(
            "These are the worst of {} pairs, which have a route {} of the time{mean}.",
            all.len(),
            percent(routed / all.len() as f64)
        ));
    }
    Some(lines.join("\n"))
}

pub fn of_sets(all: &[CrosslinkSummaryRow], name: impl Fn(&str, i32) -> String) -> Option<String> {
    let rows: Vec<_> = all.iter().take(MOST_ROWS).collect();
    let table = lay_out("crosslinks", &OF_SET, &rows, &|row| {
        name(&row.crosslinks, row.case)
    })?;
    Some(if rows.len() < all.len() {
        format!(
            "{table}\nThese are the first of {} sets and cases.",
            all.len()
        )
    } else {
        table
    })
}
