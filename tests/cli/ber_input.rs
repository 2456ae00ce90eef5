//! What `passband ber` says about a faulty bench.

use crate::support::Sandbox;

#[track_caller]
fn refusal(bench: &str, more: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", bench);
    let said = sandbox.refused(&[&["ber", "b.toml"], more].concat());
    assert!(!sandbox.path("out").exists());
    said
}

#[track_caller]
fn assert_says(said: &str, parts: &[&str]) {
    for part in parts {
        assert!(said.contains(part), "no `{part}` in:\n{said}");
    }
}

#[test]
fn slips_of_the_pen_come_together_with_their_lines() {
    let bench = "ebno = '8 dB'\n[modem]\nmodulation = 'qspk'\nsymbol_rate = 10\n\
        [[interferer]]\noffset = '1 MHz'";
    let places = [
        "b.toml:1:",
        "b.toml:3:",
        "b.toml:4:",
        "ebn0",
        "qpsk",
        "`sjr`",
    ];
    assert_says(&refusal(bench, &[]), &places);
}

#[test]
fn values_out_of_range_come_together_with_their_lines() {
    let bench = "ebn0 = '-200 dB'
        modem.rolloff = 1.5
        transponder.input_backoff = '400 dB'
        transponder.bandwidth = '1 kHz'
        channel.clock_error = '1 %'
        uplink.fading = { kind = 'rice' }
        stop.errors = 0
        [[interferer]]
        waveform = 'noise'
        sjr = '-500 dB'
        offset = '90 GHz'
        bandwidth = '0 Hz'
        pulse = { period = '1 ms', duty_cycle = '150 %' }";
    let said = refusal(bench, &[]);
    for line in [1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13] {
        assert_says(&said, &[&format!("b.toml:{line}:")]);
    }
}

#[test]
fn aliasing_is_refused_with_the_one_value_that_serves_the_whole_sweep() {
    let bench = "ebn0 = '4 dB'
        modem.samples_per_symbol = 4
        interferer = [{ sjr = '10 dB' }]
        sweep.'interferer.0.offset' = ['1 MHz', '7 MHz', '3 MHz']";
    let said = refusal(bench, &[]);
    // A tone at 7 symbol rates lies at Nyquist with 14 samples a symbol.
    assert_says(&said, &["b.toml:2:", "alias", "samples_per_symbol = 14"]);
    assert_eq!(said.matches("would alias").count(), 1);
    refusal(bench, &["--set", "modem.samples_per_symbol=12"]);
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", bench);
    sandbox.ok(&[
        "ber",
        "b.toml",
        "--no-report",
        "--set",
        "modem.samples_per_symbol=14",
    ]);
}

#[test]
fn a_sweep_points_at_its_faulty_value_and_states_its_limit() {
    let bench = "ebn0 = '4 dB'\n[sweep]\n'modem.rolloff' = [\n0.2,\n7,\n]";
    assert_says(&refusal(bench, &[]), &["b.toml:5:", "use 0 to 1"]);
    let endless = "ebn0 = '4 dB'\nsweep.seed = { from = 1, to = 1_000_000_000 }";
    assert_says(&refusal(endless, &[]), &["the limit is"]);
}

#[test]
fn arguments_and_files_of_the_wrong_kind_are_named() {
    let bench = "ebn0 = '4 dB'";
    assert_says(&refusal(bench, &["--dump", "1"]), &["the last is 0"]);
    assert_says(
        &refusal(bench, &["--set", "modem.rollof=0.3"]),
        &["rolloff"],
    );
    let tube = ["--set", "transponder.amplifier.file=tube.csv"];
    assert_says(&refusal(bench, &tube), &["tube.csv"]);
    assert_says(&refusal("", &[]), &["b.toml", "nothing to simulate"]);
    assert_says(&refusal("[[link]]\nname = 'ka'", &[]), &["passband run"]);
}

#[test]
fn what_is_hardly_meant_is_run_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "stop.max_bits = 1000");
    for (settings, warning) in [
        (&[][..], "has no noise"),
        (&["ebn0=20dB"], "no errors at point 0"),
        (
            &[
                "transponder.amplifier=hughes-261h",
                "transponder.input_backoff=-3dB",
            ],
            "beyond saturation",
        ),
        (
            &["channel.doppler_rate=1Hz/s", "channel.ramp_duration=1s"],
            "a part of the Doppler ramp",
        ),
    ] {
        let mut args = vec!["ber", "b.toml", "--overwrite", "--no-report"];
        args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
        assert_says(&sandbox.ok(&args).stderr, &[warning]);
        assert_says(
            &sandbox.json("out/run.json")["warnings"].to_string(),
            &[warning],
        );
    }
}
