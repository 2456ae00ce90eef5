//! `passband ber`

mod summary;

use super::args::{Output, Settings, Threads};
use super::shipped::Shipped;
use super::{Console, interrupt};
use crate::error::Result;
use crate::input::{Document, Inputs, Problem, Problems};
use crate::record::tables::BerRow;
use crate::record::{self, Finisher, Layout, Manifest, Recorder, Results, Shard};
use crate::scenario::Bench;
use crate::{report, run};
use serde_json::json;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The progress bar's steps for each point.
const STEPS: f64 = 1000.0;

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
        let (inputs, mut problems) = (Inputs::default(), Problems::default());
        let document = Document::load(&self.file, &self.settings.all(), &inputs, &mut problems);
        let bench = document.and_then(|document| Bench::read(document, &inputs, &mut problems));
        problems.extend(bench.iter().flat_map(|bench| self.missing_dump(bench)));
        let (bench, warnings) = problems.finish(bench)?;
        console.warn(&warnings);
        self.threads.apply()?;

        let (out, shard) = (&self.output.out, self.output.shard.unwrap_or(Shard::WHOLE));
        let layout = Layout::of::<BerRow>().with_columns_by("point", bench.sweep.columns());
        let manifest = self.manifest(&bench, &inputs, &warnings);
        let recorder = Recorder::open(out, manifest, vec![layout], self.output.mode(), shard)?;
        let started = Instant::now();
        let rows = simulate(&bench, recorder, &warnings, console)?;
        let elapsed = started.elapsed();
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

    fn manifest(&self, bench: &Bench, inputs: &Inputs, warnings: &Problems) -> Manifest {
        let (units, resolved) = (bench.points.len() as u64, bench.resolved.clone());
        let columns = bench.sweep.columns();
        let title = inputs.read(&self.file).ok().and_then(|text| text.title());
        Manifest {
            warnings: warnings
                .warnings()
                .map(|warning| warning.message().into())
                .collect(),
            details: json!({
                "file": self.file.file_name().map(|name| name.to_string_lossy()),
                "title": title,
                "swept": columns.iter().map(|(field, _)| field.name()).collect::<Vec<_>>(),
            }),
            ..Manifest::new("ber", bench.seed, units, resolved, inputs.digests())
        }
    }
}

/// Runs the points that the folder lacks, and tells what the user should know about their rows.
fn simulate(
    bench: &Bench,
    mut recorder: Recorder,
    said: &Problems,
    console: &Console,
) -> Result<Vec<BerRow>> {
    let points: u64 = recorder
        .to_do()
        .iter()
        .map(|stretch| stretch.end - stretch.start)
        .sum();
    let bar = console.progress("Counting", points * STEPS as u64);
    let stop = interrupt::watch();
    let rows = run::bench::run(&bench.points, &mut recorder, |done| {
        bar.set_position((done * STEPS) as u64);
        bar.set_message(format!("{done:.0} of {points} points", done = done.floor()));
        if stop.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    drop(bar);
    let doubts = summary::doubts(bench, rows.as_deref().unwrap_or_default(), said);
    recorder.close(
        doubts
            .warnings()
            .map(|warning| warning.message().into())
            .collect(),
    )?;
    console.warn(&doubts);
    rows
}

fn dump(bench: &Bench, point: usize, out: &Path) -> Result<()> {
    let description = match bench.sweep.label(point) {
        label if label.is_empty() => format!("Point {point}"),
        label => format!("Point {point} ({label})"),
    };
    let folder = record::dump::folder(out, &format!("point-{point}"));
    run::dump::write(&folder, &bench.points[point].job, &description)
}

/// `passband check` for a bench file. `problems` holds what loading the document has found.
pub(super) fn check(
    document: Document,
    inputs: &Inputs,
    mut problems: Problems,
    console: &Console,
) -> Result<()> {
    let bench = Bench::read(document, inputs, &mut problems);
    let (bench, warnings) = problems.finish(bench)?;
    console.warn(&warnings);
    console.print(summary::plan(&bench))
}
