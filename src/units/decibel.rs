//! Quantities in decibels. Gains, losses and ratios are apart, so that a sign cannot be lost.

use super::Power;
use super::parse::Scale::Times;
use super::quantity::{quantity, to_db, to_linear};
use std::ops::{Add, Div, Mul, Sub};

macro_rules! decibel {
    ($name:ident, $from:ident, $get:ident) => {
        impl $name {
            /// From decibels.
            pub const fn $from(db: f64) -> Self {
                Self(db)
            }

            /// In decibels.
            pub const fn $get(self) -> f64 {
                self.0
            }

            /// From a ratio of powers.
            pub fn from_linear(ratio: f64) -> Self {
                Self(to_db(ratio))
            }

            /// As a ratio of powers.
            pub fn linear(self) -> f64 {
                to_linear(self.0)
            }
        }
    };
}

quantity! {
    /// An antenna's gain over the isotropic radiator.
    Gain, "an antenna gain", "20 dBi", false, ["dBi" => Times(1.0), "dB" => Times(1.0)]
}
decibel!(Gain, from_dbi, dbi);

quantity! {
    /// An attenuation or a back-off: positive when power is lost.
    Loss, "a loss", "0.5 dB", false, ["dB" => Times(1.0)]
}
decibel!(Loss, from_db, db);

quantity! {
    /// One power over another: SINR, Eb/N0, an amplifier's gain.
    Ratio, "a ratio", "8 dB", false, ["dB" => Times(1.0)]
}
decibel!(Ratio, from_db, db);

quantity! {
    /// A receiver's G/T.
    FigureOfMerit, "a G/T", "8.9 dB/K", false, ["dB/K" => Times(1.0), "dBi/K" => Times(1.0)]
}
decibel!(FigureOfMerit, from_db_k, db_k);

impl Loss {
    /// The share of the power that gets through.
    pub fn transmittance(self) -> f64 {
        to_linear(-self.0)
    }
}

impl Add for Loss {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Mul<f64> for Loss {
    type Output = Self;

    /// Scales the decibels, as a path that many times as long does.
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }
}

impl Sub<Loss> for Gain {
    type Output = Self;
    fn sub(self, loss: Loss) -> Self {
        Self(self.0 - loss.0)
    }
}

impl Mul<Gain> for Power {
    type Output = Self;
    fn mul(self, gain: Gain) -> Self {
        self * gain.linear()
    }
}

impl Div<Loss> for Power {
    type Output = Self;
    fn div(self, loss: Loss) -> Self {
        self.mul(loss.transmittance())
    }
}
