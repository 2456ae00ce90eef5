//! A station's place at one moment, and what it sees from there.
//!
//! Angles are geometric: no refraction, light time or aberration.

use super::earth::{Earth, Geodetic};
use super::state::{State, Vector};
use crate::units::{Angle, Length, Speed};

/// Where a station is, how it moves, and its local frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    /// Latitude, longitude and altitude.
    pub place: Geodetic,
    /// Earth-fixed position, velocity and acceleration.
    pub state: State,
    /// Unit vector toward the east.
    pub east: Vector,
    /// Unit vector toward the north. At a pole, that of a site just short of it on its meridian.
    pub north: Vector,
    /// Unit vector along the local vertical.
    pub up: Vector,
    /// How fast the vertical changes as the station travels, per second.
    pub(super) up_rate: Vector,
    pub(super) earth: Earth,
}

/// A satellite as seen from a site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// From north through east, from 0° up to 360°.
    pub azimuth: Angle,
    /// Above the local horizontal.
    pub elevation: Angle,
    /// The length of the line of sight.
    pub range: Length,
    /// Positive on recession.
    pub range_rate: Speed,
    /// How fast the range rate grows.
    pub range_acceleration_m_s2: f64,
    /// Earth-fixed unit vector from the site to the satellite.
    pub direction: Vector,
}

/// The line of sight from a site, and how its length changes.
pub(super) struct Sight {
    pub relative: State,
    pub range_km: f64,
    pub rate_km_s: f64,
    pub acceleration_km_s2: f64,
}

impl Site {
    /// A site at rest.
    pub fn new(earth: Earth, place: Geodetic) -> Self {
        let up = place.up();
        let east = Vector::new(-place.longitude.sin(), place.longitude.cos(), 0.0);
        let state = State::at_rest(earth.position(&up, place.altitude.km()));
        Self {
            place,
            state,
            east,
            north: up.cross(&east),
            up,
            up_rate: Vector::zeros(),
            earth,
        }
    }

    /// Whether the Earth leaves the line to a position free. Whatever is above the horizontal is in
    /// sight, and only a raised site sees below it.
    #[inline(always)]
    pub fn sees(&self, position: &Vector) -> bool {
        let here = &self.state.position;
        self.up.dot(&(position - here)) >= 0.0
            || (self.place.altitude > Length::ZERO && !self.earth.blocks(here, position))
    }

    /// How far the sea's horizon lies below the horizontal.
    pub fn horizon_dip(&self) -> Angle {
        let raised = self.place.altitude.km().max(0.0) / self.state.position.norm();
        Angle::from_radians((1.0 - raised).acos())
    }

    pub(super) fn sight(&self, target: &State) -> Sight {
        let position = target.position - self.state.position;
        let velocity = target.velocity - self.state.velocity;
        let acceleration = target.acceleration - self.state.acceleration;
        let range_km = position.norm().max(1e-9);
        let rate_km_s = position.dot(&velocity) / range_km;
        // ρ̈ = (v² + ρ · a - ρ̇²) / ρ
        let acceleration_km_s2 =
            (velocity.norm_squared() + position.dot(&acceleration) - rate_km_s.powi(2)) / range_km;
        Sight {
            relative: State {
                position,
                velocity,
                acceleration,
            },
            range_km,
            rate_km_s,
            acceleration_km_s2,
        }
    }

    /// Where a satellite stands in the sky, and how its range changes.
    pub fn look(&self, target: &State) -> Look {
        let sight = self.sight(target);
        let direction = sight.relative.position / sight.range_km;
        Look {
            azimuth: self.azimuth(&direction),
            elevation: self.elevation(&direction),
            range: Length::from_km(sight.range_km),
            range_rate: Speed::from_km_s(sight.rate_km_s),
            range_acceleration_m_s2: sight.acceleration_km_s2 * 1e3,
            direction,
        }
    }

    /// The azimuth of an Earth-fixed direction of any length.
    pub fn azimuth(&self, direction: &Vector) -> Angle {
        let degrees = direction
            .dot(&self.east)
            .atan2(direction.dot(&self.north))
            .to_degrees();
        let positive = if degrees < 0.0 {
            degrees + 360.0
        } else {
            degrees
        };
        Angle::from_degrees(if positive < 360.0 { positive } else { 0.0 })
    }

    /// The elevation of an Earth-fixed direction of any length.
    pub fn elevation(&self, direction: &Vector) -> Angle {
        Angle::from_radians(
            direction
                .dot(&self.up)
                .atan2(direction.cross(&self.up).norm()),
        )
    }

    /// The Earth-fixed unit vector toward an azimuth and an elevation.
    pub fn direction(&self, azimuth: Angle, elevation: Angle) -> Vector {
        let ((sin_az, cos_az), (sin_el, cos_el)) = (azimuth.sin_cos(), elevation.sin_cos());
        (self.east * sin_az + self.north * cos_az) * cos_el + self.up * sin_el
    }
}
