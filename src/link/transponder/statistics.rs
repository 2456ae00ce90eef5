//! The statistics of a shaped carrier's envelope, taken once from a fixed stretch of it.

use crate::link::overlap::RaisedCosine;
use crate::random::StreamKey;
use num_complex::Complex64;
use rustfft::FftPlanner;
use std::f64::consts::TAU;

const SYMBOLS: usize = 2048;
const SAMPLES_PER_SYMBOL: usize = 4;
const SAMPLES: usize = SYMBOLS * SAMPLES_PER_SYMBOL;
const AMPLITUDE_BINS: usize = 24;

/// The amplitudes at which a carrier's own distortion is analysed, from high to low. That of PSK
/// keeps its shape, while that of several rings changes with the drive.
const PSK_PROBES: [f64; 1] = [0.8];
const RING_PROBES: [f64; 6] = [1.4, 1.0, 0.8, 0.6, 0.4, 0.15];

/// The points that a carrier's symbols are drawn from, all equally likely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constellation {
    /// This many phases.
    Psk(u32),
    /// Each ring's number of points, and its radius over that of the innermost.
    Rings(&'static [(u32, f64)]),
    /// Four phases, with Q half a symbol behind I.
    Offset,
    /// Any keying with a constant envelope.
    Constant,
}

impl Constellation {
    /// A fixed stretch of random symbols. With rings, each point comes equally often.
    fn symbols(self) -> Vec<Complex64> {
        let random = |index: usize| StreamKey::from_seed(index as u64).bits();
        match self {
            Self::Psk(phases) => (0..SYMBOLS)
                .map(|index| (random(index) % u64::from(phases)) as f64)
                .map(|phase| Complex64::cis(TAU * phase / f64::from(phases)))
                .collect(),
            Self::Offset | Self::Constant => Self::Psk(4)
                .symbols()
                .into_iter()
                .map(|symbol| symbol * Complex64::new(1.0, 1.0))
                .collect(),
            Self::Rings(rings) => {
                let ring = |&(points, radius): &(u32, f64)| {
                    (0..points).map(move |k| {
                        Complex64::from_polar(
                            radius,
                            TAU * (f64::from(k) + 0.5) / f64::from(points),
                        )
                    })
                };
                let points: Vec<_> = rings.iter().flat_map(ring).collect();
                let mut order: Vec<_> = (0..SYMBOLS).collect();
                order.sort_by_key(|&index| random(index));
                order
                    .into_iter()
                    .map(|index| points[index % points.len()])
                    .collect()
            }
        }
    }

    fn probes(self) -> &'static [f64] {
        match self {
            Self::Rings(_) => &RING_PROBES,
            _ => &PSK_PROBES,
        }
    }
}

/// How the power of a signal fluctuates about its mean of 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fluctuation {
    /// `E|x|^4`.
    pub fourth: f64,
    /// `E|x|^6 - (E|x|^4)^2`: the power of its own distortion in a cubic amplifier.
    pub own: f64,
    /// The mean and the variance of the upper half of the spectrum of `|x|^2`, in pulse rates.
    pub ripple_mean: f64,
    pub ripple_variance: f64,
}

/// A carrier of unit power.
#[derive(Debug)]
pub(super) struct CarrierStatistics {
    /// The distribution of the amplitude, as values with their probabilities.
    pub amplitudes: Vec<(f64, f64)>,
    pub fluctuation: Fluctuation,
    /// [`Self::self_share`] at each amplitude that was probed.
    self_shares: Vec<(f64, f64)>,
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

impl CarrierStatistics {
    pub fn new(
        response: impl Fn(f64) -> Complex64,
        rolloff: f64,
        constellation: Constellation,
    ) -> Self {
        // The stretch repeats, so that the pulse filter is exact in the frequency domain.
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(SAMPLES);
        let inverse = planner.plan_fft_inverse(SAMPLES);
        let frequency = |bin: usize| bin.min(SAMPLES - bin) as f64 / SYMBOLS as f64;
        let pulse = RaisedCosine {
            width_hz: 1.0,
            rolloff,
        };
        let filter = |samples: &mut [Complex64]| {
            forward.process(samples);
            for (bin, value) in samples.iter_mut().enumerate() {
                *value *= pulse.at(frequency(bin)).sqrt() / SAMPLES as f64;
            }
            inverse.process(samples);
        };

        let mut signal = vec![Complex64::ZERO; SAMPLES];
        for (sample, symbol) in signal
            .iter_mut()
            .step_by(SAMPLES_PER_SYMBOL)
            .zip(constellation.symbols())
        {
            *sample = symbol;
        }
        filter(&mut signal);
        if matches!(
            constellation,
            Constellation::Offset | Constellation::Constant
        ) {
            let late = signal.iter().cycle().skip(SAMPLES_PER_SYMBOL / 2);
            signal = signal
                .iter()
                .zip(late)
                .map(|(i, q)| Complex64::new(i.re, q.im))
                .collect();
        }
        if constellation == Constellation::Constant {
            // A trace of ripple is left, since the spectrum of none has no shape.
            signal
                .iter_mut()
                .for_each(|sample| *sample /= sample.norm().max(1e-9).powf(0.99));
        }
        let scale = mean(signal.iter().map(Complex64::norm_sqr)).sqrt();
        signal.iter_mut().for_each(|sample| *sample /= scale);
        let powers: Vec<_> = signal.iter().map(Complex64::norm_sqr).collect();

        let mut ripple: Vec<_> = powers
            .iter()
            .map(|power| Complex64::from(power - 1.0))
            .collect();
        forward.process(&mut ripple);
        let ripple_moment = |order| {
            mean(
                ripple
                    .iter()
                    .enumerate()
                    .map(|(bin, value)| value.norm_sqr() * frequency(bin).powi(order)),
            )
        };

        let self_share = |&amplitude: &f64| {
            let mut distortion = distortion(&signal, |of_signal| response(amplitude * of_signal));
            let whole = mean(distortion.iter().map(Complex64::norm_sqr));
            filter(&mut distortion);
            let sampled = mean(
                distortion
                    .iter()
                    .step_by(SAMPLES_PER_SYMBOL)
                    .map(Complex64::norm_sqr),
            );
            (amplitude, sampled / whole.max(f64::MIN_POSITIVE))
        };
        let [fourth, sixth] =
            [2, 3].map(|order| mean(powers.iter().map(|power| power.powi(order))));
        let [ripple_mean, ripple_square] =
            [1, 2].map(|order| ripple_moment(order) / ripple_moment(0));
        Self {
            amplitudes: histogram(&powers),
            fluctuation: Fluctuation {
                fourth,
                own: sixth - fourth * fourth,
                ripple_mean,
                ripple_variance: ripple_square - ripple_mean * ripple_mean,
            },
            self_shares: constellation.probes().iter().map(self_share).collect(),
        }
    }

    /// The share of the carrier's own distortion that is in the matched filter's samples, at an
    /// input power over that of saturation.
    pub fn self_share(&self, level: f64) -> f64 {
        let (amplitude, probes) = (level.sqrt(), &self.self_shares);
        let next = probes.partition_point(|probe| probe.0 > amplitude);
        let (high, low) = (
            probes[next.saturating_sub(1)],
            probes[next.min(probes.len() - 1)],
        );
        if high.0 == low.0 {
            return low.1;
        }
        low.1 + (high.1 - low.1) * (amplitude - low.0) / (high.0 - low.0)
    }
}

/// The tube's output for a signal of unit power, less the part that follows the signal.
fn distortion(signal: &[Complex64], response: impl Fn(f64) -> Complex64) -> Vec<Complex64> {
    let amplify = |x: &Complex64| {
        let amplitude = x.norm_sqr().sqrt().max(1e-9);
        response(amplitude) * x / amplitude
    };
    let output: Vec<_> = signal.iter().map(amplify).collect();
    let gain = output
        .iter()
        .zip(signal)
        .map(|(y, x)| y * x.conj())
        .sum::<Complex64>()
        / SAMPLES as f64;
    output
        .iter()
        .zip(signal)
        .map(|(y, x)| y - gain * x)
        .collect()
}

/// Bins of equal width in amplitude, each at its RMS value so that the power is kept.
fn histogram(powers: &[f64]) -> Vec<(f64, f64)> {
    let peak = powers.iter().copied().fold(0.0, f64::max);
    let mut bins = [(0.0, 0.0); AMPLITUDE_BINS];
    for power in powers {
        let bin = &mut bins
            [(((power / peak).sqrt() * AMPLITUDE_BINS as f64) as usize).min(AMPLITUDE_BINS - 1)];
        *bin = (bin.0 + power, bin.1 + 1.0);
    }
    let filled = bins
        .into_iter()
        .filter(|&(_, count): &(f64, f64)| count > 0.0);
    filled
        .map(|(power, count)| ((power / count).sqrt(), count / SAMPLES as f64))
        .collect()
}
