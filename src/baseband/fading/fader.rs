//! The tapped delay line of (2.47) in the lanes. Flat fading is the line with one tap.

use super::Fading;
use super::process::Process;
use crate::dsp::{Iq, LANES, Lanes, vectorized};
use crate::random::StreamKey;
use crate::units::Frequency;
use num_complex::Complex64;

/// A coefficient that runs straight from one knot to the next. It is zero in lanes that lack its delay.
struct Coefficient {
    delay: usize,
    gain: Iq,
    slope: Iq,
}

struct Lane {
    process: Process,
    /// The coefficients at the coming knot.
    ahead: Vec<Complex64>,
    /// Samples until then.
    remaining: usize,
}

/// Fades each lane by a channel of its own.
pub struct Fader {
    lanes: Vec<Option<Lane>>,
    coefficients: Vec<Coefficient>,
    /// A ring of past input, a power of two long.
    history: Vec<Iq>,
    newest: usize,
    known_phase: bool,
}

impl Fader {
    /// From each lane's channel, sample rate and key; a lane with none passes unchanged. With
    /// `known_phase`, the phase of the gain at the carrier is taken out, as an ideal receiver would.
    pub fn new<'a>(
        lanes: impl IntoIterator<Item = Option<(&'a Fading, Frequency, StreamKey)>>,
        known_phase: bool,
    ) -> Self {
        let start = |(fading, sample_rate, key)| Process::new(fading, sample_rate, key);
        let mut processes: Vec<_> = lanes.into_iter().map(|lane| lane.map(start)).collect();
        processes.resize_with(LANES, || None);
        let mut delays: Vec<_> = processes
            .iter()
            .flatten()
            .flat_map(Process::delays)
            .chain([0])
            .collect();
        delays.sort_unstable();
        delays.dedup();
        let history = vec![Iq::ZERO; (delays[delays.len() - 1] + 1).next_power_of_two()];
        let coefficient = |delay| Coefficient {
            delay,
            gain: Iq::from_fn(|_| f64::from(delay == 0).into()),
            slope: Iq::ZERO,
        };
        let mut coefficients: Vec<_> = delays.into_iter().map(coefficient).collect();
        let lanes = processes.into_iter().enumerate().map(|(index, process)| {
            let mut lane = Lane {
                process: process?,
                ahead: vec![Complex64::ZERO; coefficients.len()],
                remaining: 0,
            };
            lane.pass_knot(index, &mut coefficients);
            lane.remaining = 0;
            Some(lane)
        });
        Self {
            lanes: lanes.collect(),
            coefficients,
            history,
            newest: 0,
            known_phase,
        }
    }

    /// Fades the next samples in place.
    pub fn apply(&mut self, mut block: &mut [Iq]) {
        while !block.is_empty() {
            let mut run = block.len();
            for (index, lane) in self.lanes.iter_mut().enumerate() {
                let Some(lane) = lane else { continue };
                if lane.remaining == 0 {
                    lane.pass_knot(index, &mut self.coefficients);
                }
                run = run.min(lane.remaining);
            }
            for lane in self.lanes.iter_mut().flatten() {
                lane.remaining -= run;
            }
            let (now, later) = block.split_at_mut(run);
            vectorized(
                #[inline(always)]
                || self.filter(now),
            );
            block = later;
        }
    }

    #[inline(always)]
    fn filter(&mut self, block: &mut [Iq]) {
        let mask = self.history.len() - 1;
        for sample in block {
            self.newest = (self.newest + 1) & mask;
            self.history[self.newest] = *sample;
            let (mut output, mut at_carrier) = (Iq::ZERO, Iq::ZERO);
            for coefficient in &mut self.coefficients {
                output += coefficient.gain
                    * self.history[self.newest.wrapping_sub(coefficient.delay) & mask];
                at_carrier += coefficient.gain;
                coefficient.gain += coefficient.slope;
            }
            if self.known_phase {
                let size = at_carrier.power().max(Lanes::splat(1e-30)).sqrt();
                output = output * (at_carrier.conj() * (Lanes::splat(1.0) / size));
            }
            *sample = output;
        }
    }
}

impl Lane {
    /// Sets the lane's coefficients to the knot that it has reached, and aims them at the next.
    fn pass_knot(&mut self, lane: usize, coefficients: &mut [Coefficient]) {
        let set = |target: &mut Iq, value: Complex64| {
            (target.re.0[lane], target.im.0[lane]) = (value.re as f32, value.im as f32)
        };
        for (coefficient, ahead) in coefficients.iter_mut().zip(&mut self.ahead) {
            set(&mut coefficient.gain, std::mem::take(ahead));
        }
        self.process.next_knot(|delay, gain| {
            self.ahead[coefficients.partition_point(|coefficient| coefficient.delay < delay)] +=
                gain;
        });
        self.remaining = self.process.spacing;
        let step = f64::from(!self.process.is_stepped()) / self.remaining as f64;
        for (coefficient, ahead) in coefficients.iter_mut().zip(&self.ahead) {
            let now = coefficient.gain.lane(lane);
            set(
                &mut coefficient.slope,
                (ahead - Complex64::new(now.re.into(), now.im.into())) * step,
            );
        }
    }
}
