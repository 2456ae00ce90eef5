//! A burst: a known preamble, then frames of a sync word and a payload.
//!
//! Symbols are kept as their phases on the air, in turns. The preamble and the sync words are
//! pseudo-random sequences that both ends know, as scrambled pilots are.

use crate::baseband::{Job, Modem, Modulation};
use crate::dsp::{Iq, LANES, Lanes, Noise, kernel};
use crate::random::StreamKey;
use std::ops::Range;

/// The symbols of a frame and of its sync word, unless the frames are hops.
const PLAIN_FRAME: (usize, usize) = (266, 16);

/// The payload symbols of a full burst.
const FULL_BURST: usize = 5000;

/// The same in fading, where the number of independent bursts sets the accuracy.
const FADING_BURST: usize = 1250;

/// The most symbols by which the receiver looks for a sync word that has slipped.
pub const LONGEST_SLIP: usize = 4;

/// The receiver takes in at most this many symbols at a time, and a burst is a multiple of it.
pub const STRETCH: usize = 16;

/// Where each symbol of a burst belongs.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The modulation of all symbols.
    pub modulation: Modulation,
    /// The symbols ahead of the first frame, on which the receiver acquires.
    pub preamble: usize,
    /// The symbols of one frame.
    pub length: usize,
    /// Those of its sync word.
    pub sync: usize,
    /// The frames of a burst.
    pub count: usize,
    /// The symbols behind the last frame that an equaliser needs.
    pub tail: usize,
}

/// The symbols that a receiver may know: copies of the preamble and of the sync words, and nothing else.
pub struct Pilots {
    frame: Frame,
    preamble: Vec<Lanes>,
    sync_words: Vec<Lanes>,
}

/// The symbols of this modem's frames, and of their sync words.
pub fn frame_and_sync(modem: &Modem) -> (usize, usize) {
    let hop = modem.hopping().map(|spreading| spreading.hop_frame());
    hop.map_or(PLAIN_FRAME, |(length, sync)| {
        (length as usize, sync as usize)
    })
}

/// The payload symbols that make up the job's most bits.
pub fn most_symbols(job: &Job) -> u64 {
    job.stop
        .max_bits()
        .div_ceil(job.modem.bits_per_symbol().into())
}

/// The frames of each of the job's bursts: as many as share its most bits evenly.
pub fn frames_per_burst(job: &Job) -> usize {
    let (length, sync) = frame_and_sync(&job.modem);
    let faded = job.hops().any(|(_, hop)| hop.fading.is_some());
    let longest = if faded { FADING_BURST } else { FULL_BURST }.div_ceil(length - sync);
    let frames = most_symbols(job).div_ceil((length - sync) as u64);
    frames.div_ceil(frames.div_ceil(longest as u64)) as usize
}

impl Frame {
    /// The first symbol of a frame.
    #[inline(always)]
    pub fn start(&self, frame: usize) -> usize {
        self.preamble + frame * self.length
    }

    /// The payload of a frame.
    #[inline(always)]
    pub fn payload(&self, frame: usize) -> Range<usize> {
        self.start(frame) + self.sync..self.start(frame + 1)
    }

    /// The payload symbols of a burst.
    pub fn payload_symbols(&self) -> usize {
        self.count * (self.length - self.sync)
    }

    /// The symbols of all frames.
    pub fn body(&self) -> Range<usize> {
        self.preamble..self.start(self.count)
    }

    /// All symbols that are received, with a few beyond the last frame.
    pub fn symbols(&self) -> usize {
        (self.body().end + self.tail + LONGEST_SLIP).next_multiple_of(STRETCH)
    }

    /// `M`
    #[inline(always)]
    pub fn points(&self) -> f32 {
        (1 << self.modulation.bits_per_symbol()) as f32
    }

    /// The phase that the symbols before give this one, ahead of its own data: (4.2) and (4.8) of
    /// Kohl (1997).
    #[inline(always)]
    pub fn carried_over(&self, on_air: &[Lanes], symbol: usize) -> Lanes {
        match self.modulation.differences() {
            0 => Lanes::ZERO,
            1 => on_air[symbol - 1],
            _ => on_air[symbol - 1] * 2.0 - on_air[symbol - 2],
        }
    }

    /// Draws the symbols of each lane's burst, with random data.
    pub fn draw(&self, keys: [StreamKey; LANES], on_air: &mut Vec<Lanes>) {
        on_air.resize(self.symbols(), Lanes::ZERO);
        let (mut random, step) = (Noise::new(keys), self.points().recip());
        kernel! {
            for phase in on_air.iter_mut() {
                *phase = random.bits(self.modulation.bits_per_symbol()).signed() * step;
            }
            for frame in (0..self.count).filter(|_| self.modulation.differences() > 0) {
                for symbol in self.payload(frame) {
                    on_air[symbol] = (on_air[symbol] + self.carried_over(on_air, symbol)).wrap();
                }
            }
        }
    }

    /// The burst that a regenerative transponder sends on: the same pilots, and its own decisions.
    pub fn remodulate(&self, detected: &[Iq], received: &[Lanes], on_air: &mut Vec<Lanes>) {
        received.clone_into(on_air);
        kernel! {
            for frame in 0..self.count {
                for symbol in self.payload(frame) {
                    let data = (detected[symbol].arg() * self.points()).round() / self.points();
                    on_air[symbol] = (data + self.carried_over(on_air, symbol)).wrap();
                }
            }
        }
    }

    /// The part of these symbols that a receiver may know.
    pub fn pilots(&self, on_air: &[Lanes]) -> Pilots {
        let words = (0..self.count).flat_map(|frame| &on_air[self.start(frame)..][..self.sync]);
        Pilots {
            frame: *self,
            preamble: on_air[..self.preamble].to_vec(),
            sync_words: words.copied().collect(),
        }
    }
}

impl Pilots {
    /// The phase of a symbol of the preamble or of a sync word.
    #[inline(always)]
    pub fn phase(&self, symbol: usize) -> Lanes {
        let Frame {
            preamble,
            length,
            sync,
            ..
        } = self.frame;
        match symbol.checked_sub(preamble) {
            None => self.preamble[symbol],
            Some(since) => self.sync_words[since / length * sync..][..sync][since % length],
        }
    }

    /// The phasor that undoes the step from the symbol before to this one.
    #[inline(always)]
    pub fn step_back(&self, symbol: usize) -> Iq {
        Iq::cis(self.phase(symbol - 1) - self.phase(symbol))
    }
}
