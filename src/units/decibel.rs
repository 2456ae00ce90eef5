//! Quantities in decibels. Gains, losses and ratios are apart, so that a sign cannot be lost.

use super::parse::Scale::{Plus, Times};
use super::quantity::{quantity, to_db, to_linear};
use super::{Frequency, Power};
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
    Gain, "an antenna gain", "20 dBi", false,
    ["dBi" => Times(1.0), "dB" => Times(1.0), "dBic" => Times(1.0)]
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

quantity! {
    /// A power or an EIRP per bandwidth.
    PowerDensity, "a power density", "34 dBW/MHz", false,
    ["dBW/MHz" => Times(1.0), "dBW/Hz" => Plus(60.0), "dBW/kHz" => Plus(30.0),
     "dBW/4kHz" => Plus(23.979_400_086_720_375), "dBW/40kHz" => Plus(13.979_400_086_720_375),
     "dBm/MHz" => Plus(-30.0), "dBm/Hz" => Plus(30.0), "dBm/kHz" => Times(1.0),
     "dB(W/MHz)" => Times(1.0), "dB(W/Hz)" => Plus(60.0),
     "dB(W/4kHz)" => Plus(23.979_400_086_720_375), "dB(W/40kHz)" => Plus(13.979_400_086_720_375)]
}

impl PowerDensity {
    /// From decibels over one watt in a megahertz.
    pub const fn from_dbw_mhz(db: f64) -> Self {
        Self(db)
    }

    /// In decibels over one watt in a megahertz.
    pub const fn dbw_mhz(self) -> f64 {
        self.0
    }

    /// The power in a bandwidth.
    pub fn over(self, bandwidth: Frequency) -> Power {
        Power::from_dbw(self.0) * bandwidth.mhz()
    }
}

quantity! {
    /// A power per area.
    FluxDensity, "a flux density", "-85 dBW/m2", false,
    ["dBW/m2" => Times(1.0), "dBm/m2" => Plus(-30.0), "dBW/m^2" => Times(1.0), "dB(W/m2)" => Times(1.0),
     "dB(W/m^2)" => Times(1.0)]
}

impl FluxDensity {
    /// From decibels over one watt on a square metre.
    pub const fn from_dbw_m2(db: f64) -> Self {
        Self(db)
    }

    /// In decibels over one watt on a square metre.
    pub const fn dbw_m2(self) -> f64 {
        self.0
    }

    /// What an isotropic antenna collects of it.
    pub(crate) fn collected(self, frequency: Frequency) -> Power {
        Power::from_dbw(self.0) * frequency.isotropic_aperture_m2()
    }
}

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
