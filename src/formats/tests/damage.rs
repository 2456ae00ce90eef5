//! Cut and garbled files of every kind: an error or a sound result, and never a panic.

use super::{Outcome, lists, rain, read_with, tracks};
use crate::formats::outline::Outline;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const SAMPLES: &[&str] = &[
    lists::KML,
    lists::GEOJSON,
    tracks::GPX,
    tracks::KML,
    tracks::GEOJSON,
    rain::OPEN_METEO,
    "id,location,position,elevation\n1,A,\"60.5,10.25\",304\n2,B,POINT (1 2),1524\nTotal,,,1828\n",
    "MMSI,time,lat,lon,alt\n1,1717200000.5,54,7,0\n2,1717200060,55,7,9\n1,1717200120,54,7,0\n2,1717200180,55,7,9\n",
    "Date;Time (UTC+2);Lat;Lon;Rain (mm/10min)\n01.06.2024;02:00;54,5;7;0\n01.06.2024;24:00;54,6;7;1,5\n",
    "year mo dy hr lat lon rain_rate\n2024 6 1 0 1 2 -999\n2024 6 1 1 1 2 5\n2024 6 1 2 1 2 0\n",
    "time,lat,lon,rain (mm accumulated)\n202406010000,1,2,3\n202406010010,1,2,4\n202406010020,1,2,0\n",
    "time (min),lat,lon,rain (mm)\n0,0,0,0\n10,1,1,2\n20,1,2,0\n90,1,3,1\n",
    "# 0 = S\nA\t\tH_hor\n-180\t\t5\n0\t\t42\n\nA: Azimuth\n",
    "# skyline\n0 5\n180 42\n",
    r#"{"type": "MultiPolygon", "coordinates": [[[[0, 0], [0, 2], [2, 2], [0, 0]]]]}"#,
];

const KEYS: &[&str] = &[
    "",
    "",
    "vehicle = 'all'",
    "time_zone = 'Europe/Berlin', date_order = 'day-first'",
    "time_marks = 'end', gaps = 'dry'",
    "columns = { time = 1, latitude = 2, longitude = 3 }",
    "decimal_mark = 'comma', missing = 0",
];

/// The value, if there is no error. An error has been said if there is no value.
fn sound<T>(Outcome { value, problems }: Outcome<T>) -> Option<T> {
    assert!(value.is_some() || problems.has_errors());
    assert_eq!(
        problems.has_errors(),
        problems.to_string().contains("error:")
    );
    value.filter(|_| !problems.has_errors())
}

/// Gives a text to every reader.
fn survive(content: &[u8], keys: &str) {
    for (_, latitude, longitude, ..) in sound(lists::stations(content, keys)).into_iter().flatten()
    {
        assert!(latitude.abs() <= 90.0 && longitude.abs() <= 360.0);
    }
    for (_, points) in sound(tracks::tracks(content, keys)).into_iter().flatten() {
        assert!(!points.is_empty() && points.is_sorted_by_key(|point| point[0]));
        assert!(
            points
                .as_flattened()
                .iter()
                .all(|number| number.is_finite())
        );
    }
    for rate in sound(rain::rain(content, keys)).into_iter().flatten() {
        assert!((0.0..=1000.0).contains(&rate));
    }
    for [azimuth, elevation] in sound(lists::skyline(content, keys)).into_iter().flatten() {
        assert!(azimuth.is_finite() && elevation <= 90.0);
    }
    sound(read_with(content, "", |text, problems| {
        problems.take(Outline::read(text))
    }));
}

#[test]
fn nesting_is_limited() {
    let deep = |open: &str, close: &str| open.repeat(50_000) + &close.repeat(50_000);
    lists::stations(deep("<kml>", "</kml>"), "").refused(&["nested more than 128 deep"]);
    lists::stations(deep("{\"a\":", "}"), "").refused(&["recursion limit"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_cut_makes_a_reader_panic(sample in select(SAMPLES), keys in select(KEYS), end: Index) {
        survive(&sample.as_bytes()[..end.index(sample.len() + 1)], keys);
    }

    #[test]
    fn no_damage_makes_a_reader_panic(
        sample in select(SAMPLES),
        keys in select(KEYS),
        edits in prop::collection::vec(
            (any::<Index>(), 0..4usize, "[0-9]|[0-9]{1,12}|[ .,;\t\n\"<>:/(#+-]{0,2}|é|−|２|NaN|inf|e308|e-300"),
            1..4,
        ),
    ) {
        let mut content: Vec<char> = sample.chars().collect();
        for (at, removed, added) in edits {
            let from = at.index(content.len() - 3);
            content.splice(from..from + removed, added.chars());
        }
        survive(String::from_iter(content).as_bytes(), keys);
    }
}
