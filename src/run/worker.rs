//! One thread's share of a run: a world of its own, taken through chunk after chunk.

use super::chunk::TickChunk;
use super::rows::{self, LinkJob, RowBuffer};
use super::victims;
use crate::baseband;
use crate::error::Result;
use crate::model::Mode;
use crate::record::tables::{InterferenceRow, LinkRow, SatelliteRow};
use crate::record::{Block, Encoder, Sealed};
use crate::scenario::Scenario;
use crate::world::Simulation;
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
        simulation.world_mut().insert_resource(buffer);
        Self {
            simulation,
            output: Sequence::of((
                rows::dispatch_to_baseband,
                rows::record_links,
                rows::record_satellites,
                victims::record_victims,
                victims::record_steps,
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
                if count_errors(jobs, &mut buffer.links, &mut warning, &go_on).is_none() {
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
                let buffer = RowBuffer {
                    case: case as i32,
                    jobs: (simulation.case().baseband.mode == Mode::Waveform).then(Vec::new),
                    interference: self.encoder.wants::<InterferenceRow>().then(Vec::new),
                    satellites: self.encoder.wants::<SatelliteRow>().then(Vec::new),
                    ..RowBuffer::default()
                };
                (case, TickRunner::new(simulation, buffer))
            }
        };
        Ok(&mut self.current.insert(current).1)
    }
}

/// Runs the jobs, and fills in their rows. A job that the chain refuses leaves its row without counts.
pub fn count_errors(
    jobs: &mut Vec<LinkJob>,
    rows: &mut [LinkRow],
    warning: &mut Option<String>,
    go_on: impl Fn() -> bool,
) -> Option<()> {
    let (mut sound, mut their_rows) = (Vec::new(), Vec::new());
    for ((job, service), row) in jobs.drain(..).zip(rows) {
        match job.check() {
            Ok(()) => {
                sound.push(job);
                their_rows.push((row, service));
            }
            Err(why) => drop(warning.get_or_insert_with(|| {
                format!(
                    "some ticks have no counted BER, such as that of `{}` at {}: {why}",
                    row.link, row.time
                )
            })),
        }
    }
    let outcomes = baseband::simulate_watched(&sound, |_| {
        if go_on() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    their_rows
        .into_iter()
        .zip(sound.iter().zip(&outcomes))
        .for_each(|((row, service), (job, outcome))| row.add_count(&service, job, outcome));
    Some(())
}

fn store(buffer: &mut RowBuffer, block: &mut Block, last: bool) {
    buffer.ledger.settle(&buffer.links);
    buffer.ledger.store(block, last);
    block.take(&mut buffer.links, last);
    block.take(&mut buffer.epfd, last);
    block.take(&mut buffer.victims, last);
    block.take(&mut buffer.epfd_steps, last);
    if let Some(rows) = &mut buffer.interference {
        block.take(rows, last);
    }
    if let Some(rows) = &mut buffer.satellites {
        block.take(rows, last);
    }
}
