//! The layered LDPC decoder, which updates the 360 checks of a layer together.

use fearless_simd::{i8x64, prelude::*};

use super::check::{Inputs, Replies};
use super::code::{Code, GROUP, Layer};
use super::totals::{self, BLOCKS, Group, LANES};

const MAX_ITERATIONS: u32 = 50;

/// One value for each check of a layer.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([[i8; LANES]; BLOCKS]);

impl Row {
    const ZERO: Self = Self([[0; LANES]; BLOCKS]);

    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, block: usize) -> i8x64<S> {
        i8x64::load_array_ref(simd, &self.0[block])
    }

    #[inline(always)]
    fn write<S: Simd>(&mut self, block: usize, lanes: i8x64<S>) {
        lanes.store_array(&mut self.0[block]);
    }
}

/// The state of a decoding, in buffers that serve any code.
#[derive(Default)]
pub struct Decoder {
    groups: Vec<Group>,
    /// The checks' last message along each edge of each layer.
    messages: Vec<Row>,
    /// The totals that the present layer has read along each of its edges.
    seen: Vec<Row>,
}

impl Decoder {
    /// Iterates on a codeword's quantised ratios until every check holds. Returns the iterations.
    #[inline(always)]
    pub fn decode<S: Simd>(&mut self, simd: S, code: &Code, channel: &[i8]) -> u32 {
        self.groups.resize(code.length / GROUP, Group::EMPTY);
        let (information, parity) = self.groups.split_at_mut(code.information_groups());
        totals::load_information(information, channel);
        totals::load_parity(simd, parity, &channel[code.information_bits..]);

        let layers = code.layers();
        for iteration in 0..MAX_ITERATIONS {
            if self.is_codeword(simd, layers) {
                return iteration;
            }
            if iteration == 0 {
                self.clear_messages(layers);
            }
            for step in 0..layers.len() {
                let index = scheduled(layers.len(), iteration, step);
                let hidden = (index == 0).then(|| self.hide_last_bit());
                self.update(simd, &layers[index]);
                if let Some(total) = hidden {
                    self.set_last_bit(total);
                    self.messages[0].0[0][0] = 0;
                }
            }
        }
        MAX_ITERATIONS
    }

    /// Replaces `bytes` by the information bits. Returns how many had a total of 0, and read as 0.
    pub fn decide(&self, code: &Code, bytes: &mut Vec<u8>) -> usize {
        let groups = &self.groups[..code.information_groups()];
        bytes.clear();
        for group in groups {
            bytes.extend(group.bytes());
        }
        groups.iter().map(Group::undecided).sum()
    }

    #[inline(always)]
    fn clear_messages(&mut self, layers: &[Layer]) {
        let degrees = layers.iter().map(|layer| layer.edges.len());
        self.messages.clear();
        self.messages.resize(degrees.clone().sum(), Row::ZERO);
        self.seen.resize(degrees.fold(0, usize::max), Row::ZERO);
    }

    /// Check 0 has no parity bit before its own, where the cyclic shift gives it the codeword's
    /// last bit. So a certain 0 stands in for that bit during layer 0. Returns its true total.
    #[inline(always)]
    fn hide_last_bit(&mut self) -> i8 {
        let total = self.groups[self.groups.len() - 1].get(GROUP - 1);
        self.set_last_bit(i8::MAX);
        total
    }

    #[inline(always)]
    fn set_last_bit(&mut self, total: i8) {
        let last = self.groups.len() - 1;
        self.groups[last].set(GROUP - 1, total);
    }

    /// Whether the signs meet every check. Until they nearly do, this ends at the first layer.
    #[inline(always)]
    fn is_codeword<S: Simd>(&mut self, simd: S, layers: &[Layer]) -> bool {
        let hidden = self.hide_last_bit();
        let mut all_hold = self.holds(simd, &layers[0]);
        self.set_last_bit(hidden);
        for layer in &layers[1..] {
            all_hold = all_hold && self.holds(simd, layer);
        }
        all_hold
    }

    #[inline(always)]
    fn holds<S: Simd>(&self, simd: S, layer: &Layer) -> bool {
        let mut signs = [i8x64::splat(simd, 0); BLOCKS];
        for edge in &layer.edges {
            for (block, signs) in signs.iter_mut().enumerate() {
                *signs ^= self.groups[edge.group].read(simd, edge.shift, block);
            }
        }
        let mut any = signs[0];
        for &signs in &signs[1..] {
            any |= signs;
        }
        any.simd_lt(0).all_false()
    }

    /// Renews the messages of one layer, and the totals of its bits.
    #[inline(always)]
    fn update<S: Simd>(&mut self, simd: S, layer: &Layer) {
        let degree = layer.edges.len();
        let groups = &mut self.groups[..];
        let messages = &mut self.messages[layer.first_edge..][..degree];
        let seen = &mut self.seen[..degree];
        for (&edge, seen) in layer.edges.iter().zip(&mut *seen) {
            let group = &groups[edge.group];
            for block in 0..BLOCKS {
                seen.write(block, group.read(simd, edge.shift, block));
            }
        }

        let zero = i8x64::splat(simd, 0);
        let mut replies = [Inputs::new(zero, zero, zero).replies(); BLOCKS];
        for (block, replies) in replies.iter_mut().enumerate() {
            *replies = check(simd, seen, messages, block);
        }

        for (index, &edge) in layer.edges.iter().enumerate() {
            let (group, seen) = (&mut groups[edge.group], &seen[index]);
            let message = &mut messages[index];
            if index < degree - layer.repeats {
                for (block, replies) in replies.iter().enumerate() {
                    let total = seen.read(simd, block);
                    group.write(block, renew(replies, total, total, message, block));
                }
            } else {
                // An earlier edge has changed this group since it was read, and that must stay.
                let changed = group.clone();
                for (block, replies) in replies.iter().enumerate() {
                    let (seen, total) = (
                        seen.read(simd, block),
                        changed.read(simd, edge.shift, block),
                    );
                    group.write(block, renew(replies, seen, total, message, block));
                }
            }
            group.close(edge.shift);
        }
    }
}

/// The layer to update at a step of an iteration.
///
/// The parity bits chain each layer to the next, and in one iteration news travels far along that
/// chain only in the direction of the updates. So odd iterations go backwards, which saves a third
/// of the iterations at the lowest rates. They do so within each fifth of the layers: turning the
/// whole order round would update the layers at its ends twice in a row, to little effect.
#[inline(always)]
fn scheduled(layers: usize, iteration: u32, step: usize) -> usize {
    if iteration.is_multiple_of(2) {
        return step;
    }
    let run = (layers / 5).max(1);
    let start = step - step % run;
    (start + run).min(layers) - 1 - (step - start)
}

/// The replies of one block of checks. A bit's input is its total less the check's own message.
#[inline(always)]
fn check<S: Simd>(simd: S, seen: &[Row], messages: &[Row], block: usize) -> Replies<S> {
    let mut inputs = Inputs::new(
        input(simd, &seen[0], &messages[0], block),
        input(simd, &seen[1], &messages[1], block),
        input(simd, &seen[2], &messages[2], block),
    );
    for (seen, message) in seen[3..].iter().zip(&messages[3..]) {
        inputs.add(input(simd, seen, message, block));
    }
    inputs.replies()
}

#[inline(always)]
fn input<S: Simd>(simd: S, seen: &Row, message: &Row, block: usize) -> i8x64<S> {
    seen.read(simd, block)
        .saturating_sub(message.read(simd, block))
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
    message: &mut Row,
    block: usize,
) -> i8x64<S> {
    let old = message.read(total.simd, block);
    let renewed = total.saturating_add(replies.to(seen.saturating_sub(old)) - old);
    message.write(block, old + (renewed - total));
    renewed
}
