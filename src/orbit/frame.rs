//! The axes of a satellite that faces the Earth.

use super::earth::{Earth, ROTATION_RAD_S};
use super::state::{State, Vector, spun};

/// Along the track, across it, and toward the Earth's centre. In a geostationary orbit the first two
/// are east and north. A direction's first two components are its direction cosines `u` and `v`.
#[derive(Clone, Copy, Debug, Default)]
pub struct BodyFrame([Vector; 3]);

impl BodyFrame {
    /// That of a satellite in an Earth-fixed state.
    pub fn of(state: &State, earth: Earth) -> Self {
        let up = state.position.normalize();
        let spin = if earth.rotating { ROTATION_RAD_S } else { 0.0 };
        let velocity = state.velocity + spun(spin, &state.position);
        // A satellite at rest is taken to fly east.
        let headings = [velocity, spun(1.0, &up), Vector::x()];
        let across = headings
            .iter()
            .find_map(|heading| up.cross(heading).try_normalize(1e-6))
            .unwrap_or_default();
        Self([across.cross(&up), across, -up])
    }

    /// An Earth-fixed vector in these axes.
    #[inline(always)]
    pub fn to_body(self, vector: &Vector) -> Vector {
        Vector::new(
            self.0[0].dot(vector),
            self.0[1].dot(vector),
            self.0[2].dot(vector),
        )
    }

    /// The way back.
    #[inline]
    pub fn to_earth(self, vector: &Vector) -> Vector {
        self.0[0] * vector.x + self.0[1] * vector.y + self.0[2] * vector.z
    }

    /// The unit vector of two direction cosines, if there is one.
    pub fn direction(u: f64, v: f64) -> Option<Vector> {
        let square = 1.0 - u * u - v * v;
        (square > 0.0).then(|| Vector::new(u, v, square.sqrt()))
    }
}
