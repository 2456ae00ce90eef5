//! A site on the ground, at sea or in the air: its route, its climate, its weather and its horizon.

use crate::link::atmosphere::Atmosphere;
use crate::link::hop::HIGHEST_GROUND;
use crate::orbit::{Mask, Route};
use crate::propagation::{Climate, Condition, Exceedance, RainCell, RainDistribution, RainSeries};
use crate::units::{Angle, Fraction, Length, RainRate};
use std::sync::Arc;

/// A station or a jammer on the ground, at sea or in the air.
#[derive(Debug)]
pub struct Ground {
    pub name: String,
    pub route: Route,
    pub atmosphere: Arc<Atmosphere>,
    /// The climate of each of the atmosphere's spots, with its origin.
    pub climates: Vec<SiteClimate>,
    pub forecast: Forecast,
}

impl Ground {
    /// Whether it ever flies.
    pub fn is_airborne(&self) -> bool {
        self.atmosphere
            .spots
            .iter()
            .any(|spot| spot.place.altitude > HIGHEST_GROUND)
    }

    /// Whether, with this mask, it looks down on a horizon at sea level. Otherwise the ground is level with it.
    pub fn sees_dip(&self, min_elevation: Angle) -> bool {
        min_elevation < Angle::ZERO || self.is_airborne()
    }

    /// Whether it has weather, and its rain is estimated from its latitude alone.
    pub fn guesses_rain(&self) -> bool {
        !self.forecast.is_vacuum() && self.climates[0].rain_rate_source == ClimateSource::Latitude
    }
}

/// A site's climate, with its sources.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SiteClimate {
    pub climate: Climate,
    pub rain_rate_source: ClimateSource,
    pub rain_height_source: ClimateSource,
    /// Of the other values that the station does not give. `Own` if it gives them all.
    pub other_source: ClimateSource,
}

/// Where a value came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClimateSource {
    Own,
    Class,
    Maps,
    Latitude,
}

impl ClimateSource {
    /// As it is written in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::Class => "class",
            Self::Maps => "maps",
            Self::Latitude => "latitude",
        }
    }
}

/// Where a site's weather comes from, tick by tick.
#[derive(Clone, Debug)]
pub enum Forecast {
    Steady(Condition),
    Stochastic(RainDistribution),
    Cells(Arc<[RainCell]>),
    Measured(Arc<RainSeries>),
}

impl Forecast {
    /// As `kind` spells it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Steady(Condition::Vacuum) => "vacuum",
            Self::Steady(Condition::Clear) => "clear",
            Self::Steady(_) => "statistical",
            Self::Stochastic(_) => "stochastic",
            Self::Cells(_) => "cells",
            Self::Measured(_) => "measured",
        }
    }

    pub fn is_vacuum(&self) -> bool {
        matches!(self, Self::Steady(Condition::Vacuum))
    }

    /// A condition that calls on the same models.
    pub fn typical(&self) -> Condition {
        match self {
            Self::Steady(condition) => *condition,
            Self::Stochastic(_) => {
                Condition::Exceeded(Exceedance::new(Fraction::from_percent(1.0)))
            }
            Self::Cells(_) | Self::Measured(_) => Condition::UniformRain(RainRate::from_mm_h(10.0)),
        }
    }
}

/// What a station can see.
#[derive(Clone, Debug, Default)]
pub struct Horizon {
    pub min_elevation: Option<Angle>,
    pub max_range: Option<Length>,
    pub skyline: Arc<[(Angle, Angle)]>,
}

impl Horizon {
    /// Its lowest usable elevation toward a constellation that is designed for one.
    pub fn min_elevation(&self, designed: Option<Angle>) -> Angle {
        self.min_elevation
            .or(designed)
            .unwrap_or(Angle::from_degrees(10.0))
    }

    /// The same with its skyline and its range.
    pub fn mask(&self, designed: Option<Angle>) -> Mask {
        Mask::new(self.min_elevation(designed), &self.skyline).within(self.max_range)
    }
}
