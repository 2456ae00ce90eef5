//! One thread's share of a run: a world of its own, taken through stint after stint.

use super::Simulation;
use super::rows::{self, Harvest};
use super::simulation::schedule;
use super::stint::Stint;
use crate::baseband::{self, Job};
use crate::record::tables::{InterferenceRow, LinkRow, SatelliteRow};
use crate::record::{Block, Encoder, Sealed};
use crate::scenario::model::Mode;
use crate::{Result, Scenario};
use bevy_ecs::prelude::*;
use std::ops::ControlFlow;

/// What a library user does to each world before its first tick.
pub type Customize<'a> = dyn Fn(&mut Simulation) + Sync + 'a;

/// The rows of a stint, and what went wrong on the way.
pub struct Yield {
    pub rows: Sealed,
    pub warning: Option<String>,
}

/// A world, with the systems that take its rows.
pub struct Reaper {
    pub simulation: Simulation,
    output: Schedule,
}

impl Reaper {
    pub fn new(mut simulation: Simulation, harvest: Harvest) -> Self {
        simulation.world_mut().insert_resource(harvest);
        Self {
            simulation,
            output: schedule((
                rows::dispatch_to_baseband,
                rows::record_links,
                rows::record_satellites,
            )),
        }
    }

    /// Runs a tick, and adds its rows to the harvest. `None` if `go_on` has stopped it.
    pub fn reap(&mut self, tick: u64, go_on: impl Fn() -> bool) -> Option<&mut Harvest> {
        self.simulation.seek(tick, go_on).then(|| {
            self.output.run(self.simulation.world_mut());
            self.simulation
                .world_mut()
                .resource_mut::<Harvest>()
                .into_inner()
        })
    }
}

pub struct Worker<'a> {
    scenario: &'a Scenario,
    encoder: Encoder,
    customize: Option<&'a Customize<'a>>,
    /// The world of the case in hand.
    current: Option<(usize, Reaper)>,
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

    /// Does a stint that lies after those it has done. `None` if `go_on` has stopped it.
    pub fn work(&mut self, stint: &Stint, go_on: impl Fn() -> bool) -> Result<Option<Yield>> {
        let (mut block, mut warning) = (self.encoder.block(), None);
        let reaper = self.reaper(stint.case)?;
        for tick in stint.ticks.clone() {
            let Some(harvest) = reaper.reap(tick, &go_on) else {
                return Ok(None);
            };
            let is_last = tick + 1 == stint.ticks.end;
            if let Some(jobs) = &mut harvest.jobs {
                // Jobs wait for the end of the stint, so that they fill the lanes across ticks.
                if !is_last {
                    continue;
                }
                if count_errors(jobs, &mut harvest.links, &mut warning, &go_on).is_none() {
                    return Ok(None);
                }
            }
            store(harvest, &mut block, is_last);
        }
        Ok(Some(Yield {
            rows: block.seal()?,
            warning,
        }))
    }

    fn reaper(&mut self, case: usize) -> Result<&mut Reaper> {
        let current = match self.current.take().filter(|(current, _)| *current == case) {
            Some(current) => current,
            None => {
                let mut simulation = Simulation::of(self.scenario.case(case)?);
                self.customize
                    .into_iter()
                    .for_each(|customize| customize(&mut simulation));
                let harvest = Harvest {
                    case: case as i32,
                    links: Vec::new(),
                    jobs: (simulation.case().baseband.mode == Mode::Waveform).then(Vec::new),
                    interference: self.encoder.wants::<InterferenceRow>().then(Vec::new),
                    satellites: self.encoder.wants::<SatelliteRow>().then(Vec::new),
                };
                (case, Reaper::new(simulation, harvest))
            }
        };
        Ok(&mut self.current.insert(current).1)
    }
}

/// Runs the jobs, and fills in their rows. A job that the chain refuses leaves its row without counts.
pub fn count_errors(
    jobs: &mut Vec<Job>,
    rows: &mut [LinkRow],
    warning: &mut Option<String>,
    go_on: impl Fn() -> bool,
) -> Option<()> {
    let (mut sound, mut their_rows) = (Vec::new(), Vec::new());
    for (job, row) in jobs.drain(..).zip(rows) {
        match job.check() {
            Ok(()) => {
                sound.push(job);
                their_rows.push(row);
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
        .zip(&outcomes)
        .for_each(|(row, outcome)| row.counted = Some(rows::counted(outcome)));
    Some(())
}

fn store(harvest: &mut Harvest, block: &mut Block, last: bool) {
    block.take(&mut harvest.links, last);
    if let Some(rows) = &mut harvest.interference {
        block.take(rows, last);
    }
    if let Some(rows) = &mut harvest.satellites {
        block.take(rows, last);
    }
}
