//! The place in a row of a table.

use super::csv::{Column, Row};
use crate::input::Problems;
use crate::orbit::Geodetic;
use crate::units::{Latitude, Length, Longitude};
use std::ops::RangeInclusive;

pub const LATITUDE: Column = Column::required(&["latitude", "lat"]).unit("deg");
pub const LONGITUDE: Column = Column::required(&["longitude", "lon", "lng", "long"]).unit("deg");
pub const ALTITUDE: Column = Column::optional(&["altitude", "alt", "height"]).unit("m");

pub const ALTITUDES: RangeInclusive<Length> = Length::from_m(-500.0)..=Length::from_km(50.0);

/// A place whose altitude may be left to someone else.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub latitude: Latitude,
    pub longitude: Longitude,
    pub altitude: Option<Length>,
}

impl Place {
    pub(super) fn in_row(row: &Row, problems: &mut Problems) -> Option<Self> {
        let (latitude, longitude) = (row.get(&LATITUDE, problems), row.get(&LONGITUDE, problems));
        let altitude = row.within(&ALTITUDE, "altitude", ALTITUDES, problems);
        Some(Self {
            latitude: latitude?,
            longitude: longitude?,
            altitude,
        })
    }

    /// At its own altitude, or else at this one.
    pub fn or_at(self, altitude: Length) -> Geodetic {
        Geodetic {
            latitude: self.latitude.angle(),
            longitude: self.longitude.angle(),
            altitude: self.altitude.unwrap_or(altitude),
        }
    }
}
