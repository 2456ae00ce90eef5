//! The unit of work: one burst of one job.

use crate::baseband::Job;
use crate::dsp::LANES;
use crate::random::StreamKey;

/// One burst of one job.
#[derive(Clone, Copy)]
pub struct Burst<'a> {
    /// Its job.
    pub job: &'a Job,
    /// The job's operating point.
    pub levels: Levels,
    /// Its place among the job's bursts.
    pub index: u64,
    /// The symbols that those before it have counted.
    pub counted_before: u64,
}

/// The bursts of one batch.
pub type Bursts<'a> = [Burst<'a>; LANES];

impl Burst<'_> {
    /// Keys what belongs to this burst.
    pub(super) fn key(&self, purpose: &str) -> StreamKey {
        self.job.key.named(purpose).numbered(self.index)
    }
}

/// A job's operating point, as amplitudes against saturation.
#[derive(Clone, Copy)]
pub struct Levels {
    /// Of the wanted carrier at the amplifier's input.
    pub(super) drive: f64,
    /// Of the output that the downlink's levels are stated against.
    pub(super) reference: f64,
}
