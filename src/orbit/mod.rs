//! Where satellites and stations are, and what each sees of the other.
//!
//! An [`Orbit`] and a run's [`Clock`] make a [`Trajectory`], which gives a [`State`] at any
//! [`Moment`]. A [`Route`] gives a station's [`Site`], from which a state has a [`Look`].
//! [`passes`] finds rises and sets whatever the tick. [`Tracker`] and [`SkyIndex`] are the shortcuts
//! for many satellites at every tick.
//!
//! Every vector is Earth-fixed and in km, km/s or km/s². Times are SI seconds from the run's start.

mod arc;
mod clock;
mod coverage;
mod decay;
mod earth;
mod ephemeris;
mod frame;
mod grid;
mod kepler;
mod low_orbit;
mod mask;
mod mean_elements;
mod passes;
mod reference_frame;
mod route;
mod site;
mod sky;
mod state;
#[cfg(test)]
mod tests;
mod tracker;
mod trajectory;
mod visibility_bound;
mod walker;

pub use arc::GeostationaryArc;
pub use clock::{Clock, Moment};
pub use coverage::{Cell, Views, coverage};
pub use earth::{
    EQUATORIAL_RADIUS_KM, Earth, GEOSTATIONARY_RADIUS_KM, Geodetic, MEAN_RADIUS_KM, Shape,
};
pub use ephemeris::{Ephemeris, Interpolation, MAX_DEGREE, Segment, StateVector};
pub use frame::BodyFrame;
pub use grid::{Bounds, Grid};
pub use kepler::{Elements, Node, semi_major_axis};
pub use mask::Mask;
pub use mean_elements::{MeanElements, Sgp4};
pub use passes::{Pass, passes, sets_at};
pub use reference_frame::{Axes, ReferenceFrame};
pub use route::{Route, Waypoint};
pub use site::{Look, Site};
pub use sky::{Sighting, SkyIndex};
pub use state::{State, Vector};
pub use tracker::Tracker;
pub use trajectory::{Orbit, Trajectory};
pub use visibility_bound::VisibilityBound;
pub use walker::{Pattern, Walker};
