//! The attached sync marker of CCSDS 131.0-B-5 as it appears on the channel, and its detection.
//!
//! Once the marker has filled the convolutional encoder's memory, its channel bits no longer depend
//! on the data: 52 of them at rate 1/2, and 29 or 30 at rate 7/8. A place is scored by the
//! likelihood ratio of those bits against random ones, which is Massey's optimum rule:
//!
//! `score = Σ log2(2 P(the marker's bit | the soft bit))`
//!
//! Random bits reach a score of `s` with a probability under `2^-s`, however the soft bits are
//! scaled.

use super::ambiguity::{Resolution, SoftBuffer};
use super::code::{Code, MARKER_BITS};
use super::convolutional::{MEMORY, Rate};
use std::sync::LazyLock;

pub const MARKER: u32 = 0x1ACF_FC1D;

/// The most channel bits that a marker takes.
pub const MARKER_SPAN: u64 = 2 * MARKER_BITS;

/// Soft bits are scored in eighths and held within ±4, so that one that is sure and wrong, as under
/// an interferer's pulse, costs no more than six right ones bring.
const LEVELS_PER_UNIT: f32 = 8.0;
const MAX_LEVEL: i32 = 32;

/// A bit's score at each level, from surely wrong to surely right.
static SCORES: LazyLock<[f32; 2 * MAX_LEVEL as usize + 1]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        let soft = (n as i32 - MAX_LEVEL) as f32 / LEVELS_PER_UNIT;
        1.0 - libm::log2f(1.0 + libm::expf(-soft))
    })
});

/// The marker's channel bits at one phase of the puncturing pattern, the first one lowest.
#[derive(Clone, Copy)]
pub struct Template {
    bits: u64,
    /// The run of bits that do not depend on the data before the marker.
    known: u64,
    length: u32,
    /// The wrong hard decisions with which a place is still worth scoring.
    tolerance: u32,
}

impl Template {
    pub fn new(code: &Code, phase: usize) -> Self {
        let register = |step| (MARKER >> (MARKER_BITS as usize - 1 - step)) as u8;
        let steps = 0..MARKER_BITS as usize;
        let (sent, unknown): (Vec<u8>, _) = match code.convolutional {
            Some(rate) => (
                steps
                    .flat_map(|step| rate.send(phase + step, register(step)))
                    .collect(),
                code.channel_bits(phase, MEMORY as u64),
            ),
            None => (steps.map(|step| register(step) & 1).collect(), 0),
        };
        let known = u64::MAX >> (64 - sent.len()) & u64::MAX << unknown;
        Self {
            bits: sent
                .iter()
                .rfold(0, |bits, &bit| bits << 1 | u64::from(bit)),
            known,
            length: known.count_ones(),
            // At a BER of 0.1 after decoding, 97 % of the markers or more have no more than this.
            tolerance: match code.convolutional {
                Some(Rate::Half) => 13,
                None | Some(Rate::TwoThirds) => 8,
                Some(Rate::ThreeQuarters) => 6,
                Some(Rate::FiveSixths | Rate::SevenEighths) => 5,
            },
        }
    }

    /// Whether these hard decisions are near the marker or its inverse. Under 1 % of random ones
    /// are.
    #[inline(always)]
    pub fn resembles(&self, decisions: u64) -> bool {
        let wrong = self.distance(decisions);
        wrong.min(self.length - wrong) <= self.tolerance
    }

    /// Whether most of these hard decisions are the opposite of the marker's.
    pub fn is_inverted(&self, decisions: u64) -> bool {
        self.distance(decisions) > self.length / 2
    }

    #[inline(always)]
    fn distance(&self, decisions: u64) -> u32 {
        ((decisions ^ self.bits) & self.known).count_ones()
    }

    /// The evidence, in bits, that a marker starts here. Erasures and NaN count for nothing.
    pub fn score(&self, buffer: &SoftBuffer, start: u64, resolution: Resolution) -> f32 {
        let (scores, first) = (&*SCORES, self.known.trailing_zeros());
        let score = |n: u32| {
            let soft = buffer.get(start + u64::from(n), resolution);
            let level = ((soft * LEVELS_PER_UNIT) as i32).clamp(-MAX_LEVEL, MAX_LEVEL);
            let sign = 1 - 2 * (self.bits >> n & 1) as i32;
            scores[(MAX_LEVEL + sign * level) as usize]
        };
        (first..first + self.length).map(score).sum()
    }
}
