//! The kinds of orbit, and the path that each takes through a run.

use super::clock::{Clock, Moment};
use super::decay::Fate;
use super::earth::{EQUATORIAL_RADIUS_KM, GEOSTATIONARY_RADIUS_KM, ROTATION_RAD_S};
use super::ephemeris::Ephemeris;
use super::kepler::{Elements, Ellipse};
use super::mean_elements::{Sgp4, in_free_fall};
use super::state::{State, Vector};
use crate::units::{Angle, Duration, Length};
use std::ops::Range;
use std::sync::Arc;

/// Of an orbit that still counts as geostationary.
const MOST_INCLINED: Angle = Angle::from_degrees(15.0);

/// How a satellite moves, apart from any run.
#[derive(Clone, Debug)]
pub enum Orbit {
    /// An ideal ellipse.
    Kepler(Elements),
    /// At rest over this longitude of the equator.
    Geostationary(Angle),
    /// A catalogued object.
    Sgp4(Sgp4),
    /// A table of states.
    Ephemeris(Arc<Ephemeris>),
}

impl Orbit {
    /// The mean semi-major axis in km, the eccentricity and the inclination.
    fn shape(&self) -> (f64, f64, Angle) {
        match self {
            Self::Geostationary(_) => (GEOSTATIONARY_RADIUS_KM, 0.0, Angle::ZERO),
            Self::Ephemeris(table) => table.shape(),
            Self::Kepler(elements) => (
                elements.semi_major_axis.km(),
                elements.eccentricity,
                elements.inclination,
            ),
            Self::Sgp4(model) => (
                model.mean.semi_major_km,
                model.mean.eccentricity,
                model.inclination,
            ),
        }
    }

    /// Whether the Radio Regulations count it as geostationary: it stays within 500 km of that
    /// orbit's radius, and is inclined by no more than 15 degrees.
    pub fn is_geostationary(&self) -> bool {
        let (semi_major_km, eccentricity, inclination) = self.shape();
        (semi_major_km - GEOSTATIONARY_RADIUS_KM).abs() + semi_major_km * eccentricity <= 500.0
            && inclination <= MOST_INCLINED
    }

    /// The mean apogee's height over the equator's radius.
    pub fn apogee(&self) -> Length {
        let (semi_major_km, eccentricity, _) = self.shape();
        Length::from_km(semi_major_km * (1.0 + eccentricity) - EQUATORIAL_RADIUS_KM)
    }

    pub fn inclination(&self) -> Angle {
        self.shape().2
    }
}

#[derive(Clone, Debug)]
pub(super) enum Motion {
    Ellipse(Ellipse),
    Fixed(Vector),
    Sgp4 {
        model: Sgp4,
        start_age_s: f64,
        /// Whether the motion is smooth and keeps close to the elements all through the run.
        steady: bool,
    },
    Ephemeris {
        table: Arc<Ephemeris>,
        start_age_s: f64,
    },
}

/// An orbit on the clock of one run.
#[derive(Clone, Debug)]
pub struct Trajectory {
    pub(super) motion: Motion,
    /// The satellite is gone from this second of the run on.
    pub(super) end_s: f64,
    pub(super) clock: Clock,
}

impl Trajectory {
    /// Sets the orbit on the clock, and finds out whether it lasts the run.
    pub fn new(orbit: &Orbit, clock: &Clock) -> Self {
        let mut end_s = f64::INFINITY;
        let motion = match orbit {
            Orbit::Kepler(elements) => Motion::Ellipse(Ellipse::new(elements, clock)),
            Orbit::Geostationary(longitude) => Motion::Fixed(
                Vector::new(longitude.cos(), longitude.sin(), 0.0) * GEOSTATIONARY_RADIUS_KM,
            ),
            Orbit::Ephemeris(table) => Motion::Ephemeris {
                table: table.clone(),
                start_age_s: table.age_s(clock.start()),
            },
            Orbit::Sgp4(model) => {
                let start_age_s = (clock.start() - model.epoch).seconds();
                let end_age_s = start_age_s + clock.duration().seconds();
                let before = if start_age_s < 0.0 {
                    model.fate(start_age_s, f64::INFINITY)
                } else {
                    Fate::Steady
                };
                let after = if end_age_s >= 0.0 {
                    model.fate(end_age_s, start_age_s)
                } else {
                    Fate::Steady
                };
                match (before, after) {
                    (Fate::Ends(_), _) => end_s = 0.0,
                    (_, Fate::Ends(age_s)) => end_s = (age_s - start_age_s).max(0.0),
                    _ => {}
                }
                let steady = before == Fate::Steady && after == Fate::Steady && !model.jitters;
                Motion::Sgp4 {
                    model: model.clone(),
                    start_age_s,
                    steady,
                }
            }
        };
        Self {
            motion,
            end_s,
            clock: *clock,
        }
    }

    /// At rest at an Earth-fixed position, which is no orbit.
    pub(crate) fn held_at(position: Vector, clock: &Clock) -> Self {
        Self {
            motion: Motion::Fixed(position),
            end_s: f64::INFINITY,
            clock: *clock,
        }
    }

    /// A distance from the Earth's centre as an altitude, as orbits are stated: over the equator's radius.
    pub(crate) fn altitude(&self, radius_km: f64) -> Length {
        let equator_km = self.clock.earth().position(&Vector::x(), 0.0).norm();
        Length::from_km(radius_km - equator_km)
    }

    /// The same for its mean perigee and apogee.
    pub(crate) fn apsides(&self) -> [Length; 2] {
        let (semi_major_km, eccentricity) = match &self.motion {
            Motion::Ellipse(ellipse) => (ellipse.semi_major_km, ellipse.eccentricity),
            Motion::Fixed(position) => (position.norm(), 0.0),
            Motion::Sgp4 { model, .. } => (model.mean.semi_major_km, model.mean.eccentricity),
            Motion::Ephemeris { table, .. } => {
                return table.radii_km.map(|radius_km| self.altitude(radius_km));
            }
        };
        [-eccentricity, eccentricity].map(|aside| self.altitude(semi_major_km * (1.0 + aside)))
    }

    /// When the satellite leaves the run for good, because it has decayed or SGP4 fails for it.
    /// Zero if it is gone from the start, and `None` if it lasts.
    pub fn decay(&self) -> Option<Duration> {
        (self.end_s < self.clock.duration().seconds()).then(|| Duration::from_seconds(self.end_s))
    }

    /// The first stretch of seconds, from this one on, in which the satellite has a state without a break.
    /// Of its end, that holds only up to the decay.
    pub(super) fn presence(&self, from_s: f64) -> Option<Range<f64>> {
        match &self.motion {
            Motion::Ephemeris { table, start_age_s } => {
                let span = table.span_from(start_age_s + from_s)?;
                Some(from_s.max(span.start - start_age_s)..span.end - start_age_s)
            }
            _ => Some(from_s..f64::INFINITY),
        }
    }

    /// The state at the start, or where an ephemeris starts later in the run.
    pub(crate) fn first_state(&self) -> Option<State> {
        let first_s = self.presence(0.0)?.start;
        self.state(self.clock.at_second(first_s))
            .filter(|_| first_s <= self.clock.duration().seconds())
    }

    /// The Earth-fixed state, or `None` after the decay and where an ephemeris has none.
    pub fn state(&self, moment: Moment) -> Option<State> {
        if moment.seconds >= self.end_s {
            return None;
        }
        match &self.motion {
            Motion::Ellipse(ellipse) => Some(ellipse.state(moment)),
            Motion::Fixed(position) => Some(State::at_rest(*position)),
            Motion::Sgp4 {
                model, start_age_s, ..
            } => Some(in_free_fall(
                model.earth_fixed(*start_age_s, moment)?,
                self.spin_rad_s(),
            )),
            Motion::Ephemeris { table, start_age_s } => Some(in_free_fall(
                table.earth_fixed(*start_age_s, moment)?,
                self.spin_rad_s(),
            )),
        }
    }

    /// A state of this moment, with the slope of the position as its velocity. SGP4's own velocity is
    /// off that by up to metres a second for high orbits and under heavy drag.
    pub(super) fn with_true_slope(&self, state: State, moment: Moment) -> State {
        const SPAN_S: f64 = 0.25;
        const LOW_ORBIT_KM: f64 = 8500.0;
        let later = match &self.motion {
            Motion::Sgp4 { model, steady, .. }
                if !model.jitters && (!steady || model.mean.apogee_km() > LOW_ORBIT_KM) =>
            {
                self.state(self.clock.at_second(moment.seconds + SPAN_S))
            }
            _ => None,
        };
        later.map_or(state, |later| State {
            velocity: (later.position - state.position) / SPAN_S
                - state.acceleration * (SPAN_S / 2.0),
            ..state
        })
    }

    /// How fast the Earth turns in the frame in which the motion is a free fall.
    pub(super) fn spin_rad_s(&self) -> f64 {
        match self.motion {
            Motion::Fixed(_) => ROTATION_RAD_S,
            _ => self.clock.spin_rad_s(),
        }
    }
}
