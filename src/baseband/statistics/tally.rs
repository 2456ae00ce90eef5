//! The running count of one job: takes bursts in order, and says when they suffice.
//!
//! Bursts are independent of each other, but the errors within one may come in clusters: fades, cycle
//! slips, a jammer's pulses. Both counts are then divided by the size of a cluster before the stop rule
//! and the binomial interval see them (the effective sample size of survey statistics).

use super::{Interval, Spread, Stop};
use crate::baseband::Modem;
use crate::baseband::estimate::{Estimate, Estimation, Estimator, Evidence, Inapplicable};
use crate::baseband::fading::Fading;
use crate::baseband::theory::errors_per_faded_bit;
use crate::units::Ratio;

/// The fewest bursts that show whether errors cluster.
const FEWEST_BURSTS: u64 = 4;

/// The fewest in fading, where each burst may hold a single fade.
const FEWEST_FADES: u64 = 32;

/// The number of observed clusters that weigh as much as the fading model's expectation.
const MODEL_WEIGHT: f64 = 10.0;

/// What a fading model predicts about clusters that may not have been seen yet.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Fades {
    errors_per_bit: f64,
    longest_bits: f64,
}

/// The bits and errors of one job.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    stop: Stop,
    wanted_errors: f64,
    modem: Modem,
    count: Spread,
    fades: Vec<Fades>,
    estimation: Estimation,
}

impl Tally {
    /// An empty count.
    pub fn new(stop: &Stop, estimator: Estimator, modem: &Modem) -> Self {
        Self {
            stop: *stop,
            wanted_errors: stop.errors() as f64,
            modem: modem.clone(),
            count: Spread::default(),
            fades: Vec::new(),
            estimation: Estimation::new(estimator, modem),
        }
    }

    /// Declares a fading hop, so that the interval allows for deep fades that the run has not met.
    pub fn expect_fading(&mut self, fading: &Fading, esn0: Option<Ratio>) {
        let bit_rate = self.modem.symbol_rate.baud() * f64::from(self.modem.bits_per_symbol());
        // A hop without noise of its own still fades against that of the other hop.
        let esn0 = esn0.unwrap_or(Ratio::from_db(10.0));
        self.fades.push(Fades {
            errors_per_bit: errors_per_faded_bit(self.modem.modulation, esn0, fading),
            longest_bits: fading.fade_duration().seconds() * bit_rate,
        });
    }

    /// Takes in the next burst.
    pub fn add(&mut self, bits: u64, errors: u64, evidence: &Evidence) {
        self.count.add(errors as f64, bits as f64);
        self.estimation.add(evidence);
    }

    /// Takes in what a regenerative transponder's own receiver saw of the same burst.
    pub fn add_uplink(&mut self, evidence: &Evidence) {
        self.estimation.add_uplink(evidence);
    }

    /// The bits counted.
    pub fn bits(&self) -> u64 {
        self.count.trials() as u64
    }

    /// The wrong ones among them.
    pub fn errors(&self) -> u64 {
        self.count.errors() as u64
    }

    /// Whether the stop rule holds.
    pub fn done(&self) -> bool {
        let enough_errors = || self.count.errors() >= self.wanted_errors * self.cluster_size();
        self.bits() >= self.stop.max_bits()
            || self.count.bursts() >= self.fewest_bursts()
                && (enough_errors() || self.estimate_suffices())
    }

    /// A guess at how many more bursts the stop rule needs: at least one.
    pub fn bursts_wanted(&self, bits_per_burst: u64) -> u64 {
        let bursts = self.count.bursts();
        let errors_wanted = self.wanted_errors * self.cluster_size() - self.count.errors();
        let for_errors =
            (errors_wanted / (self.count.errors() + 1.0) * bursts as f64).ceil() as u64;
        let for_bits = self
            .stop
            .max_bits()
            .saturating_sub(self.bits())
            .div_ceil(bits_per_burst.max(1));
        for_errors
            .max(self.fewest_bursts().saturating_sub(bursts))
            .min(for_bits)
            .max(1)
    }

    /// The counted BER's 95 % interval.
    pub fn interval(&self) -> Interval {
        let (errors, size) = (self.count.errors(), self.cluster_size());
        let in_clusters_of = |size| Interval::binomial(errors / size, self.count.trials() / size);
        let mut interval = in_clusters_of(size);
        // Larger clusters than any seen can only raise the BER. However errors cluster, a count is
        // 40 times its mean in at most 2.5 % of runs (Markov), which is the lower end for one cluster.
        if (1.0..size).contains(&errors) {
            interval.low = in_clusters_of(errors).low;
        }
        interval
    }

    /// The BER by the job's estimator, or why that does not apply.
    pub fn estimate(&self) -> Result<Estimate, Inapplicable> {
        self.estimation
            .finish(&self.count, self.interval(), !self.fades.is_empty())
    }

    fn fewest_bursts(&self) -> u64 {
        if self.fades.is_empty() {
            FEWEST_BURSTS
        } else {
            FEWEST_FADES
        }
    }

    /// An `uncertainty` is also met by an estimator that the user chose.
    fn estimate_suffices(&self) -> bool {
        self.stop.uncertainty.is_some_and(|wanted| {
            self.count.bursts() >= FEWEST_FADES
                && self
                    .estimation
                    .relative_error()
                    .is_some_and(|error| self.stop.z_score() * error <= wanted.unit().ln_1p())
        })
    }

    /// The variance of the error count over that of independent errors: at least 1.
    fn cluster_size(&self) -> f64 {
        let count = &self.count;
        let bursts = count.bursts().max(1) as f64;
        let burst_bits = (count.trials() / bursts).max(1.0);
        // One noisy symbol spoils the next difference too.
        let least = 1.0 + 0.4 * self.modem.modulation.differences() as f64;
        let observed = count.relative_variance().map_or(0.0, |variance| {
            variance * count.errors() / (1.0 - count.rate()).max(0.5)
        });
        let chance = 2.0 / (9.0 * (bursts - 1.0).max(1.0));
        // Independent errors stay below this in 99 % of runs (chi-square, by Wilson and Hilferty).
        let by_chance = (1.0 - chance + 2.326 * chance.sqrt()).powi(3);
        let clustered = observed > by_chance || !self.fades.is_empty();
        let observed = if clustered {
            // At worst, all the errors seen are one cluster.
            (observed * count.student_factor().powi(2))
                .min(count.errors())
                .max(least)
        } else {
            least
        };
        let expected = self
            .fades
            .iter()
            .map(|fades| fades.errors_per_bit * fades.longest_bits.min(burst_bits))
            .sum::<f64>()
            + least;
        let clusters = count.errors() / expected;
        let blended = (clusters * observed + MODEL_WEIGHT * expected) / (clusters + MODEL_WEIGHT);
        if blended > observed * (1.0 + 1e-9) {
            blended
        } else {
            observed
        }
        .min(count.trials().max(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::baseband::Modulation;
    use crate::math::gaussian_tail;
    use crate::random::StreamKey;
    use rand::RngExt;
    use rand_distr::{Binomial, Exp1};
    use rand_xoshiro::Xoshiro256PlusPlus as Rng;

    const BURST: u64 = 4000;

    /// Runs 200 seeds of bursts whose BER is drawn by `ber`.
    fn runs(start: &Tally, ber: impl Fn(&mut Rng) -> f64) -> Vec<Tally> {
        let run = |seed| {
            let (mut tally, mut rng) = (start.clone(), StreamKey::from_seed(seed).rng());
            while !tally.done() {
                let errors = Binomial::new(BURST, ber(&mut rng)).unwrap();
                tally.add(BURST, rng.sample(errors), &Evidence::default());
            }
            tally
        };
        (0..200).map(run).collect()
    }

    fn covered(runs: &[Tally], truth: f64) -> usize {
        runs.iter()
            .map(Tally::interval)
            .filter(|interval| (interval.low..=interval.high).contains(&truth))
            .count()
    }

    fn bpsk(max_bits: u64) -> Tally {
        let modem = Modem {
            modulation: Modulation::Bpsk,
            ..Modem::default()
        };
        Tally::new(
            &Stop {
                max_bits: Some(max_bits),
                ..Stop::default()
            },
            Estimator::None,
            &modem,
        )
    }

    #[test]
    fn independent_errors_keep_the_exact_interval_and_stop_at_the_count() {
        for truth in [1e-1, 1e-3, 1e-4] {
            let runs = runs(&bpsk(100_000_000), |_| truth);
            assert!(covered(&runs, truth) >= 180);
            let exact = |tally: &&Tally| {
                tally.interval() == Interval::binomial(tally.errors() as f64, tally.bits() as f64)
                    && (tally.errors() < 115 || tally.bits() == FEWEST_BURSTS * BURST)
            };
            assert!(runs.iter().filter(exact).count() >= 190);
        }
    }

    #[test]
    fn intervals_cover_the_truth_in_slow_rayleigh_fading() {
        for (db, max_bits) in [
            (5.0, 100_000_000),
            (15.0, 100_000_000),
            (10.0, 100_000),
            (20.0, 100_000),
            (30.0, 1_000_000),
        ] {
            let ebn0 = Ratio::from_db(db);
            let mut start = bpsk(max_bits);
            start.expect_fading(&Fading::default(), Some(ebn0));
            let runs = runs(&start, |rng| {
                gaussian_tail((2.0 * ebn0.linear() * rng.sample::<f64, _>(Exp1)).sqrt())
            });
            let truth = 0.5 * (1.0 - (ebn0.linear() / (1.0 + ebn0.linear())).sqrt());
            assert!(
                covered(&runs, truth) >= 180,
                "{db} dB: {}",
                covered(&runs, truth)
            );
            // A full run is about as tight as 100 independent errors, whose ends differ by 1.49.
            assert!(
                max_bits < 100_000_000 || runs.iter().all(|tally| tally.interval().span() < 1.6)
            );
        }
    }

    #[test]
    fn a_few_unlike_bursts_give_an_interval_that_covers_and_says_something() {
        for bursts in [2, 3, 4] {
            let mut runs = runs(&bpsk(bursts * BURST), |rng| {
                0.02 * rng.sample::<f64, _>(Exp1)
            });
            // Bursts that are alike by chance, as two are in a quarter of the runs, show no clusters.
            runs.retain(|tally| tally.cluster_size() > 1.0);
            assert!(runs.len() > 130 && 10 * covered(&runs, 0.02) >= 9 * runs.len());
            // One cluster has the interval of one error, from 0.0253 to 5.57.
            let mut with_errors = runs.iter().filter(|tally| tally.errors() > 1);
            assert!(with_errors.all(|tally| tally.interval().span() < 221.0));
        }
    }

    #[test]
    fn clusters_that_no_model_announced_widen_the_interval() {
        let runs = runs(&bpsk(2_000_000), |rng| {
            if rng.random_bool(0.05) { 0.1 } else { 1e-5 }
        });
        assert!(covered(&runs, 0.05 * 0.1 + 0.95 * 1e-5) >= 180);
    }
}
