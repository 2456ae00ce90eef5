//! What `report.html` and the CZML file hold. tests/python/test_report.py opens the page in a browser.

use crate::support::Sandbox;
use serde_json::Value;
use std::fs;

/// A downlink from 48 satellites, through the highest.
const SCENARIO: &str = r#"
[time]
start = "2026-04-27T12:00:00Z"
duration = "1 h"
step = "10 s"

[weather]
kind = "vacuum"

[baseband]
mode = "analytic"

[[constellation]]
name = "leo"
walker = { pattern = "delta", satellites = 48, planes = 8, phasing = 1, altitude = "1414 km", inclination = 52 }
payload = { transmit_antenna = { diameter = "0.25 m" }, power = "1.2 W", amplifier = "linear" }

[[station]]
name = "karlsruhe"
latitude = 49.0
longitude = 8.4
min_elevation = 35
antenna = { gain = "20 dBi" }
noise_temperature = "200 K"

[[link]]
name = "ka"
via = "leo"
to = "karlsruhe"
downlink = "18 GHz"
select = "highest"
modem = { modulation = "qpsk", symbol_rate = "500 kBd" }
"#;

fn run(scenario: &str, options: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", scenario);
    sandbox.ok(&[&["run", "scenario.toml", "--out", "out"], options].concat());
    sandbox
}

/// What the page's scripts are given of a run.
fn content(sandbox: &Sandbox) -> Value {
    let page = sandbox.read("out/report.html");
    let (_, rest) = page
        .split_once(r#"<script id="data" type="application/json">"#)
        .unwrap();
    let (json, _) = rest.split_once("</script>").unwrap();
    serde_json::from_str::<Value>(json).unwrap()["content"].take()
}

fn summary_cell(content: &Value, column: &str) -> Value {
    let columns = content["summary"]["columns"].as_array().unwrap();
    let position = columns.iter().position(|name| name == column).unwrap();
    content["summary"]["rows"][0][position].clone()
}

fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    values.into_iter().fold([f64::NAN; 2], widen)
}

#[test]
fn the_report_is_made_again_from_the_folder_alone() {
    let sandbox = run(SCENARIO, &[]);
    let first = sandbox.read("out/report.html");
    fs::remove_file(sandbox.path("scenario.toml")).unwrap();
    fs::remove_file(sandbox.path("out/report.html")).unwrap();
    fs::rename(sandbox.path("out"), sandbox.path("moved")).unwrap();
    assert!(
        sandbox
            .ok(&["report", "moved"])
            .stdout
            .contains("report.html")
    );
    assert!(first == sandbox.read("moved/report.html"));
    assert!(sandbox.refused(&["report", "out"]).contains("run.json"));
}

#[test]
fn a_thinned_series_keeps_its_extremes() {
    let sandbox = run(SCENARIO, &["--set", "time.duration=3 d"]);
    let (content, links) = (content(&sandbox), sandbox.table("out/links"));
    let series = &content["links"][0]["series"];
    assert!(series["ticks_per_bin"].as_u64() > Some(1));
    for column in ["sinr_db", "down_doppler_hz", "down_elevation_deg"] {
        let bins = series["columns"][column].as_array().unwrap();
        let kept = bins.iter().flat_map(|end| end.as_array().unwrap());
        let kept = extent(kept.filter_map(Value::as_f64));
        for (kept, all) in kept.into_iter().zip(extent(links.numbers(column))) {
            // The page holds five digits.
            assert!((kept / all - 1.0).abs() < 1e-4, "{column}: {kept}, {all}");
        }
    }
}

#[test]
fn without_a_summary_the_answer_is_the_same() {
    let all = ["--set", "link.ka.select=all"];
    let with = content(&run(SCENARIO, &all));
    let links_only = format!("{SCENARIO}\n[output]\ntables = [\"links\"]\n");
    let sandbox = run(&links_only, &all);
    assert!(!sandbox.path("out/summary").exists());
    let without = content(&sandbox);
    for column in [
        "availability_percent",
        "sinr_min_db",
        "worst_time",
        "worst_satellite",
        "worst_cause",
    ] {
        assert_eq!(
            summary_cell(&with, column),
            summary_cell(&without, column),
            "{column}"
        );
    }
}

#[test]
fn a_report_can_be_narrowed_to_a_link_and_a_case() {
    let sweep = "[sweep]\n\"station.karlsruhe.min_elevation\" = [10, 40]\n";
    let sandbox = run(&format!("{SCENARIO}{sweep}"), &[]);
    assert_eq!(
        summary_cell(&content(&sandbox), "case"),
        1,
        "the worst comes first"
    );
    sandbox.ok(&["report", "out", "--link", "k*", "--case", "0"]);
    assert_eq!(content(&sandbox)["summary"]["total"], 1);
    assert_eq!(summary_cell(&content(&sandbox), "case"), 0);
    assert!(
        sandbox
            .refused(&["report", "out", "--link", "ku"])
            .contains("--link ku")
    );
}

#[test]
fn very_long_names_do_not_swell_the_page() {
    let name = "x".repeat(20_000);
    let scenario = SCENARIO.replace("karlsruhe", &name);
    let sandbox = run(&scenario, &["--set", "time.duration=3 d"]);
    assert!(sandbox.table("out/passes").rows() * name.len() > 10_000_000);
    assert!(sandbox.read("out/report.html").len() < 10_000_000);
}

#[test]
fn czml_refuses_what_it_cannot_do_and_leaves_no_file() {
    let sandbox = run(SCENARIO, &["--no-report"]);
    assert!(!sandbox.path("out/report.html").exists());
    assert!(
        sandbox
            .refused(&["czml", "out", "--case", "1"])
            .contains("no case 1")
    );
    assert!(
        sandbox
            .refused(&["czml", "out", "--link", "ku*"])
            .contains("ku*")
    );
    let names = fs::read_dir(sandbox.path("out")).unwrap().flatten();
    assert!(
        !names
            .into_iter()
            .any(|entry| entry.file_name().to_string_lossy().contains("czml"))
    );

    sandbox.write("mine.czml", "precious");
    assert!(
        sandbox
            .refused(&["czml", "out", "--out", "mine.czml"])
            .contains("--overwrite")
    );
    assert_eq!(sandbox.read("mine.czml"), "precious");
    sandbox.ok(&[
        "czml",
        "out",
        "--out",
        "mine.czml",
        "--overwrite",
        "--link",
        "k?",
    ]);
    assert_eq!(sandbox.json("mine.czml")[0]["id"], "document");
}
