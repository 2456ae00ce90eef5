//! Two-body motion on any closed orbit, with the secular drift from J2 as an option.
//!
//! Follows Vallado, Fundamentals of Astrodynamics, sections 2.2 (Kepler's equation) and 9.6 (drift).

use super::clock::{Clock, Moment};
use super::earth::{EQUATORIAL_RADIUS_KM, GM_KM3_S2, J2};
use super::state::{State, Turn, Vector};
use crate::math::sin_cos;
use crate::units::{Angle, Duration, Instant, Length};
use std::f64::consts::{PI, TAU};

/// Where an orbit crosses the equator going north, at its epoch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    /// Against the stars, from the vernal equinox.
    RightAscension(Angle),
    /// Against the Earth, from Greenwich.
    Longitude(Angle),
}

impl Node {
    pub(super) fn east_by(self, angle: Angle) -> Self {
        match self {
            Self::RightAscension(node) => Self::RightAscension(node + angle),
            Self::Longitude(node) => Self::Longitude(node + angle),
        }
    }
}

/// The classical elements of a closed orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elements {
    /// Half the long axis of the ellipse.
    pub semi_major_axis: Length,
    /// From 0 up to, but not including, 1.
    pub eccentricity: f64,
    /// Of the orbit's plane against the equator.
    pub inclination: Angle,
    /// The ascending node.
    pub node: Node,
    /// From the node to the perigee.
    pub argument_of_perigee: Angle,
    /// From the perigee, at the epoch.
    pub mean_anomaly: Angle,
    /// When the angles hold: without one, at the start of the run.
    pub epoch: Option<Instant>,
    /// Whether node, perigee and mean anomaly drift with the Earth's oblateness.
    pub j2: bool,
}

/// The size of the orbit with this period, by Kepler's third law.
pub fn semi_major_axis(period: Duration) -> Length {
    Length::from_km((GM_KM3_S2 * (period.seconds() / TAU).powi(2)).cbrt())
}

/// Solves `M = E - e sin E` for `E` in [-π, π].
pub(super) fn eccentric_anomaly(mean_anomaly: f64, eccentricity: f64) -> f64 {
    let wrapped = mean_anomaly - TAU * (mean_anomaly / TAU).round();
    let (mean, e) = (wrapped.abs(), eccentricity);
    // The equation is convex on [0, π], so Newton's method falls to the root from any upper bound.
    let mut anomaly = (mean + e).min(mean / (1.0 - e)).min(PI);
    for _ in 0..100 {
        let (sin, cos) = sin_cos(anomaly);
        let step = (anomaly - e * sin - mean) / (1.0 - e * cos);
        anomaly -= step;
        if step < 1e-12 {
            break;
        }
    }
    anomaly.copysign(wrapped)
}

/// Elements made ready for the times of one run.
#[derive(Clone, Debug)]
pub(super) struct Ellipse {
    pub semi_major_km: f64,
    pub eccentricity: f64,
    semi_minor_km: f64,
    start_anomaly_rad: f64,
    motion_rad_s: f64,
    inclination_sin_cos: (f64, f64),
    perigee: Turn,
    node: Turn,
}

impl Ellipse {
    pub fn new(elements: &Elements, clock: &Clock) -> Self {
        let (a, e) = (elements.semi_major_axis.km(), elements.eccentricity);
        let (sin_i, cos_i) = elements.inclination.sin_cos();
        let roundness = (1.0 - e * e).sqrt();
        let motion = (GM_KM3_S2 / a.powi(3)).sqrt();
        // ¾ n J2 (R / p)²
        let drift = if elements.j2 {
            0.75 * motion * J2 * (EQUATORIAL_RADIUS_KM / (a * (1.0 - e * e))).powi(2)
        } else {
            0.0
        };
        let motion_rad_s = motion + drift * roundness * (3.0 * cos_i * cos_i - 1.0);
        let age_s = elements
            .epoch
            .map_or(0.0, |epoch| (clock.start() - epoch).seconds());
        let node_rad = match elements.node {
            Node::RightAscension(angle) => angle.radians(),
            Node::Longitude(angle) => angle.radians() + clock.angle_rad(-age_s),
        };
        Self {
            semi_major_km: a,
            eccentricity: e,
            semi_minor_km: a * roundness,
            start_anomaly_rad: (elements.mean_anomaly.radians() + motion_rad_s * age_s) % TAU,
            motion_rad_s,
            inclination_sin_cos: (sin_i, cos_i),
            perigee: Turn::new(
                elements.argument_of_perigee.radians(),
                drift * (5.0 * cos_i * cos_i - 1.0),
            )
            .after(age_s),
            node: Turn::new(node_rad, -2.0 * drift * cos_i).after(age_s),
        }
    }

    pub fn state(&self, moment: Moment) -> State {
        let in_plane = self
            .perigee
            .after(moment.seconds)
            .carry(&self.perifocal(moment.seconds));
        let (sin_i, cos_i) = self.inclination_sin_cos;
        let tilted = in_plane.map(|v| Vector::new(v.x, v.y * cos_i, v.y * sin_i));
        self.node
            .after(moment.seconds)
            .then(moment.to_earth)
            .carry(&tilted)
    }

    /// The motion in the orbit's plane, with x toward the perigee.
    fn perifocal(&self, seconds: f64) -> State {
        let (a, b, e) = (self.semi_major_km, self.semi_minor_km, self.eccentricity);
        let mean = self.start_anomaly_rad + self.motion_rad_s * seconds;
        let anomaly = if e == 0.0 {
            mean
        } else {
            eccentric_anomaly(mean, e)
        };
        let (sin, cos) = sin_cos(anomaly);
        let a_over_r = 1.0 / (1.0 - e * cos);
        let rate = self.motion_rad_s * a_over_r;
        let position = Vector::new(a * (cos - e), b * sin, 0.0);
        State {
            position,
            velocity: Vector::new(-a * sin, b * cos, 0.0) * rate,
            acceleration: position * (-rate * rate * a_over_r),
        }
    }
}
