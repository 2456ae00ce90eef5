//! Tests of the whole codec, and the seeded channel that they share.

mod decoding;
mod error_rates;
mod known_answers;
mod synchronization;

use super::*;
use crate::random::StreamKey;
use rand::prelude::*;
use rand_distr::StandardNormal;

/// A code with the long randomiser. `outer` is E and the depth.
fn code(convolutional: Option<Rate>, outer: Option<(usize, usize)>, frame_bytes: usize) -> Code {
    Code {
        convolutional,
        reed_solomon: outer.map(|(corrects, depth)| ReedSolomon { corrects, depth }),
        frame_bytes,
        randomizer: Randomizer::Long,
    }
}

/// No convolutional code, then each rate.
fn inner_codes() -> impl Iterator<Item = Option<Rate>> {
    [None].into_iter().chain(Rate::ALL.map(Some))
}

fn rng(purpose: &str) -> impl Rng + use<> {
    StreamKey::from_seed(1).named(purpose).rng()
}

fn linear(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

/// Random frames and their channel bits. One more frame follows them, for the tail.
fn transmit(code: Code, count: usize, rng: &mut impl Rng) -> (Vec<Vec<u8>>, Vec<u8>) {
    let mut frames = vec![vec![0; code.frame_bytes]; count + 1];
    let (mut encoder, mut bits) = (Encoder::new(code), Vec::new());
    for frame in &mut frames {
        rng.fill_bytes(frame);
        encoder.encode(frame, &mut bits);
    }
    frames.pop();
    bits.truncate(code.frame_start(count as u64) as usize + 14);
    (frames, bits)
}

/// The exact soft bits of antipodal signalling in white noise.
fn awgn(bits: &[u8], esn0_db: f64, rng: &mut impl Rng) -> Vec<f32> {
    let mean = 4.0 * linear(esn0_db) as f32;
    let deviation = (2.0 * mean).sqrt();
    let mut noise = || deviation * rng.sample::<f32, _>(StandardNormal);
    bits.iter()
        .map(|&bit| mean * (1.0 - 2.0 * f32::from(bit)) + noise())
        .collect()
}

fn receive(decoder: &mut Decoder, soft: &[f32]) -> Vec<Frame> {
    let mut frames = Vec::new();
    decoder.push(soft, &mut frames);
    frames
}

fn payloads(frames: &[Frame]) -> Vec<Vec<u8>> {
    frames.iter().map(|frame| frame.bytes.clone()).collect()
}
