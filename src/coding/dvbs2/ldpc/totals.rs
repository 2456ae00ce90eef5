//! The running totals of a codeword's bits, held in groups that a layer can read at any shift.
//!
//! A bit's total is its ratio from the channel plus the messages of all its checks. A layer writes
//! a group back in its own lane order, so a group is never turned back: it only remembers how far
//! it stands turned.

use std::array;

use fearless_simd::{i8x16, i8x64, prelude::*};

use super::code::GROUP;

pub const LANES: usize = 64;
/// Blocks of lanes in a layer. The 24 lanes past the 360th repeat the first 24.
pub const BLOCKS: usize = GROUP.div_ceil(LANES);

/// The totals of 360 bits. Place `p` holds bit `(p + turn) mod 360`.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Group {
    /// The first block comes again at the end, so that a read can run past place 359.
    totals: [i8; GROUP + LANES],
    turn: usize,
}

impl Group {
    pub const EMPTY: Self = Self {
        totals: [0; _],
        turn: 0,
    };

    #[inline(always)]
    pub fn get(&self, bit: usize) -> i8 {
        self.totals[self.place(bit)]
    }

    #[inline(always)]
    pub fn set(&mut self, bit: usize, total: i8) {
        self.totals[self.place(bit)] = total;
        self.close(self.turn);
    }

    /// One block of the totals, counted from bit `shift`.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, shift: usize, block: usize) -> i8x64<S> {
        let place = wrapped(self.place(shift) + block * LANES);
        i8x64::from_slice(simd, &self.totals[place..place + LANES])
    }

    /// Writes one block. The group makes sense again once all are written and it is closed.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, block: usize, lanes: i8x64<S>) {
        lanes.store_slice(&mut self.totals[block * LANES..][..LANES]);
    }

    /// Ends the writing of totals that were counted from bit `shift`.
    #[inline(always)]
    pub fn close(&mut self, shift: usize) {
        self.totals.copy_within(..LANES, GROUP);
        self.turn = shift;
    }

    /// The hard decisions, eight to a byte. A total of 0 reads as 0.
    pub fn bytes(&self) -> impl Iterator<Item = u8> {
        let start = self.place(0);
        (0..GROUP / 8).map(move |byte| {
            let totals = &self.totals[wrapped(start + 8 * byte)..][..8];
            let word = u64::from_le_bytes(array::from_fn(|bit| totals[bit] as u8));
            // The product gathers the eight signs in its top byte.
            let signs = word >> 7 & 0x0101_0101_0101_0101;
            (signs.wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
        })
    }

    /// How many totals are 0.
    pub fn undecided(&self) -> usize {
        let zeros = self.totals[..GROUP].iter().map(|&t| u16::from(t == 0));
        zeros.sum::<u16>().into()
    }

    #[inline(always)]
    fn place(&self, bit: usize) -> usize {
        wrapped(bit + GROUP - self.turn)
    }
}

/// A number under 720, modulo 360.
#[inline(always)]
fn wrapped(place: usize) -> usize {
    place.min(place.wrapping_sub(GROUP))
}

/// Fills groups with information bits, 360 after 360.
#[inline(always)]
pub fn load_information(groups: &mut [Group], channel: &[i8]) {
    for (group, bits) in groups.iter_mut().zip(channel.chunks_exact(GROUP)) {
        group.totals[..GROUP].copy_from_slice(bits);
        group.close(0);
    }
}

/// Fills `q` groups with parity bits: bit `l + q c` goes to place `c` of group `l`.
#[inline(always)]
pub fn load_parity<S: Simd>(simd: S, groups: &mut [Group], channel: &[i8]) {
    const TILE: usize = 16;
    let q = groups.len();
    // The last tile of each side is moved back to fit.
    for layer in (0..q / TILE * TILE)
        .step_by(TILE)
        .chain(q.checked_sub(TILE))
    {
        for place in (0..GROUP).step_by(TILE).map(|c| c.min(GROUP - TILE)) {
            let mut rows = [i8x16::splat(simd, 0); TILE];
            for (c, row) in rows.iter_mut().enumerate() {
                *row = i8x16::from_slice(simd, &channel[layer + q * (place + c)..][..TILE]);
            }
            // Four perfect shuffles transpose a tile.
            let rows = shuffled(shuffled(shuffled(shuffled(rows))));
            for (group, row) in groups[layer..layer + TILE].iter_mut().zip(rows) {
                row.store_slice(&mut group.totals[place..][..TILE]);
            }
        }
    }
    for (layer, group) in groups.iter_mut().enumerate() {
        if q < TILE {
            for (total, lane) in group.totals.iter_mut().zip(channel.chunks_exact(q)) {
                *total = lane[layer];
            }
        }
        group.close(0);
    }
}

#[inline(always)]
fn shuffled<S: Simd>(rows: [i8x16<S>; 16]) -> [i8x16<S>; 16] {
    let mut mixed = rows;
    for row in 0..8 {
        (mixed[2 * row], mixed[2 * row + 1]) = rows[row].interleave(rows[row + 8]);
    }
    mixed
}
