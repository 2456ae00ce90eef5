//! An antenna with its steering and its feeder.

use super::atmosphere::SlantPaths;
use super::emission::UnwantedEmission;
use super::platform::Platform;
use crate::antenna::{Beam, Direction, Polarization};
use crate::orbit::Vector;
use crate::units::{Angle, Gain, Loss};
use std::sync::Arc;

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
    /// Its ways through the atmosphere, if it is on the ground.
    pub slant_paths: Option<Arc<SlantPaths>>,
    /// What it sends outside its carrier's band, if it has an emission mask.
    pub unwanted: Option<Arc<UnwantedEmission>>,
}

/// Where a beam points at one instant. The vectors are Earth-fixed and of unit length.
#[derive(Clone, Copy, Debug, Default)]
pub struct Aim {
    pub axis: Vector,
    /// What a flat array faces.
    pub(super) normal: Vector,
}

impl Radio {
    /// Aims from a platform, with the target in a direction.
    #[inline]
    pub fn aim(&self, platform: &Platform, target: &Vector) -> Aim {
        match (*platform, self.steering) {
            (Platform::Ground { site, .. }, Steering::Fixed(azimuth, elevation)) => {
                self.missing(site.direction(azimuth, elevation), site.up)
            }
            (Platform::Ground { site, .. }, _) => self.missing(*target, site.up),
            (Platform::Orbit(state), steering) => {
                let nadir = -state.position.normalize();
                self.missing(
                    if steering == Steering::Track {
                        *target
                    } else {
                        nadir
                    },
                    nadir,
                )
            }
        }
    }

    /// The same with the target at a position. Without one, it looks up from the ground and down from an orbit.
    pub fn aim_at(&self, platform: &Platform, target: Option<Vector>) -> Aim {
        let here = platform.state().position;
        let usual = || match platform {
            Platform::Ground { site, .. } => site.up,
            Platform::Orbit(_) => -here.normalize(),
        };
        self.aim(
            platform,
            &target
                .and_then(|target| (target - here).try_normalize(0.0))
                .unwrap_or_else(usual),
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
    #[inline(always)]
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
