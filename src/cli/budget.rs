//! `passband budget`

use super::Console;
use super::args::Input;
use super::snapshot::Snapshot;
use crate::error::Result;
use crate::run::budget::formats;

/// Show the itemised budget of one link: at a time, at an elevation, or at its first tick with a satellite
#[derive(clap::Args)]
#[command(after_help = "Examples:
  passband budget scenarios/ka-leo.toml --link ka --time 20min
  passband budget scenarios/cubesat.toml --elevation 10 --markdown")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    snapshot: Snapshot,

    /// Write JSON in place of the table
    #[arg(long, group = "format")]
    json: bool,

    /// Write CSV, for a spreadsheet
    #[arg(long, group = "format")]
    csv: bool,

    /// Write Markdown, for a report
    #[arg(long, group = "format")]
    markdown: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let scenario = self.input.load(console)?;
        let budget = self.snapshot.query().draw_up(&scenario)?;
        console.warn(budget.warnings());
        console.print(match self {
            Self { json: true, .. } => budget.to_json(),
            Self { csv: true, .. } => formats::csv(&budget),
            Self { markdown: true, .. } => formats::markdown(&budget),
            _ => budget.to_string(),
        })
    }
}
