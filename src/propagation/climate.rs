//! What the propagation models need to know of a place.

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
