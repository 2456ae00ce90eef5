//! Threads do the chunks of a run in turn, and their rows go to the destination in order.

use super::chunk::chunks;
use super::control::Control;
use super::tables::Tables;
use super::worker::{Customize, Worker, Yield};
use crate::error::{Error, Result};
use crate::record::Destination;
use crate::scenario::Scenario;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex};

/// How the ticks have ended.
pub struct Ended {
    /// False if the run was cancelled.
    pub is_whole: bool,
    /// What has gone wrong on the way without stopping it.
    pub warnings: Vec<String>,
}

/// Computes the ticks that a destination lacks.
pub fn compute(
    scenario: &Scenario,
    customize: Option<&Customize>,
    control: &Control,
    destination: &mut impl Destination,
) -> Result<Ended> {
    let to_do = destination.to_do();
    let chunks = chunks(
        &scenario.outlines,
        &to_do,
        Tables::of(scenario).keeps_satellites(),
    );
    let threads = if customize.is_some() {
        1
    } else {
        chunks.clone().take(rayon::current_num_threads()).count()
    };
    scenario.first.prepare_paths();
    let total = to_do.iter().map(|units| units.end - units.start).sum();
    let over = AtomicBool::new(false);
    let go_on = || !control.cancel.is_requested() && !over.load(Ordering::Relaxed);
    let (mut done, mut reached, mut first_warning) = (0, 0, None);
    control.report(done as f64, total);
    std::thread::scope(|scope| {
        // A thread takes the next chunk, and queues the place where its rows will arrive.
        let (queue, in_order) = sync_channel(threads + 1);
        let turns = Arc::new(Mutex::new((chunks, queue)));
        for turns in std::iter::repeat_n(turns, threads) {
            let mut worker = Worker::new(scenario, destination.encoder(), customize);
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
            destination.append(rows, chunk.end)?;
            (done, reached, first_warning) = (
                done + chunk.ticks.end - chunk.ticks.start,
                chunk.end,
                first_warning.take().or(warning),
            );
            control.report(done as f64, total);
            Ok::<_, Error>(())
        });
        over.store(true, Ordering::Relaxed);
        outcome
    })?;
    destination.commit(reached)?;
    Ok(Ended {
        is_whole: done == total,
        warnings: first_warning.into_iter().collect(),
    })
}
