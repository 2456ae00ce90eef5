//! The eye diagram, as a signal analyser would draw it from the receiver's input.
//!
//! The modem filters only where it samples, so the matched filter runs again here at many instants
//! of each symbol. The timing is that of Oerder and Meyr, and the phase that of the M-th power.

use crate::baseband::{Job, Probe};
use crate::dsp::RaisedCosine;
use crate::record::dump::EyeRow;
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_4, TAU};

const LINES: usize = 150;
const POINTS_PER_SYMBOL: usize = 16;
const FILTER_SYMBOLS: usize = 16;

/// From the end of the burst. Only plain PSK has an eye that this can find.
pub fn of(probe: &Probe, job: &Job) -> Vec<EyeRow> {
    let per_symbol = (probe.sample_rate / job.modem.symbol_rate.bandwidth()).round() as usize;
    let needed = (LINES + 3 + FILTER_SYMBOLS) * per_symbol;
    let first = probe.receiver_input.len().checked_sub(needed);
    let has_rings = job
        .modem
        .mode()
        .is_some_and(|mode| mode.name.contains("APSK"));
    let is_plain =
        !has_rings && !job.modem.modulation.is_offset() && job.modem.phase_pulse().is_none();
    let (Some(first), None, true) = (first, job.modem.spreading, is_plain) else {
        return Vec::new();
    };
    let regenerates = job.transponder.as_ref().is_some_and(|one| one.regenerative);
    let uplink = job
        .uplink
        .iter()
        .filter(|_| !regenerates || job.downlink.is_none());
    let hops: Vec<_> = uplink.chain(&job.downlink).collect();
    let without_doppler = |(index, sample): (usize, &num_complex::Complex32)| {
        let seconds = index as f64 / probe.sample_rate.hz();
        let cycles: f64 = (hops.iter())
            .map(|hop| (hop.doppler.hz() + hop.doppler_rate.hz_s() * seconds / 2.0) * seconds)
            .sum();
        Complex64::new(sample.re.into(), sample.im.into()) * Complex64::cis(-TAU * cycles)
    };
    let samples: Vec<_> = (probe.receiver_input.iter().enumerate().skip(first))
        .map(without_doppler)
        .collect();
    let filtered = matched(&samples, per_symbol, job.modem.rolloff);
    lines(&filtered, 1 << job.modem.bits_per_symbol())
}

/// The matched filter's output, at [`POINTS_PER_SYMBOL`].
fn matched(samples: &[Complex64], per_symbol: usize, rolloff: f64) -> Vec<Complex64> {
    let length = FILTER_SYMBOLS * per_symbol;
    let kernel = |point: usize| -> Vec<f64> {
        let centre = FILTER_SYMBOLS as f64 / 2.0 + point as f64 / POINTS_PER_SYMBOL as f64;
        (0..length)
            .map(|tap| RaisedCosine { rolloff }.root(tap as f64 / per_symbol as f64 - centre))
            .collect()
    };
    let kernels: Vec<_> = (0..POINTS_PER_SYMBOL).map(kernel).collect();
    (samples.windows(length).step_by(per_symbol))
        .flat_map(|window| {
            let filter = |taps: &Vec<f64>| window.iter().zip(taps).map(|(x, tap)| x * tap).sum();
            kernels.iter().map(filter)
        })
        .collect()
}

/// Cuts the output into lines of two symbols about the best sampling instant, turned and scaled
/// so that the symbols of `order` phases lie on the unit circle.
fn lines(filtered: &[Complex64], order: i32) -> Vec<EyeRow> {
    let points = POINTS_PER_SYMBOL as f64;
    let clock: Complex64 = (filtered.iter().enumerate())
        .map(|(i, x)| Complex64::from_polar(x.norm_sqr(), TAU * i as f64 / points))
        .sum();
    let instant = (clock.arg() / TAU * points).round().rem_euclid(points) as usize;
    let symbols = || filtered[instant..].iter().step_by(POINTS_PER_SYMBOL);
    let phase = symbols().map(|x| x.powi(order)).sum::<Complex64>().arg() / f64::from(order);
    let rms = (symbols().map(|x| x.norm_sqr()).sum::<f64>() / symbols().len() as f64).sqrt();
    let upright = if order == 4 { FRAC_PI_4 } else { 0.0 };
    let gain = Complex64::from_polar(1.0 / rms.max(1e-30), upright - phase);
    let windows = filtered[instant..].windows(2 * POINTS_PER_SYMBOL + 1);
    (0..)
        .zip(windows.step_by(POINTS_PER_SYMBOL).take(LINES))
        .flat_map(|(line, window)| {
            window.iter().enumerate().map(move |(point, x)| EyeRow {
                line,
                time_symbols: point as f64 / points - 1.0,
                i: (x * gain).re,
                q: (x * gain).im,
            })
        })
        .collect()
}
