//! The receiver on its own: from a random phase and delay, against clock errors and Doppler shifts.

use super::*;
use crate::baseband::fading::{Fading, FadingKind};
use crate::units::Duration;
use Modulation::*;

#[track_caller]
fn assert_loses_under(most_db: f64, job: &Job, ebn0_db: f64, what: impl std::fmt::Debug) {
    let outcome = run(job);
    let loss_db = loss_db(&job.modem, ebn0_db, &outcome);
    println!("{what:?}: {loss_db:.2} dB");
    // A count of 1,000 errors is good to 0.05 dB, and no receiver beats the closed form.
    assert!(
        (-0.12..most_db).contains(&loss_db) && outcome.locked,
        "{what:?}: {loss_db} dB, {outcome:?}"
    );
}

#[test]
fn the_loops_lose_under_three_tenths_of_a_decibel() {
    for modulation in [Bpsk, Qpsk, Psk8, Dbpsk, Dqpsk] {
        let job = detuned(in_noise(with_loops(modulation), 8.0, until_errors(1000)));
        assert_loses_under(0.3, &job, 8.0, modulation);
    }
}

#[test]
fn they_do_so_at_every_roll_off() {
    for rolloff in [0.0, 0.05, 0.2, 0.25, 1.0] {
        for modulation in [Bpsk, Qpsk] {
            let job = detuned(in_noise(
                Modem {
                    rolloff,
                    ..with_loops(modulation)
                },
                7.0,
                until_errors(1000),
            ));
            assert_loses_under(0.3, &job, 7.0, (modulation, rolloff));
        }
    }
}

#[test]
fn spread_modems_lose_under_a_decibel_at_one_error_in_a_thousand() {
    let plain = with_loops(Qpsk);
    let hopping = spread(plain.clone(), SpreadingKind::Fh, 16);
    let reduced = hopping.spreading.map(|full| Spreading {
        reduced_bandwidth: Some(true),
        ..full
    });
    for (name, modem) in [
        ("DSSS 32", spread(plain.clone(), SpreadingKind::Dsss, 32)),
        ("DSSS 5", spread(with_loops(Bpsk), SpreadingKind::Dsss, 5)),
        ("FH 16", hopping),
        (
            "FH 16, reduced",
            Modem {
                spreading: reduced,
                ..plain
            },
        ),
        ("FH 3", spread(with_loops(Bpsk), SpreadingKind::Fh, 3)),
    ] {
        assert_loses_under(
            1.0,
            &detuned(in_noise(modem, 7.0, until_errors(1000))),
            7.0,
            name,
        );
    }
}

#[test]
fn the_largest_clock_error_and_a_far_carrier_pull_in() {
    for (ppm, offset) in [(1000.0, -0.05), (-1000.0, 0.3)] {
        let mut job = in_noise(with_loops(Qpsk), 6.0, until_errors(2000));
        downlink(&mut job).clock_error = Fraction::from_ppm(ppm);
        downlink(&mut job).doppler = RATE * offset;
        assert_loses_under(0.3, &job, 6.0, (ppm, offset));

        // The loops have found both: the sampling instant has moved by five symbols.
        let trace = probe(&job).trace;
        let (early, late) = (trace[trace.len() - 5001], trace[trace.len() - 1]);
        let moved = late.timing_symbols.unwrap() - early.timing_symbols.unwrap();
        assert!((moved + ppm * 5e-3).abs() < 0.1, "{moved}");
        assert!((late.frequency_hz.unwrap() / RATE.hz() - offset).abs() < 1e-3);
    }
}

#[test]
fn a_receiver_that_cannot_lock_says_so_and_counts_its_errors() {
    let mut far = in_noise(
        Modem {
            coarse_frequency: false,
            ..with_loops(Qpsk)
        },
        12.0,
        until_bits(50_000),
    );
    assert!(run(&detuned(far.clone())).locked);
    downlink(&mut far).doppler = RATE * 0.05;
    let drowned = in_noise(with_loops(Qpsk), -20.0, until_bits(50_000));
    let hopping = in_noise(
        spread(with_loops(Qpsk), SpreadingKind::Fh, 4),
        -20.0,
        until_bits(50_000),
    );
    for job in [far, drowned, hopping] {
        let outcome = run(&job);
        assert!(
            !outcome.locked && (0.4..0.55).contains(&ber(&outcome)),
            "{outcome:?}"
        );
        assert_eq!(outcome.bits, 50_000);
    }
}

/// A loop of noise bandwidth `B` has a phase variance of `B / (Es/N0)`.
#[test]
fn the_carrier_loop_has_the_bandwidth_that_was_set() {
    for bandwidth in [0.005, 0.02] {
        let modem = Modem {
            carrier_loop_bandwidth: Some(Fraction::from_unit(bandwidth)),
            ..with_loops(Bpsk)
        };
        let variance = |seed: u64| {
            let job = Job {
                key: StreamKey::from_seed(seed),
                ..in_noise(modem.clone(), 15.0, Stop::default())
            };
            let trace = probe(&job).trace;
            let phase = |point: &TracePoint| point.phase_deg.unwrap().to_radians();
            let phases: Vec<_> = trace[trace.len() - 5000..].iter().map(phase).collect();
            // Second differences over a long lag drop the drift, and hold six independent variances.
            let curve = |i: usize| {
                (phases[i] - 2.0 * phases[i + 500] + phases[i + 1000])
                    .sin()
                    .powi(2)
            };
            (0..4000).map(curve).sum::<f64>() / 4000.0 / 6.0
        };
        let ratio =
            (0..8).map(variance).sum::<f64>() / 8.0 / (bandwidth / Ratio::from_db(15.0).linear());
        assert!((0.8..1.25).contains(&ratio), "{bandwidth}: {ratio}");
    }
}

/// Without the sync words, a burst would stay wrong from its first slip on.
#[test]
fn sync_words_mend_slips_of_the_carrier_and_of_the_timing() {
    let wide = Some(Fraction::from_percent(4.0));
    for modem in [
        Modem {
            carrier_loop_bandwidth: wide,
            ..with_loops(Qpsk)
        },
        Modem {
            timing_loop_bandwidth: Some(Fraction::from_percent(4.0)),
            ..with_loops(Qpsk)
        },
    ] {
        let outcome = run(&in_noise(modem, 3.0, until_bits(2_000_000)));
        println!("{outcome:?}");
        assert!(!outcome.locked && ber(&outcome) < 0.08, "{outcome:?}");
    }
}

#[test]
fn the_loops_follow_a_moving_terminal() {
    let fading = Fading {
        kind: FadingKind::Rice,
        k_factor: Some(Ratio::from_db(10.0)),
        max_doppler: Some(RATE * 2e-4),
        ..Fading::default()
    };
    let mut job = detuned(in_noise(with_loops(Qpsk), 8.0, until_bits(4_000_000)));
    let expected = ber_theory(&job.modem, Ratio::from_db(8.0), Some(&fading)).unwrap();
    downlink(&mut job).fading = Some(fading);
    // Deep fades cost a few slips.
    assert_agrees_in_clusters(&run(&job), expected, 0.15, 100.0, "Rice with loops");
}

#[test]
fn hopping_escapes_a_jammer_that_stops_a_fixed_carrier() {
    for reduced in [false, true] {
        let mut job = in_noise(
            spread(with_loops(Qpsk), SpreadingKind::Fh, 15),
            15.0,
            until_bits(320_000),
        );
        job.modem.spreading.as_mut().unwrap().reduced_bandwidth = Some(reduced);
        downlink(&mut job).interferers = vec![jammer(Waveform::Cw, -15.0, 2.0)];
        // One hop in 15 is lost, with half of its 112 bits.
        assert_agrees_in_clusters(&run(&job), 0.5 / 15.0, 0.1, 112.0, ("jammed hops", reduced));
    }
}

#[test]
fn the_multiphase_detector_beats_the_plain_one_up_to_its_doppler_limit() {
    let at = |detector, branches, offset: f64| {
        let mut job = in_noise(
            Modem {
                detector,
                branches,
                ..ideal(Ddbpsk)
            },
            8.0,
            until_errors(500),
        );
        downlink(&mut job).doppler = RATE * offset;
        let ber = ber(&run(&job));
        println!("{detector:?} {branches:?} {offset}: {ber:.2e}");
        ber
    };
    let plain = at(Detector::Plain, None, 0.0);
    let still = at(Detector::Multiphase, None, 0.0);
    // Each wrong first difference spoils two bits, unless the next is wrong too.
    assert!((1.5..2.5).contains(&(still / theory(&ideal(Dbpsk), 8.0))) && still < plain / 10.0);
    assert!(at(Detector::Multiphase, None, 1.0 / 6.0) < plain / 4.0);
    assert!(at(Detector::Multiphase, Some(1), 1.0 / 6.0) > plain);
    assert!(at(Detector::Multiphase, None, 0.21) > 3.0 * still);
}

#[test]
fn an_ideal_receiver_knows_both_doppler_ramps() {
    let mut job = in_noise(ideal(Qpsk), 6.0, until_bits(1_000_000));
    let ramp = HopChannel {
        doppler: RATE * 0.05,
        doppler_rate: crate::units::FrequencyRate::from_hz_s(-3e6),
        ramp_duration: Some(Duration::from_seconds(0.032)),
        ..HopChannel::default()
    };
    job.downlink = Some(HopChannel {
        esn0: downlink(&mut job).esn0,
        ..ramp.clone()
    });
    job.uplink = Some(ramp);
    assert_agrees(&run(&job), theory(&job.modem, 6.0), 0.0, "ramps");
}
