//! Rain rates measured at a site over time.

use crate::units::{Duration, Instant, RainRate};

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

    /// The mean time from one row to the next.
    pub fn spacing(&self) -> Duration {
        let (first, last) = self.span();
        (last - first) / (self.0.len() as f64 - 1.0).max(1.0)
    }

    /// The times of the first and the last row.
    pub fn span(&self) -> (Instant, Instant) {
        (self.0[0].0, self.0[self.0.len() - 1].0)
    }

    /// The rate at an instant. There is no rain before the first row, and the last row's rate stays.
    pub fn at(&self, time: Instant) -> RainRate {
        let begun = self.0.partition_point(|row| row.0 <= time);
        self.0[..begun].last().map_or(RainRate::ZERO, |row| row.1)
    }
}
