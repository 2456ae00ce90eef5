//! The track of a vehicle: times and places.

use super::csv::Csv;
use super::places::{ALTITUDE, LATITUDE, LONGITUDE, Place};
use super::times::{TIME, times_in};
use crate::input::{Problem, Problems, Text};
use crate::orbit::Clock;
use crate::units::Duration;

/// A track as it was read.
pub struct Track {
    /// Each with its time from the start of the run.
    pub points: Vec<(Duration, Place)>,
    table: Csv,
}

impl Track {
    pub fn read(text: &Text, clock: &Clock, problems: &mut Problems) -> Option<Self> {
        let table = Csv::parse(text, &[TIME, LATITUDE, LONGITUDE, ALTITUDE], problems)?;
        let times = times_in(clock, &table, problems);
        let places = table.read_all(|row| Place::in_row(&row, problems));
        Some(Self {
            points: times?.into_iter().zip(places?).collect(),
            table,
        })
    }

    /// An error at one of its points.
    pub fn error_at(&self, point: usize, message: String) -> Option<Problem> {
        self.table.error_at(point, &TIME, message)
    }
}
