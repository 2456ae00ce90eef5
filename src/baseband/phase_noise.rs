//! The oscillators' phase noise, as a mask.

use crate::units::{DataFile, Frequency, NameOrTable};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The name of a mask, or `{ file = "mask.csv" }`.
pub type PhaseNoiseKeys = NameOrTable<PhaseNoiseName, PhaseNoiseFile>;

/// A phase-noise mask of ETSI EN 302 307, for all the oscillators of a link together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum PhaseNoiseName {
    /// "Aggregate 1" of DVB-S2, table H.1.
    #[serde(rename = "dvb-s2-typical")]
    DvbS2Typical,
    /// "Aggregate 2" there.
    #[serde(rename = "dvb-s2-critical")]
    DvbS2Critical,
    /// Direct-to-home receivers in DVB-S2X, table H.2.
    #[serde(rename = "dvb-s2x-dth-typical")]
    DthTypical,
    /// The worse mask there.
    #[serde(rename = "dvb-s2x-dth-critical")]
    DthCritical,
    /// Professional equipment in DVB-S2X, table H.3.
    #[serde(rename = "dvb-s2x-professional")]
    Professional,
    /// VSATs in DVB-S2X, table H.4.
    #[serde(rename = "dvb-s2x-vsat-typical")]
    VsatTypical,
    /// The worse mask there.
    #[serde(rename = "dvb-s2x-vsat-critical")]
    VsatCritical,
}

/// A mask of one's own.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PhaseNoiseFile {
    /// A CSV file with the columns `offset` and `level`, in dBc/Hz. Required.
    pub file: DataFile,
}

/// Single-sideband levels in dBc/Hz at rising offsets. There is at least one. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct PhaseNoise(Arc<[(Frequency, f64)]>);

impl PhaseNoise {
    /// From points in any order.
    pub fn new(mut points: Vec<(Frequency, f64)>) -> Result<Self, String> {
        points.sort_by(|a, b| a.0.hz().total_cmp(&b.0.hz()));
        match points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(format!(
                "the offset {} appears twice: keep one row, and one mask in a file",
                pair[0].0
            )),
            None if points.is_empty() => {
                Err("the mask has no rows: give a level for each offset".into())
            }
            None => Ok(Self(points.into())),
        }
    }

    /// The two-sided density of the phase in rad²/Hz: straight in decibels against the logarithm of
    /// the offset, and flat beyond both ends.
    pub fn density(&self, offset: Frequency) -> f64 {
        let next = self.0.partition_point(|point| point.0 < offset);
        let (low, high) = (
            self.0[next.saturating_sub(1)],
            self.0[next.min(self.0.len() - 1)],
        );
        let share = if high.0 > low.0 {
            (offset / low.0).ln() / (high.0 / low.0).ln()
        } else {
            0.0
        };
        10f64.powf((low.1 + share * (high.1 - low.1)) / 10.0)
    }
}

impl From<PhaseNoiseName> for PhaseNoise {
    fn from(name: PhaseNoiseName) -> Self {
        use PhaseNoiseName::*;
        const OFFSETS_HZ: [f64; 8] = [1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 5e7];
        let levels = match name {
            DvbS2Typical => [-25.0, -25.0, -50.0, -73.0, -93.0, -103.0, -114.0, -114.0],
            DvbS2Critical => [-25.0, -25.0, -50.0, -73.0, -85.0, -103.0, -114.0, -114.0],
            DthTypical => [
                -25.0, -25.0, -50.0, -73.0, -92.25, -102.49, -113.23, -115.89,
            ],
            DthCritical => [-25.0, -25.0, -50.0, -72.9, -84.76, -89.68, -89.68, -89.68],
            Professional | VsatTypical => [
                -32.93, -61.96, -78.73, -88.73, -94.83, -105.74, -115.74, -117.74,
            ],
            VsatCritical => [-27.0, -45.0, -65.0, -75.0, -89.0, -102.0, -112.0, -112.0],
        };
        Self(
            OFFSETS_HZ
                .map(Frequency::from_hz)
                .into_iter()
                .zip(levels)
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "reads ../shared"]
    fn the_masks_are_the_standards() {
        for row in crate::reference::table("coding/dvbs2/channel/phase_noise_masks.csv") {
            let name = match row.text("mask").split_once('_') {
                Some(("aggregate1" | "aggregate2", grade)) => format!("dvb-s2-{grade}"),
                _ => format!("dvb-s2x-{}", row.text("mask").replace('_', "-")),
            };
            let mask =
                PhaseNoise::from(serde_json::from_value::<PhaseNoiseName>(name.into()).unwrap());
            let density = mask.density(Frequency::from_hz(row.number("offset_hz")));
            assert!(
                (10.0 * density.log10() - row.number("dbc_hz")).abs() < 1e-9,
                "{row:?}"
            );
        }
    }
}
