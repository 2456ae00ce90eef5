//! The tail of the standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// The probability of exceeding `x`.
pub fn q(x: f64) -> f64 {
    0.5 * libm::erfc(x * FRAC_1_SQRT_2)
}

/// The value exceeded with a probability strictly between 0 and 1.
///
/// Abramowitz and Stegun 26.2.23, good to 4.5e-4, then two steps of Halley's method.
pub fn q_inverse(probability: f64) -> f64 {
    if probability > 0.5 {
        return -q_inverse(1.0 - probability);
    }
    let t = (-2.0 * probability.ln()).sqrt();
    let rough = t
        - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    (0..2).fold(rough, |x, _| {
        let newton = (q(x) - probability) * TAU.sqrt() * (x * x / 2.0).exp();
        x + newton / (1.0 - x * newton / 2.0)
    })
}
