//! Seeks the Es/N0 at which a job loses a given share of its frames: outward from its threshold, and
//! then by halving. All searches take their steps together, so that they fill the lanes.

use crate::baseband::statistics::Stop;
use crate::baseband::{self, HopChannel, Job, Modem, Outcome, Synchronization};
use crate::model::default_threshold;
use crate::units::Ratio;
use std::ops::ControlFlow;

/// The search ends when it has the Es/N0 to this many decibels.
const RESOLUTION_DB: f64 = 1.0 / 32.0;

/// It gives up this far from the threshold.
const RANGE_DB: f64 = 16.0;

/// The steps that a search usually takes.
pub const USUAL_STEPS: f64 = 9.0;

/// One search. Its levels are in decibels over the threshold.
pub struct Search {
    /// At the level of the outcome.
    pub job: Job,
    /// At the lowest level that has met the target, or else at the last that was tried.
    pub outcome: Outcome,
    target: f64,
    failing: Option<f64>,
    passing: Option<f64>,
}

impl Search {
    pub fn new(job: &Job, target: f64) -> Self {
        // A step that has lost this many has failed, whatever follows.
        let too_many = (target * job.most_frames().unwrap_or(1) as f64) as u64 + 1;
        let stop = Stop {
            frame_errors: Some(too_many),
            ..job.stop
        };
        Self {
            job: Job {
                stop,
                ..job.clone()
            },
            outcome: Outcome::default(),
            target,
            failing: None,
            passing: None,
        }
    }

    /// The same modem in white noise alone, with ideal synchronisation.
    pub fn in_white_noise(job: &Job, target: f64) -> Self {
        let modem = Modem {
            sync: Synchronization::Ideal,
            predistortion: None,
            equalizer: Some(false),
            samples_per_symbol: None,
            phase_noise: None,
            ..job.modem.clone()
        };
        Self::new(
            &Job {
                downlink: Some(HopChannel::default()),
                stop: job.stop,
                ..Job::new(job.key, modem)
            },
            target,
        )
    }

    /// Whether another would find the same.
    pub fn is_like(&self, other: &Self) -> bool {
        (&self.job.modem, self.job.key, self.job.stop, self.target)
            == (
                &other.job.modem,
                other.job.key,
                other.job.stop,
                other.target,
            )
    }

    /// The Es/N0 that it has found, if there is one.
    pub fn found(&self) -> Option<Ratio> {
        self.failing.and(self.passing).map(|level| self.esn0(level))
    }

    fn esn0(&self, level: f64) -> Ratio {
        Ratio::from_db(default_threshold(&self.job.modem).db() + level)
    }

    fn next_level(&self) -> Option<f64> {
        match (self.failing, self.passing) {
            (None, None) => Some(0.0),
            (Some(low), None) => Some((2.0 * low).max(1.0)),
            (None, Some(high)) => Some((2.0 * high).min(-1.0)),
            (Some(low), Some(high)) => (high - low > RESOLUTION_DB).then_some((low + high) / 2.0),
        }
        .filter(|level| level.abs() <= RANGE_DB)
    }

    fn job_at(&self, level: f64) -> Job {
        let downlink = HopChannel {
            esn0: Some(self.esn0(level)),
            ..self.job.downlink.clone().unwrap_or_default()
        };
        Job {
            downlink: Some(downlink),
            ..self.job.clone()
        }
    }
}

/// Takes all searches to their ends. `watch` hears about what share is done. `None` if it breaks off.
pub fn run(searches: &mut [Search], mut watch: impl FnMut(f64) -> ControlFlow<()>) -> Option<()> {
    for step in 0u32.. {
        let open: Vec<_> = searches
            .iter_mut()
            .filter_map(|search| Some((search.next_level()?, search)))
            .collect();
        if open.is_empty() {
            break;
        }
        let jobs: Vec<_> = open
            .iter()
            .map(|(level, search)| search.job_at(*level))
            .collect();
        let outcomes = baseband::simulate_watched(&jobs, |_| {
            watch((f64::from(step) / USUAL_STEPS).min(0.95))
        })?;
        for ((level, search), (job, outcome)) in
            open.into_iter().zip(jobs.into_iter().zip(outcomes))
        {
            let passes = outcome
                .frames
                .as_ref()
                .is_some_and(|count| count.errors as f64 <= search.target * count.frames as f64);
            *if passes {
                &mut search.passing
            } else {
                &mut search.failing
            } = Some(level);
            if passes || search.passing.is_none() {
                (search.job, search.outcome) = (job, outcome);
            }
        }
    }
    Some(())
}
