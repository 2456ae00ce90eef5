//! What the world holds: its entities' components, and its resources.

use crate::baseband::fading::Fading;
use crate::link::air::Weather;
use crate::link::cascade::Cascade;
use crate::link::channel::Relay;
use crate::link::coupling::Arrival;
use crate::link::handover::Candidate;
use crate::link::hop::Hop;
use crate::link::radio::Aim;
use crate::model::{Case, Service};
use crate::orbit::{Moment, Site, State, Tracker, Vector};
use crate::units::{Angle, Duration, Instant, Length, Loss, Power, Ratio};
use bevy_ecs::prelude::*;
use std::sync::Arc;

/// The positions of the two hops, wherever there is one thing for each.
pub const UP: usize = 0;
pub const DOWN: usize = 1;

/// The case that the world plays out.
#[derive(Resource)]
pub struct Setup(pub Arc<Case>);

impl std::ops::Deref for Setup {
    type Target = Case;

    fn deref(&self) -> &Case {
        &self.0
    }
}

impl Setup {
    pub fn service_of(&self, link: &Link) -> &Service {
        &self.services[link.service as usize]
    }
}

/// The present tick.
#[derive(Resource, Clone, Copy, Debug)]
pub struct Now {
    pub(crate) tick: u64,
    pub(crate) time: Instant,
    pub(crate) elapsed: Duration,
    pub(crate) moment: Moment,
    /// The unit vector toward the Sun.
    pub(crate) sun: Vector,
}

impl Now {
    /// Its number, from 0.
    pub fn tick(&self) -> u64 {
        self.tick
    }

    /// Its time.
    pub fn time(&self) -> Instant {
        self.time
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

/// An entity and its name. Each world has its own copy of the name, so that threads share no count.
pub struct Entry {
    pub entity: Entity,
    pub name: Arc<str>,
}

/// From positions in the case to entities.
#[derive(Resource)]
pub struct Directory {
    pub satellites: Vec<Entry>,
    pub grounds: Vec<Entry>,
    pub services: Vec<Entry>,
    pub jammers: Vec<Entry>,
}

/// Declares a component that marks a kind of entity and names it.
macro_rules! named {
    ($(#[$doc:meta])* $kind:ident) => {
        $(#[$doc])*
        #[derive(Component, Debug)]
        pub struct $kind(pub(crate) Arc<str>);

        impl $kind {
            /// Its name in the results.
            pub fn name(&self) -> &str {
                &self.0
            }
        }
    };
}

named! {
    /// Marks a satellite.
    Satellite
}
named! {
    /// Marks a station. It has a [`Location`].
    Station
}
named! {
    /// Marks a jammer. It has a [`Location`] unless it is in orbit.
    Jammer
}

/// A satellite's way through the ticks.
#[derive(Component)]
pub struct Motion {
    pub tracker: Tracker,
    /// Its position among the satellites, and its constellation's.
    pub satellite: u32,
    pub constellation: u32,
}

/// Where a station or a jammer is.
#[derive(Component, Debug)]
pub struct Location {
    pub(crate) site: Site,
    pub(crate) ground: usize,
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

/// A jammer's position among the jammers and, while it is on, its aim and its motion.
#[derive(Component)]
pub struct Jamming {
    pub jammer: usize,
    pub on: Option<(Aim, State)>,
}

/// A satellite that both ends of a link can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sighted {
    pub satellite: u32,
    /// For each end, a bit for each of its stations that sees it.
    pub stations: [u8; 2],
}

/// A declared link's choice of satellites.
#[derive(Component)]
pub struct Choice {
    pub service: u32,
    pub candidates: Vec<Candidate<Sighted>>,
    /// The satellites in use, in order, each with its link entity.
    pub in_use: Vec<(u32, Entity)>,
}

/// One declared link through one satellite, for as long as it uses that.
///
/// It has [`Hops`] and [`Quality`], and is tied to its ends by [`Via`], [`SentFrom`] and [`ReceivedAt`].
#[derive(Component, Debug)]
#[require(Heard, Flux, Relayed, Quality)]
pub struct Link {
    pub(crate) name: Arc<str>,
    pub(crate) service: u32,
    pub(crate) satellite: u32,
    pub(crate) is_geostationary: bool,
    /// Which of each end's stations is in use.
    pub(crate) terminals: [usize; 2],
    /// False while it is only being tried out.
    pub(crate) radiates: bool,
}

impl Link {
    /// The name of the declared link.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// Declares a relationship from a link to one of its ends, and its reverse.
macro_rules! end {
    ($(#[$doc:meta])* $end:ident, $links:ident) => {
        $(#[$doc])*
        #[derive(Component, Debug)]
        #[relationship(relationship_target = $links)]
        pub struct $end(pub(crate) Entity);

        impl $end {
            /// That entity.
            pub fn entity(&self) -> Entity {
                self.0
            }
        }

        #[derive(Component, Debug)]
        #[relationship_target(relationship = $end)]
        pub struct $links(Vec<Entity>);
    };
}

end! {
    /// A link's satellite.
    Via, Carries
}
end! {
    /// A link's sending station.
    SentFrom, Sends
}
end! {
    /// A link's receiving station.
    ReceivedAt, Receives
}

/// A link's uplink and downlink, of which it has at least one.
#[derive(Component, Debug)]
pub struct Hops(pub(crate) [Option<Hop>; 2]);

impl Hops {
    /// The hop to the satellite.
    pub fn uplink(&self) -> Option<&Hop> {
        self.0[UP].as_ref()
    }

    /// The hop to the ground.
    pub fn downlink(&self) -> Option<&Hop> {
        self.0[DOWN].as_ref()
    }

    /// The same, to change.
    pub fn uplink_mut(&mut self) -> Option<&mut Hop> {
        self.0[UP].as_mut()
    }

    /// The same, to change.
    pub fn downlink_mut(&mut self) -> Option<&mut Hop> {
        self.0[DOWN].as_mut()
    }

    pub(crate) fn at(&self, end: usize) -> Option<&Hop> {
        self.0[end].as_ref()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Hop> {
        self.0.iter().flatten()
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Hop> {
        self.0.iter_mut().flatten()
    }

    /// The lower of the two elevations.
    pub(crate) fn elevation(&self) -> Angle {
        self.iter()
            .map(Hop::elevation)
            .fold(Angle::from_degrees(90.0), Angle::min)
    }
}

/// The interferers at each of a link's receivers.
#[derive(Component, Default)]
pub struct Heard(pub [Vec<Arrival>; 2]);

impl Heard {
    /// What passes one hop's matched filter.
    pub fn in_band(&self, end: usize) -> Power {
        self.0[end].iter().map(|arrival| arrival.in_band).sum()
    }
}

/// The EPFD at a geostationary downlink's station, in the worst reference bandwidth; otherwise 0.
#[derive(Component, Default)]
pub struct Flux {
    pub w_m2: f64,
}

/// What a link's transponder channel does.
#[derive(Component, Default)]
pub struct Relayed {
    pub now: Relay,
    /// If there were no interferers.
    pub undisturbed: Relay,
}

/// How well a link works at this tick, by its budget.
#[derive(Component, Debug, Default)]
pub struct Quality {
    pub(crate) cascade: Cascade,
    pub(crate) sinr: Ratio,
    pub(crate) snr: Ratio,
    pub(crate) ber_theory: Option<f64>,
    pub(crate) fade_margins: [Option<Loss>; 2],
    pub(crate) fading: [Option<Box<Fading>>; 2],
    pub(crate) impairment: Option<&'static str>,
    pub(crate) impairment_cost: Loss,
}

impl Quality {
    /// The signal over noise, interference and intermodulation, end to end.
    pub fn sinr(&self) -> Ratio {
        self.sinr
    }

    /// The closed-form bit error rate there, if the modem has one.
    pub fn ber_theory(&self) -> Option<f64> {
        self.ber_theory
    }
}
