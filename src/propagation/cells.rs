//! Rain cells: upright cylinders of uniform rain that drift over the ground.

use crate::units::{Angle, Duration, Length, RainRate, Speed};
use nalgebra::Vector3;

pub(super) const MEAN_EARTH_RADIUS: Length = Length::from_km(6371.0);

/// The unit vectors east, north and up at a place on a sphere.
pub(super) fn local_axes(latitude: Angle, longitude: Angle) -> [Vector3<f64>; 3] {
    let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (latitude.sin_cos(), longitude.sin_cos());
    [
        Vector3::new(-sin_lon, cos_lon, 0.0),
        Vector3::new(-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
        Vector3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
    ]
}

/// A cell that drifts along a great circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RainCell {
    /// Of the centre, at the start.
    pub latitude: Angle,
    pub longitude: Angle,
    pub radius: Length,
    pub rate: RainRate,
    pub speed: Speed,
    /// Where it moves to, from north through east.
    pub heading: Angle,
}

/// A cell at one instant, placed by the offset of its centre from a station.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NearbyCell {
    pub east: Length,
    pub north: Length,
    pub radius: Length,
    pub rate: RainRate,
}

impl RainCell {
    /// Where the cell lies from a station, some time after the start.
    pub fn seen_from(&self, latitude: Angle, longitude: Angle, elapsed: Duration) -> NearbyCell {
        let [east, north, up] = local_axes(self.latitude, self.longitude);
        let (sin_arc, cos_arc) =
            (self.speed.m_s() * elapsed.seconds() / MEAN_EARTH_RADIUS.m()).sin_cos();
        let centre =
            up * cos_arc + (east * self.heading.sin() + north * self.heading.cos()) * sin_arc;
        let [x, y, z] = local_axes(latitude, longitude).map(|axis| axis.dot(&centre));
        let (distance, bearing) = (MEAN_EARTH_RADIUS * x.hypot(y).atan2(z), x.atan2(y));
        NearbyCell {
            east: distance * bearing.sin(),
            north: distance * bearing.cos(),
            radius: self.radius,
            rate: self.rate,
        }
    }
}

impl NearbyCell {
    /// How much of the first `length` of a ray from the station is inside the cell.
    pub(super) fn crossing(&self, azimuth: Angle, elevation: Angle, length: Length) -> Length {
        let (east, north, (sin, cos)) = (self.east.m(), self.north.m(), azimuth.sin_cos());
        let (along, across) = (east * sin + north * cos, east * cos - north * sin);
        let half_chord = (self.radius.m().powi(2) - across * across).max(0.0).sqrt();
        let on_ray = |ground_m: f64| (ground_m / elevation.cos().max(1e-12)).clamp(0.0, length.m());
        Length::from_m(on_ray(along + half_chord) - on_ray(along - half_chord))
    }
}
