//! How much of a signal's power passes a receiver's matched filter, or a transponder's input filter (IMUX).
//!
//! The matched filter's gain is 1 at its centre, so a centred tone counts in full and a carrier like
//! the victim's as `1 - rolloff / 4`. Raised cosines are made of constants and cosines, so their
//! overlap has a closed form.

use crate::math::sin_cos;
use crate::units::{Frequency, SymbolRate};
use std::f64::consts::PI;

/// Twice the order of the transponder's Butterworth input filter.
const INPUT_FILTER_EXPONENT: i32 = 20;

/// The variance of the cosine kernel that turns a flat band into a raised cosine, per roll-off squared.
const SKIRT_VARIANCE: f64 = 0.25 - 2.0 / (PI * PI);

/// The shape of a signal's power spectrum about its centre: a line, and a raised cosine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spectrum {
    /// The share of the power in the line.
    line: f64,
    band: RaisedCosine,
}

impl Spectrum {
    /// An unmodulated carrier.
    pub const TONE: Self = Self {
        line: 1.0,
        band: RaisedCosine {
            width_hz: 0.0,
            rolloff: 0.0,
        },
    };

    /// A carrier with root-raised-cosine pulses. `width` is its symbol rate.
    pub fn raised_cosine(width: Frequency, rolloff: f64) -> Self {
        if width > Frequency::ZERO {
            Self {
                line: 0.0,
                band: RaisedCosine {
                    width_hz: width.hz(),
                    rolloff,
                },
            }
        } else {
            Self::TONE
        }
    }

    /// A flat band. A swept tone is one, on average over its sweep.
    pub fn flat(width: Frequency) -> Self {
        Self::raised_cosine(width, 0.0)
    }

    /// Moves a share of the power into a line at the centre, as in AM and on-off keying.
    pub fn with_carrier(self, share: f64) -> Self {
        Self {
            line: self.line.max(share),
            ..self
        }
    }

    /// From the centre to where the spectrum ends.
    pub fn half_width(&self) -> Frequency {
        Frequency::from_hz(if self.line < 1.0 {
            self.band.half_width_hz()
        } else {
            0.0
        })
    }

    pub(super) fn has_line(&self) -> bool {
        self.line > 0.0
    }

    pub fn rolloff(&self) -> f64 {
        self.band.rolloff
    }

    /// From the centre to where the flat top ends.
    pub fn shoulder(&self) -> Frequency {
        Frequency::from_hz(self.band.width_hz * (1.0 - self.band.rolloff) / 2.0)
    }

    /// The share of the power in a band at an offset from the centre.
    pub fn share_within(&self, band: Frequency, offset: Frequency) -> f64 {
        self.through(
            &RaisedCosine {
                width_hz: band.hz(),
                rolloff: 0.0,
            },
            offset.hz(),
        )
    }

    /// The width at half height, scaled down where a line holds some of the power.
    pub(super) fn flat_width_hz(&self) -> f64 {
        (1.0 - self.line).sqrt() * self.band.width_hz
    }

    /// The spectrum's variance about its centre.
    pub(super) fn variance_hz2(&self) -> f64 {
        (1.0 - self.line)
            * self.band.width_hz.powi(2)
            * (1.0 / 12.0 + SKIRT_VARIANCE * self.band.rolloff.powi(2))
    }

    fn through(&self, filter: &RaisedCosine, offset_hz: f64) -> f64 {
        let line = if self.line > 0.0 {
            self.line * filter.at(offset_hz)
        } else {
            0.0
        };
        if self.line >= 1.0 {
            return line;
        }
        line + (1.0 - self.line) * filter.overlap_hz(&self.band, offset_hz) / self.band.width_hz
    }

    /// The share that passes a transponder's input filter, a Butterworth of order 10, from an
    /// offset to the filter's centre. `bandwidth` is the filter's whole width at half power.
    pub fn through_input_filter(&self, offset: Frequency, bandwidth: Frequency) -> f64 {
        const STEPS: u32 = 64;
        let (centre, width, half) = (offset.hz(), bandwidth.hz(), self.half_width().hz());
        let response = |hz: f64| 1.0 / (1.0 + (2.0 * hz / width).powi(INPUT_FILTER_EXPONENT));
        // Within a quarter of the width the filter loses under a millionth. Beyond twice it,
        // nothing passes.
        let low = (centre - half).max(-2.0 * width);
        let high = (centre + half).min(2.0 * width);
        if low >= high || centre.abs() + half <= 0.25 * width {
            return response(centre);
        }
        let step = (high - low) / f64::from(STEPS);
        let band: f64 = (0..STEPS)
            .map(|i| low + step * (f64::from(i) + 0.5))
            .map(|hz| self.band.at(hz - centre) * response(hz))
            .sum();
        self.line * response(centre)
            + (1.0 - self.line) * (band * step / self.band.width_hz).min(1.0)
    }
}

/// The width of the flat band that passes as much white noise as a transponder's input filter.
pub fn input_filter_noise_bandwidth(bandwidth: Frequency) -> Frequency {
    let angle = PI / f64::from(INPUT_FILTER_EXPONENT);
    bandwidth * (angle / angle.sin())
}

/// How a carrier is spread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spread {
    #[default]
    None,
    /// This many chips a symbol.
    DirectSequence(u32),
    /// Over this many channels, one symbol rate apart and equally likely.
    Hopping(u32),
}

/// A wanted carrier and the receiver that is matched to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Victim {
    /// Of the data, before spreading.
    pub symbol_rate: SymbolRate,
    pub rolloff: f64,
    /// Of its spectrum at half height, in symbol rates: 1 but for GMSK and FSK, which are not spread.
    pub width: f64,
    pub spread: Spread,
}

impl Victim {
    /// A receiver that takes in a band evenly, and nothing else.
    pub fn flat(bandwidth: Frequency) -> Self {
        Self {
            symbol_rate: SymbolRate::from_baud(bandwidth.hz()),
            rolloff: 0.0,
            width: 1.0,
            spread: Spread::None,
        }
    }

    /// The carrier's own spectrum, on average over its hops: what it puts into other receivers.
    ///
    /// Raised cosines one symbol rate apart add up to a flat top, with the skirts of one.
    pub fn spectrum(&self) -> Spectrum {
        let rate = self.symbol_rate.bandwidth();
        match self.spread {
            Spread::None => Spectrum::raised_cosine(rate * self.width, self.rolloff),
            Spread::DirectSequence(chips) => {
                Spectrum::raised_cosine(rate * f64::from(chips), self.rolloff)
            }
            Spread::Hopping(channels) => Spectrum::raised_cosine(
                rate * f64::from(channels),
                self.rolloff / f64::from(channels),
            ),
        }
    }

    /// The share of an interferer's power that reaches the decision, after any despreading.
    /// `offset` is from the victim's centre to the interferer's.
    ///
    /// The receiver's response has the shape of the carrier's own spectrum, and the area of one
    /// symbol rate.
    #[inline]
    pub fn admits(&self, interferer: &Spectrum, offset: Frequency) -> f64 {
        let response = self.spectrum().band;
        interferer.through(&response, offset.hz()) * self.symbol_rate.baud() / response.width_hz
    }

    /// The same for a spectrum of any shape, given by its share between two offsets from the victim's centre.
    pub fn admits_density(&self, share_between: impl Fn(Frequency, Frequency) -> f64) -> f64 {
        const STEPS: u32 = 8;
        let response = self.spectrum().band;
        let between =
            |low: f64, high: f64| share_between(Frequency::from_hz(low), Frequency::from_hz(high));
        let (flat, step) = (
            response.flat_hz(),
            response.width_hz * response.rolloff / f64::from(STEPS),
        );
        let skirts = (0..STEPS).filter(|_| step > 0.0).map(|index| {
            let near = flat + step * f64::from(index);
            response.at(near + step / 2.0)
                * (between(near, near + step) + between(-near - step, -near))
        });
        (between(-flat, flat) + skirts.sum::<f64>()) * self.symbol_rate.baud() / response.width_hz
    }

    /// The same if it is more than some share. Carriers whose skirts barely meet then cost no integral.
    #[inline]
    pub fn admits_above(
        &self,
        least: f64,
        interferer: &Spectrum,
        offset: Frequency,
    ) -> Option<f64> {
        let (response, band) = (self.spectrum().band, &interferer.band);
        let most = || {
            response.most_overlap_hz(band, offset.hz()) * self.symbol_rate.baud()
                / (response.width_hz * band.width_hz)
        };
        if least > 0.0 && interferer.line == 0.0 && most() <= least {
            return None;
        }
        Some(self.admits(interferer, offset)).filter(|share| *share > least)
    }

    /// The variance that the matched filter's skirts add to a spectrum, in pulse rates squared.
    pub(super) fn skirt_variance(&self) -> f64 {
        SKIRT_VARIANCE * self.rolloff * self.rolloff
    }
}

/// A raised cosine of height 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RaisedCosine {
    /// At half height.
    pub width_hz: f64,
    pub rolloff: f64,
}

/// `level + ripple cos(rate (f - crest))` between two frequencies.
struct Arc {
    span: (f64, f64),
    level: f64,
    ripple: f64,
    rate: f64,
    crest: f64,
}

impl RaisedCosine {
    fn flat_hz(&self) -> f64 {
        self.width_hz * (1.0 - self.rolloff) / 2.0
    }

    fn half_width_hz(&self) -> f64 {
        self.width_hz * (1.0 + self.rolloff) / 2.0
    }

    pub fn at(&self, hz: f64) -> f64 {
        let into_skirt = hz.abs() - self.flat_hz();
        if hz.abs() > self.half_width_hz() {
            0.0
        } else if into_skirt <= 0.0 {
            1.0
        } else {
            0.5 + 0.5 * (PI * into_skirt / (self.width_hz * self.rolloff)).cos()
        }
    }

    /// The lower skirt, the top and the upper skirt. Without a roll-off the skirts are empty.
    fn arcs(&self, centre: f64) -> [Arc; 3] {
        let flat = self.flat_hz();
        let end = self.half_width_hz();
        let rate = PI / (self.width_hz * self.rolloff);
        let skirt = |span, crest| Arc {
            span,
            level: 0.5,
            ripple: 0.5,
            rate,
            crest,
        };
        [
            skirt((centre - end, centre - flat), centre - flat),
            Arc {
                span: (centre - flat, centre + flat),
                level: 1.0,
                ripple: 0.0,
                rate: 0.0,
                crest: centre,
            },
            skirt((centre + flat, centre + end), centre + flat),
        ]
    }

    /// A bound on [`overlap_hz`](Self::overlap_hz): at `x` from its end, a skirt is under `(π x / 2 skirt)²`.
    fn most_overlap_hz(&self, other: &Self, offset_hz: f64) -> f64 {
        let common = (self.half_width_hz() + other.half_width_hz() - offset_hz.abs()).max(0.0);
        let height = |one: &Self| {
            (PI / 2.0 * common / (one.width_hz * one.rolloff))
                .powi(2)
                .min(1.0)
        };
        common * height(self) * height(other)
    }

    /// The overlap with its like, if the offset is within both a skirt and the top. With the skirt's width `s`
    /// and `θ = π offset / s`, it falls from its peak by `s (1 - cos θ + (2θ + θ cos θ - 3 sin θ) / π) / 4`.
    fn self_overlap_hz(&self, offset_hz: f64) -> Option<f64> {
        let (skirt, offset) = (self.width_hz * self.rolloff, offset_hz.abs());
        (offset < skirt.min(self.width_hz - skirt)).then(|| {
            let angle = PI * offset / skirt;
            let (sin, cos) = sin_cos(angle);
            self.width_hz - skirt / 4.0 * (2.0 - cos + (angle * (2.0 + cos) - 3.0 * sin) / PI)
        })
    }

    /// The integral of the product with another, whose centre is at an offset.
    fn overlap_hz(&self, other: &Self, offset_hz: f64) -> f64 {
        if offset_hz.abs() >= self.half_width_hz() + other.half_width_hz() {
            return 0.0;
        }
        if self == other
            && let Some(overlap) = self.self_overlap_hz(offset_hz)
        {
            return overlap;
        }
        let theirs = other.arcs(offset_hz);
        let products = self
            .arcs(0.0)
            .map(|mine| theirs.iter().map(|arc| mine.times(arc)).sum::<f64>());
        products.iter().sum::<f64>().max(0.0)
    }
}

impl Arc {
    /// The integral of the product of two arcs.
    fn times(&self, other: &Self) -> f64 {
        let (low, high) = (self.span.0.max(other.span.0), self.span.1.min(other.span.1));
        if low >= high {
            return 0.0;
        }
        let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
        // The mean of a cosine over the span is its value in the middle, times a sinc.
        let mean = |amplitude: f64, rate: f64, phase: f64| match rate * half {
            _ if amplitude == 0.0 => 0.0,
            0.0 => amplitude * sin_cos(phase).1,
            x => amplitude * sin_cos(phase).1 * sin_cos(x).0 / x,
        };
        let [a, b] = [self, other].map(|arc| arc.rate * (middle - arc.crest));
        let both = self.ripple * other.ripple / 2.0;
        (high - low)
            * (self.level * other.level
                + mean(self.ripple * other.level, self.rate, a)
                + mean(other.ripple * self.level, other.rate, b)
                + mean(both, self.rate + other.rate, a + b)
                + mean(both, self.rate - other.rate, a - b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MHZ: fn(f64) -> Frequency = Frequency::from_mhz;

    fn victim(rolloff: f64, spread: Spread) -> Victim {
        Victim {
            symbol_rate: SymbolRate::from_baud(1e6),
            width: 1.0,
            rolloff,
            spread,
        }
    }

    /// The integral over ±4 MHz, by a sum fine enough for five digits even across a sharp edge.
    fn integral(density: impl Fn(f64) -> f64) -> f64 {
        (-40_000..40_000)
            .map(|i| density((f64::from(i) + 0.5) * 100.0) * 100.0)
            .sum()
    }

    #[test]
    fn like_carriers_overlap_as_their_integral_says_and_within_the_bound() {
        for rolloff in [0.05, 0.35, 0.8] {
            let band = victim(rolloff, Spread::None).spectrum().band;
            for offset in [0.0, -0.01, 0.04, 0.15, 0.3, 1.0, 0.99 + rolloff].map(|mhz| mhz * 1e6) {
                let expected = integral(|hz| band.at(hz) * band.at(hz - offset));
                assert!(
                    (band.overlap_hz(&band, offset) - expected).abs() < 1.0,
                    "{rolloff}, {offset}"
                );
                assert!(band.most_overlap_hz(&band, offset) >= expected);
            }
        }
    }

    #[test]
    fn a_centred_tone_counts_in_full_and_a_like_carrier_nearly() {
        for rolloff in [0.0, 0.2, 0.5, 1.0] {
            let victim = victim(rolloff, Spread::None);
            assert_eq!(victim.admits(&Spectrum::TONE, MHZ(0.0)), 1.0);
            assert!(
                (victim.admits(&victim.spectrum(), MHZ(0.0)) - (1.0 - rolloff / 4.0)).abs() < 1e-12
            );
            assert!((victim.admits(&victim.spectrum(), MHZ(1.0)) - rolloff / 8.0).abs() < 1e-12);
            assert!(victim.admits(&victim.spectrum(), MHZ(1.0 + rolloff)) < 1e-12);
            assert!((victim.admits(&Spectrum::flat(MHZ(10.0)), MHZ(2.0)) - 0.1).abs() < 1e-12);
        }
        let keyed = Spectrum::raised_cosine(MHZ(1.0), 0.5).with_carrier(0.5);
        assert!((victim(0.5, Spread::None).admits(&keyed, MHZ(0.0)) - 0.9375).abs() < 1e-12);
    }

    #[test]
    fn the_closed_form_is_the_integral() {
        let victim = victim(0.35, Spread::None);
        for (width, rolloff) in [(0.1, 0.5), (0.7, 0.5), (1.0, 1.0), (3.0, 0.2), (0.6, 0.0)] {
            let spectrum = Spectrum::raised_cosine(MHZ(width), rolloff);
            for offset in [0.0, -0.3, 0.55, 0.9, 1.7] {
                let expected = integral(|hz| {
                    victim.spectrum().band.at(hz) * spectrum.band.at(hz - offset * 1e6)
                }) / (width * 1e6);
                assert!(
                    (victim.admits(&spectrum, MHZ(offset)) - expected).abs() < 1e-6,
                    "{width} {offset}"
                );
            }
            let variance = integral(|hz| hz * hz * spectrum.band.at(hz)) / (width * 1e6);
            assert!((spectrum.variance_hz2() / variance - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn despreading_gives_the_processing_gain() {
        let dsss = victim(0.5, Spread::DirectSequence(32));
        assert_eq!(dsss.admits(&Spectrum::TONE, MHZ(5.0)), 1.0 / 32.0);
        assert!((dsss.admits(&dsss.spectrum(), MHZ(0.0)) - 0.875 / 32.0).abs() < 1e-12);

        let (hopping, still) = (victim(0.5, Spread::Hopping(8)), victim(0.5, Spread::None));
        for interferer in [Spectrum::TONE, still.spectrum()] {
            for offset in [0.0, 0.3, 3.9, 4.4] {
                let channels =
                    (0..8).map(|k| still.admits(&interferer, MHZ(offset - (f64::from(k) - 3.5))));
                assert!(
                    (hopping.admits(&interferer, MHZ(offset)) - channels.sum::<f64>() / 8.0).abs()
                        < 1e-12
                );
            }
        }
    }

    #[test]
    fn the_input_filter_is_a_butterworth_of_order_ten() {
        let tone = |offset| Spectrum::TONE.through_input_filter(MHZ(offset), MHZ(3.0));
        assert_eq!(
            [tone(0.0), tone(-1.5), tone(3.0)],
            [1.0, 0.5, 1.0 / 1_048_577.0]
        );
        let noise_hz = input_filter_noise_bandwidth(MHZ(3.0)).hz();
        assert!((integral(|hz| tone(hz / 1e6)) / noise_hz - 1.0).abs() < 1e-6);
        let wide = Spectrum::flat(MHZ(100.0)).through_input_filter(MHZ(7.0), MHZ(3.0));
        assert!((wide * 100e6 / noise_hz - 1.0).abs() < 1e-3);
        let carrier = Spectrum::raised_cosine(MHZ(1.0), 0.5);
        for offset in [0.0, 1.0, 1.5, 2.5] {
            let expected = integral(|hz| tone(hz / 1e6) * carrier.band.at(hz - offset * 1e6)) / 1e6;
            assert!(
                (carrier.through_input_filter(MHZ(offset), MHZ(3.0)) / expected - 1.0).abs() < 1e-3
            );
        }
    }
}
