//! Runs that are stopped, killed, starved of disk or cut into shards, and still give the same rows.

use crate::support::{Sandbox, Table, project};
use std::collections::BTreeMap;
use std::fs;

/// A sandbox with `storm.toml` and `curve.toml`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["storm.toml", "curve.toml"] {
        sandbox.write(
            name,
            fs::read(project(&format!("tests/data/{name}"))).unwrap(),
        );
    }
    sandbox
}

/// The arguments that run `storm.toml` into a folder.
fn storm<'a>(out: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    [&["run", "storm.toml", "--no-report", "--out", out], more].concat()
}

fn is_complete(sandbox: &Sandbox, folder: &str) -> bool {
    sandbox.json(&format!("{folder}/run.json"))["complete"]
        .as_bool()
        .unwrap()
}

/// Every table that has a part. Reading them proves that each part is whole.
fn tables(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Table> {
    let manifest = sandbox.json(&format!("{folder}/run.json"));
    (manifest["tables"].as_array().unwrap().iter())
        .map(|name| {
            (
                name.as_str().unwrap().to_owned(),
                format!("{folder}/{}", name.as_str().unwrap()),
            )
        })
        .filter(|(_, path)| sandbox.path(path).exists())
        .map(|(name, path)| (name, sandbox.table(&path)))
        .collect()
}

#[track_caller]
fn assert_same_rows(sandbox: &Sandbox, one: &str, other: &str) {
    assert!(is_complete(sandbox, one) && is_complete(sandbox, other));
    let (one, other) = (tables(sandbox, one), tables(sandbox, other));
    assert!(one.keys().eq(other.keys()), "{one:?}\n{other:?}");
    for (name, table) in &one {
        assert_eq!(table, &other[name], "{name}");
    }
}

/// Runs a command whole into `whole`, and as shards, last first and all at once, into `cut`.
fn run_whole_and_in_shards(sandbox: &Sandbox, command: &[&str], count: usize) {
    sandbox.ok(&[command, &["--no-report", "--out", "whole"]].concat());
    std::thread::scope(|scope| {
        for shard in (0..count).rev().map(|index| format!("{index}/{count}")) {
            scope.spawn(move || {
                sandbox.ok(&[command, &["--out", "cut", "--shard", &shard]].concat())
            });
        }
    });
    assert!(!is_complete(sandbox, "cut"));
    sandbox.ok(&["finish", "cut", "--no-report"]);
    assert_same_rows(sandbox, "whole", "cut");
}

#[test]
fn shards_equal_one_run_with_handovers_and_stochastic_weather() {
    let sandbox = sandbox();
    run_whole_and_in_shards(&sandbox, &["run", "storm.toml"], 7);
    assert!(sandbox.table("cut/handovers").rows() > 10);
    let fades = sandbox.table("cut/links").numbers("down_scintillation_db");
    assert!(fades.iter().any(|db| *db > 0.0) && fades.iter().any(|db| *db < 0.0));
}

#[test]
fn shards_equal_one_run_of_the_waveform() {
    let sandbox = sandbox();
    let settings = [
        "--set=baseband={ max_bits = 2000 }",
        "--set=time.step=4 min",
    ];
    run_whole_and_in_shards(
        &sandbox,
        &[&["run", "storm.toml"], &settings[..]].concat(),
        4,
    );
    assert!(
        sandbox
            .table("cut/links")
            .integers("bit_errors")
            .iter()
            .sum::<i64>()
            > 0
    );
}

#[test]
fn shards_equal_one_bench_even_if_some_have_no_points() {
    let sandbox = sandbox();
    run_whole_and_in_shards(&sandbox, &["ber", "curve.toml"], 8);
    assert_eq!(sandbox.table("cut/ber").rows(), 6);
}

#[test]
fn each_case_of_a_sweep_equals_its_own_run() {
    let sandbox = sandbox();
    let sweep = r#"--set=sweep={ seed = [1, 2], "jammer.rogue.eirp" = ["30 dBW", "50 dBW"] }"#;
    run_whole_and_in_shards(&sandbox, &["run", "storm.toml", sweep], 3);
    let cases = sandbox.table("cut/cases");
    assert_eq!(cases.integers("seed"), [1, 1, 2, 2]);
    assert_eq!(
        cases.numbers("jammer_rogue_eirp_dbw"),
        [30.0, 50.0, 30.0, 50.0]
    );
    for (name, table) in tables(&sandbox, "cut") {
        assert!(table.0.column_by_name("case").is_some(), "{name}");
    }

    sandbox.ok(&storm(
        "alone",
        &["--seed=2", "--set=jammer.rogue.eirp=30 dBW"],
    ));
    let links = sandbox.table("cut/links");
    let sinr_in = |wanted: i64| -> Vec<f64> {
        let rows = links
            .integers("case")
            .into_iter()
            .zip(links.numbers("sinr_db"));
        rows.filter(|(case, _)| *case == wanted)
            .map(|(_, sinr)| sinr)
            .collect()
    };
    assert!(sinr_in(2) == sandbox.table("alone/links").numbers("sinr_db"));
    assert!(sinr_in(2) != sinr_in(0) && sinr_in(2) != sinr_in(3));
}

#[test]
fn finish_names_the_missing_shards_and_resume_fills_them() {
    let sandbox = sandbox();
    for shard in ["0/4", "2/4"] {
        sandbox.ok(&storm("out", &["--shard", shard]));
    }
    assert!(
        sandbox
            .refused(&["finish", "out"])
            .contains("shards 1/4, 3/4")
    );
    sandbox.ok(&storm("out", &["--resume"]));
    sandbox.ok(&storm("whole", &[]));
    assert_same_rows(&sandbox, "whole", "out");
    // A job array that is sent again finds nothing to do.
    sandbox.ok(&storm("out", &["--shard", "1/4", "--resume"]));
    sandbox.ok(&["finish", "out", "--no-report"]);
    assert_same_rows(&sandbox, "whole", "out");
}

#[test]
fn results_are_replaced_only_when_asked_and_only_by_a_sound_run() {
    let sandbox = sandbox();
    sandbox.ok(&storm("out", &[]));
    sandbox.write("out/notes.txt", "mine");
    let before = tables(&sandbox, "out");
    assert!(
        sandbox
            .refused(&storm("out", &["--seed=8"]))
            .contains("--overwrite")
    );
    assert!(
        sandbox
            .refused(&["ber", "curve.toml", "--out", "out"])
            .contains("--overwrite")
    );
    sandbox.refused(&storm("out", &["--overwrite", "--set=time.step=never"]));
    assert_eq!(tables(&sandbox, "out"), before);

    sandbox.ok(&[
        "ber",
        "curve.toml",
        "--out",
        "out",
        "--overwrite",
        "--no-report",
    ]);
    assert!(sandbox.path("out/ber").exists() && !sandbox.path("out/links").exists());
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
}

#[test]
fn resuming_is_refused_after_a_change_to_the_scenario_or_an_input() {
    let sandbox = sandbox();
    let skyline = |height: u8| format!("azimuth,elevation\n0,{height}\n180,12\n");
    let run = |more| storm("out", &["--set=station.ulm.horizon_file=skyline.csv", more]);
    let scenario = sandbox.read("storm.toml");
    sandbox
        .write("skyline.csv", skyline(15))
        .ok(&run("--shard=0/2"));

    sandbox.write("storm.toml", scenario.replace("45 dBW", "44 dBW"));
    assert!(
        sandbox
            .refused(&run("--resume"))
            .contains("`jammer.0.eirp` has changed")
    );
    sandbox
        .write("storm.toml", &scenario)
        .write("skyline.csv", skyline(16));
    assert!(
        sandbox
            .refused(&run("--resume"))
            .contains("skyline.csv has changed")
    );
    sandbox.write("skyline.csv", skyline(15));
    assert!(
        sandbox
            .refused(&[run("--resume"), vec!["--seed=8"]].concat())
            .contains("seed")
    );
    assert!(!is_complete(&sandbox, "out"));

    sandbox.ok(&run("--resume"));
    assert!(is_complete(&sandbox, "out"));
}

#[cfg(unix)]
mod stopped {
    use super::*;
    use std::process::{Command, Output, Stdio};
    use std::time::Duration;

    /// Long enough for a signal to arrive well before the end.
    const LONG: [&str; 2] = ["--set=time.duration=14 d", "--threads=1"];

    /// Resumes the long run in `out`, and sends it a signal once it is writing a part.
    fn signalled(sandbox: &Sandbox, signal: &str) -> Output {
        let mut command = sandbox.command(&storm("out", &[LONG[0], LONG[1], "--resume"]));
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let partial = sandbox.path("out/.passband/partial");
        while !fs::read_dir(&partial).is_ok_and(|mut files| files.next().is_some()) {
            assert!(
                child.try_wait().unwrap().is_none(),
                "the run ended before it wrote"
            );
            std::thread::sleep(Duration::from_millis(1));
        }
        let kill = format!("kill -{signal} {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        child.wait_with_output().unwrap()
    }

    /// Resumes the long run where no file may pass 100 kB, so that writes fail as on a full disk.
    fn starved(sandbox: &Sandbox) -> Output {
        let passband = sandbox.command(&storm("out", &[LONG[0], "--resume"]));
        Command::new("sh")
            .args(["-c", r#"trap '' XFSZ; ulimit -f 200; exec "$0" "$@""#])
            .arg(passband.get_program())
            .args(passband.get_args())
            .envs(
                passband
                    .get_envs()
                    .filter_map(|(name, value)| Some((name, value?))),
            )
            .current_dir(sandbox.path(""))
            .output()
            .unwrap()
    }

    #[test]
    fn ctrl_c_a_kill_and_a_full_disk_leave_whole_parts_and_resume_to_the_same_rows() {
        let sandbox = sandbox();
        let says = |output: &Output, part: &str| {
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.code() == Some(1) && message.contains(part),
                "{message}"
            );
        };
        says(&signalled(&sandbox, "INT"), "--resume");
        let saved = tables(&sandbox, "out");
        assert!(saved["links"].rows() > 0 && !is_complete(&sandbox, "out"));
        assert!(sandbox.refused(&["finish", "out"]).contains("incomplete"));

        assert_eq!(signalled(&sandbox, "KILL").status.code(), None);
        assert_eq!(tables(&sandbox, "out"), saved);

        says(&starved(&sandbox), "make room");
        assert_eq!(tables(&sandbox, "out"), saved);
        assert_eq!(
            fs::read_dir(sandbox.path("out/.passband/partial"))
                .unwrap()
                .count(),
            0
        );
        assert!(!is_complete(&sandbox, "out"));

        sandbox.ok(&storm("out", &[LONG[0], "--resume"]));
        sandbox.ok(&storm("whole", &LONG));
        assert_same_rows(&sandbox, "whole", "out");
        assert!(sandbox.table("out/links").rows() > saved["links"].rows());
    }
}
