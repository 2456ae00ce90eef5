//! `passband solve`, against the budget's own algebra and against runs at its answer.

use crate::scenes::*;
use crate::support::{Sandbox, project};

/// The number of an answer, and which bound it is.
fn solved(sandbox: &Sandbox, args: &[&str]) -> (f64, String) {
    let answer = sandbox.answer(&[&["solve"], args].concat());
    let number = answer["value"].as_str().unwrap().split(' ').next().unwrap();
    (
        number.parse().unwrap(),
        answer["bound"].as_str().unwrap().into(),
    )
}

#[test]
fn a_power_a_dish_and_a_rate_are_those_of_the_algebra() {
    let sandbox = Sandbox::new();
    let scene = OVERHEAD.replace("gain = \"45 dBi\"", "diameter = '1 m'");
    let spare_db = sandbox
        .simulate(&[&scene, DOWNLINK], &[])
        .first("margin_db")
        - 3.0;
    for (key, expected, bound) in [
        (
            "constellation.payload.power",
            10.0 * ratio(-spare_db),
            "at least",
        ),
        (
            "station.here.antenna.diameter",
            ratio(-spare_db / 2.0),
            "at least",
        ),
        (
            "link.own.modem.symbol_rate",
            10.0 * ratio(spare_db),
            "at most",
        ),
        // A key that the file does not have.
        ("link.own.downlink_losses", spare_db, "at most"),
    ] {
        let found = solved(&sandbox, &["--for", key, "--margin", "3dB"]);
        near(found.0 / expected, 1.0, 0.002);
        assert_eq!(found.1, bound, "{key}");
    }
}

#[test]
fn a_rate_at_an_elevation_follows_the_slant_range() {
    let file = project("scenarios/cubesat.toml");
    let args = [
        &file,
        "--for",
        "link.downlink.modem.bit_rate",
        "--margin",
        "3.812",
        "--elevation",
        "20",
    ];
    let expected = 9600.0 * (slant_km(550.0, 0.0) / slant_km(550.0, 20.0)).powi(2);
    near(solved(&Sandbox::new(), &args).0 / expected, 1.0, 0.005);
}

#[test]
fn the_dish_for_a_yearly_availability_just_has_it() {
    let sandbox = Sandbox::new();
    let scene = OVERHEAD
        .replace(
            "gain = \"45 dBi\" }",
            "diameter = '1 m' }\nclimate = 'temperate'",
        )
        .replace("vacuum", "clear");
    sandbox.write("scenario.toml", [&scene, DOWNLINK].concat());
    let (metres, _) = solved(
        &sandbox,
        &[
            "--for",
            "station.antenna.diameter",
            "--availability",
            "99.9%",
        ],
    );
    let yearly = |metres: f64| {
        sandbox.run_file(
            "scenario.toml",
            &[&format!("station.antenna.diameter={metres} m")],
        );
        sandbox
            .table("out/summary")
            .first("yearly_availability_percent")
    };
    assert!(
        yearly(metres) >= 99.9 && yearly(0.99 * metres) < 99.9,
        "{metres}"
    );
}

#[test]
fn a_target_out_of_reach_is_said_to_be() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scenario.toml",
        [
            OVERHEAD,
            DOWNLINK,
            "fixed_ci = '15 dB'\nthreshold = '10 dB'",
        ]
        .concat(),
    );
    let outcome = sandbox.run(&[
        "solve",
        "--for",
        "constellation.payload.power",
        "--margin",
        "6dB",
    ]);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), ""));
    assert!(
        outcome.stderr.contains("no value of")
            && outcome.stderr.contains("the most is a margin of 5.00 dB"),
        "{}",
        outcome.stderr
    );
    assert!(
        sandbox
            .refused(&["solve", "--for", "link.name", "--margin", "1"])
            .contains("does not hold one number")
    );
    assert!(
        sandbox
            .refused(&["solve", "--for", "station.tx_power", "--margin", "1"])
            .contains("did you mean `power`?")
    );
}
