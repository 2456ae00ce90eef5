//! The receiver (Kohl 1997, sections 3.2 and 4.1).
//!
//! With its loops it knows the pilots, the spreading code and the hop pattern, and nothing else of
//! the burst. It starts at a random phase, within half a symbol, chip or hop of the right time.

mod acquisition;
mod carrier;
mod detector;
mod equalizer;
mod framing;
mod front;
mod half_symbol;
mod rails;
#[cfg(test)]
mod tests;
mod timing;

use super::Design;
use super::channel::Channel;
use super::frame::Pilots;
use crate::dsp::{Iq, LANES, Lanes};
use front::Front;
use num_complex::Complex32;
use rails::{Rails, Watched};

/// The least mean cosine of the sync words' phase errors at which the receiver reports lock.
const LOCK_THRESHOLD: f32 = 0.5;

/// What the receiver made of one batch.
#[derive(Default)]
pub struct Reception {
    /// Whether the receiver held lock through each lane's frames, by its own detector.
    pub locked: [bool; LANES],
    rails: Rails,
    watched: Watched,
    /// The symbols by which each frame came late.
    slips: Vec<Lanes>,
}

impl Reception {
    /// Receives the whole of what the channel delivers.
    pub fn receive(&mut self, design: &Design, pilots: &Pilots, channel: &mut Channel) {
        let frame = &design.frame;
        let Self {
            rails,
            watched,
            slips,
            ..
        } = self;
        rails.resize(design);
        watched.resize(design);

        let mut front = Front::new(design, channel, &mut watched.noiseless);
        if design.is_ideal() {
            timing::sample_on_time(design, &mut front, rails);
        } else {
            timing::track(design, &mut front, pilots, rails);
        }
        let (tuning, half_symbol) = front.finish();

        *slips = framing::find_frames(design, pilots, &rails.direct);
        framing::align(frame, slips, &mut rails.direct);

        let mut cycle_slips = Lanes::ZERO;
        if let Some(estimator) = half_symbol {
            estimator.remove_doppler(&mut rails.direct, &mut channel.scope);
        } else if let Some(truth) = channel.truth().filter(|_| design.is_coherent()) {
            carrier::remove_best_phase(design, truth.on_air(), rails);
        } else if design.is_coherent() {
            cycle_slips = carrier::track(design, pilots, rails, tuning, &mut channel.scope);
        }

        if design.modem.equalizes() {
            equalizer::equalize(design, pilots, &mut rails.direct);
        }
        watched.keep(design, rails);
        rails.join();
        detector::detect(&design.modem, &mut rails.direct);

        let agreement = detector::sync_agreement(frame, pilots, &rails.direct);
        self.locked = std::array::from_fn(|lane| {
            let steady = slips.iter().all(|slip| slip.0[lane] == slips[0].0[lane]);
            steady && cycle_slips.0[lane] == 0.0 && agreement.0[lane] >= LOCK_THRESHOLD
        });
    }

    /// Each symbol at the decision point.
    pub fn symbols(&self) -> &[Iq] {
        &self.rails.direct
    }

    /// A watched symbol ahead of the detector, the same without the last hop's noise, and the gain
    /// that this noise has met.
    #[inline]
    pub fn watched_symbol(
        &self,
        lane: usize,
        frame: usize,
        symbol: usize,
    ) -> (Complex32, Complex32, f32) {
        let sampled = symbol.wrapping_add_signed(self.slips[frame].0[lane] as isize);
        self.watched.read(lane, symbol, sampled)
    }
}
