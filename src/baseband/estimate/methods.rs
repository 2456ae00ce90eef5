//! The estimators that a user can choose, what they give, and why they may give nothing.

use crate::baseband::Modem;
use crate::baseband::statistics::Interval;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How `ber_estimate` is found. The counted `ber` is the same whichever is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Estimator {
    /// Semi-analytic on one symbol in 32. The count where that is tighter, and a Gaussian fit to the
    /// decision samples where neither applies.
    #[default]
    Auto,
    /// No estimate.
    None,
    /// Gaussian tails over the decision samples, taken before the last hop's noise.
    SemiAnalytic,
    /// Importance sampling with stronger noise.
    VarianceScaling,
    /// Importance sampling with the noise centred on the decision boundary.
    MeanShift,
    /// Counts errors at stricter thresholds and extrapolates to the real one.
    TailExtrapolation,
}

impl Estimator {
    /// One in how many symbols it needs to see, if any.
    pub(crate) fn stride(self) -> Option<usize> {
        match self {
            Self::None => None,
            Self::Auto => Some(32),
            _ => Some(1),
        }
    }

    /// Whether it can work on this modem at all.
    pub(crate) fn suits(self, modem: &Modem) -> Result<(), Inapplicable> {
        let most_differences = match self {
            Self::None => return Err(Inapplicable::NotAsked),
            Self::MeanShift | Self::TailExtrapolation => 0,
            Self::Auto | Self::SemiAnalytic => 1,
            Self::VarianceScaling => 2,
        };
        if modem.framing().is_some() || modem.equalizes() {
            Err(Inapplicable::Receiver)
        } else if modem.detector == crate::baseband::Detector::Multiphase {
            Err(Inapplicable::Multiphase)
        } else if modem.modulation.differences() > most_differences {
            Err(Inapplicable::Differential)
        } else {
            Ok(())
        }
    }
}

/// A bit error rate that was not simply counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The bit error rate.
    pub ber: f64,
    /// Its 95 % interval. A fit has none, since its error is that of the assumed shape.
    pub interval: Option<Interval>,
    /// Where it came from.
    pub method: Method,
}

/// Where an estimate came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The counted errors.
    Count,
    /// [`Estimator::SemiAnalytic`]
    SemiAnalytic,
    /// [`Estimator::VarianceScaling`]
    VarianceScaling,
    /// [`Estimator::MeanShift`]
    MeanShift,
    /// [`Estimator::TailExtrapolation`]
    TailExtrapolation,
    /// The mean and the variance of the decision samples. It reads high for bounded interferers.
    GaussianFit,
}

impl Method {
    /// Its name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::SemiAnalytic => "semi-analytic",
            Self::VarianceScaling => "variance-scaling",
            Self::MeanShift => "mean-shift",
            Self::TailExtrapolation => "tail-extrapolation",
            Self::GaussianFit => "gaussian-fit",
        }
    }
}

/// Why there is no estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.note())]
pub enum Inapplicable {
    /// The estimator is "none".
    NotAsked,
    /// The decision is not a threshold on one sample.
    Differential,
    /// The decision depends on the choice of a branch.
    Multiphase,
    /// A decoder, an equaliser or a frame receiver stands between the samples and the bits.
    Receiver,
    /// There is nothing to bias or to integrate over.
    NoNoise,
    /// The sum has not settled.
    TooFewTerms,
    /// The histogram ends too far from the threshold.
    TooFewPseudoErrors,
    /// The assumed shape is wrong.
    OtherTail,
    /// Something else makes the errors.
    Contradicted,
}

impl Inapplicable {
    /// The reason, and what to do, in tables and messages.
    pub fn note(self) -> &'static str {
        match self {
            Self::NotAsked => "no estimator was chosen",
            Self::Differential => {
                "this estimator does not cover this differential modulation: use \"variance-scaling\""
            }
            Self::Multiphase => {
                "no estimator covers the multiphase detector: its errors must be counted"
            }
            Self::Receiver => {
                "no estimator covers a decoder, an equaliser, OQPSK, GMSK, FSK or a stream: these errors must be counted"
            }
            Self::NoNoise => {
                "the last hop has no noise of its own to integrate over: use \"tail-extrapolation\""
            }
            Self::TooFewTerms => {
                "a few rare samples (uplink noise, fades, interference) make up the estimate, or it is \
                 below 1e-308: raise `max_bits`"
            }
            Self::TooFewPseudoErrors => {
                "the samples end too far from the threshold to extrapolate: raise `max_bits`, or \
                 use \"semi-analytic\""
            }
            Self::OtherTail => {
                "the tail of the decision samples is no generalised exponential: use \"semi-analytic\""
            }
            Self::Contradicted => {
                "the counted errors contradict the estimate, as when the receiver slips or loses \
                 lock: trust the count"
            }
        }
    }
}
