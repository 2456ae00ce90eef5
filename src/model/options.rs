//! How a case is computed, and what its run keeps.

use crate::baseband::estimate::Estimator;
use crate::baseband::statistics::Stop;
use crate::units::{Fraction, Ratio};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Which interference is counted, and how.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct InterferenceKeys {
    /// Whether links interfere with each other. Jammers always do. Default: true.
    pub between_links: bool,
    /// The I/N above which a tick belongs to an event. Default: "-12.2 dB", which is 6 % of the noise.
    pub criterion: Ratio,
    /// A source that gets less than this into the receiver, against its noise, has no row of its own in the
    /// `interference` table. Default: "-20 dB".
    pub floor: Ratio,
    /// How many of the strongest interferers on each hop enter the waveform as real signals. The rest
    /// are noise. Default: 4.
    pub signals: u32,
    /// One that is weaker than this against the wanted carrier is noise in any case. Default: "-35 dB".
    pub signal_floor: Ratio,
    /// Whether the EPFD is followed between the ticks, in the steps of ITU-R S.1503. Default: true with a
    /// victim or an emitter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fine_steps: Option<bool>,
    /// Whether a transparent payload radiates the noise and the interferers of its uplink. Default: true with
    /// a victim, an emitter or a jammer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passed_on: Option<bool>,
}

impl Default for InterferenceKeys {
    fn default() -> Self {
        Self {
            between_links: true,
            criterion: Ratio::from_db(-12.2),
            floor: Ratio::from_db(-20.0),
            signals: 4,
            signal_floor: Ratio::from_db(-35.0),
            fine_steps: None,
            passed_on: None,
        }
    }
}

/// Whether samples are simulated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// Every link runs through the waveform chain at every tick.
    #[default]
    Waveform,
    /// Budgets and closed forms alone.
    Analytic,
}

/// The waveform chain. It stops, per link and tick, at enough errors or at `max_bits`.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct BasebandKeys {
    /// Whether samples are simulated. Default: "waveform".
    pub mode: Mode,
    /// Independent bit errors to collect. Default: 100.
    pub errors: Option<u64>,
    /// The most bits to simulate. Default: 100,000.
    pub max_bits: Option<u64>,
    /// In place of `errors`: how far the interval's upper end may lie above the BER, such as
    /// "10 %". Default: none.
    pub uncertainty: Option<Fraction>,
    /// The confidence with which `uncertainty` holds. Default: "95 %".
    pub confidence: Option<Fraction>,
    /// With a `standard` or a `code`: the wrong frames to collect. Default: as `errors`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_errors: Option<u64>,
    /// The most frames to count. Default: 10 with a `standard` or a `code`, unless `max_bits` is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_frames: Option<u64>,
    /// How `ber_estimate` is found. Default: "auto".
    pub estimator: Estimator,
}

impl BasebandKeys {
    /// For a modem that `decodes`, or one that does not.
    pub fn stop(&self, decodes: bool) -> Stop {
        Stop {
            errors: self.errors,
            max_bits: self.max_bits,
            uncertainty: self.uncertainty,
            confidence: self.confidence,
            frame_errors: self.frame_errors,
            max_frames: self.max_frames,
        }
        .or_at_most(decodes, 10, 100_000)
    }
}

/// A table that a run can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TableName {
    /// Every link at every tick.
    Links,
    /// Every source of interference at every tick.
    Interference,
    /// Every satellite's place at every tick.
    Satellites,
    /// Rise, culmination and set.
    Passes,
    /// One row per declared link.
    Summary,
    /// Each use of a satellite.
    Contacts,
    /// Each change of satellite, or of a group's best station.
    Handovers,
    /// Each outage.
    Outages,
    /// Each time of I/N above the criterion.
    Events,
    /// The distributions of I/N and EPFD.
    Distributions,
    /// Stations and jammers, with their climates.
    Sites,
    /// The cases of a sweep.
    Cases,
    /// The EPFD of each of several systems at every tick.
    Epfd,
    /// The verdict on each limit and criterion.
    Compliance,
    /// The totals of each link with a group of stations.
    Groups,
    /// Each member of those groups.
    Members,
    /// Every lit beam of the satellites that have users, at every tick.
    Beams,
    /// The totals of each satellite's users at every tick.
    Loads,
    /// The totals of each constellation's users at every tick.
    Capacity,
    /// Each link and tick without a free beam.
    Blocked,
    /// The beams' contours at the start.
    Contours,
    /// Every victim at every tick.
    Victims,
    /// One row per victim.
    #[serde(rename = "victim_summary")]
    VictimSummary,
    /// The EPFD in fine steps.
    #[serde(rename = "epfd_steps")]
    EpfdSteps,
    /// A telescope's observations over its sky.
    Sky,
    /// The places with the highest EPFD.
    #[serde(rename = "worst_places")]
    WorstPlaces,
    /// Flux and EIRP densities against their limits, by angle.
    #[serde(rename = "limit_curves")]
    LimitCurves,
    /// The spectra of the transmitters with an emission mask.
    Emissions,
    /// Both directions of every crosslink at every tick.
    Crosslinks,
    /// One row per set of crosslinks.
    #[serde(rename = "crosslink_summary")]
    CrosslinkSummary,
    /// The delay of every pair at every tick.
    Routes,
    /// One row per pair.
    #[serde(rename = "route_summary")]
    RouteSummary,
    /// Each new path of a pair.
    Paths,
    /// The place of every satellite that a route or a link uses, at every tick.
    #[serde(rename = "satellites_in_use")]
    SatellitesInUse,
}

/// One link at one tick, by position.
#[derive(Clone, Copy, Debug)]
pub struct Dump {
    pub service: usize,
    pub tick: Option<u64>,
    pub satellite: Option<usize>,
}
