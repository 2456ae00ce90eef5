//! The HTML report, made from a result folder alone.
//!
//! The modules here stream the tables and keep a bounded part of each. The scripts in `web/` draw it.

mod page;
mod rows;
mod sheet;

use crate::record::Results;
use crate::{Error, Result};
use serde_json::json;
use std::fs;
use std::path::PathBuf;

/// Writes `report.html` into the folder, whole or not at all, and gives its path.
pub fn write(results: &Results) -> Result<PathBuf> {
    let manifest = &results.manifest;
    let table = match manifest.kind.as_str() {
        "run" => "summary",
        other => other,
    };
    let content = sheet::Sheet::read(results, table, 2000, |_| Some([0.0; 2]))?;
    let data = json!({ "kind": manifest.kind, "content": content });
    let path = results.path().join("report.html");
    let partial = path.with_file_name(format!(".report-{}.partial", std::process::id()));
    fs::write(&partial, page::html(&data, manifest.kind != "ber"))
        .and_then(|()| fs::rename(&partial, &path))
        .map_err(|error| {
            fs::remove_file(&partial).ok();
            Error::file(&path, error)
        })?;
    Ok(path)
}
