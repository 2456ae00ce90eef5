use super::*;
use crate::link::overlap::{RaisedCosine, Spread, Victim};
use crate::link::transponder::Constellation;
use crate::random::StreamKey;
use crate::units::{Ratio, SymbolRate};
use num_complex::Complex64;
use rustfft::FftPlanner;
use std::f64::consts::TAU;

const WATT: Power = Power::from_watts(1.0);
const VICTIM: Victim = Victim {
    symbol_rate: SymbolRate::from_baud(1.0),
    width: 1.0,
    rolloff: 0.25,
    spread: Spread::None,
};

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

/// QPSK carriers of 1 Bd in one tube, each as its offset in hertz and its power in watts.
struct Plan {
    signal: Signal,
    carriers: Vec<(Channel, Power)>,
}

impl Plan {
    fn new(carriers: &[(f64, f64)], backoff_db: f64) -> Self {
        let tube = Arc::new(Tube::new(hughes, VICTIM, Constellation::Psk(4)));
        let widest_hz = carriers.iter().map(|one| one.0.abs()).fold(1.0, f64::max);
        let channel = |offset_hz: f64| Channel {
            tube: Some(tube.clone()),
            power: WATT,
            on_board: WATT,
            control: Control::Level(Loss::from_db(backoff_db)),
            filter: InputFilter {
                shape: Default::default(),
                bandwidth: Frequency::from_hz(4.0 * widest_hz),
                centre: Frequency::from_hz(-offset_hz),
                is_stated: false,
            },
        };
        Self {
            signal: Signal {
                spectrum: VICTIM.spectrum(),
                envelope: Envelope::Psk,
            },
            carriers: carriers
                .iter()
                .map(|&(offset_hz, watts)| (channel(offset_hz), WATT * watts))
                .collect(),
        }
    }

    fn even(count: u32, backoff_db: f64) -> Self {
        let at = |k: u32| (1.25 * (f64::from(k) - f64::from(count - 1) / 2.0), 1.0);
        Self::new(&(0..count).map(at).collect::<Vec<_>>(), backoff_db)
    }

    fn relays(&self) -> Vec<Relay> {
        let inputs: Vec<_> = (self.carriers.iter())
            .map(|(channel, power)| CarrierInput {
                channel,
                signal: &self.signal,
                power: *power,
                drift: Frequency::ZERO,
            })
            .collect();
        let solution = solve(&inputs, Temperature::ZERO, std::iter::empty());
        (inputs.iter().enumerate())
            .map(|(i, input)| solution.relay(i, input, &[]))
            .collect()
    }
}

/// Each carrier's output and its intermodulation over that, from samples of the tube. Each carrier's
/// symbols come `lag` symbols after those of the one before.
fn sampled_once(carriers: &[(f64, f64)], backoff_db: f64, lag: f64) -> Vec<(f64, f64)> {
    const SYMBOLS: usize = 1024;
    const SAMPLES: usize = 64 * SYMBOLS;
    let mut planner = FftPlanner::new();
    let pulse = RaisedCosine {
        width_hz: 1.0,
        rolloff: VICTIM.rolloff,
    };
    let total_w =
        carriers.iter().map(|one| one.1).sum::<f64>() * Loss::from_db(backoff_db).linear();
    // Each bin of a carrier: its place among the samples' bins and the symbols', and the pulse there.
    let bins = |k: usize| {
        let (centre, delay) = ((carriers[k].0 * SYMBOLS as f64) as i64, k as f64 * lag);
        (-(SYMBOLS as i64)..SYMBOLS as i64).map(move |bin| {
            let hz = bin as f64 / SYMBOLS as f64;
            let gain = Complex64::from_polar(pulse.at(hz).sqrt(), TAU * hz * delay);
            (
                (centre + bin) as usize % SAMPLES,
                bin as usize % SYMBOLS,
                gain,
            )
        })
    };
    let (mut samples, mut sent) = (vec![Complex64::ZERO; SAMPLES], Vec::new());
    for (k, (_, watts)) in carriers.iter().enumerate() {
        let phase = |n| StreamKey::from_seed(k as u64).numbered(n).bits() % 4;
        let mut symbols: Vec<_> = (0..SYMBOLS as u64)
            .map(|n| Complex64::cis(TAU * phase(n) as f64 / 4.0) / SYMBOLS as f64)
            .collect();
        planner.plan_fft_forward(SYMBOLS).process(&mut symbols);
        bins(k).for_each(|(at, bin, gain)| {
            samples[at] += symbols[bin] * gain * (watts / total_w).sqrt()
        });
        sent.push(symbols);
    }
    planner.plan_fft_inverse(SAMPLES).process(&mut samples);
    samples
        .iter_mut()
        .for_each(|x| *x *= hughes(x.norm()) / x.norm() / SAMPLES as f64);
    planner.plan_fft_forward(SAMPLES).process(&mut samples);
    let measure = |(k, sent): (usize, &Vec<Complex64>)| {
        let mut received = vec![Complex64::ZERO; SYMBOLS];
        bins(k).for_each(|(at, bin, gain)| received[bin] += samples[at] * gain.conj());
        let gain: Complex64 = received.iter().zip(sent).map(|(y, x)| y * x.conj()).sum();
        let whole: f64 = received.iter().map(Complex64::norm_sqr).sum();
        (gain.norm_sqr(), whole / gain.norm_sqr() - 1.0)
    };
    sent.iter().enumerate().map(measure).collect()
}

/// The same on average over the carriers' timing, since no two have quite the same clock.
fn sampled(carriers: &[(f64, f64)], backoff_db: f64) -> Vec<(f64, f64)> {
    let runs = [0.118, 0.368, 0.618, 0.868].map(|lag| sampled_once(carriers, backoff_db, lag));
    let mean = |k: usize| {
        runs.iter().fold((0.0, 0.0), |sum, run| {
            (sum.0 + run[k].0 / 4.0, sum.1 + run[k].1 / 4.0)
        })
    };
    (0..carriers.len()).map(mean).collect()
}

#[test]
fn intermodulation_falls_where_it_does_in_the_samples() {
    let even = |count: u32| {
        (0..count)
            .map(|k| (1.25 * (f64::from(k) - f64::from(count - 1) / 2.0), 1.0))
            .collect::<Vec<_>>()
    };
    let plans = [
        even(2),
        even(3),
        even(5),
        even(16),
        vec![(-4.5, 1.0), (-3.0, 1.0), (1.5, 1.0), (4.5, 1.0)],
        vec![(-3.0, 4.0), (-1.5, 0.5), (0.0, 1.0), (3.0, 2.0)],
        vec![(-1.5, 0.1), (0.0, 1.0), (1.5, 0.1)],
    ];
    let mut worst_db = [0.0_f64; 2];
    for carriers in &plans {
        for backoff_db in [1.0, 5.0, 12.0] {
            let relays = Plan::new(carriers, backoff_db).relays();
            for (relay, (output, intermodulation)) in
                relays.iter().zip(sampled(carriers, backoff_db))
            {
                let errors_db = [
                    db(relay.output.watts() / output),
                    db(relay.intermodulation / intermodulation),
                ];
                worst_db = [0, 1].map(|i| worst_db[i].max(errors_db[i].abs()));
            }
        }
    }
    // The products' shapes are approximate, which costs most beside a carrier that is 10 dB stronger.
    assert!(worst_db[0] < 0.35 && worst_db[1] < 1.1, "{worst_db:?}");
}

#[test]
fn mirror_images_fare_alike_and_the_middle_worst() {
    for count in [4, 7, 61] {
        let relays = Plan::even(count, 2.0).relays();
        for (left, right) in relays.iter().zip(relays.iter().rev()) {
            assert!(db(left.intermodulation / right.intermodulation).abs() < 0.01);
        }
        assert!(db(relays[relays.len() / 2].intermodulation / relays[0].intermodulation) > 1.0);
    }
}

#[test]
fn a_lone_carrier_is_the_tube_under_that_carrier() {
    let plan = Plan::even(1, 3.0);
    let tube = plan.carriers[0].0.tube.as_ref().unwrap();
    let point = tube.operate(&Drive::new(WATT), Power::from_dbw(3.0));
    let output = point.wanted_gain / Loss::from_db(3.0).linear();
    let relay = plan.relays()[0];
    assert!((relay.output.watts() / output - 1.0).abs() < 1e-12);
    assert!((relay.intermodulation * output / point.intermodulation_in_band - 1.0).abs() < 1e-12);
}
