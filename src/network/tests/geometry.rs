//! Pointing against closed forms and finite differences, and the optical budget against its paper.

use super::*;
use crate::units::{BitRate, Fraction, Frequency, Power, Ratio};

fn pointing(from: Elements, to: Elements, seconds: f64) -> Pointing {
    Attitude::of(&state_of(from, seconds), Earth::default()).toward(&state_of(to, seconds))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not {expected}"
    );
}

/// A chord lies below the tangent by half the angle that it spans.
#[test]
fn neighbours_in_a_plane_stand_still_ahead_and_behind() {
    let shell = iridium();
    for (slot, azimuth) in [(1, 0.0), (10, 180.0)] {
        for seconds in [0.0, 1234.0, 4000.0] {
            let seen = pointing(shell.elements(2, 0), shell.elements(2, slot), seconds);
            let half = deg(180.0 / 11.0);
            assert_near(seen.range.km(), 2.0 * 7158.137 * half.sin(), 1e-6);
            assert_near(seen.azimuth.degrees(), azimuth, 1e-9);
            assert_near(seen.elevation.degrees(), -half.degrees(), 1e-9);
            for rate in [
                seen.range_rate.km_s(),
                seen.azimuth_rate_deg_s,
                seen.elevation_rate_deg_s,
            ] {
                assert_near(rate, 0.0, 1e-9);
            }
        }
    }
}

/// Abreast on polar orbits whose nodes are Ω apart, the range is `2 r sin(Ω / 2) cos u`.
#[test]
fn the_next_polar_plane_is_to_the_right_and_closes_in_going_north() {
    let shell = walker(Pattern::Star, [6, 11], 0.0, 780.0, 90.0);
    let seen = pointing(shell.elements(0, 0), shell.elements(1, 0), 0.0);
    let (phase, speed_km_s) = (deg(3.0), (398_600.441_8_f64 / 7158.137).sqrt());
    let closing_km_s = 2.0 * speed_km_s * deg(15.0).sin() * phase.sin();
    assert_near(seen.range_rate.km_s(), -closing_km_s, 1e-9);
    assert_near(
        seen.doppler(Frequency::from_ghz(23.0)).hz(),
        23e9 * closing_km_s / 299_792.458,
        1e-3,
    );
    let ahead_rad = (phase.sin() * deg(15.0).radians().tan()).atan();
    assert_near(seen.azimuth.degrees(), 90.0 - ahead_rad.to_degrees(), 1e-9);
}

#[test]
fn rates_are_the_slopes_of_the_angles_and_the_range() {
    const STEP_S: f64 = 0.01;
    for seed in 0..100 {
        let orbit = |name| {
            let draw = |number| {
                StreamKey::from_seed(seed)
                    .named(name)
                    .numbered(number)
                    .unit()
            };
            Elements {
                semi_major_axis: km(9000.0 + 20_000.0 * draw(0).powi(4)),
                eccentricity: 0.2 * draw(1),
                inclination: deg(180.0 * draw(2)),
                node: orbit::Node::Longitude(deg(360.0 * draw(3))),
                argument_of_perigee: deg(360.0 * draw(4)),
                mean_anomaly: deg(360.0 * draw(5)),
                epoch: None,
                j2: seed % 2 == 0,
            }
        };
        let [before, now, after] =
            [-STEP_S, 0.0, STEP_S].map(|step| pointing(orbit("from"), orbit("to"), 500.0 + step));
        let slope = |of: fn(Pointing) -> f64| (of(after) - of(before)) / (2.0 * STEP_S);
        assert_near(now.range_rate.km_s(), slope(|seen| seen.range.km()), 1e-7);
        assert_near(
            now.azimuth_rate_deg_s,
            slope(|seen| seen.azimuth.degrees()),
            1e-7,
        );
        assert_near(
            now.elevation_rate_deg_s,
            slope(|seen| seen.elevation.degrees()),
            1e-7,
        );
    }
}

#[test]
fn a_satellite_overhead_or_in_the_same_place_has_finite_angles() {
    let low = state_of(iridium().first, 0.0);
    let attitude = Attitude::of(&low, Earth::default());
    for (scale, elevation) in [(1.0, 0.0), (2.0, 90.0)] {
        let seen = attitude.toward(&State {
            position: low.position * scale,
            ..low
        });
        assert_near(seen.elevation.degrees(), elevation, 1e-9);
        let rest = [
            seen.azimuth.degrees(),
            seen.azimuth_rate_deg_s,
            seen.elevation_rate_deg_s,
            seen.range_rate.km_s(),
        ];
        assert_eq!(rest, [0.0; 4]);
    }
}

fn liang_terminal() -> OpticalTerminal {
    OpticalTerminal {
        power: Power::from_watts(1.0),
        wavelength: Length::from_m(1550e-9),
        aperture: Length::from_m(0.08),
        divergence: Some(Angle::from_radians(15e-6)),
        efficiency: Fraction::from_unit(0.8),
        pointing_error: Angle::from_radians(1e-6),
        rate: BitRate::from_bit_s(10e9),
        sensitivity: Sensitivity::Power(Power::from_dbw(-65.5)),
    }
}

#[test]
fn one_watt_keeps_three_decibels_out_to_5419_km() {
    let terminal = liang_terminal();
    assert_near(terminal.transmit_gain().dbi(), 108.52, 0.005);
    assert_near(terminal.receive_gain().dbi(), 104.20, 0.005);
    assert_near(
        terminal.max_range(Ratio::from_db(3.0)).unwrap().km(),
        5419.2,
        0.05,
    );
    assert_near(terminal.margin(km(5419.0)).db(), 3.0, 0.001);
    let weak = OpticalTerminal {
        power: Power::from_watts(0.034_05),
        ..terminal
    };
    assert_near(weak.margin(km(1000.0)).db(), 3.0, 0.001);
    // That sensitivity is 220 photons to a bit, to three digits.
    let counting = OpticalTerminal {
        sensitivity: Sensitivity::PhotonsPerBit(220.0),
        ..terminal
    };
    assert_near(counting.margin(km(5419.0)).db(), 3.0, 0.01);
}

#[test]
fn a_telescope_collects_no_more_than_is_sent() {
    let terminal = OpticalTerminal {
        pointing_error: Angle::ZERO,
        divergence: None,
        ..liang_terminal()
    };
    for range in [km(0.0), km(1.0)] {
        assert_near(terminal.received(range).watts(), 0.64, 1e-12);
    }
    let astray = OpticalTerminal {
        pointing_error: deg(1.0),
        ..terminal
    };
    assert!(astray.margin(km(1000.0)).db().is_finite());
    assert_eq!(astray.max_range(Ratio::ZERO), None);
}
