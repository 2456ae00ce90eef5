//! The yearly outage of a path whose elevation and margin change: P.618-14 section 8.
//!
//! Time is binned by elevation and margin. Each bin is out for the share of the year in which the
//! fade exceeds its margin, and the bins are weighted by the time spent in them.

use crate::math::root;
use crate::propagation::Exceedance;
use crate::units::{Angle, Fraction, Loss};
use std::collections::BTreeMap;

const MARGIN_BIN_DB: f64 = 0.25;

/// How a share of the year stands to the truth, where the margin is beyond what the models cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// Within the models' range.
    Estimate,
    /// The margin outlasts the deepest fade that the models predict.
    AtMost,
    /// The median weather already takes the margin.
    AtLeast,
}

/// The share of an average year for which a link is out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outage {
    pub share: Fraction,
    pub bound: Bound,
}

impl Outage {
    /// The outage at one geometry, from the dB by which the weather of each exceedance outdoes the margin.
    ///
    /// It walks in strides toward rarer weather before it closes in, because P.618's curve can turn over
    /// near 0.001 % on low tropical paths. `start` is the stride at which a like geometry first failed.
    pub fn find(excess_db: impl Fn(Exceedance) -> f64, start: &mut u32) -> Self {
        const STRIDES: u32 = 16;
        let (common, rare) = (Exceedance::MEDIAN.ln_percent, Exceedance::RAREST.ln_percent);
        let at = |strides: f64| {
            Exceedance::from_ln_percent(common + (rare - common) * strides / f64::from(STRIDES))
        };
        let point = |strides: u32| (f64::from(strides), excess_db(at(strides.into())));
        let mut stride = (*start).clamp(1, STRIDES);
        let (mut before, mut here) = (point(stride - 1), point(stride));
        // Back to where the link holds, on the rising side of the curve.
        while stride > 1 && (before.1 > 0.0 || before.1 > here.1) {
            stride -= 1;
            (before, here) = (point(stride - 1), before);
        }
        while stride < STRIDES && before.1 <= 0.0 && here.1 <= 0.0 {
            stride += 1;
            (before, here) = (here, point(stride));
        }
        *start = stride;
        let (p, bound) = match (before.1 > 0.0, here.1 > 0.0) {
            (true, _) => (Exceedance::MEDIAN, Bound::AtLeast),
            (_, false) => (Exceedance::RAREST, Bound::AtMost),
            _ => (
                at(root(before, here, 1e-6, |strides| excess_db(at(strides)))),
                Bound::Estimate,
            ),
        };
        Self {
            share: Fraction::from_percent(p.percent),
            bound,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Bin {
    weight: f64,
    weighted_elevation: Angle,
    weighted_margin: Loss,
}

/// The elevations that a path had, with its margin in clear weather at each.
#[derive(Clone, Debug, Default)]
pub struct Exposure {
    bins: BTreeMap<(i16, i16), Bin>,
}

impl Exposure {
    /// Adds some time at an elevation. The weight is 1 for a tick.
    pub fn add(&mut self, elevation: Angle, margin: Loss, weight: f64) {
        let key = (
            elevation.degrees() as i16,
            (margin.db() / MARGIN_BIN_DB).floor() as i16,
        );
        let bin = self.bins.entry(key).or_default();
        bin.weight += weight;
        bin.weighted_elevation += elevation * weight;
        bin.weighted_margin = bin.weighted_margin + margin * weight;
    }

    /// The outage over the time that was added, if any was. `fade` is how much margin the weather
    /// of an exceedance takes at an elevation. Time with no margin at all is out in full.
    ///
    /// The result is a bound if a tenth of it or more comes from bins that are.
    pub fn outage(&self, fade: impl Fn(Angle, Exceedance) -> Loss) -> Option<Outage> {
        let (mut weight, mut out, mut at_most, mut at_least) = (0.0, 0.0, 0.0, 0.0);
        let mut stride = 0;
        for bin in self.bins.values().filter(|bin| bin.weight > 0.0) {
            let elevation = bin.weighted_elevation / bin.weight;
            let margin = bin.weighted_margin * bin.weight.recip();
            let outage = if margin < Loss::ZERO {
                Outage {
                    share: Fraction::from_unit(1.0),
                    bound: Bound::Estimate,
                }
            } else {
                Outage::find(|p| fade(elevation, p).db() - margin.db(), &mut stride)
            };
            let part = bin.weight * outage.share.unit();
            weight += bin.weight;
            out += part;
            match outage.bound {
                Bound::AtMost => at_most += part,
                Bound::AtLeast => at_least += part,
                Bound::Estimate => {}
            }
        }
        let bound = if at_least >= 0.1 * out {
            Bound::AtLeast
        } else if at_most >= 0.1 * out {
            Bound::AtMost
        } else {
            Bound::Estimate
        };
        (weight > 0.0).then(|| Outage {
            share: Fraction::from_unit(out / weight),
            bound,
        })
    }
}
