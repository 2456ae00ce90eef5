//! A slant path, with all that does not change from tick to tick worked out once.

use super::Carrier;
use super::dipping::DippingRays;
use super::gas::Gas;
use crate::propagation::elevation_table::ElevationTable;
use crate::propagation::p618::rain::{LOW_ELEVATION, Rain};
use crate::propagation::p618::scintillation;
use crate::propagation::p618::xpd::{self, Depolarization};
use crate::propagation::p838::RainLaw;
use crate::propagation::p1853::LogNormalFit;
use crate::propagation::{Climate, Condition, Exceedance, Site};
use crate::propagation::{ccir_1990, noise, p840};
use crate::units::{Angle, Fraction, Length, Loss, RainRate, Temperature};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// Liquid cloud thins out over this height above the rain, so that aircraft fly clear of it.
pub(super) const CLOUD_TOP_OVER_RAIN: Length = Length::from_km(2.0);

/// In N units: that of saturated air at 36 °C.
pub(super) const MOST_WET_REFRACTIVITY: f64 = 250.0;

/// Which models give the rain and cloud losses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum Model {
    /// ITU-R P.618-14, P.838-3 and P.840-8.
    #[default]
    #[serde(rename = "itu-r")]
    ItuR,
    /// The CCIR models of 1990, with their own rain height. Gas and scintillation stay today's.
    #[serde(rename = "ccir-1990")]
    Ccir1990,
}

/// One cause of loss in the atmosphere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Effect {
    /// Oxygen and water vapour.
    Gas,
    /// Liquid water in clouds.
    Cloud,
    /// Rain, and the depolarisation that comes with it.
    Rain,
    /// Turbulence in the troposphere.
    Scintillation,
}

impl Effect {
    /// The whole atmosphere.
    pub(crate) const ALL: [Self; 4] = [Self::Gas, Self::Cloud, Self::Rain, Self::Scintillation];
}

/// A station's view of the sky at one frequency, prepared for any elevation and weather.
#[derive(Clone, Debug)]
pub struct SlantPath {
    pub(super) model: Model,
    pub(super) effects: Vec<Effect>,
    pub(super) rain: Rain,
    pub(super) rain_probability: Fraction,
    pub(super) cloud_zenith: Loss,
    pub(super) air_temperature: Temperature,
    /// With the logarithm of the factor from the rain loss to the one that the XPD model takes.
    pub(super) depolarization: Option<(Depolarization, f64)>,
    /// Median gas in dB, and the clear sky in kelvin.
    pub(super) clear: ElevationTable<2>,
    /// The sine, median and humid gas, `ln` of both rain losses at 0.01 %, scintillation, and the
    /// XPD's term.
    pub(super) slant: ElevationTable<7>,
    pub(super) dipping: Option<DippingRays>,
    /// `ln` of the percentage of the year with rain on the path. Only stochastic weather needs it.
    pub(super) wet_share: OnceLock<ElevationTable<1>>,
    pub(super) log_normal: OnceLock<LogNormalFit>,
}

impl SlantPath {
    /// Prepares a path with the effects that are listed. It takes a fraction of a millisecond.
    pub fn new(
        climate: &Climate,
        site: Site,
        carrier: Carrier,
        model: Model,
        effects: &[Effect],
    ) -> Self {
        let Carrier {
            frequency, tilt, ..
        } = carrier;
        let on = |effect| effects.contains(&effect);
        let (law_at, rain_height, cloud_zenith): (fn(_, _) -> _, _, _) = match model {
            Model::ItuR => (
                RainLaw::new,
                climate.rain_height,
                p840::zenith_loss(frequency, climate.cloud_water),
            ),
            Model::Ccir1990 => (
                ccir_1990::rain_law,
                ccir_1990::rain_height(site.latitude),
                ccir_1990::cloud_zenith_loss(frequency),
            ),
        };
        let depth = rain_height - site.altitude;
        let rain = Rain {
            law: law_at(frequency, tilt),
            frequency,
            latitude: site.latitude,
            depth: if on(Effect::Rain) {
                depth.max(Length::ZERO)
            } else {
                Length::ZERO
            },
            rate: climate.rain_rate,
        };
        let cloud_share = if on(Effect::Cloud) {
            (1.0 + depth / CLOUD_TOP_OVER_RAIN).clamp(0.0, 1.0)
        } else {
            0.0
        };

        let at_sea_level = climate.at_height(Length::ZERO);
        let vapour_g_m3 = [
            at_sea_level.vapour_density,
            at_sea_level.humid_vapour_density,
        ]
        .map(|vapour| vapour.g_m3());
        let gas = on(Effect::Gas).then(|| Gas::above(site.altitude, frequency, vapour_g_m3));
        let wet_refractivity = climate
            .at_height(site.altitude)
            .wet_refractivity
            .min(MOST_WET_REFRACTIVITY);
        let slant = ElevationTable::new(|elevation| {
            let [median, humid] = gas
                .as_ref()
                .map_or([0.0; 2], |gas| gas.losses_db(elevation));
            let [ln_rain_to_side, ln_rain_to_top] = match model {
                _ if !rain.falls() => [0.0; 2],
                Model::ItuR => rain.reference_losses(elevation).map(|loss| loss.db().ln()),
                Model::Ccir1990 => [ccir_1990::reference_loss(&rain, elevation).db().ln(); 2],
            };
            let turbulence = on(Effect::Scintillation).then(|| {
                scintillation::deviation(&carrier, wet_refractivity, elevation.max(LOW_ELEVATION))
                    .db()
            });
            [
                elevation.sin(),
                median,
                humid,
                ln_rain_to_side,
                ln_rain_to_top,
                turbulence.unwrap_or(0.0),
                Depolarization::elevation_db(elevation),
            ]
        });
        let air_temperature = noise::radiating_temperature(climate.temperature);
        let clear = ElevationTable::new(|elevation| {
            let [_, gas_db, ..] = slant.at(elevation);
            [
                gas_db,
                noise::sky_temperature(Loss::from_db(gas_db), air_temperature).kelvin(),
            ]
        });

        let depolarization = (frequency.ghz() >= 4.0).then(|| {
            let in_shower =
                |law: RainLaw| law.db_per_km(RainRate::from_mm_h(25.0), Angle::from_degrees(30.0));
            let direct = law_at(frequency.max(xpd::LOWEST_DIRECT), tilt);
            (
                Depolarization::new(frequency, tilt),
                (in_shower(direct) / in_shower(rain.law)).ln(),
            )
        });
        Self {
            model,
            effects: effects.to_vec(),
            rain,
            rain_probability: climate.rain_probability,
            cloud_zenith: cloud_zenith * cloud_share,
            air_temperature,
            depolarization,
            clear,
            slant,
            dipping: DippingRays::new(site.altitude, frequency, vapour_g_m3)
                .filter(|_| on(Effect::Gas)),
            wet_share: OnceLock::new(),
            log_normal: OnceLock::new(),
        }
    }

    /// Where the models are outside their range, in weather of this kind and down to an elevation.
    /// The texts name no site, so that equal ones can be said once.
    pub fn caveats(&self, condition: Condition, lowest_elevation: Angle) -> Vec<String> {
        let frequency = self.rain.frequency;
        let on = |effect| self.effects.contains(&effect);
        let statistics = matches!(condition, Condition::Exceeded(_) | Condition::Stochastic(_));
        let percent = match condition {
            Condition::Vacuum => return Vec::new(),
            Condition::Exceeded(p) if on(Effect::Rain) => p.percent,
            _ => 0.0,
        };
        let (rain_model, highest_ghz) = match self.model {
            Model::ItuR => ("P.618", 55.0),
            Model::Ccir1990 => ("the 1990 model", 50.0),
        };
        let mut caveats = Vec::new();
        if !(1.0..=1000.0).contains(&frequency.ghz()) {
            caveats.push(format!(
                "the atmosphere's models hold from 1 to 1000 GHz, and are used at {frequency}"
            ));
        }
        if statistics && frequency.ghz() > highest_ghz {
            caveats.push(format!(
                "{rain_model} holds up to {highest_ghz} GHz, and is used at {frequency}"
            ));
        }
        if statistics && on(Effect::Scintillation) && frequency.ghz() < 4.0 {
            caveats.push(format!(
                "P.618 gives scintillation from 4 GHz; at {frequency} that of the ionosphere \
                 matters more, and is not modelled"
            ));
        }
        if statistics
            && (on(Effect::Cloud) || on(Effect::Scintillation))
            && lowest_elevation < LOW_ELEVATION
        {
            caveats.push(
                "below 5 degrees of elevation, cloud and scintillation are held at their values \
                 for 5 degrees, and real fades are deeper"
                    .into(),
            );
        }
        if condition != Condition::Clear && lowest_elevation < Angle::ZERO && self.dipping.is_some()
        {
            caveats.push("below the horizontal, rain and cloud are held at their values for 0 degrees, though the ray dips toward them".into());
        }
        if percent > Exceedance::WET.percent {
            caveats.push(format!(
                "rain is predicted for up to 5 % of the year, so there is none at {percent} %"
            ));
        } else if percent > 1.0 && self.model == Model::Ccir1990 {
            caveats.push(format!(
                "the 1990 model predicts rain for up to 1 % of the year, and is used at {percent} %"
            ));
        }
        caveats
    }
}
