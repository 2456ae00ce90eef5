//! An EPFD against Article 22: that of all systems together, and that of each.

use super::verdict::{BROKEN, INDICATIVE, LevelRecord, Peak, TELLING_SAMPLES};
use crate::link::epfd::MeteredBand;
use crate::model::{Case, EpfdKind, EpfdLimit, Resolution};
use crate::record::tables::{ComplianceRow, EpfdStepRow};
use crate::record::{self, RowQueue};
use crate::regulation::epfd::Mask;
use crate::regulation::s1503::steps_to_resolve;
use crate::regulation::status::Citation;
use crate::units::{Duration, Fraction};
use smol_str::SmolStr;
use std::collections::{BTreeMap, HashMap};

/// How long one receiver's EPFD was at each level.
#[derive(Default)]
pub struct EpfdRecord {
    pub sum: LevelRecord,
    /// Empty if there is one system only.
    pub systems: BTreeMap<SmolStr, LevelRecord>,
}

/// Those of the links and those of the victims, by name.
pub type EpfdRecords = [HashMap<SmolStr, EpfdRecord>; 2];

/// Takes one case's rows off the front of the `epfd_steps` table.
pub fn read_steps(case: usize, rows: &mut RowQueue<EpfdStepRow>) -> record::Result<EpfdRecords> {
    let mut records = EpfdRecords::default();
    while let Some(row) = rows.next_if(|row| row.case as usize <= case)? {
        let (kind, owner) = (
            usize::from(row.victim.is_some()),
            row.victim.or(row.link).unwrap_or_default(),
        );
        let EpfdRecord { sum, systems } = records[kind].entry(owner).or_default();
        let peak = || Peak {
            time: row.time,
            source: row.strongest_source,
            satellite: row.strongest_satellite,
        };
        row.system
            .map_or(sum, |system| systems.entry(system).or_default())
            .add(row.epfd_dbw_m2, row.steps as u64, peak);
    }
    Ok(records)
}

/// How one receiver's EPFD was taken.
pub struct Metering<'a> {
    pub number: i32,
    pub case: &'a Case,
    pub kind: EpfdKind,
    pub band: MeteredBand,
    pub resolution: Resolution,
}

impl Metering<'_> {
    /// A row for each system and, if there are several, one for their sum.
    pub fn compliance(
        &self,
        record: &EpfdRecord,
        limit: (Citation, EpfdLimit),
    ) -> Vec<ComplianceRow> {
        let row = |system: Option<SmolStr>, own: &LevelRecord| {
            let mut own = own.clone();
            own.distribution = own.distribution.over(record.sum.distribution.ticks());
            ComplianceRow {
                system,
                ..self.judge(&own, limit)
            }
        };
        if record.systems.is_empty() {
            let only = Some(self.case.epfd_systems(self.kind)).filter(|all| all.len() == 1);
            return vec![row(
                only.map(|all| self.case.system_name(all[0]).into()),
                &record.sum,
            )];
        }
        let sum = (record.systems.len() > 1).then(|| ComplianceRow {
            verdict: INDICATIVE,
            note: None,
            ..row(None, &record.sum)
        });
        record
            .systems
            .iter()
            .map(|(system, own)| row(Some(system.clone()), own))
            .chain(sum)
            .collect()
    }

    pub fn unit(&self) -> String {
        format!("dBW/m2 in {}", self.band.reference)
    }

    fn step(&self) -> Duration {
        self.resolution.stepping.tick / f64::from(self.resolution.stepping.steps)
    }

    fn judge(
        &self,
        record: &LevelRecord,
        (citation, limit): (Citation, EpfdLimit),
    ) -> ComplianceRow {
        let (row, step) = (
            ComplianceRow::under(self.number, self.kind.name(), citation),
            self.step(),
        );
        // Steps finer than those of S.1503 see nothing new.
        let apart = self
            .resolution
            .asked
            .map_or(step, |asked| asked.step.max(step));
        let (span, is_still) = (
            step * record.distribution.ticks() as f64,
            self.resolution.asked.is_none(),
        );
        let row = match limit {
            EpfdLimit::Mask(mask) => self.against_mask(row, record, &mask, (span / apart, apart)),
            EpfdLimit::Level { level, exceeded } => {
                let period = self.resolution.period;
                let is_short = exceeded == Fraction::ZERO && span < period;
                row.with_percentile(
                    record,
                    (level.dbw_m2(), exceeded),
                    if is_still { f64::MAX } else { span / apart },
                    self.unit(),
                )
                .in_doubt(
                    is_short.then(|| {
                        format!(
                            "the run is shorter than one orbit, {:.0} min",
                            period.seconds() / 60.0
                        )
                    }),
                    false,
                )
            }
        };
        row.in_doubt(self.coarseness(), false)
    }

    fn against_mask(
        &self,
        row: ComplianceRow,
        record: &LevelRecord,
        mask: &Mask,
        (samples, apart): (f64, Duration),
    ) -> ComplianceRow {
        let worst = mask.margin(&record.distribution);
        let limit_db = mask.limit_db(worst.map_or(Fraction::ZERO, |worst| worst.exceeded));
        let row = ComplianceRow {
            limit: mask_name(mask),
            exceeded_percent: worst.map(|worst| worst.exceeded.percent()),
            ..row
                .with_level(worst.map(|worst| worst.level_db), limit_db, self.unit())
                .at(record.peak.as_ref())
        };
        let needed = steps_to_resolve(mask.rarest()) as f64;
        // The first few samples of a short run stand for more of the time than they would in a long one.
        let is_telling = |(level, share): (f64, Fraction)| {
            level > mask.limit_db(Fraction::ZERO)
                || level > mask.limit_db(share) && share.unit() * samples >= TELLING_SAMPLES
        };
        let is_certain = row.verdict == BROKEN && record.distribution.levels().any(is_telling);
        let doubt = (samples < needed && self.resolution.asked.is_some()).then(|| {
            format!(
                "the limit goes down to {} of the time, which takes a run of {:.1} h",
                mask.rarest(),
                (apart * needed).seconds() / 3600.0
            )
        });
        row.in_doubt(doubt, !is_certain)
    }

    /// Why the steps may miss a peak, if they may.
    fn coarseness(&self) -> Option<String> {
        let Resolution {
            asked,
            stepping,
            has_links,
            ..
        } = self.resolution;
        let (asked, step) = (asked?, self.step());
        let coarse = asked.step * asked.coarse_factor as f64;
        if step > asked.step * 1.001 {
            let fix = if self.case.has_fine_steps() {
                "shorten `time.step`"
            } else {
                "set `interference.fine_steps` = true"
            };
            return Some(format!(
                "S.1503 asks for steps of {}, and the run's are {step}: {fix}",
                asked.step
            ));
        }
        (has_links && stepping.tick > coarse * 1.001).then(|| format!("links choose their satellites only at the ticks, which S.1503 allows to be {coarse} apart: shorten `time.step`"))
    }
}

pub fn mask_name(mask: &Mask) -> String {
    format!("{}, {}", mask.table, mask.dish)
}
