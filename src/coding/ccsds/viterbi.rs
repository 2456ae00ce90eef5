//! Viterbi's maximum-likelihood decoder for the CCSDS code of rate 1/2 and constraint length 7.
//!
//! The 64 path metrics are 16-bit correlations in four vectors. All arithmetic on them is exact,
//! so every instruction set gives the same bits. A state is the last six bits, the newest lowest.

use super::convolutional::{MEMORY, outputs};
use fearless_simd::{Level, dispatch, i8x32, i16x16, prelude::*};

const STATES: usize = 1 << MEMORY;

/// Soft bits are rounded to sixteenths and held within ±32.
const LEVELS_PER_UNIT: f32 = 16.0;
const MAX_LEVEL: f32 = 511.0;

/// Steps between two renormalisations. Metrics lie within 24 `MAX_LEVEL` of each other and move by
/// at most 2 `MAX_LEVEL` a step, so they stay within 56 `MAX_LEVEL`, which fits 16 bits.
const RENORMALIZE_STEPS: usize = 16;

/// The handicap of the other states when the starting state is known: more than a path can make up.
const EXCLUDED: i16 = -24 * MAX_LEVEL as i16;

/// The least traceback depth: twice the 90 bits that CCSDS 130.1-G suggests for rate 7/8.
const DEPTH: usize = 192;

/// Steps whose decisions are kept. A traceback through all of them releases all but `DEPTH`.
const WINDOW: usize = 2048;

/// A streaming soft-decision decoder of the rate-1/2 code.
pub struct Viterbi {
    level: Level,
    metrics: [i16; STATES],
    /// For each step, a bit for each state: whether its survivor comes from a state of 32 or more.
    decisions: Vec<u64>,
    /// The first soft bit of a pair whose second is still to come.
    unpaired: Option<f32>,
}

impl Default for Viterbi {
    /// A decoder that joins the stream in an unknown state.
    fn default() -> Self {
        Self {
            level: Level::new(),
            metrics: [0; STATES],
            decisions: Vec::with_capacity(WINDOW),
            unpaired: None,
        }
    }
}

impl Viterbi {
    /// Takes soft bits as rate 1/2 sends them (c1, inverted c2, c1, ...) and appends the bits that
    /// are settled, one to a byte. They lag by 192 to 2047 bits, however the stream is cut up.
    pub fn decode(&mut self, mut soft: &[f32], bits: &mut Vec<u8>) {
        if let (Some(first), [second, rest @ ..]) = (self.unpaired, soft) {
            self.unpaired = None;
            self.decode(&[first, *second], bits);
            soft = rest;
        }
        let (mut pairs, odd) = soft.as_chunks();
        self.unpaired = self.unpaired.or(odd.first().copied());
        while !pairs.is_empty() {
            let kept = self.decisions.len();
            let (now, later) = pairs.split_at(pairs.len().min(WINDOW - kept));
            self.decisions.resize(kept + now.len(), 0);
            let (metrics, decisions) = (&mut self.metrics, &mut self.decisions[kept..]);
            dispatch!(self.level, simd => add_compare_select(simd, now, metrics, decisions));
            if self.decisions.len() == WINDOW {
                let best = (0..STATES).max_by_key(|&state| self.metrics[state]);
                self.trace_back(best.unwrap_or(0), WINDOW - DEPTH, bits);
            }
            pairs = later;
        }
    }

    /// Starts afresh in a known state. The next call to `decode` must bring at least six pairs,
    /// which the handicap needs to die out before the metrics are renormalised.
    pub(super) fn start(&mut self, state: usize) {
        self.metrics = [EXCLUDED; STATES];
        self.metrics[state] = 0;
        self.decisions.clear();
        self.unpaired = None;
    }

    /// Appends all remaining bits of the best path that ends in a known state.
    pub(super) fn finish(&mut self, state: usize, bits: &mut Vec<u8>) {
        self.trace_back(state, self.decisions.len(), bits);
    }

    /// Follows a state's survivor back, and releases its oldest `count` bits.
    fn trace_back(&mut self, state: usize, count: usize, bits: &mut Vec<u8>) {
        let start = bits.len();
        bits.resize(start + self.decisions.len(), 0);
        let mut state = state as u32;
        for (bit, decisions) in bits[start..].iter_mut().zip(&self.decisions).rev() {
            *bit = state as u8 & 1;
            // The state's decision is the highest bit of the state before.
            let decision = decisions.rotate_left(5).rotate_right(state) as u32 & 1 << 5;
            state = state >> 1 | decision;
        }
        bits.truncate(start + count);
        self.decisions.drain(..count);
    }

    /// A decoder that is held to one instruction set.
    #[cfg(test)]
    pub(super) fn with_level(level: Level) -> Self {
        Self {
            level,
            ..Self::default()
        }
    }
}

/// Rounds a soft bit to its level. NaN is an erasure.
#[inline(always)]
fn quantize(soft: f32) -> i16 {
    // Adding 1.5 x 2^23 leaves the rounded value in the lowest bits, and vectorises as no cast
    // does.
    const ROUNDER: f32 = 12_582_912.0;
    let known = if soft.is_nan() { 0.0 } else { soft };
    ((known * LEVELS_PER_UNIT).clamp(-MAX_LEVEL, MAX_LEVEL) + ROUNDER).to_bits() as i16
}

/// Advances the path metrics by one step for each pair.
#[inline(always)]
fn add_compare_select<S: Simd>(
    simd: S,
    pairs: &[[f32; 2]],
    metrics: &mut [i16; STATES],
    decisions: &mut [u64],
) {
    let levels = &mut [[0; 2]; WINDOW][..pairs.len()];
    for (level, &soft) in levels
        .as_flattened_mut()
        .iter_mut()
        .zip(pairs.as_flattened())
    {
        *level = quantize(soft);
    }

    // What is sent from state n to state 2n. From state n + 16, c1 is the same and c2 the opposite.
    let c1_signs = i16x16::from_fn(simd, |n| 1 - 2 * i16::from(outputs(2 * n as u8)[0]));
    let c2_signs = i16x16::from_fn(simd, |n| 2 * i16::from(outputs(2 * n as u8)[1]) - 1);
    let mut paths = [i16x16::splat(simd, 0); 4];
    for (path, stored) in paths.iter_mut().zip(metrics.chunks_exact(16)) {
        *path = i16x16::from_slice(simd, stored);
    }
    let runs = levels.chunks(RENORMALIZE_STEPS);
    for (levels, decisions) in runs.zip(decisions.chunks_mut(RENORMALIZE_STEPS)) {
        for (&[c1, c2], decision) in levels.iter().zip(decisions) {
            let (c1, c2) = (c1_signs * c1, c2_signs * c2);
            let (first, first_choices) = butterflies(paths[0], paths[2], c1 + c2);
            let (second, second_choices) = butterflies(paths[1], paths[3], c1 - c2);
            paths = [first.0, first.1, second.0, second.1];
            *decision = first_choices | second_choices << 32;
        }
        let reference = i16x16::splat(simd, paths[0][0]);
        for path in &mut paths {
            *path -= reference;
        }
    }
    for (path, stored) in paths.iter().zip(metrics.chunks_exact_mut(16)) {
        path.store_slice(stored);
    }
}

/// Sixteen butterflies, from states n and n + 32 to states 2n and 2n + 1. Gives the new metrics and
/// their decisions, both in the order of the states.
#[inline(always)]
fn butterflies<S: Simd>(
    lower: i16x16<S>,
    upper: i16x16<S>,
    branch: i16x16<S>,
) -> ((i16x16<S>, i16x16<S>), u64) {
    let even = (lower + branch, upper - branch);
    let odd = (lower - branch, upper + branch);
    // The even state's decision is the sign of a lane's low byte, and the odd state's of its high
    // one.
    let signs = even.1.simd_gt(even.0).to_vector() & 0x00FF | odd.1.simd_gt(odd.0).to_vector() << 8;
    (
        even.0.max(even.1).interleave(odd.0.max(odd.1)),
        signs.bitcast::<i8x32<S>>().simd_lt(0).to_bitmask(),
    )
}
