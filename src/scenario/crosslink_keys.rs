//! The keys of `[constellation.crosslinks]`.

use super::emission_mask::EmissionMaskKeys;
use super::link_keys::{Acm, ModeFileKeys};
use crate::antenna::Antenna;
use crate::baseband::Modem;
use crate::units::{
    Angle, BitRate, DataFile, FigureOfMerit, Fraction, Frequency, Length, Loss, NameOrTable,
    OneOrNamed, Power, Ratio, Temperature, Wavelength,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Links from satellite to satellite. Without `radio` or `optical` they close wherever they are in sight.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CrosslinkKeys {
    /// What the results call them. Default: the names of their constellations.
    pub name: Option<String>,
    /// Which satellites are joined. Default: "grid" for Walker shells and with `planes`, and else "nearest".
    pub topology: Option<CrosslinkTopology>,
    /// In place of `topology`: a table with the columns `from` and `to`, which name satellites of any constellation. Default: none.
    pub file: Option<DataFile>,
    /// For a grid on an element file, whose satellites are then in order, plane by plane: how many planes it has. Default: none.
    pub planes: Option<u32>,
    /// Of a grid: to how many satellites each is joined ahead, behind and to either side. Default: 1.
    pub neighbours: Option<u32>,
    /// Of a grid: whether the planes of a star that run against each other are joined. Default: false.
    pub across_seam: Option<bool>,
    /// With "nearest": how many crosslinks each satellite can hold. Default: 4, or 1 with `to`.
    pub terminals: Option<u32>,
    /// With "nearest": another constellation, such as geostationary relays, to whose satellites they all lead. Default: none.
    pub to: Option<String>,
    /// How many each of those can hold. Default: any number.
    pub to_terminals: Option<u32>,
    /// How far above the Earth they must pass. Default: "80 km".
    pub clearance: Option<Length>,
    /// They are off while they are longer. Default: none.
    pub max_range: Option<Length>,
    /// They are off while either end is nearer to a pole, unless they lie within a plane of a grid. Default: none.
    pub max_latitude: Option<Angle>,
    /// The carrier of radio terminals. Without those, it gives the Doppler shift alone. Default: none.
    pub frequency: Option<Frequency>,
    /// What each carries in each direction, unless a `modem` decides that. Default: unknown.
    pub rate: Option<BitRate>,
    /// The optical terminal at each end. Default: none.
    pub optical: Option<OpticalKeys>,
    /// In place of `optical`: the radio terminal at each end. Default: none.
    pub radio: Option<RadioTerminalKeys>,
    /// That on the satellites of any other constellation. Default: the same as `radio`.
    pub to_radio: Option<RadioTerminalKeys>,
    /// With `radio`: the transmitter and the receiver. Default: QPSK at 1 MBd.
    pub modem: Option<Modem>,
    /// With `radio`: fixed losses that weaken the wanted carrier. Default: none.
    pub losses: Option<OneOrNamed<Loss>>,
    /// With `radio`: the SINR below which one is out. Default: as for a link.
    pub threshold: Option<Ratio>,
    /// In place of `threshold`: the Eb/N0 that one needs, per information bit. Default: none.
    pub required_ebn0: Option<Ratio>,
    /// What the real modem needs beyond that. Default: "0 dB".
    pub implementation_loss: Option<Loss>,
    /// With `radio`: adaptive coding and modulation. Default: none.
    pub acm: Option<NameOrTable<Acm, ModeFileKeys>>,
    /// The margin that is kept over each mode's threshold. Default: "0 dB".
    pub acm_margin: Option<Loss>,
}

/// Which satellites crosslinks join.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CrosslinkTopology {
    /// The next in the plane, and the same slot of the next plane.
    Grid,
    /// The nearest that have a terminal free, chosen anew at each tick.
    Nearest,
    /// None, not even those of a preset.
    None,
}

/// The antenna, the transmitter and the receiver at one end of a crosslink.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RadioTerminalKeys {
    /// For sending and receiving. Required.
    pub antenna: Antenna,
    /// Ahead of the feeder. Default: "1 W".
    pub power: Option<Power>,
    /// In place of `power`: the EIRP at the beam's peak. Default: none.
    pub eirp: Option<Power>,
    /// Between the antenna and the transmitter or the receiver. Default: "0 dB".
    pub feeder_loss: Option<Loss>,
    /// Of the receiver alone. Default: "200 K".
    pub noise_temperature: Option<Temperature>,
    /// In place of `noise_temperature`. Default: none.
    pub noise_figure: Option<Ratio>,
    /// Of the whole terminal without the Sun, in place of `noise_temperature`. Default: none.
    pub g_over_t: Option<FigureOfMerit>,
    /// The same as a temperature, at the receiver's input. Default: none.
    pub system_temperature: Option<Temperature>,
    /// What it sends outside its carrier's band. Default: nothing.
    pub emission_mask: Option<EmissionMaskKeys>,
}

/// A laser terminal. Its crosslinks need a `rate`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OpticalKeys {
    /// Of the laser. Required.
    pub power: Power,
    /// Default: "1550 nm".
    pub wavelength: Option<Wavelength>,
    /// The telescope's diameter. Required.
    pub aperture: Length,
    /// The full angle of the sent beam, such as "15 urad". Default: that of the telescope, evenly lit.
    pub divergence: Option<Angle>,
    /// Of the optics at one end, above 0 and up to 1. Default: 0.8.
    pub efficiency: Option<f64>,
    /// At each end, such as "1 urad". Default: none.
    pub pointing_error: Option<Angle>,
    /// The power that the receiver needs at the `rate`. Default: none.
    pub sensitivity: Option<Power>,
    /// In place of `sensitivity`: the photons that it needs for a bit. Default: none.
    pub photons_per_bit: Option<f64>,
    /// What a crosslink must have beyond that. Default: "3 dB".
    pub margin: Option<Ratio>,
    /// It is out while the Sun is this near to its line of sight. Default: none.
    pub sun_avoidance: Option<Angle>,
}

/// Satellites that are out of service for a time. They carry no link, beam, emitter, crosslink or route.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FailureKeys {
    /// Catalogue numbers, or names with `*` and `?` as wildcards. Default: all.
    pub satellites: Option<Vec<String>>,
    /// Only this share of them, drawn by the seed. A larger share holds those of a smaller one. Default: all.
    pub share: Option<Fraction>,
    /// A time, or a duration from the start of the run. Default: the start of the run.
    pub start: Option<crate::units::When>,
    /// When they are back. Default: the end of the run.
    pub end: Option<crate::units::When>,
}
