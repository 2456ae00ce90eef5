//! A safe bound on how soon a satellite can rise, from one state of it.
//!
//! A station sees a satellite only within the angle `λ = acos(ρ cos ε / r) - ε` about the Earth's
//! centre. For that, the station must lie within λ of the orbit's plane, which it nears no faster
//! than the Earth turns, and the satellite must come round to within λ of it, which it does no
//! faster than at perigee. Margins cover the perturbations of one revolution.

use super::earth::{EQUATORIAL_RADIUS_KM, J2};
use super::mask::Mask;
use super::mean_elements::Conic;
use super::route::Route;
use super::state::{State, Turn, Vector, angle_between, spun};
use super::trajectory::{Motion, Trajectory};
use crate::math::{ROUGHNESS_RAD, rough_atan2, sin_cos};
use crate::units::Angle;
use std::f64::consts::{FRAC_PI_2, TAU};

/// The vertical is within 0.193° of the direction from the Earth's centre.
const DEFLECTION: Angle = Angle::from_degrees(0.2);
/// For the wobble of the osculating plane, and the pull of Sun and Moon.
const WOBBLE: Angle = Angle::from_degrees(0.1);
/// The margins are sized for one revolution, and no longer than this.
const HORIZON_S: f64 = 6.0 * 3600.0;

/// The most hopeful view of the sky that a station has, taken about the Earth's centre.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    sin_elevation: f64,
    cos_elevation: f64,
    radius_km: f64,
}

impl Outlook {
    pub fn new(least_radius_km: f64, mask: &Mask) -> Self {
        let (sin, cos) = (mask.sin_lowest, (1.0 - mask.sin_lowest.powi(2)).sqrt());
        let (sin_deflection, cos_deflection) = DEFLECTION.sin_cos();
        let cos_elevation = cos * cos_deflection + sin * sin_deflection;
        Self {
            sin_elevation: if cos_elevation > 0.0 {
                sin * cos_deflection - cos * sin_deflection
            } else {
                -1.0
            },
            cos_elevation: cos_elevation.max(0.0),
            radius_km: least_radius_km,
        }
    }

    /// An outlook as good as either.
    fn or(self, other: Self) -> Self {
        let lower = if self.sin_elevation < other.sin_elevation {
            self
        } else {
            other
        };
        Self {
            radius_km: self.radius_km.min(other.radius_km),
            ..lower
        }
    }

    /// The sine and the cosine of λ, for satellites up to a radius.
    pub fn central_angle(self, radius_km: f64) -> (f64, f64) {
        let cos = (self.radius_km * self.cos_elevation / radius_km).min(1.0);
        let sin = (1.0 - cos * cos).sqrt();
        (
            (sin * self.cos_elevation - cos * self.sin_elevation).max(0.0),
            cos * self.cos_elevation + sin * self.sin_elevation,
        )
    }
}

/// A cap of the Earth that holds one station or several.
#[derive(Clone, Copy, Debug)]
pub(super) struct Zone {
    /// Unit vector.
    pub centre: Vector,
    pub radius_rad: f64,
    /// How fast the centre can move over the ground.
    pub rate_rad_s: f64,
    pub outlook: Outlook,
}

/// What can be said of the time ahead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Prospect {
    /// The satellite cannot be seen for this many seconds.
    Hidden(f64),
    /// It may be seen now, and asking again is of no use for about this many seconds.
    Near(f64),
}

/// Limits on the motion of a satellite, from one moment through a revolution.
pub(super) struct Sweep {
    /// Unit vectors: to the satellite, ahead of it, and normal to the orbit.
    radial: Vector,
    ahead: Vector,
    normal: Vector,
    top_radius_km: f64,
    fastest_rad_s: f64,
    slowest_rad_s: f64,
    precession_rad_s: f64,
    spin_rad_s: f64,
    /// How far the satellite can be from `radial` to begin with.
    stray_rad: f64,
}

impl Sweep {
    /// `None` where drag has taken SGP4 so far from its elements that nothing is certain, and for
    /// an ephemeris, which may hold a manoeuvre at any time.
    pub fn new(trajectory: &Trajectory, state: &State) -> Option<Self> {
        let spin_rad_s = trajectory.spin_rad_s();
        let velocity = state.velocity + spun(spin_rad_s, &state.position);
        let osculating = Conic::osculating(&state.position, &velocity);
        let (conic, radius_margin, rate_margin) = match &trajectory.motion {
            Motion::Ellipse(ellipse) => (
                Conic {
                    semi_major_km: ellipse.semi_major_km,
                    eccentricity: ellipse.eccentricity,
                },
                0.0,
                0.01,
            ),
            Motion::Fixed(_) => (osculating, 0.001, 0.01),
            Motion::Ephemeris { .. } => return None,
            Motion::Sgp4 { model, steady, .. } => {
                let kept = osculating.semi_major_km / model.mean.semi_major_km;
                if !(0.9..1.1).contains(&kept) {
                    return None;
                }
                // J2 trades energy with the ellipse, most of all at the perigee of an eccentric orbit.
                let perigee_km = osculating.perigee_km();
                let oblate = 3.0
                    * J2
                    * (EQUATORIAL_RADIUS_KM / perigee_km).powi(2)
                    * osculating.semi_major_km
                    / perigee_km;
                let (radius, rate) = if *steady { (0.002, 0.03) } else { (0.03, 0.2) };
                (osculating, radius + oblate, rate)
            }
        };
        let radial = state.position.normalize();
        let normal = radial.cross(&velocity).try_normalize(0.0)?;
        let top_radius_km = conic.apogee_km() * (1.0 + radius_margin);
        let fastest_rad_s = conic.rate_rad_s(conic.perigee_km()) * (1.0 + rate_margin);
        Some(Self {
            radial,
            ahead: normal.cross(&radial),
            normal,
            top_radius_km,
            fastest_rad_s,
            slowest_rad_s: conic.rate_rad_s(top_radius_km) * (1.0 - rate_margin),
            precession_rad_s: 3.0
                * J2
                * (EQUATORIAL_RADIUS_KM / conic.semi_latus_km()).powi(2)
                * fastest_rad_s,
            spin_rad_s,
            stray_rad: 0.0,
        })
    }

    /// The same without a state, which is much quicker. Only for a low, nearly round element set.
    pub fn of_mean_orbit(trajectory: &Trajectory, seconds: f64) -> Option<Self> {
        let Motion::Sgp4 {
            model,
            start_age_s,
            steady: true,
        } = &trajectory.motion
        else {
            return None;
        };
        let circle = model.circle(start_age_s + seconds)?;
        let node = Turn::new(circle.node_rad - trajectory.clock.angle_rad(seconds), 0.0);
        let ((sin_i, cos_i), (sin, cos)) = (circle.inclination_sin_cos, sin_cos(circle.along_rad));
        Some(Self {
            radial: node.rotate(&Vector::new(cos, sin * cos_i, sin * sin_i)),
            ahead: node.rotate(&Vector::new(-sin, cos * cos_i, cos * sin_i)),
            normal: node.rotate(&Vector::new(0.0, -sin_i, cos_i)),
            top_radius_km: circle.top_radius_km,
            fastest_rad_s: 1.01 * circle.rate_rad_s,
            slowest_rad_s: 0.99 * circle.rate_rad_s,
            precession_rad_s: 3.0 * J2 * circle.rate_rad_s,
            spin_rad_s: trajectory.spin_rad_s(),
            stray_rad: circle.stray_rad,
        })
    }

    pub fn forecast(&self, zone: &Zone) -> Prospect {
        let (sin_central, cos_central) = zone.outlook.central_angle(self.top_radius_km);
        let central_angle = rough_atan2(sin_central, cos_central)
            + zone.radius_rad
            + WOBBLE.radians().max(self.stray_rad)
            + 2.0 * ROUGHNESS_RAD;
        // Hold the zone still against the orbit's plane, and let it grow as fast as it could move.
        let growth =
            self.spin_rad_s * zone.centre.xy().norm() + zone.rate_rad_s + self.precession_rad_s;
        let [x, y, z] = [self.radial, self.ahead, self.normal].map(|axis| zone.centre.dot(&axis));
        let off_plane = rough_atan2(z.abs(), (x * x + y * y).sqrt());
        let along = rough_atan2(y, x);
        if central_angle >= FRAC_PI_2
            || (off_plane <= central_angle && along.abs() <= central_angle)
        {
            return Prospect::Near((along + central_angle).max(0.0) / self.fastest_rad_s);
        }
        let ahead = if along < 0.0 { along + TAU } else { along };
        let comes_round = (ahead - central_angle) / (self.fastest_rad_s + growth);
        let behind = TAU - ahead - central_angle;
        let is_overtaken = if behind > 0.0 {
            behind / (growth - self.slowest_rad_s).max(f64::MIN_POSITIVE)
        } else {
            0.0
        };
        // Angles along the orbit say nothing of a zone that has grown to half the sphere.
        let along_track = comes_round
            .min(is_overtaken)
            .min((FRAC_PI_2 - central_angle) / growth);
        let across_track = (off_plane - central_angle) / growth;
        Prospect::Hidden(
            along_track
                .max(across_track)
                .min(HORIZON_S)
                .min(TAU / self.slowest_rad_s),
        )
    }
}

/// Everywhere that the stations of a run can be, as a few zones for a [`super::Tracker`] to keep in mind.
#[derive(Clone, Debug)]
pub struct VisibilityBound {
    zones: Vec<Zone>,
    /// Whether a satellite matters wherever it is.
    is_everywhere: bool,
}

impl VisibilityBound {
    /// More zones would cost more to check than they save.
    const MOST_ZONES: usize = 16;
    const MOST_LEAPS: usize = 12;
    const LEAST_LEAP_S: f64 = 20.0;

    /// Each station comes with the mask above which its satellites matter.
    pub fn new<'a>(stations: impl IntoIterator<Item = (&'a Route, &'a Mask)>) -> Self {
        let step_rad = 1f64.to_radians();
        let mut points = Vec::new();
        for (route, mask) in stations {
            let outlook = Outlook::new(route.least_radius_km, mask);
            let radius_rad = if route.moves() { step_rad } else { 0.0 };
            let zone = |position: Vector| Zone {
                centre: position.normalize(),
                radius_rad,
                rate_rad_s: 0.0,
                outlook,
            };
            points.extend(route.outline(step_rad).map(zone));
        }
        let mut within_rad = 2.0 * step_rad;
        loop {
            match gather(&points, within_rad) {
                Some(zones) => {
                    return Self {
                        zones,
                        is_everywhere: false,
                    };
                }
                None => within_rad *= 1.3,
            }
        }
    }

    /// For satellites that matter wherever they are, as to a receiver in orbit.
    pub fn everywhere() -> Self {
        Self {
            zones: Vec::new(),
            is_everywhere: true,
        }
    }

    /// `sweep` holds now, and `later` gives one for some seconds on, if that is cheap. Looking further
    /// at once costs less than waking to do so, with nothing in the cache.
    pub(super) fn forecast(&self, sweep: &Sweep, later: impl Fn(f64) -> Option<Sweep>) -> Prospect {
        if self.is_everywhere {
            return Prospect::Near(f64::INFINITY);
        }
        let mut hidden_s = [f64::INFINITY; Self::MOST_ZONES];
        for (zone, hidden_s) in self.zones.iter().zip(&mut hidden_s) {
            match sweep.forecast(zone) {
                Prospect::Hidden(seconds) => *hidden_s = seconds,
                near => return near,
            }
        }
        let soonest = |all: &[f64]| {
            let zones = all.iter().copied().zip(0..self.zones.len());
            zones.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        for _ in 0..Self::MOST_LEAPS {
            let further = |(seconds, zone): (f64, usize)| {
                Some((later(seconds)?.forecast(&self.zones[zone]), zone))
            };
            let Some((Prospect::Hidden(more_s), zone)) = soonest(&hidden_s).and_then(further)
            else {
                break;
            };
            hidden_s[zone] += more_s;
            if more_s < Self::LEAST_LEAP_S {
                break;
            }
        }
        Prospect::Hidden(soonest(&hidden_s).map_or(f64::INFINITY, |(seconds, _)| seconds))
    }
}

/// Widens the first zone near each point to hold it. `None` if that takes too many zones.
fn gather(points: &[Zone], within_rad: f64) -> Option<Vec<Zone>> {
    let mut zones: Vec<Zone> = Vec::new();
    for point in points {
        let apart = |zone: &Zone| angle_between(&zone.centre, &point.centre).radians();
        if let Some(zone) = zones.iter_mut().find(|zone| apart(zone) <= within_rad) {
            zone.radius_rad = zone.radius_rad.max(apart(zone) + point.radius_rad);
            zone.outlook = zone.outlook.or(point.outlook);
        } else if zones.len() < VisibilityBound::MOST_ZONES {
            zones.push(*point);
        } else {
            return None;
        }
    }
    Some(zones)
}
