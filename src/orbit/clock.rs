//! The time of a run: how far the Earth has turned, and where the Sun stands.
//!
//! The sidereal angle at the start is GMST-1982 (Vallado, Fundamentals of Astrodynamics, eq. 3-47)
//! with UT1 = UTC. From there the Earth turns evenly in SI seconds, as the real one does through a
//! leap second.

use super::earth::{Earth, ROTATION_RAD_S};
use super::state::{Turn, Vector};
use crate::units::{Duration, Instant};
use std::f64::consts::TAU;

pub(super) const DAY_S: f64 = 86_400.0;
const J2000_UNIX_MICROS: i64 = 946_728_000_000_000;

/// Calendar days since 2000-01-01 12:00 UTC.
pub(super) fn days_since_j2000(instant: Instant) -> f64 {
    (instant.unix_micros() - J2000_UNIX_MICROS) as f64 / (DAY_S * 1e6)
}

fn sidereal_angle_rad(instant: Instant) -> f64 {
    let days = days_since_j2000(instant);
    let centuries = days / 36_525.0;
    let seconds = 67_310.548_41
        + centuries * (8_640_184.812_866 + centuries * (0.093_104 - 6.2e-6 * centuries));
    (days.fract() + seconds / DAY_S).rem_euclid(1.0) * TAU
}

/// The span of a run, and the Earth that it runs on.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    start: Instant,
    duration: Duration,
    earth: Earth,
    start_days: f64,
    start_angle_rad: f64,
}

/// A time in a run, with the Earth's rotation worked out once for all satellites.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub(super) seconds: f64,
    /// From the inertial frame (true equator, mean equinox) to the Earth-fixed one.
    pub(super) to_earth: Turn,
}

impl Clock {
    /// The clock of a run.
    pub fn new(start: Instant, duration: Duration, earth: Earth) -> Self {
        Self {
            start,
            duration,
            earth,
            start_days: days_since_j2000(start),
            start_angle_rad: sidereal_angle_rad(start),
        }
    }

    /// When the run starts.
    pub fn start(&self) -> Instant {
        self.start
    }

    /// How long the run lasts.
    pub fn duration(&self) -> Duration {
        self.duration
    }

    /// The Earth of the run.
    pub fn earth(&self) -> Earth {
        self.earth
    }

    /// The moment some time after the start.
    pub fn at(&self, elapsed: Duration) -> Moment {
        self.at_second(elapsed.seconds())
    }

    pub(super) fn at_second(&self, seconds: f64) -> Moment {
        Moment {
            seconds,
            to_earth: Turn::new(-self.angle_rad(seconds), -self.spin_rad_s()),
        }
    }

    /// The right ascension of Greenwich.
    pub(super) fn angle_rad(&self, seconds: f64) -> f64 {
        self.start_angle_rad + self.spin_rad_s() * seconds
    }

    pub(super) fn spin_rad_s(&self) -> f64 {
        if self.earth.rotating {
            ROTATION_RAD_S
        } else {
            0.0
        }
    }

    /// The unit vector toward the Sun, to 0.01° (the Astronomical Almanac's low-precision formulas).
    pub fn sun(&self, moment: Moment) -> Vector {
        let days = self.start_days + moment.seconds / DAY_S;
        let anomaly = (357.528 + 0.985_600_3 * days).to_radians();
        let longitude_deg =
            280.460 + 0.985_647_4 * days + 1.915 * anomaly.sin() + 0.020 * (2.0 * anomaly).sin();
        let (sin, cos) = longitude_deg.to_radians().sin_cos();
        let obliquity = (23.439 - 4e-7 * days).to_radians();
        moment.to_earth.rotate(&Vector::new(
            cos,
            sin * obliquity.cos(),
            sin * obliquity.sin(),
        ))
    }
}
