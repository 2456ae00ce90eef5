//! The transparent transponder of Kohl (1997), section 3.3: input filter, amplifier, output filter.

use super::channel_design::ChannelDesign;
use super::interference::Interference;
use super::payload::{Curve, Envelope, Payload, look_up};
use super::{Bursts, Levels, Scope};
use crate::baseband::{Job, Reference};
use crate::dsp::{Iq, LANES, Lanes, Oscillator, Recursion, kernel};

impl Levels {
    /// Those of a job of this design, whose clean signal has this envelope.
    pub(super) fn of<E: AsRef<Envelope>>(
        job: &Job,
        design: &ChannelDesign,
        envelope: impl FnOnce() -> E,
    ) -> Self {
        let Some((transponder, payload)) = job.transponder_in_use().zip(design.payload.as_ref())
        else {
            return Self {
                drive: 1.0,
                reference: 1.0,
            };
        };
        let drive = transponder.input_backoff.transmittance().sqrt();
        let reference = match (&payload.curve, transponder.reference) {
            (Curve::Linear, _) => drive,
            (_, Reference::Saturation) => 1.0,
            (_, Reference::CleanOutput) => {
                let power = |&(amplitude, share): &(f64, f64)| {
                    share * payload.amplifier.response(drive * amplitude).norm_sqr()
                };
                envelope().as_ref().iter().map(power).sum::<f64>().sqrt()
            }
        };
        Self { drive, reference }
    }
}

/// A transponder at work. The wanted carrier comes in at a power of 1, and the reference goes out at 1.
pub struct Repeater<'a> {
    curve: &'a Curve,
    load: Interference,
    filters: Option<[Recursion; 2]>,
    /// The filters' centre in cycles a sample, with the mixers to it and back, unless it is zero.
    mixers: Option<(Lanes, [Oscillator; 2])>,
    drive: Lanes,
    reference: Lanes,
    /// The sums of the powers that went into and came out of the tube.
    energy: [[f64; LANES]; 2],
    samples: usize,
}

impl<'a> Repeater<'a> {
    /// At each burst's operating point.
    pub fn new(design: &ChannelDesign, payload: &'a Payload, bursts: &Bursts) -> Self {
        let centre = Lanes::from_fn(|lane| {
            let job = bursts[lane].job;
            let sample_rate = job.modem.symbol_rate.bandwidth() * design.samples_per_symbol as f64;
            job.transponder_in_use()
                .map_or(0.0, |one| one.centre / sample_rate)
        });
        Self {
            load: Interference::in_transponder(design, bursts),
            mixers: (payload.filters.is_some() && centre != Lanes::ZERO)
                .then_some((centre, Default::default())),
            curve: &payload.curve,
            filters: payload
                .filters
                .map(|both| [both.input, both.output].map(Recursion::new)),
            drive: Lanes::from_fn(|lane| bursts[lane].levels.drive),
            reference: Lanes::from_fn(|lane| bursts[lane].levels.reference),
            energy: [[0.0; LANES]; 2],
            samples: 0,
        }
    }

    /// Passes the next block through. If the band follows a hopping carrier, `hops` says where it is.
    pub fn relay(&mut self, block: &mut [Iq], hops: Option<&[Lanes]>, scope: &mut Option<Scope>) {
        self.load.add_to(block, hops);
        if let Some((centre, [down, _])) = &mut self.mixers {
            down.mix(block, -*centre);
        }
        if let Some([input, _]) = &mut self.filters {
            input.apply(block);
        }
        let input = scope.as_ref().map(|_| Scope::first_lane(block, self.drive));
        match *self.curve {
            Curve::Linear => {}
            Curve::Saleh { alpha_turns, beta } => self.amplify(
                block,
                #[inline(always)]
                |power| {
                    let turns = power * alpha_turns / power.mul_add(beta.into(), 1.0.into());
                    Iq::cis(turns.clamp(-1e6, 1e6)) * (Lanes::splat(2.0) / (power + 1.0))
                },
            ),
            Curve::Table(ref table) => self.amplify(
                block,
                #[inline(always)]
                |power| look_up(table, power),
            ),
        }
        if let Some((scope, input)) = scope.as_mut().zip(input) {
            scope.see_tube(&input, &Scope::first_lane(block, self.reference));
        }
        if let Some([_, output]) = &mut self.filters {
            output.apply(block);
        }
        if let Some((centre, [_, up])) = &mut self.mixers {
            up.mix(block, *centre);
        }
    }

    /// The mean powers into and out of the tube so far, against saturation. Zero without a tube.
    pub fn powers(&self, lane: usize) -> (f64, f64) {
        let mean = |side: usize| self.energy[side][lane] / self.samples.max(1) as f64;
        (mean(0), mean(1) * f64::from(self.reference.0[lane]).powi(2))
    }

    fn amplify(&mut self, block: &mut [Iq], gain: impl Fn(Lanes) -> Iq) {
        self.samples += block.len();
        kernel! {
            let (drive, scale) = (self.drive * self.drive, self.drive / self.reference);
            let (mut into, mut out_of) = (Lanes::ZERO, Lanes::ZERO);
            for sample in block {
                let power = sample.power() * drive;
                *sample = *sample * scale * gain(power);
                into += power;
                out_of += sample.power();
            }
            for (energy, more) in self.energy.iter_mut().zip([into, out_of]) {
                for (energy, more) in energy.iter_mut().zip(more.0) {
                    *energy += f64::from(more);
                }
            }
        }
    }
}
