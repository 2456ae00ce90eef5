//! The transforms of a rectangle, a ring and a disc.

use std::f64::consts::PI;

/// The Bessel function of the first kind and order 0.
#[cfg(test)]
pub use libm::j0 as bessel_j0;
/// The Bessel function of the first kind and order 1.
pub use libm::j1 as bessel_j1;

/// `sin(πx) / (πx)`
pub fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}
