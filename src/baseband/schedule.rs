//! Cuts jobs into bursts, and fills the lanes and the threads with them.

use super::{Job, Outcome, Probe, Progress};
use std::ops::ControlFlow;

/// Simulates every job until its stop rule holds. Each must have passed [`Job::check`].
pub fn simulate(jobs: &[Job]) -> Vec<Outcome> {
    simulate_watched(jobs, |_| ControlFlow::Continue(())).expect("nothing cancels it")
}

/// As [`simulate`], reporting several times a second. `None` if the watcher breaks off.
pub fn simulate_watched(
    jobs: &[Job],
    watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Option<Vec<Outcome>> {
    let _ = (jobs, watch);
    unimplemented!("the sample chain")
}

/// Runs the job's first burst, and keeps what passes along the chain.
pub fn probe(job: &Job) -> Probe {
    let _ = job;
    unimplemented!("the sample chain")
}
