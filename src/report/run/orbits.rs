//! What the optional `satellites` table adds to the map: whole ground tracks, and the constellation.

use super::history::History;
use super::subjects::Subjects;
use super::tracks::{Piece, Point, Tracks};
use crate::error::Result;
use crate::record::Results;
use crate::report::rows::{hundredths, scan};
use crate::report::sheet::{Room, Shortlist, evenly};
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// More whole tracks than this would hide the map.
const SATELLITES: usize = 12;

const COLUMNS: [&str; 5] = ["case", "time", "satellite", "longitude_deg", "latitude_deg"];

#[derive(Clone)]
struct Nadir {
    tick: u64,
    angles: [f64; 2],
}

impl Point for Nadir {
    fn tick(&self) -> u64 {
        self.tick
    }

    fn angles(&self) -> [f64; 2] {
        self.angles
    }
}

struct Orbits<'a> {
    followed: BTreeSet<&'a str>,
    tracks: Tracks<Nadir>,
    /// Every satellite at the worst moment.
    constellation: Shortlist<[Value; 2]>,
}

/// For each subject, the tracks of the satellites that it used nearest to its worst moment.
pub fn read(
    results: &Results,
    subjects: &Subjects,
    histories: &[History],
    room: Room,
) -> Result<Vec<Value>> {
    let mut all = Vec::new();
    for (subject, history) in subjects.all.iter().zip(histories) {
        let mut followed = BTreeSet::new();
        for satellite in history.satellites() {
            if followed.len() < SATELLITES {
                followed.insert(satellite);
            }
        }
        all.push(Orbits {
            followed,
            tracks: Tracks::new(
                subject.ticks.count,
                subject.focus,
                room.of(20_000).min(4000),
            ),
            constellation: Shortlist::new(room.of(20_000).min(12_000)),
        });
    }
    let (mut last, mut tick) = (None, 0);
    scan(results, "satellites", &COLUMNS, |row| {
        let (case, time) = (row.case(), row.number("time"));
        for (subject, orbits) in subjects.all.iter().zip(&mut all) {
            if subject.case != case {
                continue;
            }
            if last.replace((case, time)) != Some((case, time)) {
                tick = subject.ticks.at(time);
            }
            let angles = || [row.number("longitude_deg"), row.number("latitude_deg")];
            if tick == subject.focus {
                let rank = [evenly(orbits.constellation.offered()), 0.0];
                orbits
                    .constellation
                    .offer(rank, || angles().map(hundredths));
            }
            let satellite = row.text("satellite");
            if orbits.followed.contains(satellite) {
                let angles = angles();
                orbits.tracks.add(satellite, Nadir { tick, angles });
            }
        }
    })?;
    Ok(all.into_iter().map(Orbits::into_json).collect())
}

impl Orbits<'_> {
    fn into_json(self) -> Value {
        let track = |piece: Piece<Nadir>| {
            let point = |nadir: &Nadir| {
                let [longitude, latitude] = nadir.angles.map(hundredths);
                json!([nadir.tick, longitude, latitude])
            };
            json!([
                piece.satellite,
                piece.points.iter().map(point).collect::<Value>()
            ])
        };
        json!({
            "tracks": self.tracks.finish().0.into_iter().map(track).collect::<Value>(),
            "satellites": self.constellation.offered(),
            "constellation": self.constellation.into_items(),
        })
    }
}
