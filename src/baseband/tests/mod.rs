//! The whole chain, job by job, against closed forms and an independent model.

mod closed_forms;
mod frames;
mod independent_model;
mod loops;
mod scheduling;
mod signals;

use super::statistics::Stop;
use super::theory::ber_theory;
use super::*;
use crate::random::StreamKey;
use crate::units::{Fraction, Frequency, Loss, Ratio};

/// The symbol rate of [`Modem::default`].
const RATE: Frequency = Frequency::from_mhz(1.0);

fn with_loops(modulation: Modulation) -> Modem {
    Modem {
        modulation,
        ..Modem::default()
    }
}

fn ideal(modulation: Modulation) -> Modem {
    Modem {
        sync: Synchronization::Ideal,
        ..with_loops(modulation)
    }
}

fn spread(modem: Modem, kind: SpreadingKind, factor: u32) -> Modem {
    let spreading = Spreading {
        kind,
        factor,
        hop_symbols: None,
        sync_symbols: None,
        reduced_bandwidth: None,
    };
    Modem {
        spreading: Some(spreading),
        ..modem
    }
}

fn noisy(modem: &Modem, ebn0_db: f64) -> HopChannel {
    let esn0_db = ebn0_db + 10.0 * f64::from(modem.bits_per_symbol()).log10();
    HopChannel {
        esn0: Some(Ratio::from_db(esn0_db)),
        ..HopChannel::default()
    }
}

fn until_errors(errors: u64) -> Stop {
    Stop {
        errors: Some(errors),
        max_bits: Some(100_000_000),
        ..Stop::default()
    }
}

fn until_bits(bits: u64) -> Stop {
    Stop {
        errors: Some(u64::MAX),
        max_bits: Some(bits),
        ..Stop::default()
    }
}

/// A linear downlink in noise.
fn in_noise(modem: Modem, ebn0_db: f64, stop: Stop) -> Job {
    Job {
        downlink: Some(noisy(&modem, ebn0_db)),
        stop,
        ..Job::new(StreamKey::from_seed(1).numbered(ebn0_db.to_bits()), modem)
    }
}

fn downlink(job: &mut Job) -> &mut HopChannel {
    job.downlink.get_or_insert_default()
}

/// With a clock error of 100 ppm and a carrier offset of 0.001 symbol rates.
fn detuned(mut job: Job) -> Job {
    downlink(&mut job).clock_error = Fraction::from_ppm(100.0);
    downlink(&mut job).doppler = RATE * 0.001;
    job
}

fn hughes(backoff_db: f64, bandwidth: Option<Frequency>) -> Option<Transponder> {
    Some(Transponder {
        bandwidth,
        ..Transponder::new(
            Amplifier::HUGHES_261H,
            Loss::from_db(backoff_db),
            Reference::CleanOutput,
        )
    })
}

fn jammer(waveform: Waveform, sjr_db: f64, offset: f64) -> Interferer {
    Interferer::like(
        &Modem::default(),
        StreamKey::from_seed(9),
        waveform,
        Ratio::from_db(-sjr_db),
        RATE * offset,
    )
}

fn jammed(interferer: Interferer) -> Option<HopChannel> {
    Some(HopChannel {
        interferers: vec![interferer],
        ..HopChannel::default()
    })
}

fn run(job: &Job) -> Outcome {
    job.check().unwrap();
    simulate(std::slice::from_ref(job)).remove(0)
}

fn ber(outcome: &Outcome) -> f64 {
    outcome.errors as f64 / outcome.bits as f64
}

fn theory(modem: &Modem, ebn0_db: f64) -> f64 {
    ber_theory(modem, Ratio::from_db(ebn0_db), None).unwrap()
}

/// How much less Eb/N0 the closed form needs for the counted BER.
fn loss_db(modem: &Modem, ebn0_db: f64, outcome: &Outcome) -> f64 {
    let (mut low, mut high) = (-30.0, 30.0);
    for _ in 0..30 {
        let middle = (low + high) / 2.0;
        *(if theory(modem, middle) > ber(outcome) {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    ebn0_db - low
}

/// No comparison rests on an interval that is wider than this share of the BER, to either side.
const WIDEST: f64 = 0.2;

/// Within the 95 % interval stretched to 99.9 %, since the tests make hundreds of such comparisons,
/// and within a further share for the error of the expected value itself.
///
/// A wider interval would pass more, so it is held to that of the count itself. Differential detection
/// makes its errors in pairs.
#[track_caller]
fn assert_agrees(outcome: &Outcome, expected: f64, share: f64, what: impl std::fmt::Debug) {
    assert_agrees_in_clusters(outcome, expected, share, 2.2, what);
}

/// The same where a fade or a pulse makes up to `cluster` errors at a time.
#[track_caller]
fn assert_agrees_in_clusters(
    outcome: &Outcome,
    expected: f64,
    share: f64,
    cluster: f64,
    what: impl std::fmt::Debug,
) {
    let counted = ber(outcome);
    let low = counted - 1.68 * (counted - outcome.ber_low);
    let high = counted + 1.68 * (outcome.ber_high - counted);
    println!(
        "{what:?}: {counted:.3e} of {expected:.3e}, ratio {:.3}, {} errors",
        counted / expected,
        outcome.errors
    );
    let half_width = (outcome.ber_high - outcome.ber_low) / 2.0 / counted;
    let of_independent_errors = 1.96 / (outcome.errors as f64).sqrt();
    assert!(
        (0.9 * of_independent_errors..=(cluster.sqrt() * of_independent_errors).min(WIDEST))
            .contains(&half_width),
        "{what:?}: the interval is ±{half_width:.3} of the BER, at {} errors",
        outcome.errors
    );
    assert!(
        low <= expected * (1.0 + share) && expected * (1.0 - share) <= high,
        "{what:?}: expected {expected:.3e}, found {outcome:?}"
    );
}
