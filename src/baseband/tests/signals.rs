//! The signals inside the chain, as a probe shows them.

use super::*;
use crate::units::Duration;
use Waveform::*;
use num_complex::Complex32;
use std::f64::consts::TAU;

/// An interferer alone at a power of 1, and the sample rate in symbol rates.
fn alone(interferer: Interferer) -> (Vec<Complex32>, f64) {
    let loud = Interferer {
        power: Ratio::from_db(80.0),
        ..interferer
    };
    let modem = Modem {
        samples_per_symbol: Some(8),
        ..ideal(Modulation::Qpsk)
    };
    let samples = |seed| {
        probe(&Job {
            downlink: jammed(loud),
            ..Job::new(StreamKey::from_seed(seed), modem.clone())
        })
        .receiver_input
    };
    (
        (0..2)
            .flat_map(samples)
            .map(|sample| sample * 1e-4)
            .collect(),
        8.0,
    )
}

fn mean(samples: &[Complex32], of: impl Fn(Complex32) -> f32) -> f64 {
    samples
        .iter()
        .map(|&sample| f64::from(of(sample)))
        .sum::<f64>()
        / samples.len() as f64
}

/// The power within a band, in cycles a sample, from periodograms under a Hann window.
fn power_within(samples: &[Complex32], low: f64, high: f64) -> f64 {
    const SIZE: usize = 1024;
    let transform = rustfft::FftPlanner::new().plan_fft_forward(SIZE);
    let window = |index: usize| (1.0 - (TAU * index as f64 / SIZE as f64).cos()) as f32;
    let of_piece = |piece: &[Complex32]| {
        let mut bins: Vec<_> = piece
            .iter()
            .enumerate()
            .map(|(index, sample)| sample * window(index))
            .collect();
        transform.process(&mut bins);
        let inside =
            |bin: &usize| (low..high).contains(&((*bin as f64 / SIZE as f64 + 0.5).fract() - 0.5));
        (0..SIZE)
            .filter(inside)
            .map(|bin| f64::from(bins[bin].norm_sqr()))
            .sum::<f64>()
    };
    samples.chunks_exact(SIZE).map(of_piece).sum::<f64>()
        / (1.5 * (SIZE * SIZE * (samples.len() / SIZE)) as f64)
}

#[test]
fn every_waveform_has_its_power_and_its_band() {
    for waveform in [
        Cw, Bpsk, Qpsk, Psk8, Psk16, Ask4, Ask8, Qam16, Qam64, Qam256, Ook, Am, Noise, Sweep,
        Apsk16, Apsk32, Oqpsk,
    ] {
        for width in [1.0, 0.73, 2.6] {
            let interferer = Interferer {
                bandwidth: RATE * width,
                ..jammer(waveform, 0.0, -1.0)
            };
            let (samples, rate) = alone(interferer);
            let within =
                |half: f64| power_within(&samples, (-1.0 - half) / rate, (-1.0 + half) / rate);
            let whole = within(99.0);
            // Some 8,000 symbols give their power to 1 %.
            assert!((whole - 1.0).abs() < 0.04, "{waveform:?} {width}: {whole}");
            // A sweep splatters as it flies back.
            let leak = if waveform == Sweep { 0.03 } else { 1e-3 };
            assert!(
                within(interferer.half_width() / RATE + 0.02) > whole * (1.0 - leak),
                "{waveform:?} {width}"
            );
            // The flat half of the spectrum, and the carrier.
            let expected = 0.5 + 0.5 * waveform.carrier_share();
            assert!(
                (within(width / 4.0) / whole - expected).abs() < 0.03,
                "{waveform:?} {width}"
            );
        }
    }
}

/// `E|x|⁴ = 2 + 4 (r / π)² + (κ - 2) ∫h⁴` for circular symbols of kurtosis `κ`. The second term is the
/// beat at the symbol rate, which noise must not have.
#[test]
fn the_constellations_differ_by_their_kurtosis() {
    let pulse = crate::dsp::RaisedCosine { rolloff: 0.5 };
    let peakiness: f64 = (-400..=400)
        .map(|step| pulse.root(f64::from(step) / 100.0).powi(4) / 100.0)
        .sum();
    for (waveform, kurtosis) in [
        (Qpsk, 1.0),
        (Psk16, 1.0),
        (Qam16, 1.32),
        (Qam256, 1.395),
        (Apsk16, 1.245),
        (Apsk32, 1.393),
        (Noise, 2.0),
    ] {
        let (samples, _) = alone(jammer(waveform, 0.0, 0.0));
        let seen =
            mean(&samples, |x| x.norm_sqr().powi(2)) / mean(&samples, |x| x.norm_sqr()).powi(2);
        let beat = if waveform == Noise {
            0.0
        } else {
            4.0 / TAU.powi(2)
        };
        assert!(
            (seen - 2.0 - beat - (kurtosis - 2.0) * peakiness).abs() < 0.04,
            "{waveform:?}: {seen}"
        );
    }
}

/// Of GMSK with a product of 0.5, 99 % lies within 1.03 bit rates. Sunde's FSK has half of its power
/// in two lines.
#[test]
fn gmsk_and_fsk_interfere_with_a_constant_envelope_and_their_own_spectra() {
    for width in [1.0, 0.73] {
        let [gmsk, fsk] = [Gmsk, Fsk].map(|waveform| {
            alone(Interferer {
                bandwidth: RATE * width,
                ..jammer(waveform, 0.0, 0.0)
            })
            .0
        });
        assert!(
            gmsk.iter()
                .chain(&fsk)
                .all(|sample| (sample.norm() - 1.0).abs() < 0.01)
        );
        let within = |samples: &[Complex32], low: f64, high: f64| {
            power_within(samples, low * width / 8.0, high * width / 8.0)
        };
        assert!((within(&gmsk, -0.515, 0.515) - 0.99).abs() < 0.003);
        assert!((within(&fsk, 0.475, 0.525) - 0.26).abs() < 0.02);
    }
}

/// The phase of a carrier whose data is taken off, against the mask, over three decades of offset.
#[test]
fn phase_noise_follows_its_mask() {
    let mask = PhaseNoise::from(PhaseNoiseName::VsatCritical);
    let modem = Modem {
        samples_per_symbol: Some(4),
        ..with_loops(Modulation::Bpsk)
    };
    let phases = |seed: u64| {
        let job = Job::new(StreamKey::from_seed(seed), modem.clone());
        let [clean, noisy] = [None, Some(mask.clone())].map(|phase_noise| {
            probe(&Job {
                phase_noise,
                downlink: Some(HopChannel::default()),
                ..job.clone()
            })
            .receiver_input
        });
        // The steps of the phase have a flatter spectrum, which leaks less.
        let turns: Vec<_> = noisy
            .iter()
            .zip(&clean)
            .map(|(noisy, clean)| noisy * clean.conj())
            .collect();
        turns
            .windows(2)
            .take(16_384)
            .map(|pair| Complex32::from((pair[1] * pair[0].conj()).arg()))
            .collect::<Vec<_>>()
    };
    let transform = rustfft::FftPlanner::new().plan_fft_forward(16_384);
    let mut powers = vec![0.0; 16_384];
    for seed in 0..24 {
        let window = |index: usize| (1.0 - (TAU * index as f64 / 16_384.0).cos()) as f32;
        let mut bins: Vec<_> = phases(seed)
            .iter()
            .enumerate()
            .map(|(index, step)| step * window(index))
            .collect();
        transform.process(&mut bins);
        powers.iter_mut().zip(bins).for_each(|(power, bin)| {
            *power += f64::from(bin.norm_sqr()) / (24.0 * 1.5 * 16_384.0 * 4e6)
        });
    }
    for first in [4, 16, 64, 256, 1024] {
        let ratio = |bin: usize| {
            let cycles = bin as f64 / 16_384.0;
            powers[bin]
                / (2.0 * (TAU * cycles / 2.0).sin()).powi(2)
                / mask.density(RATE * 4.0 * cycles)
        };
        let mean_db = 10.0 * ((first..2 * first).map(ratio).sum::<f64>() / first as f64).log10();
        assert!(mean_db.abs() < 1.2, "from bin {first}: {mean_db} dB");
    }
}

#[test]
fn a_pulsed_interferer_keeps_its_rhythm_and_its_mean_power() {
    let pulse = Pulse {
        period: Duration::from_seconds(53.2e-6),
        duty_cycle: Fraction::from_percent(20.0),
    };
    let (samples, _) = alone(Interferer {
        pulse: Some(pulse),
        ..jammer(Cw, 0.0, 0.3)
    });
    assert!((mean(&samples, |x| x.norm_sqr()) - 1.0).abs() < 0.01);
    assert!((mean(&samples, |x| f32::from(x.norm_sqr() > 4.9)) - 0.2).abs() < 0.002);
    let rises = samples
        .windows(2)
        .filter(|pair| pair[0].norm() < 1.0 && pair[1].norm() > 1.0)
        .count();
    assert!(rises.abs_diff(200) <= 1, "{rises}");
}

#[test]
fn hops_use_every_channel_equally_often() {
    let modem = spread(ideal(Modulation::Qpsk), SpreadingKind::Fh, 4);
    let samples = |seed| {
        probe(&Job::new(
            StreamKey::from_seed(seed),
            Modem {
                samples_per_symbol: Some(8),
                ..modem.clone()
            },
        ))
        .receiver_input
    };
    let samples: Vec<_> = (0..16).flat_map(samples).collect();
    for channel in [-1.5, -0.5, 0.5, 1.5] {
        // 1,440 hops give each share to 5 %.
        let share = 2.0 * power_within(&samples, (channel - 0.25) / 8.0, (channel + 0.25) / 8.0);
        assert!((share - 0.25).abs() < 0.04, "{channel}: {share}");
    }
}

#[test]
fn the_tube_follows_its_curve_whether_by_formula_or_by_table() {
    let point = |input_db: i32| {
        let output = Amplifier::HUGHES_261H.response(10f64.powf(f64::from(input_db) / 20.0));
        MeasuredPoint {
            input_db: input_db.into(),
            output_db: 20.0 * output.norm().log10(),
            phase_deg: output.arg().to_degrees(),
        }
    };
    for amplifier in [
        Amplifier::HUGHES_261H,
        Amplifier::measured((-20..=6).map(point).collect()).unwrap(),
    ] {
        let transponder = hughes(3.0, Some(RATE * 3.0)).map(|tube| Transponder {
            amplifier: amplifier.clone(),
            ..tube
        });
        let job = Job {
            transponder,
            uplink: jammed(jammer(Ook, 0.0, 0.5)),
            ..in_noise(with_loops(Modulation::Qpsk), 8.0, Stop::default())
        };
        let probe = probe(&job);
        assert_eq!(
            (probe.tube_input.len(), probe.decisions.len()),
            (probe.receiver_input.len(), 5000)
        );
        for (input, output) in probe.tube_input.iter().zip(&probe.tube_output) {
            let expected = amplifier.response(input.norm().into());
            let expected =
                Complex32::new(expected.re as f32, expected.im as f32) * input / input.norm();
            assert!((output - expected).norm() < 1e-3);
        }
        // The interferer doubles the drive.
        let outcome = run(&job);
        assert!(
            outcome.input_backoff.unwrap().db().abs() < 0.1,
            "{outcome:?}"
        );
        let output_db = -10.0 * mean(&probe.tube_output, |x| x.norm_sqr()).log10();
        assert!((outcome.output_backoff.unwrap().db() - output_db).abs() < 0.05);
        let traced = probe.trace[100..]
            .iter()
            .map(|point| point.input_backoff_db.unwrap());
        assert!((traced.sum::<f64>() / probe.trace.len() as f64).abs() < 0.2);
    }
}

#[test]
fn the_two_references_differ_by_the_output_back_off() {
    let clean = Job {
        transponder: hughes(8.0, None),
        ..in_noise(ideal(Modulation::Qpsk), 0.0, until_bits(100_000))
    };
    let mut saturated = clean.clone();
    saturated.transponder.as_mut().unwrap().reference = Reference::Saturation;
    let (clean, saturated) = (run(&clean), run(&saturated));
    let difference_db = 20.0 * (saturated.evm / clean.evm).log10();
    assert!(
        (difference_db - clean.output_backoff.unwrap().db()).abs() < 0.1,
        "{clean:?} {saturated:?}"
    );
}

#[test]
fn the_input_filter_keeps_a_far_interferer_out_of_the_tube() {
    let backoff_db = |bandwidth| {
        let job = Job {
            uplink: jammed(jammer(Cw, -10.0, 3.0)),
            transponder: hughes(15.0, bandwidth),
            ..in_noise(ideal(Modulation::Qpsk), 8.0, until_bits(10_000))
        };
        run(&job).input_backoff.unwrap().db()
    };
    assert!((backoff_db(None) - (15.0 - 10.0 * 11f64.log10())).abs() < 0.02);
    assert!((backoff_db(Some(RATE * 3.0)) - 15.0).abs() < 0.02);
}
