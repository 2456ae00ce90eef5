//! Walker patterns `i: T/P/F`: T satellites in P evenly spaced planes, each plane's satellites
//! `F · 360° / T` ahead of those in the plane to its west.

use super::kepler::Elements;
use crate::units::Angle;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How the planes of a Walker constellation are spread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pattern {
    /// Ascending nodes all round the equator.
    #[default]
    Delta,
    /// Ascending nodes on half of the equator, with a seam where the last plane runs against the first.
    Star,
}

/// One shell of satellites on like orbits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Walker {
    /// How the planes are spread.
    pub pattern: Pattern,
    /// P.
    pub planes: u32,
    /// T / P.
    pub per_plane: u32,
    /// F, which need not be whole: in a star, P / 2 staggers neighbouring planes by half a slot.
    pub phasing: f64,
    /// From one plane's node to the next, in place of the pattern's even share.
    pub plane_spacing: Option<Angle>,
    /// The first satellite of the first plane.
    pub first: Elements,
}

impl Walker {
    /// The orbit of one satellite. Planes and slots count from 0.
    pub fn elements(&self, plane: u32, slot: u32) -> Elements {
        let spread = Angle::from_degrees(match self.pattern {
            Pattern::Delta => 360.0,
            Pattern::Star => 180.0,
        });
        let (plane, planes) = (f64::from(plane), f64::from(self.planes));
        let turns = (f64::from(slot) + self.phasing * plane / planes) / f64::from(self.per_plane);
        Elements {
            node: self
                .first
                .node
                .east_by(self.plane_spacing.unwrap_or(spread / planes) * plane),
            mean_anomaly: self.first.mean_anomaly + Angle::from_degrees(360.0 * turns.fract()),
            ..self.first
        }
    }
}
