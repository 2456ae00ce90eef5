//! What a receiver with no wanted signal takes in of one sender.

use super::arrival::Source;
use super::coupling::{Emitter, TunedReceiver};
use super::path::Path;
use super::platform::Platform;
use super::sender::Sender;
use crate::orbit::Vector;
use crate::units::{Frequency, Power};

/// What gets in from outside a victim's band: rising distances from its centre, each with the share that
/// passes up to there. Nothing passes beyond the last.
#[derive(Clone, Debug, Default)]
pub struct Rejection(pub Vec<(Frequency, f64)>);

/// A victim at one instant.
pub struct Listener<'a> {
    pub receiver: TunedReceiver<'a>,
    pub rejection: &'a Rejection,
    /// Otherwise it matches every wave.
    pub is_polarized: bool,
    /// Whether its station looks down on a horizon at sea level. Otherwise the ground is level with it.
    pub sees_dip: bool,
    /// Of the frame in which beams and their users take turns.
    pub moment: f64,
}

/// One sender at a victim.
#[derive(Clone, Copy)]
pub struct Heard {
    pub source: Source,
    /// At the receiver's input, behind the atmosphere and the feeder.
    pub power: Power,
    /// Its flux in free space, times the antenna's gain toward it.
    pub flux_w_m2: f64,
    pub cos_off_axis: f64,
}

impl Listener<'_> {
    /// The path from a sender, and the share of its carrier's power that gets in, if any does.
    fn admits(&self, emitter: &Emitter) -> Option<(Path, f64)> {
        let (receiver, spectrum) = (&self.receiver, &emitter.signal.spectrum);
        let (victim, half) = (
            &receiver.selectivity.victim,
            receiver.selectivity.half_width(),
        );
        let farthest = self.rejection.0.last().map_or(half, |(offset, _)| *offset);
        let (low, high) = receiver.band(emitter.half_width() + farthest - half);
        if !(low..=high).contains(&emitter.frequency) || emitter.is_on(&receiver.end.platform) {
            return None;
        }
        let (path, offset) = receiver.path_from(emitter)?;
        if let (Platform::Ground { site, .. }, Platform::Orbit(_)) =
            (receiver.end.platform, emitter.end.platform)
            && !self.sees_dip
            && site.up.dot(&path.direction) > 0.0
        {
            return None;
        }
        let mut within = victim.admits(spectrum, offset);
        let mut share = within + emitter.leak_into(victim, offset);
        for &(distance, passes) in &self.rejection.0 {
            let wider = spectrum.share_within(distance * 2.0, offset);
            (share, within) = (share + passes * (wider - within).max(0.0), wider);
        }
        (share > 0.0).then_some((path, share))
    }

    pub fn hears(&self, sender: &Sender) -> Option<Heard> {
        let (path, share) = self.admits(&sender.emitter)?;
        let gain = sender.gain_toward(&path.direction, self.moment);
        let emitter = Emitter {
            is_polarized: self.is_polarized && sender.emitter.is_polarized,
            ..sender.emitter
        };
        let arrival = self
            .receiver
            .arrival(&emitter, (&path, self.receiver.frequency), |_| gain);
        let (_, eirp, own_gain) = self.receiver.facing(&emitter, |_| gain, &path);
        Some(Heard {
            source: emitter.source,
            power: arrival.power * share,
            flux_w_m2: path.flux_w_m2(eirp) * own_gain * share,
            cos_off_axis: arrival.cos_off_axis,
        })
    }

    /// The direction of a sender, and the flux in free space that would get in through a gain of 1.
    pub fn sees(&self, sender: &Sender) -> Option<(Vector, f64)> {
        let (path, share) = self.admits(&sender.emitter)?;
        let eirp = sender.emitter.power * sender.gain_toward(&path.direction, self.moment);
        Some((-path.direction, path.flux_w_m2(eirp) * share))
    }
}
