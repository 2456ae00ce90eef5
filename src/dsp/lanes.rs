//! One number for each of [`LANES`] signals, with the arithmetic of a single number.

use std::array::from_fn;
use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Div, Mul, Neg, Shl, Shr, Sub, SubAssign};

/// How many signals advance together.
pub const LANES: usize = 16;

/// 1.5 · 2²³: a sum with it has no bits left for a fraction.
const ROUNDER: f32 = 12_582_912.0;

/// A real value in every lane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f32; LANES]);

/// Thirty-two bits in every lane. Sums wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Words(pub [u32; LANES]);

/// The result of a comparison in every lane.
#[derive(Clone, Copy, Debug)]
pub struct Mask(Words);

macro_rules! each_lane {
    ($kind:ident, |$lane:ident| $value:expr) => {{
        let mut out = $kind::ZERO;
        for $lane in 0..LANES {
            out.0[$lane] = $value;
        }
        out
    }};
}

macro_rules! operators {
    ($kind:ident, $scalar:ty: $($trait:ident $method:ident |$a:ident, $b:ident| $value:expr;)+) => {$(
        impl $trait for $kind {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_lane!($kind, |lane| {
                    let ($a, $b) = (self.0[lane], other.0[lane]);
                    $value
                })
            }
        }

        impl $trait<$scalar> for $kind {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: $scalar) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )+};
}

operators! { Lanes, f32:
    Add add |a, b| a + b;
    Sub sub |a, b| a - b;
    Mul mul |a, b| a * b;
    Div div |a, b| a / b;
}

operators! { Words, u32:
    Add add |a, b| a.wrapping_add(b);
    Sub sub |a, b| a.wrapping_sub(b);
    BitAnd bitand |a, b| a & b;
    BitOr bitor |a, b| a | b;
    BitXor bitxor |a, b| a ^ b;
    Shl shl |a, b| a << b;
    Shr shr |a, b| a >> b;
}

impl Lanes {
    /// Zero in every lane.
    pub const ZERO: Self = Self::splat(0.0);

    /// The same value in every lane.
    #[inline(always)]
    pub const fn splat(value: f32) -> Self {
        Self([value; LANES])
    }

    /// Each lane's own value, rounded to single precision.
    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(|lane| value(lane) as f32))
    }

    /// `self * factor + term`
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        each_lane!(Lanes, |lane| self.0[lane]
            .mul_add(factor.0[lane], term.0[lane]))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each_lane!(Lanes, |lane| self.0[lane].sqrt())
    }

    /// The size without the sign.
    #[inline(always)]
    pub fn abs(self) -> Self {
        each_lane!(Lanes, |lane| self.0[lane].abs())
    }

    /// The larger of the two.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        each_lane!(Lanes, |lane| if self.0[lane] > other.0[lane] {
            self.0[lane]
        } else {
            other.0[lane]
        })
    }

    /// The smaller of the two.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        each_lane!(Lanes, |lane| if self.0[lane] < other.0[lane] {
            self.0[lane]
        } else {
            other.0[lane]
        })
    }

    /// Held between the two bounds.
    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.max(Self::splat(low)).min(Self::splat(high))
    }

    /// The reciprocal.
    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    /// The nearest whole number, for sizes below 2²².
    #[inline(always)]
    pub fn round(self) -> Self {
        (self + ROUNDER) - ROUNDER
    }

    /// What [`round`](Self::round) leaves: a phase in turns, brought within half a turn of zero.
    #[inline(always)]
    pub fn wrap(self) -> Self {
        self - self.round()
    }

    /// A position in a table, from 0 to 2²², as a whole entry and the way on from it. A position on an entry
    /// other than the first may come as the whole way on from the one before.
    #[inline(always)]
    pub fn split(self) -> (Self, Self) {
        let entry = (self - 0.5).round().max(Self::ZERO);
        (entry, self - entry)
    }

    /// The nearest whole number in two's complement, for sizes below 2²².
    #[inline(always)]
    pub fn whole(self) -> Words {
        (self + ROUNDER).to_bits() - ROUNDER.to_bits()
    }

    /// The bits of each number.
    #[inline(always)]
    pub fn to_bits(self) -> Words {
        each_lane!(Words, |lane| self.0[lane].to_bits())
    }

    /// The numbers with these bits.
    #[inline(always)]
    pub fn from_bits(bits: Words) -> Self {
        each_lane!(Lanes, |lane| f32::from_bits(bits.0[lane]))
    }

    /// Where this is less than the other.
    #[inline(always)]
    pub fn below(self, other: Self) -> Mask {
        Mask(each_lane!(Words, |lane| if self.0[lane] < other.0[lane] {
            !0
        } else {
            0
        }))
    }
}

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        each_lane!(Lanes, |lane| -self.0[lane])
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Words {
    /// Zero in every lane.
    pub const ZERO: Self = Self::splat(0);

    /// The same bits in every lane.
    #[inline(always)]
    pub const fn splat(value: u32) -> Self {
        Self([value; LANES])
    }

    /// The bits turned to the left.
    #[inline(always)]
    pub fn rotate_left(self, count: u32) -> Self {
        each_lane!(Words, |lane| self.0[lane].rotate_left(count))
    }

    /// The signed whole number that each word stands for.
    #[inline(always)]
    pub fn signed(self) -> Lanes {
        each_lane!(Lanes, |lane| self.0[lane] as i32 as f32)
    }
}

impl From<f32> for Lanes {
    #[inline(always)]
    fn from(value: f32) -> Self {
        Self::splat(value)
    }
}

impl Mask {
    /// `yes` where the comparison held, `no` elsewhere.
    #[inline(always)]
    pub fn select(self, yes: Lanes, no: Lanes) -> Lanes {
        each_lane!(Lanes, |lane| if self.0.0[lane] != 0 {
            yes.0[lane]
        } else {
            no.0[lane]
        })
    }
}
