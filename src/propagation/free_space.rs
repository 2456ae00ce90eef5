//! The spreading of a wave between two isotropic antennas.

use crate::units::{Frequency, Length, Loss};
use std::f64::consts::PI;

/// `L = (4 pi range / wavelength)^2`
pub fn free_space_loss(range: Length, frequency: Frequency) -> Loss {
    Loss::from_linear((4.0 * PI * (range / frequency.wavelength())).powi(2))
}
