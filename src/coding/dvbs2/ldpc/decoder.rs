//! The layered LDPC decoder, which updates the 360 checks of a layer together.
//!
//! Each bit has a total: its ratio from the channel plus the messages of all its checks. A layer
//! reads its groups of totals at their cyclic shifts, and writes them back in its own lane order.
//! So a group is never turned back, and only remembers how far it stands turned.

use fearless_simd::{i8x64, prelude::*};

use super::check::{Inputs, Replies};
use super::{Code, Edge, GROUP, Layer};

const MAX_ITERATIONS: u32 = 50;
const LANES: usize = 64;
/// Blocks of lanes in a layer. The 24 lanes past the 360th repeat the first 24.
const BLOCKS: usize = GROUP.div_ceil(LANES);
/// The most edges in a layer of any code.
const MAX_DEGREE: usize = 30;
/// Bytes for a group: its 360 totals, the first 64 again, and padding to whole blocks.
const STRIDE: usize = (BLOCKS + 1) * LANES;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([i8; LANES]);

impl Block {
    const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> i8x64<S> {
        i8x64::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, lanes: i8x64<S>) {
        lanes.store_array(&mut self.0);
    }
}

/// The totals of a group of bits. Place `p` holds bit `(p + turn) mod 360`.
#[derive(Clone)]
#[repr(C, align(64))]
struct Group {
    totals: [i8; GROUP + LANES],
    turn: usize,
}

const _: () = assert!(size_of::<Group>() == STRIDE);

impl Group {
    const EMPTY: Self = Self {
        totals: [0; _],
        turn: 0,
    };

    /// Where a bit stands.
    #[inline(always)]
    fn place(&self, bit: usize) -> usize {
        wrapped(bit + GROUP - self.turn)
    }

    /// One block of lanes, where lane 0 of block 0 is at the place `start`.
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, start: usize, block: usize) -> i8x64<S> {
        let place = wrapped(start + block * LANES);
        i8x64::from_slice(simd, &self.totals[place..place + LANES])
    }

    #[inline(always)]
    fn write<S: Simd>(&mut self, block: usize, lanes: i8x64<S>) {
        lanes.store_slice(&mut self.totals[block * LANES..][..LANES]);
    }

    /// Repeats the first block after the last total, so that a read can run over the end.
    #[inline(always)]
    fn close(&mut self, turn: usize) {
        self.totals.copy_within(..LANES, GROUP);
        self.turn = turn;
    }

    #[inline(always)]
    fn set(&mut self, bit: usize, total: i8) {
        self.totals[self.place(bit)] = total;
        self.close(self.turn);
    }
}

/// A number under 720, modulo 360.
#[inline(always)]
fn wrapped(place: usize) -> usize {
    place.min(place.wrapping_sub(GROUP))
}

/// The state of a decoding, in buffers that serve any code.
#[derive(Default)]
pub struct Decoder {
    groups: Vec<Group>,
    /// The checks' last messages: by layer, then by block, then by edge.
    messages: Vec<Block>,
    /// The totals that the present layer has read: by block, then by edge.
    seen: Vec<Block>,
}

impl Decoder {
    /// Iterates on a codeword's quantised ratios until every check holds. Returns the iterations.
    #[inline(always)]
    pub fn decode<S: Simd>(&mut self, simd: S, code: &Code, channel: &[i8]) -> u32 {
        self.load(code, channel);
        let layers = code.layers();
        for iteration in 0..MAX_ITERATIONS {
            if self.is_codeword(simd, layers) {
                return iteration;
            }
            if iteration == 0 {
                let edges: usize = layers.iter().map(|layer| layer.edges.len()).sum();
                self.messages.clear();
                self.messages.resize(BLOCKS * edges, Block::ZERO);
                self.seen.resize(BLOCKS * MAX_DEGREE, Block::ZERO);
            }
            self.iterate(simd, layers);
        }
        MAX_ITERATIONS
    }

    /// Replaces `bytes` by the information bits. Returns how many had a total of 0, and read as 0.
    pub fn decide(&self, code: &Code, bytes: &mut Vec<u8>) -> usize {
        bytes.clear();
        let mut undecided = 0;
        for group in &self.groups[..code.information_groups()] {
            let start = group.place(0);
            bytes.extend((0..GROUP).step_by(8).map(|bit| {
                let totals = &group.totals[wrapped(start + bit)..][..8];
                let word = u64::from_le_bytes(std::array::from_fn(|k| totals[k] as u8));
                // The product gathers the eight signs in its top byte.
                ((word >> 7 & 0x0101_0101_0101_0101).wrapping_mul(0x8040_2010_0804_0201) >> 56)
                    as u8
            }));
            let zeros = group.totals[..GROUP].iter().map(|&t| u16::from(t == 0));
            undecided += usize::from(zeros.sum::<u16>());
        }
        undecided
    }

    #[inline(always)]
    fn load(&mut self, code: &Code, channel: &[i8]) {
        self.groups.resize(code.length / GROUP, Group::EMPTY);
        let (information, parity) = channel.split_at(code.information_bits);
        let (information_groups, parity_groups) =
            self.groups.split_at_mut(code.information_groups());
        for (group, bits) in information_groups
            .iter_mut()
            .zip(information.chunks_exact(GROUP))
        {
            group.totals[..GROUP].copy_from_slice(bits);
            group.close(0);
        }
        let q = parity_groups.len();
        for (layer, group) in parity_groups.iter_mut().enumerate() {
            for (lane, total) in group.totals[..GROUP].iter_mut().enumerate() {
                *total = parity[layer + q * lane];
            }
            group.close(0);
        }
    }

    /// Whether the signs meet every check. This ends at the first layer where they do not.
    #[inline(always)]
    fn is_codeword<S: Simd>(&mut self, simd: S, layers: &[Layer]) -> bool {
        let absent = self.hide_absent_edge(&layers[0]);
        let first_holds = self.holds(simd, &layers[0]);
        self.restore(absent);
        if !first_holds {
            return false;
        }
        for layer in &layers[1..] {
            if !self.holds(simd, layer) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn holds<S: Simd>(&self, simd: S, layer: &Layer) -> bool {
        let mut signs = [i8x64::splat(simd, 0); BLOCKS];
        for edge in &layer.edges {
            let group = &self.groups[edge.group];
            let start = group.place(edge.shift);
            for (block, signs) in signs.iter_mut().enumerate() {
                *signs ^= group.read(simd, start, block);
            }
        }
        let mut any = signs[0];
        for &signs in &signs[1..] {
            any |= signs;
        }
        any.simd_lt(0).all_false()
    }

    /// The first check has no parity bit before its own, where the cyclic shift gives it the
    /// codeword's last. A certain 0 stands in for that bit, whose total is returned.
    #[inline(always)]
    fn hide_absent_edge(&mut self, first: &Layer) -> (Edge, i8) {
        let edge = first.edges[0];
        let group = &mut self.groups[edge.group];
        let total = group.totals[group.place(edge.shift)];
        group.set(edge.shift, i8::MAX);
        (edge, total)
    }

    #[inline(always)]
    fn restore(&mut self, (edge, total): (Edge, i8)) {
        self.groups[edge.group].set(edge.shift, total);
    }

    #[inline(always)]
    fn iterate<S: Simd>(&mut self, simd: S, layers: &[Layer]) {
        let mut first_message = 0;
        for (index, layer) in layers.iter().enumerate() {
            let absent = (index == 0).then(|| self.hide_absent_edge(layer));
            self.update(simd, layer, first_message);
            if let Some(absent) = absent {
                self.restore(absent);
                self.messages[0].0[0] = 0;
            }
            first_message += BLOCKS * layer.edges.len();
        }
    }

    /// Renews the messages of one layer, and the totals of its bits.
    #[inline(always)]
    fn update<S: Simd>(&mut self, simd: S, layer: &Layer, first_message: usize) {
        let edges = &layer.edges[..];
        let degree = edges.len();
        let groups = &mut self.groups[..];
        let messages = &mut self.messages[first_message..][..BLOCKS * degree];
        let seen = &mut self.seen[..BLOCKS * degree];

        let zero = i8x64::splat(simd, 0);
        let mut replies = [Inputs::new(zero, zero).replies(); BLOCKS];
        for (block, replies) in replies.iter_mut().enumerate() {
            let seen = &mut seen[block * degree..][..degree];
            let messages = &messages[block * degree..][..degree];
            let mut input = std::convert::identity(
                #[inline(always)]
                |e: usize| {
                    let group = &groups[edges[e].group];
                    let total = group.read(simd, group.place(edges[e].shift), block);
                    seen[e].store(total);
                    total.saturating_sub(messages[e].load(simd))
                },
            );
            let mut inputs = Inputs::new(input(0), input(1));
            for e in 2..degree {
                inputs.add(input(e));
            }
            *replies = inputs.replies();
        }

        for (e, edge) in edges.iter().enumerate() {
            let group = &mut groups[edge.group];
            if e < degree - layer.repeats {
                for (block, replies) in replies.iter().enumerate() {
                    let at = block * degree + e;
                    let total = seen[at].load(simd);
                    group.write(block, renew(replies, total, total, &mut messages[at]));
                }
            } else {
                // An earlier edge has changed this group since it was read, and that must stay.
                let (changed, start) = (group.clone(), group.place(edge.shift));
                for (block, replies) in replies.iter().enumerate() {
                    let at = block * degree + e;
                    let (seen, total) = (seen[at].load(simd), changed.read(simd, start, block));
                    group.write(block, renew(replies, seen, total, &mut messages[at]));
                }
            }
            group.close(edge.shift);
        }
    }
}

/// Adds the change in a message to a total, and returns the new total.
///
/// The message keeps only as much of the change as the total had room for. Otherwise a saturated
/// total would later lose what it never gained, and strong bits would flip.
#[inline(always)]
fn renew<S: Simd>(
    replies: &Replies<S>,
    seen: i8x64<S>,
    total: i8x64<S>,
    message: &mut Block,
) -> i8x64<S> {
    let old = message.load(total.simd);
    let renewed = total.saturating_add(replies.to(seen.saturating_sub(old)) - old);
    message.store(old + (renewed - total));
    renewed
}
