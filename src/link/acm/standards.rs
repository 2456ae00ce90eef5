//! The constellations of DVB-S2 (ETSI EN 302 307-1, tables 9 and 10) and DVB-S2X (EN 302 307-2,
//! section 5.4), as a budget needs them.

use crate::coding::dvbs2::Mode;
use crate::link::transponder::Constellation::{self, Psk, Rings};

/// The constellations, as a tube sees them. In the four of DVB-S2X that are given point by point,
/// points of nearly one amplitude count as a ring.
#[rustfmt::skip]
pub const CONSTELLATIONS: [Constellation; 38] = [
    Psk(4),
    Psk(8),
    Rings(&[(4, 1.0), (12, 3.15)]),
    Rings(&[(4, 1.0), (12, 2.85)]),
    Rings(&[(4, 1.0), (12, 2.75)]),
    Rings(&[(4, 1.0), (12, 2.7)]),
    Rings(&[(4, 1.0), (12, 2.6)]),
    Rings(&[(4, 1.0), (12, 2.57)]),
    Rings(&[(4, 1.0), (12, 2.84), (16, 5.27)]),
    Rings(&[(4, 1.0), (12, 2.72), (16, 4.87)]),
    Rings(&[(4, 1.0), (12, 2.64), (16, 4.64)]),
    Rings(&[(4, 1.0), (12, 2.54), (16, 4.33)]),
    Rings(&[(4, 1.0), (12, 2.53), (16, 4.3)]),
    Rings(&[(2, 1.0), (4, 5.32), (2, 6.8)]),
    Rings(&[(2, 1.0), (4, 6.39), (2, 8.0)]),
    Rings(&[(8, 1.0), (8, 2.19)]),
    Rings(&[(4, 1.0), (12, 3.7)]),
    Rings(&[(8, 1.0), (8, 2.426)]),
    Rings(&[(4, 1.0), (12, 3.5)]),
    Rings(&[(4, 1.0), (12, 3.1)]),
    Rings(&[(8, 1.0), (8, 2.303)]),
    Rings(&[(4, 1.0), (12, 3.6)]),
    Rings(&[(4, 1.0), (12, 3.2)]),
    Rings(&[(4, 1.0), (12, 2.85), (16, 5.55)]),
    Rings(&[(4, 1.0), (8, 2.6), (4, 2.99), (16, 5.6)]),
    Rings(&[(4, 1.0), (8, 2.6), (4, 2.86), (16, 5.6)]),
    Rings(&[(4, 1.0), (8, 2.8), (4, 3.08), (16, 5.6)]),
    Rings(&[(16, 1.0), (16, 1.88), (16, 2.72), (16, 3.95)]),
    Rings(&[(4, 1.0), (12, 2.4), (20, 4.3), (28, 7.0)]),
    Rings(&[(8, 1.0), (16, 2.2), (20, 3.6), (20, 5.2)]),
    Rings(&[(8, 1.0), (16, 2.2), (20, 3.5), (20, 5.0)]),
    Rings(&[(16, 1.0), (16, 1.715), (16, 2.118), (16, 2.681), (16, 2.75), (48, 3.819)]),
    Rings(&[(16, 1.0), (16, 1.715), (16, 2.118), (16, 2.681), (16, 2.75), (48, 3.733)]),
    Rings(&[(32, 1.0), (32, 1.791), (32, 2.405), (32, 2.98), (32, 3.569), (32, 4.235), (32, 5.078), (32, 6.536)]),
    Rings(&[(16, 1.0), (16, 1.865), (32, 2.515), (32, 3.62), (32, 4.411), (32, 5.493), (32, 6.433), (32, 7.78), (32, 9.585)]),
    Rings(&[(32, 1.0), (32, 1.794), (32, 2.409), (32, 2.986), (32, 3.579), (32, 4.045), (32, 4.6), (32, 5.4)]),
    Rings(&[(8, 1.0), (24, 2.451), (32, 4.043), (32, 5.513), (32, 6.872), (32, 8.274), (32, 9.781), (32, 11.623), (32, 14.014)]),
    Rings(&[(32, 1.0), (32, 1.794), (32, 2.409), (32, 2.986), (32, 3.579), (32, 4.045), (32, 4.5), (32, 5.2)]),
];

/// A constellation's number of points, and its mean fourth power over the square of its mean power.
pub(super) fn shape(constellation: Constellation) -> (usize, f64) {
    match constellation {
        Rings(rings) => {
            let sum = |order: i32| {
                rings
                    .iter()
                    .map(|(points, radius)| f64::from(*points) * radius.powi(order))
                    .sum::<f64>()
            };
            (sum(0) as usize, sum(4) * sum(0) / sum(2).powi(2))
        }
        Psk(phases) => (phases as usize, 1.0),
        _ => (0, 1.0),
    }
}

/// The position of a mode's own among the [`CONSTELLATIONS`]. A few with short frames have ring ratios
/// of their own, and take the nearest.
pub fn constellation_of(mode: &Mode) -> usize {
    let points = mode.points();
    let sum = |order: i32| {
        points
            .iter()
            .map(|point| f64::from(point.norm_sqr()).powi(order))
            .sum::<f64>()
    };
    let kurtosis = sum(2) * sum(0) / sum(1).powi(2);
    let shapes = CONSTELLATIONS
        .into_iter()
        .map(shape)
        .enumerate()
        .filter(|(_, shape)| shape.0 == points.len());
    let nearest =
        shapes.min_by(|(_, a), (_, b)| (a.1 - kurtosis).abs().total_cmp(&(b.1 - kurtosis).abs()));
    nearest.expect("there is one of every size").0
}
