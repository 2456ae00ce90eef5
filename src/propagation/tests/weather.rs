//! Weather in time: the stochastic process, rain cells and measured rain.

use super::*;
use crate::random::StreamKey;
use crate::units::{Duration, Instant, Loss, Speed};

const YEAR_S: f64 = 31_557_600.0;

/// Sites on the equator, so many kilometres east of Greenwich.
fn process(
    seed: u64,
    east_km: &[f64],
    step_s: f64,
    distribution: RainDistribution,
) -> WeatherProcess {
    let names: Vec<_> = (0..east_km.len()).map(|index| index.to_string()).collect();
    let sites: Vec<_> = names
        .iter()
        .zip(east_km)
        .map(|(name, km)| WeatherSite {
            name,
            latitude: Angle::ZERO,
            longitude: Angle::from_radians(km / 6371.0),
        })
        .collect();
    WeatherProcess::new(
        StreamKey::from_seed(seed),
        &sites,
        Duration::from_seconds(step_s),
        distribution,
    )
}

fn state(process: &WeatherProcess, site: usize) -> WeatherState {
    match process.condition(site) {
        Condition::Stochastic(state) => state,
        other => panic!("{other:?}"),
    }
}

/// The standard normal behind a site's weather.
fn severity(process: &WeatherProcess, site: usize) -> f64 {
    crate::math::gaussian_tail_inverse(state(process, site).exceedance.percent.min(99.999) / 100.0)
}

fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len().min(b.len()) as f64
}

/// 0.01 % of a century is 88 hours, in some 300 storms: 6 % of that share, which is 3 % of the loss.
#[test]
fn a_century_of_rain_has_the_statistics_of_p618() {
    const STEP_S: f64 = 600.0;
    let ticks = (100.0 * YEAR_S / STEP_S) as usize;
    let paths = [
        (path(LONDON, 29.0, 0.0), DEG(31.0)),
        (path(KUALA_LUMPUR, 14.25, 90.0), DEG(20.0)),
    ];
    let mut weather = process(1, &[0.0], STEP_S, RainDistribution::P618);
    let mut wet = [Vec::new(), Vec::new()];
    for _ in 0..ticks {
        let condition = weather.condition(0);
        for ((path, elevation), wet) in paths.iter().zip(&mut wet) {
            wet.extend(Some(path.losses(*elevation, condition).rain.db()).filter(|&db| db > 0.0));
        }
        weather.advance();
    }
    // The ITU's example has rain on the London path for 7.34 % of the year.
    assert_near(100.0 * wet[0].len() as f64 / ticks as f64, 7.34, 0.2);
    for ((path, elevation), mut wet) in paths.iter().zip(wet) {
        wet.sort_by(|a, b| b.total_cmp(a));
        for percent in [1.0, 0.1, 0.01] {
            let simulated = wet[(ticks as f64 * percent / 100.0) as usize];
            let predicted = path.losses(*elevation, exceeded(percent)).rain.db();
            println!("century at {percent} %: {simulated:.2} dB, P.618 {predicted:.2} dB");
            assert_near(simulated / predicted, 1.0, 0.1);
        }
    }
}

#[test]
fn rain_sets_in_without_a_jump() {
    for distribution in [RainDistribution::P618, RainDistribution::LogNormal] {
        for place in [LONDON, place(23.0, 0.3, [18.0, 4.5, 0.27], 6.0)] {
            let (path, mut before) = (path(place, 20.0, 45.0), 0.0);
            for step in 0..9000 {
                let exceedance = exceedance(80.0 * (-1e-3 * f64::from(step)).exp());
                let state = WeatherState {
                    exceedance,
                    scintillation: 0.0,
                    distribution,
                };
                let rain_db = path
                    .losses(DEG(30.0), Condition::Stochastic(state))
                    .rain
                    .db();
                // The log-normal nears zero so slowly that its first step is a large one.
                let most = if distribution == RainDistribution::LogNormal {
                    1.0
                } else {
                    0.05
                };
                assert!(
                    (before..before + most).contains(&rain_db),
                    "{distribution:?} {exceedance:?}: {before} to {rain_db}"
                );
                before = rain_db;
            }
            assert!(before > 5.0);
        }
    }
}

/// Each estimate rests on some 15,000 independent stretches, so its deviation is about 0.01.
#[test]
fn weather_is_correlated_in_time_and_over_distance_as_in_p1853() {
    const STEP_S: f64 = 1200.0;
    let east_km = [0.0, 0.0, 10.0, 60.0, 500.0, 9000.0];
    let mut weather = process(2, &east_km, STEP_S, RainDistribution::P618);
    let mut series = vec![Vec::new(); east_km.len()];
    for _ in 0..400_000 {
        series
            .iter_mut()
            .enumerate()
            .for_each(|(site, series)| series.push(severity(&weather, site)));
        weather.advance();
    }
    for (i, j) in (0..east_km.len()).flat_map(|i| (i..east_km.len()).map(move |j| (i, j))) {
        let km = east_km[j] - east_km[i];
        assert_near(
            mean_product(&series[i], &series[j]),
            0.59 * (-km / 31.0).exp() + 0.41 * (-km / 800.0).exp(),
            0.035,
        );
    }
    for lag in [1, 3, 15, 60] {
        // The two filters' shares of the variance, each with half of their covariance.
        let seconds = STEP_S * lag as f64;
        let expected = 0.271 * (-9.0186e-4 * seconds).exp() + 0.729 * (-5.099e-5 * seconds).exp();
        assert_near(mean_product(&series[0], &series[0][lag..]), expected, 0.035);
    }
}

#[test]
fn the_first_tick_is_drawn_from_the_long_term_law() {
    for step_s in [1e-3, 10.0, 1e6] {
        let first: Vec<_> = (0..4000)
            .map(|seed| severity(&process(seed, &[0.0], step_s, RainDistribution::P618), 0))
            .collect();
        // The variance of 4,000 samples deviates by 0.022.
        assert_near(mean_product(&first, &first), 1.0, 0.07);
    }
}

#[test]
fn a_later_site_changes_no_weather_before_it() {
    let [mut two, mut three] = [&[0.0, 20.0][..], &[0.0, 20.0, 5.0]]
        .map(|sites| process(3, sites, 10.0, RainDistribution::P618));
    for _ in 0..100 {
        assert_eq!(
            [two.condition(0), two.condition(1)],
            [three.condition(0), three.condition(1)]
        );
        assert_ne!(three.condition(0), three.condition(2));
        two.advance();
        three.advance();
    }
}

#[test]
fn scintillation_fades_as_deep_as_p618_says() {
    let path = path(LONDON, 20.0, 45.0);
    let mut weather = process(4, &[0.0], 30.0, RainDistribution::P618);
    let mut fades_db: Vec<_> = (0..200_000)
        .map(|_| {
            weather.advance();
            path.losses(DEG(10.0), weather.condition(0))
                .scintillation
                .db()
        })
        .collect();
    fades_db.sort_by(|a, b| b.total_cmp(a));
    // Of 200 independent samples beyond it, the level at 0.1 % is known to 1.2 %.
    for percent in [10.0, 1.0, 0.1] {
        let predicted = path.losses(DEG(10.0), exceeded(percent)).scintillation.db();
        assert_near(fades_db[(2000.0 * percent) as usize] / predicted, 1.0, 0.04);
    }
    assert_near(fades_db[100_000], 0.0, 0.02);
}

#[test]
fn the_spectrum_of_scintillation_is_flat_and_then_falls_by_eight_thirds() {
    const STEP_S: f64 = 0.02;
    const LENGTH: usize = 8192;
    let filter = turbulence::Turbulence::new(Duration::from_seconds(STEP_S));
    let mut rng = StreamKey::from_seed(5).rng();
    let mut modes = filter.start(&mut rng);
    let fft = rustfft::FftPlanner::new().plan_fft_forward(LENGTH);
    let mut power = vec![0.0; LENGTH];
    for _ in 0..300 {
        let mut stretch: Vec<num_complex::Complex64> = (0..LENGTH)
            .map(|i| {
                filter.advance(&mut modes, &mut rng);
                (filter.level(&modes)
                    * (std::f64::consts::PI * i as f64 / LENGTH as f64)
                        .sin()
                        .powi(2))
                .into()
            })
            .collect();
        fft.process(&mut stretch);
        power
            .iter_mut()
            .zip(stretch)
            .for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
    // Against (1 + (f / 0.1 Hz)^2)^(-4/3). The mean of 300 spectra deviates by 0.25 dB.
    let excess_db = [2, 8, 16, 50, 160, 500].map(|bin: usize| {
        let hz = bin as f64 / (LENGTH as f64 * STEP_S);
        10.0 * (power[bin] * (1.0 + (hz / 0.1).powi(2)).powf(4.0 / 3.0)).log10()
    });
    let mean_db = excess_db.iter().sum::<f64>() / excess_db.len() as f64;
    assert!(
        excess_db.iter().all(|db| (db - mean_db).abs() < 1.0),
        "{excess_db:?}"
    );
}

#[test]
fn a_cell_attenuates_only_the_stretch_that_crosses_it() {
    let rate = RainRate::from_mm_h(40.0);
    let path = path(place(0.0, 0.0, [30.0, 4.0, 5.0], 7.5), 20.0, 45.0);
    let db_per_km = path
        .losses(DEG(90.0), Condition::UniformRain(rate))
        .rain
        .db()
        / 4.0;
    // 20 km west at the start, and drifting east at 10 m/s.
    let cell = RainCell {
        latitude: Angle::ZERO,
        longitude: Angle::from_radians(-20.0 / 6371.0),
        radius: KM(1.0),
        rate,
        speed: Speed::from_m_s(10.0),
        heading: DEG(90.0),
    };
    let crossed_km = |seconds, azimuth, elevation| {
        let nearby = cell.seen_from(Angle::ZERO, Angle::ZERO, Duration::from_seconds(seconds));
        path.loss_in(&nearby, DEG(azimuth), DEG(elevation)).db() / db_per_km
    };
    let cos = DEG(30.0).cos();
    for (seconds, azimuth, elevation, km) in [
        // Too far: the ray is above the rain by then.
        (0.0, 270.0, 30.0, 0.0),
        (1700.0, 270.0, 30.0, 2.0 / cos),
        (1700.0, 90.0, 30.0, 0.0),
        (1700.0, 0.0, 30.0, 0.0),
        (1700.0, 270.0, 90.0, 0.0),
        // The ray leaves through the top.
        (1700.0, 270.0, 60.0, 4.0 / cos - 4.0),
        (2000.0, 123.0, 30.0, 1.0 / cos),
        (2000.0, 0.0, 90.0, 4.0),
        (2300.0, 90.0, 30.0, 2.0 / cos),
    ] {
        assert_near(crossed_km(seconds, azimuth, elevation), km, 1e-6);
    }
    assert_eq!(
        path.losses(DEG(30.0), Condition::RainLoss(Loss::ZERO)),
        path.losses(DEG(30.0), Condition::Clear)
    );
}

#[test]
fn a_measured_rate_holds_until_the_next() {
    let at = |seconds: i64| Instant::from_unix_micros(1_800_000_000_000_000 + seconds * 1_000_000);
    let rows = |rows: &[(i64, f64)]| {
        RainSeries::new(
            rows.iter()
                .map(|&(seconds, mm_h)| (at(seconds), RainRate::from_mm_h(mm_h)))
                .collect(),
        )
    };
    let series = rows(&[(0, 5.0), (60, 20.0)]).unwrap();
    assert_eq!(
        [-1, 0, 59, 60, 999].map(|seconds| series.at(at(seconds)).mm_h()),
        [0.0, 5.0, 5.0, 20.0, 20.0]
    );
    for (wrong, row) in [(&[][..], 0), (&[(0, 1.0), (0, 2.0)], 1)] {
        assert_eq!(rows(wrong).unwrap_err().0, row);
    }
}
