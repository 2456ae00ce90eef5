//! A list of stations.

use super::csv::{Column, Csv, Row};
use super::places::{ALTITUDE, LATITUDE, LONGITUDE, Place};
use super::skyline::ELEVATIONS;
use crate::input::{Problem, Problems, Text};
use crate::units::Angle;

const NAME: Column = Column::optional(&["name", "station", "station_name", "site", "city", "id"]);
const MIN_ELEVATION: Column = Column::optional(&[
    "min_elevation",
    "minimum_elevation",
    "mask",
    "elevation_mask",
])
.unit("deg");

/// A list whose header has been read.
pub struct StationList(Csv);

/// One row of it.
pub struct Listed<'a>(Row<'a>);

impl StationList {
    pub fn parse(text: &Text, problems: &mut Problems) -> Option<Self> {
        Csv::parse(
            text,
            &[NAME, LATITUDE, LONGITUDE, ALTITUDE, MIN_ELEVATION],
            problems,
        )
        .map(Self)
    }

    pub fn stations(&self) -> impl ExactSizeIterator<Item = Listed<'_>> {
        self.0.rows().map(Listed)
    }
}

impl<'a> Listed<'a> {
    pub fn name(&self, problems: &mut Problems) -> Option<&'a str> {
        self.0.text(&NAME, problems)
    }

    pub fn place(&self, problems: &mut Problems) -> Option<Place> {
        Place::in_row(&self.0, problems)
    }

    pub fn min_elevation(&self, problems: &mut Problems) -> Option<Angle> {
        self.0
            .within(&MIN_ELEVATION, "elevation", ELEVATIONS, problems)
    }

    /// An error at its name.
    pub fn error(&self, message: String) -> Problem {
        self.0.error(&NAME, message)
    }
}
