//! The polygons of a GeoJSON file (RFC 7946), as one area.

use super::features::{geojson, parse_json};
use super::unread;
use crate::input::{Problem, Text};
use crate::orbit::Bounds;
use serde::Deserialize;

/// The area is cut into so many bands of latitude, so that a place meets few of its edges.
const BANDS: usize = 256;

/// Rings of positions, each a longitude, a latitude and perhaps a height.
type Rings = Vec<Vec<Vec<f64>>>;

/// The polygons among the geometries of a file. The others have no area.
fn polygons(text: &Text) -> Result<Vec<Rings>, Problem> {
    if text.trim_start().starts_with('<') {
        let error =
            Problem::error("this is KML or other XML, and an area is read from GeoJSON only");
        return Err(unread::named(text).unwrap_or(
            error
                .in_file(text.name())
                .fix("export the area as a GeoJSON polygon"),
        ));
    }
    let root = parse_json(text).map_err(|problem| {
        unread::named(text).unwrap_or(problem.fix("export the area as a GeoJSON polygon"))
    })?;
    let mut polygons = Vec::new();
    for geometry in geojson::geometries(&root).map_err(|problem| problem.in_file(text.name()))? {
        let parts = match geometry.kind {
            "Polygon" => Rings::deserialize(geometry.coordinates).map(|rings| vec![rings]),
            "MultiPolygon" => Vec::deserialize(geometry.coordinates),
            _ => continue,
        };
        polygons.extend(parts.map_err(|error| {
            Problem::error(format!(
                "this is not GeoJSON: in a {}, {error}",
                geometry.kind
            ))
            .in_file(text.name())
            .fix("export the area as a GeoJSON polygon")
        })?);
    }
    Ok(polygons)
}

/// The union of some polygons, whose edges are straight in latitude and longitude.
pub struct Outline {
    pub bounds: Bounds,
    /// The edges, each with the number of its polygon.
    edges: Vec<(usize, [[f64; 2]; 2])>,
    /// The positions of those that cross each band.
    bands: Vec<Vec<u32>>,
}

impl Outline {
    pub fn read(text: &Text) -> Result<Self, Problem> {
        let refuse =
            |message: &str, fix: &str| Problem::error(message).in_file(text.name()).fix(fix);
        let corner = |position: &Vec<f64>| match position[..] {
            [longitude, latitude, ..] if longitude.abs() <= 360.0 && latitude.abs() <= 90.0 => {
                Ok([longitude, latitude])
            }
            _ => Err(refuse(
                &format!("{position:?} is no longitude and latitude"),
                "export it in degrees (WGS 84, EPSG:4326), with the longitude first",
            )),
        };
        let mut edges = Vec::new();
        for (polygon, rings) in polygons(text)?.iter().enumerate() {
            for ring in rings {
                for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    let [from, to] = [corner(from)?, corner(to)?];
                    if (180.0..359.0).contains(&(from[0] - to[0]).abs().next_down()) {
                        return Err(refuse(
                            "an edge spans more than 180 degrees of longitude, and could go round either way",
                            "cut the polygon at the date line, or add a corner on the way",
                        ));
                    }
                    edges.push((polygon, [from, to]));
                }
            }
        }
        let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
            edges
                .iter()
                .map(|edge| edge.1[0][axis])
                .fold(f64::NAN, pick)
        };
        let bounds = Bounds::new([
            extreme(1, f64::min),
            extreme(1, f64::max),
            extreme(0, f64::min),
            extreme(0, f64::max),
        ]);
        let bounds = bounds.ok_or_else(|| {
            refuse(
                "the file has no polygon with an area",
                "draw the area as a polygon; a list of points goes in the station's `file`",
            )
        })?;
        let mut bands = vec![Vec::new(); BANDS];
        for (position, (_, [from, to])) in (0..).zip(&edges) {
            bands[band(bounds, from[1].min(to[1]))..=band(bounds, from[1].max(to[1]))]
                .iter_mut()
                .for_each(|band| band.push(position));
        }
        Ok(Self {
            bounds,
            edges,
            bands,
        })
    }

    /// Whether a place within its bounds is in any polygon, and in none of that one's holes.
    pub fn holds(&self, latitude_deg: f64, longitude_deg: f64) -> bool {
        let is_to_the_east = |position: &&u32| {
            let [from, to] = self.edges[**position as usize].1;
            (from[1] > latitude_deg) != (to[1] > latitude_deg)
                && longitude_deg
                    < from[0] + (to[0] - from[0]) * (latitude_deg - from[1]) / (to[1] - from[1])
        };
        let polygon = |position: &u32| self.edges[*position as usize].0;
        let mut polygons =
            self.bands[band(self.bounds, latitude_deg)].chunk_by(|a, b| polygon(a) == polygon(b));
        polygons.any(|edges| edges.iter().filter(is_to_the_east).count() % 2 == 1)
    }
}

fn band(bounds: Bounds, latitude_deg: f64) -> usize {
    (((latitude_deg - bounds.south) / (bounds.north - bounds.south) * BANDS as f64) as usize)
        .min(BANDS - 1)
}
