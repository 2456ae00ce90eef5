//! The share of a telescope's observations that interference spoils, and what ITU-R RA.1513 allows.

use crate::regulation::status::{Citation, Status};
use crate::units::{FluxDensity, Fraction, Ratio};

/// The loss that one system may cause.
pub const ONE_SYSTEM: (Citation, Fraction) = (
    Citation::new("RA.1513", Status::SecondHand),
    Fraction::from_percent(2.0),
);

/// The loss that all systems together may cause.
pub const ALL_SYSTEMS: (Citation, Fraction) = (
    Citation::new("RA.1513", Status::Memory),
    Fraction::from_percent(5.0),
);

/// How a set of observations stands against a threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DataLoss {
    /// The share of them that is above it.
    pub lost: Fraction,
    /// The level that no more than the allowed share exceeds: for 2 %, the 98th percentile. `None`
    /// if that is no flux at all.
    pub level: Option<FluxDensity>,
    /// The threshold less that level. It is negative exactly when more is lost than is allowed.
    pub margin: Option<Ratio>,
}

impl DataLoss {
    /// From the mean flux of each observation, such as each cell in each trial, unless there is none.
    pub fn of(means_w_m2: &[f64], threshold: FluxDensity, allowed: Fraction) -> Option<Self> {
        let mut levels_db: Vec<_> = means_w_m2
            .iter()
            .map(|&mean| Ratio::from_linear(mean).db())
            .collect();
        let count = levels_db.len() as f64;
        let excused =
            ((count * allowed.unit() + 1e-9) as usize).min(levels_db.len().checked_sub(1)?);
        let above = levels_db
            .iter()
            .filter(|&&db| db > threshold.dbw_m2())
            .count();
        let level_db = *levels_db
            .select_nth_unstable_by(excused, |a, b| b.total_cmp(a))
            .1;
        let level = level_db
            .is_finite()
            .then_some(FluxDensity::from_dbw_m2(level_db));
        Some(Self {
            lost: Fraction::from_unit(above as f64 / count),
            level,
            margin: level.map(|level| Ratio::from_db(threshold.dbw_m2() - level.dbw_m2())),
        })
    }
}

#[test]
fn the_margin_turns_negative_when_more_than_the_allowed_share_is_lost() {
    // From -200 to -101 dB(W/m²).
    let means: Vec<_> = (0..100)
        .map(|step| Ratio::from_db(f64::from(step) - 200.0).linear())
        .collect();
    let loss = |means: &[f64], db| DataLoss::of(means, FluxDensity::from_dbw_m2(db), ONE_SYSTEM.1);
    for (threshold_db, percent, margin_db) in [(-102.5, 2.0, 0.5), (-103.5, 3.0, -0.5)] {
        let loss = loss(&means, threshold_db).unwrap();
        assert_eq!(loss.lost.percent(), percent);
        assert!((loss.margin.unwrap().db() - margin_db).abs() < 1e-9);
    }
    assert_eq!(loss(&[0.0], -180.0).unwrap().margin, None);
    assert_eq!(loss(&[], -180.0), None);
}
