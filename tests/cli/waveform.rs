//! Samples over whole passes: against the closed form, against the bench, and for any number of threads.

use crate::scenes::*;
use crate::support::{Sandbox, Table, project};

fn errors_expected(links: &Table, loss_db: f64) -> f64 {
    let ber = |ebn0_db: f64| 0.5 * libm::erfc(ratio(ebn0_db - loss_db).sqrt());
    links
        .numbers("ebn0_db")
        .into_iter()
        .zip(links.numbers("bits"))
        .map(|(ebn0_db, bits)| ber(ebn0_db) * bits)
        .sum()
}

#[test]
fn the_counted_ber_follows_the_closed_form_over_a_pass() {
    let linear = [
        "sweep={}",
        "jammer=[]",
        "constellation.leo.payload.amplifier=linear",
        "station.karlsruhe.power=0.02W",
        "station.karlsruhe.min_elevation=20",
    ];
    let links = Sandbox::new().study(
        "jammer-pass",
        &[
            &linear[..],
            &["baseband.max_bits=200000", "baseband.errors=1000000"],
        ]
        .concat(),
    );
    assert!(
        largest(links.numbers("ebn0_db")) - least(links.numbers("ebn0_db")) > 5.0
            && least(links.numbers("ebn0_db")) < 8.0
    );
    assert!(links.integers("locked").iter().all(|locked| *locked == 1));
    for tick in links.texts("tick") {
        let row = links.only("tick", &tick);
        let (fewest, most) = (errors_expected(&row, 0.0), errors_expected(&row, 0.3));
        // Four standard deviations of a count.
        assert!(
            (fewest - 4.0 * fewest.sqrt()..=most + 4.0 * most.sqrt() + 1.0)
                .contains(&row.first("bit_errors")),
            "tick {tick}: {} errors of {fewest} to {most}",
            row.first("bit_errors")
        );
        near(
            row.first("ber_theory") * row.first("bits"),
            fewest,
            1e-6 * fewest,
        );
    }
}

#[test]
fn a_tick_agrees_with_the_bench_point_of_its_parameters() {
    let sandbox = Sandbox::new();
    let jammer = "[[jammer]]\nname = 'rogue'\nlatitude = 0\nlongitude = 0\nfrequency = '30.0075 \
        GHz'\nwaveform = 'qpsk'\neirp = '85 dBW'\n";
    let tube = [
        "constellation.geo.payload.amplifier=hughes-261h",
        "constellation.geo.payload.gain_control=carrier",
        "station.here.power=100kW",
        "constellation.geo.payload.power=1.2W",
    ];
    let clean = sandbox.simulate(&[OVERHEAD, BENT_PIPE], &tube);
    // The bench states its noise against the tube's whole output, and the budget against the
    // carrier's part.
    let ebn0_db = clean.first("down_cn_db") - db(2.0)
        + (db(1.2) + 40.0 - clean.first("output_backoff_db"))
        - clean.first("down_eirp_dbw");
    let tick = sandbox.simulate(
        &[OVERHEAD, BENT_PIPE, jammer],
        &[
            &tube[..],
            &["baseband={ mode = 'waveform', errors = 1000000, max_bits = 2000000 }"],
        ]
        .concat(),
    );
    let bench = format!(
        "ebn0 = '{ebn0_db} dB'
        modem = {{ symbol_rate = '10 MBd' }}
        transponder = {{ amplifier = 'hughes-261h', input_backoff = '3 dB', bandwidth = '30 MHz' }}
        interferer = [{{ waveform = 'qpsk', sjr = '10 dB', offset = '7.5 MHz' }}]
        stop = {{ errors = 1000000, max_bits = 2000000 }}"
    );
    sandbox
        .write("bench.toml", bench)
        .ok(&["ber", "bench.toml", "--out", "bench", "--no-report"]);
    let point = sandbox.table("bench/ber");
    assert!(point.first("bit_errors") > 2000.0);
    assert!(
        tick.first("ber_low") <= point.first("ber_high")
            && point.first("ber_low") <= tick.first("ber_high"),
        "{} and {}",
        tick.first("ber"),
        point.first("ber")
    );
}

#[test]
fn weak_interferers_count_as_noise() {
    let sandbox = Sandbox::new();
    let jammer = "[[jammer]]\nname = 'rogue'\nlatitude = 0\nlongitude = 0\ntarget = \
        'own'\neirp = '48 dBW'\n";
    let settings = [
        "baseband={ mode = 'waveform', errors = 2000, max_bits = 2000000 }",
        "link.own.modem.sync=ideal",
    ];
    let folded = sandbox.simulate(
        &[OVERHEAD, BENT_PIPE, jammer],
        &[&settings[..], &["interference.signals=0"]].concat(),
    );
    near(folded.first("ber") / folded.first("ber_theory"), 1.0, 0.1);
    // A tone has no Gaussian tail, and so makes fewer errors at the same power.
    assert!(
        sandbox
            .simulate(&[OVERHEAD, BENT_PIPE, jammer], &settings)
            .first("ber_high")
            < 0.8 * folded.first("ber_low")
    );
}

#[test]
fn a_drowned_link_keeps_its_row_and_loses_lock() {
    let links = Sandbox::new().simulate(
        &[OVERHEAD, DOWNLINK],
        &[
            "baseband.mode=waveform",
            "constellation.geo.payload.power=1uW",
        ],
    );
    assert_eq!(links.integers("locked"), [0]);
    near(links.first("ber"), 0.5, 0.05);
}

#[test]
fn a_good_link_has_an_estimate_where_it_has_no_errors() {
    let estimate = |sync: &str| {
        let links = Sandbox::new().simulate(
            &[OVERHEAD, DOWNLINK],
            &[
                "baseband.mode=waveform",
                "constellation.geo.payload.power=2.5W",
                "constellation.geo.payload.bandwidth=100MHz",
                sync,
            ],
        );
        assert!(links.first("bit_errors") == 0.0 && links.first("ber_theory") < 1e-8);
        let theory = |loss_db| errors_expected(&links, loss_db) / links.first("bits");
        (links.first("ber_estimate"), theory(0.0), theory(0.15))
    };
    // Ideal synchronisation leaves only the filters' ripple.
    let (ideal, theory, _) = estimate("link.own.modem.sync=ideal");
    near(ideal / theory, 1.0, 0.1);
    // The loops' jitter costs a little, and can gain nothing.
    let (with_loops, theory, with_loss) = estimate("link.own.modem.sync=loops");
    assert!(
        (theory..with_loss).contains(&with_loops),
        "{with_loops:e} against {theory:e} to {with_loss:e}"
    );
}

#[test]
fn surroundings_fade_a_link_as_the_closed_form_says() {
    let sandbox = Sandbox::new();
    let links = sandbox.study(
        "land-mobile",
        &[
            "time.step=1min",
            "station.car.speed=5km/h",
            "link.voice.modem.sync=ideal",
            "baseband.errors=100000",
            "baseband.max_bits=300000",
        ],
    );
    let mean = |case, column| links.only("case", case).numbers(column).iter().sum::<f64>() / 10.0;
    assert!(mean("0", "ber") < 0.1 * mean("1", "ber") && mean("1", "ber") < mean("2", "ber"));
    // Ten ticks of some hundred shadows each.
    near(mean("2", "ber") / mean("2", "ber_theory"), 1.0, 0.3);
    assert!(links.first("down_coherence_time_s") > 0.0);
}

#[test]
fn threads_and_other_links_change_nothing() {
    let (sandbox, file) = (Sandbox::new(), project("scenarios/ka-leo.toml"));
    let settings = [
        "--set",
        "time.step=1min",
        "--set",
        "weather.kind=stochastic",
        "--set",
        "link.ka.hysteresis=5",
        "--set",
        "station.karlsruhe.power=50mW",
        "--no-report",
    ];
    for threads in ["1", "2"] {
        sandbox.ok(&[
            &["run", &file, "--out", threads, "--threads", threads],
            &settings[..],
        ]
        .concat());
    }
    for table in sandbox.json("1/run.json")["tables"]
        .as_array()
        .unwrap()
        .iter()
        .map(|name| name.as_str().unwrap())
    {
        assert_eq!(
            sandbox.table(&format!("1/{table}")),
            sandbox.table(&format!("2/{table}")),
            "{table}"
        );
    }
    let another =
        "[[link]]\nname = 'aaa'\nto = 'munich'\ndownlink = '12 GHz'\nselect = 'nearest'\n";
    let text = std::fs::read_to_string(&file)
        .unwrap()
        .replace("[[link]]", &format!("{another}[[link]]"));
    sandbox
        .write("more.toml", text)
        .ok(&[&["run", "more.toml", "--out", "more"], &settings[..]].concat());
    assert!(largest(sandbox.table("1/links").numbers("bit_errors")) > 0.0);
    assert_eq!(
        sandbox.table("more/links").only("link", "ka"),
        sandbox.table("1/links")
    );
}

#[test]
fn any_tick_can_be_dumped() {
    let sandbox = Sandbox::new();
    sandbox
        .write("scenario.toml", [OVERHEAD, BENT_PIPE].concat())
        .ok(&[
            "run",
            "--set",
            "time.duration=1min",
            "--dump",
            "own@20s",
            "--no-report",
        ]);
    let files = std::fs::read_dir(sandbox.path("out/dumps/own-g-tick-2")).unwrap();
    assert!(
        files
            .filter(|file| file.as_ref().unwrap().path().extension().unwrap() == "sigmf-meta")
            .count()
            >= 3
    );
}

#[test]
fn a_rate_that_would_alias_a_jammer_is_refused() {
    let sandbox = Sandbox::new();
    let jammer = "[[jammer]]\nname = 'rogue'\nlatitude = 0\nlongitude = 0\nfrequency = '30.04 \
        GHz'\neirp = '55 dBW'\n";
    sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE, jammer].concat());
    let message = sandbox.refused(&[
        "check",
        "--set",
        "baseband.mode=waveform",
        "--set",
        "link.own.modem.samples_per_symbol=4",
    ]);
    assert!(
        message.contains("would alias") && message.contains("samples_per_symbol = "),
        "{message}"
    );
}

#[test]
fn a_transponder_too_narrow_for_the_symbols_is_refused_in_both_modes() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE].concat());
    for mode in ["baseband.mode=analytic", "baseband.mode=waveform"] {
        let message = sandbox.refused(&[
            "check",
            "--set",
            mode,
            "--set",
            "constellation.geo.payload.bandwidth=9MHz",
        ]);
        assert!(message.contains("too narrow"), "{message}");
    }
}

#[test]
fn named_estimators_take_in_the_uplink_noise_or_say_why_not() {
    let sandbox = Sandbox::new();
    let run = |estimator: &str, setting: &str| {
        let settings = [
            &format!("baseband={{ mode = 'waveform', estimator = '{estimator}' }}")[..],
            "link.own.modem.sync=ideal",
            "constellation.geo.payload.bandwidth=60MHz",
            "constellation.geo.payload.power=30W",
            "station.here.power=12W",
            setting,
        ];
        sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE].concat());
        (
            sandbox.run_file("scenario.toml", &settings),
            sandbox.table("out/links"),
        )
    };
    for estimator in ["semi-analytic", "mean-shift", "variance-scaling"] {
        let (warnings, links) = run(estimator, "seed=1");
        assert!(
            links.first("up_cn_db") < links.first("down_cn_db") - 6.0
                && links.first("ber_theory") < 1e-7
        );
        assert!(!warnings.contains("ber_estimate"), "{warnings}");
        assert_eq!(links.texts("estimate_method"), [estimator]);
        // Variance scaling scatters by 7 % on this many bits.
        near(
            links.first("ber_estimate") / links.first("ber_theory"),
            1.0,
            0.25,
        );
    }
    let (warnings, links) = run(
        "semi-analytic",
        "constellation.geo.payload.amplifier=hughes-261h",
    );
    assert!(
        warnings.contains("cannot integrate")
            && links.texts("estimate_note")[0].contains("uplink noise")
    );
    let (_, links) = run("auto", "link.own.modem.modulation=ddbpsk");
    assert!(links.texts("estimate_note")[0].contains("variance-scaling"));
}

#[test]
fn doubly_differential_modems_make_one_error_in_a_thousand_at_their_threshold() {
    let sandbox = Sandbox::new();
    for (modulation, detector) in [
        ("ddbpsk", "plain"),
        ("ddqpsk", "plain"),
        ("ddbpsk", "multiphase"),
    ] {
        let settings = [
            &format!("link.own.modem.modulation={modulation}")[..],
            &format!("link.own.modem.detector={detector}"),
            "link.own.modem.sync=ideal",
            "constellation.geo.payload.bandwidth=60MHz",
        ];
        let margin_db = sandbox
            .simulate(&[OVERHEAD, DOWNLINK], &settings)
            .first("margin_db");
        let at_threshold = [
            &format!("constellation.geo.payload.power={}dBW", 10.0 - margin_db)[..],
            "baseband={ mode = 'waveform', errors = 1000000, max_bits = 4000000 }",
        ];
        let links = sandbox.simulate(
            &[OVERHEAD, DOWNLINK],
            &[settings.as_slice(), &at_threshold].concat(),
        );
        // Three standard deviations of 2,000 pairs of errors, and the offset's rounding to 0.1 dB.
        near(links.first("ber"), 1e-3, 0.14e-3);
    }
}

#[test]
fn reduced_bandwidth_through_a_tube_is_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE].concat());
    let warns = |amplifier: &str| {
        let settings = [
            "baseband={ mode = 'waveform', max_bits = 1000 }",
            "link.own.modem.spreading={ kind = 'fh', factor = 16, reduced_bandwidth = true }",
            &format!("constellation.geo.payload.amplifier={amplifier}"),
        ];
        sandbox
            .run_file("scenario.toml", &settings)
            .contains("drives the tube")
    };
    assert!(warns("hughes-261h") && !warns("linear"));
}
