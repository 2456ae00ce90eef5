//! The weather over a site at one instant.

use crate::math::{Elementary, Single};
use crate::units::{Fraction, Loss, RainRate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::f64::consts::{LN_2, LN_10, LOG10_E};

/// The share of an average year for which some weather is exceeded, with its logarithm at hand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exceedance {
    pub(crate) percent: f64,
    pub(super) ln_percent: f64,
}

impl Exceedance {
    /// The rarest weather that the models predict.
    pub(super) const RAREST: Self = Self {
        percent: 0.001,
        ln_percent: -3.0 * LN_10,
    };
    /// A heavy shower.
    pub(super) const SHOWER: Self = Self {
        percent: 0.1,
        ln_percent: -LN_10,
    };
    /// The most common rain that P.618 predicts. Gas and cloud grow no further in rarer weather.
    pub(super) const WET: Self = Self {
        percent: 5.0,
        ln_percent: LN_10 - LN_2,
    };
    /// Clear weather.
    pub(super) const MEDIAN: Self = Self {
        percent: 50.0,
        ln_percent: 2.0 * LN_10 - LN_2,
    };

    /// A share of the year. One under 0.001 % counts as that.
    pub fn new(share: Fraction) -> Self {
        Self::by::<Single>(share)
    }

    #[inline(always)]
    pub(crate) fn by<F: Elementary>(share: Fraction) -> Self {
        let percent = share.percent().clamp(Self::RAREST.percent, 100.0);
        Self {
            percent,
            ln_percent: F::ln(percent),
        }
    }

    pub(super) fn from_ln_percent(ln_percent: f64) -> Self {
        Self {
            percent: ln_percent.exp(),
            ln_percent,
        }
    }

    pub(super) fn lg_percent(self) -> f64 {
        self.ln_percent * LOG10_E
    }

    /// From 0 in median weather to 1 at 5 % and rarer, linear in the logarithm as the ITU's maps are.
    pub(super) fn dampness(self) -> f64 {
        ((Self::MEDIAN.ln_percent - self.ln_percent) * LOG10_E).clamp(0.0, 1.0)
    }
}

/// The long-term distribution of stochastic rain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RainDistribution {
    /// The curve of P.618 itself, so that time series agree with statistical budgets.
    #[default]
    P618,
    /// The log-normal that P.1853-2 fits to that curve, and which strays from it.
    LogNormal,
}

/// One site's stochastic weather at one instant, for all its paths and frequencies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeatherState {
    /// The share of the year with worse weather than now.
    pub(super) exceedance: Exceedance,
    /// The scintillation fade in standard deviations. It is negative when the signal is enhanced.
    pub(super) scintillation: f64,
    pub(super) distribution: RainDistribution,
}

/// The weather on a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    /// No atmosphere.
    Vacuum,
    /// Gas alone, at the median humidity.
    Clear,
    /// The losses that are exceeded for a share of the year.
    Exceeded(Exceedance),
    /// An instant of a [`WeatherProcess`](super::WeatherProcess).
    Stochastic(WeatherState),
    /// Clear air, and this rain all the way up to the rain height.
    UniformRain(RainRate),
    /// Clear air, and this loss in rain cells: the sum of [`SlantPath::loss_in`](super::SlantPath::loss_in).
    RainLoss(Loss),
}
