//! Bit error rates too low to count (Kohl 1997, section 3.6).

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How `ber_estimate` is found. The counted `ber` is the same whichever is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Estimator {
    /// Semi-analytic on one symbol in 16. Where that does not apply: the count if it holds ten
    /// errors, or else a Gaussian fit to the decision samples.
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
    pub fn stride(self) -> Option<usize> {
        match self {
            Self::None => None,
            Self::Auto => Some(16),
            _ => Some(1),
        }
    }
}
