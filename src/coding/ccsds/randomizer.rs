//! The pseudo-randomisers of CCSDS 131.0-B-5, which start anew after each marker.

/// The sequence that is added to each code block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Randomizer {
    /// The block is sent as it is.
    None,
    /// The older sequence of 255 bits, `x^8 + x^7 + x^5 + x^3 + 1`.
    Short,
    /// The sequence of 131071 bits, `x^17 + x^14 + 1`.
    Long,
}

impl Randomizer {
    /// The sequence's first bytes.
    pub(super) fn sequence(self, bytes: usize) -> Vec<u8> {
        // The register shifts right: its lowest bit is the next one out.
        let (length, taps, mut register): (u32, u32, u32) = match self {
            Self::None => return vec![0; bytes],
            Self::Short => (8, 1 << 7 | 1 << 5 | 1 << 3 | 1, 0xFF),
            Self::Long => (17, 1 << 14 | 1, 0b1_1000_1110_0011_1000),
        };
        let mut next_bit = || {
            let bit = register as u8 & 1;
            register = register >> 1 | ((register & taps).count_ones() & 1) << (length - 1);
            bit
        };
        (0..bytes)
            .map(|_| (0..8).fold(0, |byte, _| byte << 1 | next_bit()))
            .collect()
    }
}

/// Adds a sequence to a block, which also takes it off again.
pub(super) fn randomize(block: &mut [u8], sequence: &[u8]) {
    for (byte, mask) in block.iter_mut().zip(sequence) {
        *byte ^= mask;
    }
}
