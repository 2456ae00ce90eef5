//! The Reed-Solomon codes (255, 223) and (255, 239) of CCSDS 131.0-B-5, interleaved and shortened.
//!
//! The decoder takes hard decisions: Berlekamp-Massey, a Chien search, and Forney's formula.

use super::galois::{ORDER, divide, evaluate, from_dual, multiply, power, to_dual};

/// The parity bytes in a codeword of the stronger code.
const MAX_PARITY: usize = 32;

/// The outer code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReedSolomon {
    /// The wrong bytes that a codeword can correct, E: 16 or 8.
    pub corrects: usize,
    /// The interleaving depth, I: 1, 2, 3, 4, 5 or 8 codewords to a block.
    pub depth: usize,
}

impl ReedSolomon {
    /// The bytes in a frame of the code that is not shortened.
    pub fn longest_frame(self) -> usize {
        (ORDER - 2 * self.corrects) * self.depth
    }

    /// The parity bytes in a block.
    pub(super) fn parity_bytes(self) -> usize {
        2 * self.corrects * self.depth
    }

    /// The logarithm of the first of the generator's 2E consecutive roots.
    fn first_root(self) -> usize {
        128 - self.corrects
    }

    /// The generator polynomial, highest coefficient first.
    pub(super) fn generator(self) -> Vec<u8> {
        let mut generator = vec![1];
        for root in (0..2 * self.corrects).map(|n| power(self.first_root() + n)) {
            generator.push(0);
            for n in (1..generator.len()).rev() {
                generator[n] ^= multiply(generator[n - 1], root);
            }
        }
        generator
    }
}

/// Encodes and corrects blocks. Byte `n` of a block belongs to codeword `n mod depth`.
pub(super) struct Codec {
    code: ReedSolomon,
    /// What each feedback byte adds to the parity register, whose first byte is its lowest. The
    /// change of basis is linear, so the register can stay in the dual basis.
    feedback: Vec<[u128; 2]>,
}

impl Codec {
    pub fn new(code: ReedSolomon) -> Self {
        let generator = code.generator();
        let row = |byte| {
            let mut halves = [0; 2];
            for (n, &coefficient) in generator[1..].iter().enumerate() {
                let product = to_dual(multiply(from_dual(byte), coefficient));
                halves[n / 16] |= u128::from(product) << (8 * (n % 16));
            }
            halves
        };
        let feedback = (0..=u8::MAX).map(row).collect();
        Self { code, feedback }
    }

    /// Fills in the parity at the end of a block.
    pub fn encode(&self, block: &mut [u8]) {
        let depth = self.code.depth;
        let (frame, parity) = block.split_at_mut(block.len() - self.code.parity_bytes());
        for word in 0..depth {
            let places = parity[word..].iter_mut().step_by(depth);
            for (place, byte) in places.zip(self.parity(frame, word)) {
                *place = byte;
            }
        }
    }

    /// Corrects a block in place. A codeword with too many errors stays as it came.
    pub fn correct(&self, block: &mut [u8]) {
        let ReedSolomon { corrects, depth } = self.code;
        let length = block.len() / depth;
        for word in 0..depth {
            // The received word modulo the generator has the word's syndromes, and is far shorter.
            let (frame, received) = block.split_at(block.len() - self.code.parity_bytes());
            let remainder = &mut self.parity(frame, word)[..2 * corrects];
            for (byte, received) in remainder
                .iter_mut()
                .zip(received[word..].iter().step_by(depth))
            {
                *byte = from_dual(*byte ^ received);
            }
            if remainder.iter().any(|&byte| byte != 0) {
                remainder.reverse();
                self.find_errors(remainder, length, |place, error| {
                    block[place * depth + word] ^= to_dual(error);
                });
            }
        }
    }

    /// `m(x) x^2E mod g(x)` for one of a frame's codewords, highest coefficient first.
    fn parity(&self, frame: &[u8], word: usize) -> [u8; MAX_PARITY] {
        let (mut low, mut high) = (0u128, 0u128);
        for byte in frame[word..].iter().step_by(self.code.depth) {
            let row = self.feedback[usize::from(byte ^ low as u8)];
            (low, high) = ((low >> 8 | high << 120) ^ row[0], high >> 8 ^ row[1]);
        }
        let mut parity = [0; MAX_PARITY];
        parity[..16].copy_from_slice(&low.to_le_bytes());
        parity[16..].copy_from_slice(&high.to_le_bytes());
        parity
    }

    /// Reports the place and value of every error in a word, or none if it cannot be corrected.
    fn find_errors(&self, remainder: &[u8], length: usize, mut report: impl FnMut(usize, u8)) {
        let first_root = self.code.first_root();
        let syndromes = &mut [0; MAX_PARITY][..remainder.len()];
        evaluate(remainder, first_root, syndromes);
        let (locator, errors) = berlekamp_massey(syndromes);
        if errors > self.code.corrects {
            return;
        }

        // An error in byte n has the locator X = β^(length - 1 - n), and 1/X is a root of Λ.
        let first_inverse = ORDER + 1 - length;
        let values = &mut [0; ORDER][..length];
        evaluate(&locator[..=errors], first_inverse, values);
        if values.iter().filter(|&&value| value == 0).count() != errors {
            return;
        }

        // e = X^(1 - first root) Ω(1/X) / Λ'(1/X), with Ω = S Λ mod x^2E.
        let (mut evaluator, mut derivative) = ([0; MAX_PARITY], [0; MAX_PARITY]);
        for n in 0..errors {
            evaluator[n] = product_term(&locator, syndromes, n);
            derivative[n] = if n % 2 == 0 { locator[n + 1] } else { 0 };
        }
        for place in (0..length).filter(|&place| values[place] == 0) {
            let inverse = first_inverse + place;
            let (mut above, mut below) = ([0], [0]);
            evaluate(&evaluator[..errors], inverse, &mut above);
            evaluate(&derivative[..errors], inverse, &mut below);
            let scale = power(inverse * (first_root - 1));
            report(place, multiply(scale, divide(above[0], below[0])));
        }
    }
}

/// The coefficient of `x^degree` in the product of the locator and the syndromes.
fn product_term(locator: &[u8], syndromes: &[u8], degree: usize) -> u8 {
    let pairs = locator.iter().zip(syndromes[..=degree].iter().rev());
    pairs.fold(0, |sum, (&a, &b)| sum ^ multiply(a, b))
}

/// The shortest error locator Λ that gives these syndromes, constant term first, and its length.
fn berlekamp_massey(syndromes: &[u8]) -> ([u8; MAX_PARITY + 1], usize) {
    let mut locator = [0; MAX_PARITY + 1];
    locator[0] = 1;
    let mut length = 0;
    // The locator as it was before it last grew, its discrepancy then, and the steps since.
    let (mut earlier, mut earlier_discrepancy, mut shift) = (locator, 1, 1);
    for step in 0..syndromes.len() {
        let discrepancy = product_term(&locator[..=length], syndromes, step);
        if discrepancy != 0 {
            let (before, scale) = (locator, divide(discrepancy, earlier_discrepancy));
            let new_length = length.max(step + 1 - length);
            for (term, &earlier) in locator[shift..=new_length].iter_mut().zip(&earlier) {
                *term ^= multiply(scale, earlier);
            }
            if new_length > length {
                (earlier, earlier_discrepancy, shift) = (before, discrepancy, 0);
                length = new_length;
            }
        }
        shift += 1;
    }
    (locator, length)
}
