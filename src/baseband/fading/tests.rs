//! The generated channels against their distributions, correlations and crossing rates.

use super::*;
use crate::dsp::{Iq, LANES};
use crate::math::{bessel_j0, gaussian_tail, integrate};
use crate::random::StreamKey;
use crate::units::{Angle, Frequency, Speed, SymbolRate};
use num_complex::{Complex32, Complex64};
use std::f64::consts::{PI, SQRT_2, TAU};

/// With the `max_doppler` of [`moving`], a Doppler cycle takes 200 samples.
const RATE: Frequency = Frequency::from_hz(20_000.0);

fn moving(keys: &str) -> Fading {
    let fading: Fading = toml::from_str(&format!("max_doppler = '100 Hz'\n{keys}")).unwrap();
    assert_eq!(fading.problems(SymbolRate::from_baud(5000.0)), []);
    fading
}

/// The gain that a tone meets in each of many bursts.
fn gains_at(fading: &Fading, tone_hz: f64, bursts: usize, samples: usize) -> Vec<Vec<Complex32>> {
    let tone: Vec<_> = (0..samples)
        .map(|n| Iq::from_fn(|_| Complex64::cis(TAU * tone_hz * n as f64 / RATE.hz())))
        .collect();
    let batch = |first: usize| {
        let lanes = (first..first + LANES)
            .map(|burst| Some((fading, RATE, StreamKey::from_seed(burst as u64))));
        let mut block = tone.clone();
        Fader::new(lanes, false).apply(&mut block);
        let gains = |lane| {
            block
                .iter()
                .zip(&tone)
                .map(|(out, tone)| (*out * tone.conj()).lane(lane))
                .collect()
        };
        (0..LANES).map(gains).collect::<Vec<_>>()
    };
    (0..bursts).step_by(LANES).flat_map(batch).collect()
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f32) -> f64 {
    items.iter().map(|item| f64::from(value(item))).sum::<f64>() / items.len() as f64
}

#[test]
fn envelopes_follow_their_distributions() {
    // A Rice envelope's density, for a direct amplitude `s` and a scattered power of 0.2.
    let rice = |s: f64, r: f64| {
        10.0 * r
            * integrate(PI, |t| {
                (-5.0 * (r * r + s * s - 2.0 * r * s * t.cos())).exp()
            })
            / PI
    };
    let over_shadows = |cdf: &dyn Fn(f64) -> f64| {
        integrate(10.0, |z| {
            cdf(10f64.powf(-(3.0 + 4.0 * (z - 5.0)) / 20.0)) * (-(z - 5.0).powi(2) / 2.0).exp()
        }) / TAU.sqrt()
    };
    let direct = 0.8f64.sqrt();
    let shadow = "shadow_loss = '3 dB'\nshadow_deviation = '4 dB'";
    let cases: [(String, &dyn Fn(f64) -> f64); 5] = [
        ("kind = 'rayleigh'".into(), &|r| 1.0 - (-r * r).exp()),
        ("kind = 'rice'\nk_factor = '6.0206 dB'".into(), &|r| {
            integrate(r, |r| rice(direct, r))
        }),
        ("kind = 'nakagami'\nm = 2".into(), &|r| {
            1.0 - (1.0 + 2.0 * r * r) * (-2.0 * r * r).exp()
        }),
        (
            format!("kind = 'loo'\nk_factor = '6.0206 dB'\n{shadow}"),
            &|r| over_shadows(&|a| integrate(r, |r| rice(a * direct, r))),
        ),
        (format!("kind = 'shadowed'\n{shadow}"), &|r| {
            over_shadows(&|a| 1.0 - (-(r / a).powi(2)).exp())
        }),
    ];
    for (keys, cdf) in cases {
        let bursts = gains_at(&moving(&keys), 0.0, 16_000, 8);
        for level in [0.1, 0.3, 0.6, 1.0, 1.5] {
            let seen = mean(&bursts, |gains| f32::from(gains[7].norm() < level as f32));
            let expected = cdf(level);
            assert!(
                (seen - expected).abs() < 4.0 * (expected * (1.0 - expected) / 16_000.0).sqrt(),
                "{keys} at {level}: {seen} {expected}"
            );
        }
    }
}

/// These fades are shorter than the time between two knots, and they make the errors at a high Eb/N0.
#[test]
fn a_nakagami_envelope_keeps_its_deepest_fades() {
    let bursts = gains_at(&moving("kind = 'nakagami'\nm = 2"), 0.0, 4000, 2000);
    let deep = |gain: &Complex32| f32::from(gain.norm_sqr() < 0.01);
    let seen = mean(&bursts, |gains| mean(gains, deep) as f32);
    let expected = 1.0 - 1.02 * (-0.02f64).exp();
    // Some 500 such fades are drawn.
    assert!((seen / expected - 1.0).abs() < 0.15, "{seen} {expected}");
}

#[test]
fn autocorrelations_follow_their_spectra() {
    // Each is a function of `x = 2 pi f_m tau`.
    let sector =
        |x: f64, part: fn(f64) -> f64| integrate(PI / 2.0, |t| part(x * t.cos())) / (PI / 2.0);
    let cases: [(&str, &dyn Fn(f64) -> Complex64); 4] = [
        ("", &|x| bessel_j0(x).into()),
        ("spectrum = 'flat'", &|x| (x.sin() / x).into()),
        ("spectrum = 'sector'\nheading = 45\nbeamwidth = 90", &|x| {
            Complex64::new(sector(x, f64::cos), sector(x, f64::sin))
        }),
        (
            "spectrum = 'elevation'\nelevation = 45\nelevation_spread = 30",
            &|x| (integrate(PI / 6.0, |t| bessel_j0(x * (PI / 6.0 + t).cos())) / (PI / 6.0)).into(),
        ),
    ];
    for (keys, expected) in cases {
        let fading = moving(&format!("kind = 'rayleigh'\n{keys}"));
        let bursts = gains_at(&fading, 0.0, 8000, 301);
        for lag in [20, 50, 77, 120, 300] {
            let product = |gains: &Vec<Complex32>| gains[lag] * gains[0].conj();
            let seen = Complex64::new(
                mean(&bursts, |gains| product(gains).re),
                mean(&bursts, |gains| product(gains).im),
            );
            assert!(
                (seen - expected(TAU * lag as f64 / 200.0)).norm() < 3.5 / 8000f64.sqrt(),
                "{keys} at {lag}: {seen}"
            );
        }
        let at_coherence_time = expected(TAU * 100.0 * fading.coherence_time().unwrap().seconds());
        assert!((at_coherence_time.norm() - 0.5).abs() < 2e-3, "{keys}");
    }
}

/// Rice's formula: `sqrt(2 pi (K + 1)) f_m r exp(-K - (K + 1) r²) I0(2 r sqrt(K (K + 1)))`.
#[test]
fn level_crossing_rates_follow_rice() {
    for (keys, k) in [
        ("kind = 'rayleigh'", 0.0f64),
        ("kind = 'rice'\nk_factor = '6.0206 dB'", 4.0),
    ] {
        let bursts = gains_at(&moving(keys), 0.0, 1600, 2001);
        for r in [0.3f32, 0.7, 1.2] {
            let crossings = |gains: &Vec<Complex32>| {
                gains
                    .windows(2)
                    .filter(|pair| pair[0].norm_sqr() < r * r && pair[1].norm_sqr() >= r * r)
                    .count() as f32
            };
            let r = f64::from(r);
            let bessel = integrate(PI, |t| (2.0 * r * (k * (k + 1.0)).sqrt() * t.cos()).exp()) / PI;
            let expected =
                10.0 * (TAU * (k + 1.0)).sqrt() * r * (-k - (k + 1.0) * r * r).exp() * bessel;
            let seen = mean(&bursts, crossings);
            assert!(
                (seen - expected).abs() < 4.0 * (expected / 1600.0).sqrt(),
                "{keys} at {r}: {seen} {expected}"
            );
        }
    }
}

#[test]
fn shadowing_forgets_in_its_correlation_time() {
    let fading = moving(
        "kind = 'loo'\nk_factor = '60 dB'\nshadow_deviation = '4 dB'\nshadow_time = '10 ms'",
    );
    let bursts = gains_at(&fading, 0.0, 8000, 202);
    let level = |gain: Complex32| 20.0 * gain.norm().log10() / 4.0;
    assert!(
        (mean(&bursts, |gains| level(gains[0]) * level(gains[201])) - (-1.005f64).exp()).abs()
            < 0.04
    );
    assert!(
        (mean(&bursts, |gains| f32::from(level(gains[201]) < -1.0)) - gaussian_tail(1.0)).abs()
            < 0.015
    );
}

#[test]
fn echoes_decorrelate_tones_one_coherence_bandwidth_apart() {
    // An exponential profile gives sqrt(3) / (2 pi spread), and two equal taps 1 / (3 delay).
    for (keys, expected_hz) in [
        ("delay_spread = '0.2 ms'", 3f64.sqrt() / (TAU * 2e-4)),
        (
            "taps = [{ delay = '0 s' }, { delay = '0.33 ms' }]",
            1.0 / 9.9e-4,
        ),
    ] {
        let fading = moving(&format!("kind = 'rayleigh'\n{keys}"));
        let bandwidth_hz = fading.coherence_bandwidth().unwrap().hz();
        // Twelve paths stand for the continuous profile.
        assert!(
            (bandwidth_hz / expected_hz - 1.0).abs() < 0.05,
            "{keys}: {bandwidth_hz}"
        );
        let [centre, aside] =
            [0.0, bandwidth_hz].map(|tone_hz| gains_at(&fading, tone_hz, 4000, 32));
        let products: Vec<_> = centre
            .iter()
            .zip(&aside)
            .map(|(a, b)| a[31] * b[31].conj())
            .collect();
        assert!(
            (mean(&products, |z| z.re).hypot(mean(&products, |z| z.im)) - 0.5).abs() < 0.05,
            "{keys}"
        );
        assert!(
            (mean(&aside, |gains| gains[31].norm_sqr()) - 1.0).abs() < 0.06,
            "{keys}"
        );
    }
    assert_eq!(moving("kind = 'rayleigh'").coherence_bandwidth(), None);
}

#[test]
fn a_lane_depends_on_neither_its_neighbours_nor_the_block_length() {
    let own = moving("kind = 'rayleigh'");
    let other = moving("kind = 'rayleigh'\ndelay_spread = '0.2 ms'");
    let key = StreamKey::from_seed(1);
    let input = vec![Iq::from_fn(|_| Complex64::new(SQRT_2, 0.0)); 500];
    let (mut alone, mut beside) = (input.clone(), input.clone());
    Fader::new([Some((&own, RATE, key))], true).apply(&mut alone);
    let mut fader = Fader::new(
        [Some((&other, RATE * 1.7, key)), Some((&own, RATE, key))],
        true,
    );
    beside.chunks_mut(7).for_each(|block| fader.apply(block));
    for ((alone, beside), input) in alone.iter().zip(&beside).zip(&input) {
        assert_eq!(
            (alone.lane(0), input.lane(2)),
            (beside.lane(1), beside.lane(2))
        );
        assert!(alone.lane(0).arg().abs() < 1e-6);
    }
}

#[test]
fn surroundings_take_the_spectrum_from_the_link() {
    #[derive(serde::Deserialize)]
    struct Station {
        surroundings: Surroundings,
    }
    let at = |value: &str, elevation_deg, beamwidth_deg| {
        let Station { surroundings } = toml::from_str(&format!("surroundings = {value}")).unwrap();
        assert_eq!(surroundings.problems(), []);
        let [elevation, beamwidth] = [elevation_deg, beamwidth_deg].map(Angle::from_degrees);
        let fading = surroundings.fading(
            Speed::from_m_s(30.0),
            elevation,
            Frequency::from_ghz(2.0),
            beamwidth,
        );
        assert_eq!(fading.problems(SymbolRate::from_baud(1e4)), []);
        fading
    };
    let low = at("'urban'", 15.0, 360.0);
    assert!((low.max_doppler.unwrap().hz() - 200.138).abs() < 1e-3);
    for calmer in [at("'urban'", 70.0, 360.0), at("'urban'", 15.0, 20.0)] {
        assert!(calmer.coherence_time().unwrap() > low.coherence_time().unwrap() * 2.0);
    }
    assert!(at("'urban'", 70.0, 360.0).shadow_loss < low.shadow_loss);
    let own = at("{ k_factor = '3 dB' }", 15.0, 360.0);
    assert_eq!(
        (own.kind, own.k_factor.unwrap().db()),
        (FadingKind::Rice, 3.0)
    );
}
