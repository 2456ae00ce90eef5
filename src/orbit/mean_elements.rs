//! SGP4 for the mean elements of TLE and OMM files, and the time at which it gives an object up.
//!
//! The `sgp4` crate runs with WGS72 in the improved mode of Vallado et al., AIAA 2006-6753.

use super::clock::{DAY_S, Moment, days_since_j2000};
use super::earth::{EQUATORIAL_RADIUS_KM, GM_KM3_S2, J2};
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

/// What becomes of an object between its epoch and some age.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    /// Drag hardly changes the orbit.
    Steady,
    /// The orbit changes, but lasts.
    Changing,
    /// At this age in seconds, the object meets the ground or the model fails.
    Ends(f64),
}

/// An element set, ready to be propagated.
#[derive(Clone, Debug)]
pub struct Sgp4 {
    constants: Arc<sgp4::Constants>,
    pub(super) epoch: Instant,
    pub(super) mean: Conic,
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
        );
        // The reference code rounds the epoch to a Julian date, which moves the Moon for far orbits.
        const J2000: f64 = 2_451_545.0;
        let years = ((days_since_j2000(elements.epoch) + J2000) - J2000) / 365.25;
        let constants = sgp4::Constants::new(
            sgp4::WGS72,
            sgp4::iau_epoch_to_sidereal_time,
            years,
            elements.bstar,
            orbit.ok()?,
        );
        Some(Self {
            constants: Arc::new(constants.ok()?),
            epoch: elements.epoch,
            mean: Conic {
                semi_major_km: (GM_KM3_S2 / motion_rad_s.powi(2)).cbrt(),
                eccentricity: elements.eccentricity,
            },
        })
    }

    /// Position and velocity in the frame of the true equator and mean equinox, above ground or not.
    pub(super) fn inertial(&self, age_s: f64) -> Option<(Vector, Vector)> {
        let prediction = self
            .constants
            .propagate(sgp4::MinutesSinceEpoch(age_s / 60.0))
            .ok()?;
        let (position, velocity) = (
            Vector::from(prediction.position),
            Vector::from(prediction.velocity),
        );
        (position.sum() + velocity.sum())
            .is_finite()
            .then_some((position, velocity))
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

    /// Whether the model has failed, or has put the object under the ground.
    pub(super) fn is_down(&self, age_s: f64) -> bool {
        self.inertial(age_s)
            .is_none_or(|(position, _)| position.norm() < sgp4::WGS72.ae)
    }

    /// Follows the object from its epoch to beyond an age, which is negative for times before it.
    ///
    /// Drag is a polynomial in time that takes the orbit through the Earth and out again, so one good
    /// state proves nothing. The orbit stays inside for more than a doubling of the age, though, and
    /// probes at ever larger ages cannot step over that.
    pub(super) fn fate(&self, age_s: f64) -> Fate {
        let beyond = (2.0 * age_s.abs() + DAY_S).copysign(age_s);
        let unchanged = |age_s| {
            self.conic(age_s).is_some_and(|conic| {
                (conic.semi_major_km / self.mean.semi_major_km - 1.0).abs() < 0.02 && !grazes(conic)
            })
        };
        if unchanged(beyond) && unchanged(beyond / 2.0) {
            return Fate::Steady;
        }
        if self.is_down(0.0) {
            return Fate::Ends(0.0);
        }
        std::iter::successors(Some(600f64.copysign(age_s)), |age| Some(age * 1.3))
            .take_while(|age| age.abs() < 1.3 * beyond.abs())
            .find_map(|age| self.down_near(age))
            .map_or(Fate::Changing, |down| Fate::Ends(self.first_down(down)))
    }

    fn conic(&self, age_s: f64) -> Option<Conic> {
        self.inertial(age_s)
            .map(|(position, velocity)| Conic::osculating(&position, &velocity))
    }

    fn period_s(&self) -> f64 {
        TAU * (self.mean.semi_major_km.powi(3) / GM_KM3_S2).sqrt()
    }

    /// Ages through a little more than one revolution, in the direction of `sign`.
    fn revolution(&self, from_s: f64, sign: f64) -> impl Iterator<Item = f64> {
        let step_s = (self.period_s() / 5000.0).max(10.0);
        let steps = (1.1 * self.period_s() / step_s) as u32 + 1;
        (1..=steps).map(move |k| from_s + f64::from(k) * step_s.copysign(sign))
    }

    /// An age at which the object is down: this one, or one at the next perigee.
    fn down_near(&self, age_s: f64) -> Option<f64> {
        match self.conic(age_s) {
            None => Some(age_s),
            Some(conic) if grazes(conic) => {
                self.revolution(age_s, age_s).find(|&age| self.is_down(age))
            }
            Some(_) => None,
        }
    }

    /// From an age at which the object is down, back to the first. It dips under the ground once a
    /// revolution before it stays there, so the search ends only after a whole revolution in the clear.
    fn first_down(&self, mut down_s: f64) -> f64 {
        let sign = down_s.signum();
        loop {
            let leaps = [1024.0, 32.0, 1.0].map(|turns| down_s - sign * turns * self.period_s());
            let mut earlier = leaps.into_iter().chain(self.revolution(down_s, -sign));
            match earlier.find(|&age| age * sign > 0.0 && self.is_down(age)) {
                Some(age) => down_s = age,
                None => break,
            }
        }
        let mut up_s = self
            .revolution(down_s, -sign)
            .next()
            .filter(|age| age * sign > 0.0)
            .unwrap_or(0.0);
        for _ in 0..24 {
            let middle = (up_s + down_s) / 2.0;
            *(if self.is_down(middle) {
                &mut down_s
            } else {
                &mut up_s
            }) = middle;
        }
        up_s
    }
}

/// Whether the perigee is so low that perturbations could take it to the ground.
fn grazes(conic: Conic) -> bool {
    conic.perigee_km() < EQUATORIAL_RADIUS_KM + 30.0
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
