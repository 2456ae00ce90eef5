//! The LDPC encoder (5.3.2), which works on the 360 lanes of a layer as six words.

use std::array;

use super::code::{Code, GROUP, Layer};

const GROUP_BYTES: usize = GROUP / 8;
const WORDS: usize = GROUP.div_ceil(64);
/// The lowest bit of each of eight bytes.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// One bit for each lane, from the top of the first word. The last 24 bits mean nothing.
type Lanes = [u64; WORDS];
/// A group's bits twice over, so that every cyclic shift of them is a plain stretch.
type Doubled = [u8; 96];

/// The codeword of some information bytes, with one bit in each byte.
pub fn encode(code: &Code, information: &[u8]) -> Vec<u8> {
    // Eight bytes are written at a time, and the last write can run over.
    let mut codeword = vec![0; code.length + 8];
    let (systematic, parity) = codeword.split_at_mut(code.information_bits);
    for (bits, &byte) in systematic.as_chunks_mut().0.iter_mut().zip(information) {
        // The product has a copy of the byte at every ninth bit.
        let copies = u64::from(byte).wrapping_mul(0x8040_2010_0804_0201);
        *bits = (copies >> 7 & LOW_BITS).to_le_bytes();
    }
    let groups: Vec<_> = information.chunks(GROUP_BYTES).map(doubled).collect();
    let sums = |layer| check_sums(layer, &groups);
    let mut layers: Vec<_> = code.layers().iter().map(sums).collect();
    accumulate(&mut layers);
    transpose(&layers, parity);
    codeword.truncate(code.length);
    codeword
}

fn doubled(group: &[u8]) -> Doubled {
    let mut bytes = [0; _];
    bytes[..GROUP_BYTES].copy_from_slice(group);
    bytes[GROUP_BYTES..2 * GROUP_BYTES].copy_from_slice(group);
    bytes
}

/// The sum of the information bits in each check of a layer.
fn check_sums(layer: &Layer, groups: &[Doubled]) -> Lanes {
    let mut sums = [0; WORDS];
    for edge in &layer.edges[2..] {
        let bytes = &groups[edge.group][edge.shift / 8..][..8 * WORDS + 1];
        let bits = edge.shift % 8;
        for (index, (sum, &word)) in sums.iter_mut().zip(bytes.as_chunks().0).enumerate() {
            let next = u64::from(bytes[8 * index + 8]);
            *sum ^= u64::from_be_bytes(word) << bits | next >> (8 - bits);
        }
    }
    sums
}

/// `p[j] ^= p[j - 1]`: first down each lane, and then each lane takes the totals of those before.
fn accumulate(layers: &mut [Lanes]) {
    let mut totals = [0; WORDS];
    for layer in layers.iter_mut() {
        totals = array::from_fn(|word| totals[word] ^ layer[word]);
        *layer = totals;
    }
    let mut carry = 0;
    let before = totals.map(|own| {
        let running = (0..6).fold(own, |sum, step| sum ^ sum >> (1 << step)) ^ carry;
        carry = (running & 1).wrapping_neg();
        running ^ own
    });
    for layer in layers {
        *layer = array::from_fn(|word| layer[word] ^ before[word]);
    }
}

/// Writes lane `c` of layer `l` to byte `l + q c`, for eight layers at a time.
fn transpose(layers: &[Lanes], parity: &mut [u8]) {
    // A last batch of fewer than eight spills into the next lane's first, so it goes before them.
    for (batch, eight) in layers.chunks(8).enumerate().rev() {
        let mut columns = [[0; 8]; 8 * WORDS];
        for (row, layer) in eight.iter().enumerate() {
            let bytes = layer.map(u64::to_be_bytes);
            for (column, &byte) in columns.iter_mut().zip(bytes.as_flattened()) {
                column[row] = byte;
            }
        }
        for (index, &column) in columns[..GROUP_BYTES].iter().enumerate() {
            for bit in 0..8 {
                let bits = u64::from_le_bytes(column) >> (7 - bit) & LOW_BITS;
                let start = 8 * batch + layers.len() * (8 * index + bit);
                parity[start..][..8].copy_from_slice(&bits.to_le_bytes());
            }
        }
    }
}
