//! What the keys mean: the power and delay of each path, the Doppler shift of each ray, and the
//! channel's statistics that follow from them.

use super::{Fading, FadingKind, Spectrum};
use crate::units::{Angle, Duration, Frequency, Loss, Ratio};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The paths that stand for an exponential profile.
const EXPONENTIAL_PATHS: u32 = 12;

/// The correlation at which the coherence bandwidth and time are read, `c` of (2.49) and (2.52).
const COHERENT: f64 = 0.5;

/// A delay in seconds or a Doppler shift in hertz, with its share of the scattered power.
pub(super) type Line = (f64, f64);

impl Fading {
    /// Whether there are echoes, so that the gain differs across the band.
    pub fn is_selective(&self) -> bool {
        self.delay_spread
            .is_some_and(|spread| spread > Duration::ZERO)
            || self
                .taps
                .iter()
                .flatten()
                .any(|tap| tap.delay > Duration::ZERO)
    }

    /// The frequency step at which the scattered rays' correlation falls to one half, (2.49), if it does.
    pub fn coherence_bandwidth(&self) -> Option<Frequency> {
        decorrelation(&self.paths()).map(Frequency::from_hz)
    }

    /// The time in which it does, (2.52).
    pub fn coherence_time(&self) -> Option<Duration> {
        decorrelation(&self.doppler_lines(987)).map(Duration::from_seconds)
    }

    /// Roughly how long a fade lasts; infinite where shadowing or a standstill outlasts a burst.
    pub fn fade_duration(&self) -> Duration {
        let spread_hz = if self.shadowing().is_some() {
            0.0
        } else {
            rms_spread(&self.doppler_lines(34))
        };
        Duration::from_seconds(0.1 / spread_hz)
    }

    /// The function `s -> E exp(-s |h|²)` of the narrowband gain `h`.
    pub fn laplace_transform(&self) -> impl Fn(f64) -> f64 {
        let (direct, nakagami) = (self.direct_share(), self.m);
        let shadows_everything = self.kind == FadingKind::Shadowed;
        // The trapezoidal rule over the Gaussian loss.
        let shadows: Vec<_> = match self.shadowing() {
            None => vec![(1.0, 1.0)],
            Some((mean, deviation)) => (-12..=12)
                .map(|step| f64::from(step) / 2.0)
                .map(|z| {
                    (
                        (mean + deviation * z).transmittance(),
                        (-z * z / 2.0).exp() / (2.0 * TAU.sqrt()),
                    )
                })
                .collect(),
        };
        move |s| match nakagami {
            Some(m) => (-m * (s / m).ln_1p()).exp(),
            None => {
                let rice = |&(shadow, weight): &(f64, f64)| {
                    let scattered = (1.0 - direct) * if shadows_everything { shadow } else { 1.0 };
                    let divisor = 1.0 + s * scattered;
                    weight * (-s * direct * shadow / divisor).exp() / divisor
                };
                shadows.iter().map(rice).sum()
            }
        }
    }

    /// The direct ray's share of the unshadowed power, `K / (K + 1)`.
    pub(super) fn direct_share(&self) -> f64 {
        self.k_factor
            .map(Ratio::linear)
            .map_or(0.0, |k| k / (k + 1.0))
    }

    /// The mean and the standard deviation of the shadowing loss.
    pub(super) fn shadowing(&self) -> Option<(Loss, Loss)> {
        Some((self.shadow_loss.unwrap_or_default(), self.shadow_deviation?))
    }

    /// The inverse of the shadowing's correlation time.
    pub(super) fn shadow_rate_hz(&self) -> f64 {
        self.shadow_time
            .map_or(self.max_doppler_hz() / 20.0, |time| time.seconds().recip())
    }

    pub(super) fn max_doppler_hz(&self) -> f64 {
        self.max_doppler.unwrap_or_default().hz()
    }

    fn heading_rad(&self) -> f64 {
        self.heading.map_or(PI / 2.0, Angle::radians)
    }

    /// The direct ray's Doppler shift, (2.77).
    pub(super) fn direct_doppler_hz(&self) -> f64 {
        self.max_doppler_hz() * self.heading_rad().cos() * self.elevation.unwrap_or_default().cos()
    }

    /// The shift of a scattered ray, (2.77), from two numbers between 0 and 1 that pick its azimuth and
    /// its elevation. Uniform numbers give the spectra (2.75), (2.76) and (2.80).
    pub(super) fn ray_doppler_hz(&self, around: f64, up: f64) -> f64 {
        let radians = |angle: Option<Angle>| angle.unwrap_or_default().radians();
        let elevation = radians(self.elevation) + (up - 0.5) * radians(self.elevation_spread);
        self.max_doppler_hz()
            * match self.spectrum.unwrap_or_default() {
                Spectrum::Jakes => (PI * around).cos(),
                Spectrum::Sector => {
                    (self.heading_rad() + (around - 0.5) * radians(self.beamwidth)).cos()
                        * elevation.cos()
                }
                Spectrum::Elevation => (PI * around).cos() * elevation.cos(),
                Spectrum::Flat => 2.0 * around - 1.0,
            }
    }

    /// The Doppler spectrum on a Fibonacci lattice of directions.
    fn doppler_lines(&self, count: u32) -> Vec<Line> {
        let golden = (5f64.sqrt() - 1.0) / 2.0;
        (0..count)
            .map(|i| f64::from(i) + 0.5)
            .map(|i| {
                (
                    self.ray_doppler_hz(i / f64::from(count), (i * golden).fract()),
                    1.0 / f64::from(count),
                )
            })
            .collect()
    }

    /// The scattered paths.
    pub(super) fn paths(&self) -> Vec<Line> {
        if let Some(taps) = &self.taps {
            let power = |tap: &super::Tap| tap.power.unwrap_or_default().linear();
            let total: f64 = taps.iter().map(power).sum();
            return taps
                .iter()
                .map(|tap| (tap.delay.seconds(), power(tap) / total))
                .collect();
        }
        let Some(spread) = self.delay_spread.filter(|_| self.is_selective()) else {
            return vec![(0.0, 1.0)];
        };
        // (2.58) in ever longer slices, each at its centroid, stretched to the exact RMS spread.
        let beyond = |slice: u32| {
            let edge = f64::from(slice * (slice + 12)) / 48.0;
            let share = if slice < EXPONENTIAL_PATHS {
                (-edge).exp()
            } else {
                0.0
            };
            (share * (edge + 1.0), share)
        };
        let slice = |i| {
            let share = beyond(i).1 - beyond(i + 1).1;
            ((beyond(i).0 - beyond(i + 1).0) / share, share)
        };
        let paths: Vec<_> = (0..EXPONENTIAL_PATHS).map(slice).collect();
        let stretch = spread.seconds() / rms_spread(&paths);
        paths
            .into_iter()
            .map(|(delay, share)| (delay * stretch, share))
            .collect()
    }
}

fn rms_spread(lines: &[Line]) -> f64 {
    let mean: f64 = lines.iter().map(|(at, share)| at * share).sum();
    lines
        .iter()
        .map(|(at, share)| (at - mean).powi(2) * share)
        .sum::<f64>()
        .sqrt()
}

/// The first lag at which the Fourier transform of the lines falls to [`COHERENT`].
fn decorrelation(lines: &[Line]) -> Option<f64> {
    let correlation = |lag: f64| {
        lines
            .iter()
            .map(|(at, share)| Complex64::from_polar(*share, TAU * at * lag))
            .sum::<Complex64>()
            .norm()
    };
    let step = Some(0.004 / rms_spread(lines)).filter(|step| step.is_finite())?;
    let mut before = 1.0;
    (1..2000).find_map(|i| {
        let now = correlation(f64::from(i) * step);
        let overshoot = (COHERENT - now) / (before - now);
        before = now;
        (now <= COHERENT).then_some((f64::from(i) - overshoot) * step)
    })
}
