//! The measured curves of a travelling-wave tube (TWTA): AM/AM and AM/PM.

use super::csv::{Column, Csv, Row};
use crate::baseband::{Amplifier, MeasuredPoint};
use crate::input::{Problem, Problems, Text};
use crate::units::{Angle, ParseError, Power, Ratio};

const INPUT: Column = Column::optional(&["input", "input_power", "input_level", "pin", "in"]);
const OUTPUT: Column = Column::optional(&["output", "output_power", "output_level", "pout", "out"]);
const INPUT_BACKOFF: Column = Column::optional(&["input_backoff", "ibo"]).unit("dB");
const OUTPUT_BACKOFF: Column = Column::optional(&["output_backoff", "obo"]).unit("dB");
const PHASE: Column = Column::optional(&["phase", "phase_shift", "am_pm", "am/pm"]).unit("deg");

/// A power, or decibels against any reference: the table is normalised to its saturation.
struct Level(f64);

impl std::str::FromStr for Level {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        text.parse()
            .map(Ratio::db)
            .or_else(|_| text.parse().map(Power::dbw))
            .map(Self)
    }
}

pub fn read(text: &Text, problems: &mut Problems) -> Option<Amplifier> {
    let table = Csv::parse(
        text,
        &[INPUT, OUTPUT, INPUT_BACKOFF, OUTPUT_BACKOFF, PHASE],
        problems,
    )?;
    let inputs = levels(&table, text, INPUT, INPUT_BACKOFF, problems);
    let outputs = levels(&table, text, OUTPUT, OUTPUT_BACKOFF, problems);
    let phases = if table.has(&PHASE) {
        cells(&table, PHASE, problems)?
    } else {
        vec![Angle::ZERO; table.rows().len()]
    };
    let point = |((input_db, output_db), phase): ((f64, f64), Angle)| MeasuredPoint {
        input_db,
        output_db,
        phase_deg: phase.degrees(),
    };
    let mut points: Vec<_> = inputs?
        .into_iter()
        .zip(outputs?)
        .zip(phases)
        .map(point)
        .collect();
    let checked = |points| {
        Amplifier::measured(points).map_err(|message| Problem::error(message).in_file(text.name()))
    };
    problems.take(checked(points.clone()))?;
    points.sort_by(|a, b| a.input_db.total_cmp(&b.input_db));
    let are_backoffs = [!table.has(&INPUT), !table.has(&OUTPUT)];
    if let Some(doubt) = find_saturation(&mut points, are_backoffs) {
        problems.push(
            Problem::warning(doubt)
                .in_file(text.name())
                .fix("give rows up to the highest output"),
        );
    }
    problems.take(checked(points))
}

/// Adds the rows up to saturation where back-offs say where that is, and says what is doubtful about
/// it. The points are in order, and `are_backoffs` is of the input and of the output.
fn find_saturation(points: &mut Vec<MeasuredPoint>, are_backoffs: [bool; 2]) -> Option<String> {
    /// In dB: less than this is the rounding of a data sheet.
    const SLIGHT: f64 = 0.5;
    let [.., before, last] = points[..] else {
        return None;
    };
    let peak = points.iter().fold(points[0], |peak, &point| {
        if point.output_db > peak.output_db {
            point
        } else {
            peak
        }
    });
    let slope = (last.output_db - before.output_db) / (last.input_db - before.input_db);
    if are_backoffs == [true; 2] && peak == last && last.input_db < 0.0 && last.output_db <= 0.0 {
        // A power of the back-off, which leaves the last row at its slope and is level at saturation.
        let exponent = (slope * last.input_db / last.output_db.min(-1e-9)).clamp(1.0, 2.0);
        let turn_per_db = ((last.phase_deg - before.phase_deg + 180.0).rem_euclid(360.0) - 180.0)
            / (last.input_db - before.input_db);
        points.extend(
            (0..8)
                .map(|step| f64::from(step) / 8.0)
                .map(|left| MeasuredPoint {
                    input_db: last.input_db * left,
                    output_db: (last.output_db - 1e-6) * left.powf(exponent),
                    phase_deg: last.phase_deg - turn_per_db * last.input_db * (1.0 - left),
                }),
        );
        let doubt = format!(
            "the table stops {} dB short of saturation, and the curve is extrapolated from there",
            -last.input_db
        );
        return (last.input_db < -SLIGHT).then_some(doubt);
    }
    if are_backoffs[0] && peak.input_db.abs() > SLIGHT {
        return Some(format!(
            "the highest output is at an input back-off of {} dB, so `input_backoff` counts from there and not from the table's 0 dB",
            -peak.input_db
        ));
    }
    (peak == last && slope > 0.5).then(|| format!("the output still rises by {slope:.2} dB per dB at the last row, which is taken for saturation"))
}

/// One side's levels in decibels, from its column of levels or from that of back-offs.
fn levels(
    table: &Csv,
    text: &Text,
    level: Column,
    backoff: Column,
    problems: &mut Problems,
) -> Option<Vec<f64>> {
    let mut read = |column| {
        Some(
            cells(table, column, problems)?
                .into_iter()
                .map(|Level(db)| db)
                .collect::<Vec<_>>(),
        )
    };
    if table.has(&level) {
        return read(level);
    }
    if !table.has(&backoff) {
        let error =
            Problem::error("the table needs an input and an output level").in_file(text.name());
        problems.push(error.fix(
            "head the columns `input (dBm)` and `output (dBm)`, or `input_backoff` \
             and `output_backoff`",
        ));
        return None;
    }
    // Data sheets give back-offs with either sign. The one farthest from saturation lies below it.
    let backoffs = read(backoff)?;
    let farthest = backoffs
        .iter()
        .copied()
        .max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    Some(
        backoffs
            .into_iter()
            .map(|db| -farthest.signum() * db)
            .collect(),
    )
}

/// A column that every row must fill, now that the header has it.
fn cells<T: std::str::FromStr<Err = ParseError>>(
    table: &Csv,
    column: Column,
    problems: &mut Problems,
) -> Option<Vec<T>> {
    let cell = |row: Row| {
        let mut faults = Problems::default();
        let value = row.get(&column, &mut faults);
        problems.extend(faults.errors().cloned());
        if value.is_none() && !faults.has_errors() {
            problems.push(
                row.error(&column, "the cell has no value")
                    .fix("fill it, or remove the row"),
            );
        }
        value
    };
    table.read_all(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(csv: &str) -> Result<Amplifier, String> {
        let mut problems = Problems::default();
        super::read(&Text::built_in("tube.csv", csv), &mut problems)
            .ok_or_else(|| problems.to_string())
    }

    #[test]
    fn levels_and_back_offs_of_either_sign_give_one_tube() {
        for csv in [
            "input_db,output_db,phase_deg\n-20,-14,1.5\n-10,-4,10\n0,0,22\n3,-0.5,24\n",
            "Pin (dBm);Pout (dBW);Phase (deg)\n-30;6;1,5\n-20;16;10\n-10;20;22\n-7;19,5;24\n",
            "IBO,OBO,phase\n-3,0.5,24\n0,0,22\n10,4,10\n20,14,1.5\n",
            "IBO [dB]\tOBO [dB]\tphase\n-20\t-14\t1.5\n-10\t-4\t10\n0\t0\t22\n3\t-0.5\t24\n",
        ] {
            let output = read(csv).unwrap().response(0.1f64.sqrt());
            assert!((20.0 * output.norm().log10() + 4.0).abs() < 1e-9, "{csv}");
            assert!((output.arg().to_degrees() - 10.0).abs() < 1e-9, "{csv}");
        }
    }

    #[test]
    fn faulty_tables_name_their_fix() {
        assert!(
            read("input,output\n0.1,0.2\n0.5,0.8\n1,1\n")
                .unwrap_err()
                .contains("has no unit")
        );
        assert!(
            read("ibo,phase\n20,1\n10,5\n0,20\n")
                .unwrap_err()
                .contains("output_backoff")
        );
        assert!(
            read("ibo,obo,phase\n20,14,1\n10,4,\n0,0,20\n")
                .unwrap_err()
                .contains("tube.csv:3")
        );
    }
}
