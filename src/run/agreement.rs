//! How far the tube's analytic operating point is from the same tube in the waveform chain.

use crate::baseband::statistics::Stop;
use crate::baseband::{
    Amplifier, HopChannel, Interferer, Job, Modem, Reference, Synchronization, Transponder,
    Waveform, probe, simulate,
};
use crate::link::overlap::{Spectrum, Spread, Victim};
use crate::link::transponder::{Constellation, Drive, Envelope, Tube};
use crate::random::StreamKey;
use crate::units::{Loss, Power, Ratio};
use num_complex::{Complex32, Complex64};

/// Against the tube's output with no interferer: an Eb/N0 of 8.15 dB.
const DOWNLINK_ESN0: Ratio = Ratio::from_db(11.16);

const QUANTITIES: [&str; 5] = [
    "output",
    "carrier",
    "suppression",
    "intermodulation",
    "SINR",
];

/// In dB: the whole output, the wanted carrier's output, its gain over the interferer's, all
/// intermodulation, and the SINR behind the matched filter.
type Levels = [f64; 5];

/// One interferer at the tube's input, and the most that each level may be off: the error that the
/// docs state, with room for the scatter of one burst.
struct Kind {
    waveform: Waveform,
    envelope: Envelope,
    /// In symbol rates.
    offset: f64,
    most_db: Levels,
}

const fn kind(waveform: Waveform, envelope: Envelope, offset: f64, most_db: Levels) -> Kind {
    Kind {
        waveform,
        envelope,
        offset,
        most_db,
    }
}

#[rustfmt::skip]
const KINDS: [Kind; 9] = [
    kind(Waveform::Cw, Envelope::Constant, 0.1, [0.05, 0.15, 0.15, 0.6, 0.2]),
    kind(Waveform::Cw, Envelope::Constant, 2.0, [0.05, 0.1, 0.2, 0.55, 0.15]),
    kind(Waveform::Qpsk, Envelope::Psk, 0.1, [0.1, 0.2, 0.55, 0.75, 0.65]),
    kind(Waveform::Qpsk, Envelope::Psk, 2.0, [0.1, 0.3, 0.65, 0.75, 0.9]),
    kind(Waveform::Qam16, Envelope::Varying, 2.0, [0.1, 0.2, 0.6, 0.8, 0.6]),
    kind(Waveform::Bpsk, Envelope::Varying, 2.0, [0.15, 0.8, 0.9, 0.6, 0.95]),
    kind(Waveform::Noise, Envelope::NoiseLike, 0.1, [0.05, 0.15, 0.2, 0.6, 0.35]),
    kind(Waveform::Noise, Envelope::NoiseLike, 2.0, [0.05, 0.1, 0.3, 0.6, 0.4]),
    kind(Waveform::Ook, Envelope::NoiseLike, 2.0, [0.25, 1.25, 2.05, 0.85, 0.9]),
];

fn db(ratio: f64) -> f64 {
    Ratio::from_linear(ratio).db()
}

fn modem() -> Modem {
    Modem {
        sync: Synchronization::Ideal,
        samples_per_symbol: Some(16),
        ..Modem::default()
    }
}

fn interferer(kind: &Kind, sjr_db: f64) -> Interferer {
    let offset = modem().symbol_rate.bandwidth() * kind.offset;
    Interferer::like(
        &modem(),
        StreamKey::from_seed(2),
        kind.waveform,
        Ratio::from_db(-sjr_db),
        offset,
    )
}

fn job(backoff: Loss, interferer: Option<Interferer>) -> Job {
    Job {
        uplink: Some(HopChannel {
            interferers: interferer.into_iter().collect(),
            ..HopChannel::default()
        }),
        transponder: Some(Transponder::new(
            Amplifier::HUGHES_261H,
            backoff,
            Reference::CleanOutput,
        )),
        downlink: Some(HopChannel {
            esn0: Some(DOWNLINK_ESN0),
            ..HopChannel::default()
        }),
        stop: Stop {
            errors: Some(1_000_000),
            max_bits: Some(150_000),
            ..Stop::default()
        },
        ..Job::new(StreamKey::from_seed(1), modem())
    }
}

/// The mean of `a b*`.
fn correlation(a: &[Complex32], b: &[Complex32]) -> Complex64 {
    let products = a.iter().zip(b).map(|(a, b)| a * b.conj());
    products
        .map(|product| Complex64::new(product.re.into(), product.im.into()))
        .sum::<Complex64>()
        / a.len() as f64
}

/// From the samples. The tube's output is fitted to the two parts of its input by least squares,
/// and what is left is intermodulation. `wanted` is the input of the same job with no interferer.
fn measured(job: &Job, wanted: &[Complex32]) -> Levels {
    let samples = probe(job);
    let other: Vec<_> = samples
        .tube_input
        .iter()
        .zip(wanted)
        .map(|(sum, wanted)| sum - wanted)
        .collect();
    let (c, s, y) = (wanted, &other[..], &samples.tube_output[..]);
    let [cc, ss, sc, yc, ys, yy] =
        [(c, c), (s, s), (s, c), (y, c), (y, s), (y, y)].map(|(a, b)| correlation(a, b));
    let determinant = cc * ss - sc.norm_sqr();
    let wanted_gain = (yc * ss - ys * sc) / determinant;
    let other_gain = (ys * cc - yc * sc.conj()) / determinant;
    let intermodulation = (yy - wanted_gain * yc.conj() - other_gain * ys.conj()).re;
    let outcome = &simulate(std::slice::from_ref(job))[0];
    [
        -outcome.output_backoff.unwrap().db(),
        db(wanted_gain.norm_sqr() * cc.re),
        db((wanted_gain / other_gain).norm_sqr()),
        db(intermodulation),
        -db(outcome.evm.powi(2)),
    ]
}

fn predicted(
    tube: &Tube,
    victim: &Victim,
    backoff: Loss,
    other: &Interferer,
    envelope: Envelope,
) -> Levels {
    let (saturation, wanted) = (Power::from_watts(1.0), Power::from_dbw(-backoff.db()));
    let mut drive = Drive::new(wanted);
    let noise = tube.operate(&drive, saturation).output / DOWNLINK_ESN0.linear();
    let power = wanted * other.power.linear();
    let spectrum = victim
        .spectrum()
        .with_carrier(other.waveform.carrier_share());
    let spectrum = if other.waveform == Waveform::Cw {
        Spectrum::TONE
    } else {
        spectrum
    };
    drive.add(power, envelope, &spectrum, other.offset);
    let point = tube.operate(&drive, saturation);
    let carrier = wanted.watts() * point.wanted_gain;
    let interference =
        power.watts() * point.gain(envelope) * victim.admits(&spectrum, other.offset);
    let sinr = carrier / (noise + interference + point.intermodulation_in_band);
    [
        point.output,
        carrier,
        point.wanted_gain / point.gain(envelope),
        point.intermodulation,
        sinr,
    ]
    .map(db)
}

#[test]
fn the_analytic_tube_is_near_the_waveform_over_back_off_and_sjr() {
    let victim = Victim {
        symbol_rate: modem().symbol_rate,
        width: 1.0,
        rolloff: modem().rolloff,
        spread: Spread::None,
    };
    let tube = Tube::new(
        |amplitude| Amplifier::HUGHES_261H.response(amplitude),
        victim,
        Constellation::Psk(4),
    );
    for backoff in [0.0, 3.0, 8.0, 15.0].map(Loss::from_db) {
        let wanted = probe(&job(backoff, None)).tube_input;
        for (kind, sjr_db) in KINDS
            .iter()
            .flat_map(|kind| [-3.0, 0.0, 5.0, 15.0].map(|sjr_db| (kind, sjr_db)))
        {
            let other = interferer(kind, sjr_db);
            let analytic = predicted(&tube, &victim, backoff, &other, kind.envelope);
            let waveform = measured(&job(backoff, Some(other)), &wanted);
            let case = format!(
                "{:?} at {}, back-off {backoff}, SJR {sjr_db} dB",
                kind.waveform, kind.offset
            );
            println!("{case}: analytic {analytic:.2?}, waveform {waveform:.2?}");
            for (i, quantity) in QUANTITIES.into_iter().enumerate() {
                assert!(
                    (analytic[i] - waveform[i]).abs() <= kind.most_db[i],
                    "{quantity} with {case}"
                );
            }
        }
    }
}
