//! Earth-space paths by ITU-R P.618-14: rain, scintillation, depolarisation and their sum.

pub mod availability;
pub mod rain;
pub mod scintillation;
pub mod xpd;

use crate::units::Loss;

/// The total of four losses that are each exceeded for the same share of the year (section 2.5).
///
/// `A = A_gas + sqrt((A_rain + A_cloud)^2 + A_scintillation^2)`
pub fn total(gas: Loss, cloud: Loss, rain: Loss, scintillation: Loss) -> Loss {
    gas + Loss::from_db(((rain + cloud).db().powi(2) + scintillation.db().powi(2)).sqrt())
}
