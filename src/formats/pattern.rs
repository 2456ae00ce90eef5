//! A measured antenna pattern: the gain by the angle off the axis.

use super::csv::{Column, Csv};
use crate::antenna::PatternTable;
use crate::input::{Problems, Text};

const ANGLE: Column =
    Column::required(&["angle", "off_axis", "off_axis_angle", "theta", "phi"]).unit("deg");
const GAIN: Column = Column::required(&["gain", "g", "level"]).unit("dBi");

pub fn read(text: &Text, problems: &mut Problems) -> Option<PatternTable> {
    let table = Csv::parse(text, &[ANGLE, GAIN], problems)?;
    let rows = table.read_all(|row| row.get(&ANGLE, problems).zip(row.get(&GAIN, problems)))?;
    PatternTable::new(&rows)
        .map_err(|(index, message)| problems.extend(table.error_at(index, &ANGLE, message)))
        .ok()
}
