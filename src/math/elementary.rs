//! The elementary functions in two forms, so that one formula serves a single value and a vectorised loop.

use std::f64::consts::{FRAC_PI_2, LN_2, LOG2_E, SQRT_2};

pub trait Elementary {
    fn exp(x: f64) -> f64;
    /// Of a positive number.
    fn ln(x: f64) -> f64;
    /// Of a positive base.
    fn pow(base: f64, exponent: f64) -> f64;
    /// Within a quarter turn of zero.
    fn sin(radians: f64) -> f64;
    /// Within a quarter turn of zero.
    fn cos(radians: f64) -> f64;
}

/// Those of the standard library.
pub struct Single;

impl Elementary for Single {
    fn exp(x: f64) -> f64 {
        x.exp()
    }

    fn ln(x: f64) -> f64 {
        x.ln()
    }

    fn pow(base: f64, exponent: f64) -> f64 {
        base.powf(exponent)
    }

    fn sin(radians: f64) -> f64 {
        radians.sin()
    }

    fn cos(radians: f64) -> f64 {
        radians.cos()
    }
}

/// Series without branches or calls, good to about 1e-13.
pub struct Branchless;

/// Added to a small number, this leaves the nearest integer in the sum's lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const FRACTION_BITS: u32 = 52;
const BIAS: u64 = 1023;

const INVERSE_FACTORIALS: [f64; 20] = {
    let (mut all, mut n) = ([1.0; 20], 1);
    while n < all.len() {
        all[n] = all[n - 1] / n as f64;
        n += 1;
    }
    all
};

#[inline(always)]
fn series(x: f64, terms: usize, coefficient: impl Fn(usize) -> f64) -> f64 {
    let mut sum = 0.0;
    for power in (0..terms).rev() {
        sum = sum * x + coefficient(power);
    }
    sum
}

impl Elementary for Branchless {
    #[inline(always)]
    fn exp(x: f64) -> f64 {
        let x = x.clamp(-700.0, 700.0);
        let doublings = x * LOG2_E + ROUNDER;
        let rest = x - (doublings - ROUNDER) * LN_2;
        let power_of_two = f64::from_bits(doublings.to_bits().wrapping_add(BIAS) << FRACTION_BITS);
        series(rest, 12, |n| INVERSE_FACTORIALS[n]) * power_of_two
    }

    #[inline(always)]
    fn ln(x: f64) -> f64 {
        // x is a power of two times a number from √½ to √2, whose logarithm is 2 artanh((m - 1) / (m + 1)).
        let biased = (x * SQRT_2).to_bits() >> FRACTION_BITS;
        let doublings = f64::from_bits(ROUNDER.to_bits() + biased) - (ROUNDER + BIAS as f64);
        let near_one = f64::from_bits(
            x.to_bits()
                .wrapping_sub(biased.wrapping_sub(BIAS) << FRACTION_BITS),
        );
        let tanh = (near_one - 1.0) / (near_one + 1.0);
        doublings * LN_2 + tanh * series(tanh * tanh, 9, |n| 2.0 / (2 * n + 1) as f64)
    }

    #[inline(always)]
    fn pow(base: f64, exponent: f64) -> f64 {
        Self::exp(exponent * Self::ln(base))
    }

    #[inline(always)]
    fn sin(radians: f64) -> f64 {
        radians * series(-radians * radians, 10, |n| INVERSE_FACTORIALS[2 * n + 1])
    }

    #[inline(always)]
    fn cos(radians: f64) -> f64 {
        Self::sin(FRAC_PI_2 - radians.abs())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_are_the_librarys_functions() {
        for step in -2000..=2000 {
            let (x, angle) = (f64::from(step) / 37.0, f64::from(step) / 2000.0 * FRAC_PI_2);
            assert!((Branchless::exp(x) / x.exp() - 1.0).abs() < 1e-13, "{x}");
            assert!((Branchless::ln(x.exp()) - x).abs() < 1e-13, "{x}");
            assert!(
                (Branchless::sin(angle) - angle.sin()).abs() < 1e-13,
                "{angle}"
            );
            assert!(
                (Branchless::cos(angle) - angle.cos()).abs() < 1e-13,
                "{angle}"
            );
        }
    }
}
