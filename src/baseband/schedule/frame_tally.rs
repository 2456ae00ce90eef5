//! The running count of a job with frames: takes them in order, and says when they suffice.
//!
//! A decoder leaves a frame right or leaves many of its bits wrong, so the frames are the trials of
//! the stop rule and of both intervals. Without a decoder the bits are, as for uncoded PSK.

use crate::baseband::chain::Sums;
use crate::baseband::chain::framed::{FrameRecord, Setup};
use crate::baseband::estimate::{Estimator, Evidence, Inapplicable};
use crate::baseband::statistics::{Interval, Stop, Tally};
use crate::baseband::{BurstPlan, FrameCount, Framing, Outcome, Progress};
use crate::units::Duration;

/// A stream's frames go into the tally so many at a time, which shows whether their errors cluster.
const STREAM_GROUP: u64 = 8;

pub struct FrameTally<'a> {
    setup: &'a Setup<'a>,
    bits: Tally,
    /// Takes frames for bits.
    frames: Tally,
    /// The frames that it has yet to be given, and the lost ones among them.
    group: (u64, u64),
    sums: Sums,
    found: u64,
    channel: (u64, u64),
    iterations: u64,
    bursts: u64,
    samples: u64,
    /// The symbols that acquisition took, and the bursts that locked in time.
    acquisition: (f64, u64),
    cycle_slips: u64,
    losses_of_lock: u64,
    is_done: bool,
}

impl<'a> FrameTally<'a> {
    pub fn new(setup: &'a Setup<'a>) -> Self {
        let job = setup.job;
        let of_frames = Stop {
            errors: Some(job.stop.frame_errors()),
            max_bits: job.most_frames(),
            ..Stop::default()
        };
        Self {
            setup,
            bits: Tally::new(
                &Stop {
                    max_bits: Some(job.most_bits()),
                    ..job.stop
                },
                Estimator::None,
                &job.modem,
            ),
            frames: Tally::new(&of_frames, Estimator::None, &job.modem),
            group: (0, 0),
            sums: Sums::default(),
            found: 0,
            channel: (0, 0),
            iterations: 0,
            bursts: 0,
            samples: 0,
            acquisition: (0.0, 0),
            cycle_slips: 0,
            losses_of_lock: 0,
            is_done: false,
        }
    }

    pub fn is_done(&self) -> bool {
        self.is_done
    }

    fn stops_by_frames(&self) -> bool {
        self.setup.job.modem.decodes() || self.setup.job.stop.frame_errors.is_some()
    }

    /// Takes in the next frame, which may end its burst.
    pub fn add(&mut self, frame: &FrameRecord, ends_burst: bool) {
        self.bits.add(
            self.setup.framing.bits(),
            frame.errors,
            &Evidence::default(),
        );
        self.group = (self.group.0 + 1, self.group.1 + u64::from(frame.is_lost()));
        self.sums += Sums {
            signal: frame.signal,
            error: frame.error,
            ..Sums::default()
        };
        self.found += u64::from(frame.is_found);
        self.channel = (
            self.channel.0 + frame.channel_bits,
            self.channel.1 + frame.channel_errors,
        );
        self.iterations += u64::from(frame.iterations);
        let ends_group = ends_burst
            || match self.setup.job.bursts {
                BurstPlan::Many => false,
                BurstPlan::Few => true,
                BurstPlan::Stream => self.group.0 == STREAM_GROUP,
            };
        if ends_group {
            let (frames, lost) = std::mem::take(&mut self.group);
            self.frames.add(frames, lost, &Evidence::default());
            self.is_done = if self.stops_by_frames() {
                self.frames.done()
            } else {
                self.bits.done()
            };
        }
        if ends_burst || self.is_done {
            let burst = frame.so_far;
            self.sums += Sums {
                tube_input: burst.tube.0,
                tube_output: burst.tube.1,
                ..Sums::default()
            };
            (self.bursts, self.samples) = (self.bursts + 1, self.samples + burst.samples);
            self.acquisition = burst.acquisition.map_or(self.acquisition, |symbols| {
                (self.acquisition.0 + symbols, self.acquisition.1 + 1)
            });
            (self.cycle_slips, self.losses_of_lock) = (
                self.cycle_slips + burst.cycle_slips,
                self.losses_of_lock + burst.losses_of_lock,
            );
        }
    }

    /// A guess at how many more frames the stop rule needs.
    pub fn frames_wanted(&self) -> u64 {
        let (frames, stop) = (self.frames.bits(), &self.setup.job.stop);
        let (errors, wanted) = match self.stops_by_frames() {
            true => (self.frames.errors(), stop.frame_errors()),
            false => (self.bits.errors(), stop.errors()),
        };
        match frames {
            0 if self.stops_by_frames() => wanted,
            _ => {
                (frames as f64 * wanted.saturating_sub(errors) as f64 / (errors + 1) as f64) as u64
                    + 1
            }
        }
    }

    pub fn progress(&self, job: usize) -> Progress {
        Progress {
            job,
            bits: self.bits.bits(),
            errors: self.bits.errors(),
            frame_errors: self.frames.errors(),
            finished: self.is_done,
        }
    }

    /// Where a decoder has left no error, any lost frame could have half its bits wrong.
    fn interval(&self) -> Interval {
        let (of_bits, of_frames, lost) = (
            self.bits.interval(),
            self.frames.interval(),
            self.frames.errors(),
        );
        if !self.setup.job.modem.decodes() {
            return of_bits;
        }
        let wrong_share = if lost == 0 {
            0.5
        } else {
            self.bits.errors() as f64 / (lost * self.setup.framing.bits()) as f64
        };
        Interval {
            low: of_bits.low.min(of_frames.low * wrong_share),
            high: of_bits.high.max(of_frames.high * wrong_share),
        }
    }

    pub fn outcome(&self) -> Outcome {
        let (job, interval, [input_backoff, output_backoff]) = (
            self.setup.job,
            self.interval(),
            self.sums.backoffs(self.bursts),
        );
        let mean = |sum: f64, count: u64| (count > 0).then(|| sum / count as f64);
        let is_asked = !matches!(job.estimator, Estimator::None | Estimator::Auto);
        Outcome {
            bits: self.bits.bits(),
            errors: self.bits.errors(),
            ber_low: interval.low,
            ber_high: interval.high,
            ber_estimate: None,
            estimate: Some(Err(if is_asked {
                Inapplicable::Receiver
            } else {
                Inapplicable::NotAsked
            })),
            evm: self.sums.evm(),
            locked: self.acquisition.1 == self.bursts && self.losses_of_lock == 0,
            bursts: self.bursts,
            symbols: (self.frames.bits() as f64 * self.setup.data_symbols()) as u64,
            samples: self.samples,
            samples_per_symbol: job.samples_per_symbol(),
            input_backoff,
            output_backoff,
            frames: Some(FrameCount {
                frames: self.frames.bits(),
                errors: self.frames.errors(),
                interval: self.frames.interval(),
                channel_ber: mean(self.channel.1 as f64, self.channel.0),
                iterations: mean(self.iterations as f64, self.found)
                    .filter(|_| matches!(self.setup.framing, Framing::Dvb { .. })),
                acquisition: mean(self.acquisition.0, self.acquisition.1)
                    .map(|symbols| Duration::from_seconds(symbols / job.modem.symbol_rate.baud())),
                cycle_slips: self.cycle_slips,
                losses_of_lock: self.losses_of_lock,
            }),
        }
    }
}
