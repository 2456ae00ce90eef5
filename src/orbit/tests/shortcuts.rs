//! Sleeping, interpolating and indexing, against propagating everything at every tick.

use super::passes::scanned;
use super::published::{follow, read_tle};
use super::*;

/// Requires every satellite in view to have a state within the tolerance. Returns how many sightings
/// there were, and the share of satellite ticks spent asleep.
fn compare(satellites: &[Trajectory], views: &[(Route, Mask)], step_s: f64) -> (u64, f64) {
    let clock = satellites[0].clock;
    let ticks = (clock.duration().seconds() / step_s) as u64;
    let bound = VisibilityBound::new(views.iter().map(|(route, mask)| (route, mask)));
    let tracker = |trajectory: &Trajectory| Tracker::new(trajectory.clone(), secs(step_s));
    let mut trackers: Vec<_> = satellites.iter().map(tracker).collect();
    let mut sky = SkyIndex::new(satellites.len());
    let (mut worst, mut sightings, mut asleep) = (Worst::default(), 0, 0);
    for tick in 0..ticks {
        let moment = clock.at(secs(step_s * tick as f64));
        trackers
            .iter_mut()
            .for_each(|tracker| tracker.advance(tick, moment, &bound));
        asleep += trackers
            .iter()
            .filter(|tracker| tracker.state().is_none())
            .count();
        sky.fill(
            (0..)
                .zip(&trackers)
                .filter_map(|(k, tracker)| Some((k, tracker.state()?.position))),
        );
        let exact: Vec<_> = satellites
            .iter()
            .map(|trajectory| trajectory.state(moment))
            .collect();
        for (route, mask) in views {
            let (site, mut seen) = (route.site(moment), vec![false; satellites.len()]);
            sky.visible(&site, mask, |sighting| {
                assert!(!std::mem::replace(
                    &mut seen[sighting.satellite as usize],
                    true
                ));
            });
            for (k, state) in exact.iter().enumerate() {
                let is_up =
                    |state: &&State| (state.position - site.state.position).dot(&site.up) > 0.0;
                let Some(look) = state.as_ref().filter(is_up).map(|state| site.look(state)) else {
                    assert!(!seen[k]);
                    continue;
                };
                let above = clearance(&look, mask);
                assert!(
                    seen[k] == (above > 0.0) || above.abs() < 1e-4,
                    "tick {tick}: {:?}",
                    satellites[k]
                );
                if seen[k] {
                    let expected = [
                        look.azimuth.degrees(),
                        look.elevation.degrees(),
                        look.range.km(),
                        look.range_rate.km_s(),
                    ];
                    worst.include(&site.look(trackers[k].state().unwrap()), expected);
                    sightings += 1;
                }
            }
        }
    }
    worst.assert_within_tolerance();
    let share = asleep as f64 / (ticks as f64 * satellites.len() as f64);
    println!("{sightings} sightings, {share:.3} asleep");
    (sightings, share)
}

fn on(clock: &Clock, orbits: Vec<Orbit>) -> Vec<Trajectory> {
    orbits
        .iter()
        .map(|orbit| Trajectory::new(orbit, clock))
        .collect()
}

fn three_stations() -> Vec<(Route, Mask)> {
    let view = |(latitude, longitude)| (station(latitude, longitude), Mask::level(deg(25.0)));
    [(49.0, 8.4), (1.35, 103.82), (-33.9, 18.4)]
        .map(view)
        .into()
}

#[test]
fn shortcuts_agree_with_brute_force_for_every_kind_of_orbit() {
    let (sightings, asleep) = compare(
        &on(&clock(8.0 * HOUR_S), menagerie(420)),
        &three_stations(),
        10.0,
    );
    assert!(sightings > 50_000 && asleep > 0.5);
}

#[test]
fn shortcuts_hold_for_a_flight_a_pole_and_a_skyline() {
    let views = [
        (flight(), Mask::level(deg(5.0))),
        (station(-90.0, 0.0), Mask::level(deg(0.0))),
        (station(-17.0, 180.0), valley()),
    ];
    for (step_s, hours) in [(0.7, 0.25), (17.0, 9.0), (600.0, 96.0)] {
        assert!(compare(&on(&clock(hours * HOUR_S), menagerie(140)), &views, step_s).0 > 5000);
    }
}

#[test]
fn shortcuts_hold_for_stations_all_over_the_globe() {
    let spiral = |k: u32| {
        let (height, turns) = (f64::from(k) / 49.5 - 1.0, f64::from(k) * 0.381_966);
        let route = station(height.asin().to_degrees(), turns.fract() * 360.0 - 180.0);
        (route, Mask::level(deg(f64::from(k % 9) * 10.0)))
    };
    let views: Vec<_> = (0..100).map(spiral).collect();
    assert!(compare(&on(&clock(HOUR_S), menagerie(2000)), &views, 200.0).0 > 50_000);
}

#[test]
fn what_is_in_view_does_not_depend_on_the_ticks_seen_before() {
    let (clock, views) = (clock(3.0 * HOUR_S), three_stations());
    let bound = VisibilityBound::new(views.iter().map(|(route, mask)| (route, mask)));
    let tracker = |trajectory| Tracker::new(trajectory, secs(10.0));
    let fresh: Vec<_> = on(&clock, menagerie(200))
        .into_iter()
        .map(tracker)
        .collect();
    let in_view = |trackers: &mut [Tracker], tick: u64| {
        let (moment, mut sky) = (clock.at(secs(10.0 * tick as f64)), SkyIndex::new(200));
        trackers
            .iter_mut()
            .for_each(|tracker| tracker.advance(tick, moment, &bound));
        sky.fill(
            (0..)
                .zip(&*trackers)
                .filter_map(|(k, tracker)| Some((k, tracker.state()?.position))),
        );
        let mut seen = Vec::new();
        for (route, mask) in &views {
            sky.visible(&route.site(moment), mask, |sighting| {
                seen.push((
                    sighting,
                    *trackers[sighting.satellite as usize].state().unwrap(),
                ));
            });
        }
        seen
    };
    let (mut in_order, mut shuffled) = (fresh.clone(), fresh.clone());
    let expected: Vec<_> = (0..1080).map(|tick| in_view(&mut in_order, tick)).collect();
    assert!(expected.iter().flatten().count() > 5000);
    for tick in (0..400).map(|k| k * 397 % 1080) {
        assert_eq!(in_view(&mut fresh.clone(), tick), expected[tick as usize]);
        assert_eq!(in_view(&mut shuffled, tick), expected[tick as usize]);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn shortcuts_and_passes_hold_for_real_elements() {
    let views = three_stations();
    for (file, every) in [
        ("celestrak/starlink", 40),
        ("celestrak/molniya-meridian", 1),
        ("celestrak/decaying", 1),
        ("celestrak/geo", 20),
        ("celestrak/gps-ops", 4),
        ("spacetrack/catalog-2022-2le", 100),
    ] {
        let sets = read_tle(&format!("elements/{file}.tle"));
        let clock = Clock::new(sets[0].1.epoch, secs(12.0 * HOUR_S), Earth::default());
        let satellites: Vec<_> = sets
            .iter()
            .step_by(every)
            .map(|(_, set)| follow(set, &clock))
            .collect();
        assert!(compare(&satellites, &views, 10.0).0 > 300, "{file}");
        for trajectory in &satellites {
            scanned(trajectory, &views[0].0, &views[0].1, 20.0);
        }
    }
}

/// python-sgp4 and numpy, propagating every satellite at every tick, count 353,980.
#[test]
#[ignore = "reads ../shared"]
fn starlink_gives_as_many_sightings_as_brute_force_in_python() {
    let clock = clock(6.0 * HOUR_S);
    let views = [
        (49.0, 8.4, 115.0),
        (1.35, 103.82, 20.0),
        (-33.9, 18.4, 50.0),
    ]
    .map(|(lat, lon, height)| {
        (
            Route::fixed(Earth::default(), place(lat, lon, height)),
            Mask::level(deg(25.0)),
        )
    });
    let bound = VisibilityBound::new(views.iter().map(|(route, mask)| (route, mask)));
    let sets = read_tle("elements/celestrak/starlink.tle");
    let satellites: Vec<_> = sets.iter().map(|(_, set)| follow(set, &clock)).collect();
    let tracker = |satellite: &Trajectory| Tracker::new(satellite.clone(), secs(10.0));
    let mut trackers: Vec<_> = satellites.iter().map(tracker).collect();
    let (mut sky, mut sightings, mut ticks_in_passes) = (SkyIndex::new(sets.len()), 0, 0.0);
    for tick in 0..2160 {
        let moment = clock.at(secs(10.0 * tick as f64));
        trackers
            .iter_mut()
            .for_each(|tracker| tracker.advance(tick, moment, &bound));
        sky.fill(
            (0..)
                .zip(&trackers)
                .filter_map(|(k, tracker)| Some((k, tracker.state()?.position))),
        );
        for (route, mask) in &views {
            sky.visible(&route.site(moment), mask, |_| sightings += 1);
        }
    }
    for (route, mask) in &views {
        for pass in satellites
            .iter()
            .flat_map(|satellite| passes(satellite, route, mask))
        {
            ticks_in_passes +=
                (pass.set.seconds() / 10.0).ceil() - (pass.rise.seconds() / 10.0).ceil();
        }
    }
    println!("{sightings} sightings, {ticks_in_passes} ticks in passes");
    // A sighting within a millimetre of the mask could go either way.
    assert_near(f64::from(sightings), 353_980.0, 1.0);
    assert_near(ticks_in_passes, 353_980.0, 1.0);
}
