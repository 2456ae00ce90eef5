//! The keys of `[[link]]`.

use super::limit_keys::{OffAxisKeys, PfdLimitKeys, ProtectionKeys};
use crate::antenna::Polarization;
use crate::baseband::Modem;
use crate::link::doppler::DopplerHandling;
use crate::link::handover::Policy;
use crate::model::GroupKind;
use crate::regulation::epfd::RadioService;
use crate::units::{
    Angle, BitRate, DataFile, Duration, Frequency, Length, Loss, NameOrTable, OneOrNamed, Ratio,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A carrier from a station through a satellite to a station. Leave out `from` for a downlink alone,
/// or `to` for an uplink alone.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LinkKeys {
    /// What the results call it. Default: the names of its stations.
    pub name: Option<String>,
    /// The sending station, or a group. Default: none.
    pub from: Option<String>,
    /// The constellation. Default: the only one.
    pub via: Option<String>,
    /// The receiving station, or a group. Default: none.
    pub to: Option<String>,
    /// How it serves a group of stations. Default: "separate".
    pub group: Option<GroupKind>,
    /// What it, or each member of its group, wants to receive. Default: all that it can get.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<BitRate>,
    /// The hops that use the payload's `beams`. Any other has a steered beam. Default: all, but for the
    /// gateway's hop of a link with a group at its other end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beams: Option<BeamHops>,
    /// The uplink's frequency, or the middle of its beams' band. Default: the middle of the band in the constellation's file.
    pub uplink: Option<Frequency>,
    /// The same for the downlink. Default: the middle of the band in the constellation's file.
    pub downlink: Option<Frequency>,
    /// "rhcp" (or "circular"), "lhcp", the satellite's "horizontal" or "vertical", which arrive
    /// turned, or a tilt from the station's horizontal. Default: "circular".
    pub polarization: Option<Polarization>,
    /// Fixed losses that weaken the wanted carrier on the uplink, and add no noise. Default: none.
    pub uplink_losses: Option<OneOrNamed<Loss>>,
    /// The same on the downlink. Default: none.
    pub downlink_losses: Option<OneOrNamed<Loss>>,
    /// C/I terms that are taken as given, in one symbol rate. They count as noise, beside the
    /// interference that is computed. Default: none.
    pub fixed_ci: Option<OneOrNamed<Ratio>>,
    /// The transmitter and the receiver. Default: QPSK at 1 MBd.
    #[serde(default)]
    pub modem: Modem,
    /// Which of the visible satellites it uses. Default: "all", or "highest" with a `demand`, or through a
    /// payload with `beams` or `max_links`.
    #[serde(default)]
    pub select: Policy,
    /// How many satellites it holds at once, each with a carrier of its own. Default: 1.
    pub satellites: Option<u32>,
    /// How much better a rival must be to take over: an angle for "highest", a length for "nearest",
    /// decibels for "best-sinr". Default: none.
    pub hysteresis: Option<Hysteresis>,
    /// Satellites that it may not use. Default: none.
    pub avoid: Option<AvoidKeys>,
    /// The SINR below which it is out. Default: that of the lowest mode with `acm`, that of the mode
    /// of a `standard`, or else where the BER in noise is 1e-3, or 1e-6 behind a `code`.
    pub threshold: Option<Ratio>,
    /// In place of `threshold`: the Eb/N0 that it needs, per information bit. Default: none.
    pub required_ebn0: Option<Ratio>,
    /// What the real modem needs beyond that. It raises the threshold, and with `acm` that of every
    /// mode. Default: "0 dB".
    pub implementation_loss: Option<Loss>,
    /// How the stations handle the Doppler shift. Default: an exact correction.
    #[serde(default)]
    pub doppler: DopplerHandling,
    /// Sets the uplink's power by the weather, the distance or both. Default: none.
    pub power_control: Option<PowerControlKeys>,
    /// Other gateways that can stand in for `from` or `to`. Default: none.
    pub diversity: Option<DiversityKeys>,
    /// Adaptive coding and modulation. With a `standard` in the modem, each tick sends the frames of
    /// its mode. Default: none.
    pub acm: Option<NameOrTable<Acm, ModeFileKeys>>,
    /// The margin that is kept over each mode's threshold. Default: "0 dB".
    pub acm_margin: Option<Loss>,
    /// How old the SINR is that a mode is chosen by: "round-trip", or a time up to a minute. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acm_delay: Option<AcmDelay>,
    /// Links that name the same channel of one constellation share its amplifier wherever they use the
    /// same satellite. Default: a channel of its own.
    pub channel: Option<String>,
    /// The service of its downlink, which chooses among a band's limits on PFD and EPFD. Default: "fixed"
    /// where the band has that, and else any.
    pub service: Option<RadioService>,
    /// The limit on its downlink's power flux density. Default: "rr".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pfd_limit: Option<PfdLimitKeys>,
    /// The envelope of its uplink to a geostationary satellite. Default: "cfr-25.218", in the bands that this covers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub off_axis_limit: Option<OffAxisKeys>,
    /// How much of a year's throughput and availability interference may take. Default: "rr-22.5l" for a link with `acm` and
    /// without a group, where another constellation, a jammer or an emitter interferes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protection: Option<ProtectionKeys>,
}

/// The hops of a link that share the payload's beams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BeamHops {
    /// All that it has.
    Both,
    /// Its downlink is a feeder link.
    Uplink,
    /// Its uplink is a feeder link.
    Downlink,
    /// It has steered beams of its own.
    None,
}

impl BeamHops {
    pub(crate) const ALL: [Self; 4] = [Self::Both, Self::Uplink, Self::Downlink, Self::None];

    pub(crate) fn hops(self) -> [bool; 2] {
        [Self::Uplink, Self::Downlink].map(|hop| self == hop || self == Self::Both)
    }
}

/// A table of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum Acm {
    /// The 28 modes of DVB-S2.
    #[serde(rename = "dvb-s2")]
    DvbS2,
    /// Those, and the 38 that DVB-S2X adds for normal frames, up to 256APSK.
    #[serde(rename = "dvb-s2x")]
    DvbS2x,
}

/// "round-trip", or a time such as "250 ms".
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline, title = "a duration, or \"round-trip\"")]
pub struct AcmDelay(pub Option<Duration>);

impl TryFrom<String> for AcmDelay {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.to_lowercase().replace(['-', '_', ' '], "") == "roundtrip" {
            return Ok(Self(None));
        }
        text.parse()
            .map(Some)
            .map(Self)
            .map_err(|why| format!("{why}; or \"round-trip\""))
    }
}

impl From<AcmDelay> for String {
    fn from(delay: AcmDelay) -> Self {
        delay.0.map_or("round-trip".into(), |delay| {
            format!("{} s", delay.seconds())
        })
    }
}

/// A modem's own table of modes.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ModeFileKeys {
    /// A CSV file with the columns `name`, `efficiency` in information bits per symbol, and `esn0` or
    /// `ebn0`. `modulation` and `code_rate` can stand in for the first two. Required.
    pub file: DataFile,
}

/// Angles that the line of sight keeps, at each of the link's stations.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AvoidKeys {
    /// From the geostationary arc. Default: none.
    pub geostationary_arc: Option<Angle>,
    /// Another constellation, from all of whose satellites it keeps `angle`. Default: none.
    pub constellation: Option<String>,
    /// That angle. Default: 10.
    pub angle: Option<Angle>,
}

/// Uplink power control. It knows the fade exactly, and does not follow scintillation.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PowerControlKeys {
    /// The most that it adds to the station's `power` or `eirp`, or takes from it. Required.
    pub range: Loss,
    /// What it makes up for. Default: "weather", and "distance" too with a `reference_distance`.
    pub follows: Option<Vec<Followed>>,
    /// The slant range at which the station sends its stated power in a clear sky. Default: the
    /// constellation's least altitude.
    pub reference_distance: Option<Length>,
}

/// What uplink power control makes up for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Followed {
    /// Rain and cloud.
    Weather,
    /// The free-space loss, as the slant range changes.
    #[serde(alias = "range")]
    Distance,
}

/// Site diversity: each tick, each end uses the gateway with the least loss to the satellite.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DiversityKeys {
    /// Up to seven stations that can send in place of `from`. Default: none.
    #[serde(default)]
    pub from: Vec<String>,
    /// Up to seven that can receive in place of `to`. Default: none.
    #[serde(default)]
    pub to: Vec<String>,
    /// How much less loss one of them needs to take over. Default: "1 dB".
    pub margin: Option<Loss>,
}

/// An angle, a length or decibels.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
pub enum Hysteresis {
    Angle(Angle),
    Length(Length),
    Ratio(Ratio),
}

impl<'de> Deserialize<'de> for Hysteresis {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let written = serde_json::Value::deserialize(deserializer)?;
        let text = written
            .as_str()
            .map_or_else(|| written.to_string(), str::to_owned);
        text.parse()
            .map(Self::Angle)
            .or_else(|_| text.parse().map(Self::Length))
            .or_else(|_| text.parse().map(Self::Ratio))
            .map_err(|_| {
                serde::de::Error::custom(format!(
                    "`{text}` is no hysteresis: write an angle, a length or decibels, such as 5, \
                     \"100 km\" or \"1 dB\""
                ))
            })
    }
}

impl JsonSchema for Hysteresis {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Hysteresis".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "type": ["string", "number"],
            "title": "an angle, a length or a ratio",
            "examples": ["5 deg"],
        })
    }
}
