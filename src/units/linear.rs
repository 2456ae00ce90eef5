//! Quantities that add and scale like plain numbers.

use super::parse::Scale::{DecibelsOver, Plus, Times};
use super::quantity::quantity;
use super::quantity::{to_db, to_linear};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// Adds the arithmetic, and a constructor and an accessor for each named multiple of the base unit.
macro_rules! linear {
    ($name:ident { $($from:ident, $get:ident = $factor:expr;)+ }) => {
        impl $name {
            $(
                #[doc = concat!("From a value in `", stringify!($get), "`.")]
                pub const fn $from(value: f64) -> Self {
                    Self(value * $factor)
                }

                #[doc = concat!("The value in `", stringify!($get), "`.")]
                pub const fn $get(self) -> f64 {
                    self.0 / $factor
                }
            )+

            /// The size without its sign.
            pub fn abs(self) -> Self {
                Self(self.0.abs())
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;
            fn mul(self, factor: f64) -> Self {
                Self(self.0 * factor)
            }
        }

        impl Div<f64> for $name {
            type Output = Self;
            fn div(self, divisor: f64) -> Self {
                Self(self.0 / divisor)
            }
        }

        impl Div for $name {
            type Output = f64;
            fn div(self, other: Self) -> f64 {
                self.0 / other.0
            }
        }

        impl std::iter::Sum for $name {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Add::add)
            }
        }
    };
}

const DEGREES_PER_RADIAN: f64 = 180.0 / std::f64::consts::PI;

quantity! {
    /// A carrier frequency, an offset or a bandwidth.
    Frequency, "a frequency", "28 GHz", false,
    ["Hz" => Times(1.0), "kHz" => Times(1e3), "MHz" => Times(1e6), "GHz" => Times(1e9)]
}
linear!(Frequency { from_hz, hz = 1.0; from_mhz, mhz = 1e6; from_ghz, ghz = 1e9; });

quantity! {
    /// How fast a frequency changes.
    FrequencyRate, "a frequency rate", "6.5 kHz/s", false,
    ["Hz/s" => Times(1.0), "kHz/s" => Times(1e3), "MHz/s" => Times(1e6), "GHz/s" => Times(1e9)]
}
linear!(FrequencyRate { from_hz_s, hz_s = 1.0; });

quantity! {
    /// Symbols per second.
    SymbolRate, "a symbol rate", "500 kBd", false,
    ["Bd" => Times(1.0), "kBd" => Times(1e3), "MBd" => Times(1e6), "GBd" => Times(1e9),
     "sym/s" => Times(1.0), "ksym/s" => Times(1e3), "Msym/s" => Times(1e6), "Gsym/s" => Times(1e9),
     "baud" => Times(1.0), "kbaud" => Times(1e3), "Mbaud" => Times(1e6), "Gbaud" => Times(1e9),
     "sps" => Times(1.0), "ksps" => Times(1e3), "Msps" => Times(1e6), "Gsps" => Times(1e9)]
}
linear!(SymbolRate { from_baud, baud = 1.0; });

quantity! {
    /// Bits per second. A capital B is a byte.
    BitRate, "a bit rate", "30 Mbit/s", false,
    ["bit/s" => Times(1.0), "kbit/s" => Times(1e3), "Mbit/s" => Times(1e6), "Gbit/s" => Times(1e9),
     "bps" => Times(1.0), "kbps" => Times(1e3), "Mbps" => Times(1e6), "Gbps" => Times(1e9),
     "Kbps" => Times(1e3), "mbps" => Times(1e6), "gbps" => Times(1e9),
     "b/s" => Times(1.0), "kb/s" => Times(1e3), "Mb/s" => Times(1e6), "Gb/s" => Times(1e9),
     "Bps" => Times(8.0), "kBps" => Times(8e3), "MBps" => Times(8e6), "GBps" => Times(8e9),
     "B/s" => Times(8.0), "kB/s" => Times(8e3), "MB/s" => Times(8e6), "GB/s" => Times(8e9)]
}
linear!(BitRate { from_bit_s, bit_s = 1.0; });

quantity! {
    /// The free electrons in a column of the ionosphere. One TECU is 10¹⁶ of them over a square metre.
    ElectronContent, "an electron content", "50 TECU", false,
    ["TECU" => Times(1.0), "el/m2" => Times(1e-16), "el/m^2" => Times(1e-16)]
}
linear!(ElectronContent { from_tecu, tecu = 1.0; });

quantity! {
    /// A distance, a height or a size.
    Length, "a length", "1.2 m", false,
    ["m" => Times(1.0), "km" => Times(1e3), "cm" => Times(1e-2), "mm" => Times(1e-3),
     "ft" => Times(0.3048)]
}
linear!(Length { from_m, m = 1.0; from_km, km = 1e3; });

quantity! {
    /// A span of time.
    Duration, "a duration", "10 s", false,
    ["s" => Times(1.0), "min" => Times(60.0), "h" => Times(3600.0), "d" => Times(86_400.0),
     "ms" => Times(1e-3), "us" => Times(1e-6), "ns" => Times(1e-9), "m" => Times(60.0),
     "sec" => Times(1.0), "second" => Times(1.0), "seconds" => Times(1.0), "mins" => Times(60.0),
     "minute" => Times(60.0), "minutes" => Times(60.0), "hr" => Times(3600.0),
     "hrs" => Times(3600.0), "hour" => Times(3600.0), "hours" => Times(3600.0),
     "day" => Times(86_400.0), "days" => Times(86_400.0), "week" => Times(604_800.0),
     "weeks" => Times(604_800.0), "y" => Times(31_557_600.0), "year" => Times(31_557_600.0),
     "years" => Times(31_557_600.0)]
}
linear!(Duration {
    from_seconds, seconds = 1.0;
    from_minutes, minutes = 60.0;
    from_hours, hours = 3600.0;
});

quantity! {
    /// A plane angle. A bare number is in degrees.
    Angle, "an angle", "10 deg", true,
    ["deg" => Times(1.0), "°" => Times(1.0), "rad" => Times(DEGREES_PER_RADIAN),
     "'" => Times(1.0 / 60.0), "\"" => Times(1.0 / 3600.0), "''" => Times(1.0 / 3600.0),
     "mrad" => Times(DEGREES_PER_RADIAN * 1e-3), "urad" => Times(DEGREES_PER_RADIAN * 1e-6),
     "degree" => Times(1.0), "degrees" => Times(1.0), "" => Times(1.0)]
}
linear!(Angle { from_degrees, degrees = 1.0; from_radians, radians = DEGREES_PER_RADIAN; });

quantity! {
    /// A physical or a noise temperature.
    Temperature, "a temperature", "200 K", false,
    ["K" => Times(1.0), "°C" => Plus(273.15), "degC" => Plus(273.15), "C" => Plus(273.15),
     "dBK" => DecibelsOver(1.0)]
}
linear!(Temperature { from_kelvin, kelvin = 1.0; });

quantity! {
    /// A speed, or the rate at which a range changes.
    Speed, "a speed", "50 km/h", false,
    ["m/s" => Times(1.0), "km/s" => Times(1e3), "km/h" => Times(1.0 / 3.6),
     "kn" => Times(1852.0 / 3600.0), "kt" => Times(1852.0 / 3600.0), "mph" => Times(0.447_04)]
}
linear!(Speed { from_m_s, m_s = 1.0; from_km_s, km_s = 1e3; });

quantity! {
    /// A power, or an EIRP.
    Power, "a power", "10 dBW", false,
    ["W" => Times(1.0), "dBW" => DecibelsOver(1.0), "dBm" => DecibelsOver(1e-3),
     "mW" => Times(1e-3), "kW" => Times(1e3), "MW" => Times(1e6), "uW" => Times(1e-6)]
}
linear!(Power { from_watts, watts = 1.0; });

quantity! {
    /// How hard it rains.
    RainRate, "a rain rate", "35 mm/h", false,
    ["mm/h" => Times(1.0), "mm/hr" => Times(1.0), "in/h" => Times(25.4)]
}
linear!(RainRate { from_mm_h, mm_h = 1.0; });

quantity! {
    /// A share of a whole: of the year, of a clock's rate. It is always written with `%` or `ppm`,
    /// since a bare 0.1 could mean a tenth or a thousandth.
    Fraction, "a share", "0.1 %", false,
    ["%" => Times(1.0), "ppm" => Times(1e-4), "ppb" => Times(1e-7), "percent" => Times(1.0)]
}
linear!(Fraction { from_percent, percent = 1.0; from_unit, unit = 100.0; from_ppm, ppm = 1e-4; });

quantity! {
    /// Air pressure.
    Pressure, "a pressure", "1013 hPa", false,
    ["hPa" => Times(1.0), "mbar" => Times(1.0), "kPa" => Times(10.0), "Pa" => Times(0.01)]
}
linear!(Pressure { from_hpa, hpa = 1.0; });

quantity! {
    /// Water vapour per volume of air.
    Density, "a density", "7.5 g/m3", false,
    ["g/m3" => Times(1.0), "g/m^3" => Times(1.0)]
}
linear!(Density { from_g_m3, g_m3 = 1.0; });

quantity! {
    /// Water in a column of air, per area of ground.
    ColumnMass, "a columnar water content", "0.5 kg/m2", false,
    ["kg/m2" => Times(1.0), "kg/m^2" => Times(1.0), "g/m2" => Times(1e-3)]
}
linear!(ColumnMass { from_kg_m2, kg_m2 = 1.0; });

impl Frequency {
    /// The wavelength in vacuum.
    pub fn wavelength(self) -> Length {
        Length::from_m(SPEED_OF_LIGHT.m_s() / self.0)
    }

    /// The effective area of an isotropic antenna: `λ² / 4π`.
    pub(crate) fn isotropic_aperture_m2(self) -> f64 {
        self.wavelength().m().powi(2) / (4.0 * std::f64::consts::PI)
    }
}

impl SymbolRate {
    /// The Nyquist bandwidth: one hertz per baud.
    pub const fn bandwidth(self) -> Frequency {
        Frequency::from_hz(self.0)
    }
}

impl Angle {
    /// The sine.
    pub fn sin(self) -> f64 {
        self.radians().sin()
    }

    /// The cosine.
    pub fn cos(self) -> f64 {
        self.radians().cos()
    }

    /// The sine and the cosine.
    pub fn sin_cos(self) -> (f64, f64) {
        self.radians().sin_cos()
    }
}

impl Power {
    /// From decibels over one watt.
    pub fn from_dbw(dbw: f64) -> Self {
        Self(to_linear(dbw))
    }

    /// In decibels over one watt.
    pub fn dbw(self) -> f64 {
        to_db(self.0)
    }
}

impl Temperature {
    /// The thermal noise in a bandwidth, `k T B`.
    pub fn noise_in(self, bandwidth: Frequency) -> Power {
        Power::from_watts(BOLTZMANN_J_K * self.0 * bandwidth.hz())
    }
}

/// Speed of light in vacuum (exact in the SI).
pub const SPEED_OF_LIGHT: Speed = Speed::from_m_s(299_792_458.0);

/// Boltzmann's constant in J/K (exact in the SI).
pub const BOLTZMANN_J_K: f64 = 1.380_649e-23;

/// The temperature that noise figures refer to, and that of every feeder.
pub const REFERENCE_TEMPERATURE: Temperature = Temperature::from_kelvin(290.0);
