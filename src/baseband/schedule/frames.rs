//! Keeps every thread at work on a batch of bursts of frames, until all jobs' stop rules hold.
//!
//! Each job's frames are counted in the order of its bursts, and what comes after its stop is dropped.
//! So a wrong guess at the bursts that it needs costs time, but never changes an outcome.

use super::designs::distinct;
use super::frame_tally::FrameTally;
use crate::baseband::chain::framed::{Batch, Design, FrameRecord, FramedBurst, Setup, Shape};
use crate::baseband::chain::sources;
use crate::baseband::{BurstPlan, Job, Outcome, Progress};
use crate::dsp::LANES;
use rayon::prelude::*;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The time between two looks at the count, and the samples between two looks at the time.
const STEP: Duration = Duration::from_millis(100);
const SAMPLES: usize = 2048;

/// One job under way.
struct Run<'a> {
    setup: &'a Setup<'a>,
    /// The index of its design.
    design: usize,
    tally: FrameTally<'a>,
    /// The bursts that have been dealt out.
    dealt: u64,
    /// The last of them, which are not yet counted: the frames that each still owes, and those that wait.
    open: VecDeque<(u64, VecDeque<FrameRecord>)>,
}

/// A batch, with each lane's run and burst.
struct Task<'a> {
    design: &'a Design,
    lanes: Vec<(usize, u64)>,
    bursts: Vec<FramedBurst<'a>>,
    batch: Option<Batch<'a>>,
    is_done: bool,
}

/// Simulates every job until its stop rule holds. `None` if the watcher breaks off.
pub fn simulate(
    jobs: &[&Job],
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Option<Vec<Outcome>> {
    let (designs, indices) = distinct(jobs.iter().map(|job| Shape::of(job)), Design::new);
    let setups: Vec<_> = jobs
        .par_iter()
        .zip(&indices)
        .map(|(job, &design)| designs[design].setup(job))
        .collect();
    let start = |(setup, design)| Run {
        setup,
        design,
        tally: FrameTally::new(setup),
        dealt: 0,
        open: VecDeque::new(),
    };
    let mut runs: Vec<_> = setups.iter().zip(indices).map(start).collect();
    let (threads, mut waiting, mut active) =
        (rayon::current_num_threads(), VecDeque::new(), Vec::new());
    loop {
        if waiting.is_empty() && active.len() < threads {
            waiting = deal(&designs, &mut runs, threads);
        }
        active.extend(waiting.drain(..waiting.len().min(threads - active.len())));
        if active.is_empty() {
            return Some(runs.iter().map(|run| run.tally.outcome()).collect());
        }
        // All threads stop together, as soon as one is free for the next batch.
        let (began, is_one_free) = (Instant::now(), AtomicBool::new(false));
        active
            .par_iter_mut()
            .with_max_len(1)
            .for_each(|task: &mut Task| {
                let batch = task
                    .batch
                    .get_or_insert_with(|| Batch::new(task.design, &task.bursts));
                for (lane, _) in task
                    .lanes
                    .iter()
                    .enumerate()
                    .filter(|(_, (run, _))| runs[*run].tally.is_done())
                {
                    batch.stop(lane);
                }
                task.is_done = batch.advance(SAMPLES);
                while !task.is_done
                    && began.elapsed() < STEP
                    && !is_one_free.load(Ordering::Relaxed)
                {
                    task.is_done = batch.advance(SAMPLES);
                }
                is_one_free.fetch_or(task.is_done, Ordering::Relaxed);
            });
        for task in &mut active {
            let Some(batch) = &mut task.batch else {
                continue;
            };
            for (lane, &(run, burst)) in task.lanes.iter().enumerate() {
                runs[run].take(burst, std::iter::from_fn(|| batch.take(lane)));
                watch(runs[run].progress(run)).continue_value()?;
            }
        }
        active.retain(|task| !task.is_done);
    }
}

/// The next bursts of all runs that have none under way, with those of like length together.
fn deal<'a>(designs: &'a [Design], runs: &mut [Run<'a>], threads: usize) -> VecDeque<Task<'a>> {
    let mut bursts = Vec::new();
    for (position, run) in runs
        .iter_mut()
        .enumerate()
        .filter(|(_, run)| run.open.is_empty() && !run.tally.is_done())
    {
        // A job that fills the lanes by itself gets at least one batch.
        let least = if run.setup.job.bursts == BurstPlan::Many {
            LANES
        } else {
            1
        };
        let (mut wanted, setup) = (run.tally.frames_wanted(), run.setup);
        while run.open.len() < LANES * threads
            && (wanted > 0 || !run.open.len().is_multiple_of(least))
        {
            let Some(burst) = setup.burst(run.dealt) else {
                break;
            };
            bursts.push((run.design, (position, run.dealt), burst));
            run.open.push_back((burst.frames, VecDeque::new()));
            (run.dealt, wanted) = (run.dealt + 1, wanted.saturating_sub(burst.frames));
        }
    }
    bursts.sort_by_cached_key(|(design, (run, _), burst)| {
        (
            *design,
            sources(runs[*run].setup.job),
            std::cmp::Reverse(burst.duration() as u64),
        )
    });
    let batches = bursts
        .chunk_by(|a, b| a.0 == b.0)
        .flat_map(|alike| alike.chunks(LANES));
    let task = |batch: &[(usize, (usize, u64), FramedBurst<'a>)]| Task {
        design: &designs[batch[0].0],
        lanes: batch.iter().map(|one| one.1).collect(),
        bursts: batch.iter().map(|one| one.2).collect(),
        batch: None,
        is_done: false,
    };
    batches.map(task).collect()
}

impl Run<'_> {
    /// Takes more frames of a burst, and counts all whose turn has come.
    fn take(&mut self, burst: u64, frames: impl Iterator<Item = FrameRecord>) {
        let Some(place) = (burst + self.open.len() as u64).checked_sub(self.dealt) else {
            return;
        };
        self.open[place as usize].1.extend(frames);
        while let Some((owed, frames)) = self.open.front_mut() {
            let Some(frame) = frames.pop_front() else {
                return;
            };
            *owed -= 1;
            self.tally.add(&frame, *owed == 0);
            if self.tally.is_done() {
                self.open.clear();
            } else if *owed == 0 {
                self.open.pop_front();
            }
        }
    }

    /// With the frames that wait for their turn.
    fn progress(&self, job: usize) -> Progress {
        let mut progress = self.tally.progress(job);
        progress.bits += self
            .open
            .iter()
            .map(|(_, frames)| frames.len() as u64)
            .sum::<u64>()
            * self.setup.framing.bits();
        progress
    }
}
