//! A telescope's loss of data over its whole sky: ITU-R S.1586.
//!
//! In each trial it observes in every cell at once, from a start time that is drawn within the run.

use crate::error::{Error, Result};
use crate::link::arrival::Source;
use crate::link::platform::Platform;
use crate::link::sender::Sender;
use crate::model::{AimedAt, Base, Case, Mitigation, SkySurvey, VictimReceiver};
use crate::orbit::Vector;
use crate::random::StreamKey;
use crate::record::tables::{ComplianceRow, SkyRow};
use crate::regulation::astronomy::{DataLoss, SkyCell};
use crate::regulation::sky_map::{GainTable, SkyMap};
use crate::run::control::Cancel;
use crate::run::rows::level_db;
use crate::run::verdict::Findings;
use crate::units::{Angle, Duration, Fraction, Ratio};
use crate::world::Simulation;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// A survey is cut into at least so many pieces, whatever the number of threads.
const PIECES: u64 = 4;

/// The step that such studies take. A longer one misses too many passages through the beam.
const USUAL_STEP: Duration = Duration::from_seconds(1.0);

struct Survey {
    case: Arc<Case>,
    keys: SkySurvey,
    key: StreamKey,
    /// For the sources that do nothing for it; and for those that fall silent near its axis, with their constellations.
    gains: GainTable,
    blanked: Option<(GainTable, Vec<usize>)>,
}

/// Adds the observations of the victim at a position, if it has a sky, and gives the share that is lost.
pub fn survey(
    number: i32,
    case: &Case,
    position: usize,
    cancel: &Cancel,
    findings: &mut Findings,
) -> Result<Option<Fraction>> {
    let victim = &*case.victims[position];
    let (Some(keys), Base::Ground(ground)) = (victim.sky, victim.base) else {
        return Ok(None);
    };
    // Each pointing has a line of sight of its own, for which its gains allow.
    let mitigation = victim.mitigation.clone().map(|own| Mitigation {
        boresight: None,
        ..own
    });
    let gains = GainTable::new(&victim.radio.beam);
    let survey = Survey {
        case: Arc::new(case.around_victim(
            VictimReceiver {
                target: AimedAt::Nothing,
                epfd: None,
                mitigation,
                ..victim.clone()
            },
            position,
        )),
        keys,
        key: StreamKey::from_seed(case.seed)
            .named("sky")
            .named(&victim.name),
        blanked: victim
            .mitigation
            .as_ref()
            .and_then(|own| Some((gains.blanked(own.boresight?), own.constellations.clone()))),
        gains,
    };
    let trials: Option<Vec<_>> = (0..keys.trials)
        .into_par_iter()
        .map(|trial| survey.observe(trial, cancel))
        .collect();
    let (mut means, threshold_db) = (Vec::new(), keys.threshold.dbw_m2());
    for (trial, own) in (0..).zip(trials.ok_or(Error::Interrupted)?) {
        let start = case.timeline.time(survey.ticks(trial).start);
        findings.sky.extend(survey.pointings(trial).zip(&own).map(
            |((cell, (azimuth_deg, elevation_deg)), mean)| SkyRow {
                case: number,
                victim: victim.name.as_str().into(),
                trial: trial as i32,
                start,
                cell: cell as i32,
                azimuth_deg,
                elevation_deg,
                pfd_dbw_m2: level_db(*mean),
                lost: level_db(*mean).is_some_and(|level| level > threshold_db),
            },
        ));
        means.extend(own);
    }
    let ((citation, allowed), step) = (keys.allowed, case.timeline.step);
    let Some(loss) = DataLoss::of(&means, keys.threshold, allowed) else {
        return Ok(None);
    };
    let row = ComplianceRow {
        victim: Some(victim.name.as_str().into()),
        station: Some(case.grounds[ground].name.as_str().into()),
        limit: format!("{allowed} above {threshold_db:.1} dBW/m2"),
        margin_db: loss.margin,
        level_db: loss.level.map(|level| level.dbw_m2()),
        exceeded_percent: Some(allowed.percent()),
        ..ComplianceRow::under(number, "data loss", citation).with_share(loss.lost, allowed)
    };
    let is_near = loss
        .margin
        .is_some_and(|margin| margin < Ratio::from_db(60.0));
    let doubt = (step > USUAL_STEP * 1.001 && is_near).then(|| {
        format!("steps of {step} miss many passages through the beam: set `time.step` to 1 s")
    });
    let row = row.noting(
        format!(
            "{} observations in {} trials, of all sources together",
            means.len(),
            keys.trials
        )
        .replace(" 1 trials", " one trial"),
    );
    findings.compliance.push(row.in_doubt(doubt, false));
    Ok(Some(loss.lost))
}

impl Survey {
    /// Those of a trial. The trials' starts are spread evenly over the run, each drawn within its share.
    fn ticks(&self, trial: u32) -> Range<u64> {
        let length = self.case.timeline.ticks_in(self.keys.averaging);
        let (ticks, trials) = (self.case.timeline.ticks, u64::from(self.keys.trials));
        let drawn = self.key.named("start").numbered(trial.into()).unit();
        let start = match (ticks / trials).checked_sub(length) {
            Some(spare) => ticks / trials * u64::from(trial) + ((spare + 1) as f64 * drawn) as u64,
            None => {
                ((ticks - length + 1) as f64 * (f64::from(trial) + drawn) / trials as f64) as u64
            }
        };
        start..start + length
    }

    /// The cells that are high enough, each with its azimuth and its elevation in a trial.
    fn pointings(&self, trial: u32) -> impl Iterator<Item = (usize, (Angle, Angle))> {
        let cells = SkyCell::all()
            .enumerate()
            .filter(|(_, cell)| cell.middle().1 >= self.keys.min_elevation);
        cells.map(move |(number, cell)| match self.keys.is_random {
            true => (
                number,
                cell.random_direction(self.key.numbered(trial.into()).numbered(number as u64)),
            ),
            false => (number, cell.middle()),
        })
    }

    /// Each pointing's mean flux, unless the run is stopped.
    fn observe(&self, trial: u32, cancel: &Cancel) -> Option<Vec<f64>> {
        // In the site's own axes: east, north and up.
        let axis = |(_, (azimuth, elevation)): (usize, (Angle, Angle))| {
            Vector::new(
                azimuth.sin() * elevation.cos(),
                azimuth.cos() * elevation.cos(),
                elevation.sin(),
            )
        };
        let pointings: Vec<_> = self.pointings(trial).map(axis).collect();
        let (ticks, pieces) = (self.ticks(trial), PIECES.div_ceil(self.keys.trials.into()));
        let edge = |piece: u64| ticks.start + (ticks.end - ticks.start) * piece / pieces;
        let parts: Option<Vec<_>> = (0..pieces)
            .into_par_iter()
            .map(|piece| self.sum(&pointings, edge(piece)..edge(piece + 1), cancel))
            .collect();
        let [plain, blanked] = parts?.into_iter().reduce(|mut sums, part| {
            sums.iter_mut()
                .zip(&part)
                .for_each(|(sum, part)| sum.merge(part));
            sums
        })?;
        Some(
            plain
                .means()
                .into_iter()
                .zip(blanked.means())
                .map(|(one, other)| one + other)
                .collect(),
        )
    }

    fn sum(&self, pointings: &[Vector], ticks: Range<u64>, cancel: &Cancel) -> Option<[SkyMap; 2]> {
        let mut maps = [
            &self.gains,
            self.blanked
                .as_ref()
                .map_or(&self.gains, |(gains, _)| gains),
        ]
        .map(|gains| SkyMap::new(gains, pointings));
        let (mut simulation, mut sources) = (
            Simulation::of(self.case.clone(), false).without_replay(),
            [Vec::new(), Vec::new()],
        );
        for tick in ticks {
            if cancel.is_requested() {
                return None;
            }
            sources.iter_mut().for_each(Vec::clear);
            simulation.at_victim(tick, 0, |_, (listener, _), senders| {
                let Platform::Ground { site, .. } = listener.receiver.end.platform else {
                    return;
                };
                for (sender, (way, flux)) in senders
                    .iter()
                    .filter_map(|sender| Some((sender, listener.sees(sender)?)))
                {
                    let own =
                        Vector::new(way.dot(&site.east), way.dot(&site.north), way.dot(&site.up));
                    sources[usize::from(self.falls_silent(sender))].push((own, flux));
                }
            });
            maps.iter_mut()
                .zip(&sources)
                .for_each(|(map, sources)| map.add(sources));
        }
        Some(maps)
    }

    fn falls_silent(&self, sender: &Sender) -> bool {
        let (Some((_, constellations)), Platform::Orbit(_)) =
            (&self.blanked, sender.emitter.end.platform)
        else {
            return false;
        };
        let satellite = match sender.emitter.source {
            Source::Link { satellite, .. } => satellite as usize,
            Source::Beam(beam) => beam.satellite as usize,
            Source::Crosslink { .. } => return false,
            Source::Jammer(number) => match (
                self.case.jammers[number as usize].base,
                self.case.jammers[number as usize].emitter,
            ) {
                (Base::Orbit(satellite), Some(_)) => satellite,
                _ => return false,
            },
        };
        constellations.contains(&self.case.satellites[satellite].constellation)
    }
}
