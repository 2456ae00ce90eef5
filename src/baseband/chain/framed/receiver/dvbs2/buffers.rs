//! The memory that a frame is demodulated in.

use crate::coding::dvbs2::Decoder;
use crate::dsp::Signal;

/// One frame on its way.
#[derive(Default)]
pub struct Buffers {
    /// As it was read, with the next header and the equaliser's margins.
    pub line: Signal,
    /// Equalised, without the margins.
    pub symbols: Signal,
    /// What is known of those.
    pub known: Signal,
    /// The data symbols, descrambled, against the signal's amplitude.
    pub data: Signal,
    /// Of each group of those.
    pub noise: Vec<GroupNoise>,
    pub labels: Vec<u8>,
    pub decoder: Decoder,
}

/// The noise in a group of data symbols, against the signal.
#[derive(Clone, Copy)]
pub struct GroupNoise {
    pub power: f32,
    pub is_jammed: bool,
}
