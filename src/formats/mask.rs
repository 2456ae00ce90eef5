//! An emission mask: levels in dBsd or dBc, by the offset from the carrier's centre in hertz or in bandwidths.

use super::csv::{Column, Csv};
use crate::input::{Problem, Problems, Text};
use crate::link::emission::{MEASURED_IN, MaskOffset, MaskReference, MaskTable};
use crate::units::{Frequency, Ratio, folded, number, split_quantity};
use std::str::FromStr;

/// The first of each is the documented column. The others carry a unit in their names.
const OFFSETS: [Column; 2] = [
    Column::optional(&[
        "offset",
        "frequency_offset",
        "offset_frequency",
        "frequency",
        "freq",
        "f",
    ]),
    Column::optional(&[
        "offset_bandwidths",
        "offset_bandwidth",
        "offset_bw",
        "bandwidths",
    ])
    .unit("bandwidths"),
];
const LEVELS: [Column; 6] = [
    Column::optional(&["level", "attenuation", "mask", "limit", "psd", "density"]),
    Column::optional(&["level_dbsd", "attenuation_dbsd", "dbsd", "level_dbr", "dbr"]).unit("dBsd"),
    Column::optional(&["level_dbc", "attenuation_dbc", "dbc"]).unit("dBc"),
    Column::optional(&["level_dbc_hz", "attenuation_dbc_hz", "dbc_hz", "dbc/hz"]).unit("dBc/Hz"),
    Column::optional(&[
        "level_dbc_4khz",
        "attenuation_dbc_4khz",
        "dbc_4khz",
        "dbc/4khz",
    ])
    .unit("dBc/4kHz"),
    Column::optional(&["level_dbc_mhz", "attenuation_dbc_mhz", "dbc_mhz", "dbc/mhz"])
        .unit("dBc/MHz"),
];

const HEADER: &str = "start with a header such as `offset (MHz), level (dBsd)` or `offset (bandwidths), level (dBc/4kHz)`";

struct Offset(f64, MaskOffset);

impl FromStr for Offset {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (digits, unit) = split_quantity(text);
        let per_bandwidth = match folded(&unit).as_str() {
            "bandwidths" | "bandwidth" | "bw" | "b" => Ok(1.0),
            "%" | "percent" | "%ofbandwidth" => Ok(100.0),
            _ => Err(text.parse::<Frequency>()),
        };
        let offset = match per_bandwidth {
            Ok(parts) => number(&digits).map(|value| Self(value / parts, MaskOffset::Bandwidths)),
            Err(frequency) => frequency.map(|frequency| Self(frequency.hz(), MaskOffset::Hertz)),
        };
        offset.map_err(|error| error.to_string())
    }
}

/// With no reference, it is in dBc of a bandwidth that is not stated.
struct Level(Ratio, Option<MaskReference>);

impl FromStr for Level {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (digits, unit) = split_quantity(text);
        let level = Ratio::from_db(number(&digits).map_err(|error| error.to_string())?);
        let unit = folded(&unit);
        let per = unit.strip_prefix("dbc").map(|rest| {
            rest.trim_start_matches('/')
                .trim_start_matches("in")
                .trim_start_matches("per")
        });
        let bandwidth = |per: &str| {
            let (count, unit) = per.split_at(per.find(char::is_alphabetic)?);
            let unit_hz = [("hz", 1.0), ("khz", 1e3), ("mhz", 1e6)]
                .into_iter()
                .find(|known| known.0 == unit)?
                .1;
            let hz = unit_hz
                * if count.is_empty() {
                    1.0
                } else {
                    number(count).ok()?
                };
            (1.0..=1e10).contains(&hz).then_some(Frequency::from_hz(hz))
        };
        match (unit.as_str(), per.and_then(bandwidth)) {
            ("dbsd" | "dbr", _) => Ok(Self(level, Some(MaskReference::PeakDensity))),
            ("dbc", _) => Ok(Self(level, None)),
            (_, Some(bandwidth)) => Ok(Self(level, Some(MaskReference::TotalPower(bandwidth)))),
            _ => Err("say in the header what the levels are under: `level (dBsd)` for the carrier's peak density, \
                      or such as `level (dBc/4kHz)` for its total power".into()),
        }
    }
}

pub fn read(text: &Text, problems: &mut Problems) -> Option<MaskTable> {
    let table = Csv::parse(text, &[&OFFSETS[..], &LEVELS].concat(), problems)?;
    let mut the_one = |columns: &[Column], what: &str| {
        let given: Vec<_> = columns
            .iter()
            .copied()
            .filter(|column| table.has(column))
            .collect();
        if let [column] = given[..] {
            return Some(column);
        }
        let error = Problem::error(format!(
            "a mask needs one column of {what}, and this has {}",
            given.len()
        ));
        problems.push(error.in_file(text.name()).fix(HEADER));
        None
    };
    let (offsets, levels) = the_one(&OFFSETS, "offsets").zip(the_one(&LEVELS, "levels"))?;
    let mut units = None;
    let rows = table.read_all(|row| {
        let (Some(Offset(offset, counted_in)), Some(Level(level, reference))) =
            (row.get(&offsets, problems), row.get(&levels, problems))
        else {
            if !problems.has_errors() {
                problems.push(row.error(&levels, "a row needs both an offset and a level"));
            }
            return None;
        };
        if *units.get_or_insert((counted_in, reference)) != (counted_in, reference) {
            problems.push(row.error(
                &levels,
                "this row's units are of another kind than the first row's",
            ));
            return None;
        }
        Some((offset, level))
    })?;
    let (counted_in, reference) = units?;
    if reference.is_none() {
        let warning = Problem::warning(format!(
            "{}: dBc is taken as the power in {MEASURED_IN}, under the carrier's total",
            text.name()
        ));
        problems.push(warning.fix("head the column `level (dBc/4kHz)`, or `level (dBsd)` if it is under the carrier's peak density"));
    }
    MaskTable::new(
        &rows,
        counted_in,
        reference.unwrap_or(MaskReference::TotalPower(MEASURED_IN)),
    )
    .map_err(|(index, message)| problems.extend(table.error_at(index, &offsets, message)))
    .ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::emission::{EmissionMask, NecessaryBand};
    use crate::random::StreamKey;
    use crate::units::Power;

    /// The share of a carrier of 4 MHz from 4 to 8 MHz below its centre, in dB.
    fn adjacent_db(content: &str) -> (Option<f64>, Problems) {
        let mut problems = Problems::default();
        let [low, bandwidth, high] = [-8.0, 4.0, -4.0].map(Frequency::from_mhz);
        let band = NecessaryBand {
            centre: Frequency::from_ghz(2.0),
            bandwidth,
            noise_bandwidth: bandwidth,
            power: Power::from_watts(1.0),
        };
        let share = read(&Text::built_in("mask.csv", content), &mut problems).map(|table| {
            EmissionMask::Table(table)
                .around(&band)
                .share_between(low, high)
        });
        (share.map(|share| Ratio::from_linear(share).db()), problems)
    }

    #[test]
    fn every_way_to_write_a_mask_gives_the_same_leakage() {
        for (content, warnings) in [
            ("offset (MHz),level (dBsd)\n2,0\n3,-20\n10,-20\n", 0),
            (
                "# TWTA\r\nOffset [kHz];Attenuation [dBsd]\r\n2000;0\r\n3000,5;20,0\r\n",
                0,
            ),
            (
                "offset_hz,level_dbsd\n-1e7,-20\n-3e6,-20\n0,0.25\n3e6,-50\n",
                0,
            ),
            (
                "offset (bandwidths),level (dBc/4kHz)\n0.5,-30\n0.5,-50\n",
                0,
            ),
            ("offset_bandwidths,level_dbc\n0.75,-50\n", 1),
            ("offset (%)\tmask (dBc in 40 kHz)\n75\t-40\n", 0),
            ("offset,level\n3 MHz,-20 dBr\n", 0),
        ] {
            let (db, problems) = adjacent_db(content);
            assert!(
                db.is_some_and(|db| (db + 20.0).abs() < 1e-6),
                "{db:?} for {content}: {problems}"
            );
            assert_eq!(problems.warnings().count(), warnings, "{content}");
        }
    }

    #[test]
    fn what_is_ambiguous_or_wrong_is_named() {
        for (content, fault) in [
            (
                "offset (MHz),level (dB)\n3,-20\n",
                "what the levels are under",
            ),
            ("offset (MHz),level\n3,-20\n", "what the levels are under"),
            ("offset,level (dBsd)\n3,-20\n", "no unit"),
            ("offset (MHz),other\n3,-20\n", "one column of levels"),
            ("offset (MHz),dBsd,dBc\n3,-20,-50\n", "one column of levels"),
            (
                "offset (MHz),dBsd\n3,-20\n4,\n",
                "both an offset and a level",
            ),
            ("offset (MHz),dBsd\n3,-20\n2,-30\n", "must rise"),
            ("offset (MHz),dBsd\n3,20\n4,-30\n", "opposite signs"),
            (
                "offset (MHz),dBsd\n3,-20\n2 bandwidths,-30\n",
                "another kind",
            ),
            ("offset (MHz),dBsd\n0,0\n", "beside the carrier's centre"),
        ] {
            let (db, problems) = adjacent_db(content);
            assert!(
                db.is_none()
                    && problems
                        .errors()
                        .any(|error| error.message().contains(fault)),
                "{content}: {problems}"
            );
        }
    }

    #[test]
    fn a_cut_or_garbled_mask_gives_a_number_or_an_error() {
        let clean =
            "offset (MHz),level (dBc/4kHz)\n-9,-70\n-2.5,-45\n0,-30\n2.5,-45\n2.5,-55\n1e2,-90\n";
        for seed in 0..800 {
            let draw = |part, count: usize| {
                (StreamKey::from_seed(seed).numbered(part).unit() * count as f64) as usize
            };
            let mut content: Vec<_> = clean.chars().collect();
            let marks: Vec<_> = "0199-e.,;\n\"(/ µ".chars().collect();
            content[draw(0, clean.len())] = marks[draw(1, marks.len())];
            content.truncate(draw(2, 2 * clean.len()));
            let content = String::from_iter(content);
            let (db, problems) = adjacent_db(&content);
            assert!(
                db.map_or(problems.has_errors(), |db| db <= 1e-9),
                "{content}"
            );
        }
    }
}
