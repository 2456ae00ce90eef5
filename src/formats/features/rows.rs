//! A table that is put together from records, each with keys of its own.

use crate::input::{Problem, TableText, folded};
use std::collections::HashMap;

const MAX_COLUMNS: usize = 1000;
/// Properties that repeat the geometry, which goes before them.
const COORDINATES: [&str; 8] = [
    "latitude",
    "lat",
    "longitude",
    "lon",
    "lng",
    "long",
    "x",
    "y",
];

#[derive(Default)]
pub(super) struct Rows {
    /// What stands above the header, as names and values.
    pub preamble: Vec<(String, String)>,
    /// Lines, areas and the like, which make no row.
    pub other_features: usize,
    headings: Vec<String>,
    positions: HashMap<String, usize>,
    /// Each without the empty cells at its end, as CSV.
    body: TableText,
    count: usize,
}

impl Rows {
    /// Adds a row of headings and cells.
    pub fn push<H: AsRef<str>, C: AsRef<str>>(
        &mut self,
        record: impl IntoIterator<Item = (H, C)>,
    ) -> Result<(), Problem> {
        let mut cells = Vec::new();
        for (heading, cell) in record {
            let position = match self.positions.get(heading.as_ref()) {
                Some(&position) => position,
                None if cell.as_ref().is_empty() => continue,
                None if self.headings.len() == MAX_COLUMNS => {
                    let message = format!("its records have more than {MAX_COLUMNS} keys");
                    return Err(Problem::error(message).fix("export only those that the run needs"));
                }
                None => {
                    self.positions
                        .insert(heading.as_ref().into(), self.headings.len());
                    self.headings.push(heading.as_ref().into());
                    self.headings.len() - 1
                }
            };
            if cells.len() <= position {
                cells.resize_with(position + 1, || None);
            }
            cells[position].get_or_insert(cell);
        }
        self.count += 1;
        let cells = cells.iter();
        self.body
            .row(cells.map(|cell| cell.as_ref().map_or("", C::as_ref)))
    }

    /// Adds a point by its longitude, its latitude and perhaps its height, with what else is said of it.
    pub fn push_point<'a>(
        &mut self,
        coordinates: &[impl AsRef<str>],
        properties: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<(), Problem> {
        let mut place = coordinates.iter().map(AsRef::as_ref);
        let place =
            ["longitude", "latitude", "z (m)"].map(|name| (name, place.next().unwrap_or_default()));
        let own = (properties.into_iter())
            .filter(|(key, _)| !COORDINATES.contains(&folded(key).as_str()));
        let mut record: Vec<(&str, &str)> = place.into();
        own.for_each(|entry| record.push(entry));
        self.push(record)
    }

    /// The whole as CSV.
    pub fn finish(self, is_timed: bool) -> Result<String, Problem> {
        if self.count == 0 {
            let (what, fix) = match is_timed {
                true => (
                    "points with times",
                    "a track needs a time at each of its points",
                ),
                false => (
                    "points",
                    "mark each place with a point; polygons go in a station's `area`",
                ),
            };
            return Err(Problem::error(format!("the file has no {what}")).fix(fix));
        }
        let mut head = TableText::default();
        if !self.preamble.is_empty() {
            head.row(self.preamble.iter().map(|(name, _)| name))?;
            head.row(self.preamble.iter().map(|(_, value)| value))?;
        }
        head.row(&self.headings)?;
        Ok(head.finish() + &self.body.finish())
    }
}
