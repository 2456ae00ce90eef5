//! What the bursts of one batch have in common, and the filters and timetable that follow from it.

use super::burst::{Burst, Levels};
use super::channel_design::{BLOCK, ChannelDesign, ChannelShape};
use super::frame::{self, Frame, LONGEST_SLIP, STRETCH};
use super::loop_design::{Acquisition, EQUALIZER_HALF_LENGTH, TimingDesign};
use super::payload::clean_envelope;
use crate::baseband::{Detector, Job, Modem, Synchronization};
use crate::dsp::{Decimator, FractionalDelay, Interpolator, RaisedCosine};
use std::ops::Range;
use std::sync::OnceLock;

/// An estimator that sees only some symbols sees a run of them about this often.
const WATCH_PERIOD: usize = 2048;

/// The structure of a job's chain. Jobs of one shape share batches: all else may differ from lane to lane.
#[derive(Clone, PartialEq)]
pub struct Shape {
    pub(super) channel: ChannelShape,
    frames: usize,
    /// One in how many symbols the estimator sees.
    stride: Option<usize>,
}

impl Shape {
    /// That of a job.
    pub fn of(job: &Job) -> Self {
        Self {
            channel: ChannelShape::of(job),
            frames: frame::frames_per_burst(job),
            stride: job
                .estimator
                .stride()
                .filter(|_| job.estimator.suits(&job.modem).is_ok()),
        }
    }
}

/// The filters and the timetable of one [`Shape`]. A pulse is a symbol, or a chip with DSSS.
pub struct Design {
    pub(super) shape: Shape,
    pub(super) modem: Modem,
    pub(super) frame: Frame,
    pub(super) samples_per_pulse: usize,
    pub(super) pulses_per_symbol: usize,
    pub(super) pulses_per_block: usize,
    pub(super) shaper: Interpolator<f32>,
    pub(super) channel: ChannelDesign,
    /// Of the clean signal.
    envelope: OnceLock<Vec<(f64, f64)>>,
    pub(super) matched_filter: Decimator,
    pub(super) interpolator: FractionalDelay,
    pub(super) timing: TimingDesign,
    pub(super) acquisition: Acquisition,
    /// The pulses by which the samples may run ahead of the symbol that the receiver is at.
    pub(super) lead: usize,
}

impl Design {
    /// Designs the chain.
    pub fn new(shape: Shape) -> Self {
        let modem = shape.channel.modem.clone();
        let pulse = RaisedCosine {
            rolloff: modem.rolloff,
        };
        let samples_per_pulse = shape.channel.samples_per_pulse();
        // A block holds at most one change of the hop channel.
        let most_pulses = if modem.hopping().is_some() {
            STRETCH / 2
        } else {
            2 * STRETCH
        };
        let pulses_per_block = (BLOCK / samples_per_pulse).clamp(2, most_pulses);
        let timing =
            TimingDesign::new(&modem, pulse, shape.channel.filters.map(|(_, width)| width));
        let lead =
            timing.range + FractionalDelay::HALF_LENGTH + pulse.half_length() + pulses_per_block;
        let acquisition =
            Acquisition::new(&modem, &timing, lead.div_ceil(modem.pulses_per_symbol()));
        let (length, sync) = frame::frame_and_sync(&modem);
        Self {
            channel: ChannelDesign::new(
                &shape.channel,
                pulses_per_block,
                acquisition.preamble + sync,
            ),
            envelope: OnceLock::new(),
            frame: Frame {
                modulation: modem.modulation,
                preamble: acquisition.preamble,
                length,
                sync,
                count: shape.frames,
                tail: if modem.equalizes() {
                    EQUALIZER_HALF_LENGTH
                } else {
                    0
                },
            },
            samples_per_pulse,
            pulses_per_symbol: modem.pulses_per_symbol(),
            pulses_per_block,
            shaper: pulse.shaper(samples_per_pulse),
            matched_filter: pulse.matched_filter(samples_per_pulse, samples_per_pulse / 2),
            interpolator: FractionalDelay::new(pulse),
            timing,
            acquisition,
            lead,
            modem,
            shape,
        }
    }

    /// A job's operating point.
    pub fn levels(&self, job: &Job) -> Levels {
        Levels::of(job, &self.channel, || {
            self.envelope.get_or_init(|| clean_envelope(&self.modem))
        })
    }

    /// One of a job's bursts.
    pub fn burst<'a>(&self, job: &'a Job, levels: Levels, index: u64) -> Burst<'a> {
        Burst {
            job,
            levels,
            index,
            counted_before: index * self.frame.payload_symbols() as u64,
        }
    }

    /// The bursts that make up the job's most bits.
    pub fn most_bursts(&self, job: &Job) -> u64 {
        frame::most_symbols(job).div_ceil(self.frame.payload_symbols() as u64)
    }

    /// The payload bits of one burst.
    pub fn bits_per_burst(&self) -> u64 {
        self.frame.payload_symbols() as u64 * u64::from(self.modem.bits_per_symbol())
    }

    /// The samples of one burst, on both hops if the transponder regenerates.
    pub fn samples_per_burst(&self) -> u64 {
        (self.frame.symbols() * self.samples_per_symbol()) as u64
            * (1 + u64::from(self.shape.channel.regenerative))
    }

    /// Of a data symbol.
    pub(super) fn samples_per_symbol(&self) -> usize {
        self.samples_per_pulse * self.pulses_per_symbol
    }

    pub(super) fn is_ideal(&self) -> bool {
        self.modem.sync == Synchronization::Ideal
    }

    pub(super) fn is_coherent(&self) -> bool {
        self.modem.modulation.differences() == 0
    }

    /// Whether DSSS spreads the real and the imaginary part each by its own code. Otherwise the symbol
    /// is multiplied by the complex chip: with two phases that is the same, and a differential
    /// receiver has no phase by which to tell the parts apart.
    pub(super) fn spreads_apart(&self) -> bool {
        self.pulses_per_symbol > 1 && self.is_coherent() && self.modem.bits_per_symbol() > 1
    }

    /// The rails on which the receiver keeps its symbols.
    pub(super) fn rails(&self) -> usize {
        1 + usize::from(self.spreads_apart())
    }

    /// The turn that keeps the points off the axes where I and Q are spread apart: figure 3.15 of
    /// Kohl (1997).
    pub(super) fn tilt(&self) -> f32 {
        if self.spreads_apart() {
            0.5 / self.frame.points()
        } else {
            0.0
        }
    }

    pub(super) fn estimates_doppler(&self) -> bool {
        self.modem.detector == Detector::Estimator
    }

    pub(super) fn is_watched(&self) -> bool {
        self.shape.stride.is_some()
    }

    /// The runs of payload that the estimator sees, each with its frame, and with the symbols ahead that
    /// its first difference refers to.
    pub(super) fn watched_runs(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (every, length) = self.watch_rhythm();
        let frames = (0..self.frame.count)
            .step_by(every)
            .filter(move |_| length > 0);
        frames.map(move |frame| {
            let start = self.frame.payload(frame).start;
            (
                frame,
                start - self.modem.modulation.differences()..start + length,
            )
        })
    }

    /// Whether one of those runs, or a slipped copy of it, comes within `margin` of these symbols.
    pub(super) fn watches(&self, symbols: Range<usize>, margin: usize) -> bool {
        let margin = margin + LONGEST_SLIP + self.modem.modulation.differences();
        let (every, length) = self.watch_rhythm();
        let (first, period) = (self.frame.payload(0).start, every * self.frame.length);
        let last_run = |since_first: usize| first + since_first / period * period;
        length > 0
            && (symbols.end + margin)
                .checked_sub(first + 1)
                .is_some_and(|since_first| symbols.start < last_run(since_first) + length + margin)
    }

    /// In one of how many frames a run lies, and its length.
    fn watch_rhythm(&self) -> (usize, usize) {
        let payload = self.frame.length - self.frame.sync;
        self.shape.stride.map_or((1, 0), |stride| {
            let every = WATCH_PERIOD.div_ceil(self.frame.length).min(stride);
            (every, every * payload / stride)
        })
    }
}
