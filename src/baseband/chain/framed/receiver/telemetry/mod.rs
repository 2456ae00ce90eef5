//! The receiver of CCSDS telemetry: a demodulator turns windows of the signal into soft bits, and the
//! frame synchroniser and the decoders take it from there.

mod acquisition;
mod coherent;
mod demodulator;
mod fsk;
mod rails;

use super::super::design::Design;
use super::super::recording::{Grid, Recording};
use super::super::sender::Sender;
use super::timing::SEGMENT;
use super::{IDEAL_LEAD, Receiver, Status, Workspace};
use crate::baseband::Modulation;
use crate::coding::ccsds::{Ambiguity, Decoder, Frame};
use crate::dsp::{PhasePulse, Signal};
use demodulator::{Demodulator, SOUGHT, WINDOW};
use std::collections::VecDeque;

/// The periods that a demodulator may read beyond a window.
const MARGIN: f64 = SEGMENT as f64 + 32.0;

/// The first time that a signal is sought at, behind the filters' transient.
const START: f64 = 64.0;

/// Without a frame for so many frames' time, the carrier is sought anew.
const PATIENCE: f64 = 5.0;

/// The frame synchroniser delivers a frame within so many frames' time of its start.
const LATENCY: f64 = 5.0;

struct Telemetry<D> {
    demodulator: D,
    decoder: Decoder,
    bits_per_period: usize,
    /// In periods.
    frame_length: f64,
    /// Where the next window starts.
    time: f64,
    /// When it last found the carrier or a frame. `None` while it has no carrier.
    last_found: Option<f64>,
    /// The instants of the recent windows, each with the number of its first soft bit.
    windows: VecDeque<(u64, Grid)>,
    soft: Vec<f32>,
    frames: VecDeque<Frame>,
    locked_at: Option<f64>,
}

/// The receiver of a design, for a Doppler rate of about `chirp`, in turns a square period.
pub fn receiver<'a>(design: &'a Design, chirp: f64) -> Box<dyn Receiver + 'a> {
    match design.modem.phase_pulse() {
        Some(PhasePulse::Rectangular(index)) => {
            Box::new(Telemetry::new(design, fsk::Fsk::new(index, design.phases)))
        }
        _ => Box::new(Telemetry::new(
            design,
            coherent::Coherent::new(&design.modem, chirp),
        )),
    }
}

impl<D: Demodulator> Telemetry<D> {
    fn new(design: &Design, demodulator: D) -> Self {
        let (code, bits_per_period, is_ideal) = (
            design.modem.telemetry(),
            design.bits_per_period(),
            design.is_ideal(),
        );
        let ambiguity = match design.modem.modulation {
            Modulation::Fsk => Ambiguity::None,
            Modulation::Qpsk => Ambiguity::Quadrature,
            Modulation::Oqpsk | Modulation::Gmsk => Ambiguity::Offset,
            _ => Ambiguity::Polarity,
        };
        Self {
            demodulator,
            decoder: if is_ideal {
                Decoder::aligned(code, 0)
            } else {
                Decoder::new(code, ambiguity)
            },
            bits_per_period,
            frame_length: code.frame_start(1) as f64 / bits_per_period as f64,
            time: if is_ideal { 0.0 } else { START },
            last_found: is_ideal.then_some(0.0),
            windows: VecDeque::new(),
            soft: Vec::new(),
            frames: VecDeque::new(),
            locked_at: is_ideal.then_some(IDEAL_LEAD as f64),
        }
    }

    /// Works on one more window. `None` if the recording is too short for that.
    fn advance(
        &mut self,
        input: &mut Recording,
        truth: Option<&Sender>,
        symbols: &mut Signal,
    ) -> Option<()> {
        let Some(last_found) = self.last_found else {
            input
                .reaches(self.time + SOUGHT as f64 + MARGIN)
                .then_some(())?;
            input.forget_before(self.time);
            match self.demodulator.acquire(input, self.time) {
                Ok(()) => self.last_found = Some(self.time),
                Err(later) => self.time = later,
            }
            return Some(());
        };
        input
            .reaches(self.time + WINDOW as f64 + MARGIN)
            .then_some(())?;
        input.forget_before(self.time);
        let sent = truth.map(|sender| self.sent_bits(sender));
        let grid =
            self.demodulator
                .demodulate(input, self.time, sent.as_deref(), &mut self.soft, symbols);
        let first = self
            .windows
            .back()
            .map_or(0, |(first, _)| first + self.soft.len() as u64);
        self.windows.push_back((first, grid));
        self.windows.drain(
            ..self
                .windows
                .len()
                .saturating_sub(4 + (2.0 * LATENCY * self.frame_length) as usize / WINDOW),
        );
        self.time = grid.after(WINDOW as f64).start;

        let mut frames = Vec::new();
        self.decoder.push(&self.soft, &mut frames);
        if !frames.is_empty() {
            self.last_found = Some(self.time);
        } else if truth.is_none()
            && self.time - last_found > PATIENCE * self.frame_length + SOUGHT as f64
        {
            self.last_found = None;
        }
        self.frames.extend(frames);
        Some(())
    }

    /// The next window's bits as they were sent.
    fn sent_bits(&self, sender: &Sender) -> Vec<f32> {
        let first = sender.frames.front().map_or(0.0, |frame| frame.start);
        let bits = sender
            .frames
            .iter()
            .flat_map(|frame| &frame.labels)
            .skip(((self.time - first) * self.bits_per_period as f64) as usize);
        bits.take(WINDOW * self.bits_per_period)
            .map(|&bit| 1.0 - 2.0 * f32::from(bit))
            .collect()
    }
}

impl<D: Demodulator> Receiver for Telemetry<D> {
    fn next_frame(
        &mut self,
        input: &mut Recording,
        truth: Option<&Sender>,
        workspace: &mut Workspace,
    ) -> Option<f64> {
        let received = &mut workspace.received;
        loop {
            let Some(frame) = self.frames.pop_front() else {
                self.advance(input, truth, &mut received.symbols)?;
                continue;
            };
            let Some((first, grid)) = self
                .windows
                .iter()
                .rfind(|(first, _)| *first <= frame.start)
            else {
                continue;
            };
            let start = grid
                .after((frame.start - first) as f64 / self.bits_per_period as f64)
                .start;
            self.locked_at.get_or_insert(start + self.frame_length);
            (received.bytes, received.soft) = (frame.bytes, frame.soft);
            return Some(start);
        }
    }

    fn status(&self) -> Status {
        Status {
            locked_at: self.locked_at,
            settled: self.time - LATENCY * self.frame_length - WINDOW as f64,
            cycle_slips: self.decoder.slips(),
            losses_of_lock: self.decoder.losses_of_lock(),
        }
    }
}
