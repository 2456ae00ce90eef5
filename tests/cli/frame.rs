//! What all commands share: help, completions and exit codes.

use crate::support::Sandbox;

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
