//! What the bursts of one job have in common, and how its frames are dealt out to them.

use super::design::Design;
use super::predistortion::Predistorter;
use super::sender::Sender;
use super::shaper::Shaper;
use crate::baseband::chain::payload::envelope_of;
use crate::baseband::chain::{Burst, Levels};
use crate::baseband::{BurstPlan, Framing, Job};
use crate::dsp::LANES;
use crate::random::StreamKey;

/// The bursts that a job's frames are dealt out to at a time, if it must fill the lanes by itself.
const DEAL: u64 = 2 * LANES as u64;

/// The frames of each burst in the first deal, in the second, and from then on. Short bursts let a job
/// stop early, and long ones spend less on acquisition.
const LENGTHS: [u64; 3] = [4, 16, 64];

/// Those lengths are for frames of about so many periods. Shorter frames get more.
const LONG_FRAME: f64 = 30_000.0;

/// What all the bursts of one job share.
pub struct Setup<'a> {
    pub job: &'a Job,
    pub framing: Framing,
    pub(super) levels: Levels,
    pub(super) predistorter: Option<Predistorter>,
    /// In periods.
    pub(super) frame_length: f64,
    symbols_per_frame: f64,
}

/// One burst of one job.
#[derive(Clone, Copy)]
pub struct FramedBurst<'a> {
    pub(super) setup: &'a Setup<'a>,
    pub(super) burst: Burst<'a>,
    /// The frames to count.
    pub frames: u64,
}

impl Design {
    /// Prepares a job of this design.
    pub fn setup<'a>(&self, job: &'a Job) -> Setup<'a> {
        let framing = job.framing().expect("the job has frames");
        let frame_length = match framing {
            Framing::Dvb { mode, pilots } => mode.symbols(pilots) as f64,
            Framing::Telemetry(code) => {
                framing.bits() as f64 / code.rate() / self.bits_per_period() as f64
            }
        };
        let predistorter = Predistorter::train(self, job, framing);
        let envelope = || {
            let sender = |lane: usize| {
                Sender::new(
                    self,
                    framing,
                    predistorter.as_ref(),
                    StreamKey::from_seed(lane as u64),
                    0,
                )
            };
            let (mut senders, mut shaper) = (
                std::array::from_fn::<_, LANES, _>(sender),
                Shaper::new(&self.modem, 8),
            );
            envelope_of(|block| {
                shaper.supply(block.len(), senders.iter_mut().map(Some));
                shaper.fill(block);
            })
        };
        Setup {
            job,
            framing,
            levels: Levels::of(job, &self.channel, envelope),
            predistorter,
            frame_length,
            symbols_per_frame: frame_length * self.period as f64,
        }
    }
}

impl Setup<'_> {
    /// The data symbols of one frame.
    pub fn data_symbols(&self) -> f64 {
        match self.framing {
            Framing::Dvb { mode, .. } => mode.data_symbols() as f64,
            Framing::Telemetry(_) => self.symbols_per_frame,
        }
    }

    /// The burst at a position. `None` beyond the job's most frames.
    pub fn burst(&self, index: u64) -> Option<FramedBurst<'_>> {
        let (most, scale) = (
            self.job.most_frames()?,
            ((LONG_FRAME / self.frame_length) as u64).max(1),
        );
        let (mut before, mut position) = (0, index);
        let length = match self.job.bursts {
            BurstPlan::Stream => most,
            BurstPlan::Few => most.div_ceil(most.div_ceil(LENGTHS[2] * scale)),
            BurstPlan::Many => {
                let mut lengths = LENGTHS.iter().map(|length| length * scale).peekable();
                loop {
                    let (longest, rest) = (
                        lengths.next()?,
                        most.checked_sub(before).filter(|rest| *rest > 0)?,
                    );
                    let length = rest.div_ceil(DEAL * rest.div_ceil(DEAL * longest));
                    if lengths.peek().is_none() || rest <= DEAL * longest {
                        break length;
                    } else if position < DEAL {
                        break longest;
                    }
                    (before, position) = (before + DEAL * longest, position - DEAL);
                }
            }
        };
        before += position * length;
        Some(FramedBurst {
            setup: self,
            burst: Burst {
                job: self.job,
                levels: self.levels,
                index,
                counted_before: (before as f64 * self.symbols_per_frame) as u64,
            },
            frames: most
                .checked_sub(before)
                .filter(|rest| *rest > 0)?
                .min(length),
        })
    }
}

impl FramedBurst<'_> {
    /// About the periods that it takes.
    pub fn duration(&self) -> f64 {
        (self.frames + 2) as f64 * self.setup.frame_length
    }
}
