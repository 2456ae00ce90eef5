//! Numerical integration.

/// The positive nodes of the twelve-point Gauss-Legendre rule on [-1, 1], with their weights.
pub const GAUSS_LEGENDRE: [(f64, f64); 6] = [
    (0.125_233_408_5, 0.249_147_045_8),
    (0.367_831_499_0, 0.233_492_536_5),
    (0.587_317_954_3, 0.203_167_426_7),
    (0.769_902_674_2, 0.160_078_328_5),
    (0.904_117_256_4, 0.106_939_326_0),
    (0.981_560_634_2, 0.047_175_336_4),
];

/// The integral from 0 to `end` by Simpson's rule, in an even number of steps.
pub fn simpson(end: f64, steps: u32, function: impl Fn(f64) -> f64) -> f64 {
    let step = end / f64::from(steps);
    let inner: f64 = (1..steps)
        .map(|i| f64::from(2 + 2 * (i % 2)) * function(f64::from(i) * step))
        .sum();
    (function(0.0) + inner + function(end)) * step / 3.0
}

/// [`simpson`] in 48 steps, which is enough for a smooth function with one hump.
pub fn integrate(end: f64, function: impl Fn(f64) -> f64) -> f64 {
    simpson(end, 48, function)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_exact_to_its_degree() {
        assert!((simpson(2.0, 2, |x| x.powi(3)) - 4.0).abs() < 1e-14);
        let half: f64 = GAUSS_LEGENDRE.iter().map(|(x, w)| w * x.powi(22)).sum();
        assert!((half - 1.0 / 23.0).abs() < 1e-9);
    }
}
