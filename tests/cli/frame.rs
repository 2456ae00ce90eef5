//! What all commands share: help, completions and exit codes.

use crate::support::{Sandbox, project};

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            Sandbox::new()
                .ok(&["completions", shell])
                .stdout
                .contains("export")
        );
    }
}

#[test]
fn a_wrong_argument_is_bad_input() {
    let sandbox = Sandbox::new();
    assert!(sandbox.refused(&["exprot"]).contains("export"));
    assert!(
        sandbox
            .refused(&["export", "nowhere"])
            .contains("no run.json")
    );
}

#[test]
fn quiet_prints_nothing_and_a_pipe_gets_no_colour_or_bar() {
    let (sandbox, storm) = (Sandbox::new(), project("tests/data/storm.toml"));
    let quiet = sandbox.ok(&["run", &storm, "--quiet", "--no-report"]);
    assert_eq!(quiet.stdout + &quiet.stderr, "");
    let loud = sandbox.ok(&["run", &storm, "--overwrite", "--no-report"]);
    assert!(loud.stdout.contains("feeder"));
    let shown = loud.stdout + &loud.stderr + &sandbox.refused(&["run", &storm, "--set=sead=1"]);
    assert!(!shown.contains(['\x1b', '\r']), "{shown:?}");
}

#[test]
fn export_replaces_no_file_unasked_and_names_what_there_is() {
    let sandbox = Sandbox::new();
    sandbox.ok(&["run", &project("tests/data/storm.toml"), "--no-report"]);
    let export = [
        "export",
        "out",
        "summary",
        "--columns=link,ticks",
        "--out=summary.csv",
    ];
    assert!(
        sandbox
            .write("summary.csv", "mine")
            .refused(&export)
            .contains("--overwrite")
    );
    sandbox.ok(&[&export[..], &["--overwrite"]].concat());
    assert_eq!(
        sandbox.read("summary.csv"),
        "link,ticks\nfeeder,720\n'=beacon,720\n"
    );
    assert!(
        sandbox
            .refused(&["export", "out", "link"])
            .contains("links")
    );
    assert!(
        sandbox
            .refused(&["export", "out", "links", "--columns=sinr"])
            .contains("sinr_db")
    );
}
