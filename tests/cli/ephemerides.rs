//! A constellation from an ephemeris, against the same orbits given by their elements.

use crate::support::{Sandbox, Table};
use passband::units::{Duration, Instant};

const SCENARIO: &str = r#"
time = { start = "2026-04-27T12:00:00Z", duration = "6 h", step = "7 s" }
weather = { kind = "stochastic" }
baseband = { mode = "analytic" }
constellation = [{ name = "leo", file = "orbits.oem" }]
station = [{ name = "north", latitude = 80, longitude = 15, climate = "temperate" }]
link = [{ to = "north", downlink = "8 GHz", select = "highest" }]
"#;

const ELEMENTS: &str = "--set=constellation.leo={ name = 'leo', orbits = [\
    { name = 'A', altitude = '700 km', inclination = 90, raan = 0 }, \
    { name = 'B', altitude = '700 km', inclination = 90, raan = 90 }] }";

/// Two circular polar orbits that start on their nodes, with a state at each of some minutes.
fn ephemeris(minutes: std::ops::RangeInclusive<i32>) -> String {
    let (start, radius): (Instant, f64) = ("2026-04-27T12:00:00Z".parse().unwrap(), 7078.137);
    let rate = (398_600.441_8 / radius.powi(3)).sqrt();
    let segment = |(name, [x, y]): (&str, [f64; 2])| {
        let state = |minute| {
            let elapsed = Duration::from_minutes(f64::from(minute));
            let (sin, cos) = (rate * elapsed.seconds()).sin_cos();
            let numbers = [
                x * cos,
                y * cos,
                sin,
                -x * sin * rate,
                -y * sin * rate,
                cos * rate,
            ];
            format!(
                "{} {}\n",
                start + elapsed,
                numbers
                    .map(|number| format!("{:.9}", number * radius))
                    .join(" ")
            )
        };
        let states = String::from_iter(minutes.clone().map(state));
        format!(
            "META_START\nOBJECT_NAME = {name}\nCENTER_NAME = EARTH\nREF_FRAME = TEME\nTIME_SYSTEM = UTC\nMETA_STOP\n{states}"
        )
    };
    format!(
        "CCSDS_OEM_VERS = 2.0\n{}",
        [("A", [1.0, 0.0]), ("B", [0.0, 1.0])].map(segment).concat()
    )
}

fn sandbox(minutes: std::ops::RangeInclusive<i32>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", SCENARIO)
        .write("orbits.oem", ephemeris(minutes));
    sandbox
}

fn run(sandbox: &Sandbox, out: &str, more: &[&str]) -> String {
    sandbox
        .ok(&[&["run", "s.toml", "--no-report", "--out", out], more].concat())
        .stderr
}

#[test]
fn links_and_passes_are_those_of_the_elements() {
    let sandbox = sandbox(0..=360);
    assert!(!run(&sandbox, "table", &[]).contains("warning"));
    run(&sandbox, "elements", &[ELEMENTS]);
    let both =
        |table: &str| ["table", "elements"].map(|out| sandbox.table(&format!("{out}/{table}")));
    let worst = |[one, other]: &[Table; 2], values: &dyn Fn(&Table) -> Vec<f64>| {
        assert!(one.rows() > 4 && one.rows() == other.rows());
        values(one)
            .iter()
            .zip(values(other))
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max)
    };
    // The file's nine decimals hold a millimetre, and passes are searched to 0.1 ms.
    assert!(worst(&both("links"), &|links| links.numbers("down_range_km")) < 1e-6);
    assert!(worst(&both("links"), &|links| links.numbers("down_doppler_hz")) < 1e-3);
    assert!(
        worst(&both("passes"), &|passes| passes
            .integers("rise")
            .iter()
            .map(|micros| *micros as f64)
            .collect())
            < 200.0
    );
}

#[test]
fn a_satellite_is_absent_where_it_has_no_states() {
    let sandbox = sandbox(22..=125);
    let said = run(&sandbox, "out", &[]);
    assert!(
        said.contains(
            "A has no states from 2026-04-27T12:00:00Z to 2026-04-27T12:22:00Z, and 1 more"
        ),
        "{said}"
    );
    let passes = sandbox.table("out/passes");
    let minutes = |column| {
        Vec::from_iter(
            passes
                .integers(column)
                .iter()
                .map(|micros| (micros / 1_000_000 - 1_777_291_200) / 60),
        )
    };
    assert_eq!(
        (minutes("rise")[0], minutes("set").into_iter().max()),
        (22, Some(125))
    );
    assert_eq!(passes.integers("clipped"), [1; 4]);
    let late = sandbox.refused(&["check", "s.toml", "--set=time.start=2026-04-28"]);
    assert!(late.contains("never extrapolated"), "{late}");
    let unstated = sandbox
        .ok(&["check", "s.toml", "--set=time.start=null"])
        .stdout;
    assert!(
        unstated.contains("from 2026-04-27T12:22:00Z."),
        "{unstated}"
    );
}

#[test]
fn shards_and_resuming_give_the_rows_of_one_swept_run() {
    let (sandbox, sweep) = (
        sandbox(10..=300),
        "--set=sweep={ 'constellation.leo.satellites' = [['A'], ['A', 'B']] }",
    );
    run(&sandbox, "whole", &[sweep]);
    run(&sandbox, "cut", &[sweep, "--shard=1/3"]);
    sandbox.write("orbits.oem", ephemeris(10..=301));
    let changed = sandbox.refused(&["run", "s.toml", "--out=cut", sweep, "--resume"]);
    assert!(changed.contains("orbits.oem"), "{changed}");
    run(
        sandbox.write("orbits.oem", ephemeris(10..=300)),
        "cut",
        &[sweep, "--resume"],
    );
    for table in ["links", "passes"] {
        assert_eq!(
            sandbox.table(&format!("cut/{table}")),
            sandbox.table(&format!("whole/{table}"))
        );
    }
}
