//! What the propagation models need to know of a place.

use super::p835::VAPOUR_SCALE_KM;
use crate::units::{Angle, ColumnMass, Density, Fraction, Length, RainRate, Temperature};

/// Where a station is. Its longitude matters only through its [`Climate`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    pub latitude: Angle,
    /// Above sea level.
    pub altitude: Length,
}

/// A site's long-term statistics.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Climate {
    /// Exceeded for 0.01 % of the year.
    pub rain_rate: RainRate,
    /// The top of the rain, above sea level.
    pub rain_height: Length,
    /// The share of the year with rain.
    pub rain_probability: Fraction,
    /// The yearly mean at the surface.
    pub temperature: Temperature,
    /// The median wet term of the refractivity, in N units.
    pub wet_refractivity: f64,
    /// The median water vapour density.
    pub vapour_density: Density,
    /// The water vapour density exceeded for 5 % of the year.
    pub humid_vapour_density: Density,
    /// The reduced cloud liquid water exceeded for 5 % of the year.
    pub cloud_water: ColumnMass,
    /// The height at which the vapour densities and the refractivity hold. Above it the air is drier.
    pub surface_height: Length,
}

impl Climate {
    /// The same climate, with its humidity stated at another height.
    pub fn at_height(self, height: Length) -> Self {
        let thinning = ((self.surface_height - height).km() / VAPOUR_SCALE_KM).exp();
        Self {
            wet_refractivity: self.wet_refractivity * thinning,
            vapour_density: self.vapour_density * thinning,
            humid_vapour_density: self.humid_vapour_density * thinning,
            surface_height: height,
            ..self
        }
    }
}

/// The wet term of the refractivity in N units, by ITU-R P.453.
pub fn wet_refractivity(vapour: Density, temperature: Temperature) -> f64 {
    vapour.g_m3() / 216.7 * (72.0 + 3.75e5 / temperature.kelvin())
}
