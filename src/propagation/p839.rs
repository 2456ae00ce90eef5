//! The height of the rain: ITU-R P.839.

use crate::units::{Angle, Length};

/// P.839-4: rain reaches 360 m above the mean 0 °C isotherm.
pub fn rain_height(isotherm: Length) -> Length {
    isotherm + Length::from_km(0.36)
}

/// The rule of the superseded P.839-2, which needs no map.
pub fn rain_height_from_latitude(latitude: Angle) -> Length {
    let north = (latitude.degrees() - 23.0).max(0.0);
    let south = (-21.0 - latitude.degrees()).max(0.0);
    Length::from_km((5.0 - 0.075 * north - 0.1 * south).max(0.0))
}
