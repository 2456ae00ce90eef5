//! From the record of a level to its row of `compliance`.

use crate::input::Problems;
use crate::record::tables::{
    ComplianceRow, DistributionRow, LimitCurveRow, SkyRow, VictimSummaryRow, WorstPlaceRow,
};
use crate::regulation::epfd::Distribution;
use crate::regulation::s1503::steps_to_resolve;
use crate::regulation::status::Citation;
use crate::units::{Fraction, Instant, Ratio};
use smol_str::SmolStr;

pub const MET: &str = "met";
pub const BROKEN: &str = "broken";
pub const UNRESOLVED: &str = "unresolved";
pub const INDICATIVE: &str = "indicative";

/// With fewer samples than this beyond a limit, a longer run might not break it.
pub const TELLING_SAMPLES: f64 = 10.0;

/// All that is found of one case's limits and victims.
#[derive(Default)]
pub struct Findings {
    pub compliance: Vec<ComplianceRow>,
    pub curves: Vec<LimitCurveRow>,
    pub distributions: Vec<DistributionRow>,
    pub victims: Vec<VictimSummaryRow>,
    pub sky: Vec<SkyRow>,
    pub places: Vec<WorstPlaceRow>,
    pub warnings: Problems,
}

/// When a level is highest, and who does most then.
#[derive(Clone, Debug)]
pub struct Peak {
    pub time: Instant,
    pub source: Option<SmolStr>,
    pub satellite: Option<SmolStr>,
}

/// How long a power or a flux was at each level.
#[derive(Clone, Debug, Default)]
pub struct LevelRecord {
    pub distribution: Distribution,
    pub peak: Option<Peak>,
    pub highest: f64,
    sum: f64,
}

impl LevelRecord {
    /// Counts a level in decibels, or the want of any, for some steps.
    pub fn add(&mut self, level_db: Option<f64>, steps: u64, peak: impl FnOnce() -> Peak) {
        let linear = level_db.map_or(0.0, |level| Ratio::from_db(level).linear());
        self.distribution.add_for(linear, steps);
        self.sum += linear * steps as f64;
        if linear > self.highest {
            (self.highest, self.peak) = (linear, Some(peak()));
        }
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.distribution.ticks().max(1) as f64
    }

    /// Whether the level never changed, as where nothing moves.
    pub fn is_steady(&self) -> bool {
        self.distribution.ticks() > 1
            && self
                .distribution
                .levels()
                .next()
                .is_some_and(|(_, share)| share.unit() == 1.0)
    }
}

impl ComplianceRow {
    /// The start of a row.
    pub fn under(case: i32, quantity: &'static str, citation: Citation) -> Self {
        Self {
            case,
            quantity,
            source: citation.name,
            status: citation.status.name(),
            limit: citation.name.into(),
            verdict: MET,
            ..Self::default()
        }
    }

    /// With a level against its limit, both in decibels of a unit.
    pub fn with_level(self, level_db: Option<f64>, limit_db: f64, unit: impl Into<String>) -> Self {
        let margin_db = level_db.map(|level| Ratio::from_db(limit_db - level));
        Self {
            verdict: if margin_db.is_some_and(|margin| margin < Ratio::ZERO) {
                BROKEN
            } else {
                MET
            },
            margin_db,
            level_db,
            worst: level_db,
            allowed: Some(limit_db),
            unit: unit.into(),
            ..self
        }
    }

    /// With a share against the most that it may be.
    pub fn with_share(self, share: Fraction, allowed: Fraction) -> Self {
        Self {
            verdict: if share > allowed { BROKEN } else { MET },
            worst: Some(share.percent()),
            allowed: Some(allowed.percent()),
            unit: "%".into(),
            ..self
        }
    }

    /// With the level of a record that is exceeded for a share of the time, against a limit on it. `samples`
    /// is how many of its steps count as apart.
    pub fn with_percentile(
        self,
        record: &LevelRecord,
        (limit_db, exceeded): (f64, Fraction),
        samples: f64,
        unit: impl Into<String>,
    ) -> Self {
        let levels = || record.distribution.levels();
        let found = levels().find(|(_, share)| *share > exceeded);
        let row = Self {
            exceeded_percent: found.map(|(_, share)| share.percent()),
            ..self.with_level(found.map(|(level, _)| level), limit_db, unit)
        }
        .at(record.peak.as_ref());
        if exceeded == Fraction::ZERO || record.is_steady() {
            return row;
        }
        let beyond = levels()
            .take_while(|(level, _)| *level > limit_db)
            .last()
            .map_or(0.0, |(_, share)| share.unit() * samples);
        let needed = steps_to_resolve(exceeded);
        let doubt = (samples < needed as f64).then(|| format!("a limit for {exceeded} of the time takes {needed} steps, and the run has {samples:.0}"));
        if beyond < TELLING_SAMPLES {
            row.in_doubt(doubt, true)
        } else {
            row.in_doubt(doubt, false)
        }
    }

    pub fn at(self, peak: Option<&Peak>) -> Self {
        Self {
            time: peak.map(|peak| peak.time),
            satellite: peak.and_then(|peak| peak.satellite.clone()),
            ..self
        }
    }

    /// Leaves a limit that seems met unresolved, if there is a reason; and with `even_if_broken` one that seems broken too.
    pub fn in_doubt(self, why: Option<String>, even_if_broken: bool) -> Self {
        match why {
            Some(why) if self.verdict != BROKEN || even_if_broken => Self {
                verdict: UNRESOLVED,
                ..self.noting(why)
            },
            _ => self,
        }
    }

    pub fn noting(self, note: impl std::fmt::Display) -> Self {
        Self {
            note: Some(
                self.note
                    .map_or(note.to_string(), |before| format!("{before}; {note}")),
            ),
            ..self
        }
    }

    /// The lower, the worse: by its verdict, and then by its margin.
    pub fn standing(&self) -> (usize, f64) {
        let of_share = || Some(Ratio::from_linear(self.allowed? / self.worst?.max(1e-30)).db());
        let rank = [BROKEN, UNRESOLVED, MET]
            .iter()
            .position(|verdict| *verdict == self.verdict);
        (
            rank.unwrap_or(3),
            self.margin_db
                .map(Ratio::db)
                .or_else(of_share)
                .unwrap_or(f64::MAX),
        )
    }

    pub fn by_standing(&self, other: &Self) -> std::cmp::Ordering {
        let (one, other) = (self.standing(), other.standing());
        one.0.cmp(&other.0).then(one.1.total_cmp(&other.1))
    }
}

/// The points of a distribution that differ by 1 dB or by a twentieth of the share, and its last.
pub fn thinned(
    levels: impl Iterator<Item = (f64, Fraction)>,
) -> impl Iterator<Item = (f64, Fraction)> {
    let (mut levels, mut kept) = (levels.peekable(), (f64::MAX, Fraction::ZERO));
    std::iter::from_fn(move || {
        loop {
            let (level, share) = levels.next()?;
            if level <= kept.0 - 1.0 || share >= kept.1 * 1.05 || levels.peek().is_none() {
                kept = (level, share);
                return Some(kept);
            }
        }
    })
}
