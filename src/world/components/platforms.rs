//! What carries the antennas: satellites, and sites on the ground, at sea and in the air.

use crate::link::atmosphere::Weather;
use crate::link::platform::Platform;
use crate::model::{Ground, Spacecraft};
use crate::orbit::{Site, SkyIndex, State, Tracker, Vector, VisibilityBound};
use crate::units::{Angle, Length};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use smol_str::SmolStr;
use std::sync::Arc;

/// Marks a satellite.
#[derive(Component, Debug)]
pub struct Satellite {
    pub(crate) name: SmolStr,
    pub(crate) spacecraft: Arc<Spacecraft>,
}

impl Satellite {
    /// Its name in the results.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// Marks a station. It has a [`Location`].
#[derive(Component, Debug)]
pub struct Station(pub(crate) SmolStr);

impl Station {
    /// Its name in the results.
    pub fn name(&self) -> &str {
        &self.0
    }
}

/// A satellite's way through the ticks.
#[derive(Component)]
pub struct Motion {
    pub tracker: Tracker,
    /// Its position among the case's satellites.
    pub number: u32,
    /// Its constellation's [`Sky`].
    pub sky: Entity,
    pub has_failed: bool,
}

impl Motion {
    /// `None` while it is out of service, out of all sight or decayed.
    #[inline]
    pub fn state(&self) -> Option<&State> {
        self.tracker.state().filter(|_| !self.has_failed)
    }
}

/// Marks a satellite that is out of service at times.
#[derive(Component)]
pub struct Fails;

/// Rides on a satellite, and needs its state also where no station sees it.
#[derive(Component)]
pub struct Passenger {
    pub spacecraft: Arc<Spacecraft>,
    pub state: Option<State>,
}

/// One constellation's satellites, as far as any station may see them.
#[derive(Component)]
pub struct Sky {
    /// The number of its first satellite.
    pub first: u32,
    pub satellites: Vec<Entity>,
    pub bound: VisibilityBound,
    /// Those that may come into sight within the next few ticks.
    pub due: Vec<Entity>,
    pub awake: Vec<(u32, Vector)>,
    pub index: SkyIndex,
}

impl Sky {
    /// A satellite of this constellation, by its number in the case.
    pub fn satellite(&self, number: u32) -> Entity {
        self.satellites[(number - self.first) as usize]
    }
}

/// Where a station or a jammer is.
#[derive(Component, Debug)]
pub struct Location {
    pub(crate) site: Site,
    /// Its route, its climate and its forecast.
    pub(crate) ground: Arc<Ground>,
}

impl Location {
    /// Its geodetic latitude.
    pub fn latitude(&self) -> Angle {
        self.site.place.latitude
    }

    /// Its longitude, east of Greenwich.
    pub fn longitude(&self) -> Angle {
        self.site.place.longitude
    }

    /// Its height above the ellipsoid.
    pub fn altitude(&self) -> Length {
        self.site.place.altitude
    }
}

/// The weather at a [`Location`].
#[derive(Component)]
pub struct LocalWeather(pub Weather);

/// A site's position among those with random weather.
#[derive(Component)]
pub struct RandomWeatherSite(pub usize);

/// Any entity that carries an antenna, as it is at this tick.
#[derive(SystemParam)]
pub struct Platforms<'w, 's> {
    sites: Query<'w, 's, (&'static Location, &'static LocalWeather)>,
    satellites: Query<'w, 's, &'static Motion>,
    passengers: Query<'w, 's, &'static Passenger>,
}

/// An entity that carries an antenna.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlatformId {
    Site(Entity),
    Satellite(Entity),
    Passenger(Entity),
}

impl Platforms<'_, '_> {
    /// `None` for a satellite that has decayed or failed, or that no station can see.
    #[inline]
    pub fn find(&self, platform: PlatformId) -> Option<Platform<'_>> {
        Some(match platform {
            PlatformId::Site(entity) => {
                let (site, weather) = self.site(entity);
                Platform::Ground { site, weather }
            }
            PlatformId::Satellite(entity) => Platform::Orbit(self.satellite(entity)?),
            PlatformId::Passenger(entity) => {
                Platform::Orbit(self.passengers.get(entity).ok()?.state.as_ref()?)
            }
        })
    }

    /// The platform of a transmitter or a receiver that is in use.
    #[inline]
    pub fn get(&self, platform: PlatformId) -> Platform<'_> {
        self.find(platform).expect("a satellite in use is awake")
    }

    #[inline]
    pub fn site(&self, entity: Entity) -> (&Site, &Weather) {
        let (location, weather) = self
            .sites
            .get(entity)
            .expect("sites stay for the whole run");
        (&location.site, &weather.0)
    }

    #[inline]
    pub fn satellite(&self, entity: Entity) -> Option<&State> {
        self.satellites.get(entity).ok()?.state()
    }
}
