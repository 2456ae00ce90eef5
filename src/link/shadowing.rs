//! Log-normal shadowing in line of sight, after 3GPP TR 38.811, section 6.6.2.
//!
//! It is a random field that stands still: one value for each patch of ground and of sky. So all the
//! beams of a satellite, and both directions of a link, meet the same.

use crate::orbit::{Site, Vector};
use crate::random::StreamKey;
use crate::units::{Frequency, Loss};
use rand::RngExt;
use rand_distr::StandardNormal;

/// The standard deviations in dB at 10 to 90 degrees, from table 6.6.2-3: in S band, and in Ka band.
const RURAL: [[f64; 9]; 2] = [
    [1.79, 1.14, 1.14, 0.92, 1.42, 1.56, 0.85, 0.72, 0.72],
    [1.9, 1.6, 1.9, 2.3, 2.7, 3.1, 3.0, 3.6, 0.4],
];

/// The size of a patch of ground, and of one of sky.
const PATCH_KM: f64 = 0.037;
const PATCH_RAD: f64 = 1.0 / 32.0;

/// One station's shadowing.
#[derive(Clone, Copy, Debug)]
pub struct Shadowing {
    /// At 10 to 90 degrees, below 6 GHz and from there on.
    deviations_db: [[f64; 9]; 2],
    key: StreamKey,
}

impl Shadowing {
    /// With standard deviations of its own, or else with those of rural and suburban ground.
    pub fn new(seed: u64, deviations_db: Option<[f64; 9]>) -> Self {
        Self {
            deviations_db: deviations_db.map_or(RURAL, |own| [own; 2]),
            key: StreamKey::from_seed(seed).named("shadowing"),
        }
    }

    /// Along a ray, with the deviation of the nearest 10 degrees. It is negative as often as not.
    pub fn loss(&self, frequency: Frequency, site: &Site, skyward: &Vector) -> Loss {
        let patches = [site.state.position / PATCH_KM, skyward / PATCH_RAD];
        let key = patches.iter().flatten().fold(self.key, |key, patch| {
            key.numbered(patch.round() as i64 as u64)
        });
        let tens = (site.elevation(skyward).degrees() / 10.0)
            .round()
            .clamp(1.0, 9.0) as usize;
        let deviation_db = self.deviations_db[usize::from(frequency.ghz() >= 6.0)][tens - 1];
        Loss::from_db(deviation_db * key.rng().sample::<f64, _>(StandardNormal))
    }
}
