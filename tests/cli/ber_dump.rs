//! `passband ber --dump`: the recordings and the tables, against what the physics says they hold.

use crate::support::{Sandbox, Table};
use num_complex::Complex64;

fn dumped(bench: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", format!("stop.max_bits = 1000\n{bench}"));
    sandbox.ok(&["ber", "b.toml", "--no-report", "--dump", "0"]);
    sandbox
}

fn table(sandbox: &Sandbox, name: &str) -> Table {
    let bytes = std::fs::read(sandbox.path(&format!("out/dumps/point-0/{name}.parquet")));
    sandbox
        .write(&format!("{name}/part.parquet"), bytes.unwrap())
        .table(name)
}

/// The samples and their rate.
fn recording(sandbox: &Sandbox, name: &str) -> (Vec<Complex64>, f64) {
    let path = format!("out/dumps/point-0/{name}.sigmf");
    let global = &sandbox.json(&format!("{path}-meta"))["global"];
    assert_eq!(global["core:datatype"], "cf32_le");
    let bytes = std::fs::read(sandbox.path(&format!("{path}-data"))).unwrap();
    let (parts, rest) = bytes.as_chunks::<4>();
    assert!(rest.is_empty());
    let part = |bytes| f64::from(f32::from_le_bytes(bytes));
    let samples = parts
        .chunks(2)
        .map(|pair| Complex64::new(part(pair[0]), part(pair[1])));
    (
        samples.collect(),
        global["core:sample_rate"].as_f64().unwrap(),
    )
}

#[test]
fn the_recordings_show_the_tube_and_the_spectra_the_interferer() {
    let sandbox = dumped(
        r#"
        ebn0 = "25 dB"
        modem.samples_per_symbol = 16
        transponder = { amplifier = "hughes-261h", input_backoff = "6 dB" }
        interferer = [{ sjr = "10 dB", offset = "-2 MHz" }]"#,
    );
    let (input, rate) = recording(&sandbox, "tube-input");
    let (output, _) = recording(&sandbox, "tube-output");
    assert_eq!((rate, input.len()), (16e6, output.len()));
    for (x, y) in input.iter().zip(&output) {
        assert!((y.norm() - 2.0 * x.norm() / (1.0 + x.norm_sqr())).abs() < 1e-3);
    }
    let drive = input.iter().map(|x| x.norm_sqr()).sum::<f64>() / input.len() as f64;
    assert!((10.0 * (drive / 1.1).log10() + 6.0).abs() < 0.1, "{drive}");

    let spectrum = table(&sandbox, "spectrum");
    let lines = || {
        spectrum
            .numbers("frequency_hz")
            .into_iter()
            .zip(spectrum.numbers("tube_input_db"))
    };
    assert_eq!(lines().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0, -2e6);
    // The carrier has 1 / 1.1 of the power, at an even density across its flat top.
    let top: Vec<_> = lines()
        .filter(|(hz, _)| hz.abs() < 2e5)
        .map(|(_, db)| db)
        .collect();
    assert!((top.iter().sum::<f64>() / top.len() as f64 + 0.41).abs() < 0.5);

    let (decisions, symbol_rate) = recording(&sandbox, "decisions");
    let in_phase: Vec<_> = decisions.iter().map(|z| z.re).collect();
    assert_eq!(
        (in_phase, symbol_rate),
        (table(&sandbox, "constellation").numbers("i"), 1e6)
    );
}

#[test]
fn the_trace_finds_the_doppler_shift_and_the_eye_is_open() {
    let sandbox = dumped("ebn0 = '30 dB'\nchannel.doppler = '1 kHz'");
    assert!(
        !sandbox
            .path("out/dumps/point-0/tube-input.sigmf-meta")
            .exists()
    );
    let trace = table(&sandbox, "trace");
    assert!((trace.numbers("frequency_hz").last().unwrap() - 1000.0).abs() < 50.0);
    assert!(
        trace
            .numbers("input_backoff_db")
            .iter()
            .all(|db| db.is_nan())
    );
    let eye = table(&sandbox, "eye");
    let points = eye
        .numbers("time_symbols")
        .into_iter()
        .zip(eye.numbers("i"));
    let centres: Vec<_> = points.filter(|(time, _)| *time == 0.0).collect();
    assert_eq!(centres.len(), 150);
    assert!(
        centres
            .iter()
            .all(|(_, i)| (i.abs() - 0.5f64.sqrt()).abs() < 0.15)
    );
}
