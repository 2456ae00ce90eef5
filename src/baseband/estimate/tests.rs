//! The estimators on synthetic decision samples, against the closed forms.

use super::*;
use crate::baseband::Modem;
use crate::baseband::Modulation::{self, *};
use crate::baseband::statistics::{Stop, Tally};
use crate::baseband::theory::{ber_theory, bit_errors};
use crate::random::StreamKey;
use crate::units::Ratio;
use num_complex::{Complex32, Complex64};
use rand::RngExt;
use rand_distr::StandardNormal;

/// Symbols at this Eb/N0, of whose noise the share `hidden` came before the last hop.
fn run(
    estimator: Estimator,
    modulation: Modulation,
    ebn0_db: f64,
    hidden: f32,
    bursts: u64,
) -> Tally {
    let modem = Modem {
        modulation,
        ..Modem::default()
    };
    let bits = modulation.bits_per_symbol();
    let noise_power = (Ratio::from_db(-ebn0_db).linear() / f64::from(bits)) as f32;
    let mut tally = Tally::new(&Stop::default(), estimator, &modem);
    for burst in 0..bursts {
        let key = StreamKey::from_seed(burst);
        let mut rng = key.rng();
        let mut noise = |share: f32| {
            Complex32::new(rng.sample(StandardNormal), rng.sample(StandardNormal))
                * (share * noise_power / 2.0).sqrt()
        };
        let decisions: Vec<_> = (0..4000)
            .map(|k| {
                let sent = Complex32::I.powu(k % 4);
                let clean = sent + noise(hidden);
                Decision {
                    clean,
                    noisy: clean + noise(1.0 - hidden),
                    sent,
                    noise_rms: ((1.0 - hidden) * noise_power).sqrt(),
                }
            })
            .collect();
        let mut decided: Vec<_> = decisions.iter().map(|d| d.noisy * d.sent.conj()).collect();
        for _ in 0..modulation.differences() {
            decided = decided
                .windows(2)
                .map(|pair| pair[1] * pair[0].conj())
                .collect();
        }
        let wrong = |z: &Complex32| {
            bit_errors(
                modulation,
                Complex64::new(z.re.into(), z.im.into()),
                |margin| f64::from(margin < 0.0),
            )
        };
        let errors = decided.iter().map(wrong).sum::<f64>() * f64::from(bits);
        let mut observer = Observer::new(estimator, &modem, key);
        observer.observe(decisions);
        tally.add(
            decided.len() as u64 * u64::from(bits),
            errors.round() as u64,
            &observer.finish(),
        );
    }
    tally
}

fn over_theory(tally: &Tally, modulation: Modulation, ebn0_db: f64) -> f64 {
    let modem = Modem {
        modulation,
        ..Modem::default()
    };
    tally.estimate().unwrap().ber / ber_theory(&modem, Ratio::from_db(ebn0_db), None).unwrap()
}

#[test]
fn importance_sampling_finds_one_error_in_a_billion() {
    for (estimator, modulation, ebn0_db) in [
        (Estimator::MeanShift, Bpsk, 12.55),
        (Estimator::MeanShift, Psk8, 16.0),
        (Estimator::VarianceScaling, Qpsk, 12.55),
        (Estimator::VarianceScaling, Dbpsk, 13.0),
    ] {
        let tally = run(estimator, modulation, ebn0_db, 0.0, 80);
        let ratio = over_theory(&tally, modulation, ebn0_db);
        assert!(
            tally.bits() < 1_000_000 && (ratio - 1.0).abs() < 0.1,
            "{estimator:?} {modulation:?} {ratio}"
        );
    }
}

#[test]
fn variance_scaling_agrees_with_the_count_where_there_is_no_closed_form() {
    let tally = run(Estimator::VarianceScaling, Ddbpsk, 12.0, 0.0, 100);
    let counted = tally.interval();
    let estimated = tally.estimate().unwrap().interval.unwrap();
    assert!(estimated.low < counted.high && counted.low < estimated.high && counted.span() < 1.5);
}

#[test]
fn the_semi_analytic_mean_takes_in_earlier_noise() {
    for modulation in [Bpsk, Qpsk, Psk8, Dbpsk, Dqpsk] {
        let ratio = over_theory(
            &run(Estimator::SemiAnalytic, modulation, 12.0, 0.1, 20),
            modulation,
            12.0,
        );
        // The samples' own scatter is up to 3 %.
        assert!((ratio - 1.0).abs() < 0.08, "{modulation:?} {ratio}");
    }
}

#[test]
fn where_earlier_noise_rules_only_the_gaussian_fit_is_left() {
    for modulation in [Qpsk, Dbpsk] {
        assert_eq!(
            run(Estimator::SemiAnalytic, modulation, 13.0, 0.9, 10).estimate(),
            Err(Inapplicable::TooFewTerms)
        );
        let tally = run(Estimator::Auto, modulation, 13.0, 0.9, 10);
        assert_eq!(tally.estimate().unwrap().method, Method::GaussianFit);
        // A variance known to 0.7 %, in an exponent of 20.
        assert!(over_theory(&tally, modulation, 13.0).ln().abs() < 0.4);
    }
    assert_eq!(
        run(Estimator::Auto, Qpsk, 4.0, 1.0, 4)
            .estimate()
            .unwrap()
            .method,
        Method::Count
    );
}

#[test]
fn tail_extrapolation_reaches_three_decades_past_the_count_and_no_further_than_it_can() {
    let ratio = over_theory(
        &run(Estimator::TailExtrapolation, Qpsk, 12.0, 0.5, 120),
        Qpsk,
        12.0,
    );
    assert!((0.6..1.6).contains(&ratio), "{ratio}");
    assert_eq!(
        run(Estimator::TailExtrapolation, Qpsk, 17.0, 0.5, 10).estimate(),
        Err(Inapplicable::TooFewPseudoErrors)
    );
}

#[test]
fn estimators_say_when_they_do_not_apply() {
    assert_eq!(
        run(Estimator::MeanShift, Dbpsk, 9.0, 0.0, 1).estimate(),
        Err(Inapplicable::Differential)
    );
    assert_eq!(
        run(Estimator::MeanShift, Bpsk, 9.0, 1.0, 1).estimate(),
        Err(Inapplicable::NoNoise)
    );
    let mut slipped = run(Estimator::SemiAnalytic, Bpsk, 12.0, 0.0, 4);
    for _ in 0..4 {
        slipped.add(4000, 500, &Evidence::default());
    }
    assert_eq!(slipped.estimate(), Err(Inapplicable::Contradicted));
}
