//! Each subject's rows of the tables that sum a run up: passes, contacts, outages and the like.

use super::history::History;
use super::subjects::Subjects;
use crate::error::Result;
use crate::record::Results;
use crate::report::rows::{Row, scan_of};
use crate::report::sheet::{Room, Sheet, Shortlist, evenly};
use serde_json::{Value, json};
use std::collections::HashMap;

/// Which rows stay when there are too many.
#[derive(Clone, Copy)]
enum Keep {
    /// Those whose time in this column is nearest to the worst moment.
    Nearest(&'static str),
    /// Those with the most in this column.
    Greatest(&'static str),
    /// The first of each run of equal texts in this column, and others evenly.
    EvenlyBy(&'static str),
}

struct Digest {
    table: &'static str,
    /// `link`, or `station` for a table that belongs to all of a station's links.
    owner: &'static str,
    columns: &'static [&'static str],
    keep: Keep,
    /// For all the subjects together.
    rows: usize,
}

const DIGESTS: [Digest; 6] = [
    Digest {
        table: "passes",
        owner: "station",
        columns: &["station", "satellite", "rise", "set", "max_elevation_deg"],
        keep: Keep::Nearest("rise"),
        rows: 8000,
    },
    Digest {
        table: "contacts",
        owner: "link",
        columns: &[
            "satellite",
            "start",
            "duration_s",
            "max_elevation_deg",
            "volume_gbit",
        ],
        keep: Keep::Nearest("start"),
        rows: 8000,
    },
    Digest {
        table: "handovers",
        owner: "link",
        columns: &[
            "time",
            "from_satellite",
            "to_satellite",
            "from_beam",
            "to_beam",
        ],
        keep: Keep::Nearest("time"),
        rows: 8000,
    },
    Digest {
        table: "outages",
        owner: "link",
        columns: &["start", "duration_s", "cause", "source", "sinr_min_db"],
        keep: Keep::Greatest("duration_s"),
        rows: 3000,
    },
    Digest {
        table: "events",
        owner: "link",
        columns: &[
            "hop",
            "start",
            "duration_s",
            "peak_time",
            "peak_in_db",
            "culprit",
        ],
        keep: Keep::Greatest("peak_in_db"),
        rows: 3000,
    },
    Digest {
        table: "distributions",
        owner: "link",
        columns: &["quantity", "level_db", "exceeded_percent", "limit_db"],
        keep: Keep::EvenlyBy("quantity"),
        rows: 12_000,
    },
];

/// For each subject, a sheet under each table's name.
pub fn read(
    results: &Results,
    subjects: &Subjects,
    histories: &[History],
    room: Room,
) -> Result<Vec<Value>> {
    let mut by_station: HashMap<_, Vec<_>> = HashMap::new();
    for (index, history) in histories.iter().enumerate() {
        for station in history.stations() {
            let users = by_station.entry(station).or_default();
            users.push(index);
            users.dedup();
        }
    }
    let mut all = vec![json!({}); subjects.all.len()];
    for digest in &DIGESTS {
        let mut gatherers: Vec<_> = subjects
            .all
            .iter()
            .map(|subject| Gatherer {
                focus_millis: subject.ticks.millis(subject.focus),
                run: (String::new(), 0),
                kept: Shortlist::new(room.of(digest.rows).min(2000)),
            })
            .collect();
        let columns = [&["case", digest.owner], digest.columns].concat();
        let owners = subjects
            .links
            .clone()
            .filter(|links| links.column == digest.owner);
        scan_of(results, digest.table, &columns, owners, |row| {
            if digest.owner == "station" {
                let users = by_station.get(row.text("station")).into_iter().flatten();
                for index in users.filter(|index| subjects.all[**index].case == row.case()) {
                    gatherers[*index].add(row, digest.keep);
                }
            } else if let Some(index) = subjects.find(row) {
                gatherers[index].add(row, digest.keep);
            }
        })?;
        for (sheets, gatherer) in all.iter_mut().zip(gatherers) {
            sheets[digest.table] = json!(Sheet::new(digest.columns, gatherer.kept));
        }
    }
    Ok(all)
}

struct Gatherer {
    focus_millis: f64,
    /// The text of the current run of rows, and how many of them have gone by.
    run: (String, u64),
    kept: Shortlist<Vec<Value>>,
}

impl Gatherer {
    fn add(&mut self, row: Row, keep: Keep) {
        let rank = match keep {
            Keep::Nearest(column) => (row.number(column) - self.focus_millis).abs(),
            Keep::Greatest(column) => -row.number(column),
            Keep::EvenlyBy(column) => {
                if self.run.0 != row.text(column) {
                    self.run = (row.text(column).into(), 0);
                }
                self.run.1 += 1;
                evenly(self.run.1 - 1)
            }
        };
        // The first two columns only say whose row it is.
        self.kept.offer([rank, 0.0], || row.cells(2));
    }
}
