//! The bit interleaver (5.3.3, and Tables 9a and 9b of EN 302 307-2).
//!
//! The codeword is written down the columns of a block, and each row is a label. QPSK has no
//! interleaver, and takes the bits in pairs.

use super::Mode;
use super::ldpc::quantise;

/// The rows of the block, and where each bit of the first label lies in the codeword.
#[inline(always)]
fn block(mode: &Mode) -> (usize, impl Iterator<Item = usize>) {
    let rows = mode.ldpc.length.div_ceil(mode.bits_per_symbol());
    let start = move |digit: u8| usize::from(digit - b'0') * rows;
    (rows, mode.columns.bytes().map(start))
}

/// Replaces `labels` by those of a codeword, which has one bit in each byte.
pub fn interleave(mode: &Mode, codeword: &[u8], labels: &mut Vec<u8>) {
    labels.clear();
    if mode.columns.is_empty() {
        let pairs = codeword
            .as_chunks()
            .0
            .iter()
            .map(|&p| u16::from_le_bytes(p));
        labels.extend(pairs.map(|pair| (pair << 1 | pair >> 8) as u8));
        return;
    }
    let (rows, starts) = block(mode);
    labels.resize(rows, 0);
    for start in starts {
        labels.iter_mut().for_each(|label| *label <<= 1);
        for (label, bit) in labels.iter_mut().zip(&codeword[start..]) {
            *label |= bit;
        }
    }
    // Only 128APSK is padded: with zeros in its last column, and then with labels of all ones.
    labels.resize(mode.data_symbols(), 127);
}

/// Quantises soft bits, given for one bit of the labels after another, into the codeword's order.
#[inline(always)]
pub fn deinterleave(mode: &Mode, soft: &[f32], codeword: &mut Vec<i8>) {
    let symbols = mode.data_symbols();
    codeword.resize(mode.ldpc.length, 0);
    if mode.columns.is_empty() {
        let (first, second) = soft.split_at(symbols);
        let pairs = codeword.as_chunks_mut().0.iter_mut();
        for (pair, (&first, &second)) in pairs.zip(first.iter().zip(second)) {
            *pair = [quantise(first), quantise(second)];
        }
        return;
    }
    let (rows, starts) = block(mode);
    for (start, column) in starts.zip(soft.chunks(symbols)) {
        for (bit, &soft) in codeword[start..].iter_mut().zip(&column[..rows]) {
            *bit = quantise(soft);
        }
    }
}
