//! `passband finish`

use super::args::Threads;
use super::verdict::Strict;
use super::{Console, summary};
use crate::error::Result;
use crate::input::Problem;
use crate::record::{Finisher, Results};
use crate::scenario::{Origin, Scenario};
use crate::{report, run};
use std::path::{Path, PathBuf};

/// Check that every shard is in a folder, and write the whole-run tables and the report
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband run scenario.toml --out out --shard 0/2
  passband run scenario.toml --out out --shard 1/2
  passband finish out")]
pub struct Args {
    /// The folder that the shards wrote to
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// Where the scenario file is now [default: where the shards read it]
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,

    #[command(flatten)]
    threads: Threads,

    /// Write no report.html
    #[arg(long)]
    no_report: bool,

    #[command(flatten)]
    strict: Strict,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.finish(console)?;
        self.strict.judge(&self.folder)
    }

    fn finish(&self, console: &Console) -> Result<()> {
        self.threads.apply()?;
        let Some(finisher) = Finisher::open(&self.folder)? else {
            console.note(format!("{} is finished already.", self.folder.display()));
            return Ok(());
        };
        let manifest = finisher.results().manifest.clone();
        if manifest.kind != "run" {
            finisher.complete(&[])?;
            return announce(&self.folder, self.no_report, console);
        }
        drop(finisher);
        let origin = serde_json::from_value::<Origin>(manifest.details.clone()).ok();
        let (file, settings) = origin
            .map(|origin| (origin.file, origin.settings))
            .unwrap_or_default();
        let Some(file) = self.scenario.clone().or(file.filter(|file| file.exists())) else {
            return Err(
                Problem::error("the scenario file is no longer where the shards read it")
                    .fix("name it with --scenario")
                    .into(),
            );
        };
        let scenario = Scenario::load_with(&file, &settings)?;
        if let Some(change) = run::driver::manifest(&scenario).change_from(&manifest) {
            let error = Problem::error(format!(
                "the run in {} cannot be finished: {change}",
                self.folder.display()
            ));
            return Err(error.fix("undo the change, or run the shards again").into());
        }
        conclude(
            &scenario,
            &self.folder,
            self.no_report,
            &run::Cancel::new(),
            console,
        )
    }
}

/// Completes a folder that has all of a scenario's ticks, and tells the user what is in it.
pub fn conclude(
    scenario: &Scenario,
    folder: &Path,
    no_report: bool,
    cancel: &run::Cancel,
    console: &Console,
) -> Result<()> {
    let bar = console.progress("Summing up", 1);
    let finished = run::finish::finish(scenario, folder, None, cancel)?;
    drop(bar);
    console.warn(&finished.warnings);
    if !finished.is_fresh {
        console.note(format!("{} is finished already.", folder.display()));
    } else {
        console.summary(summary::of(scenario, &finished))?;
    }
    announce(folder, no_report, console)
}

/// Names a finished folder's tables, and writes its report.
pub fn announce(folder: &Path, no_report: bool, console: &Console) -> Result<()> {
    let results = Results::open(folder)?;
    console.note(format!(
        "Tables in {}: {}",
        folder.display(),
        results.tables().collect::<Vec<_>>().join(", ")
    ));
    if let Some(path) = report::contours::write(&results)? {
        console.note(format!("Contours: {}", path.display()));
    }
    if !no_report {
        console.note(format!("Report: {}", report::write(&results)?.display()));
    }
    Ok(())
}
