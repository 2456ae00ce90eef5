//! One end of a hop: an antenna with its steering and its feeder, and the receiver behind them.

use crate::antenna::{Beam, Direction, Polarization};
use crate::orbit::{EQUATORIAL_RADIUS_KM, Site, Vector};
use crate::propagation::{Losses, noise};
use crate::units::{Angle, Gain, Loss, Temperature};

/// Where a beam is held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Steering {
    /// On its target.
    Track,
    /// At an azimuth and an elevation. Only a site on the ground has those.
    Fixed(Angle, Angle),
    /// On the Earth's centre.
    Nadir,
}

/// An antenna and its feeder, at one frequency.
#[derive(Clone, Debug)]
pub struct Radio {
    pub beam: Beam,
    pub steering: Steering,
    /// How far the beam misses, toward the zenith (in orbit, the nadir).
    pub pointing_error: Angle,
    pub feeder_loss: Loss,
    pub polarization: Polarization,
    pub isolation: Loss,
}

/// Where a beam points at one instant. The vectors are Earth-fixed and of unit length.
#[derive(Clone, Copy, Debug, Default)]
pub struct Aim {
    pub axis: Vector,
    /// What a flat array faces.
    normal: Vector,
}

impl Radio {
    /// Aims from the ground, with the target in a direction.
    pub fn aim_from(&self, site: &Site, target: &Vector) -> Aim {
        match self.steering {
            Steering::Fixed(azimuth, elevation) => {
                self.missing(site.direction(azimuth, elevation), site.up)
            }
            Steering::Track | Steering::Nadir => self.missing(*target, site.up),
        }
    }

    /// Aims from orbit, with the target in a direction.
    pub fn aim_from_orbit(&self, position: &Vector, target: &Vector) -> Aim {
        let nadir = -position.normalize();
        self.missing(
            if self.steering == Steering::Track {
                *target
            } else {
                nadir
            },
            nadir,
        )
    }

    fn missing(&self, intended: Vector, normal: Vector) -> Aim {
        if self.pointing_error == Angle::ZERO {
            return Aim {
                axis: intended,
                normal,
            };
        }
        let across =
            |toward: Vector| (toward - intended * intended.dot(&toward)).try_normalize(1e-9);
        let aside = [normal, Vector::z(), Vector::x()]
            .into_iter()
            .find_map(across)
            .unwrap_or_default();
        let (sin, cos) = self.pointing_error.sin_cos();
        Aim {
            axis: intended * cos + aside * sin,
            normal,
        }
    }

    /// The antenna's gain in a direction, as a ratio.
    #[inline]
    pub fn gain_toward(&self, aim: &Aim, direction: &Vector) -> f64 {
        self.beam.steered_gain(Direction {
            cos_off_axis: aim.axis.dot(direction),
            cos_scan: aim.axis.dot(&aim.normal),
            cos_off_normal: direction.dot(&aim.normal),
        })
    }

    /// How far the gain toward the target lies below the peak.
    pub fn pointing_loss(&self, aim: &Aim, target: &Vector) -> Loss {
        if aim.axis == *target {
            return self.beam.scan_loss(aim.axis.dot(&aim.normal));
        }
        Loss::from_db(
            self.beam.peak_gain().dbi() - Gain::from_linear(self.gain_toward(aim, target)).dbi(),
        )
    }

    /// The gain on the axis, less the feeder's loss.
    pub fn net_gain(&self) -> Gain {
        self.beam.peak_gain() - self.feeder_loss
    }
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
