//! The gamma and beta distributions.

use super::gaussian::gaussian_tail_inverse;
use std::f64::consts::PI;

/// The gamma distribution's upper tail, `Γ(shape, x) / Γ(shape)`.
///
/// The power series below the mode and Legendre's continued fraction above it.
pub fn gamma_tail(shape: f64, x: f64) -> f64 {
    let front = gamma_log_density(shape, x);
    if x < shape + 1.0 {
        return 1.0 - front / shape * series(|j| x / (shape + j));
    }
    let depth = 8 + (60.0 / x + 3.0 * shape.sqrt()) as u32;
    let rest = (1..=depth).rev().map(f64::from).fold(0.0, |rest, j| {
        j * (j - shape) / (x + 2.0 * j + 1.0 - shape - rest)
    });
    front / (x + 1.0 - shape - rest)
}

/// The gamma density over `ln x`.
fn gamma_log_density(shape: f64, x: f64) -> f64 {
    (shape * x.ln() - x - libm::lgamma(shape)).exp()
}

/// The `x` at which [`gamma_tail`] takes this value.
pub fn gamma_quantile(shape: f64, tail: f64) -> f64 {
    invert(shape, 10.0 * shape + 100.0, |x| {
        (tail - gamma_tail(shape, x), gamma_log_density(shape, x))
    })
}

/// The `x` below which the beta distribution has this probability. Its cost is bounded for any counts.
pub fn beta_quantile(a: f64, b: f64, probability: f64) -> f64 {
    if a > b {
        return 1.0 - beta_quantile(b, a, 1.0 - probability);
    }
    if a > 1e4 {
        // Abramowitz and Stegun 26.5.22, which is good to nine digits here.
        let z =
            gaussian_tail_inverse(probability.min(1.0 - probability)).copysign(0.5 - probability);
        let (over_a, over_b) = (1.0 / (2.0 * a - 1.0), 1.0 / (2.0 * b - 1.0));
        let (h, lambda) = (2.0 / (over_a + over_b), (z * z - 3.0) / 6.0);
        let w = z * (h + lambda).sqrt() / h
            - (over_b - over_a) * (lambda + 5.0 / 6.0 - 2.0 / (3.0 * h));
        return a / (a + b * (2.0 * w).exp());
    }
    let highest = ((a + 10.0 * a.sqrt() + 40.0) / (a + b)).min(1.0);
    invert(a / (a + b), highest, |x| {
        let front = beta_front(a, b, x);
        let lower =
            |a: f64, x: f64, sum: f64| front / a * series(|j| x * (sum + j - 1.0) / (a + j));
        let below = if x <= 0.5 {
            lower(a, x, a + b)
        } else if front > 1e-200 {
            1.0 - lower(b, 1.0 - x, a + b)
        } else {
            1.0
        };
        (below - probability, front / (1.0 - x))
    })
}

/// `x^a (1 - x)^b / B(a, b)`, through Stirling's formula, since `ln Γ` of 1e15 bits has no decimals left.
fn beta_front(a: f64, b: f64, x: f64) -> f64 {
    let stirling_error = |n: f64| match n {
        ..50.0 => libm::lgamma(n) - (n - 0.5) * n.ln() + n - 0.5 * (2.0 * PI).ln(),
        _ => (1.0 - 1.0 / (30.0 * n * n)) / (12.0 * n),
    };
    let (sum, mean) = (a + b, a / (a + b));
    let exponent = a * (x / mean).ln() + b * ((mean - x) / (1.0 - mean)).ln_1p();
    (a * b / (2.0 * PI * sum)).sqrt()
        * (exponent + stirling_error(sum) - stirling_error(a) - stirling_error(b)).exp()
}

/// `1 + r(1) + r(1) r(2) + ...`
fn series(ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut term, mut j) = (1.0, 1.0, 0.0);
    while term > 1e-15 * sum {
        j += 1.0;
        term *= ratio(j);
        sum += term;
    }
    sum
}

/// The root in `(0, highest)` of a rising function, given with its slope over `ln x`: Newton's method,
/// and bisection wherever that leaves the bracket.
fn invert(guess: f64, highest: f64, function: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (mut low, mut high, mut log) = (-700.0, highest.ln(), guess.ln());
    for _ in 0..100 {
        let (value, slope) = function(log.exp());
        let step = value / slope;
        if step.abs() < 1e-7 {
            return (log - step).exp();
        }
        *(if value < 0.0 { &mut low } else { &mut high }) = log;
        log = if low < log - step && log - step < high {
            log - step
        } else {
            (low + high) / 2.0
        };
    }
    log.exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Expected values from `scipy.special.gammaincc`.
    #[test]
    fn the_gamma_tail_and_its_inverse_match_scipy() {
        for (shape, x, tail) in [
            (0.5, 1e-06, 9.988716212e-01),
            (0.5, 1.6, 7.363827012e-02),
            (0.5, 18.0, 1.973175290e-09),
            (2.5, 1.0, 8.491450361e-01),
            (2.5, 3.6, 2.061859197e-01),
            (1000.0, 950.0, 9.449453138e-01),
            (1000.0, 1002.0, 4.706074962e-01),
        ] {
            assert!(
                (gamma_tail(shape, x) / tail - 1.0).abs() < 1e-8,
                "{shape} {x}"
            );
            assert!(
                (gamma_quantile(shape, tail) / x - 1.0).abs() < 1e-6,
                "{shape} {x}"
            );
        }
    }
}
