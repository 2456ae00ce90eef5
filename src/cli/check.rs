//! `passband check`

use super::Console;
use super::args::{Input, Threads};
use crate::error::Result;
use crate::run::Check;

/// Check a scenario or a bench file, show what was understood of its files, and estimate the rows, the disk space and the time of its run
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband check scenarios/ka-leo.toml --set time.duration=30d")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.threads.apply()?;
        let check = Check::of(&self.input.source()?)?;
        console.warn(check.warnings());
        console.print(check)
    }
}
