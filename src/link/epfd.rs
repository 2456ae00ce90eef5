//! The equivalent power flux density at a receiver (RR No. 22.5C): each sender's flux in free space, times
//! the antenna's gain toward it over its peak gain, in the reference bandwidth where the sum is densest.
//!
//! Between two ticks, the senders that come near the beam are followed in fine steps, as in ITU-R S.1503.
//! The others keep the flux that they have at the tick.

use super::arrival::Source;
use super::flux::Carriers;
use super::overlap::Spectrum;
use super::path::{End, Path};
use super::platform::Platform;
use super::radio::Aim;
use super::sender::{Later, Sender};
use crate::orbit::{Earth, State};
use crate::units::{Angle, Duration, Frequency};
use std::f64::consts::PI;

/// The range shrinks in the course of a step, and the angles change faster than at its start.
const HASTE: f64 = 1.25;

/// A sender's own beam is near the receiver within this many of its widths, or this far beyond the angle
/// that its link keeps from the geostationary arc.
const NEAR_SENDER: (f64, Angle) = (2.0, Angle::from_degrees(5.0));

/// The frequencies in which the worst reference bandwidth is sought.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeteredBand {
    pub edges: (Frequency, Frequency),
    pub reference: Frequency,
}

/// How a tick is cut into fine steps.
#[derive(Clone, Copy, Debug)]
pub struct Stepping {
    pub tick: Duration,
    pub steps: u32,
    /// A sender is near the beam within this angle of its axis.
    pub near: Angle,
}

/// A receiver of EPFD at one instant.
pub struct Meter<'a> {
    pub end: End<'a>,
    pub aim: Aim,
    /// What its antenna follows.
    pub focus: Option<State>,
    pub band: MeteredBand,
    /// Of the frame in which beams and their users take turns.
    pub moment: f64,
    pub earth: Earth,
}

/// One sender's term, over its whole carrier.
pub struct Term<'a> {
    pub sender: &'a Sender<'a>,
    pub w_m2: f64,
    /// That at each fine step, if it comes near the beam.
    in_steps: Option<Vec<f64>>,
}

/// The EPFD for some fine steps in a row.
pub struct Stretch {
    pub steps: std::ops::Range<u32>,
    pub w_m2: f64,
    pub strongest: Option<Source>,
}

impl Meter<'_> {
    /// The terms of the senders that are in sight and in the band. With a stepping, also of those that come into sight near the beam.
    pub fn terms<'a>(
        &self,
        senders: impl Iterator<Item = &'a Sender<'a>>,
        stepping: Option<Stepping>,
    ) -> Vec<Term<'a>> {
        let (radio, (low, high)) = (self.end.radio, self.band.edges);
        let peak = radio.beam.peak_gain().linear();
        let stepping = stepping.filter(|stepping| stepping.steps > 1);
        let course = stepping
            .map(|stepping| self.course(stepping))
            .unwrap_or_default();
        let term = |sender: &'a Sender<'a>| {
            let (emitter, half) = (&sender.emitter, sender.emitter.half_width());
            if emitter.frequency + half < low || emitter.frequency - half > high {
                return None;
            }
            let path = Path::between(emitter.end.platform.state(), self.end.platform.state());
            let w_m2 = self
                .end
                .platform
                .sees(&emitter.end.platform, self.earth)
                .then(|| {
                    let eirp = emitter.power * sender.gain_toward(&path.direction, self.moment);
                    path.flux_w_m2(eirp) * radio.gain_toward(&self.aim, &-path.direction) / peak
                });
            let in_steps = stepping
                .filter(|stepping| self.comes_near(sender, &path, *stepping, w_m2.is_some()))
                .map(|_| {
                    course
                        .iter()
                        .map(|step| self.later(sender, step) / peak)
                        .collect()
                });
            (w_m2.is_some() || in_steps.is_some()).then(|| Term {
                sender,
                w_m2: w_m2.unwrap_or(0.0),
                in_steps,
            })
        };
        senders.filter_map(term).collect()
    }

    /// The seconds to each fine step, with the receiver's place and its aim then.
    fn course(&self, Stepping { tick, steps, .. }: Stepping) -> Vec<(f64, Later<'_>, Aim)> {
        let at = |step: u32| {
            let seconds = tick.seconds() * f64::from(step) / f64::from(steps);
            let here = Later::new(self.end.platform, seconds);
            let aim = self.focus.map_or(self.aim, |focus| {
                here.aim(self.end.radio, Some(focus.after(seconds).position))
            });
            (seconds, here, aim)
        };
        (0..steps).map(at).collect()
    }

    /// Whether either antenna's beam may come near the other antenna before the next tick.
    fn comes_near(
        &self,
        sender: &Sender,
        path: &Path,
        stepping: Stepping,
        is_in_sight: bool,
    ) -> bool {
        let sweep = |from: &State, to: &State| {
            HASTE * stepping.tick.seconds() * (to.velocity - from.velocity).norm()
                / (to.position - from.position).norm().max(1.0)
        };
        let (here, there) = (
            self.end.platform.state(),
            sender.emitter.end.platform.state(),
        );
        let is_within = |cosine: f64, angle: Angle, (end, focus): (&State, Option<State>)| {
            let widened = angle.radians()
                + sweep(here, there)
                + focus.map_or(0.0, |focus| sweep(end, &focus));
            widened >= PI || cosine > widened.cos()
        };
        let width = sender.emitter.end.radio.beam.beamwidth();
        let kept = sender
            .bounds
            .as_ref()
            .and_then(|bounds| bounds.arc)
            .map_or(Angle::ZERO, |arc| arc + NEAR_SENDER.1);
        let moves =
            here.velocity != there.velocity || sender.focus.is_some() || self.focus.is_some();
        moves
            && (is_within(
                -self.aim.axis.dot(&path.direction),
                stepping.near,
                (here, self.focus),
            ) || is_in_sight
                && width.degrees() < 90.0
                && is_within(
                    sender.cos_off_axis(&path.direction),
                    (width * NEAR_SENDER.0).max(kept),
                    (there, sender.focus),
                ))
    }

    /// A sender's flux at a fine step, times the antenna's gain toward it.
    fn later(&self, sender: &Sender, (seconds, here, aim): &(f64, Later, Aim)) -> f64 {
        let there = Later::new(sender.emitter.end.platform, *seconds);
        let (from, to): (Platform, _) = (there.platform(), here.platform());
        Path::in_sight(&from, &to, self.earth).map_or(0.0, |path| {
            let gain =
                sender.gain_later(&there, here.position(), (*seconds, self.moment), self.earth);
            path.flux_w_m2(sender.emitter.power * gain)
                * self.end.radio.gain_toward(aim, &-path.direction)
        })
    }

    /// The sum of some terms at the tick.
    pub fn sum<'a>(&self, terms: impl Iterator<Item = &'a Term<'a>>) -> f64 {
        let mut carriers = Carriers::default();
        terms.for_each(|term| self.add(&mut carriers, term.sender, term.w_m2));
        carriers.densest_w_m2(self.band.reference, self.band.edges)
    }

    /// The same over the fine steps of a tick, of which there are so many.
    pub fn stretches<'a>(
        &self,
        terms: impl Iterator<Item = &'a Term<'a>>,
        steps: u32,
    ) -> Vec<Stretch> {
        let (mut far, mut near, mut strongest) = (Carriers::default(), Vec::new(), (0.0, None));
        let stronger = |so_far: (f64, Option<Source>), w_m2: f64, term: &Term| {
            if w_m2 > so_far.0 {
                (w_m2, Some(term.sender.emitter.source))
            } else {
                so_far
            }
        };
        for term in terms {
            match &term.in_steps {
                Some(in_steps) => near.push((term, in_steps)),
                None => {
                    self.add(&mut far, term.sender, term.w_m2);
                    strongest = stronger(strongest, term.w_m2, term);
                }
            }
        }
        let (count, length) = if near.is_empty() {
            (1, steps)
        } else {
            (steps, 1)
        };
        let mut all = Carriers::default();
        let stretch = |step: u32| {
            let mut strongest = strongest;
            all.copy_from(&far);
            for (term, in_steps) in &near {
                self.add(&mut all, term.sender, in_steps[step as usize]);
                strongest = stronger(strongest, in_steps[step as usize], term);
            }
            Stretch {
                steps: step..step + length,
                w_m2: all.densest_w_m2(self.band.reference, self.band.edges),
                strongest: strongest.1,
            }
        };
        (0..count).map(stretch).collect()
    }

    /// The unwanted emission of a carrier outside the band counts all across the band as it is at the nearer edge.
    fn add(&self, carriers: &mut Carriers, sender: &Sender, w_m2: f64) {
        let (
            emitter,
            MeteredBand {
                edges: (low, high),
                reference,
            },
        ) = (&sender.emitter, self.band);
        carriers.add_relayed(
            (emitter.frequency, emitter.signal.spectrum),
            emitter.passed_on,
            w_m2,
        );
        let half = emitter.signal.spectrum.half_width();
        if let Some(unwanted) = &emitter.end.radio.unwanted
            && (emitter.frequency + half <= low || emitter.frequency - half >= high)
        {
            let from = if emitter.frequency < low {
                low
            } else {
                high - reference
            } - emitter.frequency;
            let share = unwanted.share_between(from, from + reference) * ((high - low) / reference);
            carriers.add((low + high) / 2.0, Spectrum::flat(high - low), w_m2 * share);
        }
    }
}
