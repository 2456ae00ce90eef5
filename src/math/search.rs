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

/// The zero of a function between two points, each given with its value, of which one is positive and
/// the other not: false position with the Illinois rule. It stops when the value or the bracket is within
/// the tolerance, so it also finds a step.
pub fn root(
    mut kept: (f64, f64),
    mut last: (f64, f64),
    tolerance: f64,
    function: impl Fn(f64) -> f64,
) -> f64 {
    for _ in 0..100 {
        if last.1.abs() <= tolerance || (last.0 - kept.0).abs() <= tolerance {
            break;
        }
        let x = last.0 + (kept.0 - last.0) * last.1 / (last.1 - kept.1);
        let next = (x, function(x));
        kept = if (next.1 > 0.0) == (last.1 > 0.0) {
            (kept.0, kept.1 / 2.0)
        } else {
            last
        };
        last = next;
    }
    last.0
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
        assert!((super::root((0.0, -2.0), (2.0, 2.0), 1e-9, |x| x * x - 2.0) - root).abs() < 1e-9);
        let step = |x: f64| if x < root { -0.01 } else { 3.0 };
        assert!((super::root((0.0, -0.01), (2.0, 3.0), 1e-5, step) - root).abs() < 1e-3);
        assert!((log_minimum(0.1, 10.0, |x| x + 2.0 / x) / root - 1.0).abs() < 2e-5);
    }
}
