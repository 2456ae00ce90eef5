//! A whole run of a scenario, into a folder or into memory.

use super::control::{Control, control_methods};
use super::finish::{Finished, finish, sum_up};
use super::results::Results;
use super::tables::Tables;
use super::threads::compute;
use super::worker::Customize;
use crate::error::{Error, Result};
use crate::input::Problem;
use crate::record::{InMemory, Manifest, Recorder};
use crate::scenario::Scenario;
use crate::units::{Fraction, Ratio};
use crate::world::Simulation;
use serde_json::json;
use std::path::Path;

/// Runs every case of a scenario, waveforms included, and gives the result tables.
///
/// It computes on as many threads as rayon's global pool has.
///
/// ```
/// use passband::arrow::{array::AsArray, datatypes::Float64Type};
/// use passband::sim::{Cancel, Run};
///
/// let scenario = passband::Scenario::from_toml(
///     r#"
///     constellation = [{ name = "geo", geostationary = [{ name = "g", longitude = 0 }] }]
///     station = [{ name = "null-island", latitude = 0, longitude = 0, altitude = "0 m" }]
///     link = [{ to = "null-island", downlink = "20 GHz" }]
///     baseband.mode = "analytic"
///     "#,
/// )?;
/// let links = Run::new(&scenario).collect()?.table("links")?;
/// assert_eq!(links.num_rows(), 360);
/// // 20 lg(4π · 35,786 km · 20 GHz / c)
/// let loss_db = links["down_free_space_db"].as_primitive::<Float64Type>().value(0);
/// assert!((loss_db - 209.543).abs() < 1e-3);
///
/// // The same run, which is watched and stopped before its first tick.
/// let cancel = Cancel::new();
/// let stopped = Run::new(&scenario).cancel_on(&cancel).on_progress(|progress| {
///     assert_eq!((progress.done, progress.total), (0, 360));
///     cancel.request();
/// });
/// assert!(matches!(stopped.collect(), Err(passband::Error::Interrupted)));
/// # Ok::<(), passband::Error>(())
/// ```
#[must_use = "a run starts with `write` or `collect`"]
pub struct Run<'a> {
    scenario: &'a Scenario,
    control: Control<'a>,
    customize: Option<Box<Customize<'a>>>,
}

/// The gist of one row of the `summary` table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The case of the sweep, from 0.
    pub case: usize,
    /// The declared link.
    pub link: String,
    /// The share of the ticks with a satellite at or above the link's threshold.
    pub availability: Fraction,
    /// Over the ticks with a satellite, if there were any.
    pub median_sinr: Option<Ratio>,
}

impl<'a> Run<'a> {
    /// A run that will refuse a folder with results in it.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            control: Control::default(),
            customize: None,
        }
    }

    control_methods!();

    /// Prepares each case's world before its first tick, with components and systems of your own.
    ///
    /// One world then sees every tick in order, so only the waveforms use further threads.
    pub fn customize(self, prepare: impl Fn(&mut Simulation) + Sync + 'a) -> Self {
        Self {
            customize: Some(Box::new(prepare)),
            ..self
        }
    }

    /// Runs, and writes the tables into a folder. `passband report` makes the report from them.
    pub fn write(self, folder: impl AsRef<Path>) -> Result<Vec<Summary>> {
        self.record(folder.as_ref())?;
        let Finished { summaries, .. } = finish(
            self.scenario,
            folder.as_ref(),
            self.customize.as_deref(),
            &self.control.cancel,
        )?;
        let gist = summaries.into_iter().map(|row| Summary {
            case: row.case as usize,
            link: row.link.to_string(),
            availability: Fraction::from_percent(row.availability_percent),
            median_sinr: row.percentiles.sinr_p50_db.map(Ratio::from_db),
        });
        Ok(gist.collect())
    }

    /// Roughly how many bytes the tables of [`collect`](Self::collect) will take, without trying a tick.
    pub fn bytes_in_memory(&self) -> f64 {
        let of_case = |case: &crate::scenario::Outline| {
            let of_others = 150 * case.victims + 70 * case.pairs + 400 * case.crosslinks;
            (700.0 * case.links_per_tick + of_others as f64) * case.timeline.ticks as f64
        };
        self.scenario.outlines.iter().map(of_case).sum()
    }

    /// Runs, and keeps the tables in memory. They take about 700 bytes for each link and tick, so a
    /// long run is better [written](Self::write) to a folder. Only a folder can hold dumps.
    pub fn collect(self) -> Result<Results> {
        let (scenario, customize) = (self.scenario, self.customize.as_deref());
        refuse_without_links(scenario)?;
        Tables::of(scenario).check_columns()?;
        let manifest = manifest(scenario);
        let mut tables = InMemory::new(manifest.units, Tables::of(scenario).per_tick());
        let ended = compute(scenario, customize, &self.control, &mut tables)?;
        if !ended.is_whole {
            return Err(Error::Interrupted);
        }
        let finished = sum_up(scenario, &mut tables, None, customize, &self.control.cancel)?;
        Ok(Results::in_memory(
            tables,
            manifest,
            [ended.warnings, finished.warnings.messages()].concat(),
        ))
    }

    /// Runs, and keeps only the summary. The rows wait in a temporary folder, so memory stays bounded.
    pub(crate) fn summarize(self) -> Result<Finished> {
        let folder =
            tempfile::tempdir().map_err(|error| Error::file(&std::env::temp_dir(), error))?;
        self.record(folder.path())?;
        finish(self.scenario, folder.path(), None, &self.control.cancel)
    }

    /// Writes the tables that grow with the ticks. Gives what has gone wrong without stopping it.
    pub(crate) fn record(&self, folder: &Path) -> Result<Vec<String>> {
        let (scenario, control) = (self.scenario, &self.control);
        refuse_without_links(scenario)?;
        Tables::of(scenario).check_columns()?;
        let layouts = Tables::of(scenario).per_tick();
        let mut recorder = Recorder::open(
            folder,
            manifest(scenario),
            layouts,
            control.mode,
            control.shard,
        )?;
        let ended = compute(scenario, self.customize.as_deref(), control, &mut recorder)?;
        recorder.close(ended.warnings.clone())?;
        if ended.is_whole {
            Ok(ended.warnings)
        } else {
            Err(Error::Interrupted)
        }
    }
}

/// What `run.json` says of a run before it starts.
pub(crate) fn manifest(scenario: &Scenario) -> Manifest {
    let units = scenario
        .outlines
        .iter()
        .map(|outline| outline.timeline.ticks)
        .sum();
    let mut manifest = Manifest::new(
        "run",
        scenario.first.seed,
        units,
        scenario.resolved.clone(),
        scenario.inputs.digests(),
    );
    let timelines = scenario.outlines.iter().map(|outline| outline.timeline);
    let cases: Vec<_> = timelines.map(|time| json!({ "start": time.clock.start(), "step_s": time.step.seconds(), "ticks": time.ticks })).collect();
    manifest.details = json!(scenario.origin);
    manifest.details["cases"] = json!(cases);
    manifest.warnings = scenario.warnings().messages();
    manifest
}

fn refuse_without_links(scenario: &Scenario) -> Result<()> {
    if scenario.first.has_subjects() {
        return Ok(());
    }
    let error = scenario
        .document
        .locate("", Problem::error("the scenario has no links to run"));
    let fix = "add a [[link]] between a [[station]] and the constellation, a [[victim]] or a [[route]]; \
        `passband init` writes an example";
    Err(error.fix(fix).into())
}
