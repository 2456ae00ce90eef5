//! Any transmitter that is on the air, as victims and meters of flux see it: at a tick, and for some seconds on.

use super::beams::LitPanel;
use super::coupling::Emitter;
use super::platform::Platform;
use super::radio::{Aim, Radio};
use crate::orbit::{BodyFrame, Earth, GeostationaryArc, Mask, Site, State, Vector};
use crate::units::Angle;

/// A link's carrier, a jammer, an emitter, or one satellite's beams of one colour.
pub struct Sender<'a> {
    pub emitter: Emitter<'a>,
    pub beams: Option<SharedBeams<'a>>,
    /// What its antenna follows.
    pub focus: Option<State>,
    /// The position of the non-geostationary system that it belongs to.
    pub system: Option<u32>,
    pub bounds: Option<LinkBounds<'a>>,
}

pub struct SharedBeams<'a> {
    pub panel: &'a LitPanel<'a>,
    pub colour: usize,
    /// Whether they are held on cells on the Earth, and so on the ground hardly change.
    pub stay_on_earth: bool,
}

/// Where a link's station can use a satellite.
pub struct LinkBounds<'a> {
    pub site: &'a Site,
    pub mask: &'a Mask,
    /// The angle that it keeps from the geostationary arc.
    pub arc: Option<Angle>,
}

/// An antenna some seconds after a tick. One on the ground has stayed in its place.
pub struct Later<'a> {
    platform: Platform<'a>,
    moved: State,
}

impl<'a> Later<'a> {
    pub fn new(platform: Platform<'a>, seconds: f64) -> Self {
        let moved = match platform {
            Platform::Orbit(state) => state.after(seconds),
            Platform::Ground { site, .. } => site.state,
        };
        Self { platform, moved }
    }

    pub fn platform(&self) -> Platform<'_> {
        match self.platform {
            Platform::Orbit(_) => Platform::Orbit(&self.moved),
            ground => ground,
        }
    }

    pub fn position(&self) -> &Vector {
        &self.moved.position
    }

    /// Where a radio here points, with its target at a position if it has one.
    pub fn aim(&self, radio: &Radio, target: Option<Vector>) -> Aim {
        radio.aim_at(&self.platform(), target)
    }
}

impl Sender<'_> {
    /// Its gain in a direction, at a moment of the frame.
    pub fn gain_toward(&self, way: &Vector, moment: f64) -> f64 {
        match &self.beams {
            None => self.emitter.gain_toward(way),
            Some(beams) => self.gain_of(beams, &beams.panel.frame.to_body(way), moment),
        }
    }

    fn gain_of(&self, beams: &SharedBeams, way: &Vector, moment: f64) -> f64 {
        beams
            .panel
            .gain(&self.emitter.end.radio.beam, (beams.colour, moment), way)
    }

    /// The cosine of the angle from its nearest beam to a direction.
    pub fn cos_off_axis(&self, way: &Vector) -> f64 {
        let Some(SharedBeams { panel, .. }) = &self.beams else {
            return self.emitter.aim.axis.dot(way);
        };
        let way = panel.frame.to_body(way);
        panel
            .spots
            .iter()
            .map(|spot| spot.axis.dot(&way))
            .fold(-1.0, f64::max)
    }

    /// Its gain toward a place some seconds on, when it is `there`. It is zero once its link has had to leave the satellite.
    pub fn gain_later(
        &self,
        there: &Later,
        place: &Vector,
        (seconds, moment): (f64, f64),
        earth: Earth,
    ) -> f64 {
        let way = (place - there.position()).normalize();
        match &self.beams {
            Some(beams) if beams.stay_on_earth => {
                self.gain_toward(&(place - beams.panel.state.position).normalize(), moment)
            }
            Some(beams) => self.gain_of(
                beams,
                &BodyFrame::of(&there.moved, earth).to_body(&way),
                moment,
            ),
            None => {
                let (radio, target) = (
                    self.emitter.end.radio,
                    self.focus.map(|focus| focus.after(seconds).position),
                );
                let has_left = self
                    .bounds
                    .as_ref()
                    .zip(target)
                    .is_some_and(|(bounds, target)| seconds > 0.0 && !bounds.hold(there, &target));
                if has_left {
                    0.0
                } else {
                    radio.gain_toward(&there.aim(radio, target), &way)
                }
            }
        }
    }
}

impl LinkBounds<'_> {
    /// For a hop from one end to a position.
    fn hold(&self, from: &Later, to: &Vector) -> bool {
        let line = (to - from.position()).normalize();
        let skyward = if matches!(from.platform, Platform::Ground { .. }) {
            line
        } else {
            -line
        };
        self.site.elevation(&skyward) >= self.mask.at(self.site.azimuth(&skyward))
            && self.arc.is_none_or(|angle| {
                GeostationaryArc::seen_from(self.site)
                    .is_none_or(|arc| arc.separation(&skyward) >= angle)
            })
    }
}
