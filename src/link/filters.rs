//! What a transponder's input and output filters (IMUX and OMUX) do to a carrier that is received
//! with a matched filter and no equaliser.
//!
//! The pulse at the decision has the spectrum `P(f) = RC(f) H(f)`. Sampling folds it into
//! `F(f) = Σ P(f + k)`, whose mean is the wanted symbol and whose variance is intersymbol interference.

use super::overlap::{Spread, Victim};
use crate::dsp::{ChannelFilters, RaisedCosine};
use crate::units::{Frequency, Loss};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The frequencies across one pulse rate.
const STEPS: usize = 48;
/// The hop channels that stand for all.
const MOST_HOPS: u32 = 16;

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
        bandwidth: Frequency,
        position: Frequency,
        samples_per_pulse: Option<f64>,
    ) -> Self {
        let (chips, hops) = match victim.spread {
            Spread::None => (1, 1),
            Spread::DirectSequence(chips) => (chips, 1),
            Spread::Hopping(channels) => (1, channels),
        };
        let pulse_rate = victim.symbol_rate.bandwidth() * f64::from(chips);
        let (width, position) = (bandwidth / pulse_rate, position / pulse_rate);
        let usual = 2.0 * (ChannelFilters::roomy_rate(width) / 2.0 - 0.005).ceil();
        let rate = samples_per_pulse
            .filter(|rate| *rate > width)
            .unwrap_or(usual);
        let (filters, pulse) = (
            ChannelFilters::new(width, rate),
            RaisedCosine {
                rolloff: victim.rolloff,
            },
        );
        let delay = filters.mean_delay(pulse, f64::from(hops), position);
        let (tried, mut sums) = (hops.min(MOST_HOPS), [0.0; 3]);
        for hop in 0..tried {
            let offset = ((f64::from(hop) + 0.5) / f64::from(tried) - 0.5) * f64::from(hops);
            let powers = powers(&filters, pulse, position + offset, delay);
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

/// The power of the wanted symbol, of white noise, and of all symbols together.
fn powers(filters: &ChannelFilters, pulse: RaisedCosine, position: f64, delay: f64) -> [f64; 3] {
    let (mut symbol, mut noise, mut whole) = (Complex64::ZERO, 0.0, 0.0);
    for step in 0..STEPS {
        let mut folded = Complex64::ZERO;
        let upper = (step as f64 + 0.5) / STEPS as f64;
        for frequency in [upper, upper - 1.0] {
            let weight = pulse.spectrum(frequency.abs());
            if weight > 0.0 {
                let gain = filters.response(position + frequency);
                folded += gain * Complex64::from_polar(weight, TAU * frequency * delay);
                noise += weight * gain.norm_sqr();
            }
        }
        symbol += folded;
        whole += folded.norm_sqr();
    }
    let steps = STEPS as f64;
    [(symbol / steps).norm_sqr(), noise / steps, whole / steps]
}
