//! The choice of codes, and the lengths that follow from it.

use super::{Randomizer, Rate, ReedSolomon};

pub const MARKER_BITS: u64 = 32;

/// The coding of one telemetry channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Code {
    /// The inner code, if any.
    pub convolutional: Option<Rate>,
    /// The outer code, if any.
    pub reed_solomon: Option<ReedSolomon>,
    /// The length of a transfer frame. With Reed-Solomon it is a multiple of the depth and at most
    /// [`ReedSolomon::longest_frame`]; a shorter frame shortens the code.
    pub frame_bytes: usize,
    /// The sequence that whitens the frame and its parity.
    pub randomizer: Randomizer,
}

impl Code {
    /// Information bits per channel bit, marker included.
    pub fn rate(&self) -> f64 {
        let (data, sent) = self.convolutional.map_or((1, 1), Rate::fraction);
        (8 * self.frame_bytes) as f64 * f64::from(data)
            / (self.cadu_bits() as f64 * f64::from(sent))
    }

    /// The index in the encoder's stream of the first channel bit of this frame's marker.
    pub fn frame_start(&self, frame: u64) -> u64 {
        self.channel_bits(0, frame * self.cadu_bits())
    }

    /// The length of the code block: the frame and its Reed-Solomon parity.
    pub(super) fn block_bytes(&self) -> usize {
        self.frame_bytes + self.reed_solomon.map_or(0, ReedSolomon::parity_bytes)
    }

    /// The length of a channel access data unit (CADU): a marker and a code block.
    pub(super) fn cadu_bits(&self) -> u64 {
        MARKER_BITS + 8 * self.block_bytes() as u64
    }

    /// The number of phases of the puncturing pattern.
    pub(super) fn period(&self) -> usize {
        self.convolutional.map_or(1, Rate::period)
    }

    /// The channel bits that carry so many bits, from this phase of the puncturing pattern on.
    pub(super) fn channel_bits(&self, phase: usize, bits: u64) -> u64 {
        self.convolutional.map_or(bits, |rate| {
            rate.channel_bits(phase as u64 + bits) - rate.channel_bits(phase as u64)
        })
    }
}
