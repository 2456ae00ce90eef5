//! SGP4 for the usual low, nearly round orbit, several times faster than the general code.
//!
//! The equations are those of Hoots and Roehrich, Spacetrack Report No. 3 (1980), section 6, in their
//! notation. Nothing is left out: small corrections turn sines and cosines that are already known.
//! Lengths are in Earth radii and times in minutes.

use super::state::{Turn, Vector};
use crate::math::sin_cos;
use sgp4::WGS72;
use std::f64::consts::TAU;

/// From this period on, SGP4 adds the Sun and the Moon.
const DEEP_SPACE_MIN: f64 = 225.0;
/// Below this perigee, SGP4 changes its drag terms.
const LOWEST_KM: f64 = 221.0;
const MOST_ECCENTRIC: f64 = 0.1;

/// The constants of one element set.
#[derive(Clone, Debug)]
pub(super) struct LowOrbit {
    a0: f64,
    /// Polynomials in time, from the constant term on: the mean anomaly, the argument of perigee
    /// and the node by gravity, and the eccentricity, √(a / a0) and the mean longitude by drag.
    anomaly: [f64; 2],
    perigee: [f64; 2],
    node: [f64; 3],
    eccentricity: [f64; 2],
    shrinkage: [f64; 5],
    advance: [f64; 4],
    /// Drag turns the perigee by δω + δM: this polynomial, and a factor of (1 + η cos M)³.
    apsides: [f64; 2],
    apsides_by_anomaly: f64,
    eta: f64,
    /// B* C5, the factor of sin M in the eccentricity.
    eccentricity_by_anomaly: f64,
    /// The long-period terms of J3, in the mean longitude and in `a_yN`.
    long_period: [f64; 2],
    sin_i: f64,
    cos_i: f64,
}

/// The circle that an orbit keeps close to, for one revolution from some time on.
pub(super) struct Circle {
    /// The mean argument of latitude, and its rate to within 1 %.
    pub along_rad: f64,
    pub rate_rad_s: f64,
    pub node_rad: f64,
    pub inclination_sin_cos: (f64, f64),
    /// The satellite stays under this radius, and this near to its mean place.
    pub top_radius_km: f64,
    pub stray_rad: f64,
}

fn polynomial<const N: usize>(coefficients: [f64; N], x: f64) -> f64 {
    let horner = |sum, coefficient| sum * x + coefficient;
    coefficients.into_iter().rev().reduce(horner).unwrap_or(0.0)
}

impl LowOrbit {
    /// `None` for any other kind of orbit.
    pub fn new(orbit: &sgp4::Orbit, bstar: f64) -> Option<Self> {
        let (n0, e) = (orbit.mean_motion, orbit.eccentricity);
        let a0 = (WGS72.ke / n0).powf(2.0 / 3.0);
        let (sin_i, cos_i) = orbit.inclination.sin_cos();
        let perigee_km = (a0 * (1.0 - e) - 1.0) * WGS72.ae;
        if TAU / n0 >= DEEP_SPACE_MIN
            || perigee_km < LOWEST_KM
            || e > MOST_ECCENTRIC
            || cos_i < -0.99
        {
            return None;
        }
        let (theta2, beta2, j3_j2) = (cos_i * cos_i, 1.0 - e * e, WGS72.j3 / WGS72.j2);
        let zonal = 3.0 * theta2 - 1.0;

        // The secular rates of gravity.
        let by_p2 = (a0 * beta2).powi(-2);
        let first = 1.5 * WGS72.j2 * by_p2 * n0;
        let second = first * WGS72.j2 * by_p2 / 32.0;
        let fourth = -15.0 / 32.0 * WGS72.j4 * by_p2 * by_p2 * n0;
        let anomaly_rate = n0
            + beta2.sqrt()
                * (0.5 * first * zonal + second * polynomial([13.0, -78.0, 137.0], theta2));
        let perigee_rate = 0.5 * first * (5.0 * theta2 - 1.0)
            + second * polynomial([7.0, -114.0, 395.0], theta2)
            + fourth * polynomial([3.0, -36.0, 49.0], theta2);
        let node_rate = cos_i
            * (8.0 * second * (4.0 - 19.0 * theta2) + 2.0 * fourth * (3.0 - 7.0 * theta2) - first);

        // Drag, in an atmosphere whose density falls as (q0 - s)⁴ / (r - s)⁴.
        let s = 1.0 + 78.0 / WGS72.ae;
        let xi = 1.0 / (a0 - s);
        let eta = a0 * e * xi;
        let (eta2, e_eta) = (eta * eta, e * eta);
        let psi2 = (1.0 - eta2).abs();
        let density = bstar * ((120.0 - 78.0) / WGS72.ae * xi).powi(4);
        let (drag, oblate) = (density / psi2.powf(3.5), WGS72.j2 * xi / psi2);
        let c1 = drag
            * n0
            * (a0 * (1.0 + 1.5 * eta2 + e_eta * (4.0 + eta2))
                + 0.375 * oblate * zonal * polynomial([8.0, 24.0, 3.0], eta2));
        let c4_oblate = 0.75
            * (1.0 - theta2)
            * (2.0 * eta2 - e_eta * (1.0 + eta2))
            * (2.0 * orbit.argument_of_perigee).cos()
            - 3.0 * zonal * (1.0 - 2.0 * e_eta + eta2 * (1.5 - 0.5 * e_eta));
        let bstar_c4 = 2.0
            * n0
            * drag
            * a0
            * beta2
            * (eta * (2.0 + 0.5 * eta2) + e * (0.5 + 2.0 * eta2) - oblate / a0 * c4_oblate);
        let bstar_c5 = 2.0 * drag * a0 * beta2 * (1.0 + 2.75 * (eta2 + e_eta) + e_eta * eta2);
        let (bstar_c3, apsides_by_anomaly) = if e > 1e-4 {
            (
                -2.0 * density * xi * j3_j2 * n0 * sin_i / e,
                -2.0 / 3.0 * density / e_eta,
            )
        } else {
            (0.0, 0.0)
        };
        let d2 = 4.0 * a0 * xi * c1 * c1;
        let d3 = d2 * xi * c1 * (17.0 * a0 + s) / 3.0;
        let d4 = d2 * a0 * (xi * c1).powi(2) * (221.0 * a0 + 31.0 * s) / 6.0;
        let advance = [
            1.5 * c1,
            d2 + 2.0 * c1 * c1,
            0.25 * (3.0 * d3 + c1 * (12.0 * d2 + 10.0 * c1 * c1)),
            0.2 * (3.0 * d4
                + 12.0 * c1 * d3
                + 6.0 * d2 * d2
                + 15.0 * c1 * c1 * (2.0 * d2 + c1 * c1)),
        ];
        let (sin_m, cos_m) = orbit.mean_anomaly.sin_cos();
        Some(Self {
            a0,
            anomaly: [orbit.mean_anomaly, anomaly_rate],
            perigee: [orbit.argument_of_perigee, perigee_rate],
            node: [
                orbit.right_ascension,
                node_rate,
                -3.5 * beta2 * first * cos_i * c1,
            ],
            eccentricity: [e + bstar_c5 * sin_m, -bstar_c4],
            shrinkage: [1.0, -c1, -d2, -d3, -d4],
            advance: advance.map(|coefficient| n0 * coefficient),
            apsides: [
                -apsides_by_anomaly * (1.0 + eta * cos_m).powi(3),
                bstar_c3 * orbit.argument_of_perigee.cos(),
            ],
            apsides_by_anomaly,
            eta,
            eccentricity_by_anomaly: bstar_c5,
            long_period: [
                -0.25 * j3_j2 * sin_i * (3.0 + 5.0 * cos_i) / (1.0 + cos_i),
                -0.5 * j3_j2 * sin_i,
            ],
            sin_i,
            cos_i,
        })
    }

    /// The secular terms alone, with bounds on the periodic ones. `None` unless those are small.
    pub fn circle(&self, t: f64) -> Option<Circle> {
        /// The short-period terms, in radians and as a share of the radius.
        const SHORT_PERIOD: f64 = 0.0015;
        let ends = [t, t + DEEP_SPACE_MIN];
        let [a, later_a] = ends.map(|t| self.a0 * polynomial(self.shrinkage, t).powi(2));
        let [e, later_e] = ends.map(|t| polynomial(self.eccentricity, t).abs());
        let e = e.max(later_e) + self.eccentricity_by_anomaly.abs() + self.long_period[1].abs();
        let keeps_its_size = (a - self.a0).abs() < 0.02 && (later_a - a).abs() < 0.002;
        (e < 0.005 && keeps_its_size).then(|| Circle {
            along_rad: self.mean_longitude(t),
            rate_rad_s: WGS72.ke / 60.0 / (a * a.sqrt()),
            node_rad: polynomial(self.node, t),
            inclination_sin_cos: (self.sin_i, self.cos_i),
            top_radius_km: WGS72.ae * a.max(later_a) * (1.0 + e + SHORT_PERIOD),
            stray_rad: 2.1 * e + SHORT_PERIOD,
        })
    }

    /// From the node.
    fn mean_longitude(&self, t: f64) -> f64 {
        polynomial(self.anomaly, t)
            + polynomial(self.perigee, t)
            + t * t * polynomial(self.advance, t)
    }

    /// Inertial position in km and velocity in km/s. `None` once drag has made the orbit unusual.
    pub fn inertial(&self, t: f64) -> Option<(Vector, Vector)> {
        // Secular effects.
        let (anomaly, perigee) = (polynomial(self.anomaly, t), polynomial(self.perigee, t));
        let mean = Turn::new(anomaly, 0.0);
        let turned = polynomial(self.apsides, t)
            + self.apsides_by_anomaly * (1.0 + self.eta * mean.sin_cos().1).powi(3);
        let sin_m = mean.further(turned).sin_cos().0;
        let e = polynomial(self.eccentricity, t) - self.eccentricity_by_anomaly * sin_m;
        let a = self.a0 * polynomial(self.shrinkage, t).powi(2);
        if !(-1e-3..2.0 * MOST_ECCENTRIC).contains(&e) || !(1.0..4.0).contains(&a) {
            return None;
        }
        let e = e.max(1e-6);

        // Long-period terms.
        let (sin_w, cos_w) = sin_cos(perigee - turned);
        let by_p = 1.0 / (a * (1.0 - e * e));
        let (ax, ay) = (e * cos_w, e * sin_w + by_p * self.long_period[1]);
        let longitude = self.mean_longitude(t) + by_p * self.long_period[0] * ax;

        // Kepler's equation for E + ω, by Newton's method from the mean longitude.
        let (mut eccentric, mut ahead) = (Turn::new(longitude, 0.0), 0.0);
        for _ in 0..10 {
            let (sin, cos) = eccentric.sin_cos();
            let step = (ax * sin - ay * cos - ahead) / (1.0 - ax * cos - ay * sin);
            (eccentric, ahead) = (eccentric.further(step), ahead + step);
            if step.abs() < 1e-7 {
                break;
            }
        }
        let (sin, cos) = eccentric.sin_cos();
        let (e_cos, e_sin) = (ax * cos + ay * sin, ax * sin - ay * cos);
        let (beta2, root_a) = (1.0 - ax * ax - ay * ay, a.sqrt());
        let (beta, a_by_r) = (beta2.sqrt(), 1.0 / (1.0 - e_cos));
        let lag = e_sin / (1.0 + beta);
        let (sin_u, cos_u) = (
            a_by_r * (sin - ay - ax * lag),
            a_by_r * (cos - ax + ay * lag),
        );

        // Short-period terms.
        let (sin_2u, cos_2u) = (2.0 * sin_u * cos_u, 1.0 - 2.0 * sin_u * sin_u);
        let (by_p, by_root_a) = (1.0 / (a * beta2), 1.0 / root_a);
        let (k2_p, k2_p2) = (0.5 * WGS72.j2 * by_p, 0.5 * WGS72.j2 * by_p * by_p);
        let (theta2, sin2_i) = (self.cos_i * self.cos_i, self.sin_i * self.sin_i);
        let (zonal, wobble) = (3.0 * theta2 - 1.0, k2_p * by_root_a.powi(3));
        let radius =
            a * (1.0 - e_cos) * (1.0 - 1.5 * k2_p2 * beta * zonal) + 0.5 * k2_p * sin2_i * cos_2u;
        let climb = e_sin * a_by_r * by_root_a - wobble * sin2_i * sin_2u;
        let speed = beta * a_by_r * by_root_a + wobble * (sin2_i * cos_2u + 1.5 * zonal);
        let along = Turn::of(sin_u, cos_u).further(-0.25 * k2_p2 * (7.0 * theta2 - 1.0) * sin_2u);
        let tilt = 1.5 * k2_p2 * self.cos_i;
        let node = Turn::new(polynomial(self.node, t) + tilt * sin_2u, 0.0);
        let (sin_i, cos_i) = Turn::of(self.sin_i, self.cos_i)
            .further(tilt * self.sin_i * cos_2u)
            .sin_cos();

        let in_space = |in_plane: Vector| {
            let turned = along.rotate(&in_plane);
            node.rotate(&Vector::new(turned.x, turned.y * cos_i, turned.y * sin_i))
        };
        Some((
            in_space(Vector::new(radius * WGS72.ae, 0.0, 0.0)),
            in_space(Vector::new(climb, speed, 0.0) * (WGS72.ae * WGS72.ke / 60.0)),
        ))
    }
}

#[test]
fn it_agrees_with_the_sgp4_crate() {
    use rand::{RngExt, SeedableRng};
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut between = |low: f64, high: f64| random.random_range(low..high);
    let (mut compared, mut bounded) = (0, 0);
    for _ in 0..50_000 {
        let orbit = sgp4::Orbit {
            inclination: between(0.0, TAU / 2.0),
            right_ascension: between(0.0, TAU),
            eccentricity: 10f64.powf(between(-7.0, -0.9)),
            argument_of_perigee: between(0.0, TAU),
            mean_anomaly: between(0.0, TAU),
            mean_motion: TAU / (88.0 + 10f64.powf(between(0.0, 2.2))),
        };
        let bstar = 10f64.powf(between(-7.0, -1.0)).copysign(between(-1.0, 3.0));
        let t = 10f64.powf(between(0.0, 5.0)).copysign(between(-1.0, 3.0));
        let low = LowOrbit::new(&orbit, bstar);
        let Some((position, velocity)) = low.as_ref().and_then(|low| low.inertial(t)) else {
            continue;
        };
        let general =
            sgp4::Constants::new(WGS72, sgp4::iau_epoch_to_sidereal_time, 26.0, bstar, orbit)
                .unwrap();
        let expected = general.propagate(sgp4::MinutesSinceEpoch(t)).unwrap();
        // A millimetre and a micrometre a second: the rounding of angles of 10,000 turns.
        assert!(
            (position - Vector::from(expected.position)).norm() < 1e-6,
            "{t} {bstar}"
        );
        assert!(
            (velocity - Vector::from(expected.velocity)).norm() < 1e-9,
            "{t} {bstar}"
        );
        compared += 1;

        // The circle's bounds hold at any time in its revolution.
        let (low, ahead) = (low.unwrap(), between(0.0, 1.0).powi(3) * TAU);
        let Some(circle) = low.circle(t) else {
            continue;
        };
        let later_s = ahead / circle.rate_rad_s;
        let position = general
            .propagate(sgp4::MinutesSinceEpoch(t + later_s / 60.0))
            .unwrap()
            .position;
        let node = circle.node_rad + low.node[1] * later_s / 60.0;
        let turned = Turn::new(-node, 0.0).rotate(&position.into());
        let (sin_u, cos_u) = (circle.along_rad + ahead).sin_cos();
        let mean = Vector::new(cos_u, sin_u * low.cos_i, sin_u * low.sin_i);
        assert!(turned.norm() < circle.top_radius_km, "{t} {bstar}");
        assert!(
            turned.angle(&mean) < circle.stray_rad + 0.01 * ahead,
            "{t} {bstar}"
        );
        bounded += 1;
    }
    assert!(
        compared > 30_000 && bounded > 15_000,
        "{compared}, {bounded}"
    );
}
