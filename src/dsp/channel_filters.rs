//! A transponder channel's input filter (IMUX) and output filter (OMUX).
//!
//! Frequencies are in pulse rates, from the channel's centre.

use super::{LowPass, RaisedCosine};
use crate::units::Frequency;
use num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// The shape of a transponder's input filter (IMUX) and output filter (OMUX).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Filters {
    /// A Butterworth and a Chebyshev filter of order 10, after Kohl (1997).
    #[default]
    ButterworthChebyshev,
    /// The reference filters of DVB-S2, in the fit of Dimitrov (2016), scaled from 36 MHz.
    #[serde(rename = "dvb-s2")]
    DvbS2,
}

impl Filters {
    /// The width that goes with the shape, if one does.
    pub(crate) fn own_bandwidth(self) -> Option<Frequency> {
        (self == Self::DvbS2).then_some(Frequency::from_hz(36e6))
    }

    /// The samples a pulse that leave room between the filters' edge and Nyquist, which keeps their
    /// shape near the analogue one.
    pub(crate) fn roomy_rate(self, width: f64) -> f64 {
        match self {
            Self::ButterworthChebyshev => 1.25 * width + 2.0,
            Self::DvbS2 => 4.5 * width,
        }
    }

    /// How far the input filter is down at this multiple of its edge, at least.
    pub(crate) fn stopped_db(self, distance: f64) -> f64 {
        // A Butterworth filter of order 10 falls by 200 dB a decade.
        let falling = 200.0 * distance.max(1.0).log10();
        match self {
            Self::ButterworthChebyshev => falling,
            Self::DvbS2 => falling.min(34.0),
        }
    }
}

/// Both filters of a channel, at one sample rate.
#[derive(Clone, Copy)]
pub struct ChannelFilters {
    pub input: LowPass,
    pub output: LowPass,
    samples_per_pulse: f64,
}

impl ChannelFilters {
    /// The pass-band ripple of the output filter.
    pub const RIPPLE_DB: f64 = 0.1;

    pub fn new(shape: Filters, width: f64, samples_per_pulse: f64) -> Self {
        let edge = width / 2.0 / samples_per_pulse;
        let (input, output) = match shape {
            Filters::ButterworthChebyshev => (
                LowPass::butterworth(edge),
                LowPass::chebyshev(edge, Self::RIPPLE_DB),
            ),
            // With the edge at 18 MHz and samples at 288 MHz, the stop bands start at 23 and 28.6 MHz.
            Filters::DvbS2 => (
                LowPass::inverse_chebyshev(edge, 7, 1.2885, 34.0),
                LowPass::inverse_chebyshev(edge, 5, 1.6214, 38.0),
            ),
        };
        Self {
            input,
            output,
            samples_per_pulse,
        }
    }

    /// The complex gain of both together.
    pub fn response(&self, frequency: f64) -> Complex64 {
        let cycles = (frequency / self.samples_per_pulse).clamp(-0.5, 0.5);
        self.input.response(cycles) * self.output.response(cycles)
    }

    /// The delay of a carrier at a position, in pulses: the slope of the straight line that best fits
    /// the filters' phase, weighted by the power that they pass. Its pulses, or its hop channels,
    /// cover `span`.
    pub fn mean_delay(&self, pulse: RaisedCosine, span: f64, position: f64) -> f64 {
        const STEPS: u32 = 512;
        let (mut before, mut phase) = (Complex64::ONE, 0.0);
        // The weighted sums of 1, f, f², the phase, and f times the phase.
        let mut sums = [0.0; 5];
        for step in 0..STEPS {
            let frequency =
                ((f64::from(step) + 0.5) / f64::from(STEPS) - 0.5) * (span + pulse.rolloff);
            let gain = self.response(position + frequency);
            phase += (gain * before.conj()).arg();
            before = gain;
            let weight =
                gain.norm_sqr() * pulse.spectrum((frequency.abs() - (span - 1.0) / 2.0).max(0.0));
            let terms = [
                1.0,
                frequency,
                frequency * frequency,
                phase,
                frequency * phase,
            ];
            sums = std::array::from_fn(|n| sums[n] + weight * terms[n]);
        }
        let [mass, mean, square, phase, moment] = sums;
        let delay = (mean * phase - mass * moment) / (mass * square - mean * mean) / TAU;
        // Far outside the channel nothing passes, and any delay will do.
        if delay.is_finite() {
            delay.clamp(0.0, 64.0)
        } else {
            0.0
        }
    }

    /// The delay near that at which pulses have the least intersymbol interference. The two differ
    /// where the group delay rises toward the band's edges, which fold onto each other.
    pub fn clearest_delay(&self, pulse: RaisedCosine, position: f64) -> f64 {
        const STEPS: u32 = 128;
        let folded: Vec<_> = (0..STEPS)
            .map(|step| (f64::from(step) + 0.5) / f64::from(STEPS))
            .map(|at| {
                [at, at - 1.0]
                    .map(|at| (at, self.response(position + at) * pulse.spectrum(at.abs())))
            })
            .collect();
        let wanted_share = |delay: f64| {
            let delayed = |&(at, gain): &(f64, Complex64)| gain * Complex64::cis(TAU * at * delay);
            let gains = folded
                .iter()
                .map(|pair| pair.iter().map(delayed).sum::<Complex64>());
            let (sum, power) = gains.fold((Complex64::ZERO, 1e-300), |(sum, power), gain| {
                (sum + gain, power + gain.norm_sqr())
            });
            sum.norm_sqr() / power
        };
        let mean = self.mean_delay(pulse, 1.0, position);
        let tried = (-60..=60).map(|step| (mean + f64::from(step) / 200.0).max(0.0));
        let best = tried
            .map(|delay| (delay, wanted_share(delay)))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(mean, |(delay, _)| delay)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "reads ../shared"]
    fn the_dvb_s2_filters_have_the_tabulated_gains_and_delays() {
        let filters = ChannelFilters::new(Filters::DvbS2, 36.0, 288.0);
        let rows = crate::reference::table("coding/dvbs2/channel/imux_omux_chebyshev.csv");
        for (filter, name) in [(filters.input, "imux"), (filters.output, "omux")] {
            let gain = |mhz: f64| filter.response(mhz / 288.0);
            let delay_ns = |mhz: f64| (gain(mhz - 0.005) / gain(mhz + 0.005)).arg() / TAU * 1e5;
            for row in rows.iter().filter(|row| row.number("offset_mhz") <= 19.0) {
                let mhz = row.number("offset_mhz");
                assert!(
                    (20.0 * gain(mhz).norm().log10() - row.number(&format!("{name}_gain_db")))
                        .abs()
                        < 0.05,
                    "{name} {mhz}"
                );
                assert!(
                    (delay_ns(mhz) - delay_ns(0.0) - row.number(&format!("{name}_delay_ns"))).abs()
                        < 1.0,
                    "{name} {mhz}"
                );
            }
        }
    }
}
