//! What switches a crosslink off: the Earth and its air, the range, and the latitude.

use crate::orbit::{EQUATORIAL_RADIUS_KM, Earth, Geodetic, Site, Vector};
use crate::units::{Angle, Length};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The inverse semi-axes of the Earth with its clearance, per km.
    to_unit_sphere: Vector,
    pub(super) max_range_km: f64,
    /// A site at the highest latitude, on the meridian of Greenwich.
    parallel: Option<Site>,
}

impl Limits {
    /// A crosslink must pass the Earth by `clearance`. The latitude is geodetic, north or south.
    pub fn new(
        earth: Earth,
        clearance: Length,
        max_range: Option<Length>,
        max_latitude: Option<Angle>,
    ) -> Self {
        let site = |latitude| {
            let place = Geodetic {
                latitude,
                ..Geodetic::default()
            };
            Site::new(earth, place)
        };
        let polar_km = site(Angle::from_degrees(90.0)).state.position.z;
        let axes = Vector::new(EQUATORIAL_RADIUS_KM, EQUATORIAL_RADIUS_KM, polar_km);
        Self {
            to_unit_sphere: axes.map(|km| (km + clearance.km()).recip()),
            max_range_km: max_range.map_or(f64::INFINITY, Length::km),
            parallel: (max_latitude.filter(|latitude| latitude.degrees() < 90.0)).map(site),
        }
    }

    /// Whether two positions are within range, with all of the line between them above the clearance.
    #[inline]
    pub(super) fn in_sight(&self, one: &Vector, other: &Vector) -> bool {
        let start = one.component_mul(&self.to_unit_sphere);
        let line = (other - one).component_mul(&self.to_unit_sphere);
        let lowest = -start.dot(&line) / line.norm_squared().max(f64::MIN_POSITIVE);
        (other - one).norm_squared() <= self.max_range_km.powi(2)
            && (start + line * lowest.clamp(0.0, 1.0)).norm_squared() >= 1.0
    }

    /// Whether a position is no nearer to a pole than the verticals of the highest latitude.
    #[inline]
    pub(super) fn within_latitude(&self, position: &Vector) -> bool {
        self.parallel.as_ref().is_none_or(|site| {
            let on_meridian = Vector::new(position.xy().norm(), 0.0, position.z.abs());
            site.north.dot(&(on_meridian - site.state.position)) <= 0.0
        })
    }
}
