//! From a BBFRAME to labels, and from soft bits back (5.2.2 and 5.3).

use std::sync::LazyLock;

use fearless_simd::Level;

use super::{MODES, Mode, dispatch, interleaver, ldpc};

impl Mode {
    /// Replaces `labels` by those of a BBFRAME of [`frame_bits`](Self::frame_bits) bits.
    pub fn encode(&self, frame: &[u8], labels: &mut Vec<u8>) {
        assert_eq!(8 * frame.len(), self.frame_bits(), "bits of {self:?}");
        let mut word = Vec::with_capacity(self.ldpc.information_bits / 8);
        word.extend_from_slice(frame);
        scramble(&mut word);
        self.bch().append_parity(&mut word);
        let codeword = ldpc::encode(self.ldpc, &word);
        interleaver::interleave(self, &codeword, labels);
    }
}

/// What became of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Iterations of the LDPC decoder: 0 for a frame that arrived without error, and at most 50.
    pub iterations: u32,
    /// Whether the BCH decoder accepted the frame.
    pub is_valid: bool,
}

/// The buffers for decoding frames of any mode. No frame leaves a trace in the next.
#[derive(Default)]
pub struct Decoder {
    channel: Vec<i8>,
    ldpc: ldpc::Decoder,
}

impl Decoder {
    /// Replaces `frame` by the decoded BBFRAME, or by the best guess at it.
    ///
    /// `soft[k * mode.data_symbols() + j]` is `ln(P(0) / P(1))` for bit `k` of symbol `j`, where
    /// bit 0 is the label's highest. Any value will do, and NaN counts as 0.
    pub fn decode(&mut self, mode: &Mode, soft: &[f32], frame: &mut Vec<u8>) -> Decoded {
        let iterations = self.decode_ldpc(mode, soft);
        let undecided = self.ldpc.decide(mode.ldpc, frame);
        // Undecided bits read as zeros, and a word of zeros would pass any linear code.
        let is_valid = undecided <= mode.bch().parity_bits() && mode.bch().correct(frame);
        frame.truncate(mode.frame_bits() / 8);
        scramble(frame);
        Decoded {
            iterations,
            is_valid,
        }
    }

    /// The steps of [`decode`](Self::decode) up to the LDPC decoder's end. Returns the iterations.
    pub fn decode_ldpc(&mut self, mode: &Mode, soft: &[f32]) -> u32 {
        let expected = mode.bits_per_symbol() * mode.data_symbols();
        assert_eq!(soft.len(), expected, "soft bits of {mode:?}");
        dispatch::decode(Level::new(), mode, soft, &mut self.channel, &mut self.ldpc)
    }
}

/// Baseband scrambling by `1 + x^14 + x^15`, which is its own inverse.
pub(super) fn scramble(frame: &mut [u8]) {
    static SEQUENCE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        // The standard's first cell is the lowest bit.
        let mut cells: u16 = 0b000_0000_1010_1001;
        let next_byte = |_| {
            for _ in 0..8 {
                cells = cells << 1 | (cells >> 13 ^ cells >> 14) & 1;
            }
            cells as u8
        };
        let longest = MODES.iter().map(Mode::frame_bits).fold(0, usize::max);
        (0..longest / 8).map(next_byte).collect()
    });
    for (byte, mask) in frame.iter_mut().zip(SEQUENCE.iter()) {
        *byte ^= mask;
    }
}
