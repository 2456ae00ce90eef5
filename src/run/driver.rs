//! A whole run: threads do the chunks in turn, and their rows go to the folder in order.

use super::chunk::chunks;
use super::finish::{Finished, finish};
use super::tables::Tables;
use super::worker::{Customize, Worker, Yield};
use crate::error::{Error, Result};
use crate::input::Problem;
use crate::record::{Manifest, Mode, Recorder, Shard};
use crate::scenario::Scenario;
use crate::units::{Fraction, Ratio};
use crate::world::Simulation;
use serde_json::json;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex};

/// Runs every case of a scenario, waveforms included, and writes the result tables.
///
/// It computes on as many threads as rayon's global pool has.
#[must_use = "a run starts with `write`"]
pub struct Run<'a> {
    scenario: &'a Scenario,
    mode: Mode,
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
            mode: Mode::Fresh,
            customize: None,
        }
    }

    /// Lets it replace the results in the folder.
    pub fn overwrite(self) -> Self {
        Self {
            mode: Mode::Overwrite,
            ..self
        }
    }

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
        let customize = self.customize.as_deref();
        let share = Share {
            mode: self.mode,
            shard: Shard::WHOLE,
            customize,
            stop: &AtomicBool::new(false),
        };
        share.record(self.scenario, folder.as_ref(), |_, _| ())?;
        let Finished { summaries, .. } = finish(self.scenario, folder.as_ref(), customize)?;
        let gist = summaries.into_iter().map(|row| Summary {
            case: row.case as usize,
            link: row.link.to_string(),
            availability: Fraction::from_percent(row.availability_percent),
            median_sinr: row.percentiles.sinr_p50_db.map(Ratio::from_db),
        });
        Ok(gist.collect())
    }
}

/// One process's share of a run.
pub(crate) struct Share<'a> {
    pub mode: Mode,
    pub shard: Shard,
    pub customize: Option<&'a Customize<'a>>,
    /// Asks it to end its part and stop.
    pub stop: &'a AtomicBool,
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
    manifest.warnings = scenario
        .warnings()
        .warnings()
        .map(|warning| warning.message().to_owned())
        .collect();
    manifest
}

impl Share<'_> {
    /// Writes the tables that grow with the ticks. `progress` is told how many ticks are done, and of
    /// how many. Returns what has gone wrong on the way without stopping it.
    pub fn record(
        &self,
        scenario: &Scenario,
        folder: &Path,
        progress: impl Fn(u64, u64),
    ) -> Result<Option<String>> {
        if scenario.first.services.is_empty() {
            let error = scenario
                .document
                .locate("", Problem::error("the scenario has no links to run"));
            let fix = "add a [[link]] between a [[station]] and the constellation; \
                `passband init` writes an example";
            return Err(error.fix(fix).into());
        }
        let tables = Tables::of(scenario);
        let mut recorder = Recorder::open(
            folder,
            manifest(scenario),
            tables.per_tick(),
            self.mode,
            self.shard,
        )?;
        let to_do = recorder.to_do();
        let chunks = chunks(&scenario.outlines, &to_do, tables.keeps_satellites());
        let threads = if self.customize.is_some() {
            1
        } else {
            chunks.clone().take(rayon::current_num_threads()).count()
        };
        let total = to_do.iter().map(|units| units.end - units.start).sum();
        let over = AtomicBool::new(false);
        let go_on = || !self.stop.load(Ordering::Relaxed) && !over.load(Ordering::Relaxed);
        let (mut done, mut reached, mut first_warning) = (0, 0, None);
        progress(done, total);
        std::thread::scope(|scope| {
            // A thread takes the next chunk, and queues the place where its rows will arrive.
            let (queue, in_order) = sync_channel(threads + 1);
            let turns = Arc::new(Mutex::new((chunks, queue)));
            for turns in std::iter::repeat_n(turns, threads) {
                let mut worker = Worker::new(scenario, recorder.encoder(), self.customize);
                let take = move || {
                    let (chunks, queue) = &mut *turns.lock().ok()?;
                    let (chunk, (done, arrival)) = (chunks.next()?, sync_channel(1));
                    queue.send((chunk.clone(), arrival)).ok()?;
                    Some((chunk, done))
                };
                scope.spawn(move || {
                    std::iter::from_fn(take).try_for_each(|(chunk, done)| {
                        done.send(worker.work(&chunk, go_on).transpose()?).ok()
                    })
                });
            }
            let arrived = in_order
                .into_iter()
                .map_while(|(chunk, arrival)| Some((chunk, arrival.recv().ok()?)));
            let outcome = { arrived }.try_for_each(|(chunk, outcome)| {
                let Yield { rows, warning } = outcome?;
                recorder.append(rows, chunk.end)?;
                (done, reached, first_warning) = (
                    done + chunk.ticks.end - chunk.ticks.start,
                    chunk.end,
                    first_warning.take().or(warning),
                );
                progress(done, total);
                Ok::<_, Error>(())
            });
            over.store(true, Ordering::Relaxed);
            outcome
        })?;
        recorder.commit(reached)?;
        recorder.close(first_warning.iter().cloned().collect())?;
        if done < total {
            Err(Error::Interrupted)
        } else {
            Ok(first_warning)
        }
    }
}
