//! When a run's ticks fall.

use crate::error::{Error, Result};
use crate::record::Results;
use crate::units::{Duration, Instant};
use serde::Deserialize;

/// The ticks of one case, as `run.json` gives them.
#[derive(Clone, Copy, Deserialize)]
pub struct Ticks {
    pub start: Instant,
    pub step_s: f64,
    #[serde(rename = "ticks")]
    pub count: u64,
}

impl Ticks {
    pub fn of(results: &Results, case: usize) -> Result<Self> {
        Self::deserialize(&results.manifest.details["cases"][case]).map_err(|error| {
            let cause = format!("cannot read the ticks of case {case}: {error}");
            Error::file(&results.path().join("run.json"), cause)
        })
    }

    pub fn instant(&self, tick: u64) -> Instant {
        self.start + Duration::from_seconds(tick as f64 * self.step_s)
    }

    /// A tick's time in milliseconds of Unix time.
    pub fn millis(&self, tick: u64) -> f64 {
        self.instant(tick).unix_micros() as f64 / 1e3
    }

    /// The tick nearest to a time in milliseconds of Unix time.
    pub fn at(&self, millis: f64) -> u64 {
        let elapsed = Instant::from_unix_micros((millis * 1e3).round() as i64) - self.start;
        (elapsed.seconds() / self.step_s).round() as u64
    }
}
