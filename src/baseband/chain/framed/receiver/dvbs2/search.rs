//! Finds a header in a signal of unknown timing, frequency and mode.
//!
//! The steps from symbol to symbol, in which a carrier offset is only a constant turn, are correlated
//! with those that all headers share, and with those of the first pilot blocks. Each peak is then read
//! as a header, coherently, which noise hardly ever passes.

use super::header::{self, Header, START};
use super::layout;
use crate::baseband::chain::framed::recording::{Grid, Recording, Tone};
use crate::coding::dvbs2::{self, HEADER, PILOT_BLOCK};
use crate::dsp::{Iq, LANES, Lanes, Signal, kernel, vectors};
use num_complex::Complex32;
use std::sync::LazyLock;

/// The places that are searched at a time.
pub const WINDOW: usize = 8192;

/// The pilot blocks that help. Every mode that works below 3 dB has as many.
const BLOCKS: usize = 5;

/// The symbols that a window's search reads.
pub const SPAN: usize = WINDOW + HEADER + BLOCKS * layout::PILOT_PERIOD + 2 * LANES;

/// A peak is read if it has this many times the mean power of noise: without the pilots, and with them.
const PEAK: [f32; 2] = [7.5, 9.0];

/// The strength that passes for a header. Noise reaches it once in some hundred frames, and a header
/// at -2.35 dB has 33.
const FOUND: f32 = 22.0;

/// The carrier offsets that are searched: so many times sixteen, this far apart, to ±0.27 symbol rates.
const BANKS: i32 = 6;
const SPACING: f64 = 0.5 / HEADER as f64;

/// The known steps, each with its place: of the start-of-frame word; within the pairs that follow,
/// whose sign says whether there are pilots; and of the pilots.
static STEPS: LazyLock<[Vec<(usize, bool, f32)>; 3]> = LazyLock::new(|| {
    let header = dvbs2::header(1);
    // A step is a number of quarter turns, so it is a sign on I or on Q.
    let tap =
        |place: usize, step: Complex32| (place, step.im.abs() > 0.5, (step.re + step.im).signum());
    let of_header = |place: usize| tap(place, header[place + 1] * header[place].conj());
    let pilots = (0..BLOCKS).flat_map(|block| (dvbs2::pilot_start(block)..).take(PILOT_BLOCK - 1));
    [
        (0..START - 1).map(of_header).collect(),
        (START..HEADER).step_by(2).map(of_header).collect(),
        pilots
            .map(|place| {
                tap(
                    place,
                    layout::pilot(place + 1) * layout::pilot(place).conj(),
                )
            })
            .collect(),
    ]
});

/// The first header in the window from a time on, with its own time. Its frequency is the carrier's.
pub fn search(
    input: &Recording,
    start: f64,
    [symbols, steps]: [&mut Signal; 2],
) -> Option<(f64, Header)> {
    let mut times = Vec::new();
    for half in [0.0, 0.5] {
        input.read(
            Grid::from(start + half),
            SPAN,
            Some(Tone::steady(input.tuning())),
            symbols,
        );
        take_steps(symbols, steps);
        times.extend(
            peaks(steps)
                .into_iter()
                .map(|place| start + half + place as f64),
        );
    }
    times.sort_by(f64::total_cmp);
    times
        .into_iter()
        .find_map(|time| verify(input, time, symbols))
}

/// Each symbol against the one before, at unit power over each stretch, so that a jammer's pulse
/// counts no more than the rest.
fn take_steps(symbols: &Signal, steps: &mut Signal) {
    const STRETCH: usize = 8 * LANES;
    steps.resize(symbols.len());
    kernel! {
        for first in (0..symbols.len()).step_by(STRETCH) {
            let (stretch, mut power) = (first..(first + STRETCH).min(symbols.len()), Lanes::splat(1e-30));
            for index in vectors(stretch.clone()) {
                power += symbols.load(index).power();
            }
            let scale = Lanes::splat(stretch.len() as f32 / power.sum());
            for index in vectors(stretch) {
                steps.store(index, symbols.load(index + 1) * symbols.load(index).conj() * scale);
            }
        }
    }
}

fn peaks(steps: &Signal) -> Vec<usize> {
    let (mut places, known) = (Vec::new(), &*STEPS);
    let in_header = (known[0].len() + known[1].len()) as f32;
    let least = [
        PEAK[0] * in_header,
        PEAK[1] * (in_header + known[2].len() as f32),
    ];
    kernel! {
        for first in vectors(0..WINDOW) {
            let mut sums = [Iq::ZERO; 3];
            for (sum, taps) in sums.iter_mut().zip(known) {
                let (mut on_i, mut on_q) = (Iq::ZERO, Iq::ZERO);
                for &(place, is_on_q, sign) in taps {
                    let step = steps.load(first + place);
                    if is_on_q {
                        on_q = step.mul_add(sign.into(), on_q);
                    } else {
                        on_i = step.mul_add(sign.into(), on_i);
                    }
                }
                *sum = on_i + Iq::new(on_q.im, -on_q.re);
            }
            let [start, pairs, pilots] = sums;
            let alone = (start + pairs).power().max((start - pairs).power()) / least[0];
            let height = alone.max((start + pairs + pilots).power() / least[1]);
            places.extend((0..LANES).filter(|&lane| height.0[lane] > 1.0).map(|lane| first + lane));
        }
    }
    places
}

/// Reads a peak as a header, at the best instant and frequency nearby.
fn verify(input: &Recording, time: f64, symbols: &mut Signal) -> Option<(f64, Header)> {
    let mut read = |time: f64, lowest: f64, spacing: f64| {
        input.read(Grid::from(time), HEADER, Some(Tone::steady(0.0)), symbols);
        Some((time, header::read(symbols, 0, lowest, spacing)?))
    };
    let stronger = |a: &(f64, Header), b: &(f64, Header)| a.1.strength.total_cmp(&b.1.strength);
    let banks = (-BANKS / 2..BANKS / 2)
        .map(|bank| input.tuning() + f64::from(bank) * LANES as f64 * SPACING);
    let (_, rough) = banks
        .filter_map(|lowest| read(time, lowest, SPACING))
        .max_by(stronger)
        .filter(|found| found.1.strength > 0.75 * FOUND)?;
    let instants = (-4..=4).map(|eighth| time + f64::from(eighth) / 8.0);
    let fine = instants
        .filter_map(|time| read(time, rough.frequency - SPACING, SPACING / 8.0))
        .max_by(stronger);
    fine.filter(|found| found.1.strength > FOUND)
}
