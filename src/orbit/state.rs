//! Position, velocity and acceleration, and how they carry over to a turning frame.

use crate::math::sin_cos;
use crate::units::Angle;

/// Three Cartesian components. Earth-fixed, x points to 0° N 0° E and z to the north pole.
pub type Vector = nalgebra::Vector3<f64>;

/// The angle between two vectors of any length, accurate however small it is.
pub fn angle_between(one: &Vector, other: &Vector) -> Angle {
    Angle::from_radians(one.cross(other).norm().atan2(one.dot(other)))
}

/// The motion of a point at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    /// In km.
    pub position: Vector,
    /// In km/s.
    pub velocity: Vector,
    /// In km/s².
    pub acceleration: Vector,
}

impl State {
    pub fn at_rest(position: Vector) -> Self {
        Self {
            position,
            ..Self::default()
        }
    }

    /// Some seconds on, at the same acceleration. In a low orbit that is off by 2 m after 10 s, and by 400 m after a minute.
    pub fn after(&self, seconds: f64) -> Self {
        Self {
            position: self.position
                + (self.velocity + self.acceleration * (seconds / 2.0)) * seconds,
            velocity: self.velocity + self.acceleration * seconds,
            ..*self
        }
    }

    pub(super) fn map(&self, linear: impl Fn(&Vector) -> Vector) -> Self {
        Self {
            position: linear(&self.position),
            velocity: linear(&self.velocity),
            acceleration: linear(&self.acceleration),
        }
    }
}

/// A steady rotation about the z axis, at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Turn {
    sin: f64,
    cos: f64,
    rate_rad_s: f64,
}

impl Turn {
    #[inline]
    pub fn new(angle_rad: f64, rate_rad_s: f64) -> Self {
        let (sin, cos) = sin_cos(angle_rad);
        Self {
            sin,
            cos,
            rate_rad_s,
        }
    }

    /// One at rest, by the sine and the cosine of its angle.
    pub fn of(sin: f64, cos: f64) -> Self {
        Self {
            sin,
            cos,
            rate_rad_s: 0.0,
        }
    }

    pub fn sin_cos(self) -> (f64, f64) {
        (self.sin, self.cos)
    }

    #[inline]
    pub fn further(self, angle_rad: f64) -> Self {
        self.then(Self::new(angle_rad, 0.0))
    }

    /// The same rotation some seconds on.
    pub fn after(self, seconds: f64) -> Self {
        if self.rate_rad_s == 0.0 {
            self
        } else {
            self.further(self.rate_rad_s * seconds)
        }
    }

    pub fn then(self, other: Self) -> Self {
        Self {
            sin: self.sin * other.cos + self.cos * other.sin,
            cos: self.cos * other.cos - self.sin * other.sin,
            rate_rad_s: self.rate_rad_s + other.rate_rad_s,
        }
    }

    pub fn rotate(self, v: &Vector) -> Vector {
        Vector::new(
            self.cos * v.x - self.sin * v.y,
            self.sin * v.x + self.cos * v.y,
            v.z,
        )
    }

    /// A motion carried along by the rotation: `v + ω × r` and `a + 2 ω × v + ω × (ω × r)`.
    pub fn carry(self, state: &State) -> State {
        let turned = state.map(|v| self.rotate(v));
        let velocity = turned.velocity + spun(self.rate_rad_s, &turned.position);
        State {
            position: turned.position,
            velocity,
            acceleration: turned.acceleration
                + spun(self.rate_rad_s, &(turned.velocity + velocity)),
        }
    }
}

/// `ω × v`, for a rotation about the z axis.
pub(super) fn spun(rate_rad_s: f64, v: &Vector) -> Vector {
    Vector::new(-rate_rad_s * v.y, rate_rad_s * v.x, 0.0)
}
