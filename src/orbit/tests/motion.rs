//! Kepler's equation, the frames and the clock.

use super::published::follow;
use super::*;
use crate::orbit::kepler::eccentric_anomaly;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::{PI, TAU};

fn eccentricities() -> impl Strategy<Value = f64> {
    prop_oneof![
        Just(0.0),
        0.0..1.0,
        (1.0..12f64).prop_map(|nines| 1.0 - 10f64.powf(-nines))
    ]
}

fn latitudes() -> impl Strategy<Value = f64> {
    prop_oneof![Just(90.0), Just(-90.0), Just(0.0), -90.0..90.0]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn keplers_equation_is_solved_for_any_closed_orbit(
        mean in prop_oneof![Just(0.0), Just(PI), -1e-6..1e-6, -1e3..1e3],
        e in eccentricities(),
    ) {
        let anomaly = eccentric_anomaly(mean, e);
        let turns = (anomaly - e * anomaly.sin() - mean) / TAU;
        prop_assert!(anomaly.abs() <= PI + 1e-12 && (turns - turns.round()).abs() < 1e-12);
    }

    #[test]
    fn keplers_equation_ends_for_any_number(mean in prop::num::f64::ANY, e in eccentricities()) {
        let anomaly = eccentric_anomaly(mean, e);
        prop_assert!(anomaly.is_finite() || !(-1e15..1e15).contains(&mean));
    }

    #[test]
    fn a_place_survives_the_way_to_a_position_and_back(
        latitude in latitudes(),
        longitude in -180.0..=180f64,
        altitude_m in prop_oneof![-500.0..2e4, 0.0..1e9],
        earth in prop::sample::select(vec![Earth::default(), SPHERE]),
    ) {
        let position = Site::new(earth, place(latitude, longitude, altitude_m)).state.position;
        let back = earth.geodetic(&position);
        prop_assert!((back.latitude.degrees() - latitude).abs() < 1e-10);
        prop_assert!((back.altitude.m() - altitude_m).abs() < 1e-4);
        prop_assert!((Site::new(earth, back).state.position - position).norm() < 1e-6);
    }

    #[test]
    fn look_angles_survive_the_way_to_a_direction_and_back(
        latitude in latitudes(),
        longitude in -180.0..=180f64,
        azimuth in 0.0..360f64,
        elevation in latitudes(),
    ) {
        let site = Site::new(Earth::default(), place(latitude, longitude, 0.0));
        let direction = site.direction(deg(azimuth), deg(elevation));
        let look = site.look(&State::at_rest(site.state.position + direction * 800.0));
        prop_assert!((0.0..360.0).contains(&look.azimuth.degrees()));
        let mut worst = Worst::default();
        worst.include(&look, [azimuth, elevation, 800.0, 0.0]);
        prop_assert!(worst.azimuth_deg.max(worst.elevation_deg) < 1e-9 && worst.range_m < 1e-6);
    }
}

#[test]
fn wgs84_has_its_published_axes() {
    let position = |latitude| {
        Site::new(Earth::default(), place(latitude, 90.0, 0.0))
            .state
            .position
    };
    assert_near(position(0.0).y, 6378.137, 1e-9);
    assert_near(position(90.0).z, 6_356.752_314_2, 1e-7);
}

/// Vallado, Fundamentals of Astrodynamics, example 3-5.
#[test]
fn the_sidereal_angle_is_the_textbooks() {
    let clock = Clock::new(instant("1992-08-20T12:14:00Z"), secs(1.0), Earth::default());
    assert_near(clock.angle_rad(0.0).to_degrees(), 152.578_787_81, 1e-6);
}

#[test]
fn the_sun_stands_over_the_tropic_at_the_solstice() {
    let clock = Clock::new(instant("2026-06-21T12:00:00Z"), secs(1.0), SPHERE);
    let under = SPHERE.geodetic(&(clock.sun(clock.at(secs(0.0))) * 1e8));
    assert_near(under.latitude.degrees(), 23.436, 0.01);
    // The equation of time is -1.8 min that day, so noon has yet to reach Greenwich.
    assert_near(under.longitude.degrees(), 0.45, 0.03);
}

#[test]
fn velocity_and_acceleration_are_the_slopes_of_the_position() {
    let clock = clock(HOUR_S);
    for orbit in menagerie(200) {
        let trajectory = Trajectory::new(&orbit, &clock);
        let at = |seconds| trajectory.state(clock.at(secs(seconds)));
        let (Some(before), Some(now), Some(after)) = (at(999.9), at(1000.0), at(1000.1)) else {
            continue;
        };
        // SGP4's velocity leaves out the slow change of the elements, and its forces are more than J2.
        let (km_s, km_s2) = match orbit {
            Orbit::Sgp4(_) => (2e-2, 3e-5),
            _ => (1e-6, 1e-9),
        };
        let velocity = (after.position - before.position) / 0.2;
        assert_near((velocity - now.velocity).norm(), 0.0, km_s);
        let acceleration = (after.velocity - before.velocity) / 0.2;
        assert_near((acceleration - now.acceleration).norm(), 0.0, km_s2);
    }
}

#[test]
fn an_ellipse_keeps_its_energy_and_closes_after_a_period() {
    let elements = ellipse(600.0, 60_000.0, 63.4);
    let clock = clock_on(STILL_SPHERE, period_s(&elements));
    let trajectory = kepler(elements, &clock);
    let at = |turns: f64| {
        trajectory
            .state(clock.at(clock.duration() * turns))
            .unwrap()
    };
    for k in 0..100 {
        let state = at(f64::from(k) / 100.0);
        let axis_km =
            1.0 / (2.0 / state.position.norm() - state.velocity.norm_squared() / 398_600.441_8);
        assert_near(axis_km, elements.semi_major_axis.km(), 1e-6);
    }
    assert_near(
        at(0.5).position.norm() - EQUATORIAL_RADIUS_KM,
        60_000.0,
        1e-6,
    );
    assert_near((at(1.0).position - at(0.0).position).norm(), 0.0, 1e-6);
}

#[test]
fn j2_keeps_an_orbit_sun_synchronous_and_a_critical_perigee_in_place() {
    let clock = clock_on(STILL_SPHERE, 240.0 * HOUR_S);
    let after_ten_days = |elements| {
        let trajectory = kepler(
            Elements {
                j2: true,
                ..elements
            },
            &clock,
        );
        trajectory.state(clock.at(clock.duration())).unwrap()
    };
    // At 700 km, 98.19° is the Sun-synchronous inclination: 360° a year.
    let state = after_ten_days(ellipse(700.0, 700.0, 98.19));
    let node = Vector::z().cross(&state.position.cross(&state.velocity));
    assert_near(node.y.atan2(node.x).to_degrees(), 3600.0 / 365.2422, 0.05);
    let perigee_latitude = |inclination| {
        let State {
            position, velocity, ..
        } = after_ten_days(ellipse(1000.0, 39_000.0, inclination));
        let toward =
            velocity.cross(&position.cross(&velocity)) / 398_600.441_8 - position.normalize();
        toward.normalize().z.asin().to_degrees()
    };
    assert_near(perigee_latitude(63.435), 0.0, 0.02);
    assert!(perigee_latitude(40.0) > 0.5);
}

#[test]
fn a_geostationary_slot_is_the_orbit_of_one_sidereal_day() {
    let clock = clock(24.0 * HOUR_S);
    let altitude_km = semi_major_axis(secs(86_164.090_5)).km() - EQUATORIAL_RADIUS_KM;
    let node = Node::Longitude(deg(19.2));
    let orbiting = kepler(
        Elements {
            node,
            ..ellipse(altitude_km, altitude_km, 0.0)
        },
        &clock,
    );
    let slot = Trajectory::new(&Orbit::Geostationary(deg(19.2)), &clock);
    for hours in [0.0, 7.0, 24.0] {
        let moment = clock.at(Duration::from_hours(hours));
        let apart = orbiting.state(moment).unwrap().position - slot.state(moment).unwrap().position;
        assert_near(apart.norm(), 0.0, 0.005);
    }
}

#[test]
fn walker_patterns_space_their_planes_and_slots() {
    let delta = Walker {
        pattern: Pattern::Delta,
        planes: 6,
        per_plane: 4,
        phasing: 1.0,
        plane_spacing: None,
        first: ellipse(1000.0, 1000.0, 55.0),
    };
    let star = Walker {
        pattern: Pattern::Star,
        ..delta
    };
    let seamed = Walker {
        plane_spacing: Some(deg(31.5)),
        ..star
    };
    for (walker, node) in [(delta, 300.0), (star, 150.0), (seamed, 157.5)] {
        let elements = walker.elements(5, 2);
        assert_eq!(elements.node, Node::Longitude(deg(node)));
        assert_near(
            elements.mean_anomaly.degrees(),
            2.0 * 90.0 + 5.0 * 15.0,
            1e-9,
        );
    }
}

fn low_elements() -> MeanElements {
    MeanElements {
        epoch: clock(0.0).start(),
        revolutions_per_day: 16.3,
        eccentricity: 0.001,
        inclination: deg(53.0),
        raan: deg(0.0),
        argument_of_perigee: deg(0.0),
        mean_anomaly: deg(0.0),
        bstar: 0.002,
    }
}

#[test]
fn a_decayed_satellite_never_comes_back() {
    let model = Sgp4::new(&low_elements()).unwrap();
    let first_down_s = (0..)
        .map(f64::from)
        .find(|&age| model.height_km(age) < 0.0)
        .unwrap();
    let orbit = Orbit::Sgp4(model);
    for days_late in [0.0, 30.0, 300.0, 3000.0] {
        let start = clock(0.0).start() + Duration::from_hours(24.0 * days_late);
        let clock = Clock::new(start, secs(480.0 * HOUR_S), Earth::default());
        let decay_s = Trajectory::new(&orbit, &clock).decay().unwrap().seconds();
        assert_near(
            decay_s,
            if days_late == 0.0 { first_down_s } else { 0.0 },
            1.0,
        );
    }
    assert_eq!(
        Trajectory::new(&orbit, &clock(first_down_s - 2.0)).decay(),
        None
    );
}

#[test]
fn an_orbit_that_drag_blows_up_leaves_the_run() {
    for (bstar, days_late) in [(-0.01, 200.0), (0.01, -200.0)] {
        let elements = MeanElements {
            bstar,
            ..low_elements()
        };
        let start = elements.epoch + Duration::from_hours(24.0 * days_late);
        let clock = Clock::new(start, secs(HOUR_S), Earth::default());
        assert_eq!(follow(&elements, &clock).decay(), Some(Duration::ZERO));
    }
}
