//! Stop rules, intervals and estimators, on the real chain.

use crate::ber::{antipodal, assert_counts, ran};
use crate::support::Sandbox;

/// The share of the rows whose interval holds the truth.
fn coverage(sandbox: &Sandbox, truth: f64) -> f64 {
    let table = sandbox.table("out/ber");
    assert_eq!(table.rows(), 200);
    let intervals = table
        .numbers("ber_low")
        .into_iter()
        .zip(table.numbers("ber_high"));
    intervals
        .filter(|(low, high)| (*low..=*high).contains(&truth))
        .count() as f64
        / 200.0
}

fn bpsk_in_rayleigh(ebn0_db: f64) -> f64 {
    (1.0 - (1.0 + 10f64.powf(-ebn0_db / 10.0)).powf(-0.5)) / 2.0
}

#[test]
fn the_interval_covers_the_truth_in_noise() {
    let sandbox = ran(r#"
        ebn0 = "6 dB"
        modem.sync = "ideal"
        sweep.seed = { from = 1, to = 200 }"#);
    // All 200 would mean an interval that is too wide: at 95 %, that chance is 4e-5.
    let share = coverage(&sandbox, antipodal(6.0));
    assert!((0.9..1.0).contains(&share), "{share}");
}

#[test]
fn the_interval_covers_the_truth_in_slow_fading() {
    let sandbox = ran(r#"
        ebn0 = "10 dB"
        modem = { modulation = "bpsk", sync = "ideal", samples_per_symbol = 2 }
        channel.fading = { kind = "rayleigh", max_doppler = "100 Hz" }
        stop.max_bits = 150_000
        sweep.seed = { from = 1, to = 200 }"#);
    let share = coverage(&sandbox, bpsk_in_rayleigh(10.0));
    assert!(share >= 0.9, "{share}");
}

#[test]
fn slow_fading_on_either_hop_sits_on_its_closed_form() {
    let ebn0 = 10f64.powf(0.8);
    let dpsk_in_rice =
        |k: f64| (1.0 + k) / (2.0 * (1.0 + k + ebn0)) * (-k * ebn0 / (1.0 + k + ebn0)).exp();
    for hop in ["channel", "uplink"] {
        let bench = |modulation: &str, fading: &str| {
            ran(&format!(
                "ebn0 = '8 dB'
                modem = {{ modulation = '{modulation}', sync = 'ideal' }}
                {hop}.fading = {{ max_doppler = '1 kHz', {fading} }}
                stop.errors = 400"
            ))
        };
        assert_counts(
            &bench("bpsk", "kind = 'rayleigh'"),
            &[bpsk_in_rayleigh(8.0)],
        );
        assert_counts(
            &bench("dbpsk", "kind = 'rice', k_factor = '10 dB'"),
            &[dpsk_in_rice(10.0)],
        );
    }
}

/// Table 3.3 of Kohl (1997) asks for 423 errors.
#[test]
fn an_uncertainty_sets_the_errors_to_count() {
    let sandbox = ran("ebn0 = '8 dB'\nmodem.sync = 'ideal'\nstop.uncertainty = '10 %'");
    let table = sandbox.table("out/ber");
    assert!((423..450).contains(&table.integers("bit_errors")[0]));
    assert!((table.numbers("ber_high")[0] / table.numbers("ber")[0] - 1.1).abs() < 0.01);
}

#[test]
fn estimators_find_one_error_in_a_billion_from_under_a_million_bits() {
    let sandbox = ran(r#"
        ebn0 = "12.55 dB"
        modem.sync = "ideal"
        stop.max_bits = 900_000
        [sweep]
        estimator = ["variance-scaling", "mean-shift", "semi-analytic"]
        "modem.modulation" = ["bpsk", "qpsk"]"#);
    let table = sandbox.table("out/ber");
    assert!((antipodal(12.55) / 1e-9 - 1.0).abs() < 0.01);
    assert!(table.integers("bits").iter().all(|bits| *bits < 1_000_000));
    assert_eq!(table.texts("estimate_method"), table.texts("estimator"));
    for estimate in table.numbers("ber_estimate") {
        assert!(
            (estimate / antipodal(12.55) - 1.0).abs() < 0.1,
            "{estimate}"
        );
    }
}

/// The uplink's noise is in the samples, and only the downlink's is integrated over.
#[test]
fn the_semi_analytic_estimate_takes_in_the_uplink() {
    let sandbox = ran(r#"
        ebn0 = "11 dB"
        uplink.ebn0 = "21 dB"
        estimator = "semi-analytic"
        modem.sync = "ideal""#);
    let estimate = sandbox.table("out/ber").numbers("ber_estimate")[0];
    let truth = antipodal(11.0 - 10.0 * 1.1f64.log10());
    assert!((estimate / truth - 1.0).abs() < 0.05, "{estimate}");
}

/// The fit's error grows with its reach. Here that is two decades below the last threshold.
#[test]
fn tail_extrapolation_comes_within_a_factor_of_two() {
    let sandbox = ran("ebn0 = '11 dB'\nestimator = 'tail-extrapolation'\nmodem.sync = 'ideal'");
    let ratio = sandbox.table("out/ber").numbers("ber_estimate")[0] / antipodal(11.0);
    assert!((0.5..2.0).contains(&ratio), "{ratio}");
}

#[test]
fn estimators_say_when_they_do_not_apply() {
    for (bench, reason) in [
        (
            "estimator = 'mean-shift'\nebn0 = '9 dB'\nmodem.modulation = 'dqpsk'",
            "differential",
        ),
        (
            "estimator = 'semi-analytic'\nuplink.ebn0 = '12 dB'",
            "no noise of its own",
        ),
        (
            "estimator = 'tail-extrapolation'\nebn0 = '25 dB'",
            "too far from the threshold",
        ),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("b.toml", format!("{bench}\nstop.max_bits = 50_000"));
        let said = sandbox.ok(&["ber", "b.toml", "--no-report"]).stderr;
        let table = sandbox.table("out/ber");
        assert!(
            said.contains("warning") || said.contains("Warning"),
            "{said}"
        );
        assert!(table.texts("estimate_note")[0].contains(reason), "{bench}");
        assert!(table.numbers("ber_estimate")[0].is_nan());
    }
}
