//! The atmosphere between one station and the sky, at one frequency.
//!
//! Everything that depends on elevation alone is tabulated when the path is prepared, so that a
//! tick costs one interpolation and one or two exponentials.

use super::elevation_table::ElevationTable;
use super::p618::rain::{LOW_ELEVATION, Rain, probability_on_path};
use super::p618::xpd::{self, Depolarization};
use super::p618::{self, scintillation};
use super::p676::Column;
use super::p835::VAPOUR_SCALE_KM;
use super::p838::RainLaw;
use super::p1853::{self, LogNormalFit};
use super::{Climate, Condition, Exceedance, NearbyCell, RainDistribution, Site, WeatherState};
use super::{ccir_1990, noise, p840};
use crate::units::{Angle, Fraction, Frequency, Length, Loss, RainRate, Temperature};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// Liquid cloud thins out over this height above the rain, so that aircraft fly clear of it.
const CLOUD_TOP_OVER_RAIN: Length = Length::from_km(2.0);

/// Which models give the rain and cloud losses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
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
    pub const ALL: [Self; 4] = [Self::Gas, Self::Cloud, Self::Rain, Self::Scintillation];
}

/// The wave on a path, and the station's aperture, which averages scintillation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Carrier {
    pub frequency: Frequency,
    /// Of the polarisation, from the horizontal: 45 degrees for circular.
    pub tilt: Angle,
    pub diameter: Length,
    pub efficiency: f64,
}

/// What the atmosphere does to a path at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Losses {
    pub gas: Loss,
    pub cloud: Loss,
    pub rain: Loss,
    /// In stochastic weather it is negative half of the time.
    pub scintillation: Loss,
    /// The sum. In statistical weather it is less, since the worst scintillation and rain seldom meet.
    pub total: Loss,
    /// The rain's cross-polar discrimination. `None` without rain, and below 4 GHz.
    pub xpd: Option<Loss>,
    /// The brightness of the sky along the path.
    pub sky_temperature: Temperature,
}

impl Losses {
    /// No atmosphere.
    pub const VACUUM: Self = Self {
        gas: Loss::ZERO,
        cloud: Loss::ZERO,
        rain: Loss::ZERO,
        scintillation: Loss::ZERO,
        total: Loss::ZERO,
        xpd: None,
        sky_temperature: noise::COSMIC_BACKGROUND,
    };
}

/// A rain loss with its logarithm, which the models give first and the XPD needs.
#[derive(Clone, Copy)]
struct RainLoss {
    db: f64,
    ln_db: f64,
}

impl RainLoss {
    fn from_ln(ln_db: f64) -> Self {
        Self {
            db: ln_db.exp(),
            ln_db,
        }
    }

    fn from_db(db: f64) -> Option<Self> {
        (db > 0.0).then(|| Self { db, ln_db: db.ln() })
    }
}

/// The tabulated values at one elevation.
struct Slant {
    elevation: Angle,
    sin_elevation: f64,
    median_gas_db: f64,
    humid_gas_db: f64,
    /// Of the rain loss in dB at 0.01 %.
    ln_rain: f64,
    scintillation_db: f64,
    xpd_elevation_db: f64,
}

/// A station's view of the sky at one frequency, prepared for any elevation and weather.
#[derive(Clone, Debug)]
pub struct Path {
    model: Model,
    effects: Vec<Effect>,
    rain: Rain,
    rain_probability: Fraction,
    cloud_zenith: Loss,
    air_temperature: Temperature,
    /// With the logarithm of the factor from the rain loss to the one that the XPD model takes.
    depolarization: Option<(Depolarization, f64)>,
    /// Median gas in dB, and the clear sky in kelvin.
    clear: ElevationTable<2>,
    /// The fields of [`Slant`].
    slant: ElevationTable<6>,
    /// `ln` of the percentage of the year with rain on the path. Only stochastic weather needs it.
    wet_share: OnceLock<ElevationTable<1>>,
    log_normal: OnceLock<LogNormalFit>,
}

impl Path {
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

        let moistening = |depth: Length| (depth.km() / VAPOUR_SCALE_KM).exp();
        let columns = [climate.vapour_density, climate.humid_vapour_density].map(|vapour| {
            on(Effect::Gas).then(|| {
                Column::above(
                    site.altitude,
                    frequency,
                    vapour.g_m3() * moistening(climate.surface_height),
                )
            })
        });
        let wet_refractivity =
            climate.wet_refractivity * moistening(climate.surface_height - site.altitude);
        let slant = ElevationTable::new(|elevation| {
            let [median, humid] = columns
                .each_ref()
                .map(|column| column.as_ref().map_or(0.0, |c| c.loss(elevation).db()));
            let ln_rain = match model {
                _ if !rain.falls() => 0.0,
                Model::ItuR => rain.reference_loss(elevation).db().ln(),
                Model::Ccir1990 => ccir_1990::reference_loss(&rain, elevation).db().ln(),
            };
            let turbulence = on(Effect::Scintillation).then(|| {
                scintillation::deviation(&carrier, wet_refractivity, elevation.max(LOW_ELEVATION))
                    .db()
            });
            [
                elevation.sin(),
                median,
                humid,
                ln_rain,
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
            wet_share: OnceLock::new(),
            log_normal: OnceLock::new(),
        }
    }

    /// The losses at an elevation. One below the horizon counts as 0 degrees.
    #[inline]
    pub fn losses(&self, elevation: Angle, condition: Condition) -> Losses {
        let elevation = above_horizon(elevation);
        match condition {
            Condition::Vacuum => Losses::VACUUM,
            Condition::Clear => self.clear_sky(elevation),
            Condition::Exceeded(p) => self.exceeded(elevation, p),
            Condition::Stochastic(state) => self.stochastic(elevation, state),
            Condition::UniformRain(rate) => {
                let length_km = self.rain.slant_length(elevation).km();
                self.in_given_rain(
                    elevation,
                    self.rain.law.db_per_km(rate, elevation) * length_km,
                )
            }
            Condition::RainLoss(loss) => self.in_given_rain(elevation, loss.db()),
        }
    }

    /// The loss in one rain cell, which stands from the ground to the rain height.
    pub fn loss_in(&self, cell: &NearbyCell, azimuth: Angle, elevation: Angle) -> Loss {
        let elevation = above_horizon(elevation);
        let inside = cell.crossing(azimuth, elevation, self.rain.slant_length(elevation));
        if inside > Length::ZERO {
            Loss::from_db(self.rain.law.db_per_km(cell.rate, elevation) * inside.km())
        } else {
            Loss::ZERO
        }
    }

    fn clear_sky(&self, elevation: Angle) -> Losses {
        let [gas_db, sky_k] = self.clear.at(elevation);
        let gas = Loss::from_db(gas_db);
        Losses {
            gas,
            total: gas,
            sky_temperature: Temperature::from_kelvin(sky_k),
            ..Losses::VACUUM
        }
    }

    fn exceeded(&self, elevation: Angle, p: Exceedance) -> Losses {
        let slant = self.slant(elevation);
        let raining = self.rain.falls() && p.percent <= Exceedance::WET.percent;
        let rain = raining.then(|| RainLoss::from_ln(self.ln_rain(&slant, p)));
        let mut losses = self.absorption(&slant, p.dampness(), rain, p);
        losses.scintillation =
            Loss::from_db(slant.scintillation_db * scintillation::fade_factor(p));
        losses.total = p618::total(losses.gas, losses.cloud, losses.rain, losses.scintillation);
        losses
    }

    fn stochastic(&self, elevation: Angle, state: WeatherState) -> Losses {
        let (slant, p) = (self.slant(elevation), state.exceedance);
        let rain = match state.distribution {
            _ if !self.rain.falls() || self.rain_probability <= Fraction::ZERO => None,
            RainDistribution::P618 => {
                let [ln_wet_percent] = self
                    .wet_share
                    .get_or_init(|| self.tabulate_wet_share())
                    .at(elevation);
                let taper = p1853::taper(p, ln_wet_percent);
                let within_range = if p.percent < Exceedance::WET.percent {
                    p
                } else {
                    Exceedance::WET
                };
                (taper > 0.0)
                    .then(|| RainLoss::from_ln(self.ln_rain(&slant, within_range) + taper.ln()))
            }
            RainDistribution::LogNormal => {
                let fit = || {
                    LogNormalFit::new(self.rain_probability, |elevation, p| {
                        self.ln_rain(&self.slant(elevation), p)
                    })
                };
                self.log_normal
                    .get_or_init(fit)
                    .ln_loss(elevation, p)
                    .map(RainLoss::from_ln)
            }
        };
        let mut losses = self.absorption(&slant, p.dampness(), rain, p);
        losses.scintillation = Loss::from_db(slant.scintillation_db * state.scintillation);
        losses.total = losses.total + losses.scintillation;
        losses
    }

    fn in_given_rain(&self, elevation: Angle, rain_db: f64) -> Losses {
        match RainLoss::from_db(rain_db) {
            None => self.clear_sky(elevation),
            rain => self.absorption(&self.slant(elevation), 0.0, rain, Exceedance::SHOWER),
        }
    }

    #[inline]
    fn slant(&self, elevation: Angle) -> Slant {
        let [
            sin_elevation,
            median_gas_db,
            humid_gas_db,
            ln_rain,
            scintillation_db,
            xpd_elevation_db,
        ] = self.slant.at(elevation);
        Slant {
            elevation,
            sin_elevation,
            median_gas_db,
            humid_gas_db,
            ln_rain,
            scintillation_db: scintillation_db.max(0.0),
            xpd_elevation_db,
        }
    }

    #[inline]
    fn ln_rain(&self, slant: &Slant, p: Exceedance) -> f64 {
        match self.model {
            Model::ItuR => self
                .rain
                .scale(slant.ln_rain, slant.elevation, slant.sin_elevation, p),
            Model::Ccir1990 => ccir_1990::scale(slant.ln_rain, p),
        }
    }

    fn tabulate_wet_share(&self) -> ElevationTable<1> {
        ElevationTable::new(|elevation| {
            let ground = self.rain.slant_length(elevation) * elevation.cos();
            [probability_on_path(self.rain_probability, ground)
                .percent()
                .ln()]
        })
    }

    /// Everything but scintillation, which absorbs nothing and so adds no noise.
    #[inline]
    fn absorption(
        &self,
        slant: &Slant,
        dampness: f64,
        rain: Option<RainLoss>,
        p: Exceedance,
    ) -> Losses {
        let gas = Loss::from_db(
            slant.median_gas_db + (slant.humid_gas_db - slant.median_gas_db) * dampness,
        );
        let cloud = self.cloud_zenith * (dampness / slant.sin_elevation.max(LOW_ELEVATION.sin()));
        let xpd = rain
            .zip(self.depolarization)
            .map(|(rain, (depolarization, ln_factor))| {
                depolarization.discrimination(rain.ln_db + ln_factor, slant.xpd_elevation_db, p)
            });
        let rain = Loss::from_db(rain.map_or(0.0, |rain| rain.db));
        let total = gas + cloud + rain;
        let sky_temperature = match self.model {
            Model::ItuR => noise::sky_temperature(total, self.air_temperature),
            Model::Ccir1990 => noise::temperature_in_rain(
                noise::sky_temperature(gas + cloud, self.air_temperature),
                rain,
            ),
        };
        Losses {
            gas,
            cloud,
            rain,
            scintillation: Loss::ZERO,
            total,
            xpd,
            sky_temperature,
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
            caveats.push(format!("the atmosphere's models hold from 1 to 1000 GHz, and are used at {frequency}; the ionosphere is not modelled"));
        }
        if statistics && frequency.ghz() > highest_ghz {
            caveats.push(format!(
                "{rain_model} holds up to {highest_ghz} GHz, and is used at {frequency}"
            ));
        }
        if statistics && on(Effect::Scintillation) && frequency.ghz() < 4.0 {
            caveats.push(format!("P.618 gives scintillation from 4 GHz; at {frequency} that of the ionosphere matters more, and is not modelled"));
        }
        if statistics
            && (on(Effect::Cloud) || on(Effect::Scintillation))
            && lowest_elevation < LOW_ELEVATION
        {
            caveats.push("below 5 degrees of elevation, cloud and scintillation are held at their values for 5 degrees, and real fades are deeper".into());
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

fn above_horizon(elevation: Angle) -> Angle {
    elevation.max(Angle::ZERO).min(Angle::from_degrees(90.0))
}
