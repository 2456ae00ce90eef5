//! The world's clock.

use crate::model::Timeline;
use crate::orbit::{Earth, Moment, Vector};
use crate::units::{Duration, Instant};
use bevy_ecs::prelude::*;

/// The present tick.
#[derive(Resource, Clone, Copy, Debug)]
pub struct Now {
    pub(crate) tick: u64,
    pub(crate) time: Instant,
    pub(crate) elapsed: Duration,
    pub(crate) moment: Moment,
    /// The unit vector toward the Sun.
    pub(crate) sun: Vector,
    pub(crate) earth: Earth,
    /// From the start to the end of the run.
    pub(crate) duration: Duration,
}

impl Now {
    pub(crate) fn at(timeline: &Timeline, tick: u64) -> Self {
        let moment = timeline.moment(tick);
        Self {
            tick,
            time: timeline.time(tick),
            elapsed: timeline.elapsed(tick),
            moment,
            sun: timeline.clock.sun(moment),
            earth: timeline.clock.earth(),
            duration: timeline.clock.duration(),
        }
    }

    /// Its number, from 0.
    pub fn tick(&self) -> u64 {
        self.tick
    }

    /// Its time.
    pub fn time(&self) -> Instant {
        self.time
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}
