//! One pass over `interference`: who interferes most with each subject.

use super::subjects::Subjects;
use crate::error::Result;
use crate::record::Results;
use crate::report::rows::{exact, rounded, scan_of};
use crate::report::sheet::{Sheet, Shortlist};
use std::collections::BTreeMap;

const SOURCES: usize = 10;

const READ: [&str; 7] = ["case", "link", "hop", "source", "kind", "time", "in_db"];
const MADE: [&str; 5] = ["source", "hop", "kind", "peak_in_db", "peak_time"];

struct Peak {
    kind: String,
    in_db: f64,
    time: f64,
}

/// For each subject, the sources with the highest peaks of I/N.
pub fn read(results: &Results, subjects: &Subjects) -> Result<Vec<Sheet>> {
    let mut all: Vec<[BTreeMap<String, Peak>; 2]> = Vec::new();
    all.resize_with(subjects.all.len(), Default::default);
    scan_of(
        results,
        "interference",
        &READ,
        subjects.links.clone(),
        |row| {
            let Some(index) = subjects.find(row) else {
                return;
            };
            let peaks = &mut all[index][usize::from(row.text("hop") == "down")];
            let (source, in_db) = (row.text("source"), row.number("in_db"));
            if in_db > peaks.get(source).map_or(f64::MIN, |peak| peak.in_db) {
                let (kind, time) = (row.text("kind").into(), row.number("time"));
                peaks.insert(source.into(), Peak { kind, in_db, time });
            }
        },
    )?;
    Ok(all.into_iter().map(strongest).collect())
}

fn strongest(hops: [BTreeMap<String, Peak>; 2]) -> Sheet {
    let mut kept = Shortlist::new(SOURCES);
    for (hop, peaks) in ["up", "down"].into_iter().zip(hops) {
        for (source, peak) in peaks {
            kept.offer([-peak.in_db, 0.0], || {
                let (in_db, time) = (rounded(peak.in_db, 5), exact(peak.time));
                vec![source.into(), hop.into(), peak.kind.into(), in_db, time]
            });
        }
    }
    Sheet::new(&MADE, kept)
}
