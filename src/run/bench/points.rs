//! Runs a bench's points through the chain, and records a row for each.

use super::analytic::{self, samples_per_data_symbol};
use super::search::{self, Search};
use crate::baseband::{self, HopChannel, Job, Outcome, Progress};
use crate::error::{Error, Result};
use crate::model::default_threshold;
use crate::record::Destination;
use crate::record::tables::{BerRow, Coherence};
use crate::scenario::Point;
use crate::units::{Loss, Ratio};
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
            let before = rows.len() as f64;
            let Some(done) = count(points, batch.clone(), |done| watch(before + done)) else {
                destination.commit(batch.start as u64)?;
                return Err(Error::Interrupted);
            };
            let mut block = destination.encoder().block();
            done.iter().for_each(|row| block.push(row.clone()));
            rows.extend(done);
            destination.append(block.seal()?, batch.end as u64)?;
        }
    }
    Ok(rows)
}

/// The rows of some points. `None` if the watcher breaks off.
fn count(
    points: &[Point],
    batch: Range<usize>,
    mut watch: impl FnMut(f64) -> ControlFlow<()>,
) -> Option<Vec<BerRow>> {
    let (sought, plain): (Vec<_>, Vec<_>) =
        batch.partition(|&index| points[index].target_fer.is_some());
    let jobs: Vec<_> = plain
        .iter()
        .map(|&index| points[index].job.clone())
        .collect();
    let mut shares = vec![0.0; jobs.len()];
    let outcomes = baseband::simulate_watched(&jobs, |progress| {
        shares[progress.job] = share_done(&jobs[progress.job], progress);
        watch(shares.iter().sum::<f64>())
    })?;
    let of_point = |(&index, outcome): (&usize, &Outcome)| {
        row(index, points[index].ebn0, &points[index].job, outcome)
    };
    let mut rows: Vec<_> = plain.par_iter().zip(&outcomes).map(of_point).collect();

    let wanted = || {
        sought
            .iter()
            .filter_map(|&index| Some((&points[index].job, points[index].target_fer?)))
    };
    let mut searches: Vec<_> = wanted()
        .map(|(job, target)| Search::new(job, target))
        .collect();
    let mut references = Vec::new();
    for reference in wanted().map(|(job, target)| Search::in_white_noise(job, target)) {
        let known =
            (sought.len()..searches.len()).find(|&other| searches[other].is_like(&reference));
        references.push(known.unwrap_or(searches.len()));
        searches.extend(known.is_none().then_some(reference));
    }
    search::run(&mut searches, |share| {
        watch(plain.len() as f64 + share * sought.len() as f64)
    })?;
    for ((&index, search), reference) in sought.iter().zip(&searches).zip(references) {
        let row = row(index, None, &search.job, &search.outcome);
        let lost = search
            .found()
            .zip(searches[reference].found())
            .map(|(own, ideal)| Loss::from_db(own.db() - ideal.db()));
        rows.push(BerRow {
            degradation_db: lost.map(|lost| lost + row.output_backoff_db.unwrap_or_default()),
            ..row
        });
    }
    rows.sort_by_key(|row| row.point);
    Some(rows)
}

/// The most samples that a point can take, without its acquisition.
pub(crate) fn most_samples(point: &Point) -> f64 {
    point.job.most_symbols()
        * samples_per_data_symbol(&point.job)
        * point.target_fer.map_or(1.0, |_| search::USUAL_STEPS)
}

fn batches(points: &[Point], mut rest: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let mut samples = 0.0;
        let fits = |point: &&Point| {
            samples += most_samples(point);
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
    let of_errors = match job.modem.decodes() {
        true => progress.frame_errors as f64 / job.stop.frame_errors() as f64,
        false => progress.errors as f64 / job.stop.errors() as f64,
    };
    (progress.bits as f64 / job.most_bits() as f64)
        .max(of_errors.min(0.9))
        .min(1.0)
}

/// `ebn0` is the file's, if it gives that.
fn row(index: usize, ebn0: Option<Ratio>, job: &Job, outcome: &Outcome) -> BerRow {
    let (modem, esn0) = (&job.modem, job.downlink.as_ref().and_then(|hop| hop.esn0));
    let estimate = outcome.estimate.and_then(|estimate| estimate.ok());
    let interval = estimate.and_then(|estimate| estimate.interval);
    let prediction = analytic::predict(job);
    BerRow {
        point: index as i32,
        ebn0_db: ebn0
            .or(esn0.map(|esn0| Ratio::from_db(esn0.db() - 10.0 * modem.efficiency().log10()))),
        esn0_db: esn0,
        modcod: modem.mode().map(|mode| mode.name),
        threshold_db: modem.decodes().then(|| default_threshold(modem)),
        degradation_db: None,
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
