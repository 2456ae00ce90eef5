//! SGP4 for the mean elements of TLE and OMM files.
//!
//! The `sgp4` crate runs with WGS72 in the improved mode of Vallado et al., AIAA 2006-6753.
//! [`LowOrbit`] stands in for it where it can.

use super::clock::{DAY_S, Moment, days_since_j2000};
use super::earth::{EQUATORIAL_RADIUS_KM, GM_KM3_S2, J2};
use super::low_orbit::{Circle, LowOrbit};
use super::state::{State, Vector, spun};
use crate::units::{Angle, Instant};
use std::f64::consts::TAU;
use std::sync::Arc;

/// An element set, as catalogues publish it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeanElements {
    /// When the elements hold.
    pub epoch: Instant,
    /// Kozai's mean motion.
    pub revolutions_per_day: f64,
    /// From 0 up to, but not including, 1.
    pub eccentricity: f64,
    /// Of the orbit's plane against the equator.
    pub inclination: Angle,
    /// Right ascension of the ascending node.
    pub raan: Angle,
    /// From the node to the perigee.
    pub argument_of_perigee: Angle,
    /// From the perigee.
    pub mean_anomaly: Angle,
    /// The drag term B*, per Earth radius.
    pub bstar: f64,
}

impl MeanElements {
    /// The same orbit, where the mean motion was given as Brouwer's.
    pub fn with_brouwer_motion(self) -> Self {
        let per_minute = |revolutions_per_day: f64| revolutions_per_day * TAU / DAY_S * 60.0;
        let closer = |kozai: f64, _| {
            let orbit = sgp4::Orbit::from_kozai_elements(
                &sgp4::WGS72,
                self.inclination.radians(),
                0.0,
                self.eccentricity,
                0.0,
                0.0,
                per_minute(kozai),
            );
            orbit.map_or(kozai, |orbit| {
                kozai * per_minute(self.revolutions_per_day) / orbit.mean_motion
            })
        };
        // Each round gains nearly three digits.
        Self {
            revolutions_per_day: (0..6).fold(self.revolutions_per_day, closer),
            ..self
        }
    }
}

/// The size and shape of the ellipse that touches an inertial motion.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conic {
    pub semi_major_km: f64,
    pub eccentricity: f64,
}

impl Conic {
    pub fn osculating(position: &Vector, velocity: &Vector) -> Self {
        let semi_major_km = 1.0 / (2.0 / position.norm() - velocity.norm_squared() / GM_KM3_S2);
        let semi_latus_km = position.cross(velocity).norm_squared() / GM_KM3_S2;
        Self {
            semi_major_km,
            eccentricity: (1.0 - semi_latus_km / semi_major_km).max(0.0).sqrt(),
        }
    }

    pub fn perigee_km(self) -> f64 {
        self.semi_major_km * (1.0 - self.eccentricity)
    }

    pub fn apogee_km(self) -> f64 {
        self.semi_major_km * (1.0 + self.eccentricity)
    }

    pub fn semi_latus_km(self) -> f64 {
        self.perigee_km() * (1.0 + self.eccentricity)
    }

    /// The angular speed about the Earth's centre at a radius, `h / r²`.
    pub fn rate_rad_s(self, radius_km: f64) -> f64 {
        (GM_KM3_S2 * self.semi_latus_km()).sqrt() / radius_km.powi(2)
    }
}

/// An element set, ready to be propagated.
#[derive(Clone, Debug)]
pub struct Sgp4 {
    constants: Arc<(Option<LowOrbit>, sgp4::Constants)>,
    pub(super) epoch: Instant,
    pub(super) mean: Conic,
    pub(super) inclination: Angle,
    /// SGP4 divides by 1 + cos i, and jitters by tens of metres near an inclination of 180°.
    pub(super) jitters: bool,
}

impl Sgp4 {
    /// `None` if the mean motion and the eccentricity describe no closed orbit.
    pub fn new(elements: &MeanElements) -> Option<Self> {
        let motion_rad_s = elements.revolutions_per_day * TAU / DAY_S;
        let orbit = sgp4::Orbit::from_kozai_elements(
            &sgp4::WGS72,
            elements.inclination.radians(),
            elements.raan.radians(),
            elements.eccentricity,
            elements.argument_of_perigee.radians(),
            elements.mean_anomaly.radians(),
            motion_rad_s * 60.0,
        )
        .ok()?;
        let low = LowOrbit::new(&orbit, elements.bstar);
        // The reference code rounds the epoch to a Julian date, which moves the Moon for far orbits.
        const J2000: f64 = 2_451_545.0;
        let years = ((days_since_j2000(elements.epoch) + J2000) - J2000) / 365.25;
        let constants = sgp4::Constants::new(
            sgp4::WGS72,
            sgp4::iau_epoch_to_sidereal_time,
            years,
            elements.bstar,
            orbit,
        );
        Some(Self {
            constants: Arc::new((low, constants.ok()?)),
            epoch: elements.epoch,
            inclination: elements.inclination,
            jitters: elements.inclination.degrees() > 179.0,
            mean: Conic {
                semi_major_km: (GM_KM3_S2 / motion_rad_s.powi(2)).cbrt(),
                eccentricity: elements.eccentricity,
            },
        })
    }

    /// Position and velocity in the frame of the true equator and mean equinox, above ground or not.
    #[inline]
    pub(super) fn inertial(&self, age_s: f64) -> Option<(Vector, Vector)> {
        let ((low, general), age_min) = (&*self.constants, age_s / 60.0);
        let in_general = || {
            let prediction = general.propagate(sgp4::MinutesSinceEpoch(age_min)).ok()?;
            Some((prediction.position.into(), prediction.velocity.into()))
        };
        let (position, velocity) = low
            .as_ref()
            .and_then(|low| low.inertial(age_min))
            .or_else(in_general)?;
        (position.sum() + velocity.sum())
            .is_finite()
            .then_some((position, velocity))
    }

    pub(super) fn circle(&self, age_s: f64) -> Option<Circle> {
        self.constants.0.as_ref()?.circle(age_s / 60.0)
    }

    /// Earth-fixed position and velocity, for an object that was `start_age_s` old at the start.
    pub(super) fn earth_fixed(&self, start_age_s: f64, moment: Moment) -> Option<(Vector, Vector)> {
        let (position, velocity) = self.inertial(start_age_s + moment.seconds)?;
        let fixed = moment.to_earth.carry(&State {
            position,
            velocity,
            acceleration: Vector::zeros(),
        });
        Some((fixed.position, fixed.velocity))
    }
}

/// Completes an Earth-fixed position and velocity with the acceleration that SGP4 does not give:
/// gravity to J2, and the Coriolis and centrifugal terms.
pub(super) fn in_free_fall((position, velocity): (Vector, Vector), spin_rad_s: f64) -> State {
    let inverse_square = position.norm_squared().recip();
    let oblate = 1.5 * J2 * EQUATORIAL_RADIUS_KM.powi(2) * inverse_square;
    let radial = 1.0 + oblate * (1.0 - 5.0 * position.z.powi(2) * inverse_square);
    let pull = position * radial + Vector::z() * (2.0 * oblate * position.z);
    let gravity = pull * (-GM_KM3_S2 * inverse_square * inverse_square.sqrt());
    let acceleration = gravity - spun(spin_rad_s, &(2.0 * velocity + spun(spin_rad_s, &position)));
    State {
        position,
        velocity,
        acceleration,
    }
}
