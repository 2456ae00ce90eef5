//! The atmosphere over a site on the ground: its paths to the sky along its route, and its present weather.

use super::shadowing::Shadowing;
use crate::antenna::Polarization;
use crate::orbit::{Geodetic, Site, Vector};
use crate::propagation::p531::{self, Ionosphere, IonosphericEffects};
use crate::propagation::{
    self, Carrier, Climate, Condition, Effect, Losses, Model, NearbyCell, SlantPath,
};
use crate::units::{Angle, Duration, Loss};
use std::sync::{Arc, OnceLock};

/// A point of a site's route, whose climate holds until the next one's does.
#[derive(Clone, Debug)]
pub struct Spot {
    /// When the site is nearer to this spot than to the one before.
    pub from: Duration,
    /// When the site is here.
    pub time: Duration,
    pub place: Geodetic,
    pub climate: Climate,
}

/// A site's climates and the models that apply there. A fixed site has one spot.
#[derive(Debug)]
pub struct Atmosphere {
    pub spots: Vec<Spot>,
    pub model: Model,
    pub effects: Vec<Effect>,
    /// `None` if nothing is said of it.
    pub ionosphere: Option<Ionosphere>,
    pub shadowing: Option<Shadowing>,
}

impl Atmosphere {
    /// The position of the spot whose climate holds at a time.
    pub fn spot_at(&self, elapsed: Duration) -> usize {
        self.spots
            .partition_point(|spot| spot.from <= elapsed)
            .max(1)
            - 1
    }
}

/// The weather over a site at one instant.
#[derive(Clone, Debug)]
pub struct Weather {
    /// The position among the site's spots.
    pub spot: usize,
    pub condition: Condition,
    /// Rain on part of the sky, in air that is otherwise clear.
    pub cells: Vec<NearbyCell>,
}

impl Weather {
    /// The same condition in every direction, at the first spot.
    pub fn uniform(condition: Condition) -> Self {
        Self {
            spot: 0,
            condition,
            cells: Vec::new(),
        }
    }

    pub fn is_vacuum(&self) -> bool {
        self.condition == Condition::Vacuum
    }
}

/// One carrier's paths from a site, each prepared when it is first needed.
#[derive(Debug)]
pub struct SlantPaths {
    atmosphere: Arc<Atmosphere>,
    carrier: Carrier,
    /// Whether the tilt changes from ray to ray. The carrier's own is then 45 degrees.
    is_skewed: bool,
    /// The fade of the ionosphere's scintillation, where that occurs.
    ionospheric_fade: OnceLock<Loss>,
    /// At the carrier's tilt and, if it is skewed, at 0 and 90 degrees.
    by_spot: Box<[[OnceLock<Box<SlantPath>>; 3]]>,
}

impl SlantPaths {
    pub fn new(atmosphere: Arc<Atmosphere>, carrier: Carrier, wave: Polarization) -> Self {
        let tilt = if wave.is_skewed() {
            Angle::from_degrees(45.0)
        } else {
            wave.tilt()
        };
        Self {
            by_spot: atmosphere
                .spots
                .iter()
                .map(|_| Default::default())
                .collect(),
            atmosphere,
            carrier: Carrier { tilt, ..carrier },
            is_skewed: wave.is_skewed(),
            ionospheric_fade: OnceLock::new(),
        }
    }

    /// What the ionosphere does along a ray from a site with the vertical `up`, if any of it is counted.
    #[inline]
    pub fn ionosphere(&self, up: &Vector, skyward: &Vector) -> Option<IonosphericEffects> {
        let Ionosphere {
            content,
            scintillation,
        } = self.atmosphere.ionosphere?;
        let frequency = self.carrier.frequency;
        let crossing = content.map(|vertical| p531::crossing(vertical, up, skyward));
        Some(IonosphericEffects {
            fade: scintillation.map(|kind| match kind.occurs_at(up) {
                true => *self.ionospheric_fade.get_or_init(|| kind.fade(frequency)),
                false => Loss::ZERO,
            }),
            delay: crossing.map(|(content, _)| p531::group_delay(content, frequency)),
            rotation: crossing
                .map(|(content, field_t)| -p531::faraday_rotation(content, field_t, frequency)),
        })
    }

    /// The site's shadowing along a ray, if it has any.
    #[inline]
    pub fn shadowing(&self, site: &Site, skyward: &Vector) -> Option<Loss> {
        let shadowing = self.atmosphere.shadowing.as_ref()?;
        Some(shadowing.loss(self.carrier.frequency, site, skyward))
    }

    /// Whether a ray's losses in this weather depend on its elevation alone.
    pub fn is_even(&self, weather: &Weather) -> bool {
        let is_calm = |ionosphere: Ionosphere| {
            ionosphere.content.is_none() && ionosphere.scintillation.is_none()
        };
        weather.cells.is_empty()
            && self.atmosphere.shadowing.is_none()
            && self.atmosphere.ionosphere.is_none_or(is_calm)
    }

    /// The path from one spot.
    pub fn at(&self, spot: usize) -> &SlantPath {
        self.variant(spot, 0)
    }

    fn variant(&self, spot: usize, variant: usize) -> &SlantPath {
        self.by_spot[spot][variant].get_or_init(|| {
            let tilt = [self.carrier.tilt, Angle::ZERO, Angle::from_degrees(90.0)][variant];
            let Spot { place, climate, .. } = &self.atmosphere.spots[spot];
            let site = propagation::Site {
                latitude: place.latitude,
                altitude: place.altitude,
            };
            Box::new(SlantPath::new(
                climate,
                site,
                Carrier {
                    tilt,
                    ..self.carrier
                },
                self.atmosphere.model,
                &self.atmosphere.effects,
            ))
        })
    }

    /// The losses of a wave in a direction. Only rain cells need its azimuth.
    #[inline]
    pub fn losses(
        &self,
        weather: &Weather,
        wave: Polarization,
        elevation: Angle,
        azimuth: impl Fn() -> Angle,
    ) -> Losses {
        if weather.is_vacuum() {
            return Losses::VACUUM;
        }
        let of = |variant: usize| {
            let path = self.variant(weather.spot, variant);
            if weather.cells.is_empty() {
                return path.losses(elevation, weather.condition);
            }
            let azimuth = azimuth();
            let rain = weather.cells.iter().fold(Loss::ZERO, |sum, cell| {
                sum + path.loss_in(cell, azimuth, elevation)
            });
            path.losses(elevation, Condition::RainLoss(rain))
        };
        let own = of(0);
        if self.is_skewed && own.rain > Loss::ZERO {
            Losses::at_tilt(wave.tilt(), [of(1), own, of(2)])
        } else {
            own
        }
    }

    /// The losses at an elevation if the sky were clear, given those that there are.
    pub fn in_clear_sky(&self, weather: &Weather, elevation: Angle, now: &Losses) -> Losses {
        match weather.condition {
            Condition::Vacuum | Condition::Clear if weather.cells.is_empty() => *now,
            _ => self.at(weather.spot).losses(elevation, Condition::Clear),
        }
    }
}
