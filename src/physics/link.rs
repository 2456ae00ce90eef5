//! The budget of one hop between a station and a satellite.
//!
//! ```
//! use passband::physics::link::{Hop, Receiver, Transmitter};
//! use passband::physics::orbit::{Orbit, Place};
//! use passband::physics::propagation::Sky;
//! use passband::spec::Antenna;
//! use passband::units::*;
//!
//! let time: Instant = "2026-01-01T12:00:00Z".parse().unwrap();
//! let satellite = Orbit::geostationary(Angle::ZERO)?.propagate(time, Duration::ZERO)?.state(time)?;
//! let below = Place::new(Angle::ZERO, Angle::ZERO, Length::ZERO)?;
//! let antenna = Antenna::new().gain(Gain::from_dbi(40.0));
//! let budget = Hop::downlink(
//!     Frequency::from_ghz(20.0),
//!     Transmitter::new(Power::from_watts(10.0), antenna.clone()),
//!     Receiver::with_g_over_t(antenna, FigureOfMerit::from_db_k(15.0)),
//! )
//! .budget(below, &satellite, Sky::Vacuum)?;
//! // EIRP - free-space loss + G/T - k
//! assert!((budget.cn0_db_hz - (50.0 - 209.543 + 15.0 + 228.599)).abs() < 1e-3);
//! # Ok::<(), passband::Error>(())
//! ```

use super::antenna::radio;
use super::check::within;
use super::orbit::{Look, Place, State};
use super::propagation::{Losses, Sky, climate_at, tilt_of};
use crate::antenna::{Mount, Polarization};
use crate::error::Result;
use crate::input::{Problem, Problems};
use crate::link::atmosphere::{Atmosphere, SlantPaths, Spot, Weather};
use crate::link::doppler::DopplerHandling;
use crate::link::hop::{HIGHEST_GROUND, Leg, Way};
use crate::link::noise::Noise;
use crate::link::platform::Platform;
use crate::link::radio::Radio;
use crate::orbit::{Earth, Vector};
use crate::propagation::{Condition, Effect, Model, noise};
use crate::scenario::{LOSSES, MERITS, POWERS, Sensitivity, TEMPERATURES, carrier};
use crate::spec::{Antenna, Climate};
use crate::units::{
    Duration, FigureOfMerit, Frequency, Loss, Power, REFERENCE_TEMPERATURE, Ratio, Temperature,
};
use std::sync::Arc;

/// The sending end of a hop.
#[derive(Clone, Debug)]
#[must_use]
pub struct Transmitter {
    power: Power,
    antenna: Antenna,
    feeder_loss: Loss,
}

impl Transmitter {
    /// With the carrier's power ahead of the feeder.
    pub fn new(power: Power, antenna: Antenna) -> Self {
        Self {
            power,
            antenna,
            feeder_loss: Loss::ZERO,
        }
    }

    /// The loss between the amplifier and the antenna.
    pub fn feeder_loss(self, feeder_loss: Loss) -> Self {
        Self {
            feeder_loss,
            ..self
        }
    }
}

/// The receiving end of a hop.
#[derive(Clone, Debug)]
#[must_use]
pub struct Receiver {
    antenna: Antenna,
    sensitivity: Sensitivity,
    feeder_loss: Loss,
}

impl Receiver {
    /// With its own noise temperature, to which the sky, the ground and the feeder add.
    pub fn new(antenna: Antenna, noise_temperature: Temperature) -> Self {
        let sensitivity = Sensitivity::Known(Noise::Receiver {
            own: noise_temperature,
            antenna: None,
        });
        Self {
            antenna,
            sensitivity,
            feeder_loss: Loss::ZERO,
        }
    }

    /// With its G/T in a clear sky.
    pub fn with_g_over_t(antenna: Antenna, g_over_t: FigureOfMerit) -> Self {
        Self {
            antenna,
            sensitivity: Sensitivity::Merit(g_over_t, true),
            feeder_loss: Loss::ZERO,
        }
    }

    /// The loss between the antenna and the amplifier.
    pub fn feeder_loss(self, feeder_loss: Loss) -> Self {
        Self {
            feeder_loss,
            ..self
        }
    }

    fn noise(&self, radio: &Radio) -> Result<Noise> {
        match self.sensitivity {
            Sensitivity::Merit(merit, _) => drop(within("G/T", merit, MERITS)?),
            Sensitivity::Known(Noise::Receiver { own, .. } | Noise::System(own)) => {
                within(
                    "noise temperature",
                    own,
                    Temperature::from_kelvin(1e-6)..=*TEMPERATURES.end(),
                )?;
            }
        }
        Ok(self.sensitivity.behind(radio))
    }
}

/// An uplink or a downlink by itself: with no interferers, no transponder and no Sun.
#[derive(Clone, Debug)]
#[must_use]
pub struct Hop {
    is_up: bool,
    frequency: Frequency,
    transmitter: Transmitter,
    receiver: Receiver,
    polarization: Polarization,
    climate: Climate,
}

/// The lines of a hop's budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Budget {
    /// The satellite, from the station.
    pub look: Look,
    /// On the transmitter's axis.
    pub eirp: Power,
    /// Of both antennas, with a phased array's scan loss.
    pub pointing_loss: Loss,
    /// Over the range.
    pub free_space_loss: Loss,
    /// The losses in gas, cloud, rain and scintillation.
    pub atmosphere: Losses,
    /// At the receiver's input, behind its feeder.
    pub carrier: Power,
    /// The system noise temperature there.
    pub noise_temperature: Temperature,
    /// The carrier over the noise density.
    pub cn0_db_hz: f64,
    /// Where a model is outside its range, or the climate is a guess.
    pub warnings: Problems,
}

impl Hop {
    /// From a station to a satellite.
    pub fn uplink(frequency: Frequency, transmitter: Transmitter, receiver: Receiver) -> Self {
        Self {
            is_up: true,
            frequency,
            transmitter,
            receiver,
            polarization: Polarization::default(),
            climate: Climate::new(),
        }
    }

    /// From a satellite to a station.
    pub fn downlink(frequency: Frequency, transmitter: Transmitter, receiver: Receiver) -> Self {
        Self {
            is_up: false,
            ..Self::uplink(frequency, transmitter, receiver)
        }
    }

    /// That of both antennas. Default: circular.
    pub fn polarization(self, polarization: Polarization) -> Self {
        Self {
            polarization,
            ..self
        }
    }

    /// The station's climate. Default: that of the imported maps.
    pub fn climate(self, climate: Climate) -> Self {
        Self { climate, ..self }
    }

    /// Draws up the budget. It is an error if the Earth is in the way.
    pub fn budget(&self, station: Place, satellite: &State, sky: Sky) -> Result<Budget> {
        let (site, weather) = (station.site(), Weather::uniform(sky.condition()?));
        let (look, mut ends) = (
            satellite.seen_from(station),
            [
                Platform::Ground {
                    site: &site,
                    weather: &weather,
                },
                Platform::Orbit(&satellite.0),
            ],
        );
        if !ends[0].sees(&ends[1], Earth::default()) {
            return Err(Problem::error(format!(
                "the satellite is below the station's horizon, at {:.1}",
                look.elevation
            ))
            .into());
        }
        ends.rotate_left(usize::from(!self.is_up));
        let (leg, mut warnings) = self.leg(station, weather.condition)?;
        if let Some(paths) = &leg.ground().slant_paths {
            warnings.extend(
                paths
                    .at(0)
                    .caveats(weather.condition, look.elevation)
                    .into_iter()
                    .map(Problem::warning),
            );
        }
        let geometry = leg.geometry(ends);
        let attenuation = leg.attenuation(ends, &geometry);
        let noise = leg
            .noise_temperature(ends[1], &geometry, &attenuation, &Vector::zeros())
            .system;
        let carrier = leg.carrier(self.transmitter.power, &geometry, &attenuation, None);
        Ok(Budget {
            look,
            eirp: carrier.sent * leg.transmitter.net_gain(),
            pointing_loss: geometry.pointing_loss,
            free_space_loss: attenuation.free_space,
            atmosphere: Losses::of(attenuation.atmosphere),
            carrier: carrier.received,
            noise_temperature: noise,
            cn0_db_hz: Ratio::from_linear(
                carrier.received / noise.noise_in(Frequency::from_hz(1.0)),
            )
            .db(),
            warnings,
        })
    }

    fn leg(&self, station: Place, condition: Condition) -> Result<(Leg, Problems)> {
        let Self {
            frequency,
            polarization,
            transmitter,
            receiver,
            ..
        } = self;
        let (power, mut warnings) = (
            within("power", transmitter.power, POWERS)?,
            Problems::default(),
        );
        tilt_of(*polarization)?;
        let mut end = |antenna, feeder_loss, is_on_ground: bool| -> Result<Arc<Radio>> {
            let mount = if is_on_ground {
                Mount::Ground
            } else {
                Mount::Orbit
            };
            let (mut radio, said) = radio(
                antenna,
                mount,
                *frequency,
                within("feeder loss", feeder_loss, LOSSES)?,
                *polarization,
            )?;
            warnings.extend(said.warnings().cloned());
            if is_on_ground && condition != Condition::Vacuum {
                let (climate, said) = climate_at(station, &self.climate)?;
                warnings.extend(said.warnings().cloned());
                let spots = vec![Spot {
                    from: Duration::ZERO,
                    time: Duration::ZERO,
                    place: station.0,
                    climate,
                }];
                let atmosphere = Atmosphere {
                    shadowing: None,
                    spots,
                    model: Model::default(),
                    effects: Effect::ALL.into(),
                    ionosphere: None,
                };
                radio.slant_paths = Some(
                    SlantPaths::new(
                        atmosphere.into(),
                        carrier(&radio, *frequency),
                        *polarization,
                    )
                    .into(),
                );
            }
            Ok(radio.into())
        };
        let sending = end(&transmitter.antenna, transmitter.feeder_loss, self.is_up)?;
        let receiving = end(&receiver.antenna, receiver.feeder_loss, !self.is_up)?;
        let leg = Leg {
            station: 0,
            way: match self.is_up {
                true => Way::Up {
                    power,
                    control: None,
                    earth: REFERENCE_TEMPERATURE,
                },
                false => Way::Down {
                    sun: None,
                    sees_dip: station.0.altitude > HIGHEST_GROUND,
                    man_made: Temperature::ZERO,
                },
            },
            frequency: *frequency,
            galaxy: noise::galaxy_brightness(*frequency, None),
            noise: receiver.noise(&receiving)?,
            transmitter: sending,
            receiver: receiving,
            doppler: DopplerHandling::default(),
            fixed_loss: None,
        };
        Ok((leg, warnings))
    }
}
