//! The distribution functions behind the intervals and the closed forms.

use std::f64::consts::{PI, SQRT_2};

/// The Gaussian tail `Q(x)`.
pub fn gaussian_tail(x: f64) -> f64 {
    0.5 * libm::erfc(x / SQRT_2)
}

/// The `x` with `Q(x) = tail`, for a tail of at most one half.
///
/// Newton's method on `ln Q`, which is concave, so it closes in from above.
pub fn gaussian_quantile(tail: f64) -> f64 {
    let mut x = (-2.0 * tail.ln()).sqrt();
    for _ in 0..20 {
        let q = gaussian_tail(x);
        let step = (q / tail).ln() * q * (2.0 * PI).sqrt() * (0.5 * x * x).exp();
        x += step;
        if step.abs() < 1e-9 {
            break;
        }
    }
    x
}
