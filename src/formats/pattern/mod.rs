//! A measured antenna pattern: the gain by the angle off the axis, in one cut or in several, as a plain
//! table or as a field solver exports it.

mod solver;
#[cfg(test)]
mod tests;

use super::csv::{Column, Csv, Row};
use crate::antenna::{PatternSample, PatternTable};
use crate::input::{Problem, Problems, Text};
use crate::units::Angle;

const ANGLE: Column =
    Column::optional(&["angle", "off_axis", "off_axis_angle", "theta"]).unit("deg");
/// The angle of a cut around the axis. In a table with no other, it is the angle off the axis.
const PHI: Column = Column::optional(&["phi", "cut", "around"]).unit("deg");
const FREQUENCY: Column = Column::optional(&["frequency", "freq"]);
const GAIN: Column = Column::optional(&["gain", "g", "level"]).unit("dBi");

/// The principal cuts side by side, with their angles around the axis in degrees.
const PLANES: [(Column, f64); 2] = [
    (
        Column::optional(&["e_plane", "vertical", "elevation_cut"]).unit("dBi"),
        0.0,
    ),
    (
        Column::optional(&["h_plane", "horizontal", "azimuth_cut"]).unit("dBi"),
        90.0,
    ),
];

pub fn read(text: &Text, problems: &mut Problems) -> Option<PatternTable> {
    if let Some(export) = solver::Export::find(text) {
        return export.read(problems);
    }
    let table = Csv::parse(
        text,
        &[ANGLE, GAIN, PHI, FREQUENCY, PLANES[0].0, PLANES[1].0],
        problems,
    )?;
    let gains: Vec<_> = match table.has(&GAIN) {
        true => vec![(GAIN, 0.0)],
        false => PLANES
            .into_iter()
            .filter(|plane| table.has(&plane.0))
            .collect(),
    };
    let off_axis = if table.has(&ANGLE) { ANGLE } else { PHI };
    if gains.is_empty() || !table.has(&off_axis) {
        let missing = if gains.is_empty() { "gain" } else { "angle" };
        let error = Problem::error(format!("there is no `{missing}` column")).in_file(text.name());
        problems
            .push(error.fix("head the columns `angle` and `gain`, and for several cuts add `phi`"));
        return None;
    }
    // One value throughout chooses nothing, and may be any word.
    let mut varies = |column: &Column| {
        let cells: Vec<_> = table.rows().map(|row| row.text(column, problems)).collect();
        cells.iter().any(|cell| *cell != cells[0])
    };
    let (has_cuts, has_frequencies) = (table.has(&ANGLE) && varies(&PHI), varies(&FREQUENCY));

    let rows = table.read_all(|row| {
        let place = PatternSample {
            off_axis: filled(&row, &off_axis, problems)?,
            around: if has_cuts {
                filled(&row, &PHI, problems)?
            } else {
                Angle::ZERO
            },
            frequency: if has_frequencies {
                Some(filled(&row, &FREQUENCY, problems)?)
            } else {
                None
            },
            ..PatternSample::default()
        };
        let sample = |(column, degrees): &(Column, f64)| {
            Some(PatternSample {
                gain: filled(&row, column, problems)?,
                around: place.around + Angle::from_degrees(*degrees),
                ..place
            })
        };
        gains.iter().map(sample).collect::<Option<Vec<_>>>()
    })?;
    PatternTable::new(&solver::with_horizon_as_cut(rows.concat()))
        .map_err(|(index, message)| {
            problems.extend(table.error_at(index / gains.len(), &off_axis, message))
        })
        .ok()
}

/// A cell of a column that this table has, and that each row must therefore fill.
fn filled<T: std::str::FromStr<Err: std::fmt::Display>>(
    row: &Row,
    column: &Column,
    problems: &mut Problems,
) -> Option<T> {
    let value = row.get(column, problems);
    if value.is_none() && !problems.has_errors() {
        problems.push(row.error(column, "the cell has no value"));
    }
    value
}
