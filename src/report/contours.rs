//! The beams' contours, as GeoJSON (RFC 7946) and for the page.

use super::rows::{rounded, scan};
use super::sheet::Room;
use crate::error::{Error, Result};
use crate::record::Results;
use crate::units::Instant;
use serde_json::{Value, json};
use std::path::PathBuf;

const COLUMNS: [&str; 11] = [
    "case",
    "time",
    "link",
    "satellite",
    "hop",
    "beam",
    "name",
    "colour",
    "corner",
    "latitude_deg",
    "longitude_deg",
];

/// Visits each contour's properties and its closed ring. Longitudes run on across the date line.
fn each(results: &Results, mut visit: impl FnMut(Value, &[[f64; 2]])) -> Result<()> {
    let (mut properties, mut ring) = (Value::Null, Vec::<[f64; 2]>::new());
    let mut close = |properties: Value, ring: &mut Vec<[f64; 2]>| {
        if let [first, .., last] = ring[..] {
            // One that has gone round a pole is closed over that.
            let turn = ((last[0] - first[0]) / 360.0).round() * 360.0;
            let pole = 90f64.copysign(first[1]);
            ring.extend(
                [
                    [first[0] + turn, first[1]],
                    [first[0] + turn, pole],
                    [first[0], pole],
                ]
                .into_iter()
                .filter(|_| turn != 0.0),
            );
            ring.push(first);
            visit(properties, ring);
        }
        ring.clear();
    };
    scan(results, "contours", &COLUMNS, |row| {
        if row.number("corner") == 0.0 {
            close(properties.take(), &mut ring);
            properties = Value::Object(
                COLUMNS
                    .map(String::from)
                    .into_iter()
                    .zip(row.cells(0))
                    .take(8)
                    .collect(),
            );
            properties["time"] = json!(Instant::from_unix_micros(
                (row.number("time") * 1e3).round() as i64
            ));
        }
        let longitude = row.number("longitude_deg");
        let turns = ring
            .last()
            .map_or(0.0, |last| ((last[0] - longitude) / 360.0).round());
        ring.push([longitude + 360.0 * turns, row.number("latitude_deg")]);
    })?;
    close(properties, &mut ring);
    Ok(())
}

fn positions(ring: &[[f64; 2]], digits: usize) -> Value {
    ring.iter()
        .map(|corner| Value::from_iter(corner.map(|angle| rounded(angle, digits))))
        .collect()
}

/// Writes `contours.geojson` into a folder that has contours, and gives its path.
pub fn write(results: &Results) -> Result<Option<PathBuf>> {
    if !results.has("contours") {
        return Ok(None);
    }
    let path = results.path().join("contours.geojson");
    super::write_whole(&path, |file| {
        let (mut outcome, mut separator) = (
            write!(file, r#"{{"type":"FeatureCollection","features":["#),
            "\n",
        );
        each(results, |properties, ring| {
            let geometry = json!({ "type": "Polygon", "coordinates": [positions(ring, 8)] });
            if outcome.is_ok() {
                outcome = write!(
                    file,
                    "{separator}{}",
                    json!({ "type": "Feature", "properties": properties, "geometry": geometry })
                );
                separator = ",\n";
            }
        })?;
        outcome
            .and_then(|()| writeln!(file, "\n]}}"))
            .map_err(|error| Error::file(&path, error))
    })?;
    Ok(Some(path))
}

/// The first contours of the cases that are `shown`, each with its `ring`.
pub fn content(results: &Results, shown: impl Fn(usize) -> bool, room: Room) -> Result<Value> {
    let mut all = Vec::new();
    each(results, |mut contour, ring| {
        if all.len() < room.of(3000) && shown(contour["case"].as_u64().unwrap_or_default() as usize)
        {
            contour["ring"] = positions(ring, 6);
            all.push(contour);
        }
    })?;
    Ok(all.into())
}
