//! Some of the lanes, for work that has to be done lane by lane: reading a table.

use super::{LANES, Lanes, Words};

/// A bit for each lane that is chosen. As an iterator it gives their positions, in order.
#[derive(Clone, Copy)]
pub struct Chosen(u32);

impl Chosen {
    /// The lanes at a value or above it.
    #[inline(always)]
    pub fn above(values: Lanes, least: f32) -> Self {
        let mut bits = 0;
        for lane in 0..LANES {
            bits |= u32::from(values.0[lane] >= least) << lane;
        }
        Self(bits)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// A table's value some way on from an entry toward the next. It is zero in the other lanes.
    #[inline(always)]
    pub fn interpolate(self, table: &[f32], entry: Words, onward: Lanes) -> Lanes {
        let (mut from, mut to) = (Lanes::ZERO, Lanes::ZERO);
        for lane in self {
            let pair = &table[entry.0[lane] as usize..entry.0[lane] as usize + 2];
            (from.0[lane], to.0[lane]) = (pair[0], pair[1]);
        }
        from + (to - from) * onward
    }
}

impl Iterator for Chosen {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (!self.is_empty()).then_some(self.0.trailing_zeros() as usize % LANES)?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}
