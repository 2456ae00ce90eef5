//! Against a separate floating-point model with ideal filters and ideal synchronisation. Its own
//! error is about 3 %, and it asks for agreement within 10 % beyond the confidence interval.

use super::*;
use crate::reference::{Row, table};
use crate::units::{Duration, FrequencyRate, SymbolRate};
use Modulation::*;

const TOLERANCE: f64 = 0.1;

/// QPSK at 8.15 dB behind the tube, with no transponder filters.
fn through_the_tube(modem: Modem, backoff_db: f64, interferer: Option<Interferer>) -> Job {
    Job {
        uplink: interferer.and_then(jammed),
        transponder: hughes(backoff_db, None),
        ..in_noise(modem.clone(), 8.15, until_errors(1000))
    }
}

fn interferer(row: &Row, offset: impl Fn() -> f64) -> Option<Interferer> {
    let waveform = match row.text("interferer") {
        "none" => return None,
        "cw" => Waveform::Cw,
        _ => Waveform::Qpsk,
    };
    Some(jammer(waveform, row.number("sjr_db"), offset()))
}

fn assert_table(name: &str, job: impl Fn(&Row) -> Job) {
    let rows = table(name);
    let jobs: Vec<_> = rows.iter().map(job).collect();
    jobs.iter().for_each(|job| job.check().unwrap());
    for (row, outcome) in rows.iter().zip(simulate(&jobs)) {
        // A centred interferer keeps its phase and its timing through a burst, whose errors therefore
        // come together.
        let cluster = if row.text("interferer") == "none" {
            2.2
        } else {
            1000.0
        };
        let what = (row.text("interferer"), row.text("sjr_db"));
        assert_agrees_in_clusters(&outcome, row.number("ber"), TOLERANCE, cluster, what);
    }
}

#[test]
fn a_few_points_behind_the_tube() {
    for (backoff_db, interferer, expected) in [
        (0.0, None, 2.465e-4),
        (3.0, Some(jammer(Waveform::Cw, 0.0, 2.0)), 9.900e-3),
        (3.0, Some(jammer(Waveform::Qpsk, 5.0, 0.75)), 6.752e-3),
    ] {
        assert_agrees(
            &run(&through_the_tube(ideal(Qpsk), backoff_db, interferer)),
            expected,
            TOLERANCE,
            backoff_db,
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_whole_table_behind_the_tube() {
    assert_table("baseband/transponder_ber.csv", |row| {
        let interferer = interferer(row, || row.number("offset_symbol_rates"));
        let job = through_the_tube(ideal(Qpsk), row.number("input_backoff_db"), interferer);
        // Enough bursts to meet a centred interferer at every phase.
        let bits = (1000.0 / row.number("ber")).max(320_000.0);
        Job {
            stop: until_bits(bits as u64),
            ..job
        }
    });
}

#[test]
#[ignore = "reads ../shared"]
fn the_whole_table_of_dsss() {
    assert_table("baseband/dsss_ber.csv", |row| {
        let modem = spread(
            ideal(Qpsk),
            SpreadingKind::Dsss,
            row.number("spreading_factor") as u32,
        );
        let job = through_the_tube(
            modem,
            row.number("input_backoff_db"),
            interferer(row, || 0.0),
        );
        let bits = (500.0 / row.number("ber")).max(160_000.0);
        Job {
            stop: until_bits(bits as u64),
            ..job
        }
    });
}

/// At 64 kBd, the offset grows from 0 at 6.475 kHz/s for 100,000 symbols.
#[test]
fn differential_detectors_under_the_doppler_ramp_of_a_low_orbit() {
    use Detector::*;
    for (modulation, detector, expected) in [
        (Dbpsk, Plain, [8.7e-3, 8.4e-4, 4.7e-2, 2.0e-2]),
        (Dbpsk, Estimator, [8.8e-3, 9.0e-4, 1.1e-2, 1.1e-3]),
        (Ddbpsk, Plain, [9.5e-2, 3.3e-2, 1.0e-1, 3.6e-2]),
        (Dqpsk, Plain, [1.7e-2, 3.4e-3, 1.4e-1, 1.3e-1]),
        (Dqpsk, Estimator, [1.8e-2, 3.7e-3, 2.0e-2, 4.8e-3]),
        (Ddqpsk, Plain, [1.1e-1, 5.7e-2, 1.1e-1, 6.2e-2]),
    ] {
        let cases = [(0.0, 6.0), (0.0, 8.0), (6475.0, 6.0), (6475.0, 8.0)];
        for ((rate_hz_s, ebn0_db), expected) in cases.into_iter().zip(expected) {
            let modem = Modem {
                detector,
                symbol_rate: SymbolRate::from_baud(64e3),
                ..ideal(modulation)
            };
            let mut job = in_noise(
                modem.clone(),
                ebn0_db,
                until_bits(800_000 * u64::from(modem.bits_per_symbol())),
            );
            downlink(&mut job).doppler_rate = FrequencyRate::from_hz_s(rate_hz_s);
            downlink(&mut job).ramp_duration = Some(Duration::from_seconds(100_000.0 / 64e3));
            let outcome = run(&job);
            // Over whole ramps the BER is as sure as its count, whatever the spread between bursts.
            let sure = 1.96 * ber(&outcome) * (2.0 / outcome.errors as f64).sqrt();
            let outcome = Outcome {
                ber_low: ber(&outcome) - sure,
                ber_high: ber(&outcome) + sure,
                ..outcome
            };
            assert_agrees(
                &outcome,
                expected,
                TOLERANCE,
                (modulation, detector, rate_hz_s, ebn0_db),
            );
        }
    }
}
