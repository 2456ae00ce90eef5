//! The share of a telescope's observations that interference spoils, and what ITU-R RA.1513 allows.

use crate::regulation::status::{Citation, Status};
use crate::units::{FluxDensity, Fraction, Ratio};

/// The loss that one system may cause.
pub const ONE_SYSTEM: (Citation, Fraction) = (
    Citation::new("RA.1513", Status::SecondHand),
    Fraction::from_percent(2.0),
);

/// How a set of observations stands against a threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DataLoss {
    /// The share of them that is above it.
    pub lost: Fraction,
    /// The percentile that the allowed share exceeds, such as the 98th, interpolated between
    /// observations. `None` if that is no flux at all.
    pub level: Option<FluxDensity>,
    /// The threshold less that level. Its sign can be at odds with `lost` by one observation.
    pub margin: Option<Ratio>,
}

impl DataLoss {
    /// From the mean flux of each observation, such as each cell in each trial, unless there is none.
    pub fn of(means_w_m2: &[f64], threshold: FluxDensity, allowed: Fraction) -> Option<Self> {
        let mut rising = means_w_m2.to_vec();
        rising.sort_by(f64::total_cmp);
        let last = rising.len().checked_sub(1)?;
        let rank = last as f64 * (1.0 - allowed.unit()).clamp(0.0, 1.0);
        let (below, above) = (rising[rank as usize], rising[rank.ceil() as usize]);
        let level_w_m2 = below + (above - below) * rank.fract();
        let level = (level_w_m2 > 0.0)
            .then(|| FluxDensity::from_dbw_m2(Ratio::from_linear(level_w_m2).db()));
        let kept =
            rising.partition_point(|&mean| Ratio::from_linear(mean).db() <= threshold.dbw_m2());
        Some(Self {
            lost: Fraction::from_unit((rising.len() - kept) as f64 / rising.len() as f64),
            level,
            margin: level.map(|level| Ratio::from_db(threshold.dbw_m2() - level.dbw_m2())),
        })
    }
}

#[test]
fn the_loss_counts_observations_and_the_margin_is_that_of_the_percentile() {
    let loss = |means: &[f64]| DataLoss::of(means, FluxDensity::from_dbw_m2(-180.0), ONE_SYSTEM.1);
    // From 99.5 down to 0.5 times 1e-19, whose 98th percentile is 97.52 of that.
    let means: Vec<_> = (0..100)
        .map(|step| (99.5 - f64::from(step)) * 1e-19)
        .collect();
    let found = loss(&means).unwrap();
    assert_eq!(found.lost.percent(), 90.0);
    assert!((found.margin.unwrap().linear() - 10.0 / 97.52).abs() < 1e-9);
    assert_eq!(loss(&[0.0]).unwrap().margin, None);
    assert_eq!(loss(&[]), None);
}
