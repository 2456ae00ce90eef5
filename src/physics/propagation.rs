//! Free space, and the ITU-R models of the atmosphere between a station and a satellite: gas (P.676),
//! cloud (P.840), and rain, scintillation and depolarisation (P.618, P.838).
//!
//! ```
//! use passband::physics::orbit::Place;
//! use passband::physics::propagation::{Sky, SlantPath};
//! use passband::spec::{Climate, Polarization};
//! use passband::units::{Angle, Fraction, Frequency, Length, RainRate};
//!
//! // London, from the validation examples of ITU-R Study Group 3.
//! let london = Place::new(Angle::from_degrees(51.5), Angle::from_degrees(-0.14), Length::from_m(31.383))?;
//! let climate = Climate::new()
//!     .class("temperate")
//!     .rain_rate(RainRate::from_mm_h(26.48052))
//!     .rain_height(Length::from_km(2.452733));
//! let path = SlantPath::builder(london, Frequency::from_ghz(14.25))
//!     .climate(climate)
//!     .polarization(Polarization::Linear(Angle::ZERO))
//!     .build()?;
//! let losses = path.losses(Angle::from_degrees(31.07699), Sky::Exceeded(Fraction::from_percent(0.01)))?;
//! assert!((losses.rain.db() - 6.79807).abs() < 1e-4);
//! # Ok::<(), passband::Error>(())
//! ```

use super::check::within;
use super::orbit::Place;
use crate::antenna::{DEFAULT_EFFICIENCY, Polarization};
use crate::error::Result;
use crate::formats::rain::RATES;
use crate::input::{Problem, Problems};
use crate::model::ClimateSource;
use crate::propagation::{self, Carrier, Condition, Effect, Exceedance, Model, RainLaw};
use crate::scenario::{ClimateKeys, Climates, FREQUENCIES};
use crate::spec::{Climate, table};
use crate::units::{Angle, Fraction, Frequency, Length, Loss, RainRate, Temperature};

/// `(4π r / λ)²`
///
/// ```
/// use passband::physics::propagation::free_space_loss;
/// use passband::units::{Frequency, Length};
///
/// let loss = free_space_loss(Length::from_km(1.0), Frequency::from_ghz(1.0))?;
/// assert!((loss.db() - 92.448).abs() < 1e-3);
/// # Ok::<(), passband::Error>(())
/// ```
pub fn free_space_loss(range: Length, frequency: Frequency) -> Result<Loss> {
    within("frequency", frequency, FREQUENCIES)?;
    within(
        "range",
        range,
        frequency.wavelength()..=Length::from_km(1e12),
    )?;
    Ok(propagation::free_space_loss(range, frequency))
}

/// The specific attenuation of rain by P.838-3, from 1 to 1000 GHz, in dB/km.
///
/// ```
/// use passband::physics::propagation::rain_db_per_km;
/// use passband::spec::Polarization;
/// use passband::units::{Angle, Frequency, RainRate};
///
/// // At 1 mm/h it is the coefficient k of the Recommendation's table 5.
/// let (rate, horizontal) = (RainRate::from_mm_h(1.0), Polarization::Linear(Angle::ZERO));
/// let k = rain_db_per_km(rate, Frequency::from_ghz(20.0), Angle::ZERO, horizontal)?;
/// assert!((k - 0.09164).abs() < 1e-5);
/// # Ok::<(), passband::Error>(())
/// ```
pub fn rain_db_per_km(
    rate: RainRate,
    frequency: Frequency,
    elevation: Angle,
    polarization: Polarization,
) -> Result<f64> {
    within(
        "frequency",
        frequency,
        Frequency::from_ghz(1.0)..=Frequency::from_ghz(1000.0),
    )?;
    let law = RainLaw::new(frequency, tilt_of(polarization)?);
    Ok(law.db_per_km(within("rain rate", rate, RATES)?, above_horizon(elevation)?))
}

pub(super) fn tilt_of(polarization: Polarization) -> Result<Angle> {
    within(
        "polarisation's tilt",
        polarization.tilt(),
        Angle::from_degrees(-360.0)..=Angle::from_degrees(360.0),
    )
}

#[inline]
pub(super) fn share_of_year(share: Fraction) -> Result<Fraction> {
    within(
        "share of the year",
        share,
        Fraction::from_percent(0.001)..=Fraction::from_percent(50.0),
    )
}

#[inline]
pub(super) fn above_horizon(elevation: Angle) -> Result<Angle> {
    within(
        "elevation",
        elevation,
        Angle::ZERO..=Angle::from_degrees(90.0),
    )
}

/// The weather on a path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sky {
    /// No atmosphere.
    Vacuum,
    /// Gas alone, at the median humidity.
    Clear,
    /// The losses that are exceeded for a share of an average year, from 0.001 % to 50 %.
    Exceeded(Fraction),
    /// Clear air, and this rain all the way up to the rain height.
    Rain(RainRate),
}

impl Sky {
    pub(super) fn condition(self) -> Result<Condition> {
        Ok(match self {
            Self::Vacuum => Condition::Vacuum,
            Self::Clear => Condition::Clear,
            Self::Exceeded(share) => Condition::Exceeded(Exceedance::new(share_of_year(share)?)),
            Self::Rain(rate) => Condition::UniformRain(within("rain rate", rate, RATES)?),
        })
    }
}

/// What the atmosphere does to a path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Losses {
    /// In oxygen and water vapour.
    pub gas: Loss,
    /// In clouds.
    pub cloud: Loss,
    /// In rain.
    pub rain: Loss,
    /// The fade from turbulence.
    pub scintillation: Loss,
    /// All of them. It is less than their sum, since the worst scintillation and rain seldom meet.
    pub total: Loss,
    /// The rain's cross-polar discrimination. `None` without rain, and below 4 GHz.
    pub xpd: Option<Loss>,
    /// The brightness of the sky along the path.
    pub sky_temperature: Temperature,
}

impl Losses {
    pub(super) fn of(losses: propagation::Losses) -> Self {
        let propagation::Losses {
            gas,
            cloud,
            rain,
            scintillation,
            total,
            xpd,
            sky_temperature,
        } = losses;
        Self {
            gas,
            cloud,
            rain,
            scintillation,
            total,
            xpd,
            sky_temperature,
        }
    }
}

/// The climate at a place, with a warning if its rain is only estimated.
pub(super) fn climate_at(
    place: Place,
    climate: &Climate,
) -> Result<(propagation::Climate, Problems)> {
    table::read("climate", &climate.0, |keys: ClimateKeys, reader| {
        reader.sound(keys.problems())?;
        let found = reader
            .problems
            .take(Climates::open().at(Some(&keys), place.0))?;
        reader
            .problems
            .extend((found.rain_rate_source == ClimateSource::Latitude).then(from_latitude_alone));
        Some(found.climate)
    })
}

pub(super) fn from_latitude_alone() -> Problem {
    let warning = Problem::warning("the rain climate is estimated from latitude alone");
    warning.fix("give the climate a `rain_rate` or a `class`, or import the ITU-R maps: see `passband climate import --help`")
}

/// A station's view of the sky at one frequency, prepared for any elevation and weather.
#[derive(Clone, Debug)]
pub struct SlantPath {
    path: propagation::SlantPath,
    warnings: Problems,
}

/// What a [`SlantPath`] is made from.
#[derive(Clone, Debug)]
#[must_use]
pub struct SlantPathBuilder {
    place: Place,
    frequency: Frequency,
    climate: Climate,
    polarization: Polarization,
    diameter: Length,
    efficiency: f64,
    model: Model,
}

impl SlantPath {
    /// Starts with circular polarisation, a dish of 1 m, and the climate of the imported maps.
    pub fn builder(place: Place, frequency: Frequency) -> SlantPathBuilder {
        SlantPathBuilder {
            place,
            frequency,
            climate: Climate::new(),
            polarization: Polarization::default(),
            diameter: Length::from_m(1.0),
            efficiency: DEFAULT_EFFICIENCY,
            model: Model::default(),
        }
    }

    /// The losses at an elevation from 0° to 90°.
    pub fn losses(&self, elevation: Angle, sky: Sky) -> Result<Losses> {
        Ok(Losses::of(
            self.path
                .losses(above_horizon(elevation)?, sky.condition()?),
        ))
    }

    /// What is doubtful about its losses in some weather, at an elevation and above.
    pub fn warnings(&self, lowest_elevation: Angle, sky: Sky) -> Result<Problems> {
        let caveats = self
            .path
            .caveats(sky.condition()?, above_horizon(lowest_elevation)?);
        let mut warnings = self.warnings.clone();
        warnings.extend(caveats.into_iter().map(Problem::warning));
        Ok(warnings)
    }
}

impl SlantPathBuilder {
    /// The site's own climate, or its class.
    pub fn climate(self, climate: Climate) -> Self {
        Self { climate, ..self }
    }

    /// The wave's polarisation.
    pub fn polarization(self, polarization: Polarization) -> Self {
        Self {
            polarization,
            ..self
        }
    }

    /// The station's dish, which averages scintillation.
    pub fn aperture(self, diameter: Length, efficiency: f64) -> Self {
        Self {
            diameter,
            efficiency,
            ..self
        }
    }

    /// The models of rain and cloud.
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Checks the values, and prepares the path.
    pub fn build(&self) -> Result<SlantPath> {
        let carrier = Carrier {
            frequency: within("frequency", self.frequency, FREQUENCIES)?,
            tilt: tilt_of(self.polarization)?,
            diameter: within(
                "diameter",
                self.diameter,
                Length::from_m(0.001)..=Length::from_m(500.0),
            )?,
            efficiency: within("efficiency", self.efficiency, 0.01..=1.0)?,
        };
        let (climate, warnings) = climate_at(self.place, &self.climate)?;
        let site = propagation::Site {
            latitude: self.place.latitude(),
            altitude: self.place.altitude(),
        };
        Ok(SlantPath {
            path: propagation::SlantPath::new(&climate, site, carrier, self.model, &Effect::ALL),
            warnings,
        })
    }
}
