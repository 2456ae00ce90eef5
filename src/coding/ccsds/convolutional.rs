//! The convolutional code of CCSDS 131.0-B-5, of constraint length 7, and its punctured rates.

/// The bits that the encoder remembers.
pub(super) const MEMORY: usize = 6;

/// G1 = 171 and G2 = 133 in octal, mirrored: the register's newest bit is its lowest.
const GENERATORS: [u8; 2] = [0x4F, 0x6D];

/// The rate of the inner code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rate {
    /// The basic code, with its second output inverted.
    Half,
    /// Punctured to 2/3.
    TwoThirds,
    /// Punctured to 3/4.
    ThreeQuarters,
    /// Punctured to 5/6.
    FiveSixths,
    /// Punctured to 7/8.
    SevenEighths,
}

impl Rate {
    /// Every rate, from the lowest.
    pub const ALL: [Self; 5] = [
        Self::Half,
        Self::TwoThirds,
        Self::ThreeQuarters,
        Self::FiveSixths,
        Self::SevenEighths,
    ];

    /// Bits in and channel bits out, over one period of the puncturing pattern.
    pub fn fraction(self) -> (u32, u32) {
        (self.period() as u32, self.period() as u32 + 1)
    }

    /// Whether c1 and c2 are sent, at each phase.
    fn pattern(self) -> &'static [[bool; 2]] {
        const BOTH: [bool; 2] = [true, true];
        const C1: [bool; 2] = [true, false];
        const C2: [bool; 2] = [false, true];
        match self {
            Self::Half => &[BOTH],
            Self::TwoThirds => &[BOTH, C2],
            Self::ThreeQuarters => &[BOTH, C2, C1],
            Self::FiveSixths => &[BOTH, C2, C1, C2, C1],
            Self::SevenEighths => &[BOTH, C2, C2, C2, C1, C2, C1],
        }
    }

    pub(super) fn period(self) -> usize {
        self.pattern().len()
    }

    /// The channel bits of a stream's first bits: one each, and one more for each period begun.
    pub(super) fn channel_bits(self, bits: u64) -> u64 {
        bits + bits.div_ceil(self.period() as u64)
    }

    /// The channel bits of one step of the encoder.
    pub(super) fn send(self, phase: usize, register: u8) -> impl Iterator<Item = u8> {
        let [c1, c2] = outputs(register);
        let bits = [c1, c2 ^ u8::from(self == Self::Half)];
        let sent = self.pattern()[phase % self.period()];
        (0..2).filter(move |&n| sent[n]).map(move |n| bits[n])
    }

    /// Puts a punctured code's soft bits, which start at this phase, in their places among the
    /// pairs of rate 1/2. That inverts c2. The places of the bits that were not sent are left
    /// alone.
    pub(super) fn depuncture(self, phase: usize, soft: &[f32], pairs: &mut [f32]) {
        let period = self.period();
        // One pass for each channel bit of the pattern.
        let places = (0..2 * period).filter(|n| self.pattern()[(phase + n / 2) % period][n % 2]);
        for (first, place) in places.enumerate() {
            let sign = if place % 2 == 0 { 1.0 } else { -1.0 };
            let slots = pairs[place..].iter_mut().step_by(2 * period);
            for (slot, value) in slots.zip(soft[first..].iter().step_by(period + 1)) {
                *slot = sign * value;
            }
        }
    }
}

/// The outputs c1 and c2 for the register's lowest seven bits, before any inversion.
pub(super) fn outputs(register: u8) -> [u8; 2] {
    GENERATORS.map(|taps| (register & taps).count_ones() as u8 & 1)
}

/// The channel bits of one byte at one phase, first bit lowest. The code is linear, so they are the
/// sum of what the byte gives and what the encoder's memory gives.
struct ByteTable {
    of_byte: [u16; 256],
    of_memory: [u16; 1 << MEMORY],
    count: usize,
    next_phase: usize,
}

impl ByteTable {
    fn new(rate: Rate, phase: usize) -> Self {
        let send = |window: usize| {
            (0..8).flat_map(move |n| rate.send(phase + n, (window >> (7 - n)) as u8))
        };
        let packed = |window| {
            let bits = send(window).enumerate();
            bits.fold(0, |word, (n, bit)| word | u16::from(bit) << n)
        };
        let inversions = packed(0);
        Self {
            of_byte: std::array::from_fn(packed),
            of_memory: std::array::from_fn(|memory| packed(memory << 8) ^ inversions),
            count: send(0).count(),
            next_phase: (phase + 8) % rate.period(),
        }
    }
}

/// Encodes a byte at a time, from the zero state on, with no reset and no tail.
pub(super) struct ConvolutionalEncoder {
    tables: Vec<ByteTable>,
    phase: usize,
    memory: usize,
}

impl ConvolutionalEncoder {
    pub fn new(rate: Rate) -> Self {
        let tables = (0..rate.period()).map(|phase| ByteTable::new(rate, phase));
        Self {
            tables: tables.collect(),
            phase: 0,
            memory: 0,
        }
    }

    /// Appends the channel bits of these bytes.
    pub fn encode(&mut self, bytes: &[u8], bits: &mut Vec<u8>) {
        let mut end = bits.len();
        bits.resize(end + 16 * bytes.len(), 0);
        for byte in bytes.iter().map(|&byte| usize::from(byte)) {
            let table = &self.tables[self.phase];
            let [first, second] =
                (table.of_byte[byte] ^ table.of_memory[self.memory]).to_le_bytes();
            let out = &mut bits[end..end + 16];
            out[..8].copy_from_slice(&spread(first).to_le_bytes());
            out[8..].copy_from_slice(&spread(second).to_le_bytes());
            end += table.count;
            (self.phase, self.memory) = (table.next_phase, byte % (1 << MEMORY));
        }
        bits.truncate(end);
    }
}

/// Moves bit `n` of a byte to the lowest bit of byte `n` of a word.
pub(super) fn spread(byte: u8) -> u64 {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let diagonal = (u64::from(byte) * ONES) & 0x8040_2010_0804_0201;
    (diagonal + 0x7F * ONES) >> 7 & ONES
}
