//! Files as people type them and as spreadsheets save them give the rows of the clean file.

use crate::support::{Sandbox, Table};

const SCENARIO: &str = r#"[time]
start = "2026-04-27T00:00:00Z"
duration = "90 min"
step = "5 min"

[weather]
file = "rain.csv"

[baseband]
mode = "analytic"

[[constellation]]
name = "geo"
geostationary = [{ longitude = -5 }]
payload = { amplifier = { file = "tube.csv" } }

[[station]]
name = "fleet"
file = "stations.csv"
antenna = { pattern_file = "pattern.csv", pointing_error = 0.5 }

[[station]]
name = "fähre"
waypoints_file = "route.csv"
power = "1 W"

[[link]]
from = "fähre"
to = "fleet"
uplink = "28 GHz"
downlink = "18 GHz"
modem = { symbol_rate = "500 kBd" }
"#;

const TABLES: [(&str, &str); 5] = [
    (
        "stations.csv",
        "name,latitude,longitude\nKöln,49.0,8.4\nPorto,41.5,-8.5\n",
    ),
    (
        "route.csv",
        "time,latitude,longitude\n2026-04-27T00:00:00Z,54.5,10.25\n\
         2026-04-27T02:00:00Z,55.5,11.25\n",
    ),
    (
        "rain.csv",
        "time,rain_rate\n2026-04-27T00:00:00Z,0.5\n2026-04-27T02:00:00Z,12.5\n",
    ),
    ("pattern.csv", "angle,gain\n0,40.5\n1.5,30.5\n180,-10.5\n"),
    (
        "tube.csv",
        "input_backoff,output_backoff,phase\n20,14.1,0.5\n10,4.8,6.5\n6,1.9,12.5\n\
         3,0.5,17.5\n0,0,22.5\n",
    ),
];

type Respell = fn(&str) -> String;
type Encode = fn(&str) -> Vec<u8>;

fn save(scenario: Respell, table: Respell, encode: Encode) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", encode(&scenario(SCENARIO)));
    for (name, content) in TABLES {
        sandbox.write(name, encode(&table(content)));
    }
    sandbox
}

#[track_caller]
fn links(sandbox: &Sandbox) -> Table {
    sandbox.ok(&["run", "scenario.toml", "--no-report"]);
    sandbox.table("out/links")
}

fn unchanged(text: &str) -> String {
    text.into()
}

fn utf8(text: &str) -> Vec<u8> {
    text.into()
}

fn replaced(text: &str, changes: &[(&str, &str)]) -> String {
    changes
        .iter()
        .fold(text.into(), |text, (from, to)| text.replace(from, to))
}

#[test]
fn every_encoding_gives_the_same_rows() {
    let clean = links(&save(unchanged, unchanged, utf8));
    assert_eq!(clean.rows(), 2 * 18);
    let encodings: [Encode; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.chars().map(|latin| latin as u8).collect(),
    ];
    for encode in encodings {
        assert_eq!(links(&save(unchanged, unchanged, encode)), clean);
    }
}

#[test]
fn every_spelling_gives_the_same_rows() {
    let clean = links(&save(unchanged, unchanged, utf8));
    let scenarios: [Respell; 4] = [
        |text| {
            replaced(
                text,
                &[
                    ("28 GHz", "28GHz"),
                    ("kBd", "ksym/s"),
                    ("1 W", "30 dBm"),
                    ("90 min", "1h30m"),
                ],
            )
        },
        |text| replaced(text, &[("T00:00:00Z", ""), ("= -5", "= \"−5\"")]),
        |text| {
            replaced(
                text,
                &[
                    ("\"2026-04-27T00:00:00Z\"", "2026-04-27"),
                    ("= -5", "= \"5°00'W\""),
                ],
            )
        },
        |text| replaced(text, &[("T00:00:00Z", " 02:00:00+02:00"), ("step", "Step")]),
    ];
    let tables: [Respell; 4] = [
        |text| replaced(text, &[(",", ";"), (".", ",")]),
        |text| format!("Survey, spring 2026\n\n{}", text.replace('\n', "\n,,\n\n")),
        |text| {
            replaced(
                text,
                &[
                    ("latitude,longitude", "LAT,Lng"),
                    ("gain", "Gain (dBi)"),
                    (",-", ",−"),
                    ("T00:00:00Z", ""),
                ],
            )
        },
        |text| {
            replaced(
                text,
                &[
                    ("longitude", "lon"),
                    ("49.0,8.4", "49°00'N,8.4 E"),
                    ("T02:00:00Z", " 03:00+01:00"),
                ],
            )
        },
    ];
    for (scenario, table) in scenarios.into_iter().zip(tables) {
        assert_eq!(links(&save(scenario, table, utf8)), clean);
    }
}

#[test]
fn ambiguities_are_named_and_all_at_once() {
    let scenario: Respell = |text| {
        replaced(
            text,
            &[
                ("1 W", "1 mw"),
                ("28 GHz", "28,000 MHz"),
                ("2026-04-27T00:00:00Z", "04/05/2026"),
            ],
        )
    };
    let message = save(scenario, unchanged, utf8).refused(&["check", "scenario.toml"]);
    for part in [
        "\"1 mW\" or \"1 MW\"",
        "28000 or 28.000",
        "2026-04-05 or 2026-05-04",
    ] {
        assert!(message.contains(part), "{part} in\n{message}");
    }
    let table: Respell = |text| replaced(text, &[("41.5", "95"), ("12.5", "heavy"), ("55.5", "")]);
    let message = save(unchanged, table, utf8).refused(&["check", "scenario.toml"]);
    for place in ["stations.csv:3", "rain.csv:3", "route.csv:3", "tube.csv:4"] {
        assert!(message.contains(place), "{place} in\n{message}");
    }
}
