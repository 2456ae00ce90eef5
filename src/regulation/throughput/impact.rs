//! A link's mean efficiency and its outage over a year's fades, without interference and with it.

use crate::units::{Fraction, Loss, Ratio};
use std::collections::BTreeMap;
use std::ops::Add;

/// The rarest fade that is asked for, where ITU-R P.618 ends. It holds for the rest of the year.
const RAREST: Fraction = Fraction::from_percent(0.001);
/// From one sampled share of the year to the next is at most this factor, and at most this step.
const SHARE_FACTOR: f64 = 1.05;
const SHARE_STEP: f64 = 0.002;
/// Levels of I/N that cost the same to within this are taken together, at their mean.
const BIN_DB: f64 = 0.01;

/// The spectral efficiency of an adaptive link at a C/(N+I), in bit/s/Hz: ITU-R S.2131, equation 3.
///
/// The one transcription at hand squares `g` in the lowest piece too, which would give 2.78 bit/s/Hz at
/// -8.9 dB. The straight line meets the next piece within 0.002.
pub fn s2131_efficiency(sinr: Ratio) -> f64 {
    match sinr.db() {
        g if g >= 25.02 => 5.944,
        g if g >= 0.0 => 0.5933 + 0.1388 * g + 0.003 * g * g,
        g if g >= -2.5 => 0.5933 + 0.1415 * g + 0.0096 * g * g,
        g if g >= -8.9 => 0.376_643 + 0.030_337 * g,
        _ => 0.0,
    }
}

/// What the weather takes, against the sky in which C/N and I/N are given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fade {
    /// The drop of C/N, with the rise of the noise.
    pub carrier: Loss,
    /// The drop of I/N: the interferer's own fade, and the same rise of the noise.
    pub interference: Loss,
}

/// A year's fades, sampled once for any number of histograms.
#[derive(Clone, Debug)]
pub struct FadeYear(Vec<Sample>);

#[derive(Clone, Copy, Debug)]
struct Sample {
    /// The share of the year with this fade or a deeper one.
    exceeded: f64,
    carrier_db: f64,
    /// What is left of I/N.
    interference: f64,
}

impl FadeYear {
    /// From the fade that is exceeded for a share of the year. It is asked some 650 times, from 0.001 to 100 %.
    pub fn new(mut fade: impl FnMut(Fraction) -> Fade) -> Self {
        let shares = std::iter::successors(Some(RAREST.unit()), |&share| {
            (share < 1.0).then(|| (share * SHARE_FACTOR).min(share + SHARE_STEP).min(1.0))
        });
        let sample = |exceeded: f64| {
            let fade = fade(Fraction::from_unit(exceeded));
            Sample {
                exceeded,
                carrier_db: fade.carrier.db(),
                interference: fade.interference.transmittance(),
            }
        };
        let mut samples: Vec<_> = shares.map(sample).collect();
        samples.insert(
            0,
            Sample {
                exceeded: 0.0,
                ..samples[0]
            },
        );
        Self(samples)
    }

    /// The year of a link with one C/N, under a histogram of I/N: ratios of powers, each with its
    /// ticks. It is unavailable below `threshold`, and carries whatever `efficiency` gives at any C/(N+I).
    pub fn impact(
        &self,
        unfaded: Ratio,
        histogram: impl IntoIterator<Item = (f64, u64)>,
        threshold: Ratio,
        efficiency: impl Fn(Ratio) -> f64,
    ) -> Impact {
        let mut bins = BTreeMap::<i64, (f64, f64)>::new();
        for (i_over_n, ticks) in histogram.into_iter().filter(|&(_, ticks)| ticks > 0) {
            let cost_db = Ratio::from_linear(1.0 + i_over_n).db();
            let (weight, sum) = bins.entry((cost_db / BIN_DB) as i64).or_default();
            *weight += ticks as f64;
            *sum += ticks as f64 * i_over_n;
        }
        let year = |i_over_n| self.under(unfaded, i_over_n, threshold, &efficiency);
        let without = year(0.0);
        let part = |(weight, sum): (f64, f64)| Impact {
            weight,
            sums: [without, year(sum / weight)].map(|means| means.times(weight)),
        };
        bins.into_values()
            .map(part)
            .fold(Impact::default(), Add::add)
    }

    /// Under one I/N. Between samples the efficiency and the C/(N+I) in dB are straight lines.
    fn under(
        &self,
        unfaded: Ratio,
        i_over_n: f64,
        threshold: Ratio,
        efficiency: impl Fn(Ratio) -> f64,
    ) -> Means {
        let state = |sample: &Sample| {
            let cost_db = Ratio::from_linear(1.0 + i_over_n * sample.interference).db();
            let sinr = Ratio::from_db(unfaded.db() - sample.carrier_db - cost_db);
            (
                sample.exceeded,
                efficiency(sinr),
                sinr.db() - threshold.db(),
            )
        };
        let (mut means, mut before) = (Means::default(), state(&self.0[0]));
        for after in self.0[1..].iter().map(state) {
            let (share, low_db, high_db) = (
                after.0 - before.0,
                before.2.min(after.2),
                before.2.max(after.2),
            );
            means.efficiency += share * (before.1 + after.1) / 2.0;
            if high_db < 0.0 {
                means.outage += share;
            } else if low_db < 0.0 {
                means.outage += share * (1.0 - high_db / (high_db - low_db));
            }
            before = after;
        }
        means
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Means {
    efficiency: f64,
    outage: f64,
}

impl Means {
    fn times(self, weight: f64) -> Self {
        Self {
            efficiency: self.efficiency * weight,
            outage: self.outage * weight,
        }
    }
}

/// A link's year, without interference and with it. Those of several geometries add, each with the
/// weight of its ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Impact {
    weight: f64,
    sums: [Means; 2],
}

impl Impact {
    fn means(&self) -> [Means; 2] {
        self.sums.map(|sums| sums.times(1.0 / self.weight.max(1.0)))
    }

    /// The mean efficiency without interference, and with it.
    pub fn efficiency(&self) -> [f64; 2] {
        self.means().map(|means| means.efficiency)
    }

    /// `U0` and `U1`, the shares of the year below the threshold without interference and with it.
    pub fn unavailability(&self) -> [Fraction; 2] {
        self.means().map(|means| Fraction::from_unit(means.outage))
    }

    /// The share of the year's throughput that is lost, unless the link carries nothing anyway.
    pub fn throughput_loss(&self) -> Option<Fraction> {
        let [without, with] = self.efficiency();
        (without > 0.0).then(|| Fraction::from_unit(1.0 - with / without))
    }
}

impl Add for Impact {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            weight: self.weight + other.weight,
            sums: [0, 1].map(|case| Means {
                efficiency: self.sums[case].efficiency + other.sums[case].efficiency,
                outage: self.sums[case].outage + other.sums[case].outage,
            }),
        }
    }
}
