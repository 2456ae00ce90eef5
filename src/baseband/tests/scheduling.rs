//! An outcome depends on its job alone.

use super::*;
use crate::baseband::estimate::Estimator;
use crate::baseband::fading::Fading;
use crate::units::{Duration, FrequencyRate};
use Modulation::*;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use std::ops::ControlFlow;

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices.choose(rng).unwrap().clone()
}

/// From the ordinary to the very ends of what [`Job::check`] admits.
fn any_hop(rng: &mut Rng) -> Option<HopChannel> {
    use Waveform::*;
    let interferer = |rng: &mut Rng| Interferer {
        bandwidth: RATE * pick(rng, &[1e-9, 0.3, 1.0, 1.0]),
        pulse: pick(
            rng,
            &[
                None,
                None,
                Some((1e-12, 50.0)),
                Some((1e-4, 1e-4)),
                Some((1e3, 100.0)),
            ],
        )
        .map(|(period_s, percent)| Pulse {
            period: Duration::from_seconds(period_s),
            duty_cycle: Fraction::from_percent(percent),
        }),
        ..jammer(
            pick(rng, &[Cw, Qpsk, Qam64, Noise, Am, Sweep]),
            pick(rng, &[-120.0, 3.0, 15.0, 15.0, 300.0]),
            rng.random_range(-1.0..1.0),
        )
    };
    let hop = HopChannel {
        esn0: pick(
            rng,
            &[
                None,
                Some(-120.0),
                Some(0.0),
                Some(7.0),
                Some(12.0),
                Some(300.0),
            ],
        )
        .map(Ratio::from_db),
        interferers: (0..rng.random_range(0..3))
            .map(|_| interferer(rng))
            .collect(),
        doppler: RATE * pick(rng, &[0.0, 0.0, 0.002, -0.4]),
        doppler_rate: FrequencyRate::from_hz_s(pick(rng, &[0.0, 0.0, 1e7])),
        ramp_duration: pick(rng, &[None, Some(Duration::from_seconds(1e-4))]),
        clock_error: Fraction::from_ppm(pick(rng, &[0.0, 30.0, -1000.0])),
        fading: rng.random_bool(0.2).then(|| Fading {
            max_doppler: Some(RATE * 1e-3),
            delay_spread: pick(rng, &[None, Some(Duration::from_seconds(1e-7))]),
            ..Fading::default()
        }),
    };
    rng.random_bool(0.8).then_some(hop)
}

/// Jobs of one modem and transponder, which therefore share batches.
fn any_jobs(seed: u64, count: usize) -> Vec<Job> {
    let rng = &mut StreamKey::from_seed(seed).rng();
    let (modulation, detector) = pick(
        rng,
        &[
            (Bpsk, Detector::Plain),
            (Qpsk, Detector::Plain),
            (Psk8, Detector::Plain),
            (Dqpsk, Detector::Plain),
            (Dbpsk, Detector::Estimator),
            (Ddbpsk, Detector::Multiphase),
            (Ddqpsk, Detector::Plain),
        ],
    );
    let bandwidths = [
        None,
        None,
        Some(Fraction::from_percent(10.0)),
        Some(Fraction::from_percent(0.05)),
    ];
    let hopping = Spreading {
        kind: SpreadingKind::Fh,
        factor: 3,
        hop_symbols: pick(rng, &[None, Some(17), Some(300)]),
        sync_symbols: pick(rng, &[None, Some(4)]),
        reduced_bandwidth: Some(rng.random()),
    };
    let direct = spread(Modem::default(), SpreadingKind::Dsss, 3).spreading;
    let modem = Modem {
        modulation,
        detector,
        rolloff: pick(rng, &[0.0, 0.2, 0.5, 0.5, 1.0]),
        samples_per_symbol: Some(pick(rng, &[14, 24])),
        sync: pick(
            rng,
            &[
                Synchronization::Loops,
                Synchronization::Loops,
                Synchronization::Ideal,
            ],
        ),
        spreading: pick(rng, &[None, direct, Some(hopping)])
            .filter(|_| detector != Detector::Estimator),
        carrier_loop_bandwidth: pick(rng, &bandwidths),
        timing_loop_bandwidth: pick(rng, &bandwidths),
        ..Modem::default()
    };
    let bandwidth = pick(
        rng,
        &[
            None,
            Some(modem.occupied_span() * 0.5),
            Some(modem.occupied_span() * 3.0),
        ],
    );
    let transponder = hughes(0.0, bandwidth).unwrap();
    let transponder = Transponder {
        regenerative: rng.random_bool(0.3),
        ..transponder
    };
    let estimator = pick(
        rng,
        &[
            Estimator::None,
            Estimator::Auto,
            Estimator::SemiAnalytic,
            Estimator::TailExtrapolation,
        ],
    );
    let job = |number| Job {
        key: StreamKey::from_seed(seed).numbered(number),
        modem: modem.clone(),
        phase_noise: (number % 3 == 0).then(|| PhaseNoiseName::VsatTypical.into()),
        bursts: BurstPlan::Many,
        uplink: any_hop(rng),
        transponder: Some(Transponder {
            input_backoff: Loss::from_db(pick(rng, &[-60.0, 3.0, 3.0, 8.0, 150.0])),
            reference: pick(rng, &[Reference::CleanOutput, Reference::Saturation]),
            ..transponder.clone()
        }),
        downlink: any_hop(rng),
        stop: until_bits(600),
        estimator,
    };
    (0..100)
        .map(job)
        .filter(|job| job.check().is_ok())
        .take(count)
        .collect()
}

#[test]
fn any_job_gives_finite_results_that_ignore_its_neighbours() {
    for seed in 0..24 {
        let jobs = any_jobs(seed, 8);
        assert_eq!(jobs.len(), 8);
        for (job, together) in jobs.iter().zip(simulate(&jobs)) {
            let backoffs = [together.input_backoff, together.output_backoff]
                .map(|loss| loss.map_or(0.0, Loss::db));
            let numbers = [
                together.evm,
                together.ber_low,
                together.ber_high,
                together.ber_estimate.unwrap_or(0.0),
            ];
            assert!(
                numbers
                    .iter()
                    .chain(&backoffs)
                    .all(|number| number.is_finite()),
                "{job:?} {together:?}"
            );
            assert_eq!(run(job), together, "{job:?}");
        }
        let probe = probe(&jobs[0]);
        let samples = [
            &probe.tube_input,
            &probe.tube_output,
            &probe.receiver_input,
            &probe.decisions,
        ];
        assert!(
            samples
                .into_iter()
                .flatten()
                .all(|sample| sample.is_finite()),
            "{:?}",
            jobs[0]
        );
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let job = |step: u8| Job {
        transponder: hughes(3.0, Some(RATE * 3.0)),
        estimator: Estimator::Auto,
        ..detuned(in_noise(
            with_loops(Qpsk),
            f64::from(step),
            Stop {
                max_bits: Some(1_000_000),
                ..Stop::default()
            },
        ))
    };
    let jobs: Vec<_> = (0..11).map(job).collect();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| simulate(&jobs))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_job_stops_at_its_bits_or_soon_after_its_errors() {
    for (modulation, most, counted) in [
        (Qpsk, 1, 2),
        (Bpsk, 12_345, 12_345),
        (Psk8, 100_000, 100_002),
    ] {
        assert_eq!(
            run(&in_noise(with_loops(modulation), 20.0, until_bits(most))).bits,
            counted
        );
    }
    let outcome = run(&in_noise(with_loops(Qpsk), 7.0, until_errors(200)));
    assert!((200..230).contains(&outcome.errors), "{outcome:?}");
    assert!(simulate(&[]).is_empty());
}

#[test]
fn a_watcher_sees_every_job_finish_and_can_break_off() {
    let jobs = [4.0, 8.0].map(|ebn0_db| in_noise(with_loops(Qpsk), ebn0_db, until_errors(100)));
    let mut finished = Vec::new();
    let outcomes = simulate_watched(&jobs, |progress| {
        finished.extend(progress.finished.then_some((progress.job, progress.bits)));
        ControlFlow::Continue(())
    });
    assert!(
        finished.into_iter().eq(outcomes
            .unwrap()
            .iter()
            .map(|outcome| outcome.bits)
            .enumerate())
    );

    let endless = in_noise(with_loops(Qpsk), 20.0, until_bits(1 << 40));
    assert_eq!(
        simulate_watched(&[endless], |_| ControlFlow::Break(())),
        None
    );
}
