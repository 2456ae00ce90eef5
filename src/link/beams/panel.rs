//! The beams of one satellite at one instant.

use crate::antenna::{Beam, Direction};
use crate::link::radio::{Aim, ON_NORMAL, across};
use crate::orbit::{BodyFrame, Vector};
use std::f64::consts::PI;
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
    /// The pattern comes with its [`cos_dominant`].
    pub fn strongest(
        &self,
        (pattern, cos_dominant): (&Beam, f64),
        direction: &Vector,
        held: Option<(u16, f64)>,
    ) -> Option<Spot> {
        let direction = self.frame.to_body(direction);
        let gain = |spot: &Spot| spot.gain(pattern, &direction);
        let best = self
            .best(|spot| spot.axis.dot(&direction))
            .filter(|(_, cosine)| *cosine > cos_dominant)
            .or_else(|| self.best(gain))?
            .0;
        let kept = held.and_then(|(number, favour)| {
            let position = self
                .spots
                .binary_search_by_key(&number, |spot| spot.number)
                .ok()?;
            Some(&self.spots[position]).filter(|spot| gain(spot) * favour > gain(best))
        });
        Some(*kept.unwrap_or(best))
    }

    /// The first of those with the most merit, and that merit.
    #[inline(always)]
    fn best(&self, merit: impl Fn(&Spot) -> f64) -> Option<(&Spot, f64)> {
        let merits = self.spots.iter().map(|spot| (spot, merit(spot)));
        merits.reduce(|best, next| if next.1 > best.1 { next } else { best })
    }

    pub fn aim(&self, spot: &Spot) -> Aim {
        Aim {
            axis: self.frame.to_earth(&spot.axis),
            normal: self.frame.to_earth(&Vector::z()),
            reference: self.frame.to_earth(&spot.reference()),
        }
    }
}

/// The cosine of the angle within which a pattern has more gain than at any wider one, so that the nearest
/// beam is the strongest. It is 1 for an array, whose beams differ, and for a pattern that is not round.
pub fn cos_dominant(pattern: &Beam) -> f64 {
    if pattern.is_array() || !pattern.is_round() {
        return 1.0;
    }
    let step = (pattern.beamwidth().radians().min(0.5) / 64.0).max(2e-5);
    let cosine = |node: usize| (node as f64 * step).cos();
    let (mut beyond, mut dominant) = (0.0, 0);
    for node in (0..(PI / step) as usize).rev() {
        let gain = pattern.linear_gain(cosine(node));
        if gain <= beyond {
            dominant = 0;
        } else {
            (beyond, dominant) = (gain, dominant.max(node));
        }
    }
    cosine(dominant.saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::{Antenna, Mount, Pattern};
    use crate::units::{Angle, Frequency};

    /// The first side lobe of a uniform aperture is 17.57 dB down.
    #[test]
    fn an_aperture_dominates_down_to_the_level_of_its_first_side_lobe() {
        let antenna = Antenna {
            beamwidth: Some(Angle::from_degrees(2.0)),
            pattern: Some(Pattern::CircularAperture),
            ..Antenna::default()
        };
        let pattern = antenna.beam(Frequency::from_ghz(12.0), Mount::Orbit, None);
        let edge = cos_dominant(&pattern);
        let below_peak_db = pattern.peak_gain().dbi() - 10.0 * pattern.linear_gain(edge).log10();
        assert!((15.0..17.57).contains(&below_peak_db), "{below_peak_db}");
    }
}
