//! The receiving end of CCSDS 131.0-B-5: from soft bits to transfer frames.
//!
//! The markers on both sides of a block are known, so the Viterbi decoder starts and ends each
//! block in a known state. A frame is complete six bits into the next marker, and a slip spoils
//! no frame but its own.

use super::ambiguity::Ambiguity;
use super::code::MARKER_BITS;
use super::convolutional::{MEMORY, Rate};
use super::marker::MARKER;
use super::randomizer::randomize;
use super::reed_solomon::Codec;
use super::synchronizer::{Alignment, Synchronizer};
use super::{Code, Viterbi};

/// The most soft bits that are buffered at once, however many are pushed.
const CHUNK: usize = 8192;

/// The convolutional encoder's state after a marker, and after the first bits of one.
const STATE_AFTER_MARKER: usize = MARKER as usize % (1 << MEMORY);
const STATE_AFTER_TAIL: usize = MARKER as usize >> (MARKER_BITS as usize - MEMORY);

/// A received frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// The index of the marker's first channel bit, among all the soft bits pushed.
    pub start: u64,
    /// The frame, derandomised. A Reed-Solomon word that fails is passed on as it came.
    pub bytes: Vec<u8>,
    /// The frame's soft channel bits, marker included, with the ambiguity undone.
    pub soft: Vec<f32>,
}

/// The frame synchroniser and the decoders behind it, in bounded memory.
pub struct Decoder {
    code: Code,
    synchronizer: Synchronizer,
    viterbi: Viterbi,
    sequence: Vec<u8>,
    outer: Option<Codec>,
    /// Room for one block: its depunctured soft bits, and its bits one to a byte.
    pairs: Vec<f32>,
    bits: Vec<u8>,
}

impl Decoder {
    /// A decoder that joins the stream at an unknown place. It locks on the second or third marker
    /// and delivers frames from the first.
    pub fn new(code: Code, ambiguity: Ambiguity) -> Self {
        Self::behind(Synchronizer::new(code, ambiguity), code)
    }

    /// A decoder with ideal synchronisation, whose first soft bit is this channel bit of the
    /// encoder's stream. It delivers every frame from the first whole one on.
    pub fn aligned(code: Code, first_bit: u64) -> Self {
        Self::behind(Synchronizer::aligned(code, first_bit), code)
    }

    fn behind(synchronizer: Synchronizer, code: Code) -> Self {
        Self {
            code,
            synchronizer,
            viterbi: Viterbi::default(),
            sequence: code.randomizer.sequence(code.block_bytes()),
            outer: code.reed_solomon.map(Codec::new),
            pairs: Vec::new(),
            bits: Vec::new(),
        }
    }

    /// Takes soft bits `ln(P(0) / P(1))` and appends the frames that they complete. Zero and NaN
    /// are erasures. With the convolutional code a frame needs up to 13 soft bits beyond its end.
    pub fn push(&mut self, soft: &[f32], frames: &mut Vec<Frame>) {
        for chunk in soft.chunks(CHUNK) {
            self.synchronizer.extend(chunk);
            while let Some(alignment) = self.synchronizer.next_frame() {
                frames.push(self.decode(alignment));
            }
        }
    }

    /// The times that the synchroniser went back to searching.
    pub fn losses_of_lock(&self) -> u64 {
        self.synchronizer.losses_of_lock
    }

    /// The times that the ambiguity or the frames' place changed after the first lock.
    pub fn slips(&self) -> u64 {
        self.synchronizer.slips
    }

    fn decode(&mut self, alignment: Alignment) -> Frame {
        let Alignment {
            start,
            phase,
            resolution,
        } = alignment;
        let code = self.code;
        let buffer = self.synchronizer.buffer();
        let mut soft = buffer.read(start, alignment.tail_end(&code), resolution);
        let block = &soft[code.channel_bits(phase, MARKER_BITS) as usize..];

        self.bits.clear();
        match code.convolutional {
            Some(rate) => self.decode_inner(rate, phase + MARKER_BITS as usize, block),
            None => self
                .bits
                .extend(block.iter().map(|&soft| u8::from(soft < 0.0))),
        }
        let mut bytes: Vec<u8> = self.bits.as_chunks().0.iter().map(pack).collect();
        randomize(&mut bytes, &self.sequence);
        if let Some(outer) = &self.outer {
            outer.correct(&mut bytes);
        }

        bytes.truncate(code.frame_bytes);
        soft.truncate(code.channel_bits(phase, code.cadu_bits()) as usize);
        Frame { start, bytes, soft }
    }

    /// Decodes a block and its tail into `bits`.
    fn decode_inner(&mut self, rate: Rate, phase: usize, soft: &[f32]) {
        let pairs = if rate == Rate::Half {
            soft
        } else {
            self.pairs.clear();
            self.pairs
                .resize(2 * (8 * self.code.block_bytes() + MEMORY), 0.0);
            rate.depuncture(phase, soft, &mut self.pairs);
            &self.pairs
        };
        self.viterbi.start(STATE_AFTER_MARKER);
        self.viterbi.decode(pairs, &mut self.bits);
        self.viterbi.finish(STATE_AFTER_TAIL, &mut self.bits);
    }
}

/// Eight bits, the highest first, as a byte. The product gathers them in its top byte.
fn pack(bits: &[u8; 8]) -> u8 {
    (u64::from_le_bytes(*bits).wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
}
