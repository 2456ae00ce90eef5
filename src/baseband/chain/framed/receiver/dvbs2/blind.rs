//! The receiver that is told nothing but the nominal symbol rate and the roll-off.

use super::super::timing::{self, SEGMENT, Timing};
use super::super::{Receiver, Status, Workspace};
use super::carrier::Carrier;
use super::demodulator::Demodulator;
use super::header;
use super::layout::Layout;
use super::search::{self, SPAN, WINDOW};
use crate::baseband::Modem;
use crate::baseband::chain::framed::recording::{Recording, Tone};
use crate::baseband::chain::framed::sender::Sender;
use crate::dsp::Signal;

/// The first place that is searched, behind the filters' transient.
const START: f64 = 64.0;

/// The strength at which an expected header counts as seen, and that by which another must beat it.
const SEEN: f32 = 9.0;
const CHANGED: f32 = 15.0;

/// Lock is lost after so many frames in a row that neither decode nor end in a header.
const FLYWHEEL: u32 = 4;

/// The most frames that it trains on before it declares lock without having decoded one.
const MOST_TRAINING: u32 = 4;

/// Further than this below a mode's threshold, in decibels, no training will help.
const HOPELESS_DB: f64 = 3.0;

/// A receiver that searches, trains, and then follows the frames.
pub struct Blind<'a> {
    modem: &'a Modem,
    chirp: f64,
    status: Status,
    lock: Option<Lock>,
    /// If no header has come by then, it was noise that moved the tuner.
    gives_up_at: f64,
    scratch: Signal,
}

/// What it holds while it follows frames. The next one starts at the status's settled time.
struct Lock {
    layout: Layout,
    timing: Timing,
    carrier: Carrier,
    demodulator: Demodulator,
    /// The frames that it has trained on, until it vouches for them.
    training: Option<u32>,
    misses: u32,
}

impl<'a> Blind<'a> {
    /// For a Doppler rate of about `chirp`, in turns a square symbol.
    pub fn new(modem: &'a Modem, chirp: f64) -> Self {
        Self {
            modem,
            chirp,
            status: Status {
                settled: START,
                ..Status::default()
            },
            lock: None,
            gives_up_at: f64::INFINITY,
            scratch: Signal::default(),
        }
    }

    /// Searches one window. `None` if the recording is too short for that.
    fn search(&mut self, input: &mut Recording, workspace: &mut Workspace) -> Option<()> {
        let (start, buffers) = (self.status.settled, &mut workspace.buffers);
        input.reaches(start + SPAN as f64).then_some(())?;
        self.status.settled += WINDOW as f64;
        let Some((time, header)) =
            search::search(input, start, [&mut buffers.line, &mut buffers.symbols])
        else {
            if start > self.gives_up_at {
                (self.status.settled, self.gives_up_at) = (input.retune(0.0), f64::INFINITY);
            }
            input.forget_before(self.status.settled);
            return Some(());
        };
        // Further off centre, the matched filter distorts the symbols and hides their rate.
        if (header.frequency - input.tuning()).abs() > 0.02 * self.modem.rolloff.sqrt() {
            let length = header.layout.symbols() as f64;
            let clear = input.retune(header.frequency);
            self.gives_up_at = clear + 2.0 * length;
            self.status.settled =
                (time + ((clear - time) / length).ceil() * length - SEGMENT as f64).max(clear);
            return Some(());
        }
        (self.status.settled, self.gives_up_at) = (time, f64::INFINITY);
        self.lock = Some(Lock {
            layout: header.layout,
            timing: Timing::new(1, time),
            carrier: Carrier::new(header.frequency, self.chirp),
            demodulator: Demodulator::new(self.modem),
            training: Some(0),
            misses: 0,
        });
        Some(())
    }
}

impl Receiver for Blind<'_> {
    fn next_frame(
        &mut self,
        input: &mut Recording,
        _: Option<&Sender>,
        workspace: &mut Workspace,
    ) -> Option<f64> {
        loop {
            let Some(lock) = &mut self.lock else {
                self.search(input, workspace)?;
                continue;
            };
            let (start, esn0_needed) = (
                self.status.settled,
                lock.layout.mode.threshold_db() - HOPELESS_DB,
            );
            // A clock that is far out stretches the frame by less than a segment.
            input
                .reaches(start + Demodulator::span(lock.layout) + SEGMENT as f64)
                .then_some(())?;
            input.forget_before(start);
            let (end, has_decoded) = lock.receive(input, start, workspace, &mut self.scratch);
            if lock.misses
                >= if lock.training == Some(0) {
                    1
                } else {
                    FLYWHEEL
                }
            {
                self.status.losses_of_lock += u64::from(lock.training.is_none());
                (self.lock, self.status.settled) = (None, start + 1.0);
                continue;
            }
            self.status.settled = end;
            if let Some(frames) = lock.training {
                let is_hopeless =
                    10.0 * lock.demodulator.levels.esn0().log10() < esn0_needed && frames > 0;
                lock.training = Some(frames + 1)
                    .filter(|frames| !has_decoded && !is_hopeless && *frames < MOST_TRAINING);
                self.status.locked_at = self
                    .status
                    .locked_at
                    .or(lock.training.is_none().then_some(end));
            }
            return Some(start);
        }
    }

    fn status(&self) -> Status {
        self.status
    }
}

impl Lock {
    /// Receives the frame that starts near a time. Gives its end, and whether it has decoded.
    fn receive(
        &mut self,
        input: &mut Recording,
        start: f64,
        workspace: &mut Workspace,
        scratch: &mut Signal,
    ) -> (f64, bool) {
        let (layout, demodulator, Workspace { received, buffers }) =
            (self.layout, &mut self.demodulator, workspace);
        self.timing
            .measure(start + layout.symbols() as f64, |segment| {
                timing::line_of_power(input, segment, scratch)
            });
        let grid = self.timing.grid_near(start);
        demodulator.read(input, layout, grid, self.carrier.tone, buffers);
        let next = next_header(&buffers.symbols, layout);
        demodulator.measure_pilots(layout, next, buffers);
        self.carrier.measure(demodulator);
        let mut course = self.carrier.follow(layout, demodulator, buffers, scratch);
        let mut has_decoded = demodulator.decode(layout, &course.phase, buffers, received);
        let noise = (1.0 / demodulator.levels.esn0()) as f32;
        if !has_decoded
            && self.training.is_some()
            && demodulator.warping.search(&received.symbols, noise)
        {
            course = self.carrier.follow(layout, demodulator, buffers, scratch);
            has_decoded = demodulator.decode(layout, &course.phase, buffers, received);
        }

        if !has_decoded {
            demodulator.learn_from_pilots(&course.phase, buffers);
        } else if demodulator.is_learning() {
            layout.mode.encode(&received.bytes, &mut buffers.labels);
            demodulator.learn_from_data(layout, &course.phase, &received.symbols, buffers);
        }
        for &(time, phase) in &course.phase.0 {
            let (tone, slope) = (self.carrier.tone.after(time), course.phase.at(time + 1.0).1);
            let carrier = Tone {
                phase: tone.phase + phase,
                frequency: tone.frequency + slope,
                ..tone
            };
            input.mark(
                grid.after(time).start,
                1.0 / demodulator.levels.amplitude_at(time),
                carrier,
            );
        }
        self.carrier.advance(layout, &course, has_decoded);
        input.follow(self.carrier.tone.after(layout.symbols() as f64 / 2.0));
        self.misses = if has_decoded || next.is_some() {
            0
        } else {
            self.misses + 1
        };
        self.layout = next.unwrap_or(layout);
        (grid.after(layout.symbols() as f64).start, has_decoded)
    }
}

/// What the header behind a frame says, if it can be seen.
fn next_header(symbols: &Signal, layout: Layout) -> Option<Layout> {
    const SPACING: f64 = 4e-4;
    let same = header::strength(symbols, layout.symbols(), layout);
    match header::read(symbols, layout.symbols(), -8.0 * SPACING, SPACING) {
        Some(best) if best.strength > same.max(SEEN) + CHANGED => Some(best.layout),
        _ => (same > SEEN).then_some(layout),
    }
}
