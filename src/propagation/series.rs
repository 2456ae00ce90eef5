//! Rain rates measured at a site over time.

use crate::units::{Instant, RainRate};

/// Measured rain rates. Each holds until the next, as a rain gauge's means do.
#[derive(Clone, Debug, PartialEq)]
pub struct RainSeries(Vec<(Instant, RainRate)>);

impl RainSeries {
    /// Takes the rows of a table, or gives the index of the first one out of order and what is wrong.
    pub fn new(rows: Vec<(Instant, RainRate)>) -> Result<Self, (usize, String)> {
        if rows.is_empty() {
            return Err((0, "a rain series needs at least one row".into()));
        }
        if let Some(row) = (1..rows.len()).find(|&row| rows[row].0 <= rows[row - 1].0) {
            let (time, before) = (rows[row].0, rows[row - 1].0);
            return Err((
                row,
                format!("the times must rise, but {time} follows {before}"),
            ));
        }
        Ok(Self(rows))
    }

    /// The rate at an instant. There is no rain before the first row, and the last row's rate stays.
    pub fn at(&self, time: Instant) -> RainRate {
        let begun = self.0.partition_point(|row| row.0 <= time);
        self.0[..begun].last().map_or(RainRate::ZERO, |row| row.1)
    }
}
