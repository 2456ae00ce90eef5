//! The ticks of a case, and times that are given within it.

use crate::orbit::{Clock, Moment};
use crate::units::{Duration, Instant, When};

/// The ticks of a run.
#[derive(Clone, Copy, Debug)]
pub struct Timeline {
    pub clock: Clock,
    pub step: Duration,
    pub ticks: u64,
}

impl Timeline {
    /// From the start to a tick.
    pub fn elapsed(&self, tick: u64) -> Duration {
        self.step * tick as f64
    }

    pub fn time(&self, tick: u64) -> Instant {
        self.clock.start() + self.elapsed(tick)
    }

    pub fn moment(&self, tick: u64) -> Moment {
        self.clock.at(self.elapsed(tick))
    }

    /// The tick nearest to a time, or why there is none.
    pub fn tick_at(&self, when: When) -> Result<u64, String> {
        let (elapsed, start) = (when.since(self.clock.start()), self.clock.start());
        if elapsed < Duration::ZERO || elapsed > self.clock.duration() {
            return Err(format!(
                "{when} is outside the run, which lasts {} from {start}",
                self.clock.duration()
            ));
        }
        Ok(((elapsed / self.step).round() as u64).min(self.ticks - 1))
    }
}
