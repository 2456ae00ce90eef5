//! What `passband ber` and `passband check` say about a bench on the terminal.

use crate::cli::console;
use crate::record::tables::{BerRow, Frames};
use crate::scenario::Bench;
use arrow::util::display::array_value_to_string;
use std::time::Duration;

/// The most rows on the terminal, and the most points that a warning names.
const MAX_ROWS: usize = 200;

/// A heading, and each row's cell if it has one.
type Column = (&'static str, fn(&BerRow) -> Option<String>);

const COLUMNS: [Column; 22] = [
    ("Es/N0 dB", |row| {
        Some(format!("{:.2}", row.degradation_db.and(row.esn0_db)?.db()))
    }),
    ("degradation dB", |row| {
        Some(format!("{:.2}", row.degradation_db?.db()))
    }),
    ("frames", |row| Some(decoded(row)?.frames.to_string())),
    ("lost", |row| Some(decoded(row)?.frame_errors.to_string())),
    ("FER", |row| Some(rate(decoded(row)?.fer))),
    ("95 % interval", |row| {
        decoded(row).map(|frames| format!("{} to {}", rate(frames.fer_low), rate(frames.fer_high)))
    }),
    ("bits", |row| {
        decoded(row).is_none().then(|| row.counted.bits.to_string())
    }),
    ("errors", |row| {
        decoded(row)
            .is_none()
            .then(|| row.counted.bit_errors.to_string())
    }),
    ("BER", |row| Some(rate(row.counted.ber))),
    ("95 % interval", |row| {
        decoded(row).is_none().then(|| {
            format!(
                "{} to {}",
                rate(row.counted.ber_low),
                rate(row.counted.ber_high)
            )
        })
    }),
    ("theory", |row| row.ber_theory.map(rate)),
    ("estimate", |row| row.counted.ber_estimate.map(rate)),
    ("channel BER", |row| decoded(row)?.channel_ber.map(rate)),
    ("iterations", |row| {
        Some(format!("{:.1}", decoded(row)?.iterations?))
    }),
    ("locks in ms", |row| {
        Some(format!(
            "{:.1}",
            row.counted
                .frames
                .as_ref()?
                .acquisition_s
                .filter(|time| time.seconds() > 0.0)?
                .seconds()
                * 1e3
        ))
    }),
    ("slips", |row| {
        Some(
            row.counted
                .frames
                .as_ref()
                .filter(|frames| frames.cycle_slips > 0)?
                .cycle_slips
                .to_string(),
        )
    }),
    ("IBO dB", |row| {
        Some(format!("{:.2}", row.input_backoff_db?.db()))
    }),
    ("OBO dB", |row| {
        Some(format!("{:.2}", row.output_backoff_db?.db()))
    }),
    ("coherence kHz", |row| {
        Some(format!("{:.1}", row.coherence.bandwidth_hz?.hz() / 1e3))
    }),
    ("coherence ms", |row| {
        Some(format!("{:.3}", row.coherence.time_s?.seconds() * 1e3))
    }),
    ("acquisition s", |row| {
        Some(format!("{:.3}", row.worst_acquisition_s?.seconds()))
    }),
    ("lock", |row| (!row.counted.locked).then(|| "lost".into())),
];

/// The frames of a point that has a decoder.
fn decoded(row: &BerRow) -> Option<&Frames> {
    row.threshold_db.and(row.counted.frames.as_ref())
}

fn rate(ber: f64) -> String {
    if ber == 0.0 {
        "0".into()
    } else {
        format!("{ber:.2e}")
    }
}

/// The swept values and the results of each point, without the columns that are empty.
pub fn table(bench: &Bench, rows: &[BerRow]) -> String {
    let (shown, swept) = (&rows[..rows.len().min(MAX_ROWS)], bench.sweep.columns());
    let columns: Vec<_> = COLUMNS
        .iter()
        .filter(|(_, cell)| shown.iter().any(|row| cell(row).is_some()))
        .collect();
    let names: Vec<_> = swept
        .iter()
        .map(|(field, _)| field.name().as_str())
        .collect();
    let header: Vec<_> = std::iter::once("point")
        .chain(names.iter().map(|name| heading(name, &names)))
        .chain(columns.iter().map(|(heading, _)| *heading))
        .collect();
    let cells = |row: &BerRow| {
        let settings = swept.iter().map(|(_, values)| {
            let text = array_value_to_string(values, row.point as usize).unwrap_or_default();
            text.strip_suffix(".0").unwrap_or(&text).to_owned()
        });
        let results = columns
            .iter()
            .map(|(_, cell)| cell(row).unwrap_or_default());
        std::iter::once(row.point.to_string())
            .chain(settings)
            .chain(results)
            .collect()
    };
    let table = console::table(&header, shown.iter().map(cells));
    match rows.len() - shown.len() {
        0 => table,
        more => format!("{table}\n... and {more} more points"),
    }
}

/// A swept column's name without its tables, as long as no other column ends alike.
fn heading<'a>(name: &'a str, all: &[&str]) -> &'a str {
    let tables = [
        "modem_",
        "transponder_",
        "interferer_0_",
        "channel_",
        "fading_",
    ];
    tables.iter().fold(name, |name, table| {
        let is_unique = |rest: &&str| all.iter().filter(|other| other.ends_with(rest)).count() == 1;
        name.strip_prefix(table).filter(is_unique).unwrap_or(name)
    })
}

/// How much was simulated, and how fast.
pub fn speed(rows: &[BerRow], elapsed: Duration) -> String {
    let millions = rows.iter().map(|row| row.symbols as f64).sum::<f64>() / 1e6;
    let seconds = elapsed.as_secs_f64();
    format!(
        "Counted {millions:.2} million symbols in {seconds:.2} s: {:.2} million a second.",
        millions / seconds.max(1e-6)
    )
}
