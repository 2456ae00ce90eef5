//! The ticks of a case, and times that are given within it.

use crate::orbit::{Clock, Moment};
use crate::units::{Duration, Instant};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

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

/// A time such as "2026-04-27T12:20:00Z", or one counted from the start of the run, such as "20 min".
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline, title = "a time, or a duration from the start")]
pub enum When {
    After(Duration),
    At(Instant),
}

impl When {
    pub fn since(self, start: Instant) -> Duration {
        match self {
            Self::After(elapsed) => elapsed,
            Self::At(time) => time - start,
        }
    }
}

impl std::str::FromStr for When {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_dated = text.contains(['-', '/', ':']) || text.matches('.').count() > 1;
        match (text.parse(), text.parse()) {
            (Ok(span), _) => Ok(Self::After(span)),
            (_, Ok(time)) => Ok(Self::At(time)),
            (_, Err(as_time)) if is_dated => Err(as_time.to_string()),
            (Err(as_duration), _) => Err(format!(
                "{as_duration}, counted from the start; or a time such as \"2026-04-27T12:00:00Z\""
            )),
        }
    }
}

impl std::fmt::Display for When {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::After(elapsed) => elapsed.fmt(f),
            Self::At(time) => time.fmt(f),
        }
    }
}

impl TryFrom<String> for When {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<When> for String {
    fn from(when: When) -> Self {
        match when {
            When::After(elapsed) => format!("{} s", elapsed.seconds()),
            When::At(time) => time.to_string(),
        }
    }
}
