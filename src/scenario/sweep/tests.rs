//! Documents and their sweeps, on a small file type of their own.

use crate::input::{Document, Problems, Text};
use crate::scenario::Sweep;
use crate::units::{Angle, Duration, Frequency, Instant, Latitude};
use arrow::array::AsArray;
use arrow::datatypes::{Float64Type, Int64Type};
use proptest::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct File {
    seed: Option<u64>,
    start: Option<Instant>,
    step: Option<Duration>,
    #[serde(default)]
    station: Vec<Station>,
    modem: Option<Modem>,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Station {
    name: String,
    latitude: Latitude,
    min_elevation: Option<Angle>,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Modem {
    sync: Option<Sync>,
    carrier: Option<Frequency>,
    rolloff: Option<f64>,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Sync {
    Ideal,
    TrackingLoops,
}

const CLEAN: &str = "seed = 1000
start = '2026-04-27T00:00:00Z'
[[station]]
name = 'v1.2'
latitude = 49
min_elevation = 10
[modem]
sync = 'tracking-loops'
carrier = '28 GHz'
rolloff = 0.5
";

fn parse(content: &str, settings: &[&str], problems: &mut Problems) -> Option<Document> {
    let settings: Vec<_> = settings.iter().map(ToString::to_string).collect();
    Document::parse(&Text::built_in("a.toml", content), &settings, problems)
}

fn read(content: &str, settings: &[&str]) -> Result<File, Problems> {
    let mut problems = Problems::default();
    let file =
        parse(content, settings, &mut problems).and_then(|document| document.read(&mut problems));
    problems.finish(file).map(|(file, _)| file)
}

fn sweep(lines: &str, settings: &[&str]) -> Result<Sweep, Problems> {
    let mut problems = Problems::default();
    let document = parse(&format!("{CLEAN}[sweep]\n{lines}"), settings, &mut problems).unwrap();
    let sweep = Sweep::new::<File>(document, &mut problems);
    problems.finish(sweep).map(|(sweep, _)| sweep)
}

#[track_caller]
fn assert_says(problems: &Problems, parts: &[&str]) {
    let shown = problems.to_string();
    assert_eq!(problems.errors().count(), parts.len(), "{shown}");
    for (problem, part) in problems.errors().zip(parts) {
        assert!(problem.to_string().contains(part), "{part} in\n{shown}");
    }
}

#[test]
fn spellings_of_one_file_agree() {
    let loose = "Seed\u{a0}= 1e3\nSTART = 2026-04-27\n[Station]\nname = 'v1.2'\nlatitude = '49 N'\nmin-elevation = 10
[[modem]]\nsync = 'Tracking_Loops'\ncarrier = '28GHz'\nRollOff = '0,5'";
    assert_eq!(read(loose, &[]).unwrap(), read(CLEAN, &[]).unwrap());
}

#[test]
fn settings_build_and_change_a_file() {
    let settings = [
        "seed=1_000",
        "start=2026-04-27",
        "station.0.name=v1.2",
        "station.v1.2.latitude = 49",
        "station[1]={ name = 'gone', latitude = 0 }",
        "station.gone=null",
        "station.min_elevation=10",
        "modem.sync=\"ideal\"",
        "modem.sync=tracking-loops",
        "modem.carrier=28 GHz",
        "modem.rolloff=.5",
    ];
    assert_eq!(read("", &settings).unwrap(), read(CLEAN, &[]).unwrap());
}

#[test]
fn wrong_settings_point_at_the_argument() {
    let settings = [
        "seed",
        "station.v1.3.latitude=1",
        "seed.x=1",
        "modem=[a",
        "modem.carier=1 Hz",
        "station.0.latitude=91",
    ];
    let parts = [
        "KEY=VALUE",
        "use one of v1.2",
        "single value",
        "not valid TOML",
        "| station.0.latitude=91",
        "`carrier`",
    ];
    assert_says(&read(CLEAN, &settings).unwrap_err(), &parts);
}

#[test]
fn all_mistakes_come_together_and_none_follows_from_another() {
    let content = "seed = -1
[[station]]
nmae = 'a'
latitude = 91
[[station]]
[modem]
sync = 'idael'
carrier = 28
rolloff = nan
start = 2026-04-27";
    let parts = [
        "0 or more",
        "did you mean `name`",
        "a.toml:4:12",
        "needs `name`, `latitude`",
        "did you mean `ideal`",
        "has no unit",
        "a finite number",
        "top of the file",
    ];
    assert_says(&read(content, &[]).unwrap_err(), &parts);
}

#[test]
fn slips_in_toml_come_together_with_their_fixes() {
    let content = "a = 28 GHz\nb = “x”\nc = \"C:\\Users\\me\"\nd = { e = 1.2 m, f = 1 }\n\
        g = 0,5\nh = 1\nh = 2\n";
    let shown = read(content, &[]).unwrap_err().to_string();
    for part in [
        "write \"28 GHz\"",
        "curly",
        "single quotes",
        "write \"1.2 m\"",
        "write 0.5",
        "`h` is given twice",
    ] {
        assert!(shown.contains(part), "{part} in\n{shown}");
    }
}

#[test]
fn later_checks_point_at_the_nearest_place() {
    let document = parse(CLEAN, &["modem.rolloff=7"], &mut Problems::default()).unwrap();
    for (key, place) in [
        ("station.0.latitude", "a.toml:5:12"),
        ("station.v1.2.antenna.gain", "a.toml:3:1"),
        ("modem.rolloff", "--set"),
        ("weather.kind", "a.toml: wrong"),
    ] {
        let shown = document.error(key, "wrong").to_string();
        assert!(shown.contains(place), "{shown}");
    }
}

#[test]
fn a_sweep_is_the_grid_of_its_keys() {
    let lines = "seed = { from = 1, to = 2 }\n'station.0.min_elevation' = [5, '10 deg']\n\
        modem.carrier = ['1 GHz', '2 MHz', '3 Hz']";
    let sweep = sweep(lines, &[]).unwrap();
    assert_eq!(sweep.cases(), 12);
    let problems = &mut Problems::default();
    let case: File = sweep.case(7, problems).unwrap().read(problems).unwrap();
    assert_eq!(
        case,
        read(
            CLEAN,
            &["seed=2", "station.0.min_elevation=5", "modem.carrier=2 MHz"]
        )
        .unwrap()
    );
    let columns = sweep.columns();
    let names: Vec<_> = columns
        .iter()
        .map(|(field, _)| field.name().as_str())
        .collect();
    assert_eq!(
        names,
        ["seed", "station_0_min_elevation_deg", "modem_carrier_hz"]
    );
    assert_eq!(columns[0].1.as_primitive::<Int64Type>().value(7), 2);
    assert_eq!(columns[2].1.as_primitive::<Float64Type>().value(7), 2e6);
}

#[test]
fn ranges_and_settings_make_axes() {
    let range = sweep("modem.rolloff = { from = 0.1, to = 0.3, step = 0.1 }", &[]).unwrap();
    assert_eq!(
        range.to_json().to_string(),
        r#"{"modem.rolloff":[0.1,0.2,0.3]}"#
    );
    let vapour = "station.0.name = { from = '5 g/m3', to = '7 g/m3' }";
    assert_eq!(
        sweep(vapour, &[]).unwrap().to_json()["station.0.name"].to_string(),
        r#"["5 g/m3","6 g/m3","7 g/m3"]"#
    );
    let cases = |settings| {
        sweep("seed = [1, 2]\nmodem.rolloff = [0.1, 0.2]", settings)
            .unwrap()
            .cases()
    };
    assert_eq!(
        (
            cases(&["seed=5"]),
            cases(&["sweep.modem.rolloff=[0.1, 0.2, 0.3]"])
        ),
        (2, 6)
    );
}

#[test]
fn swept_minutes_are_not_metres() {
    let (field, steps) = &sweep("step = ['2m', '30 s']", &[]).unwrap().columns()[0];
    assert_eq!(field.name(), "step_s");
    assert_eq!(steps.as_primitive::<Float64Type>().values(), &[120.0, 30.0]);
}

#[test]
fn swept_tables_change_only_their_own_keys() {
    let lines = "modem = [{ sync = 'ideal', carrier = '1 GHz' }, { sync = 'ideal' }]\n\
        station = [{ min_elevation = 5 }]";
    let (sweep, problems) = (sweep(lines, &[]).unwrap(), &mut Problems::default());
    let case: File = sweep.case(1, problems).unwrap().read(problems).unwrap();
    assert_eq!(
        case,
        read(CLEAN, &["modem.sync=ideal", "station.0.min_elevation=5"]).unwrap()
    );
    assert_eq!(
        sweep.label(0),
        "modem.sync = ideal, modem.carrier = 1 GHz, station.min_elevation = 5"
    );
    let (field, carriers) = &sweep.columns()[1];
    assert_eq!(field.name(), "modem_carrier_hz");
    assert_eq!(
        carriers.as_primitive::<Float64Type>().values(),
        &[1e9, 28e9]
    );
}

#[test]
fn a_wrong_sweep_is_refused_at_its_value() {
    assert_says(
        &sweep("seed = []\nstart = { from = 2, to = 1 }", &[]).unwrap_err(),
        &["no values", "a range has"],
    );
    assert_says(
        &sweep("seed = { from = 1, to = 1e15 }", &[]).unwrap_err(),
        &["limit is 100000"],
    );
    let grid = "seed = { from = 1, to = 1000 }\nmodem.rolloff = { from = 0, to = 1, step = 0.001 }";
    assert_says(&sweep(grid, &[]).unwrap_err(), &["1001000 cases"]);
    let mut problems = Problems::default();
    let case = sweep("modem.sync = ['ideal', 'wrong']", &[])
        .unwrap()
        .case(1, &mut problems)
        .unwrap();
    assert!(case.read::<File>(&mut problems).is_none());
    assert_says(&problems, &["a.toml:12:24"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn any_damage_gives_a_file_or_an_error(
        at in 0..CLEAN.len() - 3,
        cut in 0..3usize,
        patch in "[\\[\\]{}=.,'\"\\\\\n #é“\u{a0}0a]{0,3}",
    ) {
        let content = format!("{}{patch}{}", &CLEAN[..at], &CLEAN[at + cut..]);
        if let Err(problems) = read(&content, &[]) {
            prop_assert!(problems.to_string().contains("a.toml"), "{content}");
        }
    }

    #[test]
    fn any_setting_gives_a_file_or_an_error(
        setting in "((station|modem|sweep|name|0|1|é|)[.\\[]?){1,4}=(null|1|é|\\{\\}|\\[\\]|\\[\\{\\}\\]|)",
    ) {
        if let Err(problems) = read(CLEAN, &[&setting]) {
            prop_assert!(problems.to_string().contains("error: "));
        }
    }
}
