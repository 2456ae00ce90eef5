//! One pass over `links`: each subject's series, its satellites' tracks, and its worst and best tick.
//!
//! At each tick a link counts by its best satellite, as in `summary`. Only the tracks hold the others.

use super::series::Series;
use super::subjects::{Subject, Subjects};
use super::tracks::{Piece, Point, Tracks};
use crate::error::Result;
use crate::record::Results;
use crate::report::places::Places;
use crate::report::rows::{Row, exact, hundredths, rounded, scan_of};
use crate::report::sheet::Room;
use serde_json::{Value, json};
use smol_str::SmolStr;
use std::collections::BTreeSet;
use std::sync::LazyLock;

const KEYS: [&str; 8] = [
    "case",
    "link",
    "tick",
    "satellite",
    "from_station",
    "to_station",
    "available",
    "margin_db",
];

/// Plotted over time.
const OF_LINK: [&str; 15] = [
    "sinr_db",
    "snr_db",
    "effective_sinr_db",
    "ber_theory",
    "ber",
    "ber_low",
    "ber_high",
    "ber_estimate",
    "locked",
    "fer",
    "iterations",
    "mode_margin_db",
    "throughput_bit_s",
    "epfd_dbw_m2",
    "power_control_db",
];
const OF_HOP: [&str; 14] = [
    "elevation_deg",
    "doppler_hz",
    "free_space_db",
    "gas_db",
    "cloud_db",
    "rain_db",
    "scintillation_db",
    "atmosphere_db",
    "ionosphere_db",
    "polarization_db",
    "other_db",
    "pointing_db",
    "noise_temperature_k",
    "in_db",
];
const PLOTTED: usize = OF_LINK.len() + 2 * OF_HOP.len();

/// Needed only for the level diagram and the tracks.
const BUDGET_OF_HOP: [&str; 5] = [
    "azimuth_deg",
    "range_km",
    "eirp_dbw",
    "carrier_dbw",
    "cn_db",
];

/// The numeric columns, the plotted ones first.
static NUMBERS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let both = |name: &&str| [format!("up_{name}"), format!("down_{name}")];
    let of_hops = OF_HOP.iter().chain(&BUDGET_OF_HOP).flat_map(both);
    OF_LINK
        .map(String::from)
        .into_iter()
        .chain(of_hops)
        .collect()
});

/// So many ticks around the worst moment are kept unthinned.
const CLOSE_UP_TICKS: u64 = 120;

/// A link at one tick, through one satellite.
#[derive(Clone, Default)]
struct State {
    tick: u64,
    satellite: String,
    /// Whether it is available, and its margin.
    standing: (bool, f64),
    numbers: Vec<f64>,
}

impl State {
    fn to_json(&self, subject: &Subject) -> Value {
        let time = exact(subject.ticks.millis(self.tick));
        let mut state = json!({ "time": time, "satellite": self.satellite });
        for (name, number) in NUMBERS.iter().zip(&self.numbers) {
            state[name] = rounded(*number, 7);
        }
        state
    }
}

/// A satellite from a link's stations.
#[derive(Clone)]
struct Sighting {
    tick: u64,
    /// The sending station, or else the receiving one.
    station: SmolStr,
    /// Azimuth, elevation and range on the uplink and on the downlink.
    looks: [[f64; 3]; 2],
}

impl Sighting {
    /// The look from `station`.
    fn look(&self) -> [f64; 3] {
        self.looks[usize::from(self.looks[0][2].is_nan())]
    }
}

impl Point for Sighting {
    fn tick(&self) -> u64 {
        self.tick
    }

    fn angles(&self) -> [f64; 2] {
        let [azimuth, elevation, _] = self.look();
        [azimuth, elevation]
    }

    /// Each station has a sky of its own.
    fn continues(&self, before: &Self) -> bool {
        self.station == before.station
    }
}

/// Gathers one subject's rows.
struct Gatherer {
    whole: Series,
    close_up: Series,
    tracks: Tracks<Sighting>,
    stations: [BTreeSet<SmolStr>; 2],
    /// The best satellite so far at the tick being read.
    current: Option<State>,
    worst: Option<State>,
    best: Option<State>,
    has_alternatives: bool,
}

/// What is kept of one subject.
pub struct History {
    whole: Series,
    close_up: Series,
    pieces: Vec<Piece<Sighting>>,
    tracks_are_whole: bool,
    /// The sending and the receiving stations: several with site diversity.
    stations: [BTreeSet<SmolStr>; 2],
    worst: Option<State>,
    best: Option<State>,
    has_alternatives: bool,
}

pub fn read(results: &Results, subjects: &Subjects, room: Room) -> Result<Vec<History>> {
    let most_numbers = room.of(400_000);
    let new = |subject| Gatherer::new(subject, (most_numbers / 8).clamp(1, 10_000), room);
    let mut gatherers: Vec<_> = subjects.all.iter().map(new).collect();
    let columns: Vec<_> = KEYS
        .into_iter()
        .chain(NUMBERS.iter().map(String::as_str))
        .collect();
    let looks = ["up", "down"].map(|hop| {
        ["azimuth_deg", "elevation_deg", "range_km"].map(|name| {
            let position = NUMBERS
                .iter()
                .position(|other| *other == format!("{hop}_{name}"));
            position.expect("the look is among the numbers")
        })
    });
    scan_of(results, "links", &columns, subjects.links.clone(), |row| {
        if let Some(index) = subjects.find(row) {
            gatherers[index].add(row, looks);
        }
    })?;
    Ok(gatherers
        .into_iter()
        .map(|gatherer| gatherer.finish(most_numbers))
        .collect())
}

impl Gatherer {
    fn new(subject: &Subject, most_bins: usize, room: Room) -> Self {
        let ticks = subject.ticks.count;
        let from = subject.focus.min(ticks).saturating_sub(CLOSE_UP_TICKS / 2);
        let close_up = from..ticks.min(from + CLOSE_UP_TICKS);
        Self {
            whole: Series::new(0..ticks, most_bins, PLOTTED),
            close_up: Series::new(close_up, CLOSE_UP_TICKS as usize, PLOTTED),
            tracks: Tracks::new(ticks, subject.focus, room.of(40_000).min(10_000)),
            stations: Default::default(),
            current: None,
            worst: None,
            best: None,
            has_alternatives: false,
        }
    }

    fn add(&mut self, row: Row, look_positions: [[usize; 3]; 2]) {
        let state = State {
            tick: row.number("tick") as u64,
            satellite: row.text("satellite").into(),
            standing: row.standing(),
            numbers: row.numbers(KEYS.len()).collect(),
        };
        let from = self.station(0, row.text("from_station"));
        let to = self.station(1, row.text("to_station"));
        let sighting = Sighting {
            tick: state.tick,
            station: from.or(to).unwrap_or_default(),
            looks: look_positions.map(|look| look.map(|position| state.numbers[position])),
        };
        self.tracks.add(&state.satellite, sighting);
        match &self.current {
            Some(rival) if rival.tick == state.tick => {
                self.has_alternatives = true;
                if rival.standing >= state.standing {
                    return;
                }
            }
            _ => self.close_tick(),
        }
        self.current = Some(state);
    }

    /// Notes a station at one end of the link.
    fn station(&mut self, end: usize, name: &str) -> Option<SmolStr> {
        if !name.is_empty() && !self.stations[end].contains(name) {
            self.stations[end].insert(name.into());
        }
        self.stations[end].get(name).cloned()
    }

    fn close_tick(&mut self) {
        let Some(state) = self.current.take() else {
            return;
        };
        for series in [&mut self.whole, &mut self.close_up] {
            series.add(state.tick, &state.satellite, &state.numbers);
        }
        if self
            .worst
            .as_ref()
            .is_none_or(|worst| state.standing < worst.standing)
        {
            self.worst = Some(state.clone());
        }
        if self
            .best
            .as_ref()
            .is_none_or(|best| state.standing > best.standing)
        {
            self.best = Some(state);
        }
    }

    fn finish(mut self, most_numbers: usize) -> History {
        self.close_tick();
        self.whole.fit(most_numbers);
        let (pieces, tracks_are_whole) = self.tracks.finish();
        History {
            whole: self.whole,
            close_up: self.close_up,
            pieces,
            tracks_are_whole,
            stations: self.stations,
            worst: self.worst,
            best: self.best,
            has_alternatives: self.has_alternatives,
        }
    }
}

impl History {
    /// The stations at both ends.
    pub fn stations(&self) -> impl Iterator<Item = &str> {
        self.stations.iter().flatten().map(AsRef::as_ref)
    }

    /// The satellites in use, those nearest to the worst moment first. Some may come twice.
    pub fn satellites(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().map(|piece| piece.satellite.as_str())
    }

    pub fn to_json(&self, subject: &Subject, places: &Places) -> Value {
        let names = |end: usize| {
            self.stations[end]
                .iter()
                .map(AsRef::as_ref)
                .collect::<Vec<&str>>()
        };
        let mut history = json!({
            "from": names(0),
            "to": names(1),
            "worst": self.worst.as_ref().map(|state| state.to_json(subject)),
            "best": self.best.as_ref().map(|state| state.to_json(subject)),
            "has_alternatives": self.has_alternatives,
            "tracks_are_whole": self.tracks_are_whole,
        });
        history["series"] = self.whole.to_json(&NUMBERS, &subject.ticks);
        if self.whole.is_thinned() {
            history["close_up"] = self.close_up.to_json(&NUMBERS, &subject.ticks);
        }
        let track = |piece: &Piece<Sighting>| {
            let point = |sighting| track_point(sighting, subject, places);
            json!([
                piece.satellite,
                piece.points.iter().map(point).collect::<Value>()
            ])
        };
        history["tracks"] = self.pieces.iter().map(track).collect();
        history
    }
}

/// The tick, the longitude and latitude under the satellite, and azimuth and elevation on each hop.
fn track_point(sighting: &Sighting, subject: &Subject, places: &Places) -> Value {
    let millis = subject.ticks.millis(sighting.tick);
    let position = places.seen(subject.case, &sighting.station, millis, sighting.look());
    let ground = position.map_or([f64::NAN; 2], |position| {
        let place = places.earth.geodetic(&position);
        [place.longitude.degrees(), place.latitude.degrees()]
    });
    let [up, down] = sighting
        .looks
        .map(|[azimuth, elevation, _]| [azimuth, elevation]);
    let angles = [ground, up, down].concat().into_iter().map(hundredths);
    std::iter::once(sighting.tick.into())
        .chain(angles)
        .collect()
}
