//! What a station can see: its lowest usable elevation and its skyline.

use crate::formats::skyline::{self, ELEVATIONS};
use crate::scenario::reader::Reader;
use crate::units::{Angle, DataFile};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A point of the skyline.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct HorizonKeys {
    /// From north through east. Required.
    pub azimuth: Angle,
    /// The skyline's height there. Required.
    pub elevation: Angle,
}

/// The skyline that a station lists, or names a file of.
pub(super) fn skyline(
    points: Option<&[HorizonKeys]>,
    file: Option<&DataFile>,
    reader: &mut Reader,
) -> Vec<(Angle, Angle)> {
    reader.at_most_one(&[
        ("horizon", points.is_some()),
        ("horizon_file", file.is_some()),
    ]);
    if let Some(file) = file {
        return reader
            .file("horizon_file", file)
            .and_then(|text| skyline::read(&text, reader.problems))
            .unwrap_or_default();
    }
    let read = |(index, point): (usize, &HorizonKeys)| {
        let mut reader = reader.inside(format!("horizon.{index}"));
        let elevation = reader.within("elevation", Some(point.elevation), ELEVATIONS)?;
        Some((point.azimuth, elevation))
    };
    points
        .into_iter()
        .flatten()
        .enumerate()
        .filter_map(read)
        .collect()
}
