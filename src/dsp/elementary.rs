//! Sine, cosine, arctangent, logarithm and exponential in every lane, by minimax polynomials.
//!
//! Phases are in turns, so that wrapping them is a rounding.

use super::{Iq, Lanes};
use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// `sin(2πx) / x` in `x²`, for `|x| <= 1/2`.
const SINE: [f32; 6] = [
    6.283_182_6,
    -41.341_423,
    81.596_18,
    -76.580_08,
    41.205_3,
    -12.271_104,
];

/// `cos(2πx)` in `x²`, for `|x| <= 1/2`.
const COSINE: [f32; 7] = [
    1.0,
    -19.739_206,
    64.939_16,
    -85.450_77,
    60.171_894,
    -25.981_415,
    6.545_822_6,
];

/// `atan(x) / (2πx)` in `x²`, for `|x| <= 1`.
const ARCTANGENT: [f32; 7] = [
    0.159_154_33,
    -0.053_026_233,
    0.031_525_068,
    -0.021_061_324,
    0.012_672_133,
    -0.005_347_946,
    0.001_084_016_9,
];

/// `ln(1 + x) / x`, for `1 + x` within a factor of √2 of 1.
const LOGARITHM: [f32; 7] = [
    1.000_000_8,
    -0.500_014,
    0.333_160_22,
    -0.248_967_53,
    0.204_548_57,
    -0.187_832_19,
    0.122_112_1,
];

/// `2^x`, for `|x| <= 1/2`.
const POWER_OF_TWO: [f32; 4] = [0.999_928, 0.693_261, 0.242_611, 0.055_172];

#[inline(always)]
fn polynomial<const N: usize>(coefficients: [f32; N], x: Lanes) -> Lanes {
    let mut sum = Lanes::splat(coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum.mul_add(x, Lanes::splat(coefficients[power]));
    }
    sum
}

impl Iq {
    /// The point on the unit circle at this phase in turns, to 1e-6. Zero gives exactly 1.
    #[inline(always)]
    pub fn cis(turns: Lanes) -> Self {
        let x = turns.wrap();
        let square = x * x;
        Self::new(polynomial(COSINE, square), polynomial(SINE, square) * x)
    }

    /// The phase in turns, from -1/2 to 1/2, to 1e-7.
    #[inline(always)]
    pub fn arg(self) -> Lanes {
        let (across, up) = (self.re.abs(), self.im.abs());
        let slope = across.min(up) / across.max(up).max(Lanes::splat(f32::MIN_POSITIVE));
        let octant = polynomial(ARCTANGENT, slope * slope) * slope;
        let quadrant = across.below(up).select(Lanes::splat(0.25) - octant, octant);
        let left = self.re.below(Lanes::ZERO);
        let half = left.select(Lanes::splat(0.5) - quadrant, quadrant);
        self.im.below(Lanes::ZERO).select(-half, half)
    }
}

impl Lanes {
    /// `e^x` for `x <= 0`, to a relative 1e-4. It stays above 1e-30, clear of the slow subnormal numbers.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let octaves = (self * LOG2_E).max(Self::splat(-99.0));
        Self::from_bits(
            polynomial(POWER_OF_TWO, octaves.wrap()).to_bits() + (octaves.whole() << 23),
        )
    }

    /// The natural logarithm of a positive normal number, to a relative 2e-6.
    #[inline(always)]
    pub fn ln(self) -> Self {
        let lowest = FRAC_1_SQRT_2.to_bits();
        let above = self.to_bits() - lowest;
        let x = Self::from_bits((above & 0x007f_ffff) + lowest) - 1.0;
        let octaves = (above & 0xff80_0000).signed();
        octaves.mul_add(
            Self::splat(LN_2 / 8_388_608.0),
            polynomial(LOGARITHM, x) * x,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn the_polynomials_match_the_standard_library() {
        for step in -3000..3000 {
            let turns = step as f32 / 997.0;
            let point = Iq::cis(Lanes::splat(turns));
            let (sin, cos) = (TAU * f64::from(turns)).sin_cos();
            assert!((f64::from(point.re.0[0]) - cos).abs() < 1e-6);
            assert!((f64::from(point.im.0[0]) - sin).abs() < 1e-6);
            assert!((point.arg() - turns).wrap().0[0].abs() < 3e-7);
            let x = (step as f32 / 100.0).exp();
            let falling = -(step as f32 / 50.0).abs();
            assert!((Lanes::splat(falling).exp().0[0] / falling.exp() - 1.0).abs() < 1e-4);
            let exact = f64::from(x).ln();
            assert!((f64::from(Lanes::splat(x).ln().0[0]) - exact).abs() <= 2e-6 * exact.abs());
        }
        assert_eq!(Iq::cis(Lanes::ZERO).lane(0), 1f32.into());
        assert_eq!(Iq::ZERO.arg(), Lanes::ZERO);
    }
}
