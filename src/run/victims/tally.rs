//! One victim, followed through a run and held to its criteria.

use crate::input::Problem;
use crate::model::{Base, Case, Criterion, VictimReceiver};
use crate::orbit::EQUATORIAL_RADIUS_KM;
use crate::record::tables::{ComplianceRow, DistributionRow, VictimRow, VictimSummaryRow};
use crate::run::epfd::{EpfdRecord, Metering};
use crate::run::rows::level_db;
use crate::run::verdict::{Findings, LevelRecord, Peak, UNRESOLVED, thinned};
use crate::units::{Angle, Duration, Fraction, Ratio};

/// The mean flux over one stretch of ticks after another.
struct Means {
    ticks: u64,
    /// The stretch in hand: its number, and the record of its ticks so far.
    open: (u64, LevelRecord),
    record: LevelRecord,
}

impl Means {
    fn add(&mut self, row: &VictimRow, peak: impl FnOnce() -> Peak) {
        let stretch = row.tick as u64 / self.ticks;
        if stretch != self.open.0 {
            self.open = (stretch, LevelRecord::default());
        }
        let open = &mut self.open.1;
        open.add(row.pfd_dbw_m2, 1, peak);
        // Only a stretch through all of which it listens is an observation.
        if open.distribution.ticks() == self.ticks {
            self.record.add(level_db(open.mean()), 1, || {
                open.peak.clone().expect("a mean above zero has its peak")
            });
        }
    }
}

pub struct VictimTally<'a> {
    number: i32,
    case: &'a Case,
    victim: &'a VictimReceiver,
    interference: LevelRecord,
    flux: LevelRecord,
    /// For each of its criteria that averages.
    means: Vec<Option<Means>>,
    /// How near to its axis a source has come.
    nearest: Option<Angle>,
}

impl<'a> VictimTally<'a> {
    pub fn new(number: i32, case: &'a Case, victim: &'a VictimReceiver) -> Self {
        let means = |criterion: &Criterion| match criterion {
            Criterion::Flux {
                averaging: Some(span),
                ..
            } => Some(Means {
                ticks: case.timeline.ticks_in(*span),
                open: Default::default(),
                record: LevelRecord::default(),
            }),
            _ => None,
        };
        Self {
            number,
            case,
            victim,
            interference: LevelRecord::default(),
            flux: LevelRecord::default(),
            means: victim.criteria.iter().map(means).collect(),
            nearest: None,
        }
    }

    pub fn add(&mut self, row: &VictimRow) {
        let peak = || Peak {
            time: row.time,
            source: row.strongest_source.clone(),
            satellite: row.strongest_satellite.clone(),
        };
        self.interference.add(row.in_db.map(Ratio::db), 1, peak);
        self.flux.add(row.pfd_dbw_m2, 1, peak);
        self.means
            .iter_mut()
            .flatten()
            .for_each(|means| means.add(row, peak));
        self.nearest = self
            .nearest
            .into_iter()
            .chain(row.nearest_deg)
            .reduce(Angle::min);
    }

    /// Ends with the run. `lost` is the share of its sky's observations that are lost, if it has surveyed that.
    pub fn close(self, epfd: &EpfdRecord, lost: Option<Fraction>, findings: &mut Findings) {
        let (case, victim, ticks) = (self.case, self.victim, self.flux.distribution.ticks());
        if ticks == 0 {
            let name = victim.name.split('/').next().unwrap_or_default();
            let warning = Problem::warning(format!(
                "the victim `{name}`, or a member of it, never has what it points at in sight"
            ));
            findings
                .warnings
                .push(warning.fix("check its `toward`, and its station's `min_elevation`"));
        }
        let mut rows: Vec<_> = victim
            .criteria
            .iter()
            .zip(&self.means)
            .filter_map(|(criterion, means)| self.judge(criterion, means.as_ref()))
            .collect();
        if let Some(own) = &victim.epfd {
            let resolution = case.resolution(own.kind, &victim.radio.beam, own.band);
            let metering = Metering {
                number: self.number,
                case,
                kind: own.kind,
                band: own.band,
                resolution,
            };
            rows.extend(
                own.limits
                    .iter()
                    .flat_map(|limit| metering.compliance(epfd, *limit)),
            );
        }
        let station = if let Base::Ground(ground) = victim.base {
            Some(case.grounds[ground].name.as_str().into())
        } else {
            None
        };
        findings.compliance.extend(rows.into_iter().map(|row| {
            let row = ComplianceRow {
                victim: Some(victim.name.as_str().into()),
                station: station.clone(),
                ..row
            };
            if ticks > 0 {
                row
            } else {
                ComplianceRow {
                    verdict: UNRESOLVED,
                    note: Some("it never listens".into()),
                    ..row
                }
            }
        }));
        self.distributions(epfd, findings);
        let peak = self.interference.peak.as_ref();
        findings.victims.push(VictimSummaryRow {
            case: self.number,
            victim: victim.name.as_str().into(),
            listening_percent: case.timeline.percent(ticks),
            disturbed_percent: (ticks > 0).then(|| {
                self.flux
                    .distribution
                    .levels()
                    .last()
                    .map_or(0.0, |(_, share)| share.percent())
            }),
            in_mean_db: level_db(self.interference.mean()).map(Ratio::from_db),
            in_max_db: level_db(self.interference.highest).map(Ratio::from_db),
            pfd_mean_dbw_m2: level_db(self.flux.mean()),
            pfd_max_dbw_m2: level_db(self.flux.highest),
            epfd_max_dbw_m2: level_db(epfd.sum.highest),
            data_loss_percent: lost.map(Fraction::percent),
            worst_time: peak.map(|peak| peak.time),
            worst_source: peak.and_then(|peak| peak.source.clone()),
            worst_satellite: peak.and_then(|peak| peak.satellite.clone()),
        });
    }

    /// A telescope that surveys its sky and points nowhere has no verdict on the one direction.
    fn judge(&self, criterion: &Criterion, means: Option<&Means>) -> Option<ComplianceRow> {
        let samples = |record: &LevelRecord| record.distribution.ticks() as f64;
        let limit = |level: String, exceeded: Fraction| {
            if exceeded == Fraction::ZERO {
                level
            } else {
                format!("{level} for all but {exceeded}")
            }
        };
        let (row, exceeded) = match (*criterion, means) {
            (
                Criterion::InterferenceToNoise {
                    citation,
                    level,
                    exceeded,
                },
                _,
            ) => {
                let row = ComplianceRow {
                    limit: limit(format!("I/N of {:.1} dB", level.db()), exceeded),
                    ..ComplianceRow::under(self.number, "in", citation)
                };
                (
                    row.with_percentile(
                        &self.interference,
                        (level.db(), exceeded),
                        samples(&self.interference),
                        "dB",
                    ),
                    exceeded,
                )
            }
            (Criterion::Flux { .. }, Some(_))
                if self.victim.sky.is_some() && self.victim.is_aimless() =>
            {
                return None;
            }
            (
                Criterion::Flux {
                    citation,
                    level,
                    exceeded,
                    averaging,
                },
                means,
            ) => {
                let record = means.map_or(&self.flux, |means| &means.record);
                let over = averaging
                    .map(|span| format!(" over {:.0} s", span.seconds()))
                    .unwrap_or_default();
                let row = ComplianceRow {
                    limit: limit(format!("{:.1} dBW/m2{over}", level.dbw_m2()), exceeded),
                    ..ComplianceRow::under(self.number, "flux", citation)
                };
                let row = row.with_percentile(
                    record,
                    (level.dbw_m2(), exceeded),
                    samples(record),
                    format!("dBW/m2 in {}", self.victim.bandwidth()),
                );
                let spoilt = record
                    .distribution
                    .levels()
                    .take_while(|(own, _)| *own > level.dbw_m2())
                    .last()
                    .map_or(0.0, |(_, share)| share.unit());
                let row = match (averaging, samples(record)) {
                    (None, _) => row,
                    (Some(span), 0.0) => row.in_doubt(
                        Some(format!("it never listens for {span} at a stretch")),
                        true,
                    ),
                    (_, all) => row.noting(format!(
                        "{:.0} of {all} observations are above it",
                        spoilt * all
                    )),
                };
                (
                    row,
                    if averaging.is_some() {
                        Fraction::ZERO
                    } else {
                        exceeded
                    },
                )
            }
        };
        // The ticks sample the percentiles fairly whatever the step. A peak and a mean hang on the passages through the beam.
        Some(row.in_doubt(
            self.coarseness().filter(|_| exceeded == Fraction::ZERO),
            false,
        ))
    }

    /// Why the ticks may have missed a satellite in the main beam, if they may.
    fn coarseness(&self) -> Option<String> {
        let (case, width) = (self.case, self.victim.radio.beam.beamwidth());
        let Base::Ground(_) = self.victim.base else {
            return None;
        };
        let states = case
            .satellites
            .iter()
            .filter(|one| !one.is_geostationary)
            .filter_map(|one| one.first_state);
        let fastest_rad_s = states
            .map(|state| {
                state.velocity.norm() / (state.position.norm() - EQUATORIAL_RADIUS_KM).max(100.0)
            })
            .reduce(f64::max)?;
        let crossing = Duration::from_seconds(width.radians() / fastest_rad_s);
        let could_cross = self.nearest?.radians()
            < width.radians() + fastest_rad_s * case.timeline.step.seconds() / 2.0;
        (could_cross && !self.flux.is_steady() && case.timeline.step > crossing / 2.0).then(|| {
            format!("a satellite comes near the beam, and can cross it in {:.2} s: set `time.step` to half of that", crossing.seconds())
        })
    }

    fn distributions(&self, epfd: &EpfdRecord, findings: &mut Findings) {
        let victim = self.victim;
        let first = |is_flux: bool| {
            victim
                .criteria
                .iter()
                .find_map(|criterion| match *criterion {
                    Criterion::InterferenceToNoise { level, .. } if !is_flux => Some(level.db()),
                    Criterion::Flux {
                        level,
                        averaging: None,
                        ..
                    } if is_flux => Some(level.dbw_m2()),
                    _ => None,
                })
        };
        let of_epfd = |share| victim.epfd.as_ref()?.limits.first()?.1.allowed_db(share);
        let all: [(_, _, &dyn Fn(Fraction) -> Option<f64>); 3] = [
            ("in", &self.interference, &|_| first(false)),
            ("pfd", &self.flux, &|_| first(true)),
            ("epfd", &epfd.sum, &of_epfd),
        ];
        for (quantity, record, limit) in all {
            findings
                .distributions
                .extend(
                    thinned(record.distribution.levels()).map(|(level_db, share)| {
                        DistributionRow {
                            case: self.number,
                            link: None,
                            victim: Some(victim.name.as_str().into()),
                            quantity,
                            level_db,
                            exceeded_percent: share.percent(),
                            limit_db: limit(share),
                        }
                    }),
                );
        }
    }
}
