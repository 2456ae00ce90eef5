//! The gas on the rays of an aircraft that dip below its horizontal.

use crate::propagation::p676::{EARTH_RADIUS_KM, loss_below_horizontal};
use crate::units::{Angle, Frequency, Length};
use std::sync::OnceLock;

/// From the horizontal down to the horizon.
const INTERVALS: usize = 32;

/// The losses against the elevation, each traced when it is first needed.
#[derive(Clone, Debug)]
pub struct DippingRays {
    height: Length,
    frequency: Frequency,
    /// Median and humid, at sea level.
    vapour_g_m3: [f64; 2],
    ln_db: Box<[OnceLock<[f64; 2]>]>,
}

impl DippingRays {
    /// `None` at sea level, where no ray dips.
    pub fn new(height: Length, frequency: Frequency, vapour_g_m3: [f64; 2]) -> Option<Self> {
        (height > Length::ZERO).then(|| Self {
            height,
            frequency,
            vapour_g_m3,
            ln_db: (0..=INTERVALS).map(|_| OnceLock::new()).collect(),
        })
    }

    /// The median and the humid loss in dB, at a negative elevation.
    pub fn gas_db(&self, elevation: Angle) -> [f64; 2] {
        let horizon =
            -Angle::from_radians((EARTH_RADIUS_KM / (EARTH_RADIUS_KM + self.height.km())).acos());
        let position = (elevation / horizon).min(1.0) * INTERVALS as f64;
        let above = (position as usize).min(INTERVALS - 1);
        let [upper, lower] = [above, above + 1].map(|node| {
            let elevation = horizon * (node as f64 / INTERVALS as f64);
            let trace = |vapour| {
                loss_below_horizontal(self.height, elevation, self.frequency, vapour)
                    .db()
                    .max(1e-12)
                    .ln()
            };
            *self.ln_db[node].get_or_init(|| self.vapour_g_m3.map(trace))
        });
        [0, 1].map(|n| (upper[n] + (lower[n] - upper[n]) * (position - above as f64)).exp())
    }
}
