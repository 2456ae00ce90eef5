//! `passband ber`

mod summary;

use super::args::{Output, Settings, Threads};
use super::shipped::Shipped;
use super::{Console, interrupt};
use crate::error::Result;
use crate::input::Problem;
use crate::record::{self, Finisher, Results, Shard};
use crate::run::BenchRun;
use crate::scenario::Bench;
use crate::{report, run};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The progress bar's steps.
const STEPS: f64 = 1e6;

/// Count bit errors on one link without orbits: single points and sweeps
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband ber scenarios/bench/noise.toml --out out --set modem.sync=loops --dump 0")]
pub struct Args {
    /// The bench file
    #[arg(value_name = "BENCH", default_value = "bench.toml")]
    file: PathBuf,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    settings: Settings,

    #[command(flatten)]
    threads: Threads,

    /// Write the samples, spectra and loop traces of this point, counted from 0, to DIR/dumps; may
    /// be repeated
    #[arg(long, value_name = "POINT", value_delimiter = ',')]
    dump: Vec<usize>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        Shipped::refuse_as_path(&self.file)?;
        let bench = Bench::load_with(&self.file, &self.settings.all())?;
        if let Some(error) = self.missing_dump(&bench) {
            return Err(error.into());
        }
        console.warn(bench.warnings());
        self.threads.apply()?;

        let (out, shard) = (&self.output.out, self.output.shard.unwrap_or(Shard::WHOLE));
        let (started, bar) = (Instant::now(), console.progress("Counting", STEPS as u64));
        let (rows, warnings) = BenchRun::new(&bench)
            .in_folder(self.output.mode(), shard)
            .cancel_on(&interrupt::watch())
            .on_progress(|progress| {
                bar.set_position((progress.share * STEPS) as u64);
                bar.set_message(format!("{} of {} points", progress.done, progress.total));
            })
            .record(out)?;
        let elapsed = started.elapsed();
        drop(bar);
        console.warn(&warnings);
        let own = shard.range(bench.points.len() as u64);
        for &point in self
            .dump
            .iter()
            .filter(|point| own.contains(&(**point as u64)))
        {
            dump(&bench, point, out)?;
        }
        if !rows.is_empty() {
            console.summary(summary::table(&bench, &rows))?;
            console.note(summary::speed(&rows, elapsed));
        }
        if shard != Shard::WHOLE {
            let out = out.display();
            console.note(format!(
                "Shard {shard} is done. After the last one, run `passband finish {out}`."
            ));
            return Ok(());
        }
        if let Some(finisher) = Finisher::open(out)? {
            finisher.complete(&[])?;
        }
        console.note(format!("Table:  {}", out.join("ber").display()));
        if !self.output.no_report {
            let page = report::write(&Results::open(out)?)?;
            console.note(format!("Report: {}", page.display()));
        }
        Ok(())
    }

    fn missing_dump(&self, bench: &Bench) -> Option<Problem> {
        let last = bench.points.len() - 1;
        let point = self.dump.iter().find(|point| **point > last)?;
        let error = Problem::error(format!("--dump: there is no point {point}"));
        Some(error.fix(format!("points count from 0, and the last is {last}")))
    }
}

fn dump(bench: &Bench, point: usize, out: &Path) -> Result<()> {
    let description = match bench.sweep.label(point) {
        label if label.is_empty() => format!("Point {point}"),
        label => format!("Point {point} ({label})"),
    };
    let folder = record::dump::folder(out, &format!("point-{point}"));
    run::dump::write(&folder, &bench.points[point].job, &description)
}
