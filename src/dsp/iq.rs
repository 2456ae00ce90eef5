//! A complex sample in every lane, with I and Q apart.

use super::{LANES, Lanes};
use num_complex::{Complex32, Complex64};
use std::ops::{Add, AddAssign, Mul, Sub};

/// A complex value in every lane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Iq {
    /// In phase.
    pub re: Lanes,
    /// In quadrature.
    pub im: Lanes,
}

impl Iq {
    /// Zero in every lane.
    pub const ZERO: Self = Self::new(Lanes::ZERO, Lanes::ZERO);

    /// From its two parts.
    #[inline(always)]
    pub const fn new(re: Lanes, im: Lanes) -> Self {
        Self { re, im }
    }

    /// Each lane's own value, rounded to single precision.
    pub fn from_fn(value: impl FnMut(usize) -> Complex64) -> Self {
        let values: [_; LANES] = std::array::from_fn(value);
        Self::new(
            Lanes::from_fn(|lane| values[lane].re),
            Lanes::from_fn(|lane| values[lane].im),
        )
    }

    /// One lane's value.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex32 {
        Complex32::new(self.re.0[lane], self.im.0[lane])
    }

    /// The squared magnitude.
    #[inline(always)]
    pub fn power(self) -> Lanes {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// `Re(self other*)`: the product of the two as vectors in the plane.
    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes {
        self.re.mul_add(other.re, self.im * other.im)
    }

    /// The same direction with a magnitude of 1. Zero stays zero.
    #[inline(always)]
    pub fn unit(self) -> Self {
        self * self.power().max(Lanes::splat(1e-37)).sqrt().recip()
    }

    /// The complex conjugate.
    #[inline(always)]
    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    /// `self * factor + term`
    #[inline(always)]
    pub fn mul_add(self, factor: Lanes, term: Self) -> Self {
        Self::new(
            self.re.mul_add(factor, term.re),
            self.im.mul_add(factor, term.im),
        )
    }
}

impl Add for Iq {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl AddAssign for Iq {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Iq {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl Mul for Iq {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.re.mul_add(other.re, -(self.im * other.im)),
            self.re.mul_add(other.im, self.im * other.re),
        )
    }
}

impl Mul<Lanes> for Iq {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Lanes) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }
}
