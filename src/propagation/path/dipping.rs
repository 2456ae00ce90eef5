//! The gas on the rays of an aircraft that dip below its horizontal.

use crate::propagation::p676::dipping_rays;
use crate::units::{Angle, Frequency, Length};
use std::sync::OnceLock;

const INTERVALS: u32 = 24;

/// The losses against the elevation. They are traced when they are first needed.
#[derive(Clone, Debug)]
pub struct DippingRays {
    height: Length,
    frequency: Frequency,
    /// Median and humid, at sea level.
    vapour_g_m3: [f64; 2],
    /// For each of those, falling elevations with the logarithm of the loss in dB.
    rays: OnceLock<[Vec<(Angle, f64)>; 2]>,
}

impl DippingRays {
    /// `None` at sea level, where no ray dips.
    pub fn new(height: Length, frequency: Frequency, vapour_g_m3: [f64; 2]) -> Option<Self> {
        (height > Length::ZERO).then(|| Self {
            height,
            frequency,
            vapour_g_m3,
            rays: OnceLock::new(),
        })
    }

    /// The median and the humid loss in dB, at a negative elevation.
    pub fn gas_db(&self, elevation: Angle) -> [f64; 2] {
        let trace = |vapour| {
            let rays = dipping_rays(self.height, self.frequency, vapour, INTERVALS);
            rays.map(|(elevation, loss)| (elevation, loss.db().max(1e-12).ln()))
                .collect()
        };
        self.rays
            .get_or_init(|| self.vapour_g_m3.map(trace))
            .each_ref()
            .map(|rays| {
                let next = rays
                    .iter()
                    .position(|ray| ray.0 < elevation)
                    .unwrap_or(rays.len() - 1)
                    .max(1);
                let (upper, lower) = (rays[next - 1], rays[next]);
                let along =
                    (upper.0 - elevation).radians() / (upper.0 - lower.0).radians().max(1e-12);
                (upper.1 + (lower.1 - upper.1) * along.clamp(0.0, 1.0)).exp()
            })
    }
}
