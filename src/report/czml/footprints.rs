//! The beams' footprints, as ellipses that move over the ground.

use super::scene::Scene;
use crate::error::Result;
use crate::orbit::{Earth, Site};
use crate::record::Results;
use crate::report::places::geodetic;
use crate::report::rows::{rounded, scan};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, PI};

const COLUMNS: [&str; 12] = [
    "case",
    "tick",
    "link",
    "satellite",
    "hop",
    "beam",
    "colour",
    "footprint_latitude_deg",
    "footprint_longitude_deg",
    "footprint_length_km",
    "footprint_width_km",
    "footprint_azimuth_deg",
];

/// Okabe and Ito's, as in the report.
const COLOURS: [[u8; 3]; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [230, 159, 0],
    [204, 121, 167],
    [86, 180, 233],
    [240, 228, 66],
];

/// A packet has at most so many samples.
const PACKET_SAMPLES: usize = 256;

/// One beam over an unbroken stretch of ticks.
struct Stretch {
    colour: usize,
    /// Each tick with the position in metres, the two semi-axes, and the rotation from east.
    samples: Vec<(u64, [f64; 6])>,
}

/// Draws every lit beam of the `beams` table.
pub fn draw(results: &Results, case: usize, earth: Earth, scene: &mut Scene) -> Result<()> {
    let (mut open, mut now, mut drawn) = (BTreeMap::<String, Stretch>::new(), 0, 0);
    let mut close = |name: &str, stretch: &Stretch| {
        scene.put(
            [
                stretch.samples[0].0,
                stretch.samples[stretch.samples.len() - 1].0,
            ],
            |epoch, step_s| packet(drawn, name, stretch, epoch, step_s),
        );
        drawn += 1;
    };
    scan(results, "beams", &COLUMNS, |row| {
        let mut numbers = row.numbers(7);
        let [latitude, longitude, length_km, width_km, azimuth] =
            std::array::from_fn(|_| numbers.next().unwrap_or(f64::NAN));
        if row.case() != case || latitude.is_nan() {
            return;
        }
        let tick = row.number("tick") as u64;
        if tick != std::mem::replace(&mut now, tick) {
            let has_ended = |stretch: &Stretch| {
                stretch.samples.last().is_some_and(|last| last.0 + 1 < tick)
                    || stretch.samples.len() == PACKET_SAMPLES
            };
            open.extract_if(.., |_, stretch| has_ended(stretch))
                .for_each(|(name, stretch)| close(&name, &stretch));
        }
        let name = format!(
            "{} {}link beam {} of {}",
            row.text("link"),
            row.text("hop"),
            row.number("beam"),
            row.text("satellite")
        );
        let samples = &mut open
            .entry(name)
            .or_insert(Stretch {
                colour: row.number("colour") as usize - 1,
                samples: Vec::new(),
            })
            .samples;
        let (place, rotation) = (
            Site::new(earth, geodetic(latitude, longitude, 0.0))
                .state
                .position
                * 1e3,
            FRAC_PI_2 - azimuth.to_radians(),
        );
        // An ellipse looks the same after half a turn, so it takes the shortest way.
        let turns = samples
            .last()
            .map_or(0.0, |last| ((last.1[5] - rotation) / PI).round());
        samples.push((
            tick,
            [
                place.x,
                place.y,
                place.z,
                500.0 * length_km.max(width_km),
                500.0 * width_km,
                rotation + turns * PI,
            ],
        ));
    })?;
    open.iter().for_each(|(name, stretch)| close(name, stretch));
    Ok(())
}

fn packet(
    number: u64,
    name: &str,
    Stretch { colour, samples }: &Stretch,
    epoch: Value,
    step_s: f64,
) -> Value {
    let sampled = |kind: &str, parts: std::ops::Range<usize>| {
        let sample = |(tick, values): &(u64, [f64; 6])| {
            Vec::from_iter(
                [(tick - samples[0].0) as f64 * step_s]
                    .iter()
                    .chain(&values[parts.clone()])
                    .map(|value| rounded(*value, 7)),
            )
        };
        json!({ "epoch": epoch, "forwardExtrapolationType": "HOLD", kind: samples.iter().flat_map(sample).collect::<Value>() })
    };
    let [red, green, blue] = COLOURS[colour % COLOURS.len()];
    json!({
        "id": format!("footprint-{number}"),
        "name": name,
        "position": sampled("cartesian", 0..3),
        "ellipse": {
            "semiMajorAxis": sampled("number", 3..4),
            "semiMinorAxis": sampled("number", 4..5),
            "rotation": sampled("number", 5..6),
            "height": 0,
            "material": { "solidColor": { "color": { "rgba": [red, green, blue, 60] } } },
            "outline": true,
            "outlineColor": { "rgba": [red, green, blue, 255] },
        },
    })
}
