//! Where the symbols of a frame lie, counted from the start of its header.

use crate::coding::dvbs2::{self, HEADER, Mode, PILOT_BLOCK, SLOT};
use crate::dsp::Signal;
use num_complex::Complex32;
use std::ops::Range;
use std::sync::LazyLock;

/// The data symbols from one pilot block to the next.
const RUN: usize = 16 * SLOT;

/// The symbols from one pilot block to the next.
pub const PILOT_PERIOD: usize = RUN + PILOT_BLOCK;

/// The data symbols that share one noise level, and one reading of the phase.
pub const GROUP: usize = 48;

/// The quarter turns of the scrambling, by a symbol's place in the frame.
pub static SCRAMBLING: LazyLock<Signal> = LazyLock::new(|| {
    let turns = std::iter::repeat_n(&0, HEADER).chain(dvbs2::scrambling());
    turns
        .map(|&quarters| Complex32::I.powu(quarters.into()))
        .collect()
});

/// The pilot at a place.
pub fn pilot(place: usize) -> Complex32 {
    SCRAMBLING.at(place) * Complex32::new(1.0, 1.0) * std::f32::consts::FRAC_1_SQRT_2
}

/// What a header says.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub mode: &'static Mode,
    pub pilots: bool,
}

impl Layout {
    /// From a header's signalling byte, if a mode has it.
    pub fn signalled(byte: u8) -> Option<Self> {
        Some(Self {
            mode: Mode::signalled(byte)?,
            pilots: byte & 1 == 1,
        })
    }

    pub fn signalling(self) -> u8 {
        self.mode.pls + u8::from(self.pilots)
    }

    pub fn symbols(self) -> usize {
        self.mode.symbols(self.pilots)
    }

    /// The place of a data symbol.
    #[inline(always)]
    pub fn place(self, symbol: usize) -> usize {
        HEADER
            + symbol
            + if self.pilots {
                symbol / RUN * PILOT_BLOCK
            } else {
                0
            }
    }

    /// The data symbols, a group at a time. No group has pilots inside it.
    pub fn groups(self) -> impl Iterator<Item = Range<usize>> {
        let count = self.mode.data_symbols();
        (0..count)
            .step_by(GROUP)
            .map(move |first| first..(first + GROUP).min(count))
    }

    /// The time of a group's middle.
    #[inline(always)]
    pub fn middle(self, group: &Range<usize>) -> f64 {
        self.place(group.start) as f64 + (group.len() - 1) as f64 / 2.0
    }

    /// The places of the pilot blocks.
    pub fn pilot_blocks(self) -> impl Iterator<Item = Range<usize>> {
        let starts = (0..if self.pilots {
            self.mode.pilot_blocks()
        } else {
            0
        })
            .map(dvbs2::pilot_start);
        starts.map(|start| start..start + PILOT_BLOCK)
    }
}
