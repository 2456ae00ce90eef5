//! The keys of a `[[jammer]]`.

use crate::antenna::{Antenna, Polarization};
use crate::baseband::Waveform;
use crate::scenario::ground::WaypointKeys;
use crate::scenario::weather::OwnWeather;
use crate::scenario::{ClimateKeys, PulseKeys};
use crate::units::When;
use crate::units::{DataFile, Duration, Frequency, Latitude, Length, Longitude, Power, SymbolRate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An unwanted transmitter. It disturbs every receiver in its band and in its sight. Give `latitude`
/// and `longitude`, or waypoints, or a `satellite`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct JammerKeys {
    /// What the results call it. Required.
    pub name: String,
    /// Geodetic, north positive. Default: none.
    pub latitude: Option<Latitude>,
    /// East positive. Default: none.
    pub longitude: Option<Longitude>,
    /// Above the ellipsoid. Default: as for a station.
    pub altitude: Option<Length>,
    /// Its route, as for a station. Default: none.
    pub waypoints: Option<Vec<WaypointKeys>>,
    /// The same from a file. Default: none.
    pub waypoints_file: Option<DataFile>,
    /// The satellite of any constellation that carries it, by name or catalogue number. Default: none.
    pub satellite: Option<String>,
    /// The link that it follows. It is silent while that has no satellite. Default: none.
    pub target: Option<String>,
    /// The target's hop: it aims at the satellite against the uplink, and at the receiving station
    /// against the downlink. Default: the one nearer to `frequency`, or else the first.
    pub against: Option<Against>,
    /// In place of `target`: the station that it aims at. Default: none.
    pub station: Option<String>,
    /// Its centre frequency. Default: that of the target's hop.
    pub frequency: Option<Frequency>,
    /// On its antenna's axis, while it is on. Default: none.
    pub eirp: Option<Power>,
    /// In place of `eirp`: the power into its antenna. Default: none.
    pub power: Option<Power>,
    /// Default: the same gain in every direction.
    pub antenna: Option<Antenna>,
    /// Default: that of each victim.
    pub polarization: Option<Polarization>,
    /// Its modulation. Default: "cw".
    #[serde(default)]
    pub waveform: Waveform,
    /// Of a keyed waveform. Default: that of the target, or else of the first link.
    pub symbol_rate: Option<SymbolRate>,
    /// In place of `symbol_rate`: the width of noise, of AM or of a sweep. Default: the same.
    pub bandwidth: Option<Frequency>,
    /// Of its root raised cosine. Default: that of the same link.
    pub rolloff: Option<f64>,
    /// The time of one sweep. Default: 100 of the victim's symbols.
    pub sweep_period: Option<Duration>,
    /// Switches it on and off. Pulses no slower than the ticks count by their mean power in the budget.
    /// Default: always on.
    pub pulse: Option<PulseKeys>,
    /// When it is on. Default: always.
    pub schedule: Option<Vec<WindowKeys>>,
    /// As for a station. Default: that of a station within 500 km, or else as for a station.
    pub climate: Option<ClimateKeys>,
    /// As for a station. Default: the scenario's.
    pub weather: Option<OwnWeather>,
}

/// A hop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Against {
    /// The satellite's receiver.
    Uplink,
    /// The station's receiver.
    Downlink,
}

/// A stretch of time.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WindowKeys {
    /// A time, or a duration from the start of the run. Default: the start of the run.
    pub start: Option<When>,
    /// The first moment after it. Default: the end of the run.
    pub end: Option<When>,
}
