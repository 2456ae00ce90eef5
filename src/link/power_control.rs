//! Uplink power control, against the weather and the distance.

use crate::propagation::Losses;
use crate::units::{Length, Loss};

/// What a station's power follows. It knows both exactly.
#[derive(Clone, Copy, Debug)]
pub struct PowerControl {
    /// The most that it adds to the station's power, or takes from it.
    pub range: Loss,
    pub follows_weather: bool,
    /// The distance at which the station sends its stated power, if it follows the distance.
    pub reference: Option<Length>,
}

/// What power control does at one instant.
#[derive(Clone, Copy, Debug, Default)]
pub struct PowerSetting {
    /// Over the stated power.
    pub raise: Loss,
    /// The part of that which makes up for rain and cloud.
    pub for_weather: Loss,
    /// The most of those that it could make up for.
    pub reserve: Loss,
}

impl PowerControl {
    #[inline]
    pub fn setting(&self, distance: Length, atmosphere: &Losses) -> PowerSetting {
        let spreading = self.reference.map_or(Loss::ZERO, |reference| {
            Loss::from_linear((distance / reference).powi(2))
        });
        let limited = |wanted: Loss| wanted.min(self.range).max(self.range * -1.0);
        let in_clear_sky = limited(spreading);
        if !self.follows_weather {
            return PowerSetting {
                raise: in_clear_sky,
                ..PowerSetting::default()
            };
        }
        let raise = limited(spreading + (atmosphere.rain + atmosphere.cloud));
        PowerSetting {
            raise,
            for_weather: Loss::from_db(raise.db() - in_clear_sky.db()),
            reserve: Loss::from_db(self.range.db() - in_clear_sky.db()),
        }
    }
}
