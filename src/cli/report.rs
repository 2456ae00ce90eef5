//! `passband report`

use super::Console;
use crate::error::Result;
use crate::input::Problem;
use crate::record::Results;
use crate::report;
use std::path::PathBuf;

/// Make DIR/report.html again from the tables
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband report out")]
pub struct Args {
    /// The folder of a run, a bench or a coverage grid
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// Only the links of this name, in which * and ? are wildcards; may be repeated
    #[arg(long, value_name = "NAME")]
    link: Vec<String>,

    /// Only this case of a sweep, from 0
    #[arg(long, value_name = "N")]
    case: Option<usize>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let results = Results::open(&self.folder)?;
        if !results.manifest.complete {
            console.warn(&Problem::warning("the run is incomplete, and so is its report").into());
        }
        let filter = report::Filter::new(&self.link, self.case);
        console.summary(report::write_filtered(&results, &filter)?.display())
    }
}
