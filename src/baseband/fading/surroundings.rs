//! From a station's surroundings and speed to the fading of one hop.
//!
//! The named environments are Loo channels whose numbers are round assumptions, not measurements.
//! They rank the environments and let a pass fade more near the horizon. A study of a real place
//! gives its own values.

use super::{Fading, FadingKind, Spectrum};
use crate::units::{Angle, Duration, Frequency, Length, Loss, NameOrTable, Ratio, Speed};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Rays are scattered within this range of elevations around the satellite's.
const ELEVATION_SPREAD: Angle = Angle::from_degrees(20.0);

/// What stands around a station.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Environment {
    /// Open land or water: ground scatter and no shadowing.
    #[default]
    Open,
    /// Roads with some trees.
    Rural,
    /// Low houses and gardens.
    Suburban,
    /// Streets between tall buildings.
    Urban,
}

/// An environment, and values that replace its own at every elevation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SurroundingsTable {
    /// Where the values that are left out come from. Default: "open".
    kind: Option<Environment>,
    /// The unshadowed direct ray's power over the scattered power. Default: that of the kind.
    k_factor: Option<Ratio>,
    /// The direct ray's mean shadowing loss. Default: that of the kind.
    shadow_loss: Option<Loss>,
    /// The standard deviation of that loss. Default: that of the kind.
    shadow_deviation: Option<Loss>,
    /// The distance over which the shadowing's correlation falls to 1/e. Default: "5 m".
    shadow_distance: Option<Length>,
    /// The RMS delay spread of the scattered rays. Default: flat fading.
    delay_spread: Option<Duration>,
    /// The angle between the station's course and the satellite's azimuth. Default: 90.
    heading: Option<Angle>,
}

/// "open", "rural", "suburban" or "urban", or a table of values.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
pub struct Surroundings(NameOrTable<Environment, SurroundingsTable>);

impl Environment {
    /// The Rice factor, the shadowing's mean and its deviation in dB: at 20° elevation and below, and at
    /// 80° and above.
    fn assumed_db(self) -> [[f64; 3]; 2] {
        match self {
            Self::Open => [[15.0, 0.0, 0.0], [20.0, 0.0, 0.0]],
            Self::Rural => [[12.0, 3.0, 2.5], [18.0, 0.5, 1.0]],
            Self::Suburban => [[10.0, 6.0, 3.5], [16.0, 1.0, 1.5]],
            Self::Urban => [[10.0, 15.0, 5.0], [14.0, 2.0, 2.5]],
        }
    }
}

impl Surroundings {
    fn table(&self) -> SurroundingsTable {
        match self.0 {
            NameOrTable::Name(kind) => SurroundingsTable {
                kind: Some(kind),
                ..SurroundingsTable::default()
            },
            NameOrTable::Table(table) => table,
        }
    }

    /// The channel toward a satellite. An antenna of under 180° beamwidth sees a sector of the rays; it
    /// is not credited with rejecting any of their power.
    pub fn fading(
        &self,
        speed: Speed,
        elevation: Angle,
        frequency: Frequency,
        beamwidth: Angle,
    ) -> Fading {
        let table = self.table();
        let [low, high] = table.kind.unwrap_or_default().assumed_db();
        let height = ((elevation.degrees() - 20.0) / 60.0).clamp(0.0, 1.0);
        let assumed = |i: usize| low[i] + height * (high[i] - low[i]);
        let shadow_loss = table.shadow_loss.unwrap_or(Loss::from_db(assumed(1)));
        let shadow_deviation = table.shadow_deviation.unwrap_or(Loss::from_db(assumed(2)));
        let shadowed = shadow_loss != Loss::ZERO || shadow_deviation != Loss::ZERO;
        let speed_m_s = speed.abs().m_s();
        let shadow_s = table.shadow_distance.map_or(5.0, Length::m) / speed_m_s;
        let directional = beamwidth < Angle::from_degrees(180.0);
        Fading {
            kind: if shadowed {
                FadingKind::Loo
            } else {
                FadingKind::Rice
            },
            k_factor: Some(table.k_factor.unwrap_or(Ratio::from_db(assumed(0)))),
            max_doppler: Some(Frequency::from_hz(speed_m_s / frequency.wavelength().m())),
            spectrum: Some(if directional {
                Spectrum::Sector
            } else {
                Spectrum::Elevation
            }),
            heading: table.heading,
            elevation: Some(elevation.max(Angle::ZERO)),
            elevation_spread: Some(ELEVATION_SPREAD.min(beamwidth)),
            beamwidth: directional.then_some(beamwidth),
            shadow_loss: shadowed.then_some(shadow_loss),
            shadow_deviation: shadowed.then_some(shadow_deviation),
            shadow_time: shadowed.then(|| Duration::from_seconds(shadow_s.clamp(1e-6, 1e6))),
            delay_spread: table.delay_spread,
            ..Fading::default()
        }
    }

    /// The keys that are out of range, each with its fix.
    pub fn problems(&self) -> Vec<(&'static str, String)> {
        let any_beam = Angle::from_degrees(360.0);
        let mut problems = self
            .fading(Speed::ZERO, Angle::ZERO, Frequency::from_ghz(1.0), any_beam)
            .out_of_range();
        problems.retain(|(key, _)| *key != "shadow_time");
        if self
            .table()
            .shadow_distance
            .is_some_and(|distance| distance <= Length::ZERO)
        {
            problems.push((
                "shadow_distance",
                "`shadow_distance` must be above 0 m".into(),
            ));
        }
        if self
            .table()
            .delay_spread
            .is_some_and(|spread| !(0.0..=1e-4).contains(&spread.seconds()))
        {
            problems.push((
                "delay_spread",
                "`delay_spread` must be from 0 to 100 us".into(),
            ));
        }
        problems
    }
}
