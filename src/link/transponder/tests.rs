use super::Constellation;
use super::{Drive, Envelope, Tube};
use crate::link::overlap::{Spectrum, Spread, Victim};
use crate::units::{Frequency, Power, Ratio, SymbolRate};
use num_complex::Complex64;

const WATT: Power = Power::from_watts(1.0);

fn victim(spread: Spread) -> Victim {
    Victim {
        symbol_rate: SymbolRate::from_baud(1.0),
        width: 1.0,
        rolloff: 0.5,
        spread,
    }
}

/// The Hughes 261-H, (3.36) of Kohl (1997), normalised to saturation.
fn hughes(amplitude: f64) -> Complex64 {
    let power = amplitude * amplitude;
    Complex64::from_polar(
        2.0 * amplitude / (1.0 + power),
        0.1533 * power / (0.0552 + 0.3456 * power),
    )
}

fn db(ratio: f64) -> f64 {
    Ratio::from_linear(ratio).db()
}

fn drive(wanted_w: f64, other_w: f64, envelope: Envelope) -> Drive {
    let mut drive = Drive::new(WATT * wanted_w);
    drive.add(WATT * other_w, envelope, &Spectrum::TONE, Frequency::ZERO);
    drive
}

#[test]
fn a_tone_has_the_published_output_back_offs() {
    let tube = Tube::new(hughes, victim(Spread::None), Constellation::Psk(4));
    for (input_db, output_db) in [(0.0, 0.0), (3.0, 0.508), (8.0, 3.257), (20.0, 14.066)] {
        let point = tube.operate(
            &drive(0.0, 1.0, Envelope::Constant),
            Power::from_dbw(input_db),
        );
        assert!((point.input_backoff().db() - input_db).abs() < 1e-9);
        assert!(
            (point.output_backoff().db() - output_db).abs() < 0.002,
            "{point:?}"
        );
        assert!(point.intermodulation < 1e-9);
    }
}

#[test]
fn a_linear_amplifier_changes_nothing() {
    let tube = Tube::new(Complex64::from, victim(Spread::None), Constellation::Psk(2));
    let mut drive = drive(0.3, 0.5, Envelope::Psk);
    drive.add(
        WATT * 0.11,
        Envelope::NoiseLike,
        &Spectrum::flat(Frequency::from_hz(3.0)),
        Frequency::ZERO,
    );
    let point = tube.operate(&drive, WATT);
    for gain in [
        point.wanted_gain,
        point.gain(Envelope::Psk),
        point.gain(Envelope::NoiseLike),
        point.output / 0.91,
    ] {
        assert!((gain - 1.0).abs() < 1e-9, "{point:?}");
    }
    assert!(point.intermodulation_in_band < 1e-9);
}

/// Davenport (1953) and Cahn (1961): in a hard limiter a weak signal loses 6 dB to a strong tone,
/// and pi / 4 to strong noise. Two equal tones keep `4 / pi^2` each.
#[test]
fn a_hard_limiter_suppresses_as_the_textbooks_say() {
    let tube = Tube::new(
        |_| Complex64::ONE,
        victim(Spread::None),
        Constellation::Psk(4),
    );
    let under_tone = tube.operate(&drive(1e-4, 1.0, Envelope::Constant), WATT);
    assert!((db(under_tone.wanted_gain / under_tone.gain(Envelope::Constant)) + 6.02).abs() < 0.02);
    let under_noise = tube.operate(&drive(1e-4, 1.0, Envelope::NoiseLike), WATT);
    assert!(
        (db(under_noise.wanted_gain) + 1.05).abs() < 0.05,
        "{under_noise:?}"
    );
    assert!((under_noise.intermodulation - 0.2146).abs() < 0.005);
    for other_w in [0.03, 0.4, 1.0, 7.0] {
        assert!(
            db(tube
                .operate(&drive(1.0, other_w, Envelope::Psk), WATT)
                .output)
            .abs()
                < 0.02
        );
    }
}

#[test]
fn many_tones_act_as_noise_and_the_output_is_the_sum_of_its_parts() {
    let tube = Tube::new(hughes, victim(Spread::None), Constellation::Psk(4));
    let mut tones = Drive::new(WATT * 0.2);
    (0..100).for_each(|_| {
        tones.add(
            WATT * 0.008,
            Envelope::Constant,
            &Spectrum::TONE,
            Frequency::ZERO,
        )
    });
    let tones = tube.operate(&tones, WATT);
    let noise = tube.operate(&drive(0.2, 0.8, Envelope::NoiseLike), WATT);
    assert!(db(tones.wanted_gain / noise.wanted_gain).abs() < 0.03);
    let parts =
        0.2 * tones.wanted_gain + 0.8 * tones.gain(Envelope::Constant) + tones.intermodulation;
    assert!((parts / tones.output - 1.0).abs() < 1e-9);
}

#[test]
fn any_drive_gives_finite_numbers() {
    let tube = Tube::new(
        hughes,
        Victim {
            rolloff: 0.0,
            ..victim(Spread::Hopping(64))
        },
        Constellation::Psk(2),
    );
    for wanted_w in [0.0, 1e-30, 1.0, 1e12] {
        for other_w in [0.0, 1e-20, 1e9] {
            let point = tube.operate(&drive(wanted_w, other_w, Envelope::Constant), WATT);
            assert!(
                point.output_backoff().db().is_finite() && point.output <= 1.0,
                "{point:?}"
            );
            assert!(
                (0.0..=point.intermodulation).contains(&point.intermodulation_in_band),
                "{point:?}"
            );
        }
    }
}

/// The Es/N0 in dB at which QPSK in Gaussian noise has a BER.
fn equivalent_esn0_db(ber: f64) -> f64 {
    let (mut low, mut high) = (-30.0, 20.0);
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        let too_low = libm::erfc((Ratio::from_db(middle).linear() / 2.0).sqrt()) / 2.0 > ber;
        *(if too_low { &mut low } else { &mut high }) = middle;
    }
    low
}

/// The SINR in dB behind the tube, with noise at an Eb/N0 of 8.15 dB against the clean output.
fn sinr_db(tube: &Tube, backoff_db: f64, interferer: &str, offset: f64, sjr_db: f64) -> f64 {
    let mut drive = Drive::new(Power::from_dbw(-backoff_db));
    let noise = tube.operate(&drive, WATT).output / (2.0 * Ratio::from_db(8.15).linear());
    let power = Power::from_dbw(-backoff_db - sjr_db);
    let offset = Frequency::from_hz(offset);
    let (power, envelope, spectrum) = match interferer {
        "cw" => (power, Envelope::Constant, Spectrum::TONE),
        "qpsk" => (power, Envelope::Psk, victim(Spread::None).spectrum()),
        _ => (Power::ZERO, Envelope::Constant, Spectrum::TONE),
    };
    drive.add(power, envelope, &spectrum, offset);
    let point = tube.operate(&drive, WATT);
    let interference = power.watts() * point.gain(envelope) * tube.victim.admits(&spectrum, offset);
    db(point.wanted_gain / (noise + interference + point.intermodulation_in_band)) - backoff_db
}

/// BERs from an independent waveform model of the same link.
#[test]
fn the_sinr_is_near_that_of_a_waveform_model() {
    let tube = Tube::new(hughes, victim(Spread::None), Constellation::Psk(4));
    let cases = [
        (0.0, "none", 0.0, 0.0, 2.465e-4),
        (3.0, "cw", 3.0, 0.0, 9.875e-3),
        (3.0, "qpsk", 2.0, 5.0, 9.724e-4),
    ];
    for (backoff_db, interferer, offset, sjr_db, ber) in cases {
        let error_db =
            sinr_db(&tube, backoff_db, interferer, offset, sjr_db) - equivalent_esn0_db(ber);
        assert!(error_db.abs() < 0.15, "{interferer}: {error_db}");
    }
}

/// The bounds are those that the docs state. An SINR takes every interferer for Gaussian noise,
/// which one as strong as the carrier is far from.
#[test]
#[ignore = "reads ../shared"]
fn the_sinr_is_near_that_of_every_reference_point() {
    for (file, spread) in [("transponder_ber", false), ("dsss_ber", true)] {
        for row in crate::reference::table(&format!("baseband/{file}.csv")) {
            let cell = |column| row.text(column).parse().unwrap_or(0.0);
            let (spread, offset) = match spread {
                true => (Spread::DirectSequence(cell("spreading_factor") as u32), 0.0),
                false => (Spread::None, cell("offset_symbol_rates")),
            };
            let (tube, interferer) = (
                Tube::new(hughes, victim(spread), Constellation::Psk(4)),
                row.text("interferer"),
            );
            let error_db = sinr_db(
                &tube,
                cell("input_backoff_db"),
                interferer,
                offset,
                cell("sjr_db"),
            ) - equivalent_esn0_db(cell("ber"));
            println!(
                "{spread:?} {interferer} at {offset}, SJR {} dB: {error_db:+.2} dB",
                cell("sjr_db")
            );
            let weak = interferer == "none" || cell("sjr_db") >= 5.0;
            assert!(error_db.abs() < if weak { 0.45 } else { 2.1 }, "{row:?}");
        }
    }
}
