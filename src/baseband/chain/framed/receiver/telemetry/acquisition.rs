//! The frequency of a carrier whose data is unknown, from the spectral line of a power of the signal.
//!
//! Squaring takes the data off BPSK, and the fourth power off QPSK. The square of OQPSK and GMSK has
//! two lines, one period's rate to either side.

use super::demodulator::SOUGHT;
use crate::baseband::Modulation;
use crate::baseband::chain::framed::recording::{Grid, Recording, Tone};
use crate::dsp::Signal;
use num_complex::Complex32;
use rustfft::FftPlanner;
use std::cell::RefCell;
use std::f64::consts::PI;

/// The instants of a period that are read.
const INSTANTS: usize = 4;

/// A line must have this many times the mean power around it. Two lines need less each.
const LINE: [f32; 2] = [24.0, 12.0];

thread_local! {
    static PLANNER: RefCell<FftPlanner<f32>> = RefCell::new(FftPlanner::new());
}

/// A carrier that has been found.
pub struct Line {
    /// From the tuner's.
    pub offset: f64,
    /// Of that offset.
    pub deviation: f64,
    /// The Doppler rate beyond which the line would have been smeared.
    pub chirp: f64,
}

/// Seeks the line in ever longer stretches, since a short one stands more Doppler rate. It also gives
/// the offset that the spectrum leans to, which is rough, but has no aliases.
pub fn find(input: &Recording, start: f64, modulation: Modulation) -> (Option<Line>, f64) {
    let mut instants: [Signal; INSTANTS] = Default::default();
    for (instant, signal) in instants.iter_mut().enumerate() {
        let late = instant as f64 / INSTANTS as f64;
        input.read(
            Grid::from(start + late),
            SOUGHT,
            Some(Tone::steady(input.tuning()).after(late)),
            signal,
        );
    }
    let samples: Vec<_> = (0..SOUGHT * INSTANTS)
        .map(|index| instants[index % INSTANTS].at(index / INSTANTS))
        .collect();
    // A jammer's pulse must not outweigh the rest.
    let levelled = samples.chunks(128 * INSTANTS).flat_map(|stretch| {
        let power = stretch.iter().map(Complex32::norm_sqr).sum::<f32>() / stretch.len() as f32;
        stretch
            .iter()
            .map(move |sample| sample / power.max(1e-30).sqrt())
    });
    let samples: Vec<_> = levelled.collect();
    let turn: Complex32 = samples
        .iter()
        .zip(&samples[INSTANTS / 2..])
        .map(|(early, late)| late * early.conj())
        .sum();
    let mut stretches = [SOUGHT / 16, SOUGHT / 4, SOUGHT].into_iter();
    // The filter, which is centred on the tuner, hides half of the offset or more.
    (
        stretches.find_map(|periods| line(&samples[..periods * INSTANTS], modulation)),
        2.0 * f64::from(turn.arg()) / PI,
    )
}

fn line(samples: &[Complex32], modulation: Modulation) -> Option<Line> {
    let order = if modulation == Modulation::Qpsk { 4 } else { 2 };
    // Between 1 and the order's power, the amplitude's square weighs a symbol about best.
    let raised = |sample: &Complex32| {
        sample.powu(order) / sample.norm_sqr().max(1e-9).powi(order as i32 / 2 - 1)
    };
    let mut spectrum: Vec<_> = samples
        .iter()
        .map(raised)
        .chain(samples.iter().map(|_| Complex32::ZERO))
        .collect();
    PLANNER
        .with_borrow_mut(|planner| planner.plan_fft_forward(spectrum.len()))
        .process(&mut spectrum);
    let (per_rate, length) = (
        (spectrum.len() / INSTANTS) as isize,
        spectrum.len() as isize,
    );
    let power = |bin: isize| spectrum[bin.rem_euclid(length) as usize].norm_sqr();
    let sides: &[isize] = if modulation.is_offset() {
        &[-per_rate, per_rate]
    } else {
        &[0]
    };
    let height = |bin: isize| {
        sides
            .iter()
            .map(|side| power(bin + side))
            .fold(f32::MAX, f32::min)
    };
    let range = per_rate * 7 / 10;
    let best = (-range..=range).max_by(|&a, &b| height(a).total_cmp(&height(b)))?;
    let around = sides
        .iter()
        .flat_map(|side| (12..76).flat_map(move |away| [best + side - away, best + side + away]));
    let floor = around.map(power).sum::<f32>() / (128 * sides.len()) as f32;
    let [low, middle, high] = [best - 1, best, best + 1].map(|bin| {
        f64::from(
            sides
                .iter()
                .map(|side| power(bin + side))
                .sum::<f32>()
                .sqrt(),
        )
    });
    let peak = ((high - low) / (2.0 * (2.0 * middle - low - high)).max(1e-30)).clamp(-0.5, 0.5);
    let (order, periods) = (f64::from(order), (samples.len() / INSTANTS) as f64);
    (height(best) > LINE[sides.len() - 1] * floor).then(|| Line {
        offset: (best as f64 + peak) / per_rate as f64 / order,
        deviation: 0.15 / (order * periods),
        chirp: 1.0 / (order * periods * periods),
    })
}
