//! The geometries of a GeoJSON file (RFC 7946), each with the properties of its feature.

use super::json::{cell, cells};
use super::rows::Rows;
use crate::input::{Problem, suggestion};
use serde_json::Value;

const TYPES: [&str; 9] = [
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
];

/// A geometry that is no collection.
pub struct Geometry<'a> {
    /// As the standard spells it. Empty for a feature without a geometry.
    pub kind: &'static str,
    pub coordinates: &'a Value,
    feature: &'a Value,
}

pub(super) fn is_one(value: &Value) -> bool {
    let first = value.get(0).unwrap_or(value);
    let parts = ["features", "geometry", "geometries", "coordinates"];
    first["type"].is_string() && parts.iter().any(|part| first.get(part).is_some())
}

/// All the geometries of an object, or of a list of objects.
pub fn geometries(root: &Value) -> Result<Vec<Geometry<'_>>, Problem> {
    let mut all = Vec::new();
    collect(root, &Value::Null, &mut all)?;
    Ok(all)
}

fn collect<'a>(
    object: &'a Value,
    feature: &'a Value,
    all: &mut Vec<Geometry<'a>>,
) -> Result<(), Problem> {
    let kind = match (object, object["type"].as_str()) {
        (Value::Array(items), _) => {
            return items
                .iter()
                .try_for_each(|item| collect(item, feature, all));
        }
        (Value::Null, _) => "",
        (_, Some(written)) => {
            let known = TYPES
                .into_iter()
                .find(|known| known.eq_ignore_ascii_case(written));
            known.ok_or_else(|| {
                Problem::error(format!("\"{written}\" is no type of GeoJSON"))
                    .fix(suggestion(written, TYPES))
            })?
        }
        (_, None) => {
            let error = Problem::error("this is not GeoJSON: an object has no \"type\"");
            return Err(error.fix("export it again as GeoJSON"));
        }
    };
    let part = |key: &str| {
        let missing = || {
            Problem::error(format!("a {kind} has no \"{key}\"")).fix("export it again as GeoJSON")
        };
        object.get(key).ok_or_else(missing)
    };
    let coordinates = match kind {
        "FeatureCollection" => return collect(part("features")?, feature, all),
        "GeometryCollection" => return collect(part("geometries")?, feature, all),
        "Feature" => return collect(part("geometry")?, object, all),
        "" => &Value::Null,
        _ => part("coordinates")?,
    };
    all.push(Geometry {
        kind,
        coordinates,
        feature,
    });
    Ok(())
}

/// The values of lists within lists, down to those that are `is_item`.
fn flattened<'a>(value: &'a Value, is_item: fn(&Value) -> bool, all: &mut Vec<&'a Value>) {
    match value.as_array() {
        Some(items) if !is_item(value) => {
            items.iter().for_each(|item| flattened(item, is_item, all))
        }
        _ => all.push(value),
    }
}

impl Geometry<'_> {
    fn positions(&self) -> Vec<Vec<String>> {
        let mut all = Vec::new();
        flattened(self.coordinates, |list| !list[0].is_array(), &mut all);
        let numbers = |position: &Value| {
            position
                .as_array()
                .into_iter()
                .flatten()
                .take(3)
                .filter_map(cell)
                .collect()
        };
        all.into_iter().map(numbers).collect()
    }

    /// The time of each position, where converters from GPX and KML put it.
    fn times(&self) -> Option<Vec<String>> {
        let properties = &self.feature["properties"];
        let homes = [
            &properties["coordinateProperties"]["times"],
            &properties["coordTimes"],
            &properties["times"],
            &properties["timestamps"],
            &properties["time"],
        ];
        let mut all = Vec::new();
        flattened(
            homes.into_iter().find(|home| home.is_array())?,
            |_| false,
            &mut all,
        );
        Some(
            all.into_iter()
                .map(|time| cell(time).unwrap_or_default())
                .collect(),
        )
    }
}

pub(super) fn fill(root: &Value, is_timed: bool, rows: &mut Rows) -> Result<(), Problem> {
    let all = geometries(root)?;
    let is_track =
        |one: &Geometry| is_timed && !one.kind.ends_with("Polygon") && one.times().is_some();
    let tracks = all.iter().filter(|one| is_track(one)).count();
    let is_flat = (all.iter().filter(|one| one.kind.ends_with("Point"))).all(|one| {
        one.positions()
            .iter()
            .all(|at| at.get(2).is_none_or(|z| z.parse() == Ok(0.0)))
    });
    let mut track = 0;
    for geometry in &all {
        let mut properties = geometry.feature["properties"]
            .as_object()
            .map_or_else(Vec::new, cells);
        properties.extend(cell(&geometry.feature["id"]).map(|id| ("id".into(), id)));
        let pairs = || {
            properties
                .iter()
                .map(|(key, value)| (key.as_str(), value.as_str()))
        };
        if let Some(times) = geometry.times().filter(|_| is_track(geometry)) {
            let positions = geometry.positions();
            if times.len() != positions.len() {
                let message = format!(
                    "a line has {} points and {} times",
                    positions.len(),
                    times.len()
                );
                return Err(Problem::error(message).fix("export it again"));
            }
            track += 1;
            let name = pairs().find(|(key, name)| *key == "name" && !name.is_empty());
            let name = name.map_or_else(|| format!("track {track}"), |(_, name)| name.into());
            for (position, time) in positions.iter().zip(&times) {
                let own = [("time", time.as_str()), ("track_name", &name)];
                rows.push_point(
                    position,
                    own.into_iter()
                        .chain(pairs().filter(|(key, _)| *key != "name")),
                )?;
            }
        } else if tracks == 0 && (geometry.kind.ends_with("Point") || geometry.kind.is_empty()) {
            for mut position in geometry.positions() {
                // Map tools write a height of 0 for all points where they have none.
                position.truncate(if is_flat { 2 } else { 3 });
                rows.push_point(&position, pairs())?;
            }
        } else {
            rows.other_features += 1;
        }
    }
    Ok(())
}
