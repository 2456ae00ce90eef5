use super::*;
use crate::propagation::noise::*;
use crate::units::Loss;
use std::f64::consts::{LN_2, PI};

const KELVIN: fn(f64) -> Temperature = Temperature::from_kelvin;

/// Section 3.4 of Kohl (1997).
#[test]
fn free_space_and_the_satellites_noise_are_those_of_the_worked_budget() {
    assert_near(
        free_space_loss(KM(1000.0), Frequency::from_ghz(28.0)).db(),
        181.39,
        0.005,
    );
    let antenna = earth_in_beam([KELVIN(226.0), COSMIC_BACKGROUND], 0.55, DEG(3.0), 0.9);
    assert_near(
        behind_feeder(antenna, Loss::from_db(0.5)).kelvin() + 200.0,
        342.3,
        0.05,
    );
}

#[test]
fn the_sky_glows_with_what_it_absorbs() {
    assert_near(
        sky_temperature(Loss::from_db(3.0), KELVIN(275.0)).kelvin(),
        138.527,
        1e-3,
    );
    let path = path(LONDON, 20.0, 45.0);
    for condition in [
        Condition::Clear,
        exceeded(0.1),
        Condition::RainLoss(Loss::from_db(60.0)),
    ] {
        let losses = path.losses(DEG(25.0), condition);
        let through = (losses.gas + losses.cloud + losses.rain).transmittance();
        assert_near(
            losses.sky_temperature.kelvin(),
            2.7 * through + (37.34 + 0.81 * 283.6) * (1.0 - through),
            1e-3,
        );
    }
}

#[test]
fn a_beam_on_the_horizon_sees_half_ground() {
    let seen = |degrees| with_ground(KELVIN(10.0), DEG(degrees), DEG(2.0)).kelvin();
    assert_near(seen(0.0), 150.0, 1e-9);
    assert_near(seen(45.0), 24.0, 1e-9);
    assert!(seen(0.0) > seen(1.0) && seen(1.0) > seen(3.0));
}

#[test]
fn a_beam_wider_than_the_earth_sees_cold_sky() {
    // From the geostationary orbit the disc is 17.4 degrees wide. A beam twice as wide holds it four times.
    let seen = |degrees| {
        earth_in_beam(
            [KELVIN(290.0), COSMIC_BACKGROUND],
            1.0,
            DEG(degrees),
            6378.0 / 42_164.0,
        )
        .kelvin()
    };
    assert_near(seen(17.39), 290.0, 1e-9);
    assert_near(seen(34.8), 2.7 + 287.3 / 4.0, 0.5);
}

/// A Gaussian beam on the Sun's centre takes `1 - exp(-ln 2 (disc / beamwidth)^2)` of its brightness.
#[test]
fn the_sun_fills_a_beam_as_the_closed_form_says() {
    for width_deg in [0.1, 0.5, 2.0, 20.0] {
        let rate = 4.0 * LN_2 / DEG(width_deg).radians().powi(2);
        let gain = |cos: f64| 4.0 * rate * (-rate * cos.acos().powi(2)).exp();
        let seen = |degrees| sun_in_beam(KELVIN(1.0), DEG(degrees).cos(), gain).kelvin();
        assert_near(
            seen(0.0) / -(-LN_2 * (0.5332 / width_deg).powi(2)).exp_m1(),
            1.0,
            2e-3,
        );
        if width_deg == 20.0 {
            // A small source, either side of where the integral gives way to a point.
            let disc = PI * DEG(0.2666).radians().powi(2);
            for degrees in [4.9, 5.1] {
                assert_near(
                    seen(degrees) / (gain(DEG(degrees).cos()) * disc / (4.0 * PI)),
                    1.0,
                    2e-3,
                );
            }
        }
    }
}

#[test]
fn the_quiet_sun_is_near_the_law_of_s1525() {
    for ghz in [7.0, 8.5, 10.0, 12.0, 15.0, 20.0] {
        let s1525_k = 0.5 * 120_000.0 * f64::powf(ghz, -0.75);
        assert_near(
            sun_brightness(Frequency::from_ghz(ghz)).kelvin() / s1525_k,
            1.0,
            0.12,
        );
    }
    assert_near(
        sun_brightness(Frequency::from_ghz(90.0)).kelvin(),
        6000.0,
        1e-6,
    );
}

/// P.372 has 200 K at 408 MHz give 19.7 K at 1 GHz, with the cosmic background. Its median is a noise
/// figure of 52 - 23 lg f.
#[test]
fn the_galaxy_has_the_recommendations_example_and_median() {
    let at = |mhz, known| galaxy_brightness(Frequency::from_mhz(mhz), known).kelvin();
    assert_near(at(1000.0, Some(KELVIN(200.0))) + 2.7, 19.7, 0.05);
    assert_near(10.0 * (at(50.0, None) / 290.0).log10(), 12.92, 0.01);
    assert_near(at(100.0001, None) / at(99.9999, None), 1.0, 1e-4);
    assert_near(at(408.0, None), 24.2, 0.1);
}
