//! The attenuation by rain of ITU-R P.618 alone, which needs no preparing and so suits many sites.
//!
//! ```
//! use passband::physics::orbit::Place;
//! use passband::physics::rain::{Carrier, RainClimate};
//! use passband::spec::Polarization;
//! use passband::units::{Angle, Fraction, Frequency, Length, RainRate};
//!
//! // London, from the validation examples of ITU-R Study Group 3.
//! let place = Place::new(Angle::from_degrees(51.5), Angle::from_degrees(-0.14), Length::from_km(0.031383))?;
//! let rain = RainClimate::new(RainRate::from_mm_h(26.48052), Length::from_km(2.452733))?;
//! let carrier = Carrier::new(Frequency::from_ghz(14.25), Polarization::Linear(Angle::ZERO))?;
//! let loss = rain.loss(place, &carrier, Angle::from_degrees(31.07699), Fraction::from_percent(0.01))?;
//! assert!((loss.db() - 6.798).abs() < 0.001);
//! # Ok::<(), passband::Error>(())
//! ```

use super::check::within;
use super::orbit::Place;
use super::propagation::{above_horizon, climates_at, exceedance, tilt_of};
use crate::antenna::Polarization;
use crate::error::Result;
use crate::formats::rain::RATES;
use crate::input::{Problem, Problems};
use crate::propagation::{Rain, RainLaw};
use crate::spec::Climate;
use crate::units::{Angle, Fraction, Frequency, Length, Loss, RainRate};

/// A wave, with its coefficients of ITU-R P.838.
#[derive(Clone, Copy, Debug)]
pub struct Carrier {
    frequency: Frequency,
    law: RainLaw,
}

impl Carrier {
    /// At 1 to 1000 GHz.
    pub fn new(frequency: Frequency, polarization: Polarization) -> Result<Self> {
        within(
            "frequency",
            frequency,
            Frequency::from_ghz(1.0)..=Frequency::from_ghz(1000.0),
        )?;
        Ok(Self {
            frequency,
            law: RainLaw::new(frequency, tilt_of(polarization)?),
        })
    }
}

/// How hard and how high it rains at a site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RainClimate {
    rate: RainRate,
    height: Length,
}

impl RainClimate {
    /// From the rate that is exceeded for 0.01 % of the year, and the rain height above sea level.
    pub fn new(rate: RainRate, height: Length) -> Result<Self> {
        Ok(Self {
            rate: within("rain rate", rate, RATES)?,
            height: within("rain height", height, Length::ZERO..=Length::from_km(10.0))?,
        })
    }

    /// That of each of some places, as a station with this climate would have it, with a warning if any is only estimated.
    pub fn at(places: &[Place], climate: &Climate) -> Result<(Vec<Self>, Problems)> {
        let (all, warnings) = climates_at(places, climate)?;
        Ok((
            all.into_iter()
                .map(|one| Self {
                    rate: one.rain_rate,
                    height: one.rain_height,
                })
                .collect(),
            warnings,
        ))
    }

    /// The rate that is exceeded for 0.01 % of the year.
    pub fn rate(&self) -> RainRate {
        self.rate
    }

    /// Above sea level.
    pub fn height(&self) -> Length {
        self.height
    }

    /// The loss that is exceeded for a share of the year, from 0.001 % to 50 %.
    pub fn loss(
        &self,
        place: Place,
        carrier: &Carrier,
        elevation: Angle,
        exceeded: Fraction,
    ) -> Result<Loss> {
        let rain = Rain {
            law: carrier.law,
            frequency: carrier.frequency,
            latitude: place.latitude(),
            depth: (self.height - place.altitude()).max(Length::ZERO),
            rate: self.rate,
        };
        Ok(rain.loss(above_horizon(elevation)?, exceedance(exceeded)?))
    }
}

/// Where the model is stretched, up to a frequency and a share of the year.
pub fn warnings(frequency: Frequency, exceeded: Fraction) -> Problems {
    let mut all = Problems::default();
    all.extend((frequency.ghz() > 55.0).then(|| {
        Problem::warning(format!(
            "the rain model of ITU-R P.618 holds up to 55 GHz, and is carried on to {frequency}"
        ))
    }));
    all.extend((exceeded.percent() > 5.0).then(|| Problem::warning(format!("the rain model of ITU-R P.618 holds up to 5 % of the year, and is carried on to {exceeded}"))));
    all
}
