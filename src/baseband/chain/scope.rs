//! Records what passes along the first lane of the chain.

use super::Design;
use crate::baseband::{Amplifier, Job, Probe, TracePoint};
use crate::dsp::{Iq, Lanes};
use num_complex::Complex32;
use std::ops::Range;

/// The most samples that are kept of each signal.
const MOST_SAMPLES: usize = 1 << 21;

/// The symbols over which the tube's back-off and phase are read.
const TUBE_WINDOW: usize = 30;

/// A [`Probe`] in the making.
pub struct Scope {
    probe: Probe,
    /// The samples that are kept: those of the frames.
    kept: Range<usize>,
    /// The first sample of the block that is passing.
    clock: usize,
    samples_per_symbol: usize,
    baud: f64,
    /// For each symbol, the sums of the tube's input power and of its output times the input's conjugate.
    tube: Vec<(f32, Complex32)>,
}

impl Scope {
    /// For a burst of this job.
    pub fn new(design: &Design, job: &Job) -> Self {
        Self::of_symbols(job, design.samples_per_symbol(), design.frame.body())
    }

    /// Keeps the samples of these symbols, and the state of the link from the start to their end.
    pub(super) fn of_symbols(job: &Job, samples_per_symbol: usize, body: Range<usize>) -> Self {
        let (symbols, rate) = (body.end, job.modem.symbol_rate);
        let first = body.start * samples_per_symbol;
        let has_tube = job
            .transponder_in_use()
            .is_some_and(|one| one.amplifier != Amplifier::Linear);
        Self {
            probe: Probe {
                sample_rate: rate.bandwidth() * samples_per_symbol as f64,
                trace: vec![TracePoint::default(); body.end],
                ..Probe::default()
            },
            kept: first..first + MOST_SAMPLES.min(body.len() * samples_per_symbol),
            clock: 0,
            samples_per_symbol,
            baud: rate.baud(),
            tube: vec![Default::default(); if has_tube { symbols } else { 0 }],
        }
    }

    /// All that it saw.
    pub fn finish(mut self) -> Probe {
        for (symbol, point) in self
            .probe
            .trace
            .iter_mut()
            .enumerate()
            .take(self.tube.len())
        {
            let window = &self.tube[symbol.saturating_sub(TUBE_WINDOW - 1)..=symbol];
            let energy: f64 = window.iter().map(|sums| f64::from(sums.0)).sum();
            let power = energy / (window.len() * self.samples_per_symbol) as f64;
            let turn: Complex32 = window.iter().map(|sums| sums.1).sum();
            point.input_backoff_db = (power > 0.0).then(|| -10.0 * power.log10());
            point.tube_phase_deg = Some(turn.arg().to_degrees().into());
        }
        self.probe
    }

    /// The first lane of a block, scaled.
    pub(super) fn first_lane(block: &[Iq], scale: Lanes) -> Vec<Complex32> {
        block
            .iter()
            .map(|sample| sample.lane(0) * scale.0[0])
            .collect()
    }

    pub(super) fn see_tube(&mut self, input: &[Complex32], output: &[Complex32]) {
        for (sample, (&input, &output)) in (self.clock..).zip(input.iter().zip(output)) {
            if let Some(sums) = self.tube.get_mut(sample / self.samples_per_symbol) {
                *sums = (sums.0 + input.norm_sqr(), sums.1 + output * input.conj());
            }
            if self.kept.contains(&sample) {
                self.probe.tube_input.push(input);
                self.probe.tube_output.push(output);
            }
        }
    }

    /// Ends a block.
    pub(super) fn see_receiver_input(&mut self, block: &[Iq]) {
        let kept = (self.clock..)
            .zip(block)
            .filter(|(sample, _)| self.kept.contains(sample));
        self.probe
            .receiver_input
            .extend(kept.map(|(_, sample)| sample.lane(0)));
        self.clock += block.len();
    }

    pub(super) fn see_timing(&mut self, symbols: Range<usize>, gain: Lanes, pulses: Lanes) {
        for point in self
            .probe
            .trace
            .iter_mut()
            .take(symbols.end)
            .skip(symbols.start)
        {
            point.gain_db = Some(20.0 * f64::from(gain.0[0]).log10());
            point.timing_symbols = Some(pulses.0[0].into());
        }
    }

    /// With the phase in turns, and the frequency in turns a symbol.
    pub(super) fn see_carrier(&mut self, symbol: usize, phase: Option<f32>, frequency: f32) {
        if let Some(point) = self.probe.trace.get_mut(symbol) {
            point.phase_deg = phase.map(|turns| 360.0 * f64::from(turns - turns.round()));
            point.frequency_hz = Some(f64::from(frequency) * self.baud);
        }
    }

    pub(super) fn see_decisions(&mut self, design: &Design, symbols: &[Iq], counted: u64) {
        let payload = (0..design.frame.count).flat_map(|frame| design.frame.payload(frame));
        let decisions = payload
            .take(counted as usize)
            .map(|symbol| symbols[symbol].lane(0));
        let power = decisions
            .clone()
            .map(|decision| decision.norm_sqr())
            .sum::<f32>()
            / counted as f32;
        let scale = power.max(f32::MIN_POSITIVE).sqrt().recip();
        self.probe.decisions = decisions.map(|decision| decision * scale).collect();
    }
}
