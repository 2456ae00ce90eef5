//! The heart of `summary`, from `links`, for a folder that is unfinished or was written without it.

use crate::error::Result;
use crate::record::Results;
use crate::report::Filter;
use crate::report::rows::{Row, exact, rounded, scan};
use crate::report::sheet::{Rank, Sheet, Shortlist};
use crate::report::ticks::Ticks;
use serde_json::Value;
use std::collections::BTreeMap;

/// A tick of a link, by its best satellite.
#[derive(Clone, Default)]
struct Tick {
    number: f64,
    time: f64,
    sinr_db: f64,
    threshold_db: f64,
    /// Whether it is available, and its margin.
    standing: (bool, f64),
    satellite: String,
    impairment: String,
}

#[derive(Default)]
struct Tally {
    current: Option<Tick>,
    worst: Option<Tick>,
    sinr_min_db: Option<f64>,
    available: u64,
}

impl Tally {
    fn add(&mut self, row: Row) {
        let (number, sinr_db) = (row.number("tick"), row.number("sinr_db"));
        let effective_db = Some(row.number("effective_sinr_db"))
            .filter(|db| !db.is_nan())
            .unwrap_or(sinr_db);
        match &self.current {
            Some(tick) if tick.number != number => self.close(),
            Some(tick) if tick.standing >= row.standing() => return,
            _ => {}
        }
        self.current = Some(Tick {
            number,
            time: row.number("time"),
            sinr_db,
            threshold_db: effective_db - row.number("margin_db"),
            standing: row.standing(),
            satellite: row.text("satellite").into(),
            impairment: row.text("impairment").into(),
        });
    }

    fn close(&mut self) {
        if let Some(tick) = self.current.take() {
            self.available += u64::from(tick.standing.0);
            self.sinr_min_db = Some(self.sinr_min_db.unwrap_or(f64::MAX).min(tick.sinr_db));
            if self
                .worst
                .as_ref()
                .is_none_or(|worst| tick.standing < worst.standing)
            {
                self.worst = Some(tick);
            }
        }
    }
}

/// The rows of the lowest `rank(availability, margin)`. An unfinished run gets no availability.
pub fn summary(
    results: &Results,
    filter: &Filter,
    rows: usize,
    mut rank: impl FnMut(f64, f64) -> Rank,
) -> Result<Sheet> {
    const READ: [&str; 10] = [
        "case",
        "link",
        "tick",
        "sinr_db",
        "time",
        "margin_db",
        "satellite",
        "impairment",
        "available",
        "effective_sinr_db",
    ];
    const MADE: [&str; 9] = [
        "case",
        "link",
        "availability_percent",
        "threshold_db",
        "sinr_min_db",
        "worst_time",
        "worst_satellite",
        "worst_cause",
        "worst_margin_db",
    ];
    let mut tallies: BTreeMap<_, Tally> = BTreeMap::new();
    scan(results, "links", &READ, |row| {
        if filter.admits(row) {
            let key = (row.case(), row.text("link").to_owned());
            tallies.entry(key).or_default().add(row);
        }
    })?;
    let mut kept = Shortlist::new(rows);
    for ((case, link), mut tally) in tallies {
        tally.close();
        let worst = tally.worst.unwrap_or_default();
        let availability = match results.manifest.complete {
            true => 100.0 * tally.available as f64 / Ticks::of(results, case)?.count as f64,
            false => f64::NAN,
        };
        let cause = match worst.impairment.as_str() {
            "" => "path loss",
            impairment => impairment,
        };
        kept.offer(rank(availability, worst.standing.1), || {
            vec![
                Value::from(case),
                link.into(),
                rounded(availability, 9),
                rounded(worst.threshold_db, 6),
                rounded(tally.sinr_min_db.unwrap_or_default(), 9),
                exact(worst.time),
                worst.satellite.as_str().into(),
                cause.into(),
                rounded(worst.standing.1, 9),
            ]
        });
    }
    Ok(Sheet::new(&MADE, kept))
}
