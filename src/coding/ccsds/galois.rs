//! The field GF(256) of CCSDS 131.0-B-5, by `x^8 + x^7 + x^2 + x + 1`, and Berlekamp's dual basis.
//!
//! Logarithms are to the base `β = α^11`, whose powers are the Reed-Solomon code's roots.

/// The number of elements other than zero.
pub const ORDER: usize = 255;

const POLYNOMIAL: u16 = 0x187;

/// Stands for the logarithm of zero: any sum with it falls among the zeros of [`POWERS`].
const LOG_ZERO: usize = 2 * ORDER;

/// Two periods of `β^n`, then zeros, so that a product needs no remainder and no test.
static POWERS: [u8; 1024] = {
    let mut powers = [0; 1024];
    let (mut element, mut n) = (1, 0);
    while n < 11 * LOG_ZERO {
        if n % 11 == 0 {
            powers[n / 11] = element as u8;
        }
        element = (element << 1) ^ ((element >> 7) * POLYNOMIAL);
        n += 1;
    }
    powers
};

static LOGARITHMS: [u16; 256] = {
    let mut logarithms = [LOG_ZERO as u16; 256];
    let mut n = 0;
    while n < ORDER {
        logarithms[POWERS[n] as usize] = n as u16;
        n += 1;
    }
    logarithms
};

// The standard's two matrices: the images of the bits 0x80, 0x40, ... 0x01.
static TO_DUAL: [u8; 256] = linear_map([0x8D, 0xEF, 0xEC, 0x86, 0xFA, 0x99, 0xAF, 0x7B]);
static FROM_DUAL: [u8; 256] = linear_map([0xC5, 0x42, 0x2E, 0xFD, 0xF0, 0x79, 0xAC, 0xCC]);

const fn linear_map(images: [u8; 8]) -> [u8; 256] {
    let mut map = [0; 256];
    let mut byte: usize = 1;
    while byte < 256 {
        map[byte] = map[byte & (byte - 1)] ^ images[7 - byte.trailing_zeros() as usize];
        byte += 1;
    }
    map
}

/// The byte that stands for this element on the link.
pub fn to_dual(element: u8) -> u8 {
    TO_DUAL[usize::from(element)]
}

/// The element that this byte on the link stands for.
pub fn from_dual(byte: u8) -> u8 {
    FROM_DUAL[usize::from(byte)]
}

fn log(element: u8) -> usize {
    LOGARITHMS[usize::from(element)].into()
}

/// `β^exponent`.
pub fn power(exponent: usize) -> u8 {
    POWERS[exponent % ORDER]
}

/// The product of two elements.
pub fn multiply(a: u8, b: u8) -> u8 {
    POWERS[(log(a) + log(b)) % POWERS.len()]
}

/// The quotient by an element that is not zero.
pub fn divide(a: u8, b: u8) -> u8 {
    POWERS[log(a) + ORDER - log(b)]
}

/// Adds a polynomial's values at `β^first`, `β^(first + 1)`, ... to `values`. Its constant term
/// comes first.
pub fn evaluate(polynomial: &[u8], first: usize, values: &mut [u8]) {
    for (degree, &coefficient) in polynomial.iter().enumerate() {
        if coefficient == 0 {
            continue;
        }
        // Each term is a geometric sequence, which is a steady walk through the powers.
        let mut exponent = (log(coefficient) + degree * first) % ORDER;
        for value in values.iter_mut() {
            *value ^= POWERS[exponent % POWERS.len()];
            exponent += degree;
            exponent = exponent.min(exponent.wrapping_sub(ORDER));
        }
    }
}
