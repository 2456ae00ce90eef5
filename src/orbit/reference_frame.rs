//! The frames that ephemerides come in, and the way from each to the frame of SGP4 (TEME).
//!
//! Precession is that of IAU 1976. Nutation has the 18 largest terms of IAU 1980, which leave out
//! about 0.02″ (Vallado, Fundamentals of Astrodynamics, section 3.7).

use super::clock::days_since_j2000;
use super::state::Vector;
use crate::units::Instant;
use nalgebra::Rotation3;

const ARCSECOND_RAD: f64 = std::f64::consts::PI / 648_000.0;

/// The mean anomalies of Moon and Sun, the Moon's argument of latitude, its elongation and its node:
/// in degrees at J2000, and per century.
const ARGUMENTS: [[f64; 2]; 5] = [
    [134.962_98, 477_198.867_398],
    [357.527_72, 35_999.050_340],
    [93.271_91, 483_202.017_538],
    [297.850_36, 445_267.111_480],
    [125.044_52, -1_934.136_261],
];

/// The multiples of those, and the nutation in longitude and in obliquity in 0.0001″, each at J2000
/// and per century.
#[rustfmt::skip]
const NUTATION: [([i8; 5], [f64; 4]); 18] = [
    ([0, 0, 0, 0, 1], [-171_996.0, -174.2, 92_025.0, 8.9]),
    ([0, 0, 2, -2, 2], [-13_187.0, -1.6, 5736.0, -3.1]),
    ([0, 0, 2, 0, 2], [-2274.0, -0.2, 977.0, -0.5]),
    ([0, 0, 0, 0, 2], [2062.0, 0.2, -895.0, 0.5]),
    ([0, 1, 0, 0, 0], [1426.0, -3.4, 54.0, -0.1]),
    ([1, 0, 0, 0, 0], [712.0, 0.1, -7.0, 0.0]),
    ([0, 1, 2, -2, 2], [-517.0, 1.2, 224.0, -0.6]),
    ([0, 0, 2, 0, 1], [-386.0, -0.4, 200.0, 0.0]),
    ([1, 0, 2, 0, 2], [-301.0, 0.0, 129.0, -0.1]),
    ([0, -1, 2, -2, 2], [217.0, -0.5, -95.0, 0.3]),
    ([1, 0, 0, -2, 0], [-158.0, 0.0, -1.0, 0.0]),
    ([0, 0, 2, -2, 1], [129.0, 0.1, -70.0, 0.0]),
    ([-1, 0, 2, 0, 2], [123.0, 0.0, -53.0, 0.0]),
    ([1, 0, 0, 0, 1], [63.0, 0.1, -33.0, 0.0]),
    ([0, 0, 0, 2, 0], [63.0, 0.0, -2.0, 0.0]),
    ([-1, 0, 2, 2, 2], [-59.0, 0.0, 26.0, 0.0]),
    ([-1, 0, 0, 0, 1], [-58.0, -0.1, 32.0, 0.0]),
    ([1, 0, 2, 0, 1], [-51.0, 0.0, 27.0, 0.0]),
];

/// Which equator and equinox a frame has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axes {
    /// The mean ones of J2000. The celestial frame (GCRF) is within 0.023″ of them.
    J2000,
    /// The mean equator and equinox.
    Mean,
    /// The true equator and equinox.
    True,
    /// The true equator and the mean equinox.
    Teme,
    /// The Earth's own.
    EarthFixed,
}

/// A frame about the Earth's centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ReferenceFrame {
    pub axes: Axes,
    /// When its axes are frozen, if they are not those of each state's own date.
    pub epoch: Option<Instant>,
}

impl ReferenceFrame {
    /// The rotation of a state at some time into the TEME of that time. An Earth-fixed one stays as it is.
    pub(super) fn to_teme(self, time: Instant) -> Rotation3<f64> {
        match (self.axes, self.epoch) {
            (Axes::EarthFixed, _) | (Axes::Teme, None) => Rotation3::identity(),
            (axes, epoch) => {
                from_j2000(Axes::Teme, time) * from_j2000(axes, epoch.unwrap_or(time)).inverse()
            }
        }
    }
}

/// From the axes of J2000 to those of a date.
fn from_j2000(axes: Axes, date: Instant) -> Rotation3<f64> {
    let t = days_since_j2000(date) / 36_525.0;
    let arcseconds = |[a, b, c, d]: [f64; 4]| (a + t * (b + t * (c + t * d))) * ARCSECOND_RAD;
    // Each turns the axes, and not the vector.
    let [about_x, about_y, about_z] = [Vector::x_axis(), Vector::y_axis(), Vector::z_axis()]
        .map(|axis| move |angle_rad: f64| Rotation3::from_axis_angle(&axis, -angle_rad));
    let zeta = arcseconds([0.0, 2306.2181, 0.301_88, 0.017_998]);
    let theta = arcseconds([0.0, 2004.3109, -0.426_65, -0.041_833]);
    let z = arcseconds([0.0, 2306.2181, 1.094_68, 0.018_203]);
    let to_mean = about_z(-z) * about_y(theta) * about_z(-zeta);
    let obliquity = arcseconds([84_381.448, -46.8150, -0.000_59, 0.001_813]);
    let (in_longitude, in_obliquity) = nutation_rad(t);
    let to_true =
        about_x(-obliquity - in_obliquity) * about_z(-in_longitude) * about_x(obliquity) * to_mean;
    match axes {
        Axes::J2000 | Axes::EarthFixed => Rotation3::identity(),
        Axes::Mean => to_mean,
        Axes::True => to_true,
        // The equation of the equinoxes.
        Axes::Teme => about_z(in_longitude * obliquity.cos()) * to_true,
    }
}

/// In longitude and in obliquity, so many centuries after J2000.
fn nutation_rad(t: f64) -> (f64, f64) {
    let arguments = ARGUMENTS.map(|[at_epoch, rate]| (at_epoch + rate * t).to_radians());
    let (mut in_longitude, mut in_obliquity) = (0.0, 0.0);
    for (multiples, [psi, psi_rate, epsilon, epsilon_rate]) in NUTATION {
        let terms = multiples.iter().zip(arguments);
        let (sin, cos) = terms
            .map(|(times, angle)| f64::from(*times) * angle)
            .sum::<f64>()
            .sin_cos();
        in_longitude += (psi + psi_rate * t) * sin;
        in_obliquity += (epsilon + epsilon_rate * t) * cos;
    }
    (
        in_longitude * 1e-4 * ARCSECOND_RAD,
        in_obliquity * 1e-4 * ARCSECOND_RAD,
    )
}
