//! `passband ber`: its table, its folder and its dumps.

use crate::support::{Sandbox, project};

/// Every part of the chain, in a few bursts a point.
const BUSY: &str = r#"
ebn0 = "7 dB"
estimator = "auto"
uplink = { ebn0 = "20 dB" }
transponder = { amplifier = "hughes-261h", bandwidth = "3 MHz" }
interferer = [{ name = "rogue", waveform = "qpsk", sjr = "15 dB", offset = "750 kHz" }]
channel = { doppler = "300 Hz", clock_error = "20 ppm" }
stop = { errors = 200, max_bits = 100_000 }
[sweep]
"modem.modulation" = ["qpsk", "dbpsk"]
"interferer.rogue.sjr" = ["10 dB", "15 dB", "20 dB"]
"#;

/// The chance that Gaussian noise flips a bit of BPSK or QPSK.
pub fn antipodal(ebn0_db: f64) -> f64 {
    libm::erfc(10f64.powf(ebn0_db / 20.0)) / 2.0
}

/// A folder with `b.toml`, run into `out`.
pub fn ran(bench: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", bench);
    sandbox.ok(&["ber", "b.toml", "--no-report"]);
    sandbox
}

/// Whether a count lies within twice its 95 % interval of the truth: about four standard errors.
#[track_caller]
pub fn assert_counts(sandbox: &Sandbox, truth: &[f64]) {
    let table = sandbox.table("out/ber");
    let [ber, low, high] = ["ber", "ber_low", "ber_high"].map(|name| table.numbers(name));
    assert_eq!(ber.len(), truth.len());
    for (i, truth) in truth.iter().enumerate() {
        let range = 2.0 * low[i] - ber[i]..=2.0 * high[i] - ber[i];
        assert!(range.contains(truth), "point {i}: {} for {truth}", ber[i]);
    }
}

#[test]
fn counts_in_noise_sit_on_the_closed_form() {
    let sandbox = ran(r#"
        modem.sync = "ideal"
        stop.errors = 400
        [sweep]
        "modem.modulation" = ["bpsk", "qpsk", "dbpsk"]
        ebn0 = { from = "0 dB", to = "8 dB", step = "2 dB" }"#);
    let table = sandbox.table("out/ber");
    let closed_form = |(modulation, db): (String, f64)| match modulation.as_str() {
        "dbpsk" => (-10f64.powf(db / 10.0)).exp() / 2.0,
        _ => antipodal(db),
    };
    let points = table
        .texts("modem_modulation")
        .into_iter()
        .zip(table.numbers("ebn0_db"));
    let truth: Vec<_> = points.map(closed_form).collect();
    assert_counts(&sandbox, &truth);
    for (theory, truth) in table.numbers("ber_theory").iter().zip(&truth) {
        assert!((theory / truth - 1.0).abs() < 1e-6);
    }
    assert!(
        table
            .integers("bit_errors")
            .iter()
            .all(|errors| *errors >= 400)
    );
    assert_eq!(sandbox.json("out/run.json")["complete"], true);
}

/// (3.19) of Kohl (1997), against the sum of the two noises.
#[test]
fn a_regenerative_transponder_adds_errors_and_a_transparent_one_noise() {
    let sandbox = ran(r#"
        ebn0 = "5 dB"
        uplink.ebn0 = "5 dB"
        modem.sync = "ideal"
        stop.errors = 2000
        sweep."transponder.kind" = ["transparent", "regenerative"]"#);
    let hop = antipodal(5.0);
    let truth = [
        antipodal(5.0 - 10.0 * 2f64.log10()),
        2.0 * hop * (1.0 - hop),
    ];
    assert_counts(&sandbox, &truth);
    for (theory, truth) in sandbox
        .table("out/ber")
        .numbers("ber_theory")
        .iter()
        .zip(truth)
    {
        assert!((theory / truth - 1.0).abs() < 1e-6);
    }
}

/// A centred tone of amplitude `a` moves each decision by `a cos(phase)`, at any phase alike.
#[test]
fn a_tone_on_either_hop_has_its_closed_form() {
    let sandbox = ran(r#"
        ebn0 = "7 dB"
        modem = { modulation = "bpsk", sync = "ideal" }
        interferer = [{ sjr = "10 dB", offset = "20 kHz" }]
        stop.errors = 2000
        sweep."interferer.0.hop" = ["uplink", "downlink"]"#);
    let at_phase = |degrees: i32| {
        let margin = 1.0 + 0.1f64.sqrt() * f64::from(degrees).to_radians().cos();
        antipodal(7.0 + 20.0 * margin.log10())
    };
    assert_counts(&sandbox, &[(0..360).map(at_phase).sum::<f64>() / 360.0; 2]);
    let table = sandbox.table("out/ber");
    let sinr_db = -10.0 * (10f64.powf(-0.7) + 0.1).log10();
    assert!((table.numbers("sinr_db")[0] - sinr_db).abs() < 1e-6);
    assert!((table.numbers("ber_noise_only")[1] / antipodal(7.0) - 1.0).abs() < 1e-6);
}

#[test]
fn rows_depend_on_neither_threads_nor_shards_nor_other_points() {
    let sandbox = ran(BUSY);
    let whole = sandbox.table("out/ber");
    let run = |more: &[&str]| sandbox.ok(&[&["ber", "b.toml", "--no-report"], more].concat());
    for threads in ["1", "2"] {
        run(&["--out", threads, "--threads", threads]);
        assert_eq!(sandbox.table(&format!("{threads}/ber")), whole);
    }

    run(&["--out", "cut", "--shard", "3/4"]);
    run(&["--out", "cut", "--shard", "1/4"]);
    assert_eq!(sandbox.json("cut/run.json")["complete"], false);
    let changed = sandbox.refused(&[
        "ber", "b.toml", "-o", "cut", "--resume", "--set", "ebn0=6dB",
    ]);
    assert!(changed.contains("`ebn0` has changed"), "{changed}");
    run(&["--out", "cut", "--resume"]);
    assert_eq!(sandbox.table("cut/ber"), whole);
    assert_eq!(sandbox.json("cut/run.json")["complete"], true);

    let one_point = [
        "--set",
        "modem.modulation=dbpsk",
        "--set",
        "interferer.rogue.sjr=15dB",
    ];
    run(&[&["--out", "one"], &one_point[..]].concat());
    assert_eq!(
        sandbox.table("one/ber").numbers("evm"),
        [whole.numbers("evm")[4]]
    );
    run(&["--out", "other", "--seed", "2"]);
    assert_ne!(
        sandbox.table("other/ber").numbers("evm"),
        whole.numbers("evm")
    );
    assert_eq!(
        whole.numbers("interferer_rogue_sjr_db"),
        [10.0, 15.0, 20.0].repeat(2)
    );
}

#[test]
fn results_are_replaced_only_on_request_and_take_their_dumps_with_them() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "ebn0 = '4 dB'");
    let printed = sandbox.ok(&["ber", "b.toml", "--dump", "0"]).stdout;
    assert!(
        printed.contains("95 % interval") && printed.contains("1.25e-2"),
        "{printed}"
    );
    assert!(sandbox.path("out/report.html").exists());
    assert!(sandbox.refused(&["ber", "b.toml"]).contains("--overwrite"));
    assert!(sandbox.path("out/dumps/point-0/eye.parquet").exists());
    sandbox.ok(&[
        "ber",
        "b.toml",
        "--overwrite",
        "--no-report",
        "--set",
        "ebn0=3dB",
    ]);
    assert_eq!(sandbox.table("out/ber").numbers("ebn0_db"), [3.0]);
    assert!(!sandbox.path("out/dumps").exists() && !sandbox.path("out/report.html").exists());
}

#[test]
fn the_table_reports_coherence_and_acquisition() {
    let sandbox = ran(r#"
        ebn0 = "10 dB"
        modem.spreading = { kind = "dsss", factor = 4 }
        channel.fading = { kind = "rayleigh", max_doppler = "100 Hz", delay_spread = "100 ns" }
        stop.max_bits = 1000"#);
    let table = sandbox.table("out/ber");
    // J0(1.5211) = 1/2; an exponential profile's correlation is 1 / sqrt(1 + (2 pi f s)²); and (3.14).
    for (column, expected, tolerance) in [
        (
            "coherence_time_s",
            1.5211 / std::f64::consts::TAU / 100.0,
            0.01,
        ),
        (
            "coherence_bandwidth_hz",
            3f64.sqrt() / std::f64::consts::TAU / 1e-7,
            0.05,
        ),
        ("worst_acquisition_s", 2.0 * 32767.0 / 1e6, 1e-9),
    ] {
        let value = table.numbers(column)[0];
        assert!(
            (value / expected - 1.0).abs() < tolerance,
            "{column}: {value}"
        );
    }
    assert!(table.numbers("ber_theory")[0].is_nan());
    assert!(table.numbers("up_coherence_time_s")[0].is_nan());
}

#[test]
fn every_study_is_valid_and_says_what_it_is() {
    let sandbox = Sandbox::new();
    let studies: Vec<_> = std::fs::read_dir(project("scenarios/bench"))
        .unwrap()
        .collect();
    assert!(!studies.is_empty());
    for study in studies {
        let path = study.unwrap().path();
        assert!(std::fs::read_to_string(&path).unwrap().starts_with("# "));
        let outcome = sandbox.ok(&["check", path.to_str().unwrap()]);
        assert_eq!(outcome.stderr, "", "{path:?}");
    }
}

#[test]
fn uplink_noise_through_a_tube_leaves_the_stated_gap_to_the_closed_form() {
    for (up_db, down_db, gap_db) in [(8, 14, 0.71), (11, 11, 0.34), (14, 8, 0.11)] {
        let table = ran(&format!(
            "ebn0 = '{down_db} dB'
            modem.sync = 'ideal'
            uplink.ebn0 = '{up_db} dB'
            transponder = {{ amplifier = 'hughes-261h', input_backoff = '3 dB', bandwidth = '3 MHz' }}
            stop.errors = 2000"
        ))
        .table("out/ber");
        let (sinr_db, evm) = (table.first("sinr_db"), table.first("evm"));
        assert!((sinr_db + 20.0 * evm.log10()).abs() < 0.2);
        // Four standard deviations of the count.
        let expected = antipodal(sinr_db - 10.0 * 2f64.log10() - gap_db);
        assert!(
            (table.first("ber") / expected - 1.0).abs() < 0.09,
            "{up_db} dB"
        );
    }
}
