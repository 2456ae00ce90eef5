//! The receiver with ideal synchronisation: it is told each frame's place and mode, and takes the
//! phase, the levels and the rings' centroids from the symbols that were sent.

use super::super::tracker::Track;
use super::super::{IDEAL_LEAD, Receiver, Status, Workspace};
use super::demodulator::Demodulator;
use super::layout::Layout;
use crate::baseband::chain::framed::recording::{Grid, Recording, Tone};
use crate::baseband::chain::framed::sender::Sender;
use crate::baseband::{Framing, Modem};
use num_complex::Complex32;
use std::f64::consts::TAU;

/// How often it trains on the first frame before it decodes that.
const REHEARSALS: usize = 2;

pub struct Ideal {
    demodulator: Demodulator,
    /// Where the next frame starts.
    next: f64,
}

impl Ideal {
    pub fn new(modem: &Modem) -> Self {
        Self {
            demodulator: Demodulator::new(modem),
            next: IDEAL_LEAD as f64,
        }
    }
}

impl Receiver for Ideal {
    fn next_frame(
        &mut self,
        input: &mut Recording,
        truth: Option<&Sender>,
        workspace: &mut Workspace,
    ) -> Option<f64> {
        let (start, sender, demodulator) = (self.next, truth?, &mut self.demodulator);
        let Framing::Dvb { mode, pilots } = sender.framing else {
            return None;
        };
        let (layout, Workspace { received, buffers }) = (Layout { mode, pilots }, workspace);
        input
            .reaches(start + Demodulator::span(layout))
            .then_some(())?;
        input.forget_before(start);
        buffers.labels.clone_from(
            &sender
                .frames
                .iter()
                .find(|frame| frame.start == start)?
                .labels,
        );
        let rehearsals = if start == IDEAL_LEAD as f64 {
            REHEARSALS
        } else {
            0
        };
        for round in 0..=rehearsals {
            demodulator.read(input, layout, Grid::from(start), Tone::default(), buffers);
            demodulator.measure_data(layout, buffers);
            let clear = demodulator
                .levels
                .blocks
                .iter()
                .filter(|block| !block.is_jammed);
            let phase = Track(vec![(
                0.0,
                f64::from(clear.map(|block| block.gain).sum::<Complex32>().arg()) / TAU,
            )]);
            if round == rehearsals {
                demodulator.decode(layout, &phase, buffers, received);
            } else {
                Demodulator::turn(layout, &phase, &buffers.data, &mut received.symbols);
            }
            if demodulator.is_learning() {
                demodulator.learn_from_data(layout, &phase, &received.symbols, buffers);
            }
        }
        self.next += layout.symbols() as f64;
        Some(start)
    }

    fn status(&self) -> Status {
        Status {
            locked_at: Some(IDEAL_LEAD as f64),
            settled: self.next,
            ..Status::default()
        }
    }
}
