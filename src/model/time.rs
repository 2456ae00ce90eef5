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

    /// The whole number of ticks that is nearest to a time, and at least one.
    pub fn ticks_in(&self, span: Duration) -> u64 {
        ((span / self.step).round() as u64).max(1)
    }

    /// Some ticks as a share of the run.
    pub fn percent(&self, ticks: u64) -> f64 {
        100.0 * ticks as f64 / self.ticks as f64
    }

    /// The data of a sum of the ticks' throughputs.
    pub fn volume_gbit(&self, bit_s: f64) -> f64 {
        bit_s * self.step.seconds() / 1e9
    }

    /// A total of the run, scaled to a day.
    pub fn per_day(&self, total: f64) -> f64 {
        total * (Duration::from_hours(24.0) / self.elapsed(self.ticks))
    }
}
