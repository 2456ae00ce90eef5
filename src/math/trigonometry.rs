//! Trigonometry that can be inlined. Orbits and spectral overlaps spend much of their time in the C
//! library's otherwise.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4};

/// π/2 in two parts. The first has 33 bits, so that its multiples up to 2²⁰ are exact.
const QUARTER_TURN: f64 = f64::from_bits(FRAC_PI_2.to_bits() >> 20 << 20);
const QUARTER_TURN_REST: f64 = 6.077_100_506_506_192e-11;
/// Adding this rounds to a whole number, which is then the lowest bits of the sum.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// The coefficients `±1 / n!` of Taylor's series, for every second `n` after `first`.
const fn taylor(first: usize) -> [f64; 8] {
    let (mut coefficients, mut term, mut k) = ([0.0; 8], 1.0, 0);
    while k < 8 {
        let n = first + 2 * k + 2;
        term /= -((n * (n - 1)) as f64);
        coefficients[k] = term;
        k += 1;
    }
    coefficients
}

/// Good to 3e-16.
#[inline(always)]
pub fn sin_cos(radians: f64) -> (f64, f64) {
    if radians.abs() < 0.002 {
        let square = radians * radians;
        return (
            radians - radians * square * (1.0 / 6.0),
            1.0 - square * (0.5 - square * (1.0 / 24.0)),
        );
    }
    if radians.abs() > 1e6 {
        return radians.sin_cos();
    }
    let rounded = radians * FRAC_2_PI + ROUNDER;
    let quarters = rounded - ROUNDER;
    let x = radians - quarters * QUARTER_TURN - quarters * QUARTER_TURN_REST;
    let (x2, x4) = (x * x, x * x * (x * x));
    let series = |c: [f64; 8]| {
        let half = |c: &[f64]| c[0] + c[1] * x2 + (c[2] + c[3] * x2) * x4;
        (half(&c[..4]) + half(&c[4..]) * (x4 * x4)) * x2
    };
    let sin = x + x * series(const { taylor(1) });
    let cos = 1.0 + series(const { taylor(0) });
    // The quadrant is as good as random, so it picks from a table and takes no branch.
    let (circle, quadrant) = ([sin, cos, -sin, -cos], rounded.to_bits() as usize);
    (circle[quadrant % 4], circle[quadrant.wrapping_add(1) % 4])
}

/// The most that [`rough_atan2`] is off by.
pub const ROUGHNESS_RAD: f64 = 2e-5;

/// The angle of a point, for bounds that have a margin. Abramowitz and Stegun, 4.4.47.
#[inline(always)]
pub fn rough_atan2(y: f64, x: f64) -> f64 {
    // The tangent of the angle from the diagonal of the first quadrant.
    let t = (y.abs() - x.abs()) / (y.abs() + x.abs()).max(f64::MIN_POSITIVE);
    let (t2, t4) = (t * t, t * t * (t * t));
    let series =
        0.999_866 - 0.330_299_5 * t2 + t4 * (0.180_141 - 0.085_133 * t2 + 0.020_835_1 * t4);
    (FRAC_PI_2 - (FRAC_PI_4 - t * series) * 1f64.copysign(x)).copysign(y)
}

#[test]
fn the_rough_angle_keeps_its_bound() {
    for k in -31_415..=31_415 {
        let radians = f64::from(k) * 1e-4;
        let found = rough_atan2(7.0 * radians.sin(), 7.0 * radians.cos());
        assert!(
            (found - radians).abs() < ROUGHNESS_RAD,
            "{found} for {radians}"
        );
    }
}

#[test]
fn sine_and_cosine_agree_with_the_standard_library() {
    for k in -200_000..200_000 {
        let radians = (f64::from(k) * 1e-4).sinh() * 1e-2;
        let ((sin, cos), expected) = (sin_cos(radians), radians.sin_cos());
        let error = (sin - expected.0).abs().max((cos - expected.1).abs());
        assert!(error < 4e-16, "{error} at {radians}");
    }
}
