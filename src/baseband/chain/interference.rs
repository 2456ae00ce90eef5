//! Interferers as real signals (Kohl 1997, section 4.2).
//!
//! Interferers of one kind share a source across the lanes, each with its own power, offset, phase,
//! timing and data. A source is silent in the lanes that lack it, and the sources are summed in a
//! fixed order, so that a lane's sum does not depend on its neighbours.

use super::Bursts;
use super::burst_hops::{BurstHop, BurstHops};
use super::channel_design::ChannelDesign;
use super::modulator::Modulator;
use crate::baseband::sampling::REDUCED_DISTANCE;
use crate::baseband::{Direction, Interferer, Job, Waveform};
use crate::dsp::{Iq, LANES, Lanes, Oscillator, PhasePulse, kernel, stepwise};
use std::collections::BTreeMap;

/// The victim's symbols in one sweep, unless the interferer says otherwise.
const SYMBOLS_PER_SWEEP: f64 = 100.0;

/// The steps of the R₃ low-discrepancy sequence. They spread an interferer's phase, its timing and its
/// pulses evenly over a job's bursts, so that few bursts give the mean over all of them.
const STRIDES: [f64; 3] = [
    0.819_172_513_396_164,
    0.671_043_606_703_789,
    0.549_700_477_901_970,
];

/// What the lanes of one source have in common. Numbers are kept as their bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    waveform: Waveform,
    /// In the victim's symbol rates.
    rate: u64,
    rolloff: u64,
    /// The mode of APSK, or the parameter of GMSK or FSK.
    detail: u64,
    pulsed: bool,
    /// How many of the same kind come before it on its hop.
    occurrence: usize,
}

fn kinds<'a>(job: &Job, interferers: &'a [Interferer]) -> Vec<(Kind, &'a Interferer)> {
    let mut kinds: Vec<(Kind, _)> = Vec::new();
    for interferer in interferers {
        let shaped = !matches!(interferer.waveform, Waveform::Cw | Waveform::Sweep);
        let bits = |value: f64| if shaped { value.to_bits() } else { 0 };
        let mut kind = Kind {
            waveform: interferer.waveform,
            rate: bits(interferer.bandwidth / job.modem.symbol_rate.bandwidth()),
            rolloff: bits(interferer.rolloff),
            detail: match interferer.phase_pulse() {
                Some(PhasePulse::Gaussian(value) | PhasePulse::Rectangular(value)) => {
                    value.to_bits()
                }
                None => interferer.apsk().map_or(0, |mode| mode.pls.into()),
            },
            pulsed: interferer.pulse.is_some(),
            occurrence: 0,
        };
        kind.occurrence = kinds
            .iter()
            .filter(|(other, _)| {
                Kind {
                    occurrence: 0,
                    ..*other
                } == kind
            })
            .count();
        kinds.push((kind, interferer));
    }
    kinds
}

/// The sources that a job needs on each hop and in its transponder. A batch is quickest if its jobs
/// need the same.
pub fn sources(job: &Job) -> impl Ord + use<> {
    let [up, down] = [&job.uplink, &job.downlink]
        .map(|hop| hop.as_ref().map_or(&[][..], |hop| &hop.interferers));
    [up, load(job), down].map(|interferers| {
        let mut sources: Vec<_> = kinds(job, interferers)
            .into_iter()
            .map(|(kind, _)| kind)
            .collect();
        sources.sort_unstable();
        sources
    })
}

fn load(job: &Job) -> &[Interferer] {
    job.transponder_in_use()
        .map_or(&[], |transponder| &transponder.load)
}

/// Each lane's place in a repeating pattern, in turns. Double precision, since a period can be long.
struct Rhythm {
    place: [f64; LANES],
    step: [f64; LANES],
}

impl Rhythm {
    /// The place at a block's first sample and the step from sample to sample.
    fn advance(&mut self, samples: usize) -> (Lanes, Lanes) {
        let now = (
            Lanes::from_fn(|lane| self.place[lane]),
            Lanes::from_fn(|lane| self.step[lane]),
        );
        for (place, step) in self.place.iter_mut().zip(self.step) {
            *place += step * samples as f64;
            *place -= (*place + 0.5) as i64 as f64;
        }
        now
    }
}

/// The interferers of one [`Kind`]. Frequencies are in cycles a sample.
struct Generator {
    /// The amplitudes of the spectral line and of the shaped part.
    carrier: Lanes,
    sidebands: Lanes,
    offset: Lanes,
    /// The farthest that the reduced-bandwidth mixer puts it from the wanted carrier.
    farthest: Lanes,
    oscillator: Oscillator,
    modulator: Option<Modulator>,
    /// With the width of the sweep.
    sweep: Option<(Rhythm, Lanes)>,
    /// With the duty cycle.
    pulses: Option<(Rhythm, Lanes)>,
}

/// The share of an interferer's power that passes an input filter which is not in the chain because
/// the band follows the hops.
fn admitted(burst_hop: &BurstHop, interferer: &Interferer) -> f64 {
    let job = burst_hop.burst.job;
    let filtered = burst_hop.direction == Direction::Up && job.modem.follows_hops();
    let transponder = job
        .transponder_in_use()
        .filter(|one| filtered && !one.regenerative);
    let filter = transponder.and_then(|one| Some((one.bandwidth?, one.centre)));
    filter.map_or(1.0, |(width, centre)| {
        1.0 / (1.0 + ((interferer.offset - centre) * 2.0 / width).powi(20))
    })
}

impl Generator {
    fn new(
        design: &ChannelDesign,
        burst_hops: &BurstHops,
        kind: Kind,
        members: [Option<&Interferer>; LANES],
    ) -> Self {
        let each = |value: &dyn Fn(&BurstHop, &Interferer) -> f64| -> [f64; LANES] {
            std::array::from_fn(|lane| {
                members[lane].map_or(0.0, |one| value(&burst_hops.0[lane], one))
            })
        };
        let lanes = |value: &dyn Fn(&BurstHop, &Interferer) -> f64| {
            Lanes(each(value).map(|value| value as f32))
        };
        let key = |burst_hop: &BurstHop, one: &Interferer| {
            burst_hop
                .job_key("interferer")
                .numbered(one.key.bits())
                .numbered(kind.occurrence as u64)
        };
        let spread = |axis: usize| {
            each(&|burst_hop, one| {
                let first = key(burst_hop, one)
                    .named("start")
                    .numbered(axis as u64)
                    .bits() as f64
                    / u64::MAX as f64;
                (first + burst_hop.burst.index as f64 * STRIDES[axis]).fract()
            })
        };
        let rhythm = |axis: usize, period_s: &dyn Fn(&BurstHop, &Interferer) -> f64| Rhythm {
            place: spread(axis).map(|place| place - 0.5),
            step: each(&|burst_hop, one| {
                (period_s(burst_hop, one) * burst_hop.sample_rate(design).hz())
                    .recip()
                    .min(1e9)
                    .fract()
            }),
        };
        let amplitude = |share: f64| {
            lanes(&|burst_hop, one| (share * one.peak_power() * admitted(burst_hop, one)).sqrt())
        };
        let line = if kind.waveform == Waveform::Sweep {
            1.0
        } else {
            kind.waveform.carrier_share()
        };
        let data_keys = std::array::from_fn(|lane| {
            let burst_hop = &burst_hops.0[lane];
            members[lane]
                .map_or(burst_hop.burst.job.key, |one| key(burst_hop, one))
                .numbered(burst_hop.burst.index)
        });
        Self {
            carrier: amplitude(line),
            sidebands: amplitude(1.0 - line),
            offset: lanes(&|burst_hop, one| one.offset / burst_hop.sample_rate(design)),
            farthest: lanes(&|burst_hop, one| {
                let symbol_rate = burst_hop.burst.job.modem.symbol_rate.bandwidth();
                REDUCED_DISTANCE.max(one.half_width() / symbol_rate + 1.0)
                    / design.samples_per_symbol as f64
            }),
            oscillator: Oscillator {
                phase: Lanes(spread(0).map(|turns| turns as f32)),
            },
            modulator: members
                .iter()
                .flatten()
                .next()
                .filter(|_| line < 1.0)
                .map(|like| {
                    Modulator::new(
                        design,
                        like,
                        f64::from_bits(kind.rate),
                        data_keys,
                        spread(1),
                    )
                }),
            sweep: (kind.waveform == Waveform::Sweep).then(|| {
                let period_s = |burst_hop: &BurstHop, one: &Interferer| {
                    let usual_s = SYMBOLS_PER_SWEEP / burst_hop.burst.job.modem.symbol_rate.baud();
                    one.sweep_period.map_or(usual_s, |period| period.seconds())
                };
                (
                    rhythm(1, &period_s),
                    lanes(&|burst_hop, one| one.bandwidth / burst_hop.sample_rate(design)),
                )
            }),
            pulses: kind.pulsed.then(|| {
                let period_s = |_: &BurstHop, one: &Interferer| {
                    one.pulse.map_or(1.0, |pulse| pulse.period.seconds())
                };
                (
                    rhythm(2, &period_s),
                    lanes(&|_, one| one.pulse.map_or(1.0, |pulse| pulse.duty_cycle.unit())),
                )
            }),
        }
    }

    /// Its signal about its own centre.
    fn envelope(&mut self, block: &mut [Iq]) {
        let carrier = Iq::new(self.carrier, Lanes::ZERO);
        match &mut self.modulator {
            Some(modulator) => {
                modulator.fill(block);
                kernel! {
                    for sample in stepwise(&mut *block) {
                        *sample = sample.mul_add(self.sidebands, carrier);
                    }
                }
            }
            None => block.fill(carrier),
        }
        if let Some((rhythm, duty_cycle)) = &mut self.pulses {
            let (place, step) = rhythm.advance(block.len());
            kernel! {
                for (index, sample) in stepwise(block.iter_mut().enumerate()) {
                    let from_middle = step.mul_add((index as f32).into(), place).wrap().abs();
                    let on = from_middle.below(*duty_cycle * 0.5);
                    *sample = *sample * on.select(1.0.into(), Lanes::ZERO);
                }
            }
        }
    }

    /// Its frequency at each sample, from the centre of the simulated band.
    fn frequencies(&mut self, block: &mut [Lanes], centre: Option<&[Lanes]>) {
        let sweep = self
            .sweep
            .as_mut()
            .map(|(rhythm, width)| (rhythm.advance(block.len()), *width));
        kernel! {
            for (index, frequency) in stepwise(block.iter_mut().enumerate()) {
                *frequency = self.offset;
                if let Some(centre) = centre {
                    let apart = self.offset - centre[index];
                    *frequency = apart.min(self.farthest).max(-self.farthest);
                }
                if let Some(((place, step), width)) = sweep {
                    *frequency += step.mul_add((index as f32).into(), place).wrap() * width;
                }
            }
        }
    }
}

/// All interferers of one hop, or the whole load of a transponder.
pub struct Interference {
    sources: Vec<Generator>,
    signal: Vec<Iq>,
    frequencies: Vec<Lanes>,
}

impl Interference {
    /// Those of a hop, at the start of the bursts.
    pub fn on_hop(design: &ChannelDesign, burst_hops: &BurstHops) -> Self {
        Self::new(design, burst_hops, |one| {
            one.hop.map_or(&[], |hop| &hop.interferers)
        })
    }

    /// Those that load the transponder, at the start of the bursts.
    pub fn in_transponder(design: &ChannelDesign, bursts: &Bursts) -> Self {
        Self::new(design, &BurstHops::none(bursts), |one| load(one.burst.job))
    }

    fn new<'a>(
        design: &ChannelDesign,
        burst_hops: &BurstHops<'a>,
        interferers: fn(&BurstHop<'a>) -> &'a [Interferer],
    ) -> Self {
        let mut members = BTreeMap::new();
        for (lane, burst_hop) in burst_hops.0.iter().enumerate() {
            for (kind, interferer) in kinds(burst_hop.burst.job, interferers(burst_hop)) {
                members.entry(kind).or_insert([None; LANES])[lane] = Some(interferer);
            }
        }
        Self {
            sources: members
                .into_iter()
                .map(|(kind, members)| Generator::new(design, burst_hops, kind, members))
                .collect(),
            signal: Vec::new(),
            frequencies: Vec::new(),
        }
    }

    /// Adds them to the next block. If the band follows a hopping carrier, `centre` says where it is.
    pub fn add_to(&mut self, block: &mut [Iq], centre: Option<&[Lanes]>) {
        for source in &mut self.sources {
            let steady = centre.is_none() && source.sweep.is_none();
            if steady && source.modulator.is_none() && source.pulses.is_none() {
                source
                    .oscillator
                    .add_tone(block, source.offset, source.carrier);
                continue;
            }
            self.signal.resize(block.len(), Iq::ZERO);
            source.envelope(&mut self.signal);
            if steady {
                source.oscillator.mix(&mut self.signal, source.offset);
            } else {
                self.frequencies.resize(block.len(), Lanes::ZERO);
                source.frequencies(&mut self.frequencies, centre);
                source.oscillator.steer(&mut self.signal, &self.frequencies);
            }
            kernel! {
                for (sample, &more) in stepwise(block.iter_mut().zip(&self.signal)) {
                    *sample += more;
                }
            }
        }
    }
}
