//! The arithmetic of 64 parity checks side by side, in 8-bit log-likelihood ratios.
//!
//! Sum-product sends each bit the min* of the check's other inputs. Here the two least reliable
//! bits get that, and the rest share one message, the min* of all the inputs: their own hardly
//! counts in it. The work is one min* for each input, where the exact rule takes three.

use fearless_simd::{i8x64, prelude::*, u8x16, u8x64};

/// Steps of the fixed-point scale in one unit of the natural-log ratio. It is the finest scale on
/// which the correction falls to zero within the 16 entries of a byte shuffle.
const SCALE: f32 = 6.0;
/// `ln(1 + exp(-x))` on that scale, to the nearest step.
const CORRECTION: [u8; 16] = [4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0];
/// The largest message. The difference of two must fit in a byte.
const MAX_MESSAGE: u8 = 63;
/// The largest ratio from the channel: no more than a message, so that checks can overrule any bit.
const MAX_CHANNEL: f32 = 63.0;

/// A log-likelihood ratio on the decoder's scale. NaN says nothing, and so becomes 0.
#[inline(always)]
pub fn quantise(soft: f32) -> i8 {
    // Adding 1.5 * 2^23 leaves the nearest integer in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let steps = if soft.is_nan() { 0.0 } else { soft * SCALE };
    (steps.clamp(-MAX_CHANNEL, MAX_CHANNEL) + ROUNDER).to_bits() as i8
}

#[inline(always)]
fn correction<S: Simd>(x: u8x64<S>) -> u8x64<S> {
    let table = u8x64::block_splat(u8x16::load_array(x.simd, CORRECTION));
    table.swizzle_dyn_within_blocks(x.min(15))
}

#[inline(always)]
fn sorted<S: Simd>(a: u8x64<S>, b: u8x64<S>) -> (u8x64<S>, u8x64<S>) {
    (a.min(b), a.max(b))
}

/// The reliability of the sum of two bits:
///
/// `min(a, b) + ln(1 + exp(-(a + b))) - ln(1 + exp(-|a - b|))`
#[inline(always)]
fn min_star<S: Simd>(a: u8x64<S>, b: u8x64<S>) -> u8x64<S> {
    let (low, high) = sorted(a, b);
    low + correction(a.saturating_add(b)) - correction(high - low)
}

/// Min* without the term in `a + b`, which matters only between two weak inputs.
#[inline(always)]
fn strong_min_star<S: Simd>(a: u8x64<S>, b: u8x64<S>) -> u8x64<S> {
    let (low, high) = sorted(a, b);
    low.saturating_sub(correction(high - low))
}

/// `value`, negated in the lanes where `sign` is negative.
#[inline(always)]
fn signed<S: Simd>(value: i8x64<S>, sign: i8x64<S>) -> i8x64<S> {
    let negative = sign.simd_lt(0).to_vector();
    (value ^ negative) - negative
}

/// What the checks have gathered from their bits so far.
pub struct Inputs<S: Simd> {
    /// The product of the signs, in the top bit.
    signs: i8x64<S>,
    weakest: u8x64<S>,
    second: u8x64<S>,
    /// The min* of all but those two.
    rest: u8x64<S>,
}

impl<S: Simd> Inputs<S> {
    /// Every check has at least three inputs.
    #[inline(always)]
    pub fn new(a: i8x64<S>, b: i8x64<S>, c: i8x64<S>) -> Self {
        let (low, high) = sorted(a.unsigned_abs(), b.unsigned_abs());
        let (weakest, other) = sorted(low, c.unsigned_abs());
        let (second, rest) = sorted(high, other);
        Self {
            signs: a ^ b ^ c,
            weakest,
            second,
            rest,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, input: i8x64<S>) {
        let (weakest, other) = sorted(self.weakest, input.unsigned_abs());
        let (second, strong) = sorted(self.second, other);
        *self = Self {
            signs: self.signs ^ input,
            weakest,
            second,
            rest: strong_min_star(self.rest, strong),
        };
    }

    #[inline(always)]
    pub fn replies(&self) -> Replies<S> {
        let without_weakest = min_star(self.second, self.rest);
        Replies {
            weakest: self.weakest,
            second: self.second,
            to_weakest: self.message(without_weakest),
            to_second: self.message(min_star(self.weakest, self.rest)),
            to_rest: self.message(min_star(self.weakest, without_weakest)),
        }
    }

    #[inline(always)]
    fn message(&self, reliability: u8x64<S>) -> i8x64<S> {
        signed(reliability.min(MAX_MESSAGE).cast_signed(), self.signs)
    }
}

/// The checks' three messages, each with the product of all the signs.
#[derive(Clone, Copy)]
pub struct Replies<S: Simd> {
    weakest: u8x64<S>,
    second: u8x64<S>,
    to_weakest: i8x64<S>,
    to_second: i8x64<S>,
    to_rest: i8x64<S>,
}

impl<S: Simd> Replies<S> {
    /// The message to the bit that gave an input.
    #[inline(always)]
    pub fn to(&self, input: i8x64<S>) -> i8x64<S> {
        let size = input.unsigned_abs();
        let other = size
            .simd_eq(self.second)
            .select(self.to_second, self.to_rest);
        signed(
            size.simd_eq(self.weakest).select(self.to_weakest, other),
            input,
        )
    }
}
