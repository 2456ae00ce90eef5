//! The waveforms that come in frames: their receivers, their channel and their count.

use super::*;
use crate::dsp::Filters;
use crate::math::gaussian_tail;
use crate::units::{Duration, FrequencyRate, SymbolRate};

fn dvb(modcod: &str, frame: FrameSize, sync: Synchronization) -> Modem {
    Modem {
        standard: Some(Standard::DvbS2x),
        modcod: Some(modcod.into()),
        frame: Some(frame),
        symbol_rate: SymbolRate::from_baud(10e6),
        rolloff: 0.2,
        sync,
        ..Modem::default()
    }
}

fn short(modcod: &str) -> Modem {
    dvb(modcod, FrameSize::Short, Synchronization::Loops)
}

/// So many frames on a linear downlink.
fn at_esn0(modem: Modem, esn0_db: f64, frames: u64) -> Job {
    Job {
        downlink: Some(HopChannel {
            esn0: Some(Ratio::from_db(esn0_db)),
            ..HopChannel::default()
        }),
        stop: Stop {
            frame_errors: Some(u64::MAX),
            max_frames: Some(frames),
            max_bits: Some(1 << 40),
            ..Stop::default()
        },
        ..Job::new(StreamKey::from_seed(1), modem)
    }
}

/// With a carrier offset of 0.05 symbol rates, a clock error of 20 ppm and a Doppler rate of 5 kHz/s.
fn in_orbit(mut job: Job) -> Job {
    let offset = job.modem.symbol_rate.bandwidth() * 0.05;
    let hop = downlink(&mut job);
    (hop.doppler, hop.clock_error, hop.doppler_rate) = (
        offset,
        Fraction::from_ppm(20.0),
        FrequencyRate::from_hz_s(5e3),
    );
    job
}

fn frames(job: &Job) -> FrameCount {
    run(job).frames.unwrap()
}

fn through_ka_tube(job: Job, backoff_db: f64) -> Job {
    let tube = Transponder::new(
        Amplifier::dvb_s2_ka(),
        Loss::from_db(backoff_db),
        Reference::CleanOutput,
    );
    let bandwidth = Some(job.modem.symbol_rate.bandwidth() * (36.0 / 27.5));
    Job {
        transponder: Some(Transponder {
            bandwidth,
            filters: Filters::DvbS2,
            ..tube
        }),
        ..job
    }
}

/// With ideal synchronisation the cliff of QPSK 1/4 is at -3.06 dB.
#[test]
fn the_receiver_finds_the_weakest_mode_within_a_third_of_a_decibel_of_ideal() {
    let modem = dvb("QPSK 1/4", FrameSize::Normal, Synchronization::Loops);
    for esn0_db in [-2.8, -2.35] {
        let outcome = run(&in_orbit(at_esn0(modem.clone(), esn0_db, 32)));
        let count = outcome.frames.unwrap();
        assert_eq!(
            (
                count.frames,
                count.errors,
                count.cycle_slips,
                outcome.locked
            ),
            (32, 0, 0, true)
        );
        let ideal = gaussian_tail(Ratio::from_db(esn0_db).linear().sqrt());
        assert!((0.995..1.01).contains(&(count.channel_ber.unwrap() / ideal)));
        // Half a frame to the first header, one to retune in, and one to train on.
        assert!((2.0..3.2).contains(&(count.acquisition.unwrap().seconds() * 10e6 / 33_282.0)));
    }
}

#[test]
fn every_constellation_is_received_with_and_without_pilots() {
    let names = [
        "QPSK 1/2",
        "8PSK 2/3",
        "8APSK 5/9-L",
        "16APSK 2/3-L",
        "32APSK 32/45",
        "64APSK 11/15",
        "128APSK 3/4",
        "256APSK 2/3-L",
    ];
    let job = |(name, pilots): (&str, bool)| {
        let modem = Modem {
            pilots: Some(pilots),
            ..dvb(name, FrameSize::Normal, Synchronization::Loops)
        };
        let threshold_db = modem.mode().unwrap().threshold_db();
        Job {
            bursts: BurstPlan::Few,
            ..in_orbit(at_esn0(modem, threshold_db + 0.5, 3))
        }
    };
    let jobs: Vec<_> = names
        .into_iter()
        .flat_map(|name| [(name, true), (name, false)])
        .map(job)
        .collect();
    for (job, outcome) in jobs.iter().zip(simulate(&jobs)) {
        assert!(outcome.locked && outcome.errors == 0, "{:?}", job.modem);
    }
}

#[test]
fn frames_that_the_receiver_misses_are_lost() {
    let outcome = run(&at_esn0(short("QPSK 1/2"), -20.0, 16));
    let count = outcome.frames.unwrap();
    assert_eq!(
        (
            count.errors,
            count.acquisition,
            count.channel_ber,
            outcome.locked
        ),
        (16, None, None, false)
    );
    assert!((outcome.errors as f64 / outcome.bits as f64 - 0.5).abs() < 0.01);
}

#[test]
fn without_an_error_the_intervals_count_frames() {
    let outcome = run(&at_esn0(short("QPSK 1/2"), 3.0, 50));
    let bound = 1.0 - 0.025f64.powf(1.0 / 50.0);
    assert!((outcome.frames.unwrap().interval.high / bound - 1.0).abs() < 1e-6);
    assert!((outcome.ber_high / (bound / 2.0) - 1.0).abs() < 1e-6);
    assert_eq!(outcome.bits, 50 * (7032 - 80));
}

#[test]
fn a_job_does_not_depend_on_its_neighbours_or_on_threads() {
    let few = |name: &str, esn0_db: f64, count: u64| Job {
        bursts: BurstPlan::Few,
        phase_noise: (count > 3).then(|| PhaseNoiseName::Professional.into()),
        ..in_orbit(at_esn0(short(name), esn0_db, count))
    };
    let mut stopping = at_esn0(short("QPSK 3/4"), 3.8, 2000);
    stopping.stop.frame_errors = Some(30);
    let jobs = [
        few("8PSK 2/3", 6.4, 9),
        stopping,
        few("QPSK 1/4", -4.0, 3),
        few("16APSK 3/4", 10.0, 5),
    ];
    let together = simulate(&jobs);
    let alone = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap()
        .install(|| jobs.each_ref().map(run));
    assert_eq!(together, alone);
    assert!((30..2000).contains(&together[1].frames.as_ref().unwrap().frames));
}

#[test]
fn centroids_the_equaliser_and_predistortion_each_win_something_back() {
    let channel_ber = |equalizer: bool, predistortion: Predistortion, sync: Synchronization| {
        let modem = Modem {
            equalizer: Some(equalizer),
            predistortion: Some(predistortion),
            rolloff: 0.35,
            ..dvb("32APSK 3/4", FrameSize::Normal, sync)
        };
        frames(&through_ka_tube(
            Job {
                bursts: BurstPlan::Few,
                ..at_esn0(modem, 17.0, 4)
            },
            5.0,
        ))
        .channel_ber
        .unwrap()
    };
    let ideal = [
        (false, Predistortion::None),
        (true, Predistortion::None),
        (true, Predistortion::Static),
        (true, Predistortion::Dynamic),
    ]
    .map(|(equalizer, predistortion)| {
        channel_ber(equalizer, predistortion, Synchronization::Ideal)
    });
    assert!(
        ideal.windows(2).all(|pair| pair[1] < 0.9 * pair[0]),
        "{ideal:?}"
    );
    // A blind receiver learns the same taps and centroids.
    assert!(channel_ber(true, Predistortion::None, Synchronization::Loops) < 1.1 * ideal[1]);
}

#[test]
fn the_equaliser_opens_the_eye_of_uncoded_psk() {
    for (modulation, sync) in [
        (Modulation::Psk8, Synchronization::Loops),
        (Modulation::Psk8, Synchronization::Ideal),
        (Modulation::Dqpsk, Synchronization::Loops),
    ] {
        let ber = |equalizer: bool| {
            let modem = Modem {
                modulation,
                sync,
                rolloff: 0.2,
                equalizer: Some(equalizer),
                ..Modem::default()
            };
            let filters = Transponder {
                bandwidth: Some(RATE * 1.2),
                ..Transponder::new(Amplifier::Linear, Loss::ZERO, Reference::CleanOutput)
            };
            let outcome = run(&Job {
                transponder: Some(filters),
                ..in_noise(modem, 15.0, until_bits(400_000))
            });
            outcome.errors as f64 / outcome.bits as f64
        };
        assert!(
            ber(false) > 1e-3 && ber(true) < 1e-4,
            "{modulation:?} {} {}",
            ber(false),
            ber(true)
        );
    }
}

#[test]
fn oqpsk_gmsk_and_fsk_follow_their_closed_forms() {
    for sync in [Synchronization::Ideal, Synchronization::Loops] {
        for (modulation, bt, modulation_index, ebn0_db) in [
            (Modulation::Oqpsk, None, None, 6.0),
            (Modulation::Gmsk, None, None, 6.0),
            (Modulation::Gmsk, Some(0.25), None, 6.0),
            (Modulation::Fsk, None, None, 9.0),
            (Modulation::Fsk, None, Some(0.5), 11.0),
        ] {
            let modem = Modem {
                modulation,
                bt,
                modulation_index,
                sync,
                ..Modem::default()
            };
            let expected = theory(&modem, ebn0_db);
            let outcome = run(&detuned(in_noise(modem, ebn0_db, until_bits(700_000))));
            let ratio = outcome.errors as f64 / outcome.bits as f64 / expected;
            assert!(
                outcome.locked && (0.9..1.1).contains(&ratio),
                "{modulation:?} {sync:?} {bt:?} {modulation_index:?}: {ratio}"
            );
        }
    }
    // Orthogonal tones, and BPSK.
    assert!((theory(&ideal(Modulation::Fsk), 10.0) / (0.5 * (-5.0f64).exp()) - 1.0).abs() < 1e-9);
    assert_eq!(
        theory(&ideal(Modulation::Oqpsk), 8.0),
        theory(&ideal(Modulation::Bpsk), 8.0)
    );
}

/// In `curves/measured_ccsds.csv` the concatenated code loses one frame in 600 at 2.3 dB.
#[test]
fn telemetry_is_acquired_and_decoded_near_the_codes_limit() {
    for (modulation, ebn0_db) in [
        (Modulation::Bpsk, 2.5),
        (Modulation::Qpsk, 2.5),
        (Modulation::Oqpsk, 2.5),
        (Modulation::Gmsk, 2.5),
        (Modulation::Fsk, 8.7),
    ] {
        let modem = Modem {
            code: Some(CodeKind::Concatenated),
            ..with_loops(modulation)
        };
        let per_symbol_db = 10.0 * modem.efficiency().log10();
        let [good, bad] = [0.0, -1.3].map(|more_db| {
            run(&in_orbit(at_esn0(
                modem.clone(),
                ebn0_db + more_db + per_symbol_db,
                16,
            )))
        });
        assert!(good.locked && good.errors == 0, "{modulation:?}");
        assert!(bad.frames.unwrap().errors > 12, "{modulation:?}");
    }
}

#[test]
fn a_regenerative_transponder_loses_the_frames_of_either_hop() {
    let job = |up_db: f64, down_db: f64| Job {
        uplink: Some(HopChannel {
            esn0: Some(Ratio::from_db(up_db)),
            ..HopChannel::default()
        }),
        transponder: hughes(6.0, None).map(|tube| Transponder {
            regenerative: true,
            ..tube
        }),
        ..at_esn0(short("QPSK 2/3"), down_db, 16)
    };
    // Through a bent pipe, two hops at 4.2 dB would make 1.2 dB.
    assert_eq!(
        [job(4.2, 4.2), job(1.5, 10.0), job(10.0, 1.5)].map(|job| frames(&job).errors),
        [0, 16, 16]
    );
}

#[test]
fn a_stream_counts_slips_and_losses_of_lock() {
    let stream = |modem: Modem, esn0_db: f64, count: u64| Job {
        bursts: BurstPlan::Stream,
        ..at_esn0(modem, esn0_db, count)
    };
    let steady = run(&stream(short("8PSK 2/3"), 8.0, 40));
    assert_eq!((steady.bursts, steady.errors, steady.locked), (1, 0, true));

    let modem = Modem {
        pilots: Some(false),
        symbol_rate: SymbolRate::from_baud(2e6),
        ..short("8PSK 2/3")
    };
    let noisy = frames(&Job {
        phase_noise: Some(PhaseNoiseName::DvbS2Typical.into()),
        ..stream(modem, 8.0, 40)
    });
    assert!(noisy.cycle_slips > 0 && noisy.errors > 0, "{noisy:?}");

    // Each pulse covers ten frames of thirty.
    let mut jammed = stream(short("8PSK 2/3"), 10.0, 90);
    let pulse = Pulse {
        period: Duration::from_seconds(30.0 * 5598.0 / 10e6),
        duty_cycle: Fraction::from_percent(100.0 / 3.0),
    };
    let jammer = Interferer::like(
        &jammed.modem,
        jammed.key,
        Waveform::Noise,
        Ratio::from_db(20.0),
        Frequency::ZERO,
    );
    downlink(&mut jammed).interferers.push(Interferer {
        pulse: Some(pulse),
        ..jammer
    });
    let count = frames(&jammed);
    assert!(
        (2..=3).contains(&count.losses_of_lock) && (30..=36).contains(&count.errors),
        "{count:?}"
    );
}
