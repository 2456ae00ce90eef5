//! Confidence intervals: exact for independent errors, and from the spread between bursts otherwise.

use crate::math::beta_quantile;

/// The normal distribution's two-sided 95 % point.
const Z_95: f64 = 1.959_963_984_540_054;

/// A 95 % confidence interval of a bit error rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    /// The exact binomial interval of Clopper and Pearson, (3.49). The counts need not be whole.
    pub fn binomial(errors: f64, bits: f64) -> Self {
        let right = bits - errors;
        Self {
            low: if errors > 0.0 {
                beta_quantile(errors, right + 1.0, 0.025)
            } else {
                0.0
            },
            high: if right > 0.0 {
                beta_quantile(errors + 1.0, right, 0.975)
            } else {
                1.0
            },
        }
    }

    /// The upper end over the lower one.
    pub fn span(self) -> f64 {
        self.high / self.low
    }
}

/// Errors, whole or weighted, summed over independent bursts, and how they scatter between them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spread {
    bursts: u64,
    errors: f64,
    trials: f64,
    /// A root, since the square of an estimate like 1e-200 would be lost.
    root_of_error_squares: f64,
    products: f64,
    trial_squares: f64,
}

impl Spread {
    /// Takes in one burst.
    pub fn add(&mut self, errors: f64, trials: f64) {
        self.bursts += 1;
        self.errors += errors;
        self.trials += trials;
        self.root_of_error_squares = self.root_of_error_squares.hypot(errors);
        self.products += errors * trials;
        self.trial_squares += trials * trials;
    }

    /// How many bursts it holds.
    pub fn bursts(&self) -> u64 {
        self.bursts
    }

    /// The sum of the errors.
    pub fn errors(&self) -> f64 {
        self.errors
    }

    /// The sum of the trials.
    pub fn trials(&self) -> f64 {
        self.trials
    }

    /// Errors a trial.
    pub fn rate(&self) -> f64 {
        self.errors / self.trials.max(1.0)
    }

    /// The variance of the rate over its square, `n / (n - 1) Σ (eᵢ / Σe - tᵢ / Σt)²`, given two bursts
    /// and an error.
    pub fn relative_variance(&self) -> Option<f64> {
        let n = self.bursts as f64;
        (self.bursts > 1 && self.errors > 0.0).then(|| {
            let squares = (self.root_of_error_squares / self.errors).powi(2)
                - 2.0 * self.products / self.errors / self.trials
                + self.trial_squares / self.trials.powi(2);
            squares.max(0.0) * n / (n - 1.0)
        })
    }

    /// Student's 95 % point over the normal one: the price of a variance measured on few bursts.
    ///
    /// Abramowitz and Stegun 26.7.5, and the table's value for two bursts.
    pub fn student_factor(&self) -> f64 {
        match self.bursts {
            ..=2 => 12.706 / Z_95,
            bursts => {
                let x = 1.0 / (bursts - 1) as f64;
                1.0 + x * (1.2104 + x * (1.4401 + x * (1.3040 + x * 0.8110)))
            }
        }
    }

    /// The rate's interval from the spread alone, symmetric in the logarithm.
    pub fn interval(&self) -> Option<Interval> {
        let factor = (Z_95 * self.student_factor() * self.relative_variance()?.sqrt()).exp();
        Some(Interval {
            low: self.rate() / factor,
            high: (self.rate() * factor).min(1.0),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Expected values from `scipy.stats.beta.ppf`. The first row is the example of Kohl (1997), 3.5.
    #[test]
    fn binomial_intervals_match_scipy() {
        for (errors, bits, low, high) in [
            (10.0, 1e+07, 4.79538970e-07, 1.83903483e-06),
            (1.0, 2e+00, 1.25791171e-02, 9.87420883e-01),
            (2.5, 4e+01, 1.05344850e-02, 1.86814297e-01),
            (97.0, 1e+02, 9.14823947e-01, 9.93770028e-01),
            (9000.0, 2e+04, 4.43087904e-01, 4.56926636e-01),
            (20000.0, 1e+09, 1.97237703e-05, 2.02791308e-05),
            (300000000.0, 1e+09, 2.99971598e-01, 3.00028404e-01),
        ] {
            let interval = Interval::binomial(errors, bits);
            assert!(
                (interval.low - low).abs() <= 1e-7 * low,
                "{errors} {interval:?}"
            );
            assert!(
                (interval.high - high).abs() <= 1e-7 * high,
                "{errors} {interval:?}"
            );
        }
    }

    #[test]
    fn no_errors_give_an_upper_bound() {
        for bits in [1.0, 1e3, 1e15] {
            let Interval { low, high } = Interval::binomial(0.0, bits);
            assert_eq!(low, 0.0);
            assert!((high / -(0.025f64.ln() / bits).exp_m1() - 1.0).abs() < 1e-9);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..Default::default()
        })]

        #[test]
        fn any_counts_lie_within_their_interval(decades in 0.0..15.0f64, rarity in 0.0..4.0f64) {
            let (bits, ber) = (10f64.powf(decades), 10f64.powf(-rarity * rarity));
            let Interval { low, high } = Interval::binomial(ber * bits, bits);
            prop_assert!(0.0 <= low && low < ber && ber <= high && high <= 1.0);
            // No wider than twice the normal approximation, plus the bound at zero errors.
            prop_assert!(high - low < 8.0 * (ber / bits).sqrt() + 5.0 / bits);
        }
    }
}
