//! The geostationary arc in a site's sky, and how far a direction is from it: the angle α that
//! Recommendation ITU-R S.1503 uses for exclusion zones.

use super::earth::GEOSTATIONARY_RADIUS_KM;
use super::site::Site;
use super::state::{Vector, angle_between};
use crate::units::Angle;

const SAMPLES: usize = 13;

/// The part of the geostationary orbit that is above a site's horizontal.
#[derive(Clone, Debug)]
pub struct GeostationaryArc {
    /// Unit vectors in the equator's plane: along the site's meridian, and east of it.
    meridian: Vector,
    east: Vector,
    /// The site on those axes and the pole's, in geostationary radii.
    site: Vector,
    /// The arc reaches this far in longitude to either side.
    half_width_rad: f64,
    /// Longitudes along the arc, with the direction to each.
    samples: [(f64, Vector); SAMPLES],
}

impl GeostationaryArc {
    /// `None` beyond 81.3° of latitude, where all of the orbit is below the horizon.
    pub fn seen_from(site: &Site) -> Option<Self> {
        let meridian = site.east.cross(&Vector::z());
        let position = site.state.position / GEOSTATIONARY_RADIUS_KM;
        let cos_half_width = position.dot(&site.up) / meridian.dot(&site.up).abs();
        if cos_half_width >= 1.0 {
            return None;
        }
        let half_width_rad = cos_half_width.acos();
        let local = Vector::new(position.dot(&meridian), 0.0, position.z);
        let samples = std::array::from_fn(|k| {
            let longitude = half_width_rad * (2.0 * k as f64 / (SAMPLES - 1) as f64 - 1.0);
            (longitude, (on_arc(longitude) - local).normalize())
        });
        Some(Self {
            meridian,
            east: site.east,
            site: local,
            half_width_rad,
            samples,
        })
    }

    /// The smallest angle between an Earth-fixed direction of any length and the arc.
    pub fn separation(&self, direction: &Vector) -> Angle {
        let d = Vector::new(
            direction.dot(&self.meridian),
            direction.dot(&self.east),
            direction.z,
        );
        let mut nearest = &self.samples[0];
        for sample in &self.samples[1..] {
            if sample.1.dot(&d) > nearest.1.dot(&d) {
                nearest = sample;
            }
        }
        // Newton's method on the slope of n / √q, the cosine of the angle to the point g of the arc.
        let spacing = 2.0 * self.half_width_rad / (SAMPLES - 1) as f64;
        let mut longitude = nearest.0;
        for _ in 0..3 {
            let g = on_arc(longitude);
            let (n, dn, ddn) = (d.dot(&(g - self.site)), d.y * g.x - d.x * g.y, -d.dot(&g));
            let q = (g - self.site).norm_squared();
            let half_dq = self.site.x * g.y;
            let half_ddq = self.site.x * g.x;
            let (slope, bend) = (dn * q - n * half_dq, ddn * q + dn * half_dq - n * half_ddq);
            if bend >= 0.0 {
                break;
            }
            longitude = (longitude - (slope / bend).clamp(-spacing, spacing))
                .clamp(-self.half_width_rad, self.half_width_rad);
        }
        let refined = (on_arc(longitude) - self.site).normalize();
        angle_between(
            &d,
            if refined.dot(&d) > nearest.1.dot(&d) {
                &refined
            } else {
                &nearest.1
            },
        )
    }
}

fn on_arc(longitude_rad: f64) -> Vector {
    let (sin, cos) = longitude_rad.sin_cos();
    Vector::new(cos, sin, 0.0)
}
