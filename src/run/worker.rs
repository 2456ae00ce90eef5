//! One thread's share of a run: a world of its own, taken through chunk after chunk.

use super::chunk::TickChunk;
use super::rows::{self, LinkJob, RowBuffer};
use super::tables::Tables;
use super::{network, victims};
use crate::baseband::{self, Job, Outcome};
use crate::error::Result;
use crate::record::tables::{CrosslinkRow, LinkRow};
use crate::record::{Block, Encoder, Sealed, Table};
use crate::scenario::Scenario;
use crate::world::Simulation;
use crate::world::components::KeptPaths;
use crate::world::schedule::Sequence;
use bevy_ecs::prelude::*;
use std::ops::ControlFlow;

/// What a library user does to each world before its first tick.
pub type Customize<'a> = dyn Fn(&mut Simulation) + Sync + 'a;

/// The rows of a chunk, and what went wrong on the way.
pub struct Yield {
    pub rows: Sealed,
    pub warning: Option<String>,
}

/// A world, with the systems that take its rows.
pub struct TickRunner {
    pub simulation: Simulation,
    output: Schedule,
}

impl TickRunner {
    pub fn new(mut simulation: Simulation, buffer: RowBuffer) -> Self {
        let kept = match (&buffer.in_use, &buffer.paths) {
            (Some(_), _) => KeptPaths::All,
            (_, Some(_)) => KeptPaths::New,
            _ => KeptPaths::None,
        };
        simulation.world_mut().insert_resource(kept);
        simulation.world_mut().insert_resource(buffer);
        Self {
            simulation,
            output: Sequence::of((
                rows::dispatch_to_baseband,
                rows::record_links,
                rows::record_satellites,
                victims::record_victims,
                victims::record_steps,
                network::record_crosslinks,
                network::record_routes,
                network::record_satellites_in_use,
            ))
            .schedule(),
        }
    }

    /// Runs a tick, and adds its rows to the buffer. `None` if `go_on` has stopped it.
    pub fn run_tick(&mut self, tick: u64, go_on: impl Fn() -> bool) -> Option<&mut RowBuffer> {
        self.simulation.seek(tick, go_on).then(|| {
            self.output.run(self.simulation.world_mut());
            self.simulation
                .world_mut()
                .resource_mut::<RowBuffer>()
                .into_inner()
        })
    }
}

pub struct Worker<'a> {
    scenario: &'a Scenario,
    encoder: Encoder,
    customize: Option<&'a Customize<'a>>,
    /// The world of the case in hand.
    current: Option<(usize, TickRunner)>,
}

impl<'a> Worker<'a> {
    pub fn new(
        scenario: &'a Scenario,
        encoder: Encoder,
        customize: Option<&'a Customize<'a>>,
    ) -> Self {
        Self {
            scenario,
            encoder,
            customize,
            current: None,
        }
    }

    /// Does a chunk that lies after those it has done. `None` if `go_on` has stopped it.
    pub fn work(&mut self, chunk: &TickChunk, go_on: impl Fn() -> bool) -> Result<Option<Yield>> {
        let (mut block, mut warning) = (self.encoder.block(), None);
        let runner = self.runner(chunk.case)?;
        for tick in chunk.ticks.clone() {
            let Some(buffer) = runner.run_tick(tick, &go_on) else {
                return Ok(None);
            };
            let is_last = tick + 1 == chunk.ticks.end;
            if let Some(jobs) = &mut buffer.jobs {
                // Jobs wait for the end of the chunk, so that they fill the lanes across ticks.
                if !is_last {
                    continue;
                }
                let rows = buffer.crosslinks.as_deref_mut().unwrap_or_default();
                let counted =
                    count_errors(jobs, &mut buffer.links, &mut warning, &go_on).and_then(|()| {
                        count_in_space(&mut buffer.crosslink_jobs, rows, &mut warning, &go_on)
                    });
                if counted.is_none() {
                    return Ok(None);
                }
            }
            store(buffer, &mut block, is_last);
        }
        Ok(Some(Yield {
            rows: block.seal()?,
            warning,
        }))
    }

    fn runner(&mut self, case: usize) -> Result<&mut TickRunner> {
        let current = match self.current.take().filter(|(current, _)| *current == case) {
            Some(current) => current,
            None => {
                let simulation = Simulation::customized(self.scenario.case(case)?, self.customize);
                let buffer = RowBuffer::new(case, simulation.case(), &Tables::of(self.scenario));
                (case, TickRunner::new(simulation, buffer))
            }
        };
        Ok(&mut self.current.insert(current).1)
    }
}

/// Runs jobs, and gives each one's outcome with its label. A job that the chain refuses has none, and is warned
/// of by what `name` makes of its label. `None` if `go_on` has stopped it.
fn simulate<L>(
    jobs: impl Iterator<Item = (Job, L)>,
    name: impl Fn(&L) -> String,
    warning: &mut Option<String>,
    go_on: impl Fn() -> bool,
) -> Option<Vec<(L, (Job, Outcome))>> {
    let mut is_sound = |(job, label): &(Job, L)| {
        let refusal = job.check().err();
        refusal
            .map(|why| {
                warning.get_or_insert_with(|| {
                    format!(
                        "some ticks have no counted BER, such as that of {}: {why}",
                        name(label)
                    )
                })
            })
            .is_none()
    };
    let (sound, labels): (Vec<_>, Vec<_>) = jobs.filter(|job| is_sound(job)).unzip();
    let outcomes = baseband::simulate_watched(&sound, |_| {
        if go_on() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    Some(
        labels
            .into_iter()
            .zip(sound.into_iter().zip(outcomes))
            .collect(),
    )
}

/// Runs the links' jobs, and fills in their rows.
pub fn count_errors(
    jobs: &mut Vec<LinkJob>,
    rows: &mut [LinkRow],
    warning: &mut Option<String>,
    go_on: impl Fn() -> bool,
) -> Option<()> {
    let jobs = jobs
        .drain(..)
        .zip(rows)
        .map(|((job, service), row)| (job, (row, service)));
    for ((row, service), (job, outcome)) in simulate(
        jobs,
        |(row, _)| format!("`{}` at {}", row.link, row.time),
        warning,
        go_on,
    )? {
        row.add_count(&service, &job, &outcome);
    }
    Some(())
}

/// The same for the crosslinks.
pub fn count_in_space(
    jobs: &mut Vec<(Job, usize)>,
    rows: &mut [CrosslinkRow],
    warning: &mut Option<String>,
    go_on: impl Fn() -> bool,
) -> Option<()> {
    let name = |row: &usize| {
        format!(
            "the crosslinks `{}` at {}",
            rows[*row].crosslinks, rows[*row].time
        )
    };
    for (row, (_, outcome)) in simulate(jobs.drain(..), name, warning, go_on)? {
        rows[row].counted = Some(rows::counted(&outcome));
    }
    Some(())
}

fn store(buffer: &mut RowBuffer, block: &mut Block, last: bool) {
    buffer.ledger.settle(&buffer.links);
    buffer.ledger.store(block, last);
    block.take(&mut buffer.links, last);
    block.take(&mut buffer.epfd, last);
    block.take(&mut buffer.victims, last);
    block.take(&mut buffer.epfd_steps, last);
    store_wanted(&mut buffer.interference, block, last);
    store_wanted(&mut buffer.satellites, block, last);
    store_wanted(&mut buffer.crosslinks, block, last);
    store_wanted(&mut buffer.routes, block, last);
    store_wanted(&mut buffer.paths, block, last);
    store_wanted(&mut buffer.in_use, block, last);
}

fn store_wanted<R: Table>(rows: &mut Option<Vec<R>>, block: &mut Block, last: bool) {
    if let Some(rows) = rows {
        block.take(rows, last);
    }
}
