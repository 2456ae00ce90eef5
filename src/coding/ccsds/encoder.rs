//! The sending end of CCSDS 131.0-B-5: from transfer frames to channel bits.

use super::Code;
use super::convolutional::{ConvolutionalEncoder, spread};
use super::marker::MARKER;
use super::randomizer::randomize;
use super::reed_solomon::Codec;

/// Turns frames into one unbroken stream of channel bits.
pub struct Encoder {
    frame_bytes: usize,
    outer: Option<Codec>,
    sequence: Vec<u8>,
    inner: Option<ConvolutionalEncoder>,
    /// The marker, and room for a block.
    cadu: Vec<u8>,
}

impl Encoder {
    /// An encoder at the start of its stream.
    pub fn new(code: Code) -> Self {
        Self {
            frame_bytes: code.frame_bytes,
            outer: code.reed_solomon.map(Codec::new),
            sequence: code.randomizer.sequence(code.block_bytes()),
            inner: code.convolutional.map(ConvolutionalEncoder::new),
            cadu: [&MARKER.to_be_bytes()[..], &vec![0; code.block_bytes()]].concat(),
        }
    }

    /// Appends the channel bits of a marker and this frame's block, one to a byte.
    ///
    /// # Panics
    ///
    /// If the frame does not have the code's length.
    pub fn encode(&mut self, frame: &[u8], bits: &mut Vec<u8>) {
        let block = &mut self.cadu[size_of_val(&MARKER)..];
        block[..self.frame_bytes].copy_from_slice(frame);
        if let Some(outer) = &self.outer {
            outer.encode(block);
        }
        randomize(block, &self.sequence);
        match &mut self.inner {
            Some(inner) => inner.encode(&self.cadu, bits),
            None => bits.extend(
                self.cadu
                    .iter()
                    .flat_map(|&byte| spread(byte).to_be_bytes()),
            ),
        }
    }
}
