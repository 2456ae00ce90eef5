//! CCSDS telemetry synchronisation and channel coding, after CCSDS 131.0-B-5.
//!
//! ```text
//! frame -> Reed-Solomon, interleaved -> randomiser -> sync marker in front -> convolutional code
//! ```
//!
//! Every stage but the marker may be left out. The turbo and LDPC codes are not covered.

mod ambiguity;
mod convolutional;
mod decoder;
mod encoder;
mod error_rate;
mod galois;
mod marker;
mod randomizer;
mod reed_solomon;
mod synchronizer;
#[cfg(test)]
mod tests;
mod viterbi;
mod viterbi_errors;

pub use ambiguity::Ambiguity;
pub use convolutional::Rate;
pub use decoder::{Decoder, Frame};
pub use encoder::Encoder;
pub use randomizer::Randomizer;
pub use reed_solomon::ReedSolomon;
pub use viterbi::Viterbi;

use marker::MARKER_BITS;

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
    fn block_bytes(&self) -> usize {
        self.frame_bytes + self.reed_solomon.map_or(0, ReedSolomon::parity_bytes)
    }

    /// The length of a channel access data unit (CADU): a marker and a code block.
    fn cadu_bits(&self) -> u64 {
        MARKER_BITS + 8 * self.block_bytes() as u64
    }

    /// The number of phases of the puncturing pattern.
    fn period(&self) -> usize {
        self.convolutional.map_or(1, Rate::period)
    }

    /// The channel bits that carry so many bits, from this phase of the puncturing pattern on.
    fn channel_bits(&self, phase: usize, bits: u64) -> u64 {
        self.convolutional.map_or(bits, |rate| {
            rate.channel_bits(phase as u64 + bits) - rate.channel_bits(phase as u64)
        })
    }
}
