//! Reads a header: which of all signalling bytes, at which frequency, fits its 90 symbols best.
//!
//! The byte's middle bits are a Reed-Muller code, so a Hadamard transform tries them all. The lanes try
//! sixteen frequencies at once.

use super::layout::Layout;
use crate::coding::dvbs2::{self, HEADER};
use crate::dsp::{Iq, LANES, Lanes, Signal, kernel};
use num_complex::Complex32;
use std::sync::LazyLock;

/// The symbols of the start-of-frame word.
pub const START: usize = 26;

/// The bytes whose other six bits the transform finds: DVB-S2 and DVB-S2X, without and with pilots.
const FAMILIES: [u8; 4] = [0, 1, 128, 129];

static HEADERS: LazyLock<[[Complex32; HEADER]; 4]> = LazyLock::new(|| FAMILIES.map(dvbs2::header));

/// Whether a mode has each byte.
static IN_USE: LazyLock<[bool; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| Layout::signalled(byte as u8).is_some()));

/// The best fit.
#[derive(Clone, Copy)]
pub struct Header {
    pub layout: Layout,
    pub frequency: f64,
    /// 90 times the share of the power that follows the header. Noise gives 1 for any one guess.
    pub strength: f32,
}

fn energy(symbols: &Signal, first: usize) -> f32 {
    (first..first + HEADER)
        .map(|index| symbols.at(index).norm_sqr())
        .sum::<f32>()
        .max(1e-30)
}

/// The strength of one header at a place, with no carrier offset.
pub fn strength(symbols: &Signal, first: usize, layout: Layout) -> f32 {
    let known = dvbs2::header(layout.signalling());
    let sum: Complex32 = (first..)
        .zip(known)
        .map(|(index, known)| symbols.at(index) * known.conj())
        .sum();
    sum.norm_sqr() / energy(symbols, first)
}

/// The best header at a place, among sixteen frequencies that start at `lowest`.
pub fn read(symbols: &Signal, first: usize, lowest: f64, spacing: f64) -> Option<Header> {
    let (mut best, mut bytes, headers, in_use) = (Lanes::ZERO, Lanes::ZERO, &*HEADERS, &*IN_USE);
    kernel! {
        let step = Iq::cis(-Lanes::RAMP.mul_add((spacing as f32).into(), (lowest as f32).into()));
        let (mut turned, mut phasor) = ([Iq::ZERO; HEADER], Iq::splat(Complex32::ONE));
        for (index, turned) in turned.iter_mut().enumerate() {
            (*turned, phasor) = (Iq::splat(symbols.at(first + index)) * phasor, phasor * step);
        }
        for (family, known) in FAMILIES.into_iter().zip(headers) {
            let (mut start, mut words) = (Iq::ZERO, [Iq::ZERO; 32]);
            for (index, (&turned, known)) in turned.iter().zip(known).enumerate() {
                *index.checked_sub(START).map_or(&mut start, |coded| &mut words[coded / 2]) += turned * Iq::splat(known.conj());
            }
            for bit in [1, 2, 4, 8, 16] {
                for low in (0..32).filter(|low| low & bit == 0) {
                    (words[low], words[low | bit]) = (words[low] + words[low | bit], words[low] - words[low | bit]);
                }
            }
            for (word, sum) in (0u8..).zip(words) {
                for (inverted, whole) in [(0, start + sum), (2, start - sum)] {
                    let byte = family | word.reverse_bits() >> 1 | inverted;
                    if in_use[usize::from(byte)] {
                        bytes = best.below(whole.power()).select(f32::from(byte).into(), bytes);
                        best = best.max(whole.power());
                    }
                }
            }
        }
    }
    let lane = (0..LANES).max_by(|&a, &b| best.0[a].total_cmp(&best.0[b]))?;
    Some(Header {
        layout: Layout::signalled(bytes.0[lane] as u8)?,
        frequency: lowest + lane as f64 * spacing,
        strength: best.0[lane] / energy(symbols, first),
    })
}
