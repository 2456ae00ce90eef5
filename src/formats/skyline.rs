//! A station's skyline: its elevation by azimuth.

use super::csv::{Column, Csv};
use crate::input::{Problem, Problems, Text};
use crate::units::Angle;
use crate::units::data_file::AzimuthOrigin;
use std::ops::RangeInclusive;

pub const ELEVATIONS: RangeInclusive<Angle> =
    Angle::from_degrees(-10.0)..=Angle::from_degrees(90.0);

const AZIMUTH: Column = Column::required(&["azimuth", "az"])
    .or_else(&["azi azim azimut azimuth_angle horizon_azimuth bearing", "a"])
    .unit("deg")
    .bare_at(0)
    .heeding(&["azimuth_from"]);

const ELEVATION: Column = Column::required(&["elevation", "el", "horizon"])
    .or_else(&[
        "h_hor horizon_height horizon_elevation horizon_angle elevation_angle elev mask min_elevation",
        "altitude alt height",
    ])
    .unit("deg")
    .bare_at(1);

/// The points, with azimuths from north.
pub fn read(text: &Text, problems: &mut Problems) -> Option<Vec<(Angle, Angle)>> {
    let mut table = Csv::open(text, &[AZIMUTH, ELEVATION], problems)?;
    table.skip(
        |_, row| row.lacks(&ELEVATION).then_some("without a value"),
        problems,
    )?;
    let mut points = table.read_all(|row| {
        let azimuth: Option<Angle> = row.get(&AZIMUTH, problems);
        azimuth.zip(row.within(&ELEVATION, "elevation", ELEVATIONS, problems))
    })?;
    let origin = match text.keys().azimuth_from.or_else(|| origin_in(&table)) {
        Some(origin) => origin,
        None => {
            let western = points.iter().position(|point| point.0.degrees() <= -90.0);
            problems.extend(western.map(|row| doubt_origin(&table, row)));
            AzimuthOrigin::North
        }
    };
    let mut from = "north";
    if origin == AzimuthOrigin::South {
        (points.iter_mut()).for_each(|point| point.0 += Angle::from_degrees(180.0));
        from = "south, and are turned to count from north";
    }
    let (azimuth, top) = points
        .iter()
        .max_by(|a, b| a.1.degrees().total_cmp(&b.1.degrees()))?;
    let peak = format!("highest with {top} at an azimuth of {azimuth}");
    let facts = vec![
        ("azimuths", format!("count from {from}")),
        ("skyline", peak),
    ];
    table.account(
        facts,
        "the skyline runs straight between the other rows",
        problems,
    );
    Some(points)
}

/// What the file says of its azimuths: in a note such as `0 = S`, or by the headings of PVGIS.
fn origin_in(table: &Csv) -> Option<AzimuthOrigin> {
    let notes = table.notes().join("\n").to_lowercase().replace('=', " = ");
    let words = notes.split(|c: char| !c.is_alphanumeric() && c != '=');
    let is_filler = |word: &&str| matches!(*word, "" | "deg" | "degrees" | "the" | "true" | "due");
    let words: Vec<_> = words.filter(|word| !is_filler(word)).collect();
    let says = |[letter, name]: [&str; 2]| {
        let is_zero = |three: &[&str]| match three {
            ["0", "=" | "is" | "at", point] | [point, "=" | "is", "0"] => {
                [letter, name].contains(point)
            }
            _ => false,
        };
        let counts_from = |three: &[&str]| {
            let is_subject = ["azimuth", "clockwise", "count", "measure"]
                .iter()
                .any(|word| three[0].starts_with(word));
            is_subject && three[1..] == ["from", name]
        };
        words
            .windows(3)
            .any(|three| is_zero(three) || counts_from(three))
    };
    match (says(["n", "north"]), says(["s", "south"])) {
        (true, false) => Some(AzimuthOrigin::North),
        (false, true) => Some(AzimuthOrigin::South),
        _ => table.has_any("hhor").then_some(AzimuthOrigin::South),
    }
}

/// Azimuths from -180 to 180 are the custom of solar tools, which count from the south. Under the
/// documented headings they still count from north.
fn doubt_origin(table: &Csv, row: usize) -> Problem {
    let is_documented = table.is_headed()
        && [AZIMUTH, ELEVATION]
            .iter()
            .all(|one| table.found(one).is_some_and(|found| found.rank == 0));
    let name = table.text().name();
    let problem = match is_documented {
        true => Problem::warning(format!(
            "{name}: the azimuths are read from north, though negative ones often count from the south, as in PVGIS"
        )),
        false => Problem::error(format!(
            "{name}: the azimuths are ambiguous: they may count from north, or from the south as negative ones often do"
        )),
    };
    let keys = table.text().with_keys("azimuth_from = \"south\"");
    table
        .row(row)
        .point_at(&AZIMUTH, problem.fix(format!("{keys}, or \"north\" there")))
}
