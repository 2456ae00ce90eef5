//! An antenna with its steering and its feeder.

use super::atmosphere::SlantPaths;
use super::emission::UnwantedEmission;
use super::platform::Platform;
use crate::antenna::{Beam, Direction, Polarization};
use crate::orbit::{BodyFrame, Earth, Vector};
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
    /// Lies on the side of the axis from which angles around it count. A round beam may have none.
    pub(super) reference: Vector,
}

/// An axis that is nearer to the normal than this sine has no side toward it.
pub(super) const ON_NORMAL: f64 = 1e-9;

/// A direction's components across an axis: toward a reference, and a right angle clockwise from it as seen
/// from behind.
#[inline(never)]
pub(super) fn across(axis: &Vector, reference: &Vector, direction: &Vector) -> [f64; 2] {
    let right = axis.cross(reference).try_normalize(0.0).unwrap_or_default();
    [right.cross(axis).dot(direction), right.dot(direction)]
}

impl Radio {
    /// Aims from a platform, with the target in a direction.
    #[inline]
    pub fn aim(&self, platform: &Platform, target: &Vector) -> Aim {
        let (axis, normal) = match (*platform, self.steering) {
            (Platform::Ground { site, .. }, Steering::Fixed(azimuth, elevation)) => {
                (site.direction(azimuth, elevation), site.up)
            }
            (Platform::Ground { site, .. }, _) => (*target, site.up),
            (Platform::Orbit(state), steering) => {
                let nadir = -state.position.normalize();
                (
                    if steering == Steering::Track {
                        *target
                    } else {
                        nadir
                    },
                    nadir,
                )
            }
        };
        let reference = match self.beam.is_round() {
            true => Vector::zeros(),
            false => reference(platform, &axis, &normal),
        };
        self.missing(Aim {
            axis,
            normal,
            reference,
        })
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

    /// Turns the whole antenna by its pointing error.
    fn missing(&self, intended: Aim) -> Aim {
        if self.pointing_error == Angle::ZERO {
            return intended;
        }
        let Aim {
            axis,
            normal,
            reference,
        } = intended;
        let aside = [normal, Vector::z(), Vector::x()]
            .iter()
            .find_map(|toward| square_to(&axis, toward))
            .unwrap_or_default();
        let (sin, cos) = self.pointing_error.sin_cos();
        Aim {
            axis: axis * cos + aside * sin,
            normal,
            reference: reference + (aside * (cos - 1.0) - axis * sin) * reference.dot(&aside),
        }
    }

    /// The antenna's gain in a direction, as a ratio.
    #[inline(always)]
    pub fn gain_toward(&self, aim: &Aim, direction: &Vector) -> f64 {
        self.beam.steered_gain(Direction {
            cos_off_axis: aim.axis.dot(direction),
            cos_scan: aim.axis.dot(&aim.normal),
            cos_off_normal: direction.dot(&aim.normal),
            across: match self.beam.is_round() {
                true => [0.0; 2],
                false => across(&aim.axis, &aim.reference, direction),
            },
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

/// The unit vector at a right angle to an axis, on the side toward another vector.
fn square_to(axis: &Vector, toward: &Vector) -> Option<Vector> {
    (toward - axis * axis.dot(toward)).try_normalize(ON_NORMAL)
}

/// The side of 0° around a beam's axis: toward the zenith, or in orbit the nadir. For a beam that points
/// there it is north, or the direction of flight.
#[inline(never)]
fn reference(platform: &Platform, axis: &Vector, normal: &Vector) -> Vector {
    square_to(axis, normal).unwrap_or_else(|| match *platform {
        Platform::Ground { site, .. } => site.north,
        Platform::Orbit(state) => BodyFrame::of(state, Earth::default()).to_earth(&Vector::x()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::{Antenna, Mount, Pattern, PatternSample, PatternTable};
    use crate::link::atmosphere::Weather;
    use crate::link::beams::{Panel, Spot};
    use crate::orbit::{Geodetic, Site, State};
    use crate::propagation::Condition;
    use crate::units::Frequency;

    const DEG: fn(f64) -> Angle = Angle::from_degrees;

    /// At 10° off its axis it has 1, 2, 3 and 4 dBi, clockwise from the reference.
    fn lopsided(steering: Steering, error_deg: f64) -> Radio {
        let cut = |side: f64| {
            [(0.0, 10.0), (10.0, 1.0 + side)].map(|(off_axis, dbi)| PatternSample {
                frequency: None,
                around: DEG(90.0 * side),
                off_axis: DEG(off_axis),
                gain: Gain::from_dbi(dbi),
            })
        };
        let table = PatternTable::new(&[0.0, 1.0, 2.0, 3.0].map(cut).concat()).unwrap();
        let antenna = Antenna {
            pattern: Some(Pattern::Measured),
            ..Antenna::default()
        };
        Radio {
            beam: antenna.beam(Frequency::from_ghz(12.0), Mount::Ground, Some(&table)),
            steering,
            pointing_error: DEG(error_deg),
            feeder_loss: Loss::ZERO,
            polarization: Polarization::default(),
            isolation: Loss::ZERO,
            slant_paths: None,
            unwanted: None,
        }
    }

    /// `top` and `right` are the sides of 0° and 90°.
    #[track_caller]
    fn assert_sides(axis: Vector, top: Vector, right: Vector, gain: impl Fn(&Vector) -> f64) {
        for (side, dbi) in [(top, 1.0), (right, 2.0), (-top, 3.0), (-right, 4.0)] {
            let direction =
                axis * DEG(10.0).cos() + square_to(&axis, &side).unwrap() * DEG(10.0).sin();
            let found = Gain::from_linear(gain(&direction)).dbi();
            assert!((found - dbi).abs() < 1e-6, "{found} is not {dbi}");
        }
    }

    #[test]
    fn on_the_ground_the_top_of_a_pattern_is_up_or_north() {
        let site = Site::new(
            Earth::default(),
            Geodetic {
                latitude: DEG(48.0),
                ..Geodetic::default()
            },
        );
        let platform = Platform::Ground {
            site: &site,
            weather: &Weather::uniform(Condition::Clear),
        };
        // Facing south the right hand is west. Lying with the head to the north, it is west too.
        for (elevation, error, top) in [
            (30.0, 0.0, site.up),
            (30.0, 5.0, site.up),
            (90.0, 0.0, site.north),
        ] {
            let radio = lopsided(Steering::Fixed(DEG(180.0), DEG(elevation)), error);
            let aim = radio.aim(&platform, &site.up);
            assert_sides(aim.axis, top, -site.east, |direction| {
                radio.gain_toward(&aim, direction)
            });
        }
    }

    #[test]
    fn in_orbit_it_is_toward_the_nadir_or_ahead() {
        // A geostationary satellite over 0° E flies east, with the south on its right.
        let state = State {
            position: Vector::x() * 42_164.0,
            ..State::default()
        };
        let (nadir, east, north) = (-Vector::x(), Vector::y(), Vector::z());
        let northward = (nadir + north * 0.1).normalize();
        for (steering, error, top, right) in [
            (Steering::Nadir, 0.0, east, -north),
            (Steering::Nadir, 2.0, east, -north),
            (Steering::Track, 0.0, -north, -east),
        ] {
            let radio = lopsided(steering, error);
            let aim = radio.aim(&Platform::Orbit(&state), &northward);
            assert_sides(aim.axis, top, right, |direction| {
                radio.gain_toward(&aim, direction)
            });
        }

        let radio = lopsided(Steering::Nadir, 0.0);
        let panel = Panel {
            frame: BodyFrame::of(&state, Earth::default()),
            ..Panel::default()
        };
        for (axis, top, right) in [(nadir, east, -north), (northward, -north, -east)] {
            let spot = Spot {
                number: 0,
                colour: 0,
                axis: panel.frame.to_body(&axis),
            };
            assert_sides(axis, top, right, |direction| {
                radio.gain_toward(&panel.aim(&spot), direction)
            });
            assert_sides(axis, top, right, |direction| {
                spot.gain(&radio.beam, &panel.frame.to_body(direction))
            });
        }
    }
}
