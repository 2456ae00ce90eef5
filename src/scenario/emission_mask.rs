//! `emission_mask`: what a payload, a station or an emitter sends outside its carrier's band.

use super::AmplifierSpec;
use super::reader::Reader;
use crate::baseband::emission::{PowerStage, spectrum_behind};
use crate::baseband::{Amplifier, Modem};
use crate::formats::mask;
use crate::link::emission::{EmissionMask, MeasuredSpectrum, NecessaryBand, UnwantedEmission};
use crate::link::overlap::Spectrum;
use crate::units::{DataFile, Frequency, Loss, NameOrTable, Power};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub type EmissionMaskKeys = NameOrTable<EmissionMaskName, OwnEmissionKeys>;

/// A spectrum of unwanted emissions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum EmissionMaskName {
    /// What the waveform chain measures of the carrier: behind the payload's amplifier, or else of the modem alone.
    #[serde(rename = "simulated")]
    Simulated,
    /// The mask of 47 CFR 25.202(f).
    #[serde(rename = "fcc-25.202")]
    Fcc25202,
    /// The mask of ITU-R SM.1541 for satellite services, and the spurious limit of SM.329 beyond it.
    #[serde(rename = "sm1541")]
    Sm1541,
}

/// A mask from a file, or the spectrum that the waveform chain measures behind an amplifier.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OwnEmissionKeys {
    /// A CSV file of offsets from the carrier's centre, and levels. Default: none.
    pub file: Option<DataFile>,
    /// In place of `file`: an amplifier, as for a payload. Default: none.
    pub amplifier: Option<AmplifierSpec>,
    /// Its drive below saturation. Default: "3 dB".
    pub input_backoff: Option<Loss>,
}

/// A transmitter's unwanted emissions, of no carrier yet.
#[derive(Clone, Debug)]
pub enum Emissions {
    Mask(EmissionMask),
    Behind(PowerStage),
}

impl Emissions {
    /// `reader` is in the table that has the key. `own` is that transmitter's amplifier, if it has one.
    pub fn read(
        keys: Option<&EmissionMaskKeys>,
        own: Option<PowerStage>,
        reader: &mut Reader,
    ) -> Option<Self> {
        let stage = |amplifier, input_backoff| PowerStage {
            amplifier,
            input_backoff,
            filters: None,
        };
        let keys = match keys? {
            NameOrTable::Name(EmissionMaskName::Simulated) => {
                return Some(Self::Behind(
                    own.unwrap_or(stage(Amplifier::Linear, Loss::ZERO)),
                ));
            }
            NameOrTable::Name(EmissionMaskName::Fcc25202) => {
                return Some(Self::Mask(EmissionMask::Fcc25202));
            }
            NameOrTable::Name(EmissionMaskName::Sm1541) => {
                return Some(Self::Mask(EmissionMask::Sm1541));
            }
            NameOrTable::Table(keys) => keys,
        };
        let mut reader = reader.inside("emission_mask");
        if let Some(file) = &keys.file {
            reader.excludes(
                "file",
                &[
                    ("amplifier", keys.amplifier.is_some()),
                    ("input_backoff", keys.input_backoff.is_some()),
                ],
            );
            return mask::read(&reader.file("file", file)?, reader.problems)
                .map(|table| Self::Mask(EmissionMask::Table(table)));
        }
        let Some(amplifier) = &keys.amplifier else {
            reader.error(
                "",
                "this emission mask says nothing",
                "give its `file`, or an `amplifier` to simulate",
            );
            return None;
        };
        let backoff = reader.within(
            "input_backoff",
            keys.input_backoff,
            Loss::ZERO..=Loss::from_db(60.0),
        );
        let amplifier = amplifier.resolve(
            &reader.key("amplifier"),
            reader.document,
            reader.inputs,
            reader.problems,
        )?;
        Some(Self::Behind(stage(
            amplifier,
            backoff.unwrap_or(Loss::from_db(3.0)),
        )))
    }

    /// Those of a carrier with a transmitter's power. `reader` is in the table that declares the carrier.
    pub fn of(
        &self,
        (centre, spectrum): (Frequency, Spectrum),
        modem: Option<&Modem>,
        power: Power,
        reader: &mut Reader,
    ) -> Option<Arc<UnwantedEmission>> {
        let band = NecessaryBand {
            centre,
            bandwidth: spectrum.half_width() * 2.0,
            noise_bandwidth: spectrum.half_width() + spectrum.shoulder(),
            power,
        };
        let stage = match self {
            Self::Mask(mask) => return Some(Arc::new(mask.around(&band))),
            Self::Behind(stage) => stage,
        };
        let Some(modem) = modem else {
            reader.error(
                "emission_mask",
                "a spectrum can be simulated only for a modem",
                "give the emitter a `modem` in place of its `bandwidth`",
            );
            return None;
        };
        let measured = spectrum_behind(modem, stage).and_then(|(bin, shares)| {
            MeasuredSpectrum::new(bin * (-(shares.len() as f64 + 1.0) / 2.0), bin, &shares)
                .ok_or("the chain gives no spectrum".into())
        });
        let measured = measured.map_err(|why| {
            reader.error(
                "modem",
                format!("the spectrum for `emission_mask` cannot be simulated: {why}"),
                "change the modem, or name a mask such as \"sm1541\"",
            )
        });
        Some(Arc::new(
            EmissionMask::Measured(measured.ok()?).around(&band),
        ))
    }
}
