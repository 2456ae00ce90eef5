//! Against skyfield's tables, Vallado's vectors and the Doppler table of Kohl (1997).

use super::*;
use crate::reference::{self, Row};
use std::collections::BTreeMap;

/// The sets of a well-formed TLE file, by catalogue number, which is 0 for Alpha-5.
pub fn read_tle(name: &str) -> Vec<(u32, MeanElements)> {
    let text = std::fs::read_to_string(reference::path(name)).unwrap();
    let lines: Vec<_> = (text.trim_start_matches('\u{feff}').lines())
        .filter(|line| line.len() >= 69 && !line.starts_with('#'))
        .collect();
    let set = |pair: &[&str]| {
        let number = |line: usize, from, to| pair[line][from..to].trim().parse::<f64>().unwrap();
        let year = number(0, 18, 20) as u32;
        let new_year = instant(&format!(
            "{}-01-01",
            year + if year < 57 { 2000 } else { 1900 }
        ));
        let into_year = ((number(0, 20, 32) - 1.0) * 86_400e6).round() as i64;
        let elements = MeanElements {
            epoch: Instant::from_unix_micros(new_year.unix_micros() + into_year),
            bstar: number(0, 53, 59) * 10f64.powf(number(0, 59, 61) - 5.0),
            inclination: deg(number(1, 8, 16)),
            raan: deg(number(1, 17, 25)),
            eccentricity: number(1, 26, 33) / 1e7,
            argument_of_perigee: deg(number(1, 34, 42)),
            mean_anomaly: deg(number(1, 43, 51)),
            revolutions_per_day: number(1, 52, 63),
        };
        (pair[0][2..7].trim().parse().unwrap_or(0), elements)
    };
    lines.chunks(2).map(set).collect()
}

pub fn follow(elements: &MeanElements, clock: &Clock) -> Trajectory {
    Trajectory::new(&Orbit::Sgp4(Sgp4::new(elements).unwrap()), clock)
}

/// Every pair of satellite and station of skyfield's day.
fn skyfield_pairs() -> BTreeMap<(u32, String), (Trajectory, Route)> {
    let mut pairs = BTreeMap::new();
    for row in reference::table("orbits/stations.csv") {
        let [latitude, longitude, height] =
            ["lat_deg", "lon_deg", "height_m"].map(|column| row.number(column));
        let route = Route::fixed(Earth::default(), place(latitude, longitude, height));
        for (number, elements) in read_tle("orbits/elements.tle") {
            let pair = (follow(&elements, &clock(24.0 * HOUR_S)), route.clone());
            pairs.insert((number, row.text("station").to_owned()), pair);
        }
    }
    pairs
}

fn pair_of(row: &Row) -> (u32, String) {
    (row.number("norad_id") as u32, row.text("station").into())
}

fn seconds_of(row: &Row, column: &str) -> f64 {
    (instant(row.text(column)) - clock(0.0).start()).seconds()
}

#[test]
#[ignore = "reads ../shared"]
fn look_angles_agree_with_skyfield_propagated_and_interpolated() {
    let pairs = skyfield_pairs();
    let (mut direct, mut tracked) = (Worst::default(), Worst::default());
    for row in reference::table("orbits/look_ut1_equals_utc.csv") {
        let (trajectory, route) = &pairs[&pair_of(&row)];
        let seconds = seconds_of(&row, "time_utc");
        let expected = [
            "azimuth_deg",
            "elevation_deg",
            "range_km",
            "range_rate_km_s",
        ]
        .map(|column| row.number(column));
        direct.include(&look_at(trajectory, route, seconds).unwrap(), expected);
        let mut tracker = Tracker::new(trajectory.clone(), secs(1.0));
        let moment = trajectory.clock.at(secs(seconds));
        let bound = VisibilityBound::new([(route, &Mask::level(deg(10.0)))]);
        tracker.advance(seconds as u64, moment, &bound);
        tracked.include(&route.site(moment).look(tracker.state().unwrap()), expected);
    }
    direct.assert_within_tolerance();
    tracked.assert_within_tolerance();
}

#[test]
#[ignore = "reads ../shared"]
fn every_pass_of_skyfield_is_found_and_no_other() {
    let rows = reference::table("orbits/passes_ut1_equals_utc.csv");
    let (mut edge_s, mut culmination_s, mut elevation_deg, mut count) = (0f64, 0f64, 0f64, 0);
    for (pair, (trajectory, route)) in skyfield_pairs() {
        let found = all_passes(&trajectory, &route, &Mask::level(deg(10.0)));
        let expected: Vec<_> = rows.iter().filter(|row| pair_of(row) == pair).collect();
        assert_eq!(found.len(), expected.len(), "{pair:?}");
        for (pass, row) in found.iter().zip(expected) {
            let off = |time: Duration, column| (time.seconds() - seconds_of(row, column)).abs();
            edge_s = (edge_s.max(off(pass.rise, "rise_utc"))).max(off(pass.set, "set_utc"));
            // A geostationary satellite has no sharp culmination.
            if row.text("satellite") != "ASTRA 1N" {
                culmination_s = culmination_s.max(off(pass.culmination, "culmination_utc"));
            }
            let highest = pass.max_elevation.degrees() - row.number("max_elevation_deg");
            elevation_deg = elevation_deg.max(highest.abs());
            let clipped = row.number("rise_clipped") + row.number("set_clipped") > 0.0;
            assert_eq!(pass.clipped, clipped, "{row:?}");
            count += 1;
        }
    }
    println!("rise and set {edge_s} s, culmination {culmination_s} s, {elevation_deg} deg");
    assert_eq!(count, 101);
    assert!(edge_s.max(culmination_s) < 0.010 && elevation_deg < 1e-4);
}

#[test]
#[ignore = "reads ../shared"]
fn vallados_vectors_agree_to_a_metre() {
    let mut sets = read_tle("elements/vallado/SGP4-VER.TLE").into_iter();
    let expected = std::fs::read_to_string(reference::path("elements/vallado/tcppver.out"));
    let (mut model, mut worst_km, mut worst_km_s, mut count) = (None, 0f64, 0f64, 0);
    for line in expected.unwrap().lines() {
        let numbers: Vec<f64> = (line.split_whitespace().take(7))
            .map_while(|word| word.parse().ok())
            .collect();
        if let [number] = numbers[..] {
            let (next, elements) = sets.next().unwrap();
            assert_eq!(f64::from(next), number);
            // 33334 fails at its epoch, and the file repeats the line of the case before.
            model = (next != 33_334).then(|| Sgp4::new(&elements).unwrap());
        } else if let Some(model) = &model {
            let (position, velocity) = model.inertial(numbers[0] * 60.0).expect(line);
            worst_km = worst_km.max((position - Vector::from_row_slice(&numbers[1..4])).norm());
            worst_km_s = worst_km_s.max((velocity - Vector::from_row_slice(&numbers[4..])).norm());
            assert!(
                worst_km < 1e-3 && worst_km_s < 1e-6,
                "{worst_km} km: {line}"
            );
            count += 1;
        }
    }
    println!("{count} vectors: {worst_km} km, {worst_km_s} km/s");
    assert!(sets.next().is_none() && count > 600);
}

#[test]
#[ignore = "reads ../shared"]
fn vallados_failing_cases_leave_the_run() {
    let sets: BTreeMap<_, _> = read_tle("elements/vallado/SGP4-VER.TLE")
        .into_iter()
        .collect();
    // The minutes of the last vector in his output, and of the step at which it stops.
    for (number, last_good, failed) in [
        (22_312, 474.2, 494.3),
        (28_350, 1440.0, 1560.0),
        (28_872, 50.0, 55.0),
        (29_141, 420.0, 440.0),
        (33_333, 0.0, 25.0),
        (33_334, 0.0, 1.0),
    ] {
        let clock = Clock::new(sets[&number].epoch, secs(48.0 * HOUR_S), Earth::default());
        let trajectory = follow(&sets[&number], &clock);
        let minutes = trajectory.decay().expect("a decay").minutes();
        assert!(
            (last_good..failed).contains(&minutes),
            "{number}: {minutes} min"
        );
        for later in 0..1000 {
            let moment = clock.at(Duration::from_minutes(failed + f64::from(later)));
            assert_eq!(trajectory.state(moment), None);
        }
        let found = all_passes(&trajectory, &station(50.0, 0.0), &Mask::level(deg(-90.0)));
        assert!(found.iter().all(|pass| pass.set.minutes() <= minutes));
    }
}

/// The largest Doppler shift and rate at 18 GHz in kHz and kHz/s, and the length of a pass down to the
/// horizon, for a station that lies under the satellite at the middle of the run.
fn overhead_doppler(elements: Elements) -> [f64; 3] {
    let clock = clock_on(SPHERE, period_s(&elements));
    let middle = clock.duration() / 2.0;
    let epoch = Some(clock.start() + middle);
    let trajectory = kepler(Elements { epoch, ..elements }, &clock);
    let under = SPHERE.geodetic(&trajectory.state(clock.at(middle)).unwrap().position);
    let route = Route::fixed(
        SPHERE,
        Geodetic {
            altitude: Length::ZERO,
            ..under
        },
    );
    let found = all_passes(&trajectory, &route, &Mask::level(deg(0.0)));
    let pass = found.iter().find(|pass| pass.set > middle).unwrap();
    let (khz_per_m_s, length) = (18e6 / 299_792_458.0, pass.set - pass.rise);
    let (mut shift, mut rate) = (0f64, 0f64);
    for k in 0..=2000 {
        let seconds = (pass.rise + length * (f64::from(k) / 2000.0)).seconds();
        let look = look_at(&trajectory, &route, seconds).unwrap();
        shift = shift.max(look.range_rate.m_s().abs() * khz_per_m_s);
        rate = rate.max(look.range_acceleration_m_s2.abs() * khz_per_m_s);
    }
    [shift, rate, length.seconds()]
}

/// Table 2.1, as recomputed independently of this program.
#[test]
fn the_doppler_table_reproduces() {
    let circle = |altitude_km, inclination, from_node| Elements {
        mean_anomaly: deg(from_node),
        ..ellipse(altitude_km, altitude_km, inclination)
    };
    let apogee_over_50_north = Elements {
        argument_of_perigee: deg(230.0),
        mean_anomaly: deg(180.0),
        ..ellipse(1006.0, 39_362.0, 90.0)
    };
    for (elements, expected) in [
        (circle(500.0, 90.0, 50.0), [424.5, 6.465, 693.0]),
        (circle(500.0, 135.0, 90.0), [443.6, 7.068, 662.0]),
        (circle(10_000.0, 90.0, 20.0), [116.4, 0.060, 7676.0]),
        (apogee_over_50_north, [172.9, 0.082, 36_000.0]),
    ] {
        let found = overhead_doppler(elements);
        println!("{found:?}");
        for (value, expected) in found.into_iter().zip(expected) {
            // 0.5 %, or the rounding of a rate that is given to three decimals.
            assert_near(value, expected, f64::max(0.005 * expected, 0.0005));
        }
    }
}
