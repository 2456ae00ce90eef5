//! `passband budget`

mod formats;

use super::Console;
use super::args::Input;
use super::snapshot::Snapshot;
use crate::baseband;
use crate::error::Result;
use crate::model::Mode;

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
        let case = scenario.case(self.snapshot.case)?;
        let links = self.snapshot.links(&case)?;
        let budget = self.snapshot.inspect(&case, links.start, |view| {
            // Without a standard, the samples of an adaptive link are not those of its mode.
            let is_sampled = case.baseband.mode == Mode::Waveform
                && (view.service.acm.is_none() || view.service.modem.decodes());
            let job = Some(view.job()).filter(|job| is_sampled && job.check().is_ok());
            view.budget(job.as_ref().zip(baseband::simulate(job.as_slice()).first()))
        })?;
        console.warn(
            &self
                .snapshot
                .caveats(&case, links.start, scenario.warnings()),
        );
        console.print(match self {
            Self { json: true, .. } => formats::json(&budget),
            Self { csv: true, .. } => formats::csv(&budget),
            Self { markdown: true, .. } => formats::markdown(&budget),
            _ => formats::text(&budget),
        })
    }
}
