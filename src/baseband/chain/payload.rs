//! What all lanes share of a transponder: its amplifier's curve (TWTA), and its input and output
//! filters (IMUX and OMUX).

use crate::baseband::{Amplifier, Modem};
use crate::dsp::{ChannelFilters, Filters, Iq, LANES, Lanes, Noise, RaisedCosine};
use crate::random::StreamKey;
use std::f64::consts::TAU;

/// A measured curve is tabulated at the powers whose bits end in this many zeros: 32 an octave.
pub(super) const TABLE_SHIFT: u32 = 18;

/// The input powers that the table spans. Beyond them its gain holds.
pub(super) const TABLE_RANGE: (f32, f32) = (1.0 / (1u64 << 40) as f32, (1u128 << 80) as f32);

/// An amplifier's complex gain, as the lanes compute it.
pub(super) enum Curve {
    Linear,
    Saleh {
        alpha_turns: f32,
        beta: f32,
    },
    /// The gain at each tabulated power, and its step to the next.
    Table(Vec<[f32; 4]>),
}

/// The parts of a transponder that all lanes share.
pub struct Payload {
    pub(super) amplifier: Amplifier,
    pub(super) curve: Curve,
    pub(super) filters: Option<ChannelFilters>,
    /// The filters' delay, in pulses.
    pub delay: f64,
}

/// Amplitudes of a signal of unit power, each with its share of the time.
pub(super) type Envelope = [(f64, f64)];

/// That of uncoded PSK, from 32,768 random pulses.
pub(super) fn clean_envelope(modem: &Modem) -> Vec<(f64, f64)> {
    let pulse = RaisedCosine {
        rolloff: modem.rolloff,
    };
    // Spreading makes four phases out of two.
    let bits = modem
        .bits_per_symbol()
        .max(if modem.pulses_per_symbol() > 1 { 2 } else { 1 });
    let mut random = Noise::new(std::array::from_fn(|lane| {
        StreamKey::from_seed(lane as u64)
    }));
    let mut shaper = pulse.shaper(8);
    envelope_of(|block| {
        shaper.fill(
            block,
            #[inline(always)]
            || Iq::cis(random.bits(bits).signed() / (1 << bits) as f32),
        );
    })
}

/// That of what a transmitter writes at 8 samples a pulse.
pub(super) fn envelope_of(mut send: impl FnMut(&mut [Iq])) -> Vec<(f64, f64)> {
    const BINS_PER_UNIT: f32 = 64.0;
    let (mut block, mut bins) = (
        vec![Iq::ZERO; 8 * 128],
        vec![(0.0, 0.0); 8 * BINS_PER_UNIT as usize],
    );
    for round in 0..=16 {
        send(&mut block);
        for sample in block.iter().filter(|_| round > 0) {
            for power in (0..LANES).map(|lane| sample.lane(lane).norm_sqr()) {
                let bin = &mut bins[(power.sqrt().min(7.9) * BINS_PER_UNIT) as usize];
                *bin = (bin.0 + f64::from(power), bin.1 + 1.0);
            }
        }
    }
    let (energy, samples) = bins
        .iter()
        .fold((0.0, 0.0), |sum, bin| (sum.0 + bin.0, sum.1 + bin.1));
    let level =
        |(power, count): (f64, f64)| ((power / count * samples / energy).sqrt(), count / samples);
    bins.into_iter()
        .filter(|bin| bin.1 > 0.0)
        .map(level)
        .collect()
}

impl Payload {
    /// With filters of a shape and a width, if any, in which the carrier has a position. Both are in pulse rates.
    pub fn new(
        amplifier: Amplifier,
        (filters, position): (Option<(Filters, f64)>, f64),
        modem: &Modem,
        samples_per_pulse: usize,
    ) -> Self {
        let filters = filters
            .map(|(shape, width)| ChannelFilters::new(shape, width, samples_per_pulse as f64));
        let (pulse, span) = (
            RaisedCosine {
                rolloff: modem.rolloff,
            },
            modem.occupied_span() / modem.pulse_rate(),
        );
        Self {
            curve: Curve::new(&amplifier),
            amplifier,
            filters,
            delay: filters.map_or(0.0, |filters| match modem.has_best_timing() {
                true => filters.clearest_delay(pulse, position),
                false => filters.mean_delay(pulse, span, position),
            }),
        }
    }
}

impl Curve {
    pub(super) fn new(amplifier: &Amplifier) -> Self {
        match *amplifier {
            Amplifier::Linear => Self::Linear,
            Amplifier::Saleh { alpha, beta } => Self::Saleh {
                alpha_turns: (alpha / TAU) as f32,
                beta: beta as f32,
            },
            Amplifier::Measured(_) => {
                let gain = |row: u32| {
                    let amplitude = f64::from(f32::from_bits(row << TABLE_SHIFT)).sqrt();
                    amplifier.response(amplitude) / amplitude
                };
                let entry = |row| {
                    let (here, step) = (gain(row), gain(row + 1) - gain(row));
                    [here.re, here.im, step.re, step.im].map(|part| part as f32)
                };
                let (low, high) = TABLE_RANGE;
                Self::Table(
                    (low.to_bits() >> TABLE_SHIFT..=high.to_bits() >> TABLE_SHIFT)
                        .map(entry)
                        .collect(),
                )
            }
        }
    }
}

#[inline(always)]
pub(super) fn look_up(table: &[[f32; 4]], power: Lanes) -> Iq {
    let above = power.clamp(TABLE_RANGE.0, TABLE_RANGE.1).to_bits() - TABLE_RANGE.0.to_bits();
    let share = (above & ((1 << TABLE_SHIFT) - 1)).signed() * (1.0 / (1 << TABLE_SHIFT) as f32);
    let (mut gain, mut step) = (Iq::ZERO, Iq::ZERO);
    for (lane, row) in (above >> TABLE_SHIFT).0.into_iter().enumerate() {
        [
            gain.re.0[lane],
            gain.im.0[lane],
            step.re.0[lane],
            step.im.0[lane],
        ] = table[row as usize];
    }
    step.mul_add(share, gain)
}
