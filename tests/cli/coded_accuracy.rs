//! The coded waveforms against published figures, through the whole chain with ideal synchronisation.
//!
//! By default each test takes a sample. `PASSBAND_SWEEP=whole` takes every row and more frames, and with
//! `--nocapture` prints the tables of docs/validation/coding.md.

use crate::support::shared;
use passband::Bench;
use passband::arrow::array::{Array, AsArray, RecordBatch};
use passband::arrow::compute::cast;
use passband::arrow::datatypes::{DataType, Float64Type};
use passband::sim::BenchRun;
use std::collections::HashMap;

type Row = HashMap<String, String>;

fn is_whole() -> bool {
    std::env::var("PASSBAND_SWEEP").is_ok_and(|value| value == "whole")
}

/// All the items, or one in so many.
fn sample<T>(items: impl IntoIterator<Item = T>, one_in: usize) -> Vec<T> {
    let taken: Vec<_> = items
        .into_iter()
        .step_by(if is_whole() { 1 } else { one_in })
        .collect();
    assert!(!taken.is_empty());
    taken
}

fn reference(name: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(shared(&format!("reference/coding/{name}"))).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn run(bench: &str) -> RecordBatch {
    BenchRun::new(&Bench::from_toml(bench).unwrap())
        .collect()
        .unwrap()
        .table("ber")
        .unwrap()
}

fn first(table: &RecordBatch, column: &str) -> f64 {
    let numbers = cast(&table[column], &DataType::Float64).unwrap();
    assert!(numbers.is_valid(0), "{column}");
    numbers.as_primitive::<Float64Type>().value(0)
}

fn dvb(modcod: &str, frame: &str) -> String {
    format!(
        "[modem]\nstandard = 'dvb-s2x'\nmodcod = '{modcod}'\nframe = '{frame}'\npilots = false\nequalizer = false\nsync = 'ideal'\n"
    )
}

/// Our gap to a point of a reference curve, in decibels: where our curve has the same rate, on the
/// straight line in its logarithm between two levels that lie `span_db` to either side.
fn gap_db(rate_at: impl Fn(f64) -> f64, level_db: f64, rate: f64, span_db: f64) -> f64 {
    let [below, above] = [-span_db, span_db].map(|more_db| rate_at(level_db + more_db).ln());
    assert!(below > above, "{level_db} dB");
    span_db * (2.0 * (below - rate.ln()) / (below - above) - 1.0)
}

/// A count without errors stands for half an error.
fn fer(modem: &str, esn0_db: f64, most_frames: u64) -> f64 {
    let errors = if is_whole() { 60 } else { 30 };
    let table = run(&format!(
        "esn0 = '{esn0_db} dB'\nstop = {{ frame_errors = {errors}, max_frames = {most_frames} }}\n{modem}"
    ));
    first(&table, "frame_errors").max(0.5) / first(&table, "frames")
}

#[test]
#[ignore = "reads ../shared"]
fn every_normal_mode_works_just_above_its_threshold_and_fails_below_it() {
    let modes = reference("dvbs2/modcods.csv")
        .into_iter()
        .filter(|row| row["frame"] == "normal");
    for row in sample(modes, 13) {
        let lost = |more_db: f64, frames: u64| {
            let esn0_db = number(&row, "qef_esn0_db") + more_db;
            first(
                &run(&format!(
                    "esn0 = '{esn0_db} dB'\nstop.max_frames = {frames}\n{}",
                    dvb(&row["name"], "normal")
                )),
                "frame_errors",
            )
        };
        let (above, below) = (lost(0.1, 100), lost(-1.0, 16));
        println!("| {} | {above} of 100 | {below} of 16 |", row["name"]);
        assert!(above == 0.0 && below > 8.0, "{}", row["name"]);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_cliffs_of_normal_frames_are_those_of_sum_product() {
    // At a frame error rate of 1e-2, from curves/README.md.
    let cliffs = [
        ("QPSK 3/4", 3.91),
        ("QPSK 1/4", -2.98),
        ("QPSK 1/2", 0.79),
        ("8PSK 2/3", 6.35),
        ("16APSK 3/4", 10.01),
        ("32APSK 4/5", 13.45),
        ("QPSK 9/20", -0.05),
        ("16APSK 1/2-L", 5.65),
        ("64APSK 7/9", 15.29),
    ];
    for (name, cliff_db) in sample(cliffs, 5) {
        // That of QPSK 1/4 is set by the limit on iterations, and ours converges sooner.
        let (ahead_db, most_db) = if name == "QPSK 1/4" {
            (0.08, 0.25)
        } else {
            (0.0, 0.15)
        };
        let frames = if is_whole() { 2000 } else { 400 };
        let gap_db = gap_db(
            |db| fer(&dvb(name, "normal"), db, frames),
            cliff_db - ahead_db - 0.03,
            1e-2,
            0.04,
        ) - ahead_db
            - 0.03;
        println!(
            "| {name} | {cliff_db:.2} | {:.2} | {gap_db:+.2} |",
            cliff_db + gap_db
        );
        assert!(gap_db.abs() < most_db, "{name}: {gap_db}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn short_frames_follow_the_curves_of_aff3ct() {
    let alone = reference("curves/aff3ct_dvbs2_ldpc_bpsk.csv").into_iter();
    let alone = alone.filter(|row| {
        row["schedule"].contains("layered") && row["rule"] == "SPA" && row["iterations"] == "50"
    });
    let alone = alone.map(|row| {
        (
            format!("QPSK {}", row["code_id"]),
            "LDPC alone",
            number(&row, "esn0_db") + 3.01,
            number(&row, "fer"),
        )
    });
    let chain = reference("curves/aff3ct_dvbs2_chain.csv")
        .into_iter()
        .filter(|row| {
            row["receiver"] == "symbol-level"
                || row["frequency_offset"] == "0.050000" && row["delay_samples"] == "4.500000"
        });
    let chain = chain.map(|row| {
        let kind = if row["receiver"] == "symbol-level" {
            "with BCH"
        } else {
            "synchronised"
        };
        (
            row["modcod"].replace("-S_", " "),
            kind,
            number(&row, "esn0_db"),
            number(&row, "fer"),
        )
    });
    for (name, kind, esn0_db, expected) in sample(
        alone
            .chain(chain)
            .filter(|point| (0.01..0.3).contains(&point.3)),
        4,
    ) {
        let mut modem = dvb(&name, "short");
        if kind == "synchronised" {
            modem = modem
                .replace("pilots = false", "rolloff = 0.2")
                .replace("'ideal'", "'loops'")
                + "[channel]\ndoppler = '50 kHz'";
        }
        let gap_db = gap_db(|db| fer(&modem, db, 20_000), esn0_db, expected, 0.05);
        println!("| {name}, {kind} | {esn0_db:.2} | {expected:.1e} | {gap_db:+.2} |");
        assert!(gap_db.abs() < 0.15, "{name} {kind}: {gap_db}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_ccsds_codes_follow_the_curves_of_libfec_and_aff3ct() {
    // The references leave the marker out of Eb/N0, so they are compared at the channel's Es/N0.
    let libfec = reference("curves/measured_ccsds.csv")
        .into_iter()
        .map(|row| {
            let (information, coded) = row["rate"].split_once('/').unwrap();
            let rate = information.parse::<f64>().unwrap() / coded.parse::<f64>().unwrap();
            let (keys, rate) = match row["rs_depth"].as_str() {
                "0" => ("code = 'convolutional'".into(), rate),
                depth => (
                    format!("code = 'concatenated', interleaving = {depth}"),
                    rate * 223.0 / 255.0,
                ),
            };
            (
                format!("{keys}, code_rate = '{}'", row["rate"]),
                number(&row, "ebn0_db") + 10.0 * rate.log10(),
                number(&row, "ber"),
            )
        });
    let aff3ct = reference("curves/aff3ct_rs_bpsk.csv")
        .into_iter()
        .map(|row| {
            (
                format!(
                    "code = 'reed-solomon', interleaving = 1, parity_bytes = {}",
                    2.0 * number(&row, "t")
                ),
                number(&row, "esn0_db"),
                number(&row, "ber"),
            )
        });
    for (keys, esn0_db, expected) in sample(
        libfec
            .chain(aff3ct)
            .filter(|point| (2e-4..3e-3).contains(&point.2)),
        4,
    ) {
        let ber = |db: f64| {
            let stop = "stop = { frame_errors = 150, max_frames = 20_000 }";
            first(
                &run(&format!(
                    "esn0 = '{db} dB'\n{stop}\nmodem = {{ modulation = 'bpsk', sync = 'ideal', {keys} }}"
                )),
                "ber",
            )
        };
        let gap_db = gap_db(ber, esn0_db, expected, 0.1);
        println!("| {keys} | {esn0_db:.2} | {expected:.1e} | {gap_db:+.2} |");
        assert!(gap_db.abs() < 0.15, "{keys} at {esn0_db}: {gap_db}");
    }
}

/// The least total degradation over some input back-offs, with its own.
fn least_degradation_db(
    modcod: &str,
    rolloff: f64,
    transponder: &str,
    backoffs_db: &[f64],
) -> (f64, f64) {
    let (frames, levels) = (
        if is_whole() { 48 } else { 16 },
        backoffs_db
            .iter()
            .map(|db| format!("{db} dB"))
            .collect::<Vec<_>>(),
    );
    let table = run(&format!(
        "target_fer = 0.5\nstop.max_frames = {frames}\ntransponder = {{ {transponder} }}\nsweep = {{ 'transponder.input_backoff' = {levels:?} }}\n\
         {}symbol_rate = '27.5 MBd'\nrolloff = {rolloff}\nsamples_per_symbol = 8",
        dvb(modcod, "normal")
    ));
    let found = table["degradation_db"]
        .as_primitive::<Float64Type>()
        .iter()
        .map(Option::unwrap)
        .zip(backoffs_db.iter().copied());
    found.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

#[test]
#[ignore = "reads ../shared"]
fn the_hard_limiter_costs_what_dvb_s2x_says() {
    let modes = reference("dvbs2/modcods.csv");
    let checked = [
        ("16APSK 13/18", -1.0),
        ("QPSK 9/20", -8.0),
        ("8PSK 25/36", -4.0),
        ("32APSK 11/15", 1.0),
    ];
    for (name, about_db) in sample(checked, 4) {
        let row = modes
            .iter()
            .find(|row| row["name"] == name && row["frame"] == "normal")
            .unwrap();
        let published_db = number(row, "hard_limiter_csat_n0rs_db") - number(row, "qef_esn0_db");
        let (ours_db, backoff_db) = least_degradation_db(
            name,
            0.1,
            "amplifier = 'hard-limiter'",
            &[-2.0, -1.0, 0.0, 1.0, 2.0].map(|more| about_db + more),
        );
        println!("| {name} | {published_db:.2} | {ours_db:.2} ({backoff_db}) |");
        assert!((ours_db - published_db).abs() < 0.3, "{name}: {ours_db}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_reference_transponder_costs_what_mutual_information_says() {
    let rows = reference("dvbs2/channel/total_degradation_computed.csv")
        .into_iter()
        .filter(|row| row["demapper"] == "centroids");
    for row in sample(rows.rev(), 5) {
        let tube = if row["tube"] == "linearised" {
            "dvb-s2-linearized"
        } else {
            "dvb-s2-ka"
        };
        let filters = if row["filters"] == "none" {
            ""
        } else {
            ", filters = 'dvb-s2'"
        };
        let backoffs = [-1.0, 0.0, 1.0].map(|more| number(&row, "ibo_db") + more);
        let (ours_db, backoff_db) = least_degradation_db(
            &row["modcod"],
            0.35,
            &format!("amplifier = '{tube}'{filters}"),
            &backoffs,
        );
        println!(
            "| {} | {tube} | {} | {} ({}) | {ours_db:.2} ({backoff_db}) |",
            row["modcod"], row["filters"], row["degradation_db"], row["ibo_db"]
        );
        assert!(
            (ours_db - number(&row, "degradation_db")).abs() < 0.3,
            "{row:?}: {ours_db}"
        );
    }
}
