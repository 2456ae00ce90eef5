//! Runs the decoder with the processor's widest vector instructions.
//!
//! Every instruction set gives the same bits: the decoder always works on 64 lanes of integers.
//! All that runs under [`decode`] is `#[inline(always)]`, as only inlined code is compiled with
//! the wider instructions.

use fearless_simd::{Level, dispatch};

use super::{Mode, interleaver, ldpc};

/// De-interleaves and quantises soft bits into `channel`, and decodes that. Returns the iterations.
pub fn decode(
    level: Level,
    mode: &Mode,
    soft: &[f32],
    channel: &mut Vec<i8>,
    decoder: &mut ldpc::Decoder,
) -> u32 {
    dispatch!(level, simd => {
        interleaver::deinterleave(mode, soft, channel);
        decoder.decode(simd, mode.ldpc, channel)
    })
}
