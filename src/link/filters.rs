//! What a transponder's input and output filters (IMUX and OMUX) do to a carrier that is received
//! with a matched filter, and perhaps an equaliser of one tap a symbol.
//!
//! The pulse at the decision has the spectrum `P(f) = RC(f) H(f)`. Sampling folds it into
//! `F(f) = Σ P(f + k)`, whose mean is the wanted symbol and whose variance is intersymbol interference.

use super::overlap::{Spread, Victim};
use crate::dsp::{ChannelFilters, Filters, RaisedCosine};
use crate::math::bisect;
use crate::units::{Frequency, Loss};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The frequencies across one pulse rate.
const STEPS: usize = 48;
/// The noise that an equaliser is taken to be set for: 15 dB below the carrier.
const EQUALIZED_NOISE: f64 = 0.03;
/// The hop channels that stand for all.
const MOST_HOPS: u32 = 16;

/// Where a receiver samples a pulse that the filters have distorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Behind the filters' mean delay, as ideal synchronisation does.
    MeanDelay,
    /// Where Gardner's detector has its zero.
    Gardner,
    /// The same with each of its terms weighted by `2 - |prompt|²`.
    Weighted {
        /// Whether the symbols are real.
        is_binary: bool,
    },
}

/// What the filters do, as ratios of powers at the decision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Filtering {
    /// The wanted symbol, over that without filters. The output filter's ripple does not count.
    pub signal: f64,
    /// Noise from ahead of the filters, over that without them.
    pub noise: f64,
    /// The intersymbol interference, over the wanted symbol.
    pub distortion: f64,
}

impl Filtering {
    /// Filters that are flat across the carrier.
    pub const NONE: Self = Self {
        signal: 1.0,
        noise: 1.0,
        distortion: 0.0,
    };

    /// The width of a channel that the user does not state, in the span of its carrier.
    pub const USUAL_WIDTH: f64 = 3.0;

    /// Whether a budget counts the filters. It takes them for ideal about a carrier that stands in the
    /// middle of the usual width or more, where they leave it 24 dB or more above its distortion.
    pub fn is_counted(span: Frequency, bandwidth: Frequency, position: Frequency) -> bool {
        bandwidth < span * (Self::USUAL_WIDTH - 1e-9) || position.abs() > bandwidth / 20.0
    }

    /// For a carrier at a position from the centre of filters that are `bandwidth` wide.
    ///
    /// They are those of the waveform chain, at the sample rate that it takes for them unless one is given.
    pub fn new(
        victim: &Victim,
        (shape, bandwidth): (Filters, Frequency),
        position: Frequency,
        samples_per_pulse: Option<f64>,
        timing: Timing,
        equalizes: bool,
    ) -> Self {
        let (chips, hops) = match victim.spread {
            Spread::None => (1, 1),
            Spread::DirectSequence(chips) => (chips, 1),
            Spread::Hopping(channels) => (1, channels),
        };
        let pulse_rate = victim.symbol_rate.bandwidth() * f64::from(chips);
        let (width, position) = (bandwidth / pulse_rate, position / pulse_rate);
        let usual = 2.0 * (shape.roomy_rate(width) / 2.0 - 0.005).ceil();
        let rate = samples_per_pulse
            .filter(|rate| *rate > width)
            .unwrap_or(usual);
        let (filters, pulse) = (
            ChannelFilters::new(shape, width, rate),
            RaisedCosine {
                rolloff: victim.rolloff,
            },
        );
        let delay = filters.mean_delay(pulse, f64::from(hops), position);
        let (tried, mut sums) = (hops.min(MOST_HOPS), [0.0; 3]);
        for hop in 0..tried {
            let offset = ((f64::from(hop) + 0.5) / f64::from(tried) - 0.5) * f64::from(hops);
            let filtered = FilteredPulse::new(&filters, pulse, position + offset, delay);
            let powers = match if hops == 1 {
                filtered.settles(timing)
            } else {
                0.0
            } {
                late if equalizes => filtered.equalized(late),
                late => filtered.powers(late),
            };
            sums = std::array::from_fn(|n| sums[n] + powers[n] / f64::from(tried));
        }
        let [signal, noise, whole] = sums.map(|power| power.max(1e-30));
        let ripple = signal.clamp(
            Loss::from_db(ChannelFilters::RIPPLE_DB).transmittance(),
            1.0,
        );
        Self {
            signal: signal / ripple,
            noise: noise / ripple,
            distortion: (whole / signal - 1.0).max(0.0) / f64::from(chips),
        }
    }
}

/// `P(f)` and `P(f - 1)` at frequencies from 0 to 1, behind some delay.
struct FilteredPulse {
    spectrum: [[Complex64; 2]; STEPS],
    /// The power of white noise at the decision.
    noise: f64,
    /// Its spectrum at those frequencies, once it is sampled.
    folded_noise: [f64; STEPS],
}

fn frequency(step: usize) -> f64 {
    (step as f64 + 0.5) / STEPS as f64
}

impl FilteredPulse {
    fn new(filters: &ChannelFilters, pulse: RaisedCosine, position: f64, delay: f64) -> Self {
        let (mut noise, mut folded_noise) = (0.0, [0.0; STEPS]);
        let mut at = |step: usize, frequency: f64| match pulse.spectrum(frequency.abs()) {
            0.0 => Complex64::ZERO,
            weight => {
                let gain = filters.response(position + frequency);
                noise += weight * gain.norm_sqr() / STEPS as f64;
                folded_noise[step] += weight * gain.norm_sqr();
                gain * Complex64::from_polar(weight, TAU * frequency * delay)
            }
        };
        let spectrum = std::array::from_fn(|step| {
            [at(step, frequency(step)), at(step, frequency(step) - 1.0)]
        });
        Self {
            spectrum,
            noise,
            folded_noise,
        }
    }

    /// The pulses by which a receiver samples later.
    fn settles(&self, timing: Timing) -> f64 {
        match timing {
            Timing::MeanDelay => 0.0,
            Timing::Gardner => {
                let line: Complex64 = self
                    .spectrum
                    .iter()
                    .map(|[upper, lower]| upper * lower.conj())
                    .sum();
                -line.arg() / TAU
            }
            Timing::Weighted { is_binary } => {
                // The mean is `Σ w Re(h* (late - early))` over a pulse of unit power, with `w = |h|²` for
                // complex symbols of one amplitude, and `2 |h|² - 1` for real ones.
                let term = |time: f64| {
                    let [(early, _), (prompt, power), (late, _)] =
                        [time - 0.5, time, time + 0.5].map(|time| self.at(time));
                    let weight = if is_binary {
                        2.0 * prompt.norm_sqr() - power
                    } else {
                        prompt.norm_sqr()
                    };
                    weight * (prompt.conj() * (late - early)).re
                };
                let is_late = |late: f64| {
                    (-2..=2)
                        .map(|symbol| term(late + f64::from(symbol)))
                        .sum::<f64>()
                        < 0.0
                };
                bisect((-0.4, 0.4), 9, is_late).1
            }
        }
    }

    /// The power of the wanted symbol, of white noise, and of all symbols together.
    fn powers(&self, late: f64) -> [f64; 3] {
        let (symbol, whole) = self.at(late);
        [symbol.norm_sqr(), self.noise, whole]
    }

    /// The same behind the equaliser `F* / (|F|² + N)`, scaled so that it leaves the receiver's own noise as it is.
    fn equalized(&self, late: f64) -> [f64; 3] {
        let mut sums = [0.0; 4];
        for ([upper, lower], noise) in self.spectrum.iter().zip(self.folded_noise) {
            let power = (upper + lower * Complex64::cis(-TAU * late)).norm_sqr();
            let (passed, gain) = (
                power / (power + EQUALIZED_NOISE),
                power / (power + EQUALIZED_NOISE).powi(2),
            );
            let terms = [passed, gain * noise, passed * passed, gain];
            sums = std::array::from_fn(|n| sums[n] + terms[n] / STEPS as f64);
        }
        let [symbol, noise, whole, gain] = sums;
        [symbol * symbol, noise, whole].map(|power| power / gain.max(1e-30))
    }

    /// The pulse at a time, and the power of all its samples that are whole pulses from there.
    fn at(&self, late: f64) -> (Complex64, f64) {
        let (mut symbol, mut whole) = (Complex64::ZERO, 0.0);
        let [mut turn, per_step, per_rate] = [frequency(0), 1.0 / STEPS as f64, -1.0]
            .map(|frequency| Complex64::cis(TAU * frequency * late));
        for [upper, lower] in self.spectrum {
            let folded = (upper + lower * per_rate) * turn;
            (symbol, whole, turn) = (symbol + folded, whole + folded.norm_sqr(), turn * per_step);
        }
        (symbol / STEPS as f64, whole / STEPS as f64)
    }
}
