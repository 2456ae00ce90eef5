//! Roots and minima in one dimension.

/// Halves the bracket between a point where `holds` is false and one where it is true, `steps`
/// times. Returns the bracket in that order; either end may be the larger.
pub fn bisect(
    (mut outside, mut inside): (f64, f64),
    steps: u32,
    mut holds: impl FnMut(f64) -> bool,
) -> (f64, f64) {
    for _ in 0..steps {
        let middle = (outside + inside) / 2.0;
        if holds(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    (outside, inside)
}

/// Where a function of a positive number is least: golden-section search over the logarithm, to
/// four millionths of the range. Ties go to the upper side.
pub fn log_minimum(low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let (mut low, mut high) = (low.ln(), high.ln());
    let at = |log: f64| (log, function(log.exp()));
    let mut left = at(high - GOLDEN * (high - low));
    let mut right = at(low + GOLDEN * (high - low));
    for _ in 0..26 {
        if left.1 < right.1 {
            high = right.0;
            (left, right) = (at(high - GOLDEN * (high - low)), left);
        } else {
            low = left.0;
            (left, right) = (right, at(low + GOLDEN * (high - low)));
        }
    }
    ((low + high) / 2.0).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_find_the_root_of_two() {
        let root = std::f64::consts::SQRT_2;
        let (above, below) = bisect((2.0, 0.0), 40, |x| x * x < 2.0);
        assert!(below < root && root < above && above - below < 2e-12);
        assert!((log_minimum(0.1, 10.0, |x| x + 2.0 / x) / root - 1.0).abs() < 2e-5);
    }
}
