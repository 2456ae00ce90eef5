//! Turns the lanes' pulses into samples of unit mean power. Sample 0 is the instant of pulse 0.

use super::sender::Sender;
use crate::baseband::{Modem, Modulation};
use crate::dsp::{Interpolator, Iq, Oscillator, PhasePulse, RaisedCosine};
use num_complex::Complex32;
use std::f64::consts::FRAC_1_SQRT_2;

/// The modulators of a batch.
pub struct Shaper {
    filter: Interpolator<f32>,
    /// With GMSK and FSK, whose filter gives a frequency.
    oscillator: Option<Oscillator>,
    samples_per_pulse: usize,
    /// The pulses that the filter draws ahead of its first sample.
    lead: usize,
    pulses: Vec<Iq>,
    next: usize,
}

impl Shaper {
    /// At so many samples a symbol.
    pub fn new(modem: &Modem, samples: usize) -> Self {
        let pulse = RaisedCosine {
            rolloff: modem.rolloff,
        };
        let of_pulse = |phases: usize, lead: usize, value: &dyn Fn(f64) -> f64| {
            let tap = |phase: usize, tap: usize| {
                value(phase as f64 / phases as f64 + lead as f64 - tap as f64) as f32
            };
            (
                Interpolator::new(phases, 2 * lead + 1, lead, tap),
                phases,
                lead,
            )
        };
        let (filter, samples_per_pulse, lead) = match modem.phase_pulse() {
            Some(keying) => of_pulse(samples, PhasePulse::HALF_LENGTH, &|time| {
                keying.phase(time + 1.0 / samples as f64) - keying.phase(time)
            }),
            None if modem.modulation == Modulation::Oqpsk => {
                of_pulse(samples / 2, 2 * pulse.half_length(), &|time| {
                    pulse.root(time / 2.0) * FRAC_1_SQRT_2
                })
            }
            None => (pulse.shaper(samples), samples, pulse.half_length()),
        };
        Self {
            filter,
            oscillator: modem.phase_pulse().map(|_| Oscillator::default()),
            samples_per_pulse,
            lead,
            pulses: Vec::new(),
            next: 0,
        }
    }

    /// Takes each lane's pulses for so many samples. A lane without a sender has a steady carrier.
    pub fn supply<'a, 'b: 'a>(
        &mut self,
        samples: usize,
        senders: impl Iterator<Item = Option<&'a mut Sender<'b>>>,
    ) {
        let count = samples / self.samples_per_pulse + std::mem::take(&mut self.lead);
        self.pulses.resize(count, Iq::splat(Complex32::ONE));
        self.next = 0;
        for (lane, sender) in senders.enumerate() {
            let Some(sender) = sender else { continue };
            for pulses in &mut self.pulses {
                Complex32 {
                    re: pulses.re.0[lane],
                    im: pulses.im.0[lane],
                } = sender.pulse();
            }
        }
    }

    /// Writes the next of those samples.
    pub fn fill(&mut self, block: &mut [Iq]) {
        self.filter.fill(
            block,
            #[inline(always)]
            || {
                self.next += 1;
                self.pulses[self.next - 1]
            },
        );
        if let Some(oscillator) = &mut self.oscillator {
            oscillator.modulate(block);
        }
    }
}
