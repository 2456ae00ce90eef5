//! Where a beam meets the Earth: its axis, and its contour at half power.

use super::panel::Spot;
use crate::antenna::Beam;
use crate::math::bisect;
use crate::orbit::{BodyFrame, Earth, Geodetic, Site, Vector};
use crate::units::{Angle, Length};
use std::f64::consts::TAU;

/// One beam of a satellite at one place.
pub struct Footprint {
    earth: Earth,
    position: Vector,
    frame: BodyFrame,
    axis: Vector,
    /// At right angles to the axis, or for an array to the nadir: away from the nadir, and to the left of that.
    sides: [Vector; 2],
    /// The sine and the cosine of half the beamwidth.
    half_width: (f64, f64),
    is_array: bool,
}

/// The ellipse through the four ends of a contour.
pub struct Ellipse {
    pub centre: Geodetic,
    /// From end to end: away from the satellite, and across.
    pub length: Length,
    pub width: Length,
    pub azimuth: Angle,
}

impl Footprint {
    pub fn new(
        earth: Earth,
        position: Vector,
        frame: BodyFrame,
        spot: &Spot,
        pattern: &Beam,
    ) -> Self {
        let outward = Vector::new(spot.axis.x, spot.axis.y, 0.0)
            .try_normalize(1e-9)
            .unwrap_or(Vector::x());
        let left = Vector::z().cross(&outward);
        Self {
            earth,
            position,
            frame,
            axis: spot.axis,
            sides: [
                if pattern.is_array() {
                    outward
                } else {
                    left.cross(&spot.axis)
                },
                left,
            ],
            half_width: (pattern.beamwidth() / 2.0)
                .min(Angle::from_degrees(89.0))
                .sin_cos(),
            is_array: pattern.is_array(),
        }
    }

    fn meets(&self, direction: &Vector) -> Option<Vector> {
        self.earth
            .meets(&self.position, &self.frame.to_earth(direction))
    }

    /// The direction of half power on one side, given by its two parts.
    fn edge(&self, outward: f64, left: f64) -> Vector {
        let (aside, (sin, cos)) = (
            self.sides[0] * outward + self.sides[1] * left,
            self.half_width,
        );
        if !self.is_array {
            return self.axis * cos + aside * sin;
        }
        let cosines = (self.axis + aside * sin).xy();
        BodyFrame::direction(cosines.x, cosines.y).unwrap_or(Vector::new(cosines.x, cosines.y, 0.0))
    }

    /// `None` if the beam reaches past the Earth's limb.
    pub fn ellipse(&self) -> Option<Ellipse> {
        let end = |outward, left| self.meets(&self.edge(outward, left));
        let (far, near, left, right) = (
            end(1.0, 0.0)?,
            end(-1.0, 0.0)?,
            end(0.0, 1.0)?,
            end(0.0, -1.0)?,
        );
        let (centre, length) = ((far + near) / 2.0, (far - near).norm());
        // The sides are level with the axis, which lies nearer than the middle.
        let off_middle =
            2.0 * (self.meets(&self.axis)? - centre).dot(&(far - near)) / (length * length);
        let place = Geodetic {
            altitude: Length::ZERO,
            ..self.earth.geodetic(&centre)
        };
        Some(Ellipse {
            centre: place,
            length: Length::from_km(length),
            width: Length::from_km(
                (left - right).norm() / (1.0 - off_middle * off_middle).max(0.1).sqrt(),
            ),
            azimuth: Site::new(self.earth, place).azimuth(&(far - near)),
        })
    }

    /// So many points of the contour, anticlockwise from above. Beyond the limb it follows that, and
    /// there is none if the axis misses the Earth.
    pub fn contour(&self, points: u32) -> Vec<Geodetic> {
        let point = |index: u32| {
            self.meets(&self.axis)?;
            let (left, outward) = (TAU * f64::from(index) / f64::from(points)).sin_cos();
            let edge = self.edge(outward, left);
            let at = |share: f64| self.meets(&self.axis.lerp(&edge, share));
            let place =
                at(1.0).or_else(|| at(bisect((1.0, 0.0), 30, |share| at(share).is_some()).1))?;
            Some(self.earth.geodetic(&place))
        };
        (0..points).filter_map(point).collect()
    }
}
