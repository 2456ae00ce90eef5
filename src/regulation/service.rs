//! The space services of the Radio Regulations.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The service of a downlink, which decides what limits it and how it is protected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RadioService {
    /// The fixed-satellite service.
    Fixed,
    /// The broadcasting-satellite service.
    Broadcasting,
    /// The mobile-satellite service.
    Mobile,
    /// The radiodetermination-satellite service.
    Radiodetermination,
    /// The inter-satellite service.
    InterSatellite,
    /// The Earth exploration-satellite service.
    EarthExploration,
    /// The space research service.
    SpaceResearch,
    /// The space operation service: telemetry, tracking and command.
    SpaceOperation,
    /// The meteorological-satellite service.
    Meteorological,
}

impl fmt::Display for RadioService {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Fixed => "fixed-satellite",
            Self::Broadcasting => "broadcasting",
            Self::Mobile => "mobile-satellite",
            Self::Radiodetermination => "radiodetermination-satellite",
            Self::InterSatellite => "inter-satellite",
            Self::EarthExploration => "Earth exploration-satellite",
            Self::SpaceResearch => "space research",
            Self::SpaceOperation => "space operation",
            Self::Meteorological => "meteorological-satellite",
        })
    }
}
