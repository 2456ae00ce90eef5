//! The beams of one satellite at one instant.

use crate::antenna::{Beam, Direction};
use crate::link::radio::{Aim, ON_NORMAL, across};
use crate::orbit::{BodyFrame, Vector};
use std::sync::Arc;

/// One beam's place in its satellite's antenna.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// Its position in the lattice or the list.
    pub number: u16,
    pub colour: u8,
    /// A unit vector in the satellite's axes.
    pub axis: Vector,
}

impl Spot {
    /// Its gain in a direction in the satellite's axes, as a ratio.
    #[inline(always)]
    pub fn gain(&self, pattern: &Beam, direction: &Vector) -> f64 {
        pattern.steered_gain(Direction {
            cos_off_axis: self.axis.dot(direction),
            cos_scan: self.axis.z,
            cos_off_normal: direction.z,
            across: if pattern.is_round() {
                [0.0; 2]
            } else {
                // The satellite's axes are left-handed.
                let [radial, left] = across(&self.axis, &self.reference(), direction);
                [radial, -left]
            },
        })
    }

    /// The side of 0° around its axis: toward the nadir, or ahead for a beam on the nadir.
    #[inline]
    fn reference(&self) -> Vector {
        if self.axis.x.abs() + self.axis.y.abs() < ON_NORMAL {
            Vector::x()
        } else {
            Vector::z()
        }
    }
}

/// A satellite's axes, and its beams in them.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    pub frame: BodyFrame,
    /// In the order of their numbers.
    pub spots: Arc<[Spot]>,
}

impl Panel {
    /// The beam with the most gain in an Earth-fixed direction. One that is `held` counts so many times as much.
    pub fn strongest(
        &self,
        pattern: &Beam,
        direction: &Vector,
        held: Option<(u16, f64)>,
    ) -> Option<Spot> {
        let (direction, mut best) = (self.frame.to_body(direction), (None, -1.0));
        for spot in self.spots.iter() {
            let favour = held
                .filter(|(number, _)| *number == spot.number)
                .map_or(1.0, |(_, favour)| favour);
            let merit = spot.gain(pattern, &direction) * favour;
            if merit > best.1 {
                best = (Some(spot), merit);
            }
        }
        best.0.copied()
    }

    pub fn aim(&self, spot: &Spot) -> Aim {
        Aim {
            axis: self.frame.to_earth(&spot.axis),
            normal: self.frame.to_earth(&Vector::z()),
            reference: self.frame.to_earth(&spot.reference()),
        }
    }
}
