//! What the page shows of `passband ber`.

use super::rows::{Row, all_columns};
use super::sheet::{Room, Sheet};
use crate::error::Result;
use crate::record::Results;
use serde_json::{Value, json};

/// The first points of the sweep, so that each curve but the last is whole.
pub fn content(results: &Results, room: Room) -> Result<Value> {
    let columns = all_columns(results, "ber")?;
    let by_point = |row: Row| Some([row.number("point"), 0.0]);
    Ok(json!({
        "swept": results.manifest.details["swept"],
        "points": Sheet::read(results, "ber", &columns, room.of(10_000), by_point)?,
    }))
}
