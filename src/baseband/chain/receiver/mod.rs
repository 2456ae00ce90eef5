//! The receiver (Kohl 1997, sections 3.2 and 4.1).
//!
//! With its loops it knows the pilots, the spreading code and the hop pattern, and nothing else of
//! the burst. It starts at a random phase, within half a symbol, chip or hop of the right time.

mod acquisition;
mod carrier;
mod detector;
mod framing;
mod front;
mod half_symbol;
mod timing;

pub use acquisition::Acquisition;
pub use timing::TimingDesign;

use super::Design;
use super::channel::Channel;
use crate::dsp::{Iq, LANES, Lanes};
use front::{Front, Glimpse};
use num_complex::Complex32;

/// The least mean cosine of the sync words' phase errors at which the receiver reports lock.
const LOCK_THRESHOLD: f32 = 0.5;

/// The gains of a second-order loop with a damping of 1/√2, for a detector of unit slope.
#[derive(Clone, Copy)]
struct Gains {
    proportional: f32,
    integral: f32,
}

impl Gains {
    /// From the one-sided noise bandwidth in symbol rates: `B = ω (ζ + 1 / (4ζ)) / 2`.
    #[inline(always)]
    fn new(bandwidth: f32) -> Self {
        Self {
            proportional: 8.0 / 3.0 * bandwidth,
            integral: 32.0 / 9.0 * bandwidth * bandwidth,
        }
    }
}

/// What the receiver made of one batch.
#[derive(Default)]
pub struct Reception {
    /// Each symbol at the decision point.
    pub symbols: Vec<Iq>,
    /// Whether the receiver held lock through each lane's frames, by its own detector.
    pub locked: [bool; LANES],
    /// The watched symbols ahead of any differential detection.
    undetected: Vec<Iq>,
    /// Of the watched symbols, as they were sampled.
    glimpses: Vec<Glimpse>,
    /// The symbols by which each frame came late.
    slips: Vec<Lanes>,
}

impl Reception {
    /// Receives the whole of what the channel delivers.
    pub fn receive(&mut self, design: &Design, channel: &mut Channel) {
        let (frame, on_air) = (&design.frame, channel.on_air);
        let pilots = frame.pilots(on_air);
        let watched = if design.is_watched() {
            frame.symbols()
        } else {
            0
        };
        let Self {
            symbols,
            undetected,
            glimpses,
            slips,
            ..
        } = self;
        symbols.resize(frame.symbols(), Iq::ZERO);
        undetected.resize(watched.max(undetected.len()), Iq::ZERO);
        glimpses.resize(watched.max(glimpses.len()), Glimpse::default());

        let mut front = Front::new(design, channel, glimpses);
        if design.is_ideal() {
            timing::sample_on_time(design, &mut front, symbols);
        } else {
            timing::track(design, &mut front, pilots, symbols);
        }
        let (tuning, half_symbol) = front.finish();

        *slips = framing::find_frames(design, pilots, symbols);
        framing::align(frame, slips, symbols);

        let mut cycle_slips = Lanes::ZERO;
        if let Some(estimator) = half_symbol {
            estimator.remove_doppler(symbols, &mut channel.scope);
        } else if design.is_coherent() && design.is_ideal() {
            carrier::remove_best_phase(design, on_air, symbols);
        } else if design.is_coherent() {
            cycle_slips = carrier::track(design, pilots, symbols, tuning, &mut channel.scope);
        }

        for (_, run) in design.watched_runs() {
            let run = run.start - frame.modulation.differences()..run.end;
            undetected[run.clone()].copy_from_slice(&symbols[run]);
        }
        detector::detect(&design.modem, symbols);

        let agreement = detector::sync_agreement(frame, pilots, symbols);
        self.locked = std::array::from_fn(|lane| {
            let steady = slips.iter().all(|slip| slip.0[lane] == slips[0].0[lane]);
            steady && cycle_slips.0[lane] == 0.0 && agreement.0[lane] >= LOCK_THRESHOLD
        });
    }

    /// A watched symbol ahead of the detector, the same without the last hop's noise, and the RMS of that noise.
    pub fn glimpse(&self, lane: usize, frame: usize, symbol: usize) -> (Complex32, Complex32, f32) {
        let sampled = symbol.wrapping_add_signed(self.slips[frame].0[lane] as isize);
        let (noisy, glimpse) = (self.undetected[symbol].lane(lane), &self.glimpses[sampled]);
        (
            noisy,
            noisy * glimpse.clean.lane(lane),
            noisy.norm_sqr().sqrt() * glimpse.noise.0[lane],
        )
    }
}
