//! The outer BCH codes (5.3.1, Tables 6a and 6b).
//!
//! A word's first bit is its highest coefficient. The remainder by the generator, taken 64 bits
//! at a step, is both the parity and the test for errors. Only a word that fails the test goes on
//! to Berlekamp and Massey's algorithm and Chien's search.

use std::array;
use std::sync::OnceLock;

/// The most errors that any of the codes corrects.
const MAX_ERRORS: usize = 12;

/// A polynomial of up to 192 bits, with the generator's second-highest power in the top bit.
type Remainder = [u64; 3];
/// A polynomial over the field, from its constant term up.
type Polynomial = [u16; 2 * MAX_ERRORS + 1];

static NORMAL_FIELD: Field = Field::new([
    0x1002D, 0x10173, 0x10FBD, 0x15A55, 0x11F2F, 0x1F7B5, 0x1AF65, 0x17367, 0x10EA1, 0x175A7,
    0x13A2D, 0x11AE3,
]);
static SHORT_FIELD: Field = Field::new([
    0x402B, 0x4941, 0x4647, 0x5591, 0x6B55, 0x6389, 0x6CE5, 0x4F21, 0x460F, 0x5A49, 0x5811, 0x65EF,
]);

/// GF(2^16) or GF(2^14).
struct Field {
    /// The minimal polynomials of `alpha`, `alpha^3`, `alpha^5` and so on.
    minimal: [u32; MAX_ERRORS],
    logarithms: OnceLock<Logarithms>,
}

impl Field {
    const fn new(minimal: [u32; MAX_ERRORS]) -> Self {
        Self {
            minimal,
            logarithms: OnceLock::new(),
        }
    }

    fn bits(&self) -> usize {
        self.minimal[0].ilog2() as usize
    }

    fn logarithms(&self) -> &Logarithms {
        self.logarithms.get_or_init(|| {
            let order = (1 << self.bits()) - 1;
            let (mut power, mut log) = (Vec::with_capacity(order), vec![0; order + 1]);
            let mut element = 1;
            for exponent in 0..order {
                power.push(element as u16);
                log[element as usize] = exponent as u16;
                element <<= 1;
                element ^= (element >> self.bits()) * self.minimal[0];
            }
            Logarithms { power, log }
        })
    }
}

/// A field's arithmetic, by the powers of `alpha`.
struct Logarithms {
    power: Vec<u16>,
    log: Vec<u16>,
}

impl Logarithms {
    fn log(&self, element: u16) -> usize {
        self.log[usize::from(element)].into()
    }

    /// `element alpha^exponent`
    fn scaled(&self, element: u16, exponent: usize) -> u16 {
        match element {
            0 => 0,
            _ => self.power[(self.log(element) + exponent) % self.power.len()],
        }
    }

    fn product(&self, a: u16, b: u16) -> u16 {
        match b {
            0 => 0,
            _ => self.scaled(a, self.log(b)),
        }
    }

    fn quotient(&self, a: u16, b: u16) -> u16 {
        self.scaled(a, self.power.len() - self.log(b))
    }

    /// Berlekamp and Massey: the error locator of the syndromes, and the number of errors.
    fn locator(&self, syndromes: &[u16]) -> (Polynomial, usize) {
        let mut locator: Polynomial = array::from_fn(|power| u16::from(power == 0));
        let (mut previous, mut previous_discrepancy) = (locator, 1);
        let (mut errors, mut shift) = (0, 1);
        for step in 0..syndromes.len() {
            let term = |k: usize| self.product(locator[k], syndromes[step - k]);
            let discrepancy = (0..=errors).fold(0, |sum, k| sum ^ term(k));
            let before = locator;
            let factor = self.quotient(discrepancy, previous_discrepancy);
            for (coefficient, &earlier) in locator[shift..].iter_mut().zip(&previous) {
                *coefficient ^= self.product(factor, earlier);
            }
            if discrepancy != 0 && 2 * errors <= step {
                (previous, previous_discrepancy) = (before, discrepancy);
                (errors, shift) = (step + 1 - errors, 0);
            }
            shift += 1;
        }
        (locator, errors)
    }

    /// Whether a polynomial has as many distinct roots as its degree: whether it divides
    /// `x^(2^m) - x`. This spares nearly every lost frame the search for the roots.
    fn splits(&self, polynomial: &[u16]) -> bool {
        let degree = polynomial.len() - 1;
        let reduced = |mut value: Polynomial| {
            for top in (degree..value.len()).rev() {
                let factor = self.quotient(value[top], polynomial[degree]);
                for (term, &divisor) in value[top - degree..].iter_mut().zip(polynomial) {
                    *term ^= self.product(factor, divisor);
                }
            }
            value
        };
        let squared = |value: Polynomial| {
            reduced(array::from_fn(|power| match power % 2 {
                0 => self.product(value[power / 2], value[power / 2]),
                _ => 0,
            }))
        };
        let x = reduced(array::from_fn(|power| u16::from(power == 1)));
        (0..self.log.len().ilog2()).fold(x, |value, _| squared(value)) == x
    }

    /// Chien's search: each `d` under `length` for which `alpha^-d` is a root of the locator.
    fn error_degrees(&self, locator: &[u16], length: usize) -> Vec<usize> {
        let order = self.power.len();
        let mut sums = vec![0; length];
        for (power, &coefficient) in locator.iter().enumerate().filter(|term| *term.1 != 0) {
            let mut exponent = self.log(coefficient);
            for sum in &mut sums {
                *sum ^= self.power[exponent];
                exponent += if exponent < power { order } else { 0 };
                exponent -= power;
            }
        }
        (0..length).filter(|&degree| sums[degree] == 0).collect()
    }
}

/// A binary BCH code, shortened to any whole number of bytes.
pub struct Bch {
    field: &'static Field,
    errors: usize,
    /// What each byte of a 64-bit step adds to the remainder, from the lowest byte up.
    steps: OnceLock<Vec<[Remainder; 256]>>,
}

impl Bch {
    /// The code of a frame size that corrects 8, 10 or 12 errors.
    pub fn of(is_short: bool, errors: usize) -> &'static Self {
        static SHORT: Bch = Bch::new(&SHORT_FIELD, 12);
        static NORMAL: [Bch; 3] = [
            Bch::new(&NORMAL_FIELD, 8),
            Bch::new(&NORMAL_FIELD, 10),
            Bch::new(&NORMAL_FIELD, 12),
        ];
        if is_short {
            &SHORT
        } else {
            &NORMAL[(errors - 8) / 2]
        }
    }

    const fn new(field: &'static Field, errors: usize) -> Self {
        Self {
            field,
            errors,
            steps: OnceLock::new(),
        }
    }

    pub fn parity_bits(&self) -> usize {
        self.field.bits() * self.errors
    }

    /// Makes a message a codeword.
    pub fn append_parity(&self, message: &mut Vec<u8>) {
        let parity = self.remainder(message).map(u64::to_be_bytes);
        message.extend_from_slice(&parity.as_flattened()[..self.parity_bits() / 8]);
    }

    /// Corrects a word and returns true, or leaves it as it is if it has too many errors.
    pub fn correct(&self, word: &mut [u8]) -> bool {
        let (message, parity) = word.split_at(word.len() - self.parity_bits() / 8);
        let expected = self.remainder(message).map(u64::to_be_bytes);
        let differences = parity.iter().zip(expected.as_flattened());
        let remainder: Vec<u8> = differences.map(|(got, due)| got ^ due).collect();
        if remainder.iter().all(|&byte| byte == 0) {
            return true;
        }
        let field = self.field.logarithms();
        let (locator, errors) = field.locator(&self.syndromes(&remainder));
        if errors > self.errors || locator[errors] == 0 || !field.splits(&locator[..=errors]) {
            return false;
        }
        let degrees = field.error_degrees(&locator[..=errors], 8 * word.len());
        if degrees.len() < errors {
            return false;
        }
        for degree in degrees {
            word[word.len() - 1 - degree / 8] ^= 1 << (degree % 8);
        }
        true
    }

    /// `S_j = r(alpha^j)` for `j = 1..=2t`. The word's remainder has the word's own values there.
    fn syndromes(&self, remainder: &[u8]) -> Vec<u16> {
        let power = &self.field.logarithms().power;
        let is_set = |d: &usize| remainder[remainder.len() - 1 - d / 8] >> (d % 8) & 1 == 1;
        let degrees: Vec<_> = (0..self.parity_bits()).filter(is_set).collect();
        (1..=2 * self.errors)
            .map(|j| degrees.iter().fold(0, |sum, d| sum ^ power[j * d]))
            .collect()
    }

    /// `m(x) x^parity_bits mod g(x)`
    fn remainder(&self, message: &[u8]) -> Remainder {
        let steps = &self.steps.get_or_init(|| self.step_tables())[..8];
        let (head, words) = message.as_rchunks();
        let head = head.iter().fold(0, |word, &b| word << 8 | u64::from(b));
        let step = |[top, middle, low]: Remainder, word: u64| {
            let bytes = (top ^ word).to_le_bytes().into_iter().zip(steps);
            bytes.fold([middle, low, 0], |sum, (byte, table)| {
                xor(sum, table[usize::from(byte)])
            })
        };
        let words = words.iter().map(|&bytes| u64::from_be_bytes(bytes));
        words.fold(step([0; 3], head), step)
    }

    fn step_tables(&self) -> Vec<[Remainder; 256]> {
        let generator = self.generator();
        // x^(parity_bits + k) mod g(x), for each of a step's 64 bits in turn.
        let mut power = generator;
        let byte_table = |_| {
            let mut table = [[0; 3]; 256];
            for bit in (0..8).map(|place| 1 << place) {
                for lower in 0..bit {
                    table[bit | lower] = xor(table[lower], power);
                }
                let [top, middle, low] = power;
                let shifted = [top << 1 | middle >> 63, middle << 1 | low >> 63, low << 1];
                power = xor(shifted, generator.map(|word| word * (top >> 63)));
            }
            table
        };
        (0..8).map(byte_table).collect()
    }

    /// The product of the first `t` minimal polynomials, without its highest term.
    fn generator(&self) -> Remainder {
        let mut product = vec![false; self.parity_bits() + 1];
        product[0] = true;
        for factor in &self.field.minimal[..self.errors] {
            for degree in (0..product.len()).rev() {
                let taps = (0..=degree.min(self.field.bits())).filter(|k| factor >> k & 1 == 1);
                product[degree] = taps.fold(false, |sum, k| sum ^ product[degree - k]);
            }
        }
        let mut words = [0; 3];
        for (place, &bit) in product.iter().rev().skip(1).enumerate() {
            words[place / 64] |= u64::from(bit) << (63 - place % 64);
        }
        words
    }
}

fn xor(a: Remainder, b: Remainder) -> Remainder {
    [a[0] ^ b[0], a[1] ^ b[1], a[2] ^ b[2]]
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::coding::dvbs2::MODES;
    use crate::random::StreamKey;

    #[test]
    fn corrects_t_errors_and_refuses_one_more() {
        let mut rng = StreamKey::from_seed(1).rng();
        for mode in &MODES {
            let bch = mode.bch();
            let mut sent = vec![0; mode.frame_bits() / 8];
            rng.fill_bytes(&mut sent);
            bch.append_parity(&mut sent);
            // The first two errors are at the word's two ends, and the others one to a stretch.
            let (bits, stretch) = (8 * sent.len(), 8 * sent.len() / (MAX_ERRORS + 2));
            let mut received = sent.clone();
            for errors in 0..=bch.errors + 1 {
                let mut word = received.clone();
                let is_correctable = errors <= bch.errors;
                assert_eq!(
                    bch.correct(&mut word),
                    is_correctable,
                    "{errors} in {mode:?}"
                );
                assert!(word == *if is_correctable { &sent } else { &received });
                let bit = match errors {
                    0 => 0,
                    1 => bits - 1,
                    _ => errors * stretch - rng.random_range(0..stretch),
                };
                received[bit / 8] ^= 0x80 >> (bit % 8);
            }
        }
    }

    #[test]
    fn refuses_an_error_in_the_part_that_shortening_removed() {
        let bch = Bch::of(true, 12);
        let mut longer = vec![0; 400];
        longer[0] = 1;
        bch.append_parity(&mut longer);
        assert!(!bch.correct(&mut longer[1..]));
    }
}
