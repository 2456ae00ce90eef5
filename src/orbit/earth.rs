//! The figure of the Earth and its constants, after WGS84 (NIMA TR8350.2).

use super::state::{Vector, angle_between};
use crate::units::{Angle, Length};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The radius of the equator, above which the altitudes of orbits are counted.
pub const EQUATORIAL_RADIUS_KM: f64 = 6378.137;
pub(super) const GM_KM3_S2: f64 = 398_600.441_8;
pub(super) const J2: f64 = 1.082_629_989e-3;
/// One turn in a sidereal day.
pub(super) const ROTATION_RAD_S: f64 = 7.292_115_855_3e-5;
pub const GEOSTATIONARY_RADIUS_KM: f64 = 42_164.17;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// That of the sphere on which distances over the ground are measured.
pub const MEAN_RADIUS_KM: f64 = 6371.0088;

/// The figure of the Earth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shape {
    /// The WGS84 ellipsoid.
    #[default]
    Wgs84,
    /// A sphere of radius 6378.137 km.
    Sphere,
}

/// The Earth that stations stand on. Simplify it only to reproduce a textbook case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Earth {
    /// `"wgs84"`, or `"sphere"` for a radius of 6378.137 km. Default: `"wgs84"`.
    pub shape: Shape,
    /// Whether the Earth turns under the orbits. Default: true.
    pub rotating: bool,
}

impl Default for Earth {
    fn default() -> Self {
        Self {
            shape: Shape::Wgs84,
            rotating: true,
        }
    }
}

/// A place on or above the Earth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Geodetic {
    /// North of the equator.
    pub latitude: Angle,
    /// East of Greenwich.
    pub longitude: Angle,
    /// Above the ellipsoid.
    pub altitude: Length,
}

impl Geodetic {
    /// The local vertical.
    pub(crate) fn up(&self) -> Vector {
        let (sin_lat, cos_lat) = self.latitude.sin_cos();
        let (sin_lon, cos_lon) = self.longitude.sin_cos();
        Vector::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    }

    /// The place that a great circle leads to, which sets out so far east and so far north.
    pub(crate) fn moved(&self, east_km: f64, north_km: f64) -> Self {
        let (up, east) = (
            self.up(),
            Vector::new(-self.longitude.sin(), self.longitude.cos(), 0.0),
        );
        let way = east * east_km + up.cross(&east) * north_km;
        let (sin, cos) = (way.norm() / MEAN_RADIUS_KM).sin_cos();
        let to = up * cos + way.try_normalize(0.0).unwrap_or_default() * sin;
        Self {
            latitude: Angle::from_radians(to.z.atan2(to.xy().norm())),
            longitude: Angle::from_radians(to.y.atan2(to.x)),
            ..*self
        }
    }

    /// The way to another place along a great circle, on a sphere of the Earth's mean radius.
    pub fn distance_to(&self, other: &Self) -> Length {
        Length::from_km(MEAN_RADIUS_KM * angle_between(&self.up(), &other.up()).radians())
    }
}

impl Earth {
    pub(super) fn eccentricity_squared(self) -> f64 {
        match self.shape {
            Shape::Wgs84 => FLATTENING * (2.0 - FLATTENING),
            Shape::Sphere => 0.0,
        }
    }

    /// The radius of curvature in the prime vertical, `N = a / √(1 - e² sin² φ)`.
    pub(super) fn normal_radius_km(self, sin_latitude: f64) -> f64 {
        EQUATORIAL_RADIUS_KM / (1.0 - self.eccentricity_squared() * sin_latitude.powi(2)).sqrt()
    }

    /// The point at a height on the local vertical `up`.
    pub(super) fn position(self, up: &Vector, altitude_km: f64) -> Vector {
        let normal = self.normal_radius_km(up.z);
        up * (normal + altitude_km) - Vector::z() * (self.eccentricity_squared() * normal * up.z)
    }

    /// The place of a position: for a satellite, the point under it and its height.
    pub fn geodetic(self, position: &Vector) -> Geodetic {
        let from_axis = position.xy().norm();
        // The vertical meets the axis e² N sin φ below the centre. Each round gains two digits.
        let (mut rise, mut normal) = (position.z, EQUATORIAL_RADIUS_KM);
        for _ in 0..6 {
            let sin_latitude = rise
                / (from_axis * from_axis + rise * rise)
                    .sqrt()
                    .max(f64::MIN_POSITIVE);
            normal = self.normal_radius_km(sin_latitude.clamp(-1.0, 1.0));
            rise = position.z + self.eccentricity_squared() * normal * sin_latitude;
        }
        Geodetic {
            latitude: Angle::from_radians(rise.atan2(from_axis)),
            longitude: Angle::from_radians(position.y.atan2(position.x)),
            altitude: Length::from_km(from_axis.hypot(rise) - normal),
        }
    }

    /// Where a ray from above first meets sea level.
    pub(crate) fn meets(self, from: &Vector, direction: &Vector) -> Option<Vector> {
        let stretch = (1.0 - self.eccentricity_squared()).sqrt().recip();
        let [start, way] = [from, direction].map(|p| Vector::new(p.x, p.y, p.z * stretch));
        let nearest = -start.dot(&way) / way.norm_squared();
        let inside = (EQUATORIAL_RADIUS_KM.powi(2) - (start + way * nearest).norm_squared())
            / way.norm_squared();
        (nearest > 0.0 && inside >= 0.0).then(|| from + direction * (nearest - inside.sqrt()))
    }

    /// Whether the straight line between two points dips into the Earth on its way.
    pub fn blocks(self, from: &Vector, to: &Vector) -> bool {
        let stretch = (1.0 - self.eccentricity_squared()).sqrt().recip();
        let [from, to] = [from, to].map(|p| Vector::new(p.x, p.y, p.z * stretch));
        let line = to - from;
        let lowest = -from.dot(&line) / line.norm_squared();
        lowest > 0.0
            && lowest < 1.0
            && (from + line * lowest).norm_squared() < EQUATORIAL_RADIUS_KM.powi(2)
    }
}
