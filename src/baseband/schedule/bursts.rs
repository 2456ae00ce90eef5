//! Cuts jobs of uncoded PSK into bursts, and fills the lanes and the threads with them.
//!
//! The work goes in rounds. Each guesses how many more bursts the unfinished jobs need, runs them, and
//! counts each job's bursts in their order until its stop rule holds. What comes after that is dropped,
//! so a wrong guess costs time but never changes an outcome.

use super::designs::distinct;
use crate::baseband::chain::{self, Burst, Count, Design, Levels, Scope, Shape, Sums};
use crate::baseband::statistics::Tally;
use crate::baseband::{Job, Outcome, Probe, Progress};
use crate::dsp::LANES;
use rayon::prelude::*;
use std::ops::ControlFlow;

/// The samples that each thread gets in a round: about a fifth of a second.
const SAMPLES_PER_ROUND: u64 = 50_000_000;

/// A guess from few errors is poor, so a round gives a job at most this many times the bursts it has had.
const GROWTH: u64 = 4;

/// One job under way.
struct Run<'a> {
    job: &'a Job,
    /// Its place in the call.
    position: usize,
    /// The index of its design.
    design: usize,
    levels: Levels,
    tally: Tally,
    sums: Sums,
    bursts: u64,
    finished: bool,
}

/// Up to [`LANES`] bursts of one design: each as the index of its run, and its own within the run.
struct Batch {
    design: usize,
    bursts: Vec<(usize, u64)>,
}

/// Simulates every job until its stop rule holds. `None` if the watcher breaks off.
pub fn simulate(
    jobs: &[&Job],
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Option<Vec<Outcome>> {
    let (designs, mut runs) = prepare(jobs);
    let mut open = 0;
    while open < runs.len() {
        let round = &mut runs[open..];
        let batches = plan_round(&designs, round);
        let run_batch = |batch: &Batch| {
            let bursts: Vec<_> = batch
                .bursts
                .iter()
                .map(|&(run, index)| round[run].burst(&designs[batch.design], index))
                .collect();
            chain::run(&designs[batch.design], &bursts, &mut None)
        };
        let counts: Vec<_> = batches.par_iter().with_max_len(1).map(run_batch).collect();

        let mut advanced = Vec::new();
        for (&(run, _), count) in batches
            .iter()
            .flat_map(|batch| &batch.bursts)
            .zip(counts.iter().flatten())
        {
            round[run].add(count);
            advanced.push(run);
        }
        advanced.dedup();
        for run in advanced {
            watch(round[run].progress()).continue_value()?;
        }
        open += round.iter().take_while(|run| run.finished).count();
    }
    runs.sort_unstable_by_key(|run| run.position);
    Some(
        runs.par_iter()
            .map(|run| run.outcome(&designs[run.design]))
            .collect(),
    )
}

/// Runs the job's first burst, and keeps what passes along the chain.
pub fn probe(job: &Job) -> Probe {
    let design = Design::new(Shape::of(job));
    let burst = design.burst(job, design.levels(job), 0);
    let mut scope = Some(Scope::new(&design, job));
    chain::run(&design, &[burst], &mut scope);
    scope.map(Scope::finish).unwrap_or_default()
}

/// The distinct designs, and the runs in an order that keeps like ones together.
fn prepare<'a>(jobs: &[&'a Job]) -> (Vec<Design>, Vec<Run<'a>>) {
    let (designs, indices) = distinct(jobs.iter().map(|job| Shape::of(job)), Design::new);
    let start = |(position, (job, design)): (usize, (_, usize))| {
        Run::new(job, position, design, &designs[design])
    };
    let mut runs: Vec<_> = jobs
        .par_iter()
        .copied()
        .zip(indices)
        .enumerate()
        .map(start)
        .collect();
    runs.sort_by_cached_key(|run| (run.design, chain::sources(run.job)));
    (designs, runs)
}

/// The batches of the next round. Each run's bursts follow one another.
fn plan_round(designs: &[Design], runs: &[Run]) -> Vec<Batch> {
    let threads = rayon::current_num_threads() as u64;
    let (lanes, mut budget) = (LANES as u64, threads * SAMPLES_PER_ROUND);
    let (mut batches, mut first) = (Vec::new(), 0);
    for group in runs.chunk_by(|a, b| a.design == b.design) {
        let design = &designs[group[0].design];
        // Whole batches, as many for each thread.
        let mut room = budget
            .div_ceil(design.samples_per_burst())
            .next_multiple_of(lanes * threads);
        let mut shares = Vec::new();
        for (index, run) in (first..).zip(group).filter(|(_, run)| !run.finished) {
            if room == 0 {
                break;
            }
            let wanted = run.tally.bursts_wanted(design.bits_per_burst());
            let share = wanted
                .min((GROWTH * run.bursts).max(lanes * threads))
                .min(room);
            room -= share;
            shares.push((index, share));
        }
        // Lanes that would idle run further bursts, in case they are needed.
        let planned: u64 = shares.iter().map(|(_, share)| share).sum();
        let mut idle = planned.next_multiple_of(lanes) - planned;
        for (index, share) in shares.iter_mut().rev() {
            let run = &runs[*index];
            let more = idle.min(design.most_bursts(run.job) - run.bursts - *share);
            (*share, idle) = (*share + more, idle - more);
        }
        let of_run = |&(index, share): &(usize, u64)| {
            (0..share).map(move |burst| (index, runs[index].bursts + burst))
        };
        let bursts: Vec<_> = shares.iter().flat_map(of_run).collect();
        batches.extend(bursts.chunks(LANES).map(|bursts| Batch {
            design: group[0].design,
            bursts: bursts.to_vec(),
        }));
        first += group.len();
        // A round of a few heavy batches goes on until every thread has one.
        let least = u64::from((batches.len() as u64) < threads);
        budget = budget
            .saturating_sub(planned * design.samples_per_burst())
            .max(least);
        if budget == 0 {
            break;
        }
    }
    batches
}

impl<'a> Run<'a> {
    fn new(job: &'a Job, position: usize, index: usize, design: &Design) -> Self {
        let mut tally = Tally::new(&job.stop, job.estimator, &job.modem);
        for (_, hop) in job.hops() {
            if let Some(fading) = &hop.fading {
                tally.expect_fading(fading, hop.esn0);
            }
        }
        Self {
            job,
            position,
            design: index,
            levels: design.levels(job),
            tally,
            sums: Sums::default(),
            bursts: 0,
            finished: false,
        }
    }

    fn burst(&self, design: &Design, index: u64) -> Burst<'a> {
        design.burst(self.job, self.levels, index)
    }

    fn add(&mut self, count: &Count) {
        if self.finished {
            return;
        }
        let bits = count.sums.symbols * u64::from(self.job.modem.bits_per_symbol());
        self.tally.add(bits, count.errors, &count.evidence);
        if let Some(evidence) = &count.on_board {
            self.tally.add_uplink(evidence);
        }
        self.sums += count.sums;
        self.bursts += 1;
        self.finished = self.tally.done();
    }

    fn progress(&self) -> Progress {
        Progress {
            job: self.position,
            bits: self.tally.bits(),
            errors: self.tally.errors(),
            frame_errors: 0,
            finished: self.finished,
        }
    }

    fn outcome(&self, design: &Design) -> Outcome {
        let (interval, estimate, sums) = (self.tally.interval(), self.tally.estimate(), self.sums);
        Outcome {
            bits: self.tally.bits(),
            errors: self.tally.errors(),
            ber_low: interval.low,
            ber_high: interval.high,
            ber_estimate: estimate.ok().map(|estimate| estimate.ber),
            estimate: Some(estimate),
            evm: sums.evm(),
            locked: sums.unlocked == 0,
            bursts: self.bursts,
            symbols: sums.symbols,
            samples: self.bursts * design.samples_per_burst(),
            samples_per_symbol: self.job.samples_per_symbol(),
            input_backoff: sums.backoffs(self.bursts)[0],
            output_backoff: sums.backoffs(self.bursts)[1],
            frames: None,
        }
    }
}
