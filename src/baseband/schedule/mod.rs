//! Hands each job to its chain, and fills the lanes and the threads with their bursts.

mod bursts;
mod designs;
mod frame_tally;
mod frames;

use super::chain::framed;
use super::{Job, Outcome, Probe, Progress};
use std::ops::ControlFlow;

/// Simulates every job until its stop rule holds. Each must have passed [`Job::check`].
pub fn simulate(jobs: &[Job]) -> Vec<Outcome> {
    simulate_watched(jobs, |_| ControlFlow::Continue(())).expect("nothing cancels it")
}

/// As [`simulate`], reporting several times a second. `None` if the watcher breaks off.
pub fn simulate_watched(
    jobs: &[Job],
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Option<Vec<Outcome>> {
    let mut outcomes = vec![Outcome::default(); jobs.len()];
    for is_framed in [false, true] {
        let (positions, own): (Vec<_>, Vec<_>) = jobs
            .iter()
            .enumerate()
            .filter(|(_, job)| job.framing().is_some() == is_framed)
            .unzip();
        let watch = |progress: Progress| {
            watch(Progress {
                job: positions[progress.job],
                ..progress
            })
        };
        let found = if is_framed {
            frames::simulate(&own, watch)
        } else {
            bursts::simulate(&own, watch)
        }?;
        positions
            .into_iter()
            .zip(found)
            .for_each(|(position, outcome)| outcomes[position] = outcome);
    }
    Some(outcomes)
}

/// Runs the job's first burst, and keeps what passes along the chain.
pub fn probe(job: &Job) -> Probe {
    match job.framing() {
        Some(_) => framed::probe(job),
        None => bursts::probe(job),
    }
}
