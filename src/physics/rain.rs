//! The attenuation by rain of ITU-R P.618 alone, which needs no preparing and so suits many sites.
//!
//! ```
//! use passband::physics::orbit::Place;
//! use passband::physics::rain::{Carrier, RainClimate, RainPath};
//! use passband::spec::Polarization;
//! use passband::units::{Angle, Fraction, Frequency, Length, RainRate};
//!
//! // London, from the validation examples of ITU-R Study Group 3.
//! let place = Place::new(Angle::from_degrees(51.5), Angle::from_degrees(-0.14), Length::from_km(0.031383))?;
//! let rain = RainClimate::new(RainRate::from_mm_h(26.48052), Length::from_km(2.452733))?;
//! let path = RainPath::new(place, rain, Angle::from_degrees(31.07699), Fraction::from_percent(0.01))?;
//! let carrier = Carrier::new(Frequency::from_ghz(14.25), Polarization::Linear(Angle::ZERO))?;
//! assert!((carrier.losses(&[path])[0].db() - 6.798).abs() < 0.001);
//! # Ok::<(), passband::Error>(())
//! ```

use super::check::within;
use super::orbit::Place;
use super::propagation::{above_horizon, from_latitude_alone, share_of_year, tilt_of};
use crate::antenna::Polarization;
use crate::dsp::kernel;
use crate::error::Result;
use crate::formats::rain::RATES;
use crate::input::{Problem, Problems};
use crate::math::Branchless;
use crate::propagation::{Exceedance, Rain, RainLaw};
use crate::scenario::{ClimateKeys, Climates, Rains};
use crate::spec::{Climate, table};
use crate::units::{Angle, Fraction, Frequency, Length, Loss, RainRate};

/// How hard and how high it rains at a site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RainClimate {
    rate: RainRate,
    height: Length,
}

impl RainClimate {
    /// From the rate that is exceeded for 0.01 % of the year, and the rain height above sea level.
    #[inline]
    pub fn new(rate: RainRate, height: Length) -> Result<Self> {
        Ok(Self {
            rate: within("rain rate", rate, RATES)?,
            height: within("rain height", height, Length::ZERO..=Length::from_km(10.0))?,
        })
    }

    /// The rate that is exceeded for 0.01 % of the year.
    pub fn rate(&self) -> RainRate {
        self.rate
    }

    /// Above sea level.
    pub fn height(&self) -> Length {
        self.height
    }
}

/// The rain that a station with some climate would have at any place.
#[derive(Clone)]
pub struct RainAtlas {
    rains: Rains,
    warnings: Problems,
}

impl RainAtlas {
    /// What the climate leaves open comes from the imported ITU-R maps, which then stay in memory (17 MB).
    pub fn open(climate: &Climate) -> Result<Self> {
        let (rains, warnings) = table::read("climate", &climate.0, |keys: ClimateKeys, reader| {
            reader.sound(keys.problems())?;
            let rains = reader.problems.take(Climates::open().rains(&keys))?;
            reader
                .problems
                .extend(rains.are_estimated().then(from_latitude_alone));
            Some(rains)
        })?;
        Ok(Self { rains, warnings })
    }

    /// The rain of one place.
    pub fn at(&self, place: Place) -> RainClimate {
        let (rate, height) = self.rains.at(place.0);
        RainClimate { rate, height }
    }

    /// Whether it is only estimated.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }
}

/// A slant path, and the share of the year for which its loss is asked.
#[derive(Clone, Copy, Debug)]
pub struct RainPath {
    latitude: Angle,
    depth: Length,
    rate: RainRate,
    elevation: Angle,
    exceeded: Fraction,
}

impl RainPath {
    /// For 0.001 % to 50 % of the year.
    #[inline]
    pub fn new(
        place: Place,
        climate: RainClimate,
        elevation: Angle,
        exceeded: Fraction,
    ) -> Result<Self> {
        Ok(Self {
            latitude: place.latitude(),
            depth: (climate.height - place.altitude()).max(Length::ZERO),
            rate: climate.rate,
            elevation: above_horizon(elevation)?,
            exceeded: share_of_year(exceeded)?,
        })
    }
}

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

    /// Its loss on each path. Many at a time fill the processor's vectors.
    pub fn losses(&self, paths: &[RainPath]) -> Vec<Loss> {
        let (Self { frequency, law }, mut losses) = (*self, vec![Loss::ZERO; paths.len()]);
        kernel! {
            for (loss, &RainPath { latitude, depth, rate, elevation, exceeded }) in losses.iter_mut().zip(paths) {
                let rain = Rain { law, frequency, latitude, depth, rate };
                *loss = rain.loss::<Branchless>(elevation, Exceedance::by::<Branchless>(exceeded));
            }
        }
        losses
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
