//! Reads the reference tables, for the tests that compare against them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Where a reference file lies.
pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/reference")
        .join(name)
}

/// One row of a reference table.
#[derive(Debug)]
pub struct Row(HashMap<String, String>);

impl Row {
    /// The cell under a header.
    pub fn text(&self, column: &str) -> &str {
        self.0
            .get(column)
            .unwrap_or_else(|| panic!("no column {column} in {self:?}"))
    }

    /// The cell under a header, as a number.
    pub fn number(&self, column: &str) -> f64 {
        self.text(column)
            .parse()
            .unwrap_or_else(|_| panic!("{column} is no number in {self:?}"))
    }
}

/// Every row of a reference table, which must have some.
pub fn table(name: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(path(name)).expect(name);
    let rows: Vec<_> = reader
        .deserialize()
        .map(|row| Row(row.expect(name)))
        .collect();
    assert!(!rows.is_empty(), "{name} is empty");
    rows
}
