//! What a prepared path loses at one elevation, in each kind of weather.

use super::{Model, SlantPath};
use crate::propagation::elevation_table::ElevationTable;
use crate::propagation::p618::rain::{LOW_ELEVATION, probability_on_path};
use crate::propagation::p618::xpd::Depolarization;
use crate::propagation::p618::{self, scintillation};
use crate::propagation::p1853::{self, LogNormalFit};
use crate::propagation::{Condition, Exceedance, NearbyCell, RainDistribution, WeatherState};
use crate::propagation::{ccir_1990, noise};
use crate::units::{Angle, Fraction, Length, Loss, Temperature};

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

    /// The losses of a linear polarisation at any tilt, from those at 0, 45 and 90 degrees.
    ///
    /// Rain's coefficients are linear in `cos 2τ`, and a parabola in it follows the loss. The XPD has
    /// a term of its own in `τ` as well.
    pub fn at_tilt(tilt: Angle, [level, slanted, upright]: [Self; 3]) -> Self {
        let w = (tilt * 2.0).cos();
        let blend = |[level, slanted, upright]: [f64; 3], bend: f64| {
            slanted + (level - upright) / 2.0 * w + ((level + upright) / 2.0 - slanted) * bend
        };
        let smooth = |of: fn(&Self) -> f64| blend([&level, &slanted, &upright].map(of), w * w);
        let bend = Depolarization::tilt_db(tilt) / Depolarization::tilt_db(Angle::ZERO);
        let xpd = |((level, slanted), upright)| {
            Loss::from_db(blend([level, slanted, upright].map(Loss::db), bend))
        };
        Self {
            rain: Loss::from_db(smooth(|one| one.rain.db())),
            total: Loss::from_db(smooth(|one| one.total.db())),
            xpd: level.xpd.zip(slanted.xpd).zip(upright.xpd).map(xpd),
            sky_temperature: Temperature::from_kelvin(smooth(|one| one.sky_temperature.kelvin())),
            ..slanted
        }
    }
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
    sin_elevation: f64,
    median_gas_db: f64,
    humid_gas_db: f64,
    /// Of the rain loss in dB at 0.01 %.
    ln_rain: f64,
    scintillation_db: f64,
    xpd_elevation_db: f64,
}

impl SlantPath {
    /// The losses at an elevation. Below the horizontal, all but the gas is as at 0 degrees.
    #[inline]
    pub fn losses(&self, elevation: Angle, condition: Condition) -> Losses {
        let level = self.rising(above_horizon(elevation), condition);
        match &self.dipping {
            Some(rays) if elevation < Angle::ZERO && condition != Condition::Vacuum => {
                self.dipping(rays.gas_db(elevation), condition, level)
            }
            _ => level,
        }
    }

    /// The losses of a level ray, with the median and the humid gas of one that dips.
    #[cold]
    fn dipping(
        &self,
        [median_db, humid_db]: [f64; 2],
        condition: Condition,
        level: Losses,
    ) -> Losses {
        let dampness = match condition {
            Condition::Exceeded(p) | Condition::Stochastic(WeatherState { exceedance: p, .. }) => {
                p.dampness()
            }
            _ => 0.0,
        };
        let gas = Loss::from_db(median_db + (humid_db - median_db) * dampness);
        Losses {
            gas,
            total: Loss::from_db(level.total.db() + gas.db() - level.gas.db()),
            sky_temperature: noise::sky_temperature(
                gas + level.cloud + level.rain,
                self.air_temperature,
            ),
            ..level
        }
    }

    #[inline]
    fn rising(&self, elevation: Angle, condition: Condition) -> Losses {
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
            ln_rain_to_side,
            ln_rain_to_top,
            scintillation_db,
            xpd_elevation_db,
        ] = self.slant.at(elevation);
        Slant {
            sin_elevation,
            median_gas_db,
            humid_gas_db,
            ln_rain: ln_rain_to_side.min(ln_rain_to_top),
            scintillation_db: scintillation_db.max(0.0),
            xpd_elevation_db,
        }
    }

    #[inline]
    fn ln_rain(&self, slant: &Slant, p: Exceedance) -> f64 {
        match self.model {
            Model::ItuR => self.rain.scale(slant.ln_rain, slant.sin_elevation, p),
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
}

fn above_horizon(elevation: Angle) -> Angle {
    elevation.max(Angle::ZERO).min(Angle::from_degrees(90.0))
}
