//! Masks, routes, the geostationary arc and coverage.

use super::*;
use crate::orbit::route::RouteError;

#[test]
fn a_skyline_is_joined_round_the_circle_above_the_minimum() {
    for (azimuth, elevation) in [
        (40.0, 20.0),
        (90.0, 35.0),
        (121.0, 10.0),
        (240.0, 50.0),
        (-84.0, 15.0 - 2.0),
        (20.0, 10.0),
    ] {
        assert_near(valley().at(deg(azimuth)).degrees(), elevation, 1e-9);
    }
    let across_north = Mask::new(deg(0.0), &[(deg(10.0), deg(30.0)), (deg(-10.0), deg(10.0))]);
    assert_near(across_north.at(deg(360.0)).degrees(), 20.0, 1e-9);
    assert_eq!(across_north.lowest(), deg(10.0));
    assert_eq!(
        Mask::new(deg(5.0), &[(deg(7.0), deg(12.0))]),
        Mask::level(deg(12.0))
    );
}

#[test]
fn a_route_passes_its_waypoints_and_rests_beyond_them() {
    let at = |hours| flight().site(clock(0.0).at(Duration::from_hours(hours)));
    for (hours, expected) in [
        (0.0, [50.0, 8.6, 100.0]),
        (4.5, [55.0, -40.0, 11_000.0]),
        (9.0, [40.6, -73.8, 0.0]),
    ] {
        let Geodetic {
            latitude,
            longitude,
            altitude,
        } = at(hours).place;
        assert_near(latitude.degrees(), expected[0], 1e-9);
        assert_near(longitude.degrees(), expected[1], 1e-9);
        assert_near(altitude.m(), expected[2], 1e-6);
        assert_eq!(at(hours).state.velocity == Vector::zeros(), hours != 4.5);
    }
}

#[test]
fn a_route_takes_the_short_way_over_the_date_line_and_the_pole() {
    let midway = |from, to| {
        let waypoints = [(0.0, from), (100.0, to)].map(|(time, place)| Waypoint {
            time: secs(time),
            place,
        });
        Route::through(Earth::default(), &waypoints)
            .map(|route| route.site(clock(0.0).at(secs(50.0))).place)
    };
    let crossing = midway(place(0.0, 179.0, 0.0), place(0.0, -179.0, 0.0)).unwrap();
    assert_near(crossing.longitude.degrees().abs(), 180.0, 1e-9);
    let polar = midway(place(89.0, 10.0, 0.0), place(89.0, -170.0, 0.0)).unwrap();
    assert_near(polar.latitude.degrees(), 90.0, 1e-9);
    assert_eq!(
        midway(place(10.0, 0.0, 0.0), place(-10.0, 180.0, 0.0)),
        Err(RouteError::Antipodal(1))
    );
    let twice = [Waypoint {
        time: secs(0.0),
        place: Geodetic::default(),
    }; 2];
    assert_eq!(
        Route::through(SPHERE, &twice).err(),
        Some(RouteError::OutOfOrder(1))
    );
    assert_eq!(Route::through(SPHERE, &[]).err(), Some(RouteError::Empty));
}

#[test]
fn a_stations_own_motion_is_in_the_range_rate_and_its_slope() {
    let (clock, route) = (clock(9.0 * HOUR_S), flight());
    let slot = Trajectory::new(&Orbit::Geostationary(deg(-60.0)), &clock);
    for trajectory in [slot, kepler(ellipse(550.0, 550.0, 53.0), &clock)] {
        for seconds in [2500.0, 9000.0, 25_000.0] {
            let [before, now, after] =
                [-0.05, 0.0, 0.05].map(|s| look_at(&trajectory, &route, seconds + s).unwrap());
            assert!(now.range_rate.m_s().abs() > 10.0);
            assert_near(
                now.range_rate.m_s(),
                (after.range - before.range).m() / 0.1,
                1e-3,
            );
            assert_near(
                now.range_acceleration_m_s2,
                (after.range_rate - before.range_rate).m_s() / 0.1,
                3e-4,
            );
        }
    }
}

#[test]
fn the_angle_to_the_geostationary_arc_is_the_least_to_any_visible_slot() {
    for latitude in [0.0, 0.5, 25.0, -49.0, 75.0, 81.0] {
        let site = Site::new(Earth::default(), place(latitude, 33.0, 200.0));
        let arc = GeostationaryArc::seen_from(&site).unwrap();
        let slots: Vec<_> = (0..36_000)
            .map(|k| deg(f64::from(k) / 100.0).sin_cos())
            .map(|(sin, cos)| {
                (Vector::new(cos, sin, 0.0) * 42_164.17 - site.state.position).normalize()
            })
            .filter(|line| line.dot(&site.up) >= 0.0)
            .collect();
        for k in 0..200 {
            let direction = site.direction(deg(f64::from(k) * 137.5), deg(f64::from(k) * 0.45));
            let nearest = slots
                .iter()
                .map(|slot| slot.dot(&direction))
                .fold(-1.0, f64::max);
            // The slots are 0.01° apart.
            assert_near(
                arc.separation(&direction).degrees(),
                nearest.min(1.0).acos().to_degrees(),
                0.012,
            );
        }
    }
    assert!(GeostationaryArc::seen_from(&Site::new(SPHERE, place(81.4, 0.0, 0.0))).is_none());
}

#[test]
fn the_earth_blocks_a_line_below_the_horizon() {
    let site = Site::new(Earth::default(), place(49.0, 8.4, 0.0));
    for (elevation, blocked) in [(0.01, false), (-0.01, true), (-90.0, true), (90.0, false)] {
        let far = site.state.position + site.direction(deg(10.0), deg(elevation)) * 20_000.0;
        assert_eq!(Earth::default().blocks(&site.state.position, &far), blocked);
    }
}

#[test]
fn coverage_by_one_satellite_has_its_closed_form() {
    let elements = ellipse(2000.0, 2000.0, 0.0);
    let (step, ticks) = (secs(period_s(&elements) / 720.0), 1440);
    let clock = clock_on(STILL_SPHERE, 2.0 * period_s(&elements));
    let (grid, mask) = (
        Grid::new(deg(3.0), crate::orbit::Bounds::GLOBE).unwrap(),
        Mask::level(deg(10.0)),
    );
    let cells = coverage(
        vec![kepler(elements, &clock)],
        &clock,
        step,
        ticks,
        grid,
        &mask,
        |_| true,
    );
    assert_eq!(cells.len(), 61 * 120);
    let central_angle = (EQUATORIAL_RADIUS_KM / elements.semi_major_axis.km() * deg(10.0).cos())
        .acos()
        - deg(10.0).radians();
    for cell in &cells {
        let share = (central_angle.cos() / cell.place.latitude.cos())
            .min(1.0)
            .acos()
            / std::f64::consts::PI;
        assert_near(cell.covered.unit(), share, 1.0 / 720.0);
        assert_near(cell.mean_in_view, cell.covered.unit(), 1e-12);
        let gap_turns = if share > 0.0 { 1.0 - share } else { 2.0 };
        assert_near(cell.longest_gap / step, gap_turns * 720.0, 1.0);
        assert_eq!(
            (cell.least_in_view, cell.best_elevation.is_some()),
            (0, share > 0.0)
        );
    }
    // One satellite always covers one cap, here summed over rows of 3°.
    let area: f64 = cells
        .iter()
        .map(|cell| cell.area.unit() * cell.covered.unit())
        .sum();
    assert_near(area, (1.0 - central_angle.cos()) / 2.0, 1e-3);
}
