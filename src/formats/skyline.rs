//! A station's skyline: its elevation by azimuth.

use super::csv::{Column, Csv};
use crate::input::{Problems, Text};
use crate::units::Angle;
use std::ops::RangeInclusive;

pub const ELEVATIONS: RangeInclusive<Angle> =
    Angle::from_degrees(-10.0)..=Angle::from_degrees(90.0);

const AZIMUTH: Column = Column::required(&["azimuth", "az"]).unit("deg");

const ELEVATION: Column = Column::required(&["elevation", "el", "horizon"]).unit("deg");

pub fn read(text: &Text, problems: &mut Problems) -> Option<Vec<(Angle, Angle)>> {
    Csv::parse(text, &[AZIMUTH, ELEVATION], problems)?.read_all(|row| {
        row.get(&AZIMUTH, problems)
            .zip(row.within(&ELEVATION, "elevation", ELEVATIONS, problems))
    })
}
