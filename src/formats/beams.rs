//! A list of a satellite's beams.

use super::csv::{Column, Csv, Row};
use super::places::Place;
use crate::input::{Problem, Problems, Text};
use crate::orbit::{BodyFrame, Geodetic, Vector};
use crate::units::Length;

const NAME: Column = Column::optional(&["name", "beam", "beam_name", "id", "beam_id"]);
const LATITUDE: Column = Column::optional(&["latitude", "lat"]).unit("deg");
const LONGITUDE: Column = Column::optional(&["longitude", "lon", "lng", "long"]).unit("deg");
const U: Column = Column::optional(&["u"]);
const V: Column = Column::optional(&["v"]);
const COLOUR: Column = Column::optional(&["colour", "color", "channel"]);

/// Where the beams point.
pub enum Targets {
    Places(Vec<Geodetic>),
    /// In the satellite's axes.
    Directions(Vec<Vector>),
}

pub struct BeamList {
    pub names: Vec<Option<String>>,
    pub targets: Targets,
    /// From 0.
    pub colours: Vec<u8>,
}

/// Reads at most so many beams, in a reuse pattern of so many colours.
pub fn read(text: &Text, most: usize, colours: u8, problems: &mut Problems) -> Option<BeamList> {
    let table = Csv::parse(text, &[NAME, LATITUDE, LONGITUDE, U, V, COLOUR], problems)?;
    let mut refuse = |message: &str, fix: &str| {
        problems.push(Problem::error(message).in_file(text.name()).fix(fix));
        None
    };
    let has_places = match [LATITUDE, LONGITUDE, U, V].map(|column| table.has(&column)) {
        _ if table.rows().len() > most => {
            return refuse(
                &format!("a satellite may have at most {most} beams"),
                "list fewer",
            );
        }
        _ if colours > 1 && !table.has(&COLOUR) => {
            return refuse(
                "the beams have no colours",
                "add a `colour` column, or set reuse = 1",
            );
        }
        [true, true, false, false] => true,
        [false, false, true, true] => false,
        _ => {
            return refuse(
                "the columns do not say where the beams point",
                "give either `latitude` and `longitude`, or the direction cosines `u` and `v`",
            );
        }
    };
    let targets = if has_places {
        let place = |row: Row| {
            let (latitude, longitude) = (
                filled(&row, &LATITUDE, problems),
                filled(&row, &LONGITUDE, problems),
            );
            Some(
                Place {
                    latitude: latitude?,
                    longitude: longitude?,
                    altitude: None,
                }
                .or_at(Length::ZERO),
            )
        };
        Targets::Places(table.read_all(place)?)
    } else {
        let direction = |row: Row| {
            let found =
                BodyFrame::direction(filled(&row, &U, problems)?, filled(&row, &V, problems)?);
            let error = || {
                row.error(&U, "these are no direction cosines")
                    .fix("give the sines of the angles from the nadir, with u² + v² under 1")
            };
            problems.take(found.ok_or_else(error))
        };
        Targets::Directions(table.read_all(direction)?)
    };
    Some(BeamList {
        names: table
            .rows()
            .map(|row| row.text(&NAME, problems).map(str::to_owned))
            .collect(),
        targets,
        colours: if table.has(&COLOUR) {
            read_colours(&table, colours, problems)?
        } else {
            vec![0; table.rows().len()]
        },
    })
}

/// A cell that must have a value, in a column that the table need not have.
fn filled<T: std::str::FromStr<Err: std::fmt::Display>>(
    row: &Row,
    column: &Column,
    problems: &mut Problems,
) -> Option<T> {
    let value = row.get(column, problems);
    if value.is_none() && !problems.has_errors() {
        problems.push(
            row.error(column, "this beam lacks a value")
                .fix("fill in the cell, or remove the row"),
        );
    }
    value
}

/// Numbers count from 1, or from 0 if any is 0. Words count in the order in which they first come.
fn read_colours(table: &Csv, colours: u8, problems: &mut Problems) -> Option<Vec<u8>> {
    let labels =
        table.read_all(|row| Some(filled::<String>(&row, &COLOUR, problems)?.to_lowercase()))?;
    let numbers: Option<Vec<usize>> = labels
        .iter()
        .map(|label| {
            label
                .parse::<f64>()
                .ok()
                .filter(|number| *number >= 0.0 && number.fract() == 0.0)
                .map(|number| number as usize)
        })
        .collect();
    let first = usize::from(numbers.as_ref().is_some_and(|all| !all.contains(&0)));
    let mut words = Vec::new();
    let colour = |(index, (row, label)): (usize, (Row, _))| {
        let position = numbers
            .as_ref()
            .map(|all| all[index] - first)
            .or_else(|| words.iter().position(|word| *word == label))
            .unwrap_or_else(|| {
                words.push(label);
                words.len() - 1
            });
        let error = || {
            row.error(
                &COLOUR,
                format!("this colour is beyond the {colours} of `reuse`"),
            )
            .fix("set `reuse` to 3, 4 or 7, and use no more colours than that")
        };
        problems.take(
            (position < colours.into())
                .then_some(position as u8)
                .ok_or_else(error),
        )
    };
    table.rows().zip(&labels).enumerate().map(colour).collect()
}
