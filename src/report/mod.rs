//! The HTML report and the CZML export, both made from a result folder alone.
//!
//! The modules here stream the tables and keep a bounded part of each. The scripts in `web/` draw it.

mod bench;
pub mod contours;
mod coverage;
pub mod czml;
mod dumps;
mod file;
mod filter;
mod page;
mod paths;
mod places;
mod rows;
mod run;
mod sheet;
mod ticks;

pub use file::write_whole;
pub use filter::Filter;

use crate::error::{Error, Result};
use crate::input::Problem;
use crate::record::Results;
use serde_json::{Value, json};
use sheet::Room;
use std::path::PathBuf;

/// What a page is cut down to, so that it opens quickly and can be mailed.
const PAGE_BYTES: usize = 9_500_000;

/// Writes `report.html` into the folder, and gives its path.
pub fn write(results: &Results) -> Result<PathBuf> {
    write_filtered(results, &Filter::default())
}

/// The same, with only some of a run's links and cases.
pub fn write_filtered(results: &Results, filter: &Filter) -> Result<PathBuf> {
    let (html, path) = (html(results, filter)?, results.path().join("report.html"));
    write_whole(&path, |file| {
        file.write_all(html.as_bytes())
            .map_err(|error| Error::file(&path, error))
    })?;
    Ok(path)
}

/// The page as text.
pub fn html(results: &Results, filter: &Filter) -> Result<String> {
    let mut html = String::new();
    // The first try fits unless every table is full at once, or the names are very long.
    for room in Room::shrinking() {
        html = page::html(
            &data(results, filter, room)?,
            results.manifest.kind != "ber",
        );
        if html.len() <= PAGE_BYTES {
            break;
        }
    }
    Ok(html)
}

/// All that the page's scripts are given.
fn data(results: &Results, filter: &Filter, room: Room) -> Result<Value> {
    let manifest = &results.manifest;
    let content = match manifest.kind.as_str() {
        "run" => run::content(results, filter, room)?,
        other if filter.options().is_some() => {
            let problem = Problem::error(format!("`passband {other}` has no links or cases"));
            return Err(problem.fix("leave out --link and --case").into());
        }
        "ber" => bench::content(results, room)?,
        "coverage" => coverage::content(results, room)?,
        other => {
            let problem = Problem::error(format!("there is no report for results of `{other}`"));
            return Err(problem.in_file(results.path().display()).into());
        }
    };
    let details = &manifest.details;
    let scenario_fits = manifest.scenario.to_string().len() <= room.of(100_000);
    let mut data = json!({
        "kind": manifest.kind,
        "name": details.get("name").or(details.get("file")),
        "title": details["title"],
        "version": manifest.version,
        "filter": filter.options(),
        "complete": manifest.complete,
        "seed": manifest.seed.to_string(),
        "warnings": manifest.warnings.iter().take(room.of(100)).collect::<Vec<_>>(),
        "warning_count": manifest.warnings.len(),
        "scenario": scenario_fits.then_some(&manifest.scenario),
    });
    data["content"] = content;
    data["dumps"] = dumps::content(results, room)?;
    Ok(data)
}
