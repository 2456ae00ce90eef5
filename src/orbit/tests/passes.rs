//! The pass search, against closed forms and against a plain scan.

use super::*;

/// The passes, after a scan at `step_s` has confirmed that they hold exactly the times in view.
#[track_caller]
pub fn scanned(trajectory: &Trajectory, route: &Route, mask: &Mask, step_s: f64) -> Vec<Pass> {
    const EDGE_S: f64 = 0.01;
    let found = all_passes(trajectory, route, mask);
    let in_view = |seconds| {
        let site = route.site(trajectory.clock.at_second(seconds));
        let (here, is_raised) = (site.state.position, site.place.altitude.km() > 0.0);
        let is_free = |look: &Look| {
            look.elevation >= Angle::ZERO
                || (is_raised
                    && !trajectory
                        .clock
                        .earth()
                        .blocks(&here, &(here + look.direction * look.range.km())))
        };
        look_at(trajectory, route, seconds)
            .filter(|look| clearance(look, mask) >= 0.0 && is_free(look))
    };
    let end_s = trajectory.clock.duration().seconds();
    for seconds in (0..=(end_s / step_s) as u32).map(|k| f64::from(k) * step_s) {
        let holding = |margin_s: f64| {
            (found.iter()).find(|pass| {
                (pass.rise.seconds() - margin_s..=pass.set.seconds() + margin_s).contains(&seconds)
            })
        };
        match in_view(seconds) {
            Some(look) => {
                let pass = holding(EDGE_S);
                let highest = pass.map(|pass| pass.max_elevation.degrees() + 1e-4);
                assert!(
                    highest >= Some(look.elevation.degrees()),
                    "at {seconds} s: {look:?} {pass:?} {trajectory:?}"
                );
            }
            None => assert_eq!(holding(-EDGE_S), None, "at {seconds} s: {trajectory:?}"),
        }
    }
    for pass in &found {
        assert!(
            pass.rise <= pass.culmination && pass.culmination <= pass.set,
            "{pass:?}"
        );
        let [rise_s, set_s] = [pass.rise, pass.set].map(Duration::seconds);
        assert_eq!(
            pass.clipped,
            rise_s == 0.0 || set_s > end_s.min(trajectory.end_s) - EDGE_S
        );
        if mask.is_level() && set_s - rise_s > EDGE_S {
            let is_edge = |seconds: f64, inward_s: f64| {
                in_view(seconds + inward_s).is_some() && in_view(seconds - inward_s).is_none()
            };
            assert!(
                rise_s == 0.0 || is_edge(rise_s, EDGE_S),
                "{pass:?} {trajectory:?}"
            );
            assert!(
                set_s == end_s || is_edge(set_s, -EDGE_S),
                "{pass:?} {trajectory:?}"
            );
        }
    }
    assert!(found.is_sorted_by(|one, next| one.set <= next.rise));
    found
}

/// How long a circular orbit takes from the zenith down to an elevation, over a sphere at rest.
fn half_pass_s(elements: &Elements, elevation: f64) -> f64 {
    let ratio = EQUATORIAL_RADIUS_KM / elements.semi_major_axis.km();
    ((ratio * deg(elevation).cos()).acos().to_degrees() - elevation) / 360.0 * period_s(elements)
}

#[test]
fn a_pass_through_the_zenith_has_its_closed_form_under_any_mask() {
    let elements = Elements {
        mean_anomaly: deg(-90.0),
        ..ellipse(550.0, 550.0, 53.0)
    };
    let trajectory = kepler(elements, &clock_on(STILL_SPHERE, HOUR_S));
    let route = Route::fixed(STILL_SPHERE, place(0.0, 0.0, 0.0));
    // The Earth hides what the first mask does not. The last of these passes lasts 25 ms.
    for mask in [-5.0, 0.0, 25.0, 80.0, 89.99] {
        let [pass] = all_passes(&trajectory, &route, &Mask::level(deg(mask)))[..] else {
            panic!("not one pass over {mask}°");
        };
        let (top_s, half_s) = (
            period_s(&elements) / 4.0,
            half_pass_s(&elements, mask.max(0.0)),
        );
        assert_near(pass.rise.seconds(), top_s - half_s, 1e-3);
        assert_near(pass.culmination.seconds(), top_s, 1e-3);
        assert_near(pass.set.seconds(), top_s + half_s, 1e-3);
        assert_near(pass.max_elevation.degrees(), 90.0, 1e-4);
        assert!(!pass.clipped);
    }
}

#[test]
fn a_pass_that_grazes_the_mask_is_found_however_short() {
    let trajectory = kepler(ellipse(550.0, 550.0, 53.0), &clock(0.5 * HOUR_S));
    let route = station(40.0, 25.0);
    let top = scanned(&trajectory, &route, &Mask::level(deg(0.0)), 1.0)[0].max_elevation;
    let [pass] = scanned(&trajectory, &route, &Mask::level(top - deg(1e-4)), 0.05)[..] else {
        panic!("not one pass");
    };
    assert!((pass.set - pass.rise).seconds() < 1.0);
    assert_eq!(
        all_passes(&trajectory, &route, &Mask::level(top + deg(1e-4))),
        []
    );
}

#[test]
fn a_run_that_opens_or_closes_in_a_pass_clips_it() {
    let (route, mask) = (station(0.0, 0.0), Mask::level(deg(10.0)));
    let only_pass = |mean_anomaly, seconds| {
        let elements = Elements {
            mean_anomaly: deg(mean_anomaly),
            ..ellipse(780.0, 780.0, 86.4)
        };
        let found = scanned(&kepler(elements, &clock(seconds)), &route, &mask, 1.0);
        assert!(found.len() == 1 && found[0].clipped);
        [found[0].rise, found[0].culmination, found[0].set].map(Duration::seconds)
    };
    assert_eq!(only_pass(5.0, 1000.0)[..2], [0.0, 0.0]);
    assert_eq!(only_pass(-30.0, 400.0)[1..], [400.0, 400.0]);
    let [rise, culmination, set] = only_pass(-1.0, 60.0);
    assert!(rise == 0.0 && (10.0..20.0).contains(&culmination) && set == 60.0);
}

#[test]
fn a_pass_with_two_maxima_culminates_at_the_higher() {
    let elements = Elements {
        argument_of_perigee: deg(270.0),
        ..ellipse(622.0, 56_622.0, 10.0)
    };
    assert_near(elements.eccentricity, 0.8, 1e-3);
    let trajectory = kepler(elements, &clock(48.0 * HOUR_S));
    let mut double = 0;
    for longitude in (-180..180).step_by(30) {
        let route = station(0.0, f64::from(longitude));
        for pass in scanned(&trajectory, &route, &Mask::level(deg(5.0)), 30.0) {
            let elevations: Vec<_> = (0..=200)
                .map(|k| (pass.rise + (pass.set - pass.rise) * (f64::from(k) / 200.0)).seconds())
                .map(|seconds| look_at(&trajectory, &route, seconds).unwrap().elevation)
                .collect();
            let maxima = elevations
                .windows(3)
                .filter(|three| three[1] > three[0] && three[1] > three[2]);
            double += u32::from(maxima.count() > 1);
        }
    }
    assert!(double > 0, "no pass had two maxima");
}

#[test]
fn a_geostationary_satellite_is_always_or_never_up() {
    let (clock, mask) = (clock(72.0 * HOUR_S), Mask::level(deg(5.0)));
    let trajectory = Trajectory::new(&Orbit::Geostationary(deg(19.2)), &clock);
    for (route, elevation) in [(station(0.0, 19.2), 90.0), (station(49.0, 8.4), 32.9)] {
        let [pass] = scanned(&trajectory, &route, &mask, 600.0)[..] else {
            panic!("not one pass");
        };
        assert_eq!((pass.rise, pass.set), (Duration::ZERO, clock.duration()));
        assert_near(pass.max_elevation.degrees(), elevation, 0.1);
    }
    for route in [
        station(0.0, -160.8),
        station(90.0, 0.0),
        station(77.0, 19.2),
    ] {
        assert_eq!(all_passes(&trajectory, &route, &mask), []);
    }
}

#[test]
fn a_pole_sees_a_polar_orbit_once_a_revolution() {
    let elements = ellipse(800.0, 800.0, 90.0);
    let trajectory = kepler(elements, &clock_on(SPHERE, 10.0 * period_s(&elements)));
    for (latitude, first_turns) in [(90.0, 0.25), (-90.0, 0.75)] {
        let route = Route::fixed(SPHERE, place(latitude, 77.0, 0.0));
        let found = scanned(&trajectory, &route, &Mask::level(deg(10.0)), 20.0);
        assert_eq!(found.len(), 10);
        for (turn, pass) in (0..).zip(found) {
            let top_s = (first_turns + f64::from(turn)) * period_s(&elements);
            assert_near(
                pass.rise.seconds(),
                top_s - half_pass_s(&elements, 10.0),
                1e-3,
            );
        }
        assert!(scanned(&trajectory, &route, &valley(), 5.0).len() >= 10);
    }
}

#[test]
fn both_sides_of_the_date_line_see_the_same() {
    let trajectory = kepler(ellipse(1200.0, 1200.0, 87.9), &clock(24.0 * HOUR_S));
    let [east, west] = [180.0, -180.0].map(|longitude| {
        scanned(
            &trajectory,
            &station(-17.0, longitude),
            &Mask::level(deg(10.0)),
            10.0,
        )
    });
    assert!(east.len() > 2 && east.len() == west.len());
    for (east, west) in east.iter().zip(west) {
        assert_near(east.rise.seconds(), west.rise.seconds(), 1e-3);
    }
}

#[test]
fn a_leap_second_moves_the_calendar_and_not_the_satellite() {
    let start = instant("2016-12-31T23:00:00Z");
    let elements = ellipse(800.0, 800.0, 90.0);
    let epoch = Some(start + secs(-600.0));
    let (route, mask) = (station(90.0, 0.0), Mask::level(deg(10.0)));
    let tops = |start| {
        let trajectory = kepler(
            Elements { epoch, ..elements },
            &Clock::new(start, secs(2.0 * HOUR_S), Earth::default()),
        );
        let unix_s = |pass: &Pass| (start + pass.culmination).unix_micros() as f64 / 1e6;
        scanned(&trajectory, &route, &mask, 1.0)
            .iter()
            .map(unix_s)
            .collect::<Vec<_>>()
    };
    let (across, after) = (tops(start), tops(instant("2017-01-01T00:00:00Z")));
    assert_near(across[1] - across[0], period_s(&elements) - 1.0, 1e-3);
    assert_near(after[0], across[1], 1e-3);
}

#[test]
fn a_wall_cuts_a_pass_in_two() {
    let elements = Elements {
        mean_anomaly: deg(-40.0),
        ..ellipse(800.0, 800.0, 90.0)
    };
    let (trajectory, route) = (kepler(elements, &clock(0.5 * HOUR_S)), station(0.0, -12.0));
    let mast = [(89.9, 0.0), (89.9, 80.0), (90.1, 80.0), (90.1, 0.0)];
    let mask = Mask::new(deg(5.0), &mast.map(|(az, el)| (deg(az), deg(el))));
    let [before, after] = scanned(&trajectory, &route, &mask, 0.1)[..] else {
        panic!("not two passes");
    };
    let azimuth = |time: Duration| {
        look_at(&trajectory, &route, time.seconds())
            .unwrap()
            .azimuth
    };
    assert_near(azimuth(before.set).degrees(), 90.1, 1e-3);
    assert_near(azimuth(after.rise).degrees(), 89.9, 1e-3);
}

#[test]
fn no_pass_of_any_orbit_is_missed() {
    let clock = clock(12.0 * HOUR_S);
    let views = [
        (station(49.0, 8.4), Mask::level(deg(25.0))),
        (station(-89.0, 100.0), Mask::level(deg(0.0))),
        (station(1.0, 179.0), Mask::level(deg(60.0))),
        (station(-34.0, 18.0), valley()),
        (flight(), Mask::level(deg(-2.0))),
        (flight(), valley()),
    ];
    let mut count = 0;
    for orbit in menagerie(210) {
        let trajectory = Trajectory::new(&orbit, &clock);
        for (route, mask) in &views {
            count += scanned(&trajectory, route, mask, 29.0).len();
        }
    }
    println!("{count} passes");
    assert!(count > 1500);
}

#[test]
fn a_satellite_in_view_sets_when_its_pass_does() {
    let trajectory = kepler(ellipse(1414.0, 1414.0, 52.0), &clock(12.0 * HOUR_S));
    let (route, mask, never) = (flight(), valley(), secs(f64::INFINITY));
    let found = all_passes(&trajectory, &route, &mask);
    assert!(found.len() > 3);
    for pass in found.iter().filter(|pass| !pass.clipped) {
        let (from, sets) = ((pass.rise + pass.set) / 2.0, |from, until| {
            sets_at(&trajectory, &route, &mask, from, until)
        });
        assert_near(sets(from, never).seconds(), pass.set.seconds(), 1e-3);
        assert_eq!(sets(from, from + secs(0.01)), from + secs(0.01));
        assert_eq!(sets(pass.set + secs(0.01), never), pass.set + secs(0.01));
    }
}
