//! The time at which SGP4 gives an object up.
//!
//! Drag is a polynomial in time that takes the orbit through the Earth and out again, so one good
//! state proves nothing. The orbit stays inside for more than a doubling of the age, though, and
//! probes at ever larger ages cannot step over that.

use super::clock::DAY_S;
use super::earth::{EQUATORIAL_RADIUS_KM, GM_KM3_S2};
use super::mean_elements::{Conic, Sgp4};
use std::f64::consts::TAU;

/// Negative drag, or drag run backward, blows an orbit up. This far beyond the apogee, the model
/// has failed.
const RUNAWAY: f64 = 1.5;
/// Nothing in a closed orbit falls faster.
const ESCAPE_KM_S: f64 = 11.2;

/// What becomes of an object between its epoch and some age.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    /// Drag hardly changes the orbit.
    Steady,
    /// The orbit changes, but lasts.
    Changing,
    /// By this age in seconds, the object has met the ground or the model has failed.
    Ends(f64),
}

impl Sgp4 {
    /// Follows the object from its epoch to an age, which is negative for times before it. An end
    /// within `rough_within_s` of the epoch is only known to lie there, and any other is exact.
    pub(super) fn fate(&self, age_s: f64, rough_within_s: f64) -> Fate {
        let beyond = (2.0 * age_s.abs() + DAY_S).copysign(age_s);
        let unchanged = |age_s| {
            self.conic(age_s).is_some_and(|conic| {
                (conic.semi_major_km / self.mean.semi_major_km - 1.0).abs() < 0.02 && !grazes(conic)
            })
        };
        if unchanged(beyond) && unchanged(beyond / 2.0) {
            return Fate::Steady;
        }
        if self.height_km(0.0) < 0.0 {
            return Fate::Ends(0.0);
        }
        std::iter::successors(Some(600f64.copysign(age_s)), |age| Some(age * 1.3))
            .take_while(|age| age.abs() < age_s.abs())
            .chain([age_s])
            .find_map(|age| self.down_near(age))
            .map_or(Fate::Changing, |down_s| {
                Fate::Ends(self.first_down(down_s, rough_within_s))
            })
    }

    /// Above the model's own Earth. Negative if the object is down: under the ground, or the model
    /// has failed.
    pub(super) fn height_km(&self, age_s: f64) -> f64 {
        self.inertial(age_s)
            .map(|(position, _)| position.norm())
            .filter(|radius_km| *radius_km < RUNAWAY * self.mean.apogee_km())
            .map_or(-1.0, |radius_km| radius_km - sgp4::WGS72.ae)
    }

    fn conic(&self, age_s: f64) -> Option<Conic> {
        self.inertial(age_s)
            .map(|(position, velocity)| Conic::osculating(&position, &velocity))
    }

    fn period_s(&self) -> f64 {
        TAU * (self.mean.semi_major_km.powi(3) / GM_KM3_S2).sqrt()
    }

    /// A shorter dip under the ground can go unseen.
    fn least_step_s(&self) -> f64 {
        (self.period_s() / 50_000.0).max(10.0)
    }

    /// The nearest age at which the object is down, within a little more than one revolution in the
    /// direction of `sign` and on the same side of the epoch.
    fn next_down(&self, from_s: f64, sign: f64) -> Option<f64> {
        let least_s = self.least_step_s();
        let mut age_s = from_s + least_s.copysign(sign);
        while (age_s - from_s).abs() < 1.1 * self.period_s() && age_s * from_s > 0.0 {
            let height_km = self.height_km(age_s);
            if height_km < 0.0 {
                return Some(age_s);
            }
            age_s += (height_km / ESCAPE_KM_S).max(least_s).copysign(sign);
        }
        None
    }

    /// An age at which the object is down: this one, or one at the perigee before it.
    fn down_near(&self, age_s: f64) -> Option<f64> {
        match self.conic(age_s) {
            _ if self.height_km(age_s) < 0.0 => Some(age_s),
            Some(conic) if !grazes(conic) => None,
            _ => self.next_down(age_s, -age_s),
        }
    }

    /// From an age at which the object is down, back to the first. It dips under the ground once a
    /// revolution before it stays there, so the search ends only after a whole revolution in the clear.
    fn first_down(&self, mut down_s: f64, rough_within_s: f64) -> f64 {
        let sign = down_s.signum();
        while down_s.abs() > rough_within_s {
            let leap = |turns: f64| {
                Some(down_s - sign * turns * self.period_s())
                    .filter(|&age| age * sign > 0.0 && self.height_km(age) < 0.0)
            };
            match [1024.0, 32.0, 1.0]
                .into_iter()
                .find_map(leap)
                .or_else(|| self.next_down(down_s, -sign))
            {
                Some(earlier_s) => down_s = earlier_s,
                None => return self.touchdown(down_s),
            }
        }
        down_s
    }

    /// The last age above the ground, from one in the first dip.
    fn touchdown(&self, down_s: f64) -> f64 {
        let least_s = self.least_step_s();
        let up_s = (down_s.abs() - least_s).max(0.0).copysign(down_s);
        crate::math::bisect((up_s, down_s), 24, |age_s| self.height_km(age_s) < 0.0).0
    }
}

/// Whether the perigee is so low that perturbations could take it to the ground.
fn grazes(conic: Conic) -> bool {
    conic.perigee_km() < EQUATORIAL_RADIUS_KM + 30.0
}
