//! The keys of a `[[victim]]`.

use super::places::TowardKeys;
use crate::antenna::Antenna;
use crate::units::{
    Angle, Duration, FluxDensity, Fraction, Frequency, Length, Loss, NameOrTable, OneOrList, Ratio,
    Temperature,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A receiver with no wanted signal. It hears the links, the beams, the jammers and the emitters.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct VictimKeys {
    /// What the results call it. Required.
    pub name: String,
    /// The station whose place, antenna, pointing and noise it has. A group makes a victim of each member. Default: none.
    pub station: Option<String>,
    /// In place of `station`: the satellite whose receiver it is, by name or catalogue number. Default: none.
    pub satellite: Option<String>,
    /// In place of `station`: every satellite of this constellation is a victim. Default: none.
    pub constellation: Option<String>,
    /// The middle of its band. Required.
    pub frequency: Frequency,
    /// The width of its band. Default: that of RA.769, or for an EPFD the whole band of its limit.
    pub bandwidth: Option<Frequency>,
    /// Default: that of its station or its payload; in orbit with a limit of Article 22, the reference antenna.
    pub antenna: Option<Antenna>,
    /// What the antenna follows: a station, a satellite, the highest satellite of a constellation, or a point.
    /// Default: the nadir, or the antenna's `azimuth` and `elevation`.
    pub toward: Option<TowardKeys>,
    /// In a clear sky, at the receiver's input. With RA.769 it sets the threshold too. Default: from the noise of its
    /// station or its payload.
    pub system_temperature: Option<Temperature>,
    /// How much it weakens what lies outside its band, as far as 2.5 bandwidths beyond each edge: its
    /// adjacent-channel selectivity. Default: nothing gets in from there.
    pub selectivity: Option<Loss>,
    /// In place of `selectivity`: the same in steps. Nothing gets in from beyond the last. Default: none.
    pub selectivity_steps: Option<Vec<SelectivityKeys>>,
    /// What it is to be protected from: one criterion, or a list. Default: { in = "-10 dB", exceeded = "20 %" }.
    pub criterion: Option<OneOrList<NameOrTable<CriterionName, CriterionKeys>>>,
    /// Links, jammers, emitters and sets of crosslinks that it does not count. Default: none.
    pub ignores: Option<Vec<String>>,
    /// For a telescope: its loss of data over the whole sky. Default: none.
    pub sky: Option<SkyKeys>,
    /// With an EPFD: whether to search for the place where that is highest. Default: false.
    pub worst_place: Option<bool>,
    /// On the ground: what operators do to spare it. Default: nothing.
    pub mitigation: Option<MitigationKeys>,
}

/// One step of a receiver's selectivity.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SelectivityKeys {
    /// From the middle of the band to where the step ends. Required.
    pub offset: Frequency,
    /// From the end of the band, or of the step before, to there. Required.
    pub rejection: Loss,
}

/// A criterion that is built in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CriterionName {
    /// The threshold of ITU-R RA.769 for observations of the continuum, over 2,000 s.
    Ra769Continuum,
    /// That for one channel of a spectrometer.
    #[serde(alias = "ra769-spectral-line")]
    Ra769Line,
    /// That for very long baseline interferometry, at any instant.
    Ra769Vlbi,
    /// Article 22 for a geostationary system's earth station: tables 22-1A to 22-1E.
    EpfdDown,
    /// Article 22 for a geostationary satellite under earth stations: table 22-2.
    EpfdUp,
    /// Article 22 for a geostationary satellite among other satellites: table 22-3.
    EpfdInterSatellite,
    /// The FCC's order of 30 April 2026 for links that do not adapt: an I/N of -10.5 dB for all but 20 % of the time.
    #[serde(rename = "fcc-2026")]
    Fcc2026,
    /// 47 CFR 25.261: two non-geostationary systems split their band while the noise rises by more than 6 %.
    #[serde(rename = "cfr-25.261")]
    BandSplitting,
}

/// A criterion of your own. Give one of `in`, `pfd` and `epfd`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CriterionKeys {
    /// A ratio of interference to noise. Default: none.
    #[serde(rename = "in")]
    pub interference_to_noise: Option<Ratio>,
    /// A level of the table's `pfd_dbw_m2`. Default: none.
    pub pfd: Option<FluxDensity>,
    /// An equivalent power flux density. In orbit it is that from the ground, unless the victim also has
    /// "epfd-inter-satellite". Default: none.
    pub epfd: Option<FluxDensity>,
    /// The share of the time for which the level may be exceeded. Default: "0 %".
    pub exceeded: Option<Fraction>,
    /// With `pfd`: the time over which it is averaged. Default: none.
    pub averaging: Option<Duration>,
    /// With `epfd`: the bandwidth that it is stated in. Default: "40 kHz", or that of the victim's table of Article 22.
    pub reference_bandwidth: Option<Frequency>,
}

/// Where a telescope points in each cell of its sky.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SkyPointing {
    /// At a place that is drawn anew for each trial.
    Random,
    /// At its middle azimuth and elevation.
    Middle,
}

/// Observations in each of the 2,334 cells of ITU-R S.1586, each as long as the criterion averages.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SkyKeys {
    /// How often each cell is observed, from start times that are drawn within the run. Default: as many as
    /// fit into the run, and at most 100.
    pub trials: Option<u32>,
    /// Where it points in each cell. Default: "random".
    pub pointing: Option<SkyPointing>,
    /// Cells whose middle is lower are left out. Default: the station's own `min_elevation`, or else 0.
    pub min_elevation: Option<Angle>,
    /// The share of the observations that may be lost. Default: "2 %", which RA.1513 allows one system. It allows all together 5 %.
    pub allowed_loss: Option<Fraction>,
}

/// How operators spare a victim. Give `radius`, `boresight` or both.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MitigationKeys {
    /// No downlink, beam or emitter in orbit is aimed at the ground within this distance of it. Default: none.
    pub radius: Option<Length>,
    /// A satellite within this angle of its line of sight is silent. Default: none.
    pub boresight: Option<Angle>,
    /// The constellations that do so. Default: all that are not geostationary.
    pub by: Option<Vec<String>>,
}
