//! Result folders that passband 0.1.0 wrote still open, and never get rows from other models.

use crate::support::{Sandbox, project};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The command that was interrupted.
const INTERRUPTED: [&str; 11] = [
    "run",
    "scenario.toml",
    "--out",
    "interrupted",
    "--no-report",
    "--set",
    "baseband.mode=waveform",
    "--set",
    "baseband.max_bits=20000000",
    "--set",
    "baseband.errors=100000000",
];

/// Every file under a folder, hidden ones too, by its path from there.
fn files(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut files, mut folders) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            match fs::read(&path) {
                Ok(bytes) => _ = files.insert(path.strip_prefix(root).unwrap().into(), bytes),
                Err(_) => folders.push(path),
            }
        }
    }
    files
}

fn released() -> Sandbox {
    let sandbox = Sandbox::new();
    for (path, bytes) in files(project("tests/data/release-0.1.0").as_ref()) {
        sandbox.write(path.to_str().unwrap(), bytes);
    }
    sandbox
}

#[test]
fn report_opens_the_finished_folders() {
    let sandbox = released();
    for (folder, content) in [
        ("run", "\"leo-7-2\""),
        ("bench", "0.01335"),
        ("coverage", "\"min_elevation_deg\":10"),
    ] {
        assert_eq!(sandbox.ok(&["report", folder]).stderr, "");
        let page = sandbox.read(&format!("{folder}/report.html"));
        assert!(page.contains(&format!("\"kind\":\"{}\"", folder.replace("bench", "ber"))));
        assert!(page.contains(content), "{folder}");
    }
}

#[test]
fn export_gives_every_table_of_theirs() {
    let sandbox = released();
    for folder in ["run", "bench", "coverage"] {
        let manifest = sandbox.json(&format!("{folder}/run.json"));
        for table in manifest["tables"].as_array().unwrap() {
            let table = table.as_str().unwrap();
            let stored = sandbox.table(&format!("{folder}/{table}"));
            let csv = sandbox.ok(&["export", folder, table]).stdout;
            assert_eq!(csv.lines().count(), stored.rows() + 1, "{folder}/{table}");
        }
    }
    let counts = sandbox.ok(&["export", "bench", "--columns", "ebn0_db,bit_errors"]);
    assert_eq!(counts.stdout, "ebn0_db,bit_errors\n0.0,1516\n4.0,267\n");
}

#[test]
fn czml_flies_through_the_run() {
    let sandbox = released();
    let said = sandbox.ok(&["czml", "run"]).stdout;
    assert!(said.contains("satellites: 3, sites: 2, links: 1"), "{said}");
    assert_eq!(sandbox.json("run/run.czml")[0]["id"], "document");
    for folder in ["bench", "coverage"] {
        assert!(sandbox.refused(&["czml", folder]).contains("no orbits"));
    }
}

#[test]
fn the_interrupted_run_is_not_continued_with_other_models() {
    let sandbox = released();
    let data = || {
        let mut files = files(&sandbox.path("interrupted"));
        files.retain(|path, _| !path.starts_with(".passband/running"));
        files
    };
    let before = data();
    let further: [&[&str]; 3] = [
        &["--resume"],
        &["--shard", "1/2"],
        &["--shard", "1/2", "--resume"],
    ];
    for flags in further {
        let said = sandbox.refused(&[&INTERRUPTED, flags].concat());
        assert!(said.contains("passband 0.1.0"), "{said}");
        assert!(said.contains("--overwrite"), "{said}");
        assert!(data() == before, "{flags:?}");
    }
    let said = sandbox.refused(&["finish", "interrupted", "--scenario", "scenario.toml"]);
    assert!(said.contains("passband 0.1.0"), "{said}");
    assert!(data() == before);

    let rows = sandbox.ok(&["export", "interrupted", "links"]);
    assert!(rows.stderr.contains("incomplete"));
    assert!((2..=8).contains(&rows.stdout.lines().count()));
}
