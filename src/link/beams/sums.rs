//! The gain of all the beams of each colour together, as a table over the direction cosines.

use super::panel::Spot;
use crate::antenna::Beam;
use crate::dsp::{Chosen, Lanes, Words};
use crate::orbit::{BodyFrame, Vector};

/// The most colours of a reuse pattern.
pub const COLOURS: usize = 7;

/// Side lobes are about a beamwidth apart, and straight lines between so many nodes follow them to 2 %.
const NODES_PER_BEAMWIDTH: f64 = 12.0;

/// The most gains that are worth computing for a table: about a second's.
const MOST_WORK: usize = 200_000_000;

#[derive(Debug)]
pub struct Sums {
    /// The nodes from -1 to 1 on each axis, and one beyond.
    side: usize,
    /// Colour by colour, and row by row.
    gains: Vec<f32>,
}

impl Sums {
    /// `None` for beams that are too narrow or too many.
    pub fn new(pattern: &Beam, spots: &[Spot], colours: usize) -> Option<Self> {
        let side = (2.0 * NODES_PER_BEAMWIDTH / pattern.beamwidth().radians()).max(160.0) as usize;
        if side > 1500 || side * side * spots.len() > MOST_WORK {
            return None;
        }
        let cosine = |node: usize| 2.0 * node as f64 / (side - 2) as f64 - 1.0;
        let mut gains = vec![0.0; side * side * colours];
        for node in 0..side * side {
            let (u, v) = (cosine(node % side), cosine(node / side));
            let direction =
                BodyFrame::direction(u, v).unwrap_or_else(|| Vector::new(u, v, 0.0).normalize());
            for spot in spots {
                gains[usize::from(spot.colour) * side * side + node] +=
                    spot.gain(pattern, &direction) as f32;
            }
        }
        Some(Self { side, gains })
    }

    /// Where some direction cosines lie.
    #[inline(always)]
    pub fn places(&self, u: Lanes, v: Lanes) -> Places {
        let last = (self.side - 2) as f32;
        let (x, y) = (
            ((u + 1.0) * (0.5 * last)).clamp(0.0, last),
            ((v + 1.0) * (0.5 * last)).clamp(0.0, last),
        );
        let ((left, right), (below, up)) = (x.split(), y.split());
        Places {
            node: (below * self.side as f32 + left).whole(),
            right,
            up,
        }
    }

    /// One colour's at some of those places.
    #[inline(always)]
    pub fn gains(&self, colour: usize, places: &Places, chosen: Chosen) -> Lanes {
        let table = &self.gains[colour * self.side * self.side..];
        let below = chosen.interpolate(table, places.node, places.right);
        below
            + (chosen.interpolate(&table[self.side..], places.node, places.right) - below)
                * places.up
    }

    /// One colour's, in a direction in the satellite's axes.
    #[inline(always)]
    pub fn gain(&self, colour: usize, direction: &Vector) -> f64 {
        let cell = |cosine: f64| {
            let position = (cosine as f32 + 1.0) * (0.5 * (self.side - 2) as f32);
            let node = position as u32;
            (node as usize, position - node as f32)
        };
        let ((x, right), (y, up)) = (cell(direction.x), cell(direction.y));
        let square = &self.gains[(colour * self.side + y) * self.side + x..][..self.side + 2];
        let along = |first: usize| square[first] + (square[first + 1] - square[first]) * right;
        let below = along(0);
        f64::from(below + (along(self.side) - below) * up)
    }
}

/// A place in a table for each lane.
pub struct Places {
    node: Words,
    right: Lanes,
    up: Lanes,
}
