//! Runs a bench's points through the chain, and records a row for each.

use super::analytic::{self, samples_per_data_symbol};
use crate::baseband::{self, HopChannel, Job, Outcome, Progress};
use crate::error::{Error, Result};
use crate::record::Destination;
use crate::record::tables::{BerRow, Coherence};
use crate::scenario::Point;
use rayon::prelude::*;
use std::ops::{ControlFlow, Range};

/// Points run together, so that short ones fill the lanes. A batch is saved as a whole, so it ends
/// at this many points, or before it could take this many samples: some ten seconds' worth.
const BATCH_POINTS: usize = 256;
const BATCH_SAMPLES: f64 = 4e9;

/// Does the points that the destination still lacks, and gives their rows.
///
/// `watch` hears how many points are done, parts of points included, and may interrupt the work.
pub(crate) fn run(
    points: &[Point],
    destination: &mut impl Destination,
    mut watch: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<BerRow>> {
    let mut rows = Vec::new();
    for stretch in destination.to_do() {
        for batch in batches(points, stretch.start as usize..stretch.end as usize) {
            let jobs: Vec<_> = points[batch.clone()]
                .iter()
                .map(|point| point.job.clone())
                .collect();
            let mut shares = vec![0.0; jobs.len()];
            let outcomes = baseband::simulate_watched(&jobs, |progress| {
                shares[progress.job] = share_done(&jobs[progress.job], progress);
                watch(rows.len() as f64 + shares.iter().sum::<f64>())
            });
            let Some(outcomes) = outcomes else {
                destination.commit(batch.start as u64)?;
                return Err(Error::Interrupted);
            };
            let indexed = batch.clone().into_par_iter().zip(&outcomes);
            let done: Vec<_> = indexed
                .map(|(index, outcome)| row(index, &points[index], outcome))
                .collect();
            let mut block = destination.encoder().block();
            done.iter().for_each(|row| block.push(row.clone()));
            rows.extend(done);
            destination.append(block.seal()?, batch.end as u64)?;
        }
    }
    Ok(rows)
}

/// The most samples that a job can take, without its acquisition.
pub(crate) fn most_samples(job: &Job) -> f64 {
    let symbols = job.stop.max_bits() as f64 / f64::from(job.modem.bits_per_symbol());
    symbols * samples_per_data_symbol(job)
}

fn batches(points: &[Point], mut rest: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let mut samples = 0.0;
        let fits = |point: &&Point| {
            samples += most_samples(&point.job);
            samples <= BATCH_SAMPLES
        };
        let count = points[rest.clone()]
            .iter()
            .take(BATCH_POINTS)
            .take_while(fits)
            .count();
        let first = rest.start;
        rest.nth(count.max(1) - 1).map(|last| first..last + 1)
    })
}

/// Clustered errors count for less than they seem to, so the errors alone never fill the bar.
fn share_done(job: &Job, progress: Progress) -> f64 {
    if progress.finished {
        return 1.0;
    }
    let of_errors = progress.errors as f64 / job.stop.errors() as f64;
    (progress.bits as f64 / job.stop.max_bits() as f64)
        .max(of_errors.min(0.9))
        .min(1.0)
}

fn row(index: usize, point: &Point, outcome: &Outcome) -> BerRow {
    let job = &point.job;
    let estimate = outcome.estimate.and_then(|estimate| estimate.ok());
    let interval = estimate.and_then(|estimate| estimate.interval);
    let prediction = analytic::predict(job);
    BerRow {
        point: index as i32,
        ebn0_db: point.ebn0,
        counted: crate::run::rows::counted(outcome),
        ber_theory: prediction.ber,
        ber_noise_only: analytic::predict(&analytic::in_noise_alone(job)).ber,
        sinr_db: prediction.sinr,
        ber_estimate_low: interval.map(|interval| interval.low),
        ber_estimate_high: interval.map(|interval| interval.high),
        symbols: outcome.symbols as i64,
        bursts: outcome.bursts as i64,
        samples_per_symbol: outcome.samples_per_symbol as i32,
        input_backoff_db: outcome.input_backoff,
        output_backoff_db: outcome.output_backoff,
        worst_acquisition_s: job.modem.worst_acquisition_time(),
        coherence: coherence(job.downlink.as_ref()),
        up_coherence: coherence(job.uplink.as_ref()),
    }
}

fn coherence(hop: Option<&HopChannel>) -> Coherence {
    let fading = hop.and_then(|hop| hop.fading.as_ref());
    Coherence {
        bandwidth_hz: fading.and_then(|fading| fading.coherence_bandwidth()),
        time_s: fading.and_then(|fading| fading.coherence_time()),
    }
}
