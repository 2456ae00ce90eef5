//! What the bursts of one batch have in common.

use crate::baseband::chain::channel_design::{BLOCK, ChannelDesign, ChannelShape};
use crate::baseband::{BurstPlan, Job, Modem, Modulation, Synchronization};
use crate::dsp::{Decimator, FractionalDelay, Laurent, PhasePulse, RaisedCosine};

/// The structure of a job's chain. Its mode may differ from lane to lane.
#[derive(Clone, PartialEq)]
pub struct Shape {
    channel: ChannelShape,
    is_stream: bool,
}

impl Shape {
    /// That of a job.
    pub fn of(job: &Job) -> Self {
        Self {
            channel: ChannelShape::of(job),
            is_stream: job.bursts == BurstPlan::Stream,
        }
    }
}

/// The filters of one [`Shape`].
pub struct Design {
    pub(super) modem: Modem,
    pub(super) channel: ChannelDesign,
    pub(super) regenerative: bool,
    /// The symbols of a period.
    pub(super) period: usize,
    /// The samples of a period behind the receiver's filter.
    pub(super) phases: usize,
    pub(super) filter: Decimator,
    pub(super) interpolator: FractionalDelay,
}

impl Design {
    /// Designs the chain.
    pub fn new(shape: Shape) -> Self {
        let (modem, samples) = (
            shape.channel.modem.clone(),
            shape.channel.samples_per_pulse(),
        );
        let (period, step) = (
            1 + usize::from(modem.modulation == Modulation::Gmsk),
            samples / modem.receiver_rate() as usize,
        );
        // What leaves the filter of GMSK and FSK fits within this spectrum at two samples a pulse.
        let pulse = RaisedCosine {
            rolloff: modem.phase_pulse().map_or(modem.rolloff, |_| 0.5),
        };
        let filter = match modem.phase_pulse() {
            Some(PhasePulse::Gaussian(product)) => {
                let (laurent, half) = (
                    Laurent::new(product),
                    (Laurent::HALF_LENGTH * samples) as i32,
                );
                let tap = |index: i32| {
                    (laurent.filter(f64::from(index) / samples as f64) / samples as f64) as f32
                };
                Decimator::new((-half..=half).map(tap).collect(), step)
            }
            // The demodulator's sums complete this into the mean over a bit.
            Some(PhasePulse::Rectangular(_)) => {
                let share = |index: usize| {
                    if step.is_multiple_of(2) && index.is_multiple_of(step) {
                        0.5
                    } else {
                        1.0
                    }
                };
                Decimator::new(
                    (0..step | 1)
                        .map(|index| share(index) / step as f32)
                        .collect(),
                    step,
                )
            }
            None => pulse.matched_filter(samples, step),
        };
        Self {
            channel: ChannelDesign {
                ramp_turns_back: shape.is_stream,
                ..ChannelDesign::new(
                    &shape.channel,
                    1 << (BLOCK / samples).clamp(2, 32).ilog2(),
                    0,
                )
            },
            regenerative: shape.channel.regenerative,
            period,
            phases: period * modem.receiver_rate() as usize,
            filter,
            interpolator: FractionalDelay::new(pulse),
            modem,
        }
    }

    pub(super) fn is_ideal(&self) -> bool {
        self.modem.sync == Synchronization::Ideal
    }

    pub(super) fn samples_per_period(&self) -> usize {
        self.period * self.channel.samples_per_symbol
    }

    /// The channel bits of a period of telemetry.
    pub(super) fn bits_per_period(&self) -> usize {
        self.period * self.modem.modulation.bits_per_symbol() as usize
    }
}
