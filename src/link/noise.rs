//! A receiver's system noise temperature: its own noise, its feeder's, and what its antenna sees.

use super::radio::Radio;
use crate::orbit::{EQUATORIAL_RADIUS_KM, Vector};
use crate::propagation::{Losses, noise};
use crate::units::{Angle, Temperature};

/// The system noise temperature at a receiver's input.
#[derive(Clone, Copy, Debug)]
pub struct NoiseTemperature {
    pub system: Temperature,
    /// The same without the weather.
    pub in_clear_sky: Temperature,
    /// The Sun's part of `system`.
    pub sun: Temperature,
}

/// What sets a receiver's noise.
#[derive(Clone, Copy, Debug)]
pub enum Noise {
    /// The receiver's own temperature, to which the antenna and the feeder add.
    Receiver {
        own: Temperature,
        /// In a clear sky, in place of the computed one.
        antenna: Option<Temperature>,
    },
    /// The whole system's temperature in a clear sky, as a G/T states it.
    System(Temperature),
}

impl Noise {
    /// A satellite's system temperature. Its antenna sees the Earth, of the given brightness.
    pub fn in_orbit(self, radio: &Radio, earth: Temperature, position: &Vector) -> Temperature {
        match self {
            Self::System(whole) => whole,
            Self::Receiver { own, .. } => {
                let disc = EQUATORIAL_RADIUS_KM / position.norm();
                let antenna = noise::earth_in_beam(
                    earth,
                    radio.beam.efficiency(),
                    radio.beam.beamwidth(),
                    disc,
                );
                own + noise::behind_feeder(antenna, radio.feeder_loss)
            }
        }
    }

    /// A station's system temperature under some weather, with `sun` added at its antenna.
    pub fn on_ground(
        self,
        radio: &Radio,
        elevation: Angle,
        now: &Losses,
        clear: &Losses,
        sun: Temperature,
    ) -> Temperature {
        let computed = |losses: &Losses| {
            noise::with_ground(losses.sky_temperature, elevation, radio.beam.beamwidth())
        };
        match self {
            Self::Receiver { own, antenna } => {
                let antenna = antenna.map_or_else(
                    || computed(now),
                    |given| noise::temperature_in_rain(given, now.rain + now.cloud),
                );
                own + noise::behind_feeder(antenna + sun, radio.feeder_loss)
            }
            Self::System(whole) => {
                whole + (computed(now) - computed(clear) + sun) * radio.feeder_loss.transmittance()
            }
        }
    }
}
