//! `[constellation.payload]`: what every satellite of a constellation carries.

use super::AmplifierSpec;
use super::beam_keys::{BeamKeys, Beams};
use super::emission_mask::{EmissionMaskKeys, Emissions};
use super::equipment::{
    Aerial, BANDWIDTHS, FEEDER_ADVICE, LOSSES, NoiseKeys, Output, PowerKeys, Sensitivity,
    TEMPERATURES, UNUSUAL_FEEDER,
};
use super::reader::Reader;
use crate::antenna::{Antenna, Mount};
use crate::baseband::Amplifier;
use crate::baseband::emission::PowerStage;
use crate::dsp::Filters;
use crate::link::channel::Control;
use crate::link::radio::Radio;
use crate::units::{
    FigureOfMerit, FluxDensity, Frequency, Gain, Loss, Power, PowerDensity, REFERENCE_TEMPERATURE,
    Ratio, Temperature,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a satellite does with an uplink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PayloadKind {
    /// A bent pipe: it amplifies all that it receives.
    #[default]
    Transparent,
    /// It demodulates, and sends the bits afresh.
    Regenerative,
}

/// What sets the amplifier's drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GainControl {
    /// Holds the whole input at `input_backoff`.
    Level,
    /// Holds the wanted carrier there.
    Carrier,
    /// The gain never changes.
    Fixed,
}

/// The satellites' antennas and transponders. Without `beams`, each link has a steered beam and a channel of its own.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PayloadKeys {
    /// What it does with an uplink. Default: "transparent".
    pub kind: Option<PayloadKind>,
    /// Default: 30 dBi, following the sending station.
    pub receive_antenna: Option<Antenna>,
    /// Default: 30 dBi, following the receiving station.
    pub transmit_antenna: Option<Antenna>,
    /// Beams that the links share. The two antennas and the power are then those of each beam. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beams: Option<BeamKeys>,
    /// How many links with steered beams one satellite can serve. Default: no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_links: Option<u32>,
    /// At each of the two antennas. Default: "0 dB".
    pub feeder_loss: Option<Loss>,
    /// Of the receiver alone. Default: "200 K".
    pub noise_temperature: Option<Temperature>,
    /// In place of `noise_temperature`. Default: none.
    pub noise_figure: Option<Ratio>,
    /// Of the whole receiver with its antenna, in place of `noise_temperature`. Default: none.
    pub g_over_t: Option<FigureOfMerit>,
    /// The same as a temperature, at the receiver's input. Default: none.
    pub system_temperature: Option<Temperature>,
    /// The Earth's brightness. Default: "290 K".
    pub earth_temperature: Option<Temperature>,
    /// Of each channel. Default: three times the span of its symbols, chips or hops, or "36 MHz" with
    /// the `filters` of DVB-S2.
    pub bandwidth: Option<Frequency>,
    /// The shape of each channel's filters. Default: "butterworth-chebyshev".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filters: Option<Filters>,
    /// The name of a built-in one, Saleh coefficients, or a measured curve. Default: "linear".
    pub amplifier: Option<AmplifierSpec>,
    /// Per channel: the tube's saturated output, or a linear amplifier's whole output. Default: "1 W".
    pub power: Option<Power>,
    /// In place of `power`: the same as an EIRP at the beam's peak. Default: none.
    pub eirp: Option<Power>,
    /// In place of `eirp`: that over the symbol rate, or over the chip rate of a spread carrier. Default: none.
    pub eirp_density: Option<PowerDensity>,
    /// The tube's drive below saturation. Default: "3 dB".
    pub input_backoff: Option<Loss>,
    /// What sets the drive. Default: "level", or "fixed" with a `gain` or a `saturation_flux_density`.
    pub gain_control: Option<GainControl>,
    /// For "fixed": the small-signal gain from the receiver's input to the amplifier's output.
    /// Default: none.
    pub gain: Option<Ratio>,
    /// In place of `gain`: the flux at the beam's peak that saturates the tube, or gives a linear
    /// amplifier's stated output. Default: none.
    pub saturation_flux_density: Option<FluxDensity>,
    /// What each downlink sends outside its carrier's band. Default: nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub emission_mask: Option<EmissionMaskKeys>,
}

/// A payload, for links to build on.
pub struct Payload {
    pub kind: PayloadKind,
    pub receiver: Aerial,
    pub transmitter: Aerial,
    pub sensitivity: Sensitivity,
    pub earth_temperature: Temperature,
    pub bandwidth: Option<Frequency>,
    pub filters: Filters,
    pub amplifier: Amplifier,
    pub output: Output,
    pub has_transmit_antenna: bool,
    pub beams: Option<Beams>,
    pub max_links: Option<u32>,
    pub emissions: Option<Emissions>,
    backoff: Loss,
    drive: Drive,
}

/// What sets the drive of a received signal.
#[derive(Clone, Copy)]
enum Drive {
    Level,
    Carrier,
    Gain(Ratio),
    SaturationFlux(FluxDensity),
}

impl Payload {
    /// The control of a channel with this output. `uplink` is the receiving antenna of a bent pipe,
    /// with its frequency.
    pub fn control(&self, power: Power, uplink: Option<(&Radio, Frequency)>) -> Control {
        const SMALL: f64 = 1e-4;
        match (self.drive, uplink) {
            (Drive::Gain(gain), Some(_)) => Control::Fixed(
                power * ((self.amplifier.response(SMALL) / SMALL).norm_sqr() / gain.linear()),
            ),
            (Drive::SaturationFlux(flux), Some((radio, frequency))) => {
                Control::Fixed(flux.collected(frequency) * radio.net_gain())
            }
            (Drive::Carrier, _) => Control::Carrier(self.backoff),
            _ => Control::Level(self.backoff),
        }
    }

    pub fn saturation_flux(&self) -> Option<FluxDensity> {
        match self.drive {
            Drive::SaturationFlux(flux) => Some(flux),
            _ => None,
        }
    }
}

impl PayloadKeys {
    pub(super) fn read(&self, reader: &mut Reader) -> Option<Payload> {
        let feeder_loss = reader
            .within("feeder_loss", self.feeder_loss, LOSSES)
            .unwrap_or_default();
        let spot = Antenna {
            gain: Some(Gain::from_dbi(30.0)),
            ..Antenna::default()
        };
        let mut aerial = |key: &str, antenna: &Option<Antenna>| {
            Aerial::read(
                antenna.as_ref().unwrap_or(&spot),
                Mount::Orbit,
                feeder_loss,
                &mut reader.inside(key),
            )
        };
        let receiver = aerial("receive_antenna", &self.receive_antenna);
        let transmitter = aerial("transmit_antenna", &self.transmit_antenna);
        let noise = NoiseKeys {
            noise_temperature: self.noise_temperature,
            noise_figure: self.noise_figure,
            g_over_t: self.g_over_t,
            system_temperature: self.system_temperature,
            antenna_temperature: None,
        };
        let amplifier = self.amplifier.clone().unwrap_or_default().resolve(
            &reader.key("amplifier"),
            reader.document,
            reader.inputs,
            reader.problems,
        );
        let output = PowerKeys {
            power: self.power,
            eirp: self.eirp,
            eirp_density: self.eirp_density,
        };
        let backoff = reader
            .within(
                "input_backoff",
                self.input_backoff,
                Loss::ZERO..=Loss::from_db(60.0),
            )
            .unwrap_or(Loss::from_db(3.0));
        reader.idle(
            &[(
                "input_backoff",
                self.input_backoff.is_some() && amplifier == Some(Amplifier::Linear),
            )],
            "on a linear amplifier, whose output is `power` or `eirp`",
        );
        reader.idle(
            &[(
                "earth_temperature",
                self.earth_temperature.is_some()
                    && (self.g_over_t.is_some() || self.system_temperature.is_some()),
            )],
            "beside `g_over_t` or `system_temperature`, which includes the Earth's noise",
        );
        reader.unusual(
            "feeder_loss",
            self.feeder_loss,
            ..=UNUSUAL_FEEDER,
            FEEDER_ADVICE,
        );
        let bandwidth = reader.within(
            "bandwidth",
            self.bandwidth
                .or(self.filters.and_then(Filters::own_bandwidth)),
            BANDWIDTHS,
        );
        let stage = amplifier.clone().map(|amplifier| PowerStage {
            amplifier,
            input_backoff: backoff,
            filters: bandwidth.map(|width| (self.filters.unwrap_or_default(), width)),
        });
        Some(Payload {
            emissions: Emissions::read(self.emission_mask.as_ref(), stage, reader),
            kind: self.kind.unwrap_or_default(),
            sensitivity: noise.read(self.receive_antenna.is_some(), reader),
            earth_temperature: reader
                .within("earth_temperature", self.earth_temperature, TEMPERATURES)
                .unwrap_or(REFERENCE_TEMPERATURE),
            bandwidth,
            filters: self.filters.unwrap_or_default(),
            output: output.read(Power::from_watts(1e4), reader),
            has_transmit_antenna: self.transmit_antenna.is_some(),
            backoff,
            drive: self.drive(reader),
            max_links: reader.within("max_links", self.max_links, 1..=1_000_000),
            beams: match &self.beams {
                Some(keys) => Some(keys.read(&mut reader.inside("beams"))?),
                None => None,
            },
            receiver: receiver?,
            transmitter: transmitter?,
            amplifier: amplifier?,
        })
    }

    fn drive(&self, reader: &mut Reader) -> Drive {
        const FLUX: &str = "saturation_flux_density";
        let gain = reader.within("gain", self.gain, Ratio::ZERO..=Ratio::from_db(300.0));
        let fluxes = FluxDensity::from_dbw_m2(-200.0)..=FluxDensity::from_dbw_m2(-20.0);
        let flux = reader.within(FLUX, self.saturation_flux_density, fluxes);
        let has_value = self.gain.is_some() || self.saturation_flux_density.is_some();
        let control = self.gain_control.unwrap_or(if has_value {
            GainControl::Fixed
        } else {
            GainControl::Level
        });
        if self.saturation_flux_density.is_some() {
            reader.excludes(
                FLUX,
                &[
                    ("gain", self.gain.is_some()),
                    ("gain_control", control != GainControl::Fixed),
                ],
            );
        }
        reader.idle(
            &[("gain", gain.is_some() && control != GainControl::Fixed)],
            "unless gain_control = \"fixed\"",
        );
        if control == GainControl::Fixed && !has_value {
            reader.error(
                "gain_control",
                "a fixed gain needs its value",
                "add gain = \"130 dB\", or whatever takes the uplink's carrier_dbw to the output; or give its `saturation_flux_density`",
            );
        }
        match (control, gain, flux) {
            (GainControl::Fixed, Some(gain), _) => Drive::Gain(gain),
            (GainControl::Fixed, _, Some(flux)) => Drive::SaturationFlux(flux),
            (GainControl::Carrier, ..) => Drive::Carrier,
            _ => Drive::Level,
        }
    }
}
