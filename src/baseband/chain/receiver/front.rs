//! From the receiver's input to symbols: tuner, matched filter, interpolator and despreader.

use super::half_symbol::HalfSymbol;
use super::rails::NoiselessSample;
use crate::baseband::chain::channel::Channel;
use crate::baseband::chain::frame::STRETCH;
use crate::baseband::chain::spreading::Code;
use crate::baseband::chain::{Design, Scope};
use crate::baseband::sampling::REDUCED_DISTANCE;
use crate::dsp::{Decimator, FractionalDelay, Iq, Lanes, Oscillator, SampleBuffer, kernel};

/// One symbol at its sampling instant, and half a pulse before and after.
#[derive(Clone, Copy, Default)]
pub struct Gate {
    pub early: Iq,
    pub prompt: Iq,
    pub late: Iq,
}

/// A block, the matched filter, and its output at two samples a pulse.
struct Branch {
    block: Vec<Iq>,
    filter: Decimator,
    output: SampleBuffer,
}

/// The part of the receiver that works on samples.
pub struct Front<'a, 'b> {
    design: &'a Design,
    channel: &'a mut Channel<'b>,
    tuner: Oscillator,
    /// The carrier offset that the tuner takes out, in turns a symbol.
    tuning: Option<Lanes>,
    synthesiser: Vec<Lanes>,
    noisy: Branch,
    /// The same signal without the last hop's noise, near the watched symbols.
    clean: Option<Branch>,
    half_symbol: Option<HalfSymbol>,
    interpolator: FractionalDelay,
    code: Option<Code>,
    samples: Vec<Iq>,
    /// The despreader's weights for one update, rail after rail.
    chips: Vec<Iq>,
    /// The symbols of one update, rail after rail.
    gates: Vec<Gate>,
    noiseless: &'a mut [Vec<NoiselessSample>; 2],
}

impl<'a, 'b> Front<'a, 'b> {
    /// At the start of the bursts.
    pub fn new(
        design: &'a Design,
        channel: &'a mut Channel<'b>,
        noiseless: &'a mut [Vec<NoiselessSample>; 2],
    ) -> Self {
        let block = design.pulses_per_block * design.samples_per_pulse;
        let branch = || Branch {
            block: vec![Iq::ZERO; block],
            filter: design.matched_filter.fresh(),
            output: SampleBuffer::after_silence(Self::range(design) as usize),
        };
        let pulses = design.timing.interval * design.pulses_per_symbol;
        let finds_phase = design.is_coherent() && !design.is_ideal();
        Self {
            design,
            tuner: Oscillator {
                phase: if finds_phase {
                    channel.oscillator_phase()
                } else {
                    Lanes::ZERO
                },
            },
            tuning: finds_phase.then_some(Lanes::ZERO),
            synthesiser: vec![Lanes::ZERO; block],
            noisy: branch(),
            clean: design.is_watched().then(branch),
            half_symbol: design.estimates_doppler().then(|| HalfSymbol::new(design)),
            interpolator: design.interpolator.clone(),
            code: channel.code,
            samples: vec![Iq::ZERO; 2 * pulses + 1],
            chips: vec![Iq::ZERO; pulses * design.rails()],
            gates: vec![Gate::default(); design.timing.interval * design.rails()],
            noiseless,
            channel,
        }
    }

    /// The receiver's free-running clock: how many pulses late it starts, and how many it loses
    /// with each symbol.
    pub fn clock(&self) -> (Lanes, Lanes) {
        self.channel.free_clock()
    }

    /// Takes out this carrier offset, in turns a symbol, from the next block on.
    pub fn tune(&mut self, offset: Lanes) {
        self.tuning = Some(offset);
    }

    /// What watches the first lane.
    pub fn scope(&mut self) -> Option<&mut Scope> {
        self.channel.scope.as_mut()
    }

    /// The offset that the tuner took out, and the estimator of EDPSK.
    pub fn finish(self) -> (Lanes, Option<HalfSymbol>) {
        (self.tuning.unwrap_or_default(), self.half_symbol)
    }

    /// The next symbols from `first` on, rail after rail, sampled `late` pulses after their peaks.
    ///
    /// The samples always run the same distance ahead, however late the lanes are. So the time that
    /// the tuner and the hop synthesiser take to respond does not depend on other lanes.
    pub fn sample(&mut self, first: usize, late: Lanes) -> &[Gate] {
        let design = self.design;
        let late = late + self.channel.delay as f32;
        let start = (2 * first * design.pulses_per_symbol) as isize;
        let end = start + self.samples.len() as isize;
        while self.noisy.output.end()
            < end + (2.0 * self.channel.delay) as isize + Self::range(design)
        {
            self.take_block(late);
        }
        let symbols = first..first + design.timing.interval;
        let covered = symbols.end + self.channel.delay as usize;
        while self
            .half_symbol
            .as_ref()
            .is_some_and(|estimator| !estimator.covers(covered))
        {
            self.take_block(late);
        }
        if let Some(estimator) = &mut self.half_symbol {
            estimator.update(first, late);
        }
        self.interpolator.set(late + late);
        self.interpolator
            .read(&self.noisy.output, start - 1, 1, &mut self.samples);
        self.despread();
        if design.watches(symbols, 0) {
            self.read_noiseless(first, start);
        }
        for branch in self.clean.iter_mut().chain([&mut self.noisy]) {
            branch.output.forget_before(end - 1 - Self::range(design));
        }
        &self.gates
    }

    /// How far from its nominal instant a symbol may be read, in half pulses.
    fn range(design: &Design) -> isize {
        (2 * design.timing.range + FractionalDelay::HALF_LENGTH + 2) as isize
    }

    fn take_block(&mut self, late: Lanes) {
        let design = self.design;
        let (first_sample, length) = (self.channel.clock(), self.noisy.block.len());
        let per_symbol = design.samples_per_symbol();
        let margin = STRETCH
            + (design.lead + self.channel.delay as usize).div_ceil(design.pulses_per_symbol);
        let watched = design.watches(
            first_sample / per_symbol..(first_sample + length) / per_symbol + 1,
            margin,
        );
        let clean = self.clean.as_mut().filter(|_| watched);
        self.channel.deliver(
            &mut self.noisy.block,
            clean.map(|branch| &mut branch.block[..]),
        );

        let shift = match self.channel.truth().filter(|_| design.is_coherent()) {
            Some(truth) => truth.doppler().map(|shift| -shift),
            None => self
                .tuning
                .map(|offset| offset * (-1.0 / per_symbol as f32)),
        };
        let hops = self.channel.pattern.is_some();
        if hops {
            self.dehop(first_sample, late, shift.unwrap_or_default());
        }
        let tune_and_filter = |branch: &mut Branch, tuner: &mut Oscillator| {
            if hops {
                tuner.steer(&mut branch.block, &self.synthesiser);
            } else if let Some(shift) = shift {
                tuner.mix(&mut branch.block, shift);
            }
            branch.filter.filter(&branch.block, &mut branch.output);
        };
        match &mut self.clean {
            Some(clean) if watched => tune_and_filter(clean, &mut self.tuner.clone()),
            Some(clean) => clean.filter.skip(length, &mut clean.output),
            None => {}
        }
        tune_and_filter(&mut self.noisy, &mut self.tuner);
        if let Some(estimator) = &mut self.half_symbol {
            estimator.take(&self.noisy.block);
        }
    }

    /// Sets the synthesiser for a block. It changes channel by the timing loop's clock.
    fn dehop(&mut self, first_sample: usize, late: Lanes, shift: Lanes) {
        let Some(pattern) = &self.channel.pattern else {
            return;
        };
        pattern.frequencies(first_sample, late, &mut self.synthesiser);
        let farthest = (REDUCED_DISTANCE / self.design.samples_per_symbol() as f64) as f32;
        let follows = self.design.modem.follows_hops();
        kernel! {
            for (own, &centre) in self.synthesiser.iter_mut().zip(&self.channel.hop_frequencies) {
                *own = shift + if follows {
                    (centre - *own).clamp(-farthest, farthest)
                } else {
                    -*own
                };
            }
        }
    }

    /// Fills the gates from the interpolated samples.
    fn despread(&mut self) {
        let (samples, factor) = (&self.samples, self.design.pulses_per_symbol);
        kernel! {
            let Some(code) = &mut self.code else {
                for (index, gate) in self.gates.iter_mut().enumerate() {
                    let near = &samples[2 * index..][..3];
                    *gate = Gate { early: near[0], prompt: near[1], late: near[2] };
                }
                return;
            };
            let (direct, mirror) = self.chips.split_at_mut(samples.len() / 2);
            let weight = Iq::cis((-self.design.tilt()).into()) * Lanes::splat(1.0 / factor as f32);
            for (index, direct) in direct.iter_mut().enumerate() {
                let chip = code.chip();
                *direct = match mirror.get_mut(index) {
                    Some(mirror) => {
                        *mirror = weight.conj() * (chip.re - chip.im);
                        weight * (chip.re + chip.im)
                    }
                    None => weight * chip.conj(),
                };
            }
            let gates = self.gates.iter_mut().zip(self.chips.chunks_exact(factor));
            for (index, (gate, chips)) in gates.enumerate() {
                let mut sum = Gate::default();
                let first = 2 * factor * (index % self.design.timing.interval);
                let pulses = samples[first..].windows(3);
                for (near, &chip) in pulses.step_by(2).zip(chips) {
                    sum.early += near[0] * chip;
                    sum.prompt += near[1] * chip;
                    sum.late += near[2] * chip;
                }
                *gate = sum;
            }
        }
    }

    /// Reads the gates' symbols once more, without the noise.
    fn read_noiseless(&mut self, first: usize, start: isize) {
        let Some(clean) = &self.clean else { return };
        let (interval, factor) = (self.design.timing.interval, self.design.pulses_per_symbol);
        let samples = &mut self.samples[..interval * factor];
        self.interpolator.read(&clean.output, start, 2, samples);
        kernel! {
            for (index, pulses) in samples.chunks_exact(factor).enumerate() {
                let mut power = Lanes::splat(1e-37);
                for gate in self.gates[index..].iter().step_by(interval) {
                    power += gate.prompt.power();
                }
                for (rail, place) in (index..self.gates.len()).step_by(interval).enumerate() {
                    let mut clean = pulses[0];
                    if factor > 1 {
                        clean = Iq::ZERO;
                        for (&pulse, &chip) in pulses.iter().zip(&self.chips[place * factor..]) {
                            clean += pulse * chip;
                        }
                    }
                    let inverse = self.gates[place].prompt.conj() * power.recip();
                    self.noiseless[rail][first + index] = NoiselessSample { clean, inverse };
                }
            }
        }
    }
}
