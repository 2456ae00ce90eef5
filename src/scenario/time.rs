//! `[time]`: the ticks of a run, and times that other keys give within it.

use super::reader::Reader;
use crate::model::Timeline;
use crate::orbit::{Clock, Earth};
use crate::units::{Duration, Instant};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// The most ticks in one case.
const MAX_TICKS: u64 = 1_000_000_000;
/// The longest run.
pub const LONGEST_RUN: Duration = Duration::from_hours(200.0 * 365.25 * 24.0);
/// From the start of 1900 to that of 2200.
pub static START_TIMES: LazyLock<RangeInclusive<Instant>> =
    LazyLock::new(|| at(-2_208_988_800)..=at(7_258_118_400));
/// Noon on 1 January 2026.
const DEFAULT_START_UNIX_S: i64 = 1_767_268_800;

/// Ticks lie at `start + k step`, before `start + duration`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TimeKeys {
    /// The first tick. Default: the start of the ephemerides, the epoch of the element files, or else "2026-01-01T12:00:00Z".
    pub start: Option<Instant>,
    /// The length of the run, up to 200 years and a billion ticks. Default: "1 h".
    pub duration: Option<Duration>,
    /// From one tick to the next, 1 ms or more. Default: "10 s".
    pub step: Option<Duration>,
}

impl TimeKeys {
    /// `epoch` is that of the element files, if there are any.
    pub fn read(&self, reader: &mut Reader, epoch: Option<Instant>, earth: Earth) -> Timeline {
        let span = Duration::from_seconds(1e-3)..=LONGEST_RUN;
        let start = reader
            .within("start", self.start, START_TIMES.clone())
            .or(epoch)
            .unwrap_or(at(DEFAULT_START_UNIX_S));
        let duration = reader
            .within("duration", self.duration, span.clone())
            .unwrap_or(Duration::from_hours(1.0));
        let step = reader
            .within("step", self.step, span)
            .unwrap_or(Duration::from_seconds(10.0));
        // A tick that rounding alone puts before the end is not one.
        let ticks = (duration / step * (1.0 - 1e-14)).ceil() as u64;
        if ticks > MAX_TICKS {
            reader.error(
                "step",
                format!("the run has {ticks} ticks, and the limit is {MAX_TICKS}"),
                "lengthen `step` or shorten `duration`",
            );
        }
        Timeline {
            clock: Clock::new(start, duration, earth),
            step,
            ticks: ticks.clamp(1, MAX_TICKS),
        }
    }
}

fn at(unix_s: i64) -> Instant {
    Instant::from_unix_micros(unix_s * 1_000_000)
}
