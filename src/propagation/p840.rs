//! Attenuation by clouds: ITU-R P.840-8, to 200 GHz and from 5 degrees of elevation.
//!
//! Edition 8 is the one that goes with the reduced liquid water content of the climate maps.

use crate::units::{ColumnMass, Frequency, Loss};

/// The loss straight up through reduced cloud liquid water. A slant path divides it by `sin(elevation)`.
pub fn zenith_loss(frequency: Frequency, water: ColumnMass) -> Loss {
    let f = frequency.ghz();
    // The double Debye model of water at 0 °C.
    let u = 300.0 / 273.15 - 1.0;
    let e0 = 77.66 + 103.3 * u;
    let (e1, e2) = (0.0671 * e0, 3.52);
    let principal_ghz = 20.20 - 146.0 * u + 316.0 * u * u;
    let (p, s) = (f / principal_ghz, f / (39.8 * principal_ghz));
    let (first, second) = ((e0 - e1) / (1.0 + p * p), (e1 - e2) / (1.0 + s * s));
    let (real, imaginary) = (first + second + e2, p * first + s * second);
    let db_per_kg_m2 = 0.819 * f / (imaginary * (1.0 + ((2.0 + real) / imaginary).powi(2)));
    Loss::from_db(db_per_kg_m2 * water.kg_m2())
}
