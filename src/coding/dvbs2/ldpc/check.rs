//! The arithmetic of 64 parity checks side by side, in 8-bit log-likelihood ratios.
//!
//! The rule is the approximate min* of Jones, Valles, Smith and Villasenor: the least reliable bit
//! gets the sum-product message, and all the others share one that includes their own input.

use fearless_simd::{i8x64, prelude::*, u8x16, u8x64};

/// Steps of the fixed-point scale in one unit of the natural-log ratio.
const SCALE: f32 = 6.0;
/// `ln(1 + exp(-x))` on that scale, to the nearest step.
const CORRECTION: [u8; 16] = [4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0];
/// The largest message. The difference of two must fit in a byte.
const MAX_MESSAGE: u8 = 63;
/// The largest ratio from the channel.
const MAX_CHANNEL: f32 = 63.0;

/// A log-likelihood ratio on the decoder's scale. NaN says nothing, and so becomes 0.
#[inline(always)]
pub fn quantise(soft: f32) -> i8 {
    // Adding 1.5 * 2^23 leaves the nearest integer in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let steps = if soft.is_nan() { 0.0 } else { soft * SCALE };
    (steps.clamp(-MAX_CHANNEL, MAX_CHANNEL) + ROUNDER).to_bits() as i8
}

/// The reliability of the sum of two bits:
///
/// `min(a, b) + ln(1 + exp(-(a + b))) - ln(1 + exp(-|a - b|))`
#[inline(always)]
fn min_star<S: Simd>(a: u8x64<S>, b: u8x64<S>) -> u8x64<S> {
    let table = u8x64::block_splat(u8x16::load_array(a.simd, CORRECTION));
    let (low, high) = (a.min(b), a.max(b));
    let of_sum = table.swizzle_dyn_within_blocks(a.saturating_add(b).min(15));
    let of_difference = table.swizzle_dyn_within_blocks((high - low).min(15));
    low + of_sum - of_difference
}

/// What the checks have gathered from their bits so far.
#[derive(Clone, Copy)]
pub struct Inputs<S: Simd> {
    /// The product of the signs, in the top bit.
    signs: i8x64<S>,
    weakest: u8x64<S>,
    /// The min* of all but the weakest.
    rest: u8x64<S>,
}

impl<S: Simd> Inputs<S> {
    #[inline(always)]
    pub fn new(first: i8x64<S>, second: i8x64<S>) -> Self {
        let (a, b) = (first.unsigned_abs(), second.unsigned_abs());
        Self {
            signs: first ^ second,
            weakest: a.min(b),
            rest: a.max(b),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, input: i8x64<S>) {
        let size = input.unsigned_abs();
        self.signs ^= input;
        self.rest = min_star(self.rest, self.weakest.max(size));
        self.weakest = self.weakest.min(size);
    }

    #[inline(always)]
    pub fn replies(self) -> Replies<S> {
        let negative = self.signs.simd_lt(0).to_vector();
        let to_weakest = self.rest.min(MAX_MESSAGE).cast_signed();
        let to_others = min_star(self.rest, self.weakest)
            .min(MAX_MESSAGE)
            .cast_signed();
        Replies {
            weakest: self.weakest,
            to_weakest: (to_weakest ^ negative) - negative,
            to_others: (to_others ^ negative) - negative,
        }
    }
}

/// The checks' two messages, with the product of all the signs.
#[derive(Clone, Copy)]
pub struct Replies<S: Simd> {
    weakest: u8x64<S>,
    to_weakest: i8x64<S>,
    to_others: i8x64<S>,
}

impl<S: Simd> Replies<S> {
    /// The message to the bit that gave an input.
    #[inline(always)]
    pub fn to(&self, input: i8x64<S>) -> i8x64<S> {
        let is_weakest = input.unsigned_abs().simd_eq(self.weakest);
        let negative = input.simd_lt(0).to_vector();
        (is_weakest.select(self.to_weakest, self.to_others) ^ negative) - negative
    }
}
