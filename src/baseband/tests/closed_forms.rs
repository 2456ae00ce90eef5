//! With ideal synchronisation, the counted BER is that of the textbooks.

use super::*;
use crate::baseband::estimate::{Estimator, Method};
use crate::baseband::fading::{Fading, FadingKind};
use crate::baseband::theory::regenerative;
use crate::math::gaussian_tail;
use Modulation::*;

#[test]
fn five_modems_sit_on_their_closed_forms_in_noise() {
    for modulation in [Bpsk, Qpsk, Psk8, Dbpsk, Dqpsk] {
        for ebn0_db in [0.0, 3.0, 6.0, 9.0] {
            let modem = ideal(modulation);
            let outcome = run(&in_noise(modem.clone(), ebn0_db, until_errors(1000)));
            assert_agrees(
                &outcome,
                theory(&modem, ebn0_db),
                0.0,
                (modulation, ebn0_db),
            );
        }
    }
}

#[test]
fn spreading_costs_nothing_in_noise() {
    for kind in [SpreadingKind::Dsss, SpreadingKind::Fh] {
        for modulation in [Bpsk, Psk8, Dqpsk] {
            let modem = spread(ideal(modulation), kind, 7);
            let outcome = run(&in_noise(modem.clone(), 5.0, until_errors(3000)));
            // A hop's phase is taken from its own 64 symbols, which costs up to 0.05 dB.
            let share = if kind == SpreadingKind::Fh { 0.04 } else { 0.0 };
            assert_agrees(&outcome, theory(&modem, 5.0), share, (kind, modulation));
        }
    }
}

#[test]
fn the_error_vector_is_the_noise() {
    let outcome = run(&in_noise(ideal(Bpsk), 20.0, until_bits(100_000)));
    assert!((outcome.evm - 0.1).abs() < 0.001, "{outcome:?}");
    assert!(outcome.locked && outcome.input_backoff.is_none());
}

#[test]
fn slow_fading_follows_its_closed_forms_on_either_hop() {
    let rice = Fading {
        kind: FadingKind::Rice,
        k_factor: Some(Ratio::from_db(6.0)),
        ..Fading::default()
    };
    for (name, fading) in [("Rayleigh", Fading::default()), ("Rice", rice)] {
        for (modulation, direction) in [(Bpsk, Direction::Down), (Dbpsk, Direction::Up)] {
            let mut job = in_noise(ideal(modulation), 10.0, until_bits(5_000_000));
            match direction {
                Direction::Up => job.uplink.get_or_insert_default(),
                Direction::Down => downlink(&mut job),
            }
            .fading = Some(fading.clone());
            let expected = ber_theory(&job.modem, Ratio::from_db(10.0), Some(&fading)).unwrap();
            // A fade lasts for up to a burst of 1,250 symbols.
            assert_agrees_in_clusters(&run(&job), expected, 0.0, 400.0, (name, modulation));
        }
    }
}

#[test]
fn a_linear_transponder_adds_the_noise_of_both_hops() {
    let modem = ideal(Qpsk);
    let linear = hughes(3.0, Some(RATE * 6.0)).map(|tube| Transponder {
        amplifier: Amplifier::Linear,
        ..tube
    });
    let uplink = Some(noisy(&modem, 8.0));
    let both = Job {
        uplink,
        transponder: linear,
        ..in_noise(modem.clone(), 8.0, until_errors(5000))
    };
    // The output filter is up to 0.1 dB down, which is 4 % here.
    assert_agrees(&run(&both), theory(&modem, 8.0 - 3.0103), 0.04, "both hops");

    let uplink_alone = Job {
        downlink: None,
        transponder: hughes(0.0, None),
        stop: until_errors(1000),
        ..both
    };
    let outcome = run(&uplink_alone);
    assert_agrees(&outcome, theory(&modem, 8.0), 0.0, "uplink alone");
    assert_eq!(outcome.output_backoff, None);
}

/// (3.19) of Kohl (1997). The first pair is so noisy that a plain sum would be 9 % off.
#[test]
fn a_regenerative_transponder_adds_the_errors_of_both_hops() {
    for (modulation, up_db, down_db) in [(Bpsk, 0.0, 0.0), (Qpsk, 6.0, 7.0), (Dbpsk, 7.0, 5.0)] {
        let modem = ideal(modulation);
        let on_board = |tube| Transponder {
            regenerative: true,
            amplifier: Amplifier::Linear,
            ..tube
        };
        let job = Job {
            uplink: Some(noisy(&modem, up_db)),
            transponder: hughes(3.0, None).map(on_board),
            estimator: Estimator::SemiAnalytic,
            ..in_noise(modem.clone(), down_db, until_errors(10_000))
        };
        let outcome = run(&job);
        let expected = regenerative(theory(&modem, up_db), theory(&modem, down_db));
        assert_agrees(&outcome, expected, 0.0, ("regenerative", modulation));
        assert!((outcome.ber_estimate.unwrap() / expected - 1.0).abs() < 0.01);
    }
}

/// Averaged over the tone's phase, `Q(√(2 Eb/N0) (1 + a cos θ))`, with `a` through the matched filter.
#[test]
fn a_tone_shifts_the_decision_by_what_passes_the_matched_filter() {
    for (offset, passed) in [(0.0, 1.0), (-0.11, 1.0), (0.501, 0.497), (1.3, 0.0)] {
        let mut job = in_noise(ideal(Bpsk), 6.0, until_bits(1_000_000));
        downlink(&mut job).interferers = vec![jammer(Waveform::Cw, 8.0, offset)];
        let size = (Ratio::from_db(-8.0).linear() * passed).sqrt();
        let margin = (2.0 * Ratio::from_db(6.0).linear()).sqrt();
        let at = |degrees: u16| {
            gaussian_tail(margin * (1.0 + size * f64::from(degrees).to_radians().cos()))
        };
        // A tone on the carrier keeps its phase for a whole burst.
        assert_agrees_in_clusters(
            &run(&job),
            (0..360).map(at).sum::<f64>() / 360.0,
            0.0,
            if offset == 0.0 { 40.0 } else { 2.2 },
            ("tone", offset),
        );
    }
}

#[test]
fn the_estimators_see_the_samples_without_their_noise() {
    let edpsk = Modem {
        detector: Detector::Estimator,
        ..ideal(Dbpsk)
    };
    for (modem, ebn0_db, most_loss_db) in [
        (ideal(Qpsk), 12.5, 0.01),
        (spread(ideal(Bpsk), SpreadingKind::Dsss, 4), 12.5, 0.01),
        (spread(ideal(Qpsk), SpreadingKind::Dsss, 2), 12.5, 0.01),
        (spread(with_loops(Psk8), SpreadingKind::Dsss, 5), 15.0, 0.2),
        (edpsk, 13.0, 0.05),
        (with_loops(Qpsk), 12.5, 0.15),
        (spread(with_loops(Dbpsk), SpreadingKind::Fh, 4), 9.0, 0.7),
    ] {
        for estimator in [Estimator::Auto, Estimator::SemiAnalytic] {
            let mut job = Job {
                estimator,
                ..in_noise(modem.clone(), ebn0_db, until_bits(160_000))
            };
            downlink(&mut job).doppler = RATE * if modem.spreading.is_none() { 0.02 } else { 0.0 };
            let estimate = run(&job).estimate.unwrap().unwrap();
            let plausible = theory(&modem, ebn0_db + 0.01)..theory(&modem, ebn0_db - most_loss_db);
            assert!(
                plausible.contains(&estimate.ber),
                "{modem:?} {estimate:?} {plausible:?}"
            );
            assert!(estimator == Estimator::Auto || estimate.method == Method::SemiAnalytic);
        }
    }
}
