//! `passband run`

use super::args::{Output, Settings, Threads};
use super::shipped::Shipped;
use super::verdict::Strict;
use super::{Console, finish, interrupt};
use crate::error::Result;
use crate::input::Problems;
use crate::record::Shard;
use crate::run::Run;
use crate::scenario::Scenario;
use serde_json::json;
use std::mem::ManuallyDrop;
use std::path::PathBuf;

/// Simulate a scenario, and write its tables and its report
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband run scenarios/ka-leo.toml --out out --set jammer.rogue.eirp=20dBW")]
pub struct Args {
    /// The scenario file
    #[arg(value_name = "SCENARIO", default_value = "scenario.toml")]
    file: PathBuf,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    settings: Settings,

    #[command(flatten)]
    threads: Threads,

    /// Write a link's samples, spectra and loop traces to DIR/dumps, at a time such as 20min or
    /// else at its worst tick; may be repeated
    #[arg(long, value_name = "LINK[@TIME]")]
    dump: Vec<String>,

    #[command(flatten)]
    strict: Strict,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.threads.apply()?;
        Shipped::refuse_as_path(&self.file)?;
        let settings: Vec<_> = self
            .settings
            .all()
            .into_iter()
            .chain(self.dump_setting())
            .collect();
        // The process ends with it, and freeing many satellites one by one takes time.
        let scenario = ManuallyDrop::new(Scenario::load_with(&self.file, &settings)?);
        console.warn(scenario.warnings());

        let (out, shard) = (&self.output.out, self.output.shard.unwrap_or(Shard::WHOLE));
        self.strict.require(
            shard == Shard::WHOLE,
            "needs the whole run, and this is a shard",
            "give it to `passband finish`",
        )?;
        let (bar, cancel) = (console.progress("Simulating", 1), interrupt::watch());
        let warnings = Run::new(&scenario)
            .in_folder(self.output.mode(), shard)
            .cancel_on(&cancel)
            .on_progress(|progress| {
                bar.set_length(progress.total);
                bar.set_position(progress.done);
                bar.set_message(format!("{} of {} ticks", progress.done, progress.total));
            })
            .record(out)?;
        drop(bar);
        console.warn(&Problems::warning_of(warnings));
        if shard == Shard::WHOLE {
            finish::conclude(&scenario, out, self.output.no_report, &cancel, console)?;
            return self.strict.judge(out);
        }
        console.note(format!(
            "Shard {shard} is done. After the last one, run `passband finish {}`.",
            out.display()
        ));
        Ok(())
    }

    /// `--dump` as a setting of `output.dump`.
    fn dump_setting(&self) -> Option<String> {
        let table = |dump: &String| match dump.rsplit_once('@') {
            Some((link, time)) => format!("{{ link = {}, time = {} }}", json!(link), json!(time)),
            None => format!("{{ link = {} }}", json!(dump)),
        };
        (!self.dump.is_empty()).then(|| {
            format!(
                "output.dump=[{}]",
                self.dump.iter().map(table).collect::<Vec<_>>().join(", ")
            )
        })
    }
}
