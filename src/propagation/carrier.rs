//! The wave and the antenna, as far as the models care.

use crate::units::{Angle, Frequency, Length};

/// The wave on a path, and the station's aperture, which averages scintillation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Carrier {
    pub frequency: Frequency,
    /// Of the polarisation, from the horizontal: 45 degrees for circular.
    pub tilt: Angle,
    pub diameter: Length,
    pub efficiency: f64,
}
