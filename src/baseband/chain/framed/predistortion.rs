//! Data predistortion: the transmitter moves its symbols so that they leave the transponder and the
//! matched filter in their places.
//!
//! Each symbol is sent as a weighted sum of terms, with weights for each ring. Static predistortion has
//! the symbol itself as its one term. Dynamic predistortion adds what its neighbours do to it, up to the
//! second order in them. The weights are trained on a noiseless model of the transponder.

use super::design::Design;
use super::rings::Rings;
use crate::baseband::chain::transponder::Repeater;
use crate::baseband::chain::{Burst, Levels};
use crate::baseband::{Framing, Job, Predistortion};
use crate::dsp::{Iq, LANES, Lanes, RaisedCosine, SampleBuffer};
use crate::random::StreamKey;
use num_complex::Complex32;
use rand::RngExt;

/// The neighbours on each side that dynamic predistortion looks at.
const NEIGHBOURS: usize = 4;
const TERMS: usize = 6 + 6 * NEIGHBOURS;

/// The rounds of training, and the share of the error that each takes out. A tube's gain for the inner
/// ring can be over twice its mean, and a larger step would overshoot.
const ROUNDS: usize = 16;
const STEP: f32 = 0.5;

/// The symbols of a round in each lane, and those at either end that the filters' delay spoils.
const SYMBOLS: usize = 768;
const MARGIN: usize = 128;

/// A trained predistorter, whose output has unit mean power.
pub struct Predistorter {
    rings: Rings,
    /// How many of the terms are in use.
    terms: usize,
    weights: Vec<[Complex32; TERMS]>,
}

impl Predistorter {
    /// For a job's transponder. `None` unless its modem asks for one.
    pub fn train(design: &Design, job: &Job, framing: Framing) -> Option<Self> {
        let terms = match job.modem.predistortion? {
            Predistortion::None => return None,
            Predistortion::Static => 1,
            Predistortion::Dynamic => TERMS,
        };
        let Framing::Dvb { mode, .. } = framing else {
            return None;
        };
        let payload = design.channel.payload.as_ref()?;
        let mut alone = job.clone();
        alone.transponder.as_mut()?.load.clear();
        let burst = Burst {
            job: &alone,
            levels: Levels::of(job, &design.channel, || [(1.0, 1.0)]),
            index: 0,
            counted_before: 0,
        };

        // The header and the pilots lie on the unit circle.
        let (points, mut random) = (mode.points(), StreamKey::from_seed(0).rng());
        let mut draw = |_| match random.random_range(0..32) {
            0 => Complex32::cis(std::f32::consts::FRAC_PI_4),
            _ => points[random.random_range(0..points.len())],
        } * Complex32::I.powu(random.random_range(0..4));
        let wanted: [Vec<_>; LANES] =
            std::array::from_fn(|_| (0..SYMBOLS).map(&mut draw).collect());
        let rings = Rings::of(points.iter().copied().chain([Complex32::ONE]));
        let plain = std::array::from_fn(|term| f32::from(term == 0).into());
        let mut predistorter = Self {
            weights: vec![plain; rings.count()],
            rings,
            terms,
        };
        for round in 0..=ROUNDS {
            let mut sent = wanted.each_ref().map(|symbols| predistorter.apply(symbols));
            let power = sent.iter().flatten().map(Complex32::norm_sqr).sum::<f32>()
                / (LANES * SYMBOLS) as f32;
            let weights = predistorter.weights.iter_mut().flatten();
            weights
                .chain(sent.iter_mut().flatten())
                .for_each(|value| *value /= power.sqrt());
            if round < ROUNDS {
                let repeater = Repeater::new(&design.channel, payload, &[burst; LANES]);
                predistorter.correct(&wanted, &through(design, repeater, payload.delay, &sent));
            }
        }
        Some(predistorter)
    }

    /// What to send for a frame. Its ends count as neighbours, since every frame has the same header.
    pub fn apply(&self, symbols: &[Complex32]) -> Vec<Complex32> {
        let send = |(index, &symbol): (usize, &Complex32)| {
            let weights = &self.weights[self.rings.ring(symbol)];
            match self.terms {
                1 => weights[0] * symbol,
                _ => weights
                    .iter()
                    .zip(terms_at(symbols, index))
                    .map(|(weight, term)| weight * term)
                    .sum(),
            }
        };
        symbols.iter().enumerate().map(send).collect()
    }

    /// Takes from each weight what the errors have in common with its term. The terms are nearly orthogonal.
    fn correct(&mut self, wanted: &[Vec<Complex32>; LANES], received: &[Iq]) {
        let places = || {
            (0..LANES).flat_map(|lane| (MARGIN..SYMBOLS - MARGIN).map(move |index| (lane, index)))
        };
        let (mut common, mut energy) = (Complex32::ZERO, 0.0);
        for (lane, index) in places() {
            common += received[index].lane(lane) * wanted[lane][index].conj();
            energy += wanted[lane][index].norm_sqr();
        }
        if common.norm_sqr() < 1e-20 {
            return;
        }
        let mut sums = vec![[(Complex32::ZERO, 0.0); TERMS]; self.rings.count()];
        for (lane, index) in places() {
            let symbol = wanted[lane][index];
            let error = received[index].lane(lane) * (energy / common) - symbol;
            for (sum, term) in sums[self.rings.ring(symbol)][..self.terms]
                .iter_mut()
                .zip(terms_at(&wanted[lane], index))
            {
                *sum = (sum.0 + error * term.conj(), sum.1 + term.norm_sqr());
            }
        }
        for (weight, (common, energy)) in self
            .weights
            .iter_mut()
            .flatten()
            .zip(sums.into_iter().flatten())
        {
            // The 1 holds a term that this constellation hardly has.
            *weight -= common * (STEP / (energy + 1.0));
        }
    }
}

/// The terms of one symbol. Each turns as the symbol does when all the symbols turn.
#[inline]
fn terms_at(symbols: &[Complex32], index: usize) -> [Complex32; TERMS] {
    let wrapped = |index: usize| {
        symbols[if index < symbols.len() {
            index
        } else {
            index - symbols.len()
        }]
    };
    let around = |distance: usize| {
        [
            wrapped(index + symbols.len() - distance),
            wrapped(index + distance),
        ]
    };
    let (symbol, [before, after]) = (symbols[index], around(1));
    let unit = symbol / symbol.norm_sqr().sqrt();
    let mut terms = [symbol; TERMS];
    terms[1..6].copy_from_slice(&[
        before * after * unit.conj(),
        before * after.conj() * unit,
        before.conj() * after * unit,
        before * before * unit.conj(),
        after * after * unit.conj(),
    ]);
    for (terms, other) in terms[6..]
        .chunks_exact_mut(3)
        .zip((1..=NEIGHBOURS).flat_map(around))
    {
        terms.copy_from_slice(&[
            other,
            other.conj() * unit * unit,
            unit * (other.norm_sqr() - 1.0),
        ]);
    }
    terms
}

/// The symbols behind the transponder and the matched filter, but for the last [`MARGIN`].
fn through(
    design: &Design,
    mut repeater: Repeater,
    delay: f64,
    sent: &[Vec<Complex32>; LANES],
) -> Vec<Iq> {
    let mut shaper = RaisedCosine {
        rolloff: design.modem.rolloff,
    }
    .shaper(design.channel.samples_per_pulse);
    let (mut block, mut next) = (vec![Iq::ZERO; design.channel.block], 0);
    let (mut filter, mut output) = (design.filter.fresh(), SampleBuffer::after_silence(MARGIN));
    while output.end() < 2 * SYMBOLS as isize {
        shaper.fill(&mut block, || {
            next += 1;
            let symbols = sent.each_ref().map(|symbols| symbols[(next - 1) % SYMBOLS]);
            Iq::new(
                Lanes(symbols.map(|symbol| symbol.re)),
                Lanes(symbols.map(|symbol| symbol.im)),
            )
        });
        repeater.relay(&mut block, None, &mut None);
        filter.filter(&block, &mut output);
    }
    let (mut interpolator, mut received) = (
        design.interpolator.clone(),
        vec![Iq::ZERO; SYMBOLS - MARGIN],
    );
    interpolator.set((2.0 * delay as f32).into());
    interpolator.read(&output, 0, 2, &mut received);
    received
}
