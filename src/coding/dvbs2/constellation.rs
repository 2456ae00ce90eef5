//! Builds a constellation's points from its rings or its listed coordinates (5.4).

use std::f64::consts::PI;
use std::sync::OnceLock;

use num_complex::{Complex32, Complex64};

/// The bit of a label that negates I, and the one that negates Q, or 0 where no bit does.
///
/// A table lists only the labels in which these bits are clear, in rising order.
type Mirrors = [usize; 2];

/// Where the labels lie on a set of rings, whatever their radii.
pub struct Rings {
    pub mirrors: Mirrors,
    /// Steps of angle in 180 degrees.
    pub half_turn: u16,
    /// The ring, counted from the innermost, and the angle in steps.
    pub points: &'static [(u8, u16)],
}

enum Shape {
    /// With the radius of each further ring over that of the innermost.
    Rings(&'static Rings, &'static [f64]),
    /// I and Q in ten-thousandths.
    Listed(Mirrors, &'static [(i16, i16)]),
}

/// A constellation, whose points are worked out at their first use.
pub struct Constellation {
    shape: Shape,
    points: OnceLock<Vec<Complex32>>,
}

impl Constellation {
    pub const fn rings(rings: &'static Rings, ratios: &'static [f64]) -> Self {
        Self {
            shape: Shape::Rings(rings, ratios),
            points: OnceLock::new(),
        }
    }

    /// The coordinates stay as the standard prints them, with a mean energy within 6e-5 of 1.
    pub const fn listed(mirrors: Mirrors, points: &'static [(i16, i16)]) -> Self {
        Self {
            shape: Shape::Listed(mirrors, points),
            points: OnceLock::new(),
        }
    }

    /// The point of each label.
    pub fn points(&self) -> &[Complex32] {
        self.points.get_or_init(|| match self.shape {
            Shape::Rings(rings, ratios) => mirrored(rings.mirrors, &on_rings(rings, ratios)),
            Shape::Listed(mirrors, listed) => {
                let point = |&(i, q): &(i16, i16)| Complex64::new(i.into(), q.into()) / 1e4;
                mirrored(mirrors, &listed.iter().map(point).collect::<Vec<_>>())
            }
        })
    }
}

/// The listed points, at a mean energy of 1.
fn on_rings(rings: &Rings, ratios: &[f64]) -> Vec<Complex64> {
    let radius = |ring: u8| ring.checked_sub(1).map_or(1.0, |r| ratios[usize::from(r)]);
    let energy: f64 = rings.points.iter().map(|p| radius(p.0) * radius(p.0)).sum();
    let scale = (rings.points.len() as f64 / energy).sqrt();
    let point = |&(ring, steps): &(u8, u16)| {
        let (sin, cos) = libm::sincos(PI * f64::from(steps) / f64::from(rings.half_turn));
        Complex64::new(cos, sin) * (scale * radius(ring))
    };
    rings.points.iter().map(point).collect()
}

/// All the points, from the listed ones and their mirror images.
fn mirrored([flip_i, flip_q]: Mirrors, listed: &[Complex64]) -> Vec<Complex32> {
    let flips = flip_i | flip_q;
    let mut points = vec![Complex32::ZERO; listed.len() << flips.count_ones()];
    for (label, point) in (0..).filter(|label| label & flips == 0).zip(listed) {
        let (i, q) = (point.re as f32, point.im as f32);
        for image in [0, flip_i, flip_q, flips] {
            let signed = |x: f32, flip: usize| if image & flip == 0 { x } else { -x };
            points[label | image] = Complex32::new(signed(i, flip_i), signed(q, flip_q));
        }
    }
    points
}
