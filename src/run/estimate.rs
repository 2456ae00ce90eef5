//! How large and how long a run will be, from a trial of a few short stretches of it.

use super::rows::{LinkJob, RowBuffer};
use super::tables::Tables;
use super::worker::{TickRunner, count_errors, count_in_space};
use crate::baseband::Job;
use crate::baseband::statistics::Stop;
use crate::error::{Error, Result};
use crate::model::TableName;
use crate::record::tables::{
    BeamRow, CrosslinkRow, EpfdStepRow, InterferenceRow, LinkRow, SatelliteRow, VictimRow,
};
use crate::record::{self, Layout};
use crate::scenario::Scenario;
use crate::world::Simulation;
use std::time::{Duration, Instant};

/// The stretches lie evenly over the first case, and each ends after so many ticks or its share of
/// the time.
const STRETCHES: u64 = 16;
const STRETCH_TICKS: u64 = 32;
const TRIAL_TIME: Duration = Duration::from_secs(1);
/// The rows that are encoded, and the jobs that are run, and the bits of each.
const TRIAL_ROWS: usize = 8192;
const TRIAL_FRAMES: u64 = 10;
const TRIAL_JOBS: usize = 32;
const TRIAL_BITS: u64 = 200_000;

/// What a whole run will take, all cases counted as the first.
pub struct Estimate {
    /// The rows of each table that grows with the ticks.
    pub rows: Vec<(&'static str, f64)>,
    pub bytes: f64,
    /// On all threads.
    pub seconds: f64,
}

/// The rows of one table that the trial has yielded, and some of them.
struct Sample<R> {
    count: usize,
    rows: Vec<R>,
    layout: Layout,
}

impl<R: record::Table> Sample<R> {
    fn new() -> Self {
        Self {
            count: 0,
            rows: Vec::new(),
            layout: Layout::of::<R>(),
        }
    }

    fn take(&mut self, rows: Option<&mut Vec<R>>) {
        let Some(rows) = rows else { return };
        self.count += rows.len();
        self.rows
            .extend(rows.drain(..).take(TRIAL_ROWS - self.rows.len()));
    }

    fn add_to(&self, estimate: &mut Estimate, scale: f64) -> Result<()> {
        let (started, rows) = (Instant::now(), self.count as f64 * scale);
        let bytes = record::encoded_bytes(&self.layout, &self.rows)
            .map_err(|error| Error::Other(error.into()))?;
        let times = rows / self.rows.len().max(1) as f64;
        estimate
            .rows
            .extend((self.count > 0).then_some((R::NAME, rows)));
        estimate.bytes += bytes as f64 * times;
        estimate.seconds += started.elapsed().as_secs_f64() * times;
        Ok(())
    }
}

pub fn estimate(scenario: &Scenario) -> Result<Estimate> {
    let (case, tables) = (&scenario.first, Tables::of(scenario));
    tables.check_columns()?;
    let buffer = RowBuffer::new(0, case, &tables);
    let mut runner = TickRunner::new(Simulation::of(case.clone(), false).without_replay(), buffer);
    let mut links = Sample::<LinkRow>::new();
    links.layout = tables.links_layout().unwrap_or(links.layout);
    let mut sources = Sample::<InterferenceRow>::new();
    let mut satellites = Sample::<SatelliteRow>::new();
    let (mut victims, mut steps) = (Sample::<VictimRow>::new(), Sample::<EpfdStepRow>::new());
    let mut beams = Sample::<BeamRow>::new();
    let (mut crosslinks, mut routes, mut paths, mut in_use) =
        (Sample::new(), Sample::new(), Sample::new(), Sample::new());
    // The crosslinks' jobs: how many there were, and the first few with their rows.
    let (mut space_jobs, mut space_trial) = (0, (Vec::new(), Vec::new()));
    let (ticks, mut jobs, mut tried, mut timed) = (case.timeline.ticks, Vec::new(), 0, Vec::new());
    let trial = Instant::now();
    for stretch in (0..STRETCHES).take_while(|_| trial.elapsed() < 4 * TRIAL_TIME) {
        let first = ticks * stretch / STRETCHES;
        let end = ticks * (stretch + 1) / STRETCHES;
        let began = Instant::now();
        for tick in (first..end.min(first + STRETCH_TICKS))
            .take_while(|tick| *tick < first + 2 || began.elapsed() < TRIAL_TIME / STRETCHES as u32)
        {
            let started = Instant::now();
            let Some(buffer) = runner.run_tick(tick, || true) else {
                continue;
            };
            // The first tick after a skip wakes every satellite, which the run's own ticks do not.
            timed.extend(
                (tick > first || end == first + 1).then(|| started.elapsed().as_secs_f64()),
            );
            let fresh = buffer.jobs.as_mut().map(std::mem::take).unwrap_or_default();
            jobs.extend(
                fresh
                    .into_iter()
                    .zip(buffer.links.iter().cloned())
                    .nth(tick as usize % buffer.links.len().max(1)),
            );
            buffer.ledger.settle(&buffer.links);
            beams.take(
                Some(&mut std::mem::take(&mut buffer.ledger).beams)
                    .filter(|_| tables.has(TableName::Beams)),
            );
            links.take(Some(&mut buffer.links));
            sources.take(buffer.interference.as_mut());
            satellites.take(buffer.satellites.as_mut());
            victims.take(Some(&mut buffer.victims));
            steps.take(Some(&mut buffer.epfd_steps));
            space_jobs += buffer.crosslink_jobs.len();
            for (job, row) in buffer
                .crosslink_jobs
                .drain(..)
                .take(TRIAL_JOBS - space_trial.0.len())
            {
                space_trial.0.push((job, space_trial.1.len()));
                space_trial
                    .1
                    .extend(buffer.crosslinks.as_ref().map(|rows| rows[row].clone()));
            }
            crosslinks.take(buffer.crosslinks.as_mut());
            routes.take(buffer.routes.as_mut());
            paths.take(buffer.paths.as_mut());
            in_use.take(buffer.in_use.as_mut());
            buffer.epfd.clear();
            tried += 1;
        }
    }
    let all_ticks = scenario
        .outlines
        .iter()
        .map(|outline| outline.timeline.ticks)
        .sum::<u64>() as f64;
    let scale = all_ticks / f64::from(tried);
    let mut estimate = Estimate {
        rows: Vec::new(),
        bytes: 0.0,
        seconds: timed.iter().sum::<f64>() / timed.len().max(1) as f64 * all_ticks,
    };
    links.add_to(&mut estimate, scale)?;
    victims.add_to(&mut estimate, scale)?;
    steps.add_to(&mut estimate, scale)?;
    beams.add_to(&mut estimate, scale)?;
    sources.add_to(&mut estimate, scale)?;
    satellites.add_to(&mut estimate, scale)?;
    crosslinks.add_to(&mut estimate, scale)?;
    routes.add_to(&mut estimate, scale)?;
    paths.add_to(&mut estimate, scale)?;
    in_use.add_to(&mut estimate, scale)?;
    estimate.seconds /= rayon::current_num_threads() as f64;
    estimate.seconds += seconds_per_job(&jobs) * links.count as f64 * scale;
    estimate.seconds += seconds_in_space(space_trial) * space_jobs as f64 * scale;
    Ok(estimate)
}

/// The time of a crosslink's job if it counts all its bits, from some jobs with few.
fn seconds_in_space((mut jobs, mut rows): (Vec<(Job, usize)>, Vec<CrosslinkRow>)) -> f64 {
    let most_bits = jobs
        .iter()
        .map(|(job, _)| job.most_bits() as f64)
        .sum::<f64>()
        / jobs.len().max(1) as f64;
    jobs.iter_mut().for_each(|(job, _)| *job = shortened(job));
    let started = Instant::now();
    count_in_space(&mut jobs, &mut rows, &mut None, || true);
    let bits: i64 = rows
        .iter()
        .filter_map(|row| Some(row.counted.as_ref()?.bits))
        .sum();
    started.elapsed().as_secs_f64() * most_bits / bits.max(1) as f64
}

/// The same job with few bits.
fn shortened(job: &Job) -> Job {
    // Acquisition takes a good part of a job's frames, so a trial of fewer would mislead.
    let most = job
        .framing()
        .map_or(TRIAL_BITS, |framing| TRIAL_FRAMES * framing.bits());
    Job {
        stop: Stop {
            max_bits: Some(job.most_bits().min(most)),
            ..job.stop
        },
        ..job.clone()
    }
}

/// Runs some of the jobs with few bits, and scales those that would have gone on.
fn seconds_per_job(tried: &[(LinkJob, LinkRow)]) -> f64 {
    if tried.is_empty() {
        return 0.0;
    }
    let shortened = |((job, service), row): &(LinkJob, LinkRow)| {
        ((shortened(job), service.clone()), row.clone())
    };
    let tried = || tried.iter().step_by(tried.len().div_ceil(TRIAL_JOBS));
    let (mut jobs, mut rows): (Vec<LinkJob>, Vec<_>) = tried().map(shortened).unzip();
    let started = Instant::now();
    count_errors(&mut jobs, &mut rows, &mut None, || true);
    let seconds = started.elapsed().as_secs_f64();
    let counted = || {
        tried()
            .zip(&rows)
            .filter_map(|(((job, _), _), row)| Some((job, row.counted.as_ref()?)))
    };
    let in_full = |(job, counted): (&Job, &record::tables::Counted)| {
        let enough = match counted.frames.as_ref().filter(|_| job.modem.decodes()) {
            Some(frames) => {
                job.stop.frame_errors() as f64 * counted.bits as f64 / frames.frame_errors as f64
            }
            None => job.stop.errors() as f64 / counted.ber,
        };
        enough.min(job.most_bits() as f64).max(counted.bits as f64)
    };
    let bits = counted()
        .map(|(_, counted)| counted.bits as f64)
        .sum::<f64>();
    let full_bits = counted().map(in_full).sum::<f64>();
    seconds * full_bits / bits.max(1.0) / rows.len() as f64
}
