//! What a station can see: its lowest usable elevation and its skyline.

use super::StationKeys;
use crate::formats::csv::{Column, Row};
use crate::scenario::reader::Reader;
use crate::units::Angle;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::path::Path;

pub(super) const ELEVATIONS: RangeInclusive<Angle> =
    Angle::from_degrees(-10.0)..=Angle::from_degrees(90.0);

const AZIMUTH: Column = Column::required(&["azimuth", "az"]).unit("deg");
const ELEVATION: Column = Column::required(&["elevation", "el", "horizon"]).unit("deg");

/// A point of the skyline.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct HorizonKeys {
    /// From north through east. Required.
    pub azimuth: Angle,
    /// The skyline's height there. Required.
    pub elevation: Angle,
}

impl StationKeys {
    pub(super) fn skyline(&self, reader: &mut Reader) -> Vec<(Angle, Angle)> {
        reader.at_most_one(&[
            ("horizon", self.horizon.is_some()),
            ("horizon_file", self.horizon_file.is_some()),
        ]);
        if let Some(file) = &self.horizon_file {
            return read_skyline(file, reader).unwrap_or_default();
        }
        let read = |(index, point): (usize, &HorizonKeys)| {
            let mut reader = reader.inside(format!("horizon.{index}"));
            let elevation = reader.within("elevation", Some(point.elevation), ELEVATIONS)?;
            Some((point.azimuth, elevation))
        };
        self.horizon
            .iter()
            .flatten()
            .enumerate()
            .filter_map(read)
            .collect()
    }
}

fn read_skyline(file: &Path, reader: &mut Reader) -> Option<Vec<(Angle, Angle)>> {
    let table = reader.csv("horizon_file", file, &[AZIMUTH, ELEVATION])?;
    let read = |row: Row| {
        let azimuth = row.get(&AZIMUTH, reader.problems);
        azimuth.zip(elevation_in(&row, &ELEVATION, reader))
    };
    Some(table.rows().filter_map(read).collect())
}

pub(super) fn elevation_in(row: &Row, column: &Column, reader: &mut Reader) -> Option<Angle> {
    let elevation = row.get(column, reader.problems)?;
    reader.cell_within(row, column, "elevation", elevation, ELEVATIONS);
    Some(elevation)
}
