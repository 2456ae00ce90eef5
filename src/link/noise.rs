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
    /// Whether the antenna's temperature in a clear sky is computed, and not given.
    pub fn follows_the_sky(self) -> bool {
        matches!(self, Self::Receiver { antenna: None, .. })
    }

    /// A satellite's system temperature. Its antenna sees the Earth and the galaxy, of these brightnesses.
    pub fn in_orbit(
        self,
        radio: &Radio,
        [earth, galaxy]: [Temperature; 2],
        position: &Vector,
    ) -> Temperature {
        match self {
            Self::System(whole) => whole,
            Self::Receiver { own, .. } => {
                let disc = EQUATORIAL_RADIUS_KM / position.norm();
                let antenna = noise::earth_in_beam(
                    [earth, noise::COSMIC_BACKGROUND + galaxy],
                    radio.beam.efficiency(),
                    radio.beam.beamwidth(),
                    disc,
                );
                own + noise::behind_feeder(antenna, radio.feeder_loss)
            }
        }
    }

    /// A station's system temperature under some weather, with `sun` added at its antenna. The
    /// elevation counts from the horizon.
    pub fn on_ground(
        self,
        radio: &Radio,
        elevation: Angle,
        [now, clear]: [&Losses; 2],
        [sun, galaxy]: [Temperature; 2],
    ) -> Temperature {
        let computed = |losses: &Losses| {
            let mut sky = losses.sky_temperature;
            if galaxy > Temperature::ZERO {
                sky += galaxy * (losses.gas + losses.cloud + losses.rain).transmittance();
            }
            noise::with_ground(sky, elevation, radio.beam.beamwidth())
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
