//! Where a crosslink's terminal must point, and how fast it must turn.
//!
//! Angles are geometric: there is no light time, and no point-ahead angle.

use crate::orbit::{BodyFrame, Earth, State, Vector};
use crate::units::{Angle, Frequency, Length, SPEED_OF_LIGHT, Speed};

/// The axes' rate is a central difference over twice this time, good to a part in 10⁹.
const HALF_SPAN_S: f64 = 1.0 / 32.0;
/// Nearer than this to the vertical, a direction has no azimuth.
const LEAST_OFFSET_KM: f64 = 1e-6;

/// A satellite's motion with its body axes, and how those turn.
#[derive(Clone, Copy, Debug)]
pub struct Attitude {
    state: State,
    frame: BodyFrame,
    before: BodyFrame,
    after: BodyFrame,
}

/// The other end of a crosslink, as seen from a satellite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pointing {
    pub range: Length,
    /// Positive on recession.
    pub range_rate: Speed,
    /// From straight ahead through the right, from 0° up to 360°. It is 0° along the vertical.
    pub azimuth: Angle,
    /// Above the satellite's horizontal: the Earth's centre is at -90°.
    pub elevation: Angle,
    pub azimuth_rate_deg_s: f64,
    pub elevation_rate_deg_s: f64,
}

impl Attitude {
    pub fn of(state: &State, earth: Earth) -> Self {
        let frame_after = |seconds: f64| {
            let moved = State {
                position: state.position + state.velocity * seconds,
                velocity: state.velocity + state.acceleration * seconds,
                ..*state
            };
            BodyFrame::of(&moved, earth)
        };
        Self {
            state: *state,
            frame: BodyFrame::of(state, earth),
            before: frame_after(-HALF_SPAN_S),
            after: frame_after(HALF_SPAN_S),
        }
    }

    pub fn toward(&self, target: &State) -> Pointing {
        let line = target.position - self.state.position;
        let velocity = target.velocity - self.state.velocity;
        let turning =
            (self.after.to_body(&line) - self.before.to_body(&line)) / (2.0 * HALF_SPAN_S);
        // The body's axes are ahead, left and down. These are ahead, right and up.
        let [at, rate] = [
            self.frame.to_body(&line),
            self.frame.to_body(&velocity) + turning,
        ]
        .map(|body| Vector::new(body.x, -body.y, -body.z));
        let (range_km, level_km) = (line.norm(), at.xy().norm());
        let (azimuth_rad, azimuth_rad_s, elevation_rad_s) = if level_km < LEAST_OFFSET_KM {
            (0.0, 0.0, 0.0)
        } else {
            let level_km_s = at.xy().dot(&rate.xy()) / level_km;
            (
                at.y.atan2(at.x),
                (at.x * rate.y - at.y * rate.x) / level_km.powi(2),
                (level_km * rate.z - at.z * level_km_s) / range_km.powi(2),
            )
        };
        Pointing {
            range: Length::from_km(range_km),
            range_rate: Speed::from_km_s(line.dot(&velocity) / range_km.max(LEAST_OFFSET_KM)),
            // Rounding must not turn straight ahead into 359.999...°.
            azimuth: Angle::from_degrees(match azimuth_rad.to_degrees() {
                left if left < -1e-9 => left + 360.0,
                right => right.max(0.0),
            }),
            elevation: Angle::from_radians(at.z.atan2(level_km)),
            azimuth_rate_deg_s: azimuth_rad_s.to_degrees(),
            elevation_rate_deg_s: elevation_rad_s.to_degrees(),
        }
    }
}

impl Pointing {
    /// The shift of a carrier, positive on approach.
    pub fn doppler(&self, carrier: Frequency) -> Frequency {
        carrier * -(self.range_rate / SPEED_OF_LIGHT)
    }
}
