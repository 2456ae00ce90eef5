//! Welch's method: the mean periodogram of half-overlapping segments under a Hann window.

use num_complex::{Complex32, Complex64};
use rustfft::FftPlanner;
use std::f64::consts::PI;

/// As many bins as leave some thirty segments to average, within what a plot can show.
pub fn bins_for(samples: usize) -> usize {
    (samples / 32).next_power_of_two().clamp(64, 2048)
}

/// Each bin's share of the power, from the lowest frequency up. `None` for too few samples.
pub fn power_shares(samples: &[Complex32], bins: usize) -> Option<Vec<f64>> {
    let fft = FftPlanner::new().plan_fft_forward(bins);
    let window: Vec<_> = (0..bins)
        .map(|i| (PI * i as f64 / bins as f64).sin().powi(2))
        .collect();
    let mut powers = vec![0.0; bins];
    for segment in samples.windows(bins).step_by(bins / 2) {
        let mut spectrum: Vec<_> = (segment.iter().zip(&window))
            .map(|(sample, weight)| Complex64::new(sample.re.into(), sample.im.into()) * weight)
            .collect();
        fft.process(&mut spectrum);
        for (power, line) in powers.iter_mut().zip(spectrum) {
            *power += line.norm_sqr();
        }
    }
    powers.rotate_left(bins / 2);
    let total: f64 = powers.iter().sum();
    (total > 0.0).then(|| powers.iter().map(|power| power / total).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A Hann window leaves two thirds of a tone in its own bin.
    #[test]
    fn a_tone_lands_in_its_bin() {
        let tone: Vec<_> = (0..1024)
            .map(|i| Complex32::cis(-std::f32::consts::TAU * (i % 8) as f32 / 8.0))
            .collect();
        let shares = power_shares(&tone, 64).unwrap();
        assert!((shares[32 - 8] - 2.0 / 3.0).abs() < 1e-6);
        assert_eq!(power_shares(&tone[..10], 64), None);
    }
}
