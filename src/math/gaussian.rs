//! The tail of the standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// The Gaussian tail `Q(x)`: the probability that a standard normal exceeds `x`.
pub fn gaussian_tail(x: f64) -> f64 {
    0.5 * libm::erfc(x * FRAC_1_SQRT_2)
}

/// `Q⁻¹`: the value exceeded with a probability strictly between 0 and 1.
///
/// Abramowitz and Stegun 26.2.23, good to 4.5e-4, then two steps of Halley's method.
pub fn gaussian_tail_inverse(probability: f64) -> f64 {
    if probability > 0.5 {
        return -gaussian_tail_inverse(1.0 - probability);
    }
    let t = (-2.0 * probability.ln()).sqrt();
    let rough = t
        - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    (0..2).fold(rough, |x, _| {
        let newton = (gaussian_tail(x) - probability) * TAU.sqrt() * (x * x / 2.0).exp();
        x + newton / (1.0 - x * newton / 2.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Expected values from `scipy.stats.norm.sf`.
    #[test]
    fn the_tail_and_its_inverse_match_scipy() {
        for (x, tail) in [
            (-2.0, 9.772_498_680_518e-1),
            (1.0, 1.586_552_539_315e-1),
            (3.0, 1.349_898_031_630e-3),
            (8.0, 6.220_960_574_272e-16),
        ] {
            assert!((gaussian_tail(x) / tail - 1.0).abs() < 1e-11, "{x}");
            assert!((gaussian_tail_inverse(tail) - x).abs() < 1e-11, "{x}");
        }
    }
}
