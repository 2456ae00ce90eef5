//! A modem's table of adaptive modes.

use super::csv::{Column, Csv, Row};
use crate::input::{Problem, Problems, Text, folded};
use crate::link::acm::{Modcod, ModeTable};
use crate::units::{CodeRate, ParseError, Ratio, number};
use std::collections::HashSet;
use std::ops::RangeInclusive;

const MOST_MODES: usize = 1000;
const THRESHOLDS: RangeInclusive<Ratio> = Ratio::from_db(-60.0)..=Ratio::from_db(60.0);

const NAME: Column = Column::optional(&["name", "mode", "mode_name", "modcod_name"]);
const MODCOD: Column = Column::optional(&["modcod"]);
const MODULATION: Column = Column::optional(&["modulation", "mod", "constellation"]);
const CODE_RATE: Column = Column::optional(&["code_rate", "fec", "fec_rate", "coding", "rate"]);
const BITS: Column = Column::optional(&[
    "bits_per_symbol",
    "bit_per_symbol",
    "bits/symbol",
    "bit/symbol",
]);
const EFFICIENCY: Column = Column::optional(&[
    "efficiency",
    "spectral_efficiency",
    "efficiency_bit_per_symbol",
    "spectral_efficiency_bit_per_symbol",
    "efficiency_bit_s_hz",
    "spectral_efficiency_bit_s_hz",
    "efficiency_bps_hz",
    "spectral_efficiency_bps_hz",
]);
const ESN0: Column = Column::optional(&[
    "esn0",
    "es/n0",
    "esno",
    "es/no",
    "threshold",
    "esn0_threshold",
    "threshold_esn0",
    "required_esn0",
    "required_es/n0",
    "required_es/no",
    "ideal_esn0",
    "ideal_es/n0",
    "ideal_es/no",
    "qef_esn0",
    "sinr",
    "snr",
])
.unit("dB");
const EBN0: Column = Column::optional(&[
    "ebn0",
    "eb/n0",
    "ebno",
    "eb/no",
    "required_ebn0",
    "required_eb/n0",
    "required_eb/no",
])
.unit("dB");

/// Information bits per symbol, which the standards also call bit/s/Hz.
struct Efficiency(f64);

impl std::str::FromStr for Efficiency {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (digits, unit) = text.split_at(text.find(['b', 'B']).unwrap_or(text.len()));
        let unit = folded(unit)
            .replace("per", "/")
            .replace("bits", "b")
            .replace("bit", "b");
        let is_known = ["", "b", "b/symbol", "b/sym", "b/s/hz", "bps/hz", "b/hz"].contains(&&*unit);
        let value: Result<f64, ParseError> = number(digits);
        match value {
            Ok(value) if is_known && value > 0.0 && value <= 16.0 => Ok(Self(value)),
            _ => Err(format!(
                "\"{text}\" is no number of bits per symbol: use more than 0, and up to 16"
            )),
        }
    }
}

/// The bits of one symbol of a modulation that a text starts with, as in `16APSK 3/4`.
fn modulation_bits(text: &str) -> Option<u32> {
    let text = folded(text);
    let text = text.trim_start_matches("π/2").trim_start_matches("pi/2");
    let (points, kind) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
    let is = |names: &[&str]| names.iter().any(|name| kind.starts_with(name));
    match points.parse::<u32>() {
        Ok(points) => (points > 1 && is(&["psk", "apsk", "qam"])).then(|| points.ilog2()),
        Err(_) if is(&["qpsk", "oqpsk"]) => Some(2),
        Err(_) => is(&["bpsk"]).then_some(1),
    }
}

pub fn read(text: &Text, problems: &mut Problems) -> Option<ModeTable> {
    let columns = [
        NAME, MODCOD, MODULATION, CODE_RATE, BITS, EFFICIENCY, ESN0, EBN0,
    ];
    let table = Csv::parse(text, &columns, problems)?;
    let mistake = if table.rows().len() > MOST_MODES {
        Some(format!("there are more than {MOST_MODES} modes"))
    } else if !table.has(&ESN0) && !table.has(&EBN0) {
        Some("there is no `esn0` or `ebn0` column".into())
    } else {
        None
    };
    if let Some(mistake) = mistake {
        let fix = "give each mode a row, with its `name`, its `efficiency` in bits per symbol and its `esn0` in dB";
        problems.push(Problem::error(mistake).in_file(text.name()).fix(fix));
        return None;
    }
    let mut names = HashSet::new();
    let modes = table.read_all(|row| {
        let mode = mode(&row, problems)?;
        if !names.insert(mode.name.clone()) {
            let error = row.error(&NAME, format!("there are two modes named `{}`", mode.name));
            problems.push(error.fix("rename one of them, or remove it"));
        }
        Some(mode)
    })?;
    // Shannon: `efficiency = log2(1 + Es/N0)` at best. A roll-off leaves a little room beyond that.
    let impossible = modes
        .iter()
        .find(|mode| mode.efficiency > 1.35 * (1.0 + mode.threshold.linear() / 1.35).log2());
    if let Some(Modcod {
        name,
        efficiency,
        threshold,
        ..
    }) = impossible
    {
        let message = format!(
            "no code carries {efficiency:.2} bits a symbol at an Es/N0 of {threshold:.2}, as `{name}` does"
        );
        let fix = "if the thresholds are Eb/N0, head their column `ebn0`; the efficiency counts information bits";
        problems.push(Problem::warning(message).in_file(text.name()).fix(fix));
    }
    ModeTable::new(modes)
}

fn mode(row: &Row, problems: &mut Problems) -> Option<Modcod> {
    let [name, modcod, modulation, rate] =
        [NAME, MODCOD, MODULATION, CODE_RATE].map(|column| row.text(&column, problems));
    let joined = [modulation, rate]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ");
    let modcod = modcod.filter(|modcod| joined.is_empty() || number(modcod).is_err());
    let name = name.or(modcod).unwrap_or(&joined);
    let lacks = |column: &Column, what: &str, fix: &str, problems: &mut Problems| {
        if !problems.has_errors() {
            problems.push(
                row.error(column, format!("this mode has no {what}"))
                    .fix(fix),
            );
        }
    };
    if name.is_empty() {
        lacks(
            &NAME,
            "name",
            "give its `name`, or its `modulation` and `code_rate`",
            problems,
        );
        return None;
    }
    let bits = modulation_bits(modulation.unwrap_or(name));
    let efficiency = row
        .get(&EFFICIENCY, problems)
        .map(|Efficiency(stated)| stated)
        .or_else(|| {
            let stated = row.get(&BITS, problems).map(|Efficiency(stated)| stated);
            let in_name = || {
                name.split_whitespace()
                    .last()
                    .filter(|word| word.contains('/'))?
                    .parse()
                    .ok()
            };
            let rate: Option<CodeRate> = row.get(&CODE_RATE, problems).or_else(in_name);
            match stated {
                // A modulation's bits are whole, so these are what the code leaves.
                Some(stated)
                    if stated.fract() != 0.0 || bits.is_some_and(|bits| stated < bits.into()) =>
                {
                    Some(stated)
                }
                _ => Some(stated.or(bits.map(f64::from))? * rate?.share()),
            }
        });
    let Some(efficiency) = efficiency else {
        lacks(
            &EFFICIENCY,
            "efficiency",
            "give its `efficiency` in bits per symbol, or its `modulation` and `code_rate`",
            problems,
        );
        return None;
    };
    let threshold = row
        .within(&ESN0, "threshold", THRESHOLDS, problems)
        .or_else(|| {
            let ebn0 = row.within(&EBN0, "threshold", THRESHOLDS, problems)?;
            Some(Ratio::from_linear(ebn0.linear() * efficiency))
        });
    if threshold.is_none() {
        lacks(
            &ESN0,
            "threshold",
            "give its `esn0` or its `ebn0` in dB, or remove the row",
            problems,
        );
    }
    Some(Modcod {
        name: name.into(),
        constellation: Modcod::constellation_of(name, bits.map(|bits| bits.max(2))),
        efficiency,
        threshold: threshold?,
    })
}
