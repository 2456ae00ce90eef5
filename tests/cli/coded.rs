//! Coded waveforms in scenarios and bench files: their keys, their columns and their mistakes.

use crate::scenes::*;
use crate::support::{Sandbox, Table, shared};

const FRAMES: &str =
    "link.own.modem={ standard = 'dvb-s2', frame = 'short', symbol_rate = '10 MBd' }";
const COUNTED: &str = "baseband.mode=waveform";

/// The satellite's power at which [`DOWNLINK`] has this SINR.
fn power_for(sandbox: &Sandbox, sinr_db: f64) -> String {
    let at_10_dbw = sandbox
        .simulate(&[OVERHEAD, DOWNLINK], &[])
        .first("sinr_db");
    format!(
        "constellation.geo.payload.power={} dBW",
        10.0 + sinr_db - at_10_dbw
    )
}

#[test]
fn a_fixed_mode_has_its_standards_threshold_and_rate() {
    let sandbox = Sandbox::new();
    let mode =
        "link.own.modem={ standard = 'dvb-s2', modcod = '16apsk3/4', symbol_rate = '10 MBd' }";
    // 48,328 payload bits in 16,686 symbols, from 10.21 dB on.
    let rate = 10e6 * 48_328.0 / 16_686.0;
    for (sinr_db, lost) in [(10.7, 0.0), (9.2, 10.0)] {
        let links = sandbox.simulate(
            &[OVERHEAD, DOWNLINK],
            &[mode, COUNTED, &power_for(&sandbox, sinr_db)],
        );
        near(links.first("margin_db"), sinr_db - 10.21, 1e-6);
        near(links.first("ebn0_db"), sinr_db - db(rate / 10e6), 1e-6);
        assert_eq!(
            [links.first("frames"), links.first("frame_errors")],
            [10.0, lost]
        );
        near(
            links.first("throughput_bit_s"),
            rate * (1.0 - lost / 10.0),
            1.0,
        );
        assert_eq!(links.texts("modcod"), ["16APSK 3/4"]);
        assert!(links.first("channel_ber") > 0.03 && links.first("iterations") > 3.0);
        assert_eq!(sandbox.table("out/summary").first("frame_errors"), lost);
    }
}

#[test]
fn acm_sends_the_mode_of_each_tick_whatever_the_threads_and_shards() {
    let sandbox = Sandbox::new();
    let settings = [
        "time.start=2026-04-27T12:05:52Z",
        "time.duration=64 s",
        "baseband.max_frames=2",
        "link.late.acm_delay=9 s",
    ];
    let links = sandbox.study("leo-acm", &settings);
    let [prompt, late] = ["round-trip", "late"].map(|name| links.only("link", name));
    let modes = prompt.texts("modcod");
    assert!(
        modes
            .iter()
            .collect::<std::collections::BTreeSet<_>>()
            .len()
            > 3
    );
    assert_eq!(largest(prompt.numbers("frame_errors")), 0.0);
    // Each mode has frames of its own length.
    for ((bits, rate), mode) in prompt
        .numbers("bits")
        .into_iter()
        .zip(prompt.numbers("throughput_bit_s"))
        .zip(&modes)
    {
        let symbols = bits / 2.0 / (rate / 50e6);
        let expected = [
            ("QPSK", 33_282.0),
            ("8PSK", 22_194.0),
            ("16APSK", 16_686.0),
            ("32APSK", 13_338.0),
        ]
        .into_iter()
        .find(|(name, _)| mode.starts_with(name));
        near(symbols, expected.unwrap().1, 1e-3);
    }
    // The rain comes faster than the late link learns of it.
    assert!(least(late.numbers("mode_margin_db")) < -0.4 && largest(late.numbers("fer")) == 1.0);
    assert!(
        sandbox
            .table("out/outages")
            .texts("cause")
            .contains(&"ACM delay".into())
    );

    let file = crate::support::project("scenarios/leo-acm.toml");
    for shard in ["0/3", "1/3", "2/3"] {
        let mut args = vec![
            "run",
            &file,
            "--out",
            "parts",
            "--no-report",
            "--threads",
            "1",
            "--shard",
            shard,
        ];
        args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
        sandbox.ok(&args);
    }
    assert!(sandbox.table("parts/links") == links);
}

#[test]
fn a_late_choice_is_the_prompt_one_of_an_earlier_tick() {
    let settings = [
        "baseband.mode=analytic",
        "constellation.leo.payload.amplifier=linear",
        "link.round-trip.acm_delay=0 s",
    ];
    let links = Sandbox::new().study("leo-acm", &settings);
    let [prompt, late] = ["round-trip", "late"].map(|name| links.only("link", name));
    // 8 s are two ticks.
    assert_eq!(late.texts("modcod")[2..], prompt.texts("modcod")[..118]);
    for ((margin_db, rate), available) in late
        .numbers("mode_margin_db")
        .into_iter()
        .zip(late.numbers("throughput_bit_s"))
        .zip(late.integers("available"))
    {
        assert_eq!([rate > 0.0, available == 1], [margin_db >= -0.4; 2]);
    }
    assert_eq!(least(late.numbers("throughput_bit_s")), 0.0);
}

#[test]
fn pulses_lose_frames_where_the_mean_sinr_loses_none() {
    let sandbox = Sandbox::new();
    let links = sandbox.study("pulsed-jammer", &["time.duration=20 s"]);
    assert!(least(links.numbers("margin_db")) > 2.0);
    near(
        largest(links.numbers("sinr_db")),
        least(links.numbers("sinr_db")),
        0.05,
    );
    let lost = sandbox.table("out/summary").numbers("mean_fer");
    assert!(
        lost[0] == 0.0 && lost[2] > 0.15 && lost[5] == 0.0,
        "{lost:?}"
    );

    let warnings = sandbox.run_file(
        &crate::support::project("scenarios/pulsed-jammer.toml"),
        &["baseband.mode=analytic"],
    );
    assert!(warnings.contains("in bursts"), "{warnings}");
}

#[test]
fn an_adaptive_neighbour_interferes_with_the_points_of_its_mode() {
    let other = "[[link]]\nname = 'other'\nvia = 'geo'\nto = 'here'\ndownlink = '20 GHz'\npolarization = 'lhcp'\n\
        modem = { standard = 'dvb-s2x', symbol_rate = '10 MBd' }\n";
    let sandbox = Sandbox::new();
    let count = |more: &str| {
        let settings = [
            COUNTED,
            "baseband.max_frames=1",
            "station.here.antenna.isolation=7 dB",
            "baseband.errors=100000",
            "constellation.geo.payload.power=100 W",
        ];
        let links = sandbox.simulate(&[OVERHEAD, DOWNLINK, other, more], &settings);
        (
            links.only("link", "own").first("bit_errors"),
            links.only("link", "other").texts("modcod").remove(0),
        )
    };
    let (adaptive, mode) = count("acm = 'dvb-s2x'");
    assert!(mode.contains("APSK"), "{mode}");
    let fixed = |mode: &str| {
        sandbox.write(
            "other.csv",
            format!("name,efficiency,esn0\n{mode},1,-10 dB\n"),
        );
        count("acm = { file = 'other.csv' }").0
    };
    // The outer ring reaches across the boundary more often than QPSK of the same power does.
    assert!(
        adaptive == fixed(&mode) && adaptive > 1.3 * fixed("QPSK 1/2"),
        "{adaptive}"
    );
}

#[test]
fn small_satellites_modulations_have_closed_forms_with_and_without_a_code() {
    let sandbox = Sandbox::new();
    let power = power_for(&sandbox, 9.0);
    let link = |keys: &str| {
        sandbox.simulate(
            &[OVERHEAD, DOWNLINK],
            &[
                &power,
                &format!("link.own.modem={{ symbol_rate = '10 MBd', {keys} }}"),
            ],
        )
    };
    assert_eq!(
        link("modulation = 'oqpsk'").first("ber_theory"),
        link("modulation = 'qpsk'").first("ber_theory")
    );
    near(
        link("modulation = 'fsk'").first("ber_theory") / (0.5 * (-ratio(9.0) / 2.0).exp()),
        1.0,
        1e-4,
    );
    near(
        link("modulation = 'gmsk'").first("margin_db"),
        link("modulation = 'bpsk'").first("margin_db"),
        0.05,
    );
    // ECSS-E-ST-50-01C has 2.5 dB for a frame error rate of 1e-4.
    let coded = link("modulation = 'oqpsk', code = 'concatenated'");
    near(coded.first("ebn0_db") - coded.first("margin_db"), 2.4, 0.1);
    near(coded.first("throughput_bit_s"), 10e6 * 1115.0 / 1279.0, 1.0);

    // A constant envelope passes a saturated tube without loss.
    let tube = [
        "constellation.geo.payload.amplifier=dvb-s2-ka",
        "constellation.geo.payload.input_backoff=0 dB",
    ];
    let backoff = |name: &str| {
        sandbox
            .simulate(
                &[OVERHEAD, DOWNLINK],
                &[
                    tube[0],
                    tube[1],
                    &format!("link.own.modem.modulation={name}"),
                ],
            )
            .first("output_backoff_db")
    };
    assert!(
        backoff("gmsk") < 0.01
            && backoff("oqpsk") > 0.1
            && backoff("qpsk") > 1.3 * backoff("oqpsk")
    );
}

#[test]
#[ignore = "reads ../shared"]
fn the_broadcast_carrier_is_clean_behind_an_equaliser() {
    let sandbox = Sandbox::new();
    let warnings = sandbox.run_file(
        &shared("cases/broadcast-transponder/scenario.toml"),
        &["link.l.modem.equalizer=true", "baseband.max_bits=1000000"],
    );
    let links = sandbox.table("out/links");
    assert!(
        links.first("ber_high") < 1e-4 && !warnings.contains("warning"),
        "{warnings}"
    );
    sandbox.run_file(&shared("cases/cubesat-modulations/scenario.toml"), &[]);
    assert!(
        sandbox
            .table("out/links")
            .numbers("ber_theory")
            .iter()
            .all(|ber| (0.0..0.5).contains(ber))
    );
}

fn bench(sandbox: &Sandbox, text: &str) -> Table {
    sandbox
        .write("bench.toml", text)
        .ok(&["ber", "--overwrite", "--no-report"]);
    sandbox.table("out/ber")
}

#[test]
fn eb_is_that_of_an_information_bit() {
    let sandbox = Sandbox::new();
    let modem = "stop.max_frames = 4\nmodem = { standard = 'dvb-s2', modcod = '8PSK 2/3', pilots = false, sync = 'ideal' }";
    // The standard's efficiency of this mode is 1.980636.
    let by_bit = bench(&sandbox, &format!("ebn0 = '4 dB'\n{modem}"));
    near(by_bit.first("esn0_db"), 4.0 + db(1.980_636), 1e-5);
    near(
        bench(&sandbox, &format!("esn0 = '7 dB'\n{modem}")).first("ebn0_db"),
        7.0 - db(1.980_636),
        1e-5,
    );
    assert_eq!(
        [by_bit.first("bits"), by_bit.first("threshold_db")],
        [4.0 * 42_960.0, 6.62]
    );
}

#[test]
fn a_mask_from_a_file_is_the_built_in_one_of_the_same_levels() {
    let sandbox = Sandbox::new();
    sandbox.write("lnb.csv", "Offset (kHz);Phase noise (dBc/Hz)\n1;-50\n0,1;-25\n10;-73\n100;-93\n1000;-103\n10000;-114\n");
    let evm = |mask: &str| {
        bench(
            &sandbox,
            &format!(
                "ebn0 = '25 dB'\nstop.max_bits = 50000\nmodem = {{ symbol_rate = '5 MBd' {mask} }}"
            ),
        )
        .first("evm")
    };
    let named = evm(", phase_noise = 'dvb-s2-typical'");
    near(evm(", phase_noise.file = 'lnb.csv'"), named, 1e-4);
    assert!(named > 1.3 * evm(""));
    sandbox.write("lnb.csv", "offset,level\n1 kHz,50\n");
    assert!(
        sandbox
            .refused(&[
                "ber",
                "--overwrite",
                "--set",
                "modem.phase_noise.file=lnb.csv"
            ])
            .contains("lnb.csv:2")
    );
}

#[test]
fn each_mistake_in_a_coded_modem_names_its_fix() {
    let sandbox = Sandbox::new();
    for (keys, words) in [
        (
            "modem = { standard = 'dvb-s2', modcod = '64APSK 7/9' }",
            "standard = \"dvb-s2x\"",
        ),
        (
            "modem = { standard = 'dvb-s2', modcod = 'QPSK 9/10', frame = 'short' }",
            "frame = \"normal\"",
        ),
        (
            "modem = { standard = 'dvb-s2', modcod = '8PSK 1/2' }",
            "8PSK 3/5, 8PSK 2/3",
        ),
        ("modem = { modcod = 'QPSK 1/2' }", "add standard ="),
        (
            "modem = { standard = 'dvb-s2', modulation = '8psk' }",
            "give a `modcod`",
        ),
        (
            "modem = { standard = 'dvb-s2', rolloff = 0 }",
            "0.05 or more",
        ),
        (
            "modem = { code = 'convolutional', code_rate = '4/5' }",
            "\"5/6\"",
        ),
        (
            "modem = { code = 'concatenated', interleaving = 6 }",
            "4, 5 or 8",
        ),
        (
            "modem = { code = 'reed-solomon', frame_bytes = 1001 }",
            "in steps of the 5",
        ),
        (
            "modem = { code = 'concatenated', modulation = 'dqpsk' }",
            "\"oqpsk\"",
        ),
        (
            "modem = { modulation = 'gmsk', equalizer = true }",
            "without spreading or offset",
        ),
        (
            "modem = { modulation = 'fsk', samples_per_symbol = 12 }",
            "a multiple of 8",
        ),
        ("modem = { bt = 0.3 }", "modulation = \"gmsk\""),
        ("modem = { code_rate = '1/2' }", "add code ="),
        (
            "stream = true\nmodem.modulation = 'dbpsk'",
            "a stream is made of frames",
        ),
        ("ebn0 = '3 dB'", "keep one"),
        (
            "modem.standard = 'dvb-s2'\nstop.max_frames = 0",
            "from 1 to",
        ),
    ] {
        let message = sandbox
            .write("bench.toml", format!("esn0 = '5 dB'\n{keys}"))
            .refused(&["ber"]);
        assert!(
            message
                .replace(char::is_whitespace, "")
                .contains(&words.replace(' ', "")),
            "{keys}\n{message}"
        );
    }
    sandbox.write("scenario.toml", [OVERHEAD, DOWNLINK].concat());
    for (settings, words) in [
        (
            ["link.own.acm=dvb-s2x", "link.own.acm_margin=1dB"],
            "cannot send the mode",
        ),
        (
            ["link.own.acm=dvb-s2", "link.own.modem.modcod=QPSK 1/4"],
            "`acm`",
        ),
        (
            ["link.own.acm=dvb-s2", "link.own.acm_delay=soon"],
            "round-trip",
        ),
    ] {
        let message = sandbox.refused(&[
            "check",
            "--set",
            FRAMES,
            "--set",
            settings[0],
            "--set",
            settings[1],
        ]);
        assert!(message.contains(words), "{message}");
    }
}
