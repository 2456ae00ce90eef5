//! The `compliance` and `victim_summary` tables in a few lines.

use super::tables::{Column, lay_out, percent};
use crate::input::printable;
use crate::record::tables::{ComplianceRow, VictimSummaryRow};
use crate::run::verdict::{BROKEN, MET, UNRESOLVED};
use std::collections::BTreeSet;

/// Of more rows than this, the worst are shown; and of more reasons than that, the first.
const MOST_ROWS: usize = 12;
const MOST_NOTES: usize = 4;

const OF_LIMIT: [Column<ComplianceRow>; 6] = [
    ("of", |row| Some(quantity(row))),
    ("verdict", |row| Some(row.verdict.into())),
    ("margin", |row| {
        Some(format!("{:.1} dB", row.margin_db?.db()))
    }),
    ("worst", |row| Some(value(row, row.worst?))),
    ("allowed", |row| Some(value(row, row.allowed?))),
    ("source", |row| {
        Some(format!(
            "{}{}",
            row.source,
            if is_doubtful(row) { " *" } else { "" }
        ))
    }),
];

const OF_VICTIM: [Column<VictimSummaryRow>; 6] = [
    ("mean I/N", |row| {
        Some(format!("{:.1} dB", row.in_mean_db?.db()))
    }),
    ("highest", |row| {
        Some(format!("{:.1} dB", row.in_max_db?.db()))
    }),
    ("mean flux", |row| {
        Some(format!("{:.1} dBW/m2", row.pfd_mean_dbw_m2?))
    }),
    ("highest EPFD", |row| {
        Some(format!("{:.1} dBW/m2", row.epfd_max_dbw_m2?))
    }),
    ("data lost", |row| row.data_loss_percent.map(percent)),
    ("worst source", |row| {
        Some(row.worst_source.as_deref().unwrap_or("none").into())
    }),
];

fn is_doubtful(row: &ComplianceRow) -> bool {
    matches!(row.status, "one second-hand source" | "from memory")
}

fn quantity(row: &ComplianceRow) -> String {
    let name = match row.quantity {
        "in" => "I/N".into(),
        other => other.replace("epfd", "EPFD").replace("pfd", "PFD"),
    };
    match (&row.system, row.latitude_deg.zip(row.longitude_deg)) {
        (_, Some((latitude, longitude))) => format!(
            "{name} at {:.1}, {:.1}",
            latitude.degrees(),
            longitude.degrees()
        ),
        (Some(system), _) if row.quantity.starts_with("epfd") => format!("{name} of {system}"),
        _ => name,
    }
}

fn value(row: &ComplianceRow, value: f64) -> String {
    match row.unit.starts_with('%') {
        true if value < 0.1 && value > 0.0 => format!("{value:.4} %"),
        true => format!("{value:.2} %"),
        false => format!("{value:.1}"),
    }
}

/// Who is bound or protected.
pub fn subject(row: &ComplianceRow) -> &str {
    row.victim
        .as_deref()
        .or(row.link.as_deref())
        .or(row.system.as_deref())
        .unwrap_or_default()
}

/// Such as "Of 5 limits, 1 is broken, 1 unresolved and 3 met."
pub fn headline(all: &[ComplianceRow]) -> String {
    let counts: Vec<_> = [BROKEN, UNRESOLVED, MET]
        .map(|verdict| {
            (
                all.iter().filter(|row| row.verdict == verdict).count(),
                verdict,
            )
        })
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .collect();
    match counts[..] {
        [(1, verdict)] => format!("The one limit that applies is {verdict}."),
        [(2, verdict)] => format!("Both limits are {verdict}."),
        [(count, verdict)] => format!("All {count} limits are {verdict}."),
        _ => {
            let parts: Vec<_> = counts
                .iter()
                .map(|(count, verdict)| format!("{count} {verdict}"))
                .collect();
            format!(
                "Of {} limits: {}.",
                counts.iter().map(|(count, _)| count).sum::<usize>(),
                parts.join(", ")
            )
        }
    }
}

/// The worst first. `name` gives a subject's name in a case.
pub fn of_limits(all: &[ComplianceRow], name: impl Fn(&str, i32) -> String) -> Option<String> {
    let mut rows: Vec<_> = all.iter().collect();
    rows.sort_by(|a, b| a.by_standing(b));
    rows.truncate(MOST_ROWS);
    let mut lines = vec![
        headline(all),
        String::new(),
        lay_out("limit on", &OF_LIMIT, &rows, &|row| {
            name(subject(row), row.case)
        })?,
    ];
    lines.extend((rows.len() < all.len()).then(|| {
        format!(
            "These are the worst of the {} rows of `compliance`.",
            all.len()
        )
    }));
    lines.extend(rows.iter().any(|row| is_doubtful(row)).then(|| {
        "* Its figures are second-hand or from memory: look them up, or give your own.".into()
    }));
    let reasons: BTreeSet<_> = rows
        .iter()
        .filter(|row| row.verdict == UNRESOLVED)
        .filter_map(|row| row.note.as_deref()?.rsplit("; ").next())
        .collect();
    lines.extend(
        reasons
            .into_iter()
            .take(MOST_NOTES)
            .map(|reason| printable(&format!("Unresolved: {reason}."))),
    );
    Some(lines.join("\n"))
}

pub fn of_victims(all: &[VictimSummaryRow], name: impl Fn(&str, i32) -> String) -> Option<String> {
    let mut rows: Vec<_> = all.iter().collect();
    if rows.len() > MOST_ROWS {
        let level = |row: &VictimSummaryRow| row.in_mean_db.map_or(f64::MIN, |level| level.db());
        rows.sort_by(|a, b| level(b).total_cmp(&level(a)));
        rows.truncate(MOST_ROWS / 2);
    }
    let table = lay_out("victim", &OF_VICTIM, &rows, &|row| {
        name(&row.victim, row.case)
    })?;
    Some(if rows.len() < all.len() {
        format!(
            "{table}\nThese are the most disturbed of {} victims.",
            all.len()
        )
    } else {
        table
    })
}
