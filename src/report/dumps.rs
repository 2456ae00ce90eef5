//! What the page shows of the looks inside the chain: spectra, loop traces, constellation and eye.

use super::rows::rounded;
use super::sheet::Room;
use crate::error::Result;
use crate::record::Results;
use crate::record::dump::{
    self, AboutRow, ConstellationRow, EyeRow, SentRow, SpectrumRow, TraceRow, read_table,
};
use serde_json::{Value, json};
use std::path::Path;

const DUMPS: usize = 8;
const SYMBOLS: usize = 3000;
const SPECTRUM_POINTS: usize = 2048;
const TRACE_POINTS: usize = 600;

pub fn content(results: &Results, room: Room) -> Result<Value> {
    let folders = dump::list(results.path());
    let shown = folders.iter().take(room.of(DUMPS));
    let shown: Vec<_> = shown.map(|folder| one(folder)).collect::<Result<_>>()?;
    Ok(json!({ "shown": shown, "total": folders.len() }))
}

fn one(folder: &Path) -> Result<Value> {
    let about: Vec<AboutRow> = read_table(folder)?;
    let spectrum: Vec<SpectrumRow> = read_table(folder)?;
    let trace: Vec<TraceRow> = read_table(folder)?;
    let symbols: Vec<ConstellationRow> = read_table(folder)?;
    let eye: Vec<EyeRow> = read_table(folder)?;
    let sent: Vec<SentRow> = if dump::has_table::<SentRow>(folder) {
        read_table(folder)?
    } else {
        Vec::new()
    };

    let density = |level: fn(&SpectrumRow) -> Option<f64>| {
        let point = |row: &SpectrumRow| Some([row.frequency_hz.hz(), level(row)?]);
        curve(spectrum.iter().filter_map(point), SPECTRUM_POINTS)
    };
    let traced = |value: fn(&TraceRow) -> Option<f64>| {
        let point = |row: &TraceRow| Some([row.symbol as f64, value(row)?]);
        curve(trace.iter().filter_map(point), TRACE_POINTS)
    };
    let thousandths = |value: f64| rounded((value * 1e3).round() / 1e3, 6);
    let lines = || eye.chunk_by(|one, other| one.line == other.line);
    Ok(json!({
        "description": about.first().map(|about| &about.description),
        "spectrum": {
            "tube_input_db": density(|row| row.tube_input_db),
            "tube_output_db": density(|row| row.tube_output_db),
            "receiver_input_db": density(|row| row.receiver_input_db),
        },
        "trace": {
            "gain_db": traced(|row| row.gain_db),
            "timing_symbols": traced(|row| row.timing_symbols),
            "phase_deg": traced(|row| row.phase_deg),
            "frequency_hz": traced(|row| row.frequency_hz),
            "input_backoff_db": traced(|row| row.input_backoff_db),
            "tube_phase_deg": traced(|row| row.tube_phase_deg),
        },
        "symbol_count": symbols.len(),
        "symbols": symbols.iter().take(SYMBOLS)
            .map(|symbol| [symbol.i, symbol.q].map(thousandths))
            .collect::<Vec<_>>(),
        "sent": sent.iter().take(SYMBOLS).map(|symbol| [symbol.i, symbol.q].map(thousandths)).collect::<Vec<_>>(),
        "eye_times": lines().take(1).flatten().map(|point| point.time_symbols).collect::<Vec<_>>(),
        "eye": lines()
            .map(|line| line.iter().map(|point| thousandths(point.i)).collect())
            .collect::<Vec<Value>>(),
    }))
}

/// At most so many points `[x, y]`: the lowest and the highest of each stretch, in their order.
fn curve(points: impl Iterator<Item = [f64; 2]>, most: usize) -> Vec<[Value; 2]> {
    let points: Vec<_> = points.collect();
    let mut kept = Vec::new();
    for stretch in points.chunks((2 * points.len()).div_ceil(most).max(1)) {
        let mut sorted = stretch.to_vec();
        sorted.sort_by(|one, other| one[1].total_cmp(&other[1]));
        let mut ends = [sorted[0], sorted[sorted.len() - 1]];
        ends.sort_by(|one, other| one[0].total_cmp(&other[0]));
        kept.extend(ends);
    }
    kept.dedup();
    kept.iter()
        .map(|[x, y]| [rounded(*x, 6), rounded(*y, 4)])
        .collect()
}
