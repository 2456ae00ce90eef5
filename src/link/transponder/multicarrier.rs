//! Where the intermodulation of many signals falls.
//!
//! It is shared among the third-order products `a b d*` by their powers in a cubic amplifier. With
//! `p` a signal's power, and `m4` and `m6` the moments of its envelope at unit power:
//!
//! | Product | Power | For Gaussian noise |
//! |---|---|---|
//! | `a b d*`, all different | `4 pa pb pd` | the same |
//! | `a a d*` | `m4 pa² pd` | `2 pa² pd` |
//! | `a \|d\|²`, cross-modulation | `4 (m4 - 1) pa pd²` | `4 pa pd²` |
//! | `a \|a\|²` | `(m6 - m4²) pa³` | `2 pa³` |
//!
//! The products of a few signals are listed one by one. Those of many are the convolution of the
//! input spectrum with itself, by FFT, and the difference between the last two columns.

use super::band::Band;
use super::drive::Envelope;
use super::statistics::Fluctuation;
use super::tube::Tube;
use crate::link::overlap::{Spectrum, Spread};
use crate::units::{Frequency, Power};
use num_complex::Complex64;
use rustfft::FftPlanner;
use std::cell::RefCell;

/// The bins of the FFT across the narrowest carrier, and the most in all.
const BINS_PER_CARRIER: f64 = 4.0;
const MOST_BINS: usize = 1 << 17;

/// Signals with more than this share of the input always have their own products listed. In the
/// convolution these would be the small difference of two large terms.
const STRONG_SHARE: f64 = 0.11;

/// What one bin of the convolution costs, in trials of one product against one receiver.
const TRIALS_PER_BIN: usize = 40;

thread_local! {
    static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
}

/// One signal at a tube's input.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    power_w: f64,
    band: Band,
    fluctuation: Fluctuation,
    /// The rate of its pulses, which scales the spectrum of the fluctuation.
    pulse_rate_hz: f64,
    receiver: Option<Receiver>,
}

/// The receiver of a wanted carrier. Its filter has the shape of the carrier's band.
#[derive(Clone, Copy, Debug)]
struct Receiver {
    /// Chips a symbol, or hop channels.
    spreading: f64,
    hops: bool,
    /// The share of the carrier's own distortion that is in the matched filter's samples.
    self_share: f64,
}

impl Component {
    /// The carrier that a tube is prepared for, at an offset from the channel's centre.
    pub fn carrier(tube: &Tube, power: Power, offset: Frequency) -> Self {
        let band = band(&tube.victim.spectrum(), offset);
        let hops = matches!(tube.victim.spread, Spread::Hopping(_));
        let symbol_rate_hz = tube.victim.symbol_rate.baud();
        Self {
            power_w: power.watts(),
            band,
            fluctuation: tube.statistics.fluctuation,
            pulse_rate_hz: if hops { symbol_rate_hz } else { band.width_hz },
            receiver: Some(Receiver {
                spreading: band.width_hz / symbol_rate_hz,
                hops,
                self_share: tube.statistics.self_share(1.0),
            }),
        }
    }

    /// What is left of noise or a foreign signal behind an input filter that is `passband` wide.
    pub fn other(
        power: Power,
        envelope: Envelope,
        spectrum: &Spectrum,
        offset: Frequency,
        passband: Frequency,
    ) -> Self {
        let whole = band(spectrum, offset);
        let [low, high] = [-0.5, 0.5].map(|side| whole.centre_hz + side * whole.width_hz);
        let [low, high] =
            [-0.5, 0.5].map(|side| f64::clamp(side * passband.hz(), low, high.max(low)));
        let left = (high - low) / whole.width_hz.max(f64::MIN_POSITIVE);
        Self {
            power_w: power.watts(),
            band: Band {
                centre_hz: (low + high) / 2.0,
                width_hz: high - low,
                edge_hz2: whole.edge_hz2 * left * left,
            },
            fluctuation: envelope.fluctuation(),
            pulse_rate_hz: high - low,
            receiver: None,
        }
    }

    /// The two halves of the spectrum of `|x|²`, less its mean.
    fn ripple(&self) -> [Band; 2] {
        let upper = Band {
            centre_hz: self.fluctuation.ripple_mean * self.pulse_rate_hz,
            width_hz: 0.0,
            edge_hz2: self.fluctuation.ripple_variance * self.pulse_rate_hz.powi(2),
        };
        [upper.mirrored(), upper]
    }

    /// The power of each half.
    fn ripple_w2(&self) -> f64 {
        (self.fluctuation.fourth - 1.0) / 2.0 * self.power_w.powi(2)
    }

    fn own_product(&self) -> Band {
        self.band.times(self.band).times(self.band.mirrored())
    }
}

fn band(spectrum: &Spectrum, offset: Frequency) -> Band {
    let width_hz = spectrum.flat_width_hz();
    Band {
        centre_hz: offset.hz(),
        width_hz,
        edge_hz2: (spectrum.variance_hz2() - width_hz * width_hz / 12.0).max(0.0),
    }
}

/// For each wanted carrier in turn, the share of all intermodulation that reaches its decision.
pub fn intermodulation_shares(components: &[Component]) -> Vec<f64> {
    let grid = Grid::new(components);
    let carriers = components.iter().filter(|one| one.receiver.is_some());
    let trials = components.len().pow(3) * (carriers.count() + 4) / 2;
    let least_listed = match trials <= TRIALS_PER_BIN * grid.bins {
        true => 0.0,
        false => STRONG_SHARE,
    };
    shares(components, least_listed, &grid)
}

/// The same, with the products listed among the signals that have at least a share of the input.
fn shares(components: &[Component], least_listed: f64, grid: &Grid) -> Vec<f64> {
    let total_w: f64 = components.iter().map(|one| one.power_w).sum();
    let scaled = components.iter().map(|one| Component {
        power_w: one.power_w / total_w.max(f64::MIN_POSITIVE),
        ..*one
    });
    let scaled: Vec<_> = scaled.collect();
    let is_listed = |one: &Component| one.power_w >= least_listed;
    let (listed, rest): (Vec<_>, Vec<_>) = scaled.iter().partition(|one| is_listed(one));
    let carriers: Vec<_> = (scaled.iter())
        .filter_map(|one| Some((one, one.receiver?)))
        .collect();

    let mut in_band = vec![0.0; carriers.len()];
    list_products(&listed, |power, band| {
        for (sum, (carrier, _)) in in_band.iter_mut().zip(&carriers) {
            *sum += power * band.through(carrier.band);
        }
    });
    if !rest.is_empty() {
        let spectrum = grid.convolve(&listed, &rest);
        for (sum, (carrier, _)) in in_band.iter_mut().zip(&carriers) {
            *sum += grid.through(&spectrum, carrier.band).max(0.0);
        }
    }

    let beyond_gaussian = |one: &Component| {
        let (p, Fluctuation { fourth, own, .. }) = (one.power_w, one.fluctuation);
        5.0 * (fourth - 2.0) * p * p * (1.0 - p) + (own - 2.0) * p * p * p
    };
    let whole = 2.0 + scaled.iter().map(beyond_gaussian).sum::<f64>();
    for (sum, &(carrier, receiver)) in in_band.iter_mut().zip(&carriers) {
        // A carrier's own distortion keeps time with its symbols, and follows its hops.
        let own = carrier.fluctuation.own * carrier.power_w.powi(3);
        *sum = (*sum - own * carrier.own_product().through(carrier.band)).max(0.0);
        *sum /= receiver.spreading;
        *sum += own * receiver.self_share
            / if receiver.hops {
                1.0
            } else {
                receiver.spreading
            };
        if receiver.hops {
            *sum += cross_modulation_of_hopper(carrier, &scaled) * (1.0 - 1.0 / receiver.spreading);
        }
        *sum = (*sum / whole).clamp(0.0, 1.0);
    }
    in_band
}

/// Cross-modulation follows a carrier from hop to hop, so hopping does not dilute it.
fn cross_modulation_of_hopper(carrier: &Component, all: &[Component]) -> f64 {
    let hop = Band {
        width_hz: carrier.pulse_rate_hz,
        ..carrier.band
    };
    let others = all.iter().filter(|other| !std::ptr::eq(*other, carrier));
    let in_band =
        others.map(|other| 2.0 * other.ripple_w2() * hop.times(other.ripple()[0]).through(hop));
    4.0 * carrier.power_w * in_band.sum::<f64>()
}

/// Hands over the power and the spectrum of each product.
fn list_products(signals: &[&Component], mut take: impl FnMut(f64, Band)) {
    for (i, a) in signals.iter().enumerate() {
        take(a.fluctuation.own * a.power_w.powi(3), a.own_product());
        for (k, d) in signals.iter().enumerate().filter(|&(k, _)| k != i) {
            let (beat_w2, beat) = (a.power_w * d.power_w, a.band.times(d.band.mirrored()));
            take(
                a.fluctuation.fourth * a.power_w * beat_w2,
                beat.times(a.band),
            );
            for half in d.ripple() {
                take(4.0 * a.power_w * d.ripple_w2(), a.band.times(half));
            }
            for (_, b) in signals[..i].iter().enumerate().filter(|&(j, _)| j != k) {
                take(4.0 * b.power_w * beat_w2, beat.times(b.band));
            }
        }
    }
}

/// Bins of frequency about the middle of the input. They repeat after twice its span, so that no
/// third-order product folds back into it.
struct Grid {
    middle_hz: f64,
    step_hz: f64,
    bins: usize,
}

impl Grid {
    fn new(components: &[Component]) -> Self {
        let (mut low, mut high, mut narrowest) = (f64::MAX, f64::MIN, f64::MAX);
        for Component { band, receiver, .. } in components {
            low = low.min(band.centre_hz - band.half_width_hz());
            high = high.max(band.centre_hz + band.half_width_hz());
            if receiver.is_some() {
                narrowest = narrowest.min(band.width_hz);
            }
        }
        let period_hz = 2.0 * (high - low + narrowest);
        let wanted = (period_hz / narrowest * BINS_PER_CARRIER) as usize;
        let bins = wanted.clamp(64, MOST_BINS).next_power_of_two();
        Self {
            middle_hz: (low + high) / 2.0,
            step_hz: period_hz / bins as f64,
            bins,
        }
    }

    /// The bins that a band about the grid's middle covers, each with its share of the band.
    fn cover(&self, band: Band) -> impl Iterator<Item = (usize, f64)> {
        let [first, last] = [-1.0, 1.0].map(|side| {
            ((band.centre_hz + side * band.half_width_hz()) / self.step_hz + side * 0.501).trunc()
                as i64
        });
        (first - 1..=last + 1).map(move |bin| {
            let filter = Band {
                centre_hz: bin as f64 * self.step_hz,
                width_hz: self.step_hz,
                edge_hz2: 0.0,
            };
            (bin as usize & (self.bins - 1), band.through(filter))
        })
    }

    fn centred(&self, band: Band) -> Band {
        Band {
            centre_hz: band.centre_hz - self.middle_hz,
            ..band
        }
    }

    /// What a filter passes of a spectrum.
    fn through(&self, spectrum: &[f64], filter: Band) -> f64 {
        let bins = self.cover(self.centred(filter));
        bins.map(|(bin, share)| spectrum[bin] * share).sum::<f64>() * filter.width_hz / self.step_hz
    }

    /// The autocorrelation of a sum of bands.
    fn lags(&self, bands: impl Iterator<Item = (f64, Band)>) -> Vec<Complex64> {
        let mut values = vec![Complex64::ZERO; self.bins];
        let mut is_empty = true;
        for (power, band) in bands {
            is_empty = false;
            (self.cover(band)).for_each(|(bin, share)| values[bin].re += power * share);
        }
        if !is_empty {
            PLANNER
                .with_borrow_mut(|planner| planner.plan_fft_inverse(self.bins))
                .process(&mut values);
        }
        values
    }

    /// The autocorrelation of some signals' sum, and by how much those of their `4 |x|²` and their
    /// `x²` differ from Gaussian noise's.
    fn correlations(&self, signals: &[&Component]) -> [Vec<Complex64>; 3] {
        let each = || signals.iter().map(|one| (one, self.centred(one.band)));
        let ripples = each().flat_map(|(one, band)| {
            let [lower, upper] = one.ripple().map(|half| (4.0 * one.ripple_w2(), half));
            let gaussian = (-4.0 * one.power_w.powi(2), band.times(band.mirrored()));
            [lower, upper, gaussian]
        });
        let squares = each().map(|(one, band)| {
            let excess = one.fluctuation.fourth - 2.0;
            (excess * one.power_w.powi(2), band.times(band))
        });
        [
            self.lags(each().map(|(one, band)| (one.power_w, band))),
            self.lags(ripples),
            self.lags(squares),
        ]
    }

    /// The spectrum of all products in which one of the `rest` takes part.
    fn convolve(&self, listed: &[&Component], rest: &[&Component]) -> Vec<f64> {
        let [s, s_ripple, s_square] = self.correlations(listed);
        let [w, w_ripple, w_square] = self.correlations(rest);
        let product = |lag: usize| {
            let (s, w) = (s[lag], w[lag]);
            let all = s + w;
            2.0 * (all * all.norm_sqr() - s * s.norm_sqr())
                + (w * s_ripple[lag] + w.conj() * s_square[lag])
                + (all * w_ripple[lag] + all.conj() * w_square[lag])
        };
        let mut products: Vec<_> = (0..self.bins).map(product).collect();
        PLANNER
            .with_borrow_mut(|planner| planner.plan_fft_forward(self.bins))
            .process(&mut products);
        let mut spectrum: Vec<_> = (products.iter())
            .map(|value| value.re / self.bins as f64)
            .collect();
        // The last term has each signal modulate itself as it does the others. Its own product
        // takes the place of that.
        for one in rest {
            let Fluctuation { fourth, own, .. } = one.fluctuation;
            let [lower, upper] = (one.ripple())
                .map(|half| (-4.0 * one.power_w * one.ripple_w2(), one.band.times(half)));
            let own = (
                (own + 4.0 - fourth) * one.power_w.powi(3),
                one.own_product(),
            );
            for (power, band) in [lower, upper, own] {
                let bins = self.cover(self.centred(band));
                bins.for_each(|(bin, share)| spectrum[bin] += power * share);
            }
        }
        spectrum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn carrier(power_w: f64, centre_hz: f64, width_hz: f64, envelope: Envelope) -> Component {
        Component {
            power_w,
            band: Band {
                centre_hz,
                width_hz,
                edge_hz2: 0.0,
            },
            fluctuation: envelope.fluctuation(),
            pulse_rate_hz: width_hz,
            receiver: Some(Receiver {
                spreading: 1.0,
                hops: false,
                self_share: 2.0 / 3.0,
            }),
        }
    }

    /// Two thirds of each product are within the band of the carrier that it lands on.
    #[test]
    fn even_tones_get_the_products_that_land_on_them() {
        const N: i32 = 8;
        let tones: Vec<_> = (0..N)
            .map(|k| carrier(1.0, f64::from(k) * 10.0, 1.0, Envelope::Constant))
            .collect();
        let (mut landed, mut all) = ([0.0; N as usize], 0.0);
        for (a, b, d) in (0..N.pow(3)).map(|i| (i % N, i / N % N, i / N / N)) {
            if a <= b && d != a && d != b {
                let power = if a == b { 1.0 } else { 4.0 };
                all += power;
                if (0..N).contains(&(a + b - d)) {
                    landed[(a + b - d) as usize] += power;
                }
            }
        }
        for (share, landed) in intermodulation_shares(&tones).into_iter().zip(landed) {
            assert!((share - 2.0 / 3.0 * landed / all).abs() < 1e-9, "{share}");
        }
    }

    /// The density of the products of a flat band is `3/4 - f²` within it.
    #[test]
    fn many_carriers_side_by_side_get_the_parabola_of_noise() {
        let at = |k: usize| (k as f64 - 99.5) / 200.0;
        let carriers: Vec<_> = (0..200)
            .map(|k| carrier(1.0, at(k), 1.0 / 200.0, Envelope::NoiseLike))
            .collect();
        for (k, share) in intermodulation_shares(&carriers).into_iter().enumerate() {
            assert!((200.0 * share / (0.75 - at(k).powi(2)) - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn the_convolution_gives_what_the_list_does() {
        // The bins' width costs 1 %. Beside a far stronger carrier, what is left in a narrow one is the
        // tail of that carrier's ripple, whose shape the list only approximates.
        for (strongest_w, tolerance) in [(1.0, 0.02), (8.0, 0.02), (1000.0, 0.2)] {
            let carriers: Vec<_> = (0..14_u32)
                .map(|k| {
                    let power_w = if k == 3 { strongest_w } else { 1.0 };
                    let centre_hz = f64::from(k * 3 + k * k % 5 / 4);
                    carrier(power_w, centre_hz, f64::from(1 + k % 2), Envelope::Psk)
                })
                .collect();
            let grid = Grid::new(&carriers);
            let [listed, convolved] =
                [0.0, STRONG_SHARE].map(|least| shares(&carriers, least, &grid));
            for (listed, convolved) in listed.into_iter().zip(convolved) {
                assert!(
                    (convolved / listed - 1.0).abs() < tolerance,
                    "{strongest_w} W: {listed} {convolved}"
                );
            }
        }
    }
}
