//! `passband completions`

use std::io::Write;

/// Print a script that makes a shell complete passband's commands and flags
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband completions bash > ~/.local/share/bash-completion/completions/passband")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self, mut command: clap::Command) -> crate::error::Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "passband", &mut script);
        super::console::written(std::io::stdout().write_all(&script))
    }
}
