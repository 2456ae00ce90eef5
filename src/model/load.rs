//! Noise that stands in for the signals in a tube which are too many to be sampled one by one.
//!
//! It has their power, and their spectrum to an octave of the distance from the wanted carrier.

use crate::baseband::{Interferer, Modem, Waveform};
use crate::link::arrival::Arrival;
use crate::link::overlap::{Spectrum, Victim};
use crate::link::selectivity::InputFilter;
use crate::random::StreamKey;
use crate::units::{Frequency, Power, Ratio};
use std::collections::BTreeMap;

const ROLLOFF: f64 = 0.25;
/// A band's width is a whole number of these parts of its octave, so that jobs have bands in common.
const PARTS: f64 = 8.0;

/// What falls into one octave on one side. Its edges are distances from the wanted carrier.
struct Band {
    power: Power,
    near: Frequency,
    far: Frequency,
}

/// Bands of noise ahead of an input filter, which put as much into the tube and into the matched
/// filter as some signals do. Levels are against the wanted carrier, and offsets from it.
pub fn stand_ins(
    modem: &Modem,
    victim: &Victim,
    filter: &InputFilter,
    carrier: Power,
    signals: &[&Arrival],
) -> Vec<Interferer> {
    let own = victim.spectrum();
    let (edge, matched) = (own.half_width(), victim.admits(&own, Frequency::ZERO));
    let (mut on_carrier, mut bands) = (Power::ZERO, BTreeMap::<(i32, i32), Band>::new());
    for signal in signals {
        on_carrier += signal.in_band / matched;
        let beside = filter.admits(signal) - signal.in_band / matched;
        let pieces: Vec<_> = pieces(signal, filter, edge).collect();
        let whole: f64 = pieces
            .iter()
            .map(|(_, near, far)| (*far - *near).hz())
            .sum();
        for (place, near, far) in pieces.into_iter().filter(|_| beside > Power::ZERO) {
            let band = bands.entry(place).or_insert(Band {
                power: Power::ZERO,
                near,
                far,
            });
            *band = Band {
                power: band.power + beside * ((far - near).hz() / whole),
                near: band.near.min(near),
                far: band.far.max(far),
            };
        }
    }
    let noise = |number: usize, power: Power, offset, bandwidth, rolloff| Interferer {
        bandwidth,
        rolloff,
        ..Interferer::like(
            modem,
            StreamKey::from_seed(number as u64).named("load"),
            Waveform::Noise,
            Ratio::from_linear(power / carrier),
            offset,
        )
    };
    let span = modem.occupied_span();
    let centre = (on_carrier > Power::ZERO).then(|| {
        noise(
            0,
            on_carrier,
            Frequency::ZERO,
            span,
            (edge * 2.0 / span - 1.0).clamp(0.0, 1.0),
        )
    });
    let sides = bands
        .into_iter()
        .enumerate()
        .map(|(number, ((side, octave), band))| {
            let part = edge * (2f64.powi(octave) / PARTS);
            let width = part * ((band.far - band.near) / part).round().max(1.0);
            let distance =
                ((band.near + band.far) / 2.0).max(edge + width * ((1.0 + ROLLOFF) / 2.0));
            let offset = distance * f64::from(side);
            let passed = Spectrum::raised_cosine(width, ROLLOFF)
                .through_input_filter(offset - filter.centre, filter.bandwidth);
            noise(
                number + 1,
                band.power / passed.max(0.1),
                offset,
                width,
                ROLLOFF,
            )
        });
    centre.into_iter().chain(sides).collect()
}

/// The parts of a signal within the channel and beyond the carrier's `edge`: each with its side and
/// its octave, and its nearer and its farther end. A signal that has none is moved to the nearest place.
fn pieces(
    signal: &Arrival,
    filter: &InputFilter,
    edge: Frequency,
) -> impl Iterator<Item = ((i32, i32), Frequency, Frequency)> {
    let (half, least) = (signal.signal.spectrum.half_width(), edge / PARTS);
    let in_channel = |frequency: Frequency| {
        frequency
            .max(filter.centre - filter.bandwidth / 2.0)
            .min(filter.centre + filter.bandwidth / 2.0)
    };
    let (low, high) = (
        in_channel(signal.offset - half),
        in_channel(signal.offset + half),
    );
    let leans_up = low + high >= Frequency::ZERO;
    [(1, low, high, leans_up), (-1, -high, -low, !leans_up)]
        .into_iter()
        .filter(move |&(_, _, far, leans)| leans || far > edge)
        .flat_map(move |(side, near, far, _)| {
            let near = near.max(edge);
            let far = far.max(near + least);
            let [first, last] = [near, far].map(|distance| (distance / edge).log2() as i32);
            (first..=last).map(move |octave| {
                let start = edge * 2f64.powi(octave);
                ((side, octave), near.max(start), far.min(start * 2.0))
            })
        })
        .filter(|(_, near, far)| far > near)
}
