//! A whole run of a bench, into a folder or into memory.

mod analytic;
mod points;
mod search;
mod warnings;

#[cfg(feature = "cli")]
pub(crate) use points::most_samples;

use super::control::{Control, control_methods};
use super::results::Results;
use crate::error::Result;
use crate::input::Problems;
use crate::record::tables::BerRow;
use crate::record::{Destination, Finisher, InMemory, Layout, Manifest, Recorder};
use crate::scenario::Bench;
use serde_json::json;
use std::ops::ControlFlow;
use std::path::Path;

/// Counts the errors at every point of a bench, and gives the table `ber`.
///
/// ```
/// use passband::arrow::{array::AsArray, datatypes::Float64Type};
///
/// let bench = passband::Bench::from_toml(
///     r#"
///     modem = { modulation = "bpsk", sync = "ideal" }
///     stop = { errors = 2000 }
///     sweep = { ebn0 = ["0 dB", "4 dB"] }
///     "#,
/// )?;
/// let table = passband::sim::BenchRun::new(&bench).collect()?.table("ber")?;
/// let counted = table["ber"].as_primitive::<Float64Type>();
/// // erfc(√(Eb/N0)) / 2. The counts scatter by 2 %.
/// assert!((counted.value(0) / 0.07865 - 1.0).abs() < 0.08);
/// assert!((counted.value(1) / 0.01250 - 1.0).abs() < 0.08);
/// # Ok::<(), passband::Error>(())
/// ```
#[must_use = "a run starts with `write` or `collect`"]
pub struct BenchRun<'a> {
    bench: &'a Bench,
    control: Control<'a>,
}

impl<'a> BenchRun<'a> {
    /// A run that will refuse a folder with results in it.
    pub fn new(bench: &'a Bench) -> Self {
        Self {
            bench,
            control: Control::default(),
        }
    }

    control_methods!();

    /// Runs, and writes the table into a folder.
    pub fn write(self, folder: impl AsRef<Path>) -> Result<Results> {
        self.record(folder.as_ref())?;
        if let Some(finisher) = Finisher::open(folder.as_ref())? {
            finisher.complete(&[])?;
        }
        Results::open(folder)
    }

    /// Runs, and keeps the table in memory.
    pub fn collect(self) -> Result<Results> {
        let (table, _, warnings) = self.in_memory()?;
        Ok(Results::in_memory(
            table,
            self.manifest(),
            warnings.messages(),
        ))
    }

    /// The table, its rows, and the warnings about them.
    pub(crate) fn in_memory(&self) -> Result<(InMemory, Vec<BerRow>, Problems)> {
        let mut table = InMemory::new(self.bench.points() as u64, vec![self.layout()]);
        let (rows, warnings) = self.count(&mut table)?;
        Ok((table, rows, warnings))
    }

    /// Does the points that a folder lacks. Gives their rows, and the warnings about them.
    pub(crate) fn record(&self, folder: &Path) -> Result<(Vec<BerRow>, Problems)> {
        let Control { mode, shard, .. } = self.control;
        let mut recorder =
            Recorder::open(folder, self.manifest(), vec![self.layout()], mode, shard)?;
        let (rows, warnings) = self.count(&mut recorder)?;
        recorder.close(warnings.messages())?;
        Ok((rows, warnings))
    }

    fn count(&self, destination: &mut impl Destination) -> Result<(Vec<BerRow>, Problems)> {
        let total = destination
            .to_do()
            .iter()
            .map(|points| points.end - points.start)
            .sum();
        let rows = points::run(&self.bench.points, destination, |done| {
            self.control.report(done, total);
            if self.control.cancel.is_requested() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        let warnings = warnings::about(self.bench, &rows);
        Ok((rows, warnings))
    }

    fn layout(&self) -> Layout {
        Layout::of::<BerRow>().with_columns_by("point", self.bench.sweep.columns())
    }

    fn manifest(&self) -> Manifest {
        let bench = self.bench;
        let columns = bench.sweep.columns();
        Manifest {
            warnings: bench.warnings().messages(),
            details: json!({
                "file": bench.file_name,
                "title": bench.title,
                "swept": columns.iter().map(|(field, _)| field.name()).collect::<Vec<_>>(),
            }),
            ..Manifest::new(
                "ber",
                bench.seed,
                bench.points() as u64,
                bench.resolved.clone(),
                bench.digests.clone(),
            )
        }
    }
}
