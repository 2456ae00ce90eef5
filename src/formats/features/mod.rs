//! Files of map tools and web services as tables: GeoJSON, KML, GPX, and records in JSON.
//!
//! Each becomes CSV, so that one reader finds the columns, takes the units and points at a row.

pub mod geojson;
mod gpx;
mod json;
mod kml;
mod rows;

pub use json::parse as parse_json;

use super::{unread, xml};
use crate::input::{Problem, Text};
use rows::Rows;

/// The table of a file in JSON or XML, with the number of its features that make no row. `None` for
/// any other text. If the table `is_timed`, its rows are the points of tracks, and else places.
pub fn as_table(text: &Text, is_timed: bool) -> Result<Option<(Text, usize)>, Problem> {
    let start = text.trim_start();
    let opens = |rest: Option<&str>, marks: &[char]| {
        rest.is_some_and(|rest| rest.trim_start().starts_with(marks))
    };
    let mut rows = Rows::default();
    if opens(start.strip_prefix('{'), &['"', '}']) || opens(start.strip_prefix('['), &['{', ']']) {
        let value = json::parse(text)?;
        if geojson::is_one(&value) {
            geojson::fill(&value, is_timed, &mut rows)
        } else {
            json::fill(&value, &mut rows)
        }
        .map_err(|problem| problem.in_file(text.name()))?;
    } else if ["<?xml", "<!--", "<kml", "<gpx"]
        .iter()
        .any(|mark| start.starts_with(mark))
    {
        for document in xml::documents(text) {
            let (_, document) =
                document.map_err(|fault| unread::named(text).unwrap_or(fault.problem(text)))?;
            let root = document.root_element();
            match root.tag_name().name() {
                "kml" => kml::fill(root, is_timed, &mut rows),
                "gpx" => gpx::fill(root, is_timed, &mut rows),
                other => {
                    let what = format!("an XML document of the kind <{other}>");
                    let fix = "give a table, or places as GeoJSON, KML or GPX";
                    return Err(unread::named(text)
                        .unwrap_or(Problem::unread(&what, fix).in_file(text.name())));
                }
            }
            .map_err(|problem| problem.in_file(text.name()))?;
        }
    } else {
        return Ok(None);
    }
    let others = rows.other_features;
    let table = rows
        .finish(is_timed)
        .map_err(|problem| problem.in_file(text.name()))?;
    Ok(Some((text.recast("a table", &table), others)))
}
