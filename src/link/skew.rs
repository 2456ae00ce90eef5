//! Polarisation skew: the tilt at which a satellite's "horizontal" or "vertical" meets the ground.

use crate::antenna::Polarization;
use crate::orbit::Vector;
use crate::units::Angle;

/// A polarisation on a ray, as a tilt where the ray meets a site with the vertical `up`.
///
/// `skyward` is the ray's direction from the site. `matched` is the ray that the antenna's feed is
/// turned for: a station's boresight, or for a satellite the ray itself.
#[inline]
pub fn at_site(
    polarization: Polarization,
    matched: &Vector,
    skyward: &Vector,
    up: &Vector,
) -> Polarization {
    if !polarization.is_skewed() {
        return polarization;
    }
    // Along the Earth's axis or the local vertical, any direction across the ray will do.
    let across = |ray: &Vector, axis: &Vector| {
        let any = || {
            ray.cross(&Vector::z())
                .try_normalize(1e-9)
                .unwrap_or(Vector::x())
        };
        ray.cross(axis).try_normalize(1e-9).unwrap_or_else(any)
    };
    let horizontal = across(matched, &Vector::z());
    let field = if polarization == Polarization::Horizontal {
        horizontal
    } else {
        horizontal.cross(matched)
    };
    let right = across(skyward, up);
    let degrees = field
        .dot(&right.cross(skyward))
        .atan2(field.dot(&right))
        .to_degrees();
    Polarization::Linear(Angle::from_degrees(
        90.0 - (90.0 - degrees).rem_euclid(180.0),
    ))
}
