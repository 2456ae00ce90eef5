//! A circular orbit written out in the ways that the standard allows, against its own formula.

use super::*;
use crate::input::{Problems, Text};
use crate::orbit::{
    Clock, Earth, Geodetic, Mask, Orbit, Route, Trajectory, Vector, passes, sets_at,
};
use crate::units::{Angle, Duration, Instant};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

const RADIUS_KM: f64 = 7000.0;
const RATE_RAD_S: f64 = 1.078e-3;

fn noon() -> Instant {
    "2026-04-27T12:00:00Z".parse().unwrap()
}

fn circle(seconds: f64) -> [Vector; 2] {
    let (sin, cos) = (RATE_RAD_S * seconds).sin_cos();
    [
        Vector::new(cos, 0.6 * sin, 0.8 * sin),
        Vector::new(-sin, 0.6 * cos, 0.8 * cos) * RATE_RAD_S,
    ]
    .map(|unit| unit * RADIUS_KM)
}

/// Earth-fixed states for some minutes after noon, on a clock that is so many seconds ahead of UTC.
fn segment(more: &str, minutes: impl IntoIterator<Item = i32>, ahead_s: f64) -> String {
    let line = |minute: i32| {
        let seconds = f64::from(minute) * 60.0;
        let numbers =
            circle(seconds).map(|part| format!("{:.9} {:.9} {:.9}", part.x, part.y, part.z));
        format!(
            "{} {}\n",
            noon() + Duration::from_seconds(seconds + ahead_s),
            numbers.join(" ")
        )
    };
    let usual = "OBJECT_NAME = DEMO\nCENTER_NAME = EARTH\nREF_FRAME = ITRF2020\nTIME_SYSTEM = UTC";
    format!(
        "META_START\n{more}\n{usual}\nMETA_STOP\n{}",
        String::from_iter(minutes.into_iter().map(line))
    )
}

fn kvn(segments: &[String]) -> String {
    format!(
        "CCSDS_OEM_VERS = 2.0\nCOMMENT made up\nORIGINATOR = US\n{}",
        segments.concat()
    )
}

fn as_xml(kvn: &str) -> String {
    let tags = ["EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"];
    let line = |line: &str| match line.split_once(" = ") {
        _ if line == "META_START" => "<segment><metadata>".into(),
        _ if line == "META_STOP" => "</metadata><data>".into(),
        Some((key, value)) => format!("<{key}>{value}</{key}>\n"),
        None if line.starts_with('2') => {
            let parts = tags
                .iter()
                .zip(line.split(' '))
                .map(|(tag, value)| format!("<{tag}>{value}</{tag}>"));
            format!("<stateVector>{}</stateVector>\n", String::from_iter(parts))
        }
        None => String::new(),
    };
    format!(
        "<?xml version=\"1.0\"?>\n<oem><body>{}</data></segment></body></oem>",
        String::from_iter(kvn.lines().map(line))
    )
}

fn parse(content: &str) -> (Vec<Object>, Problems) {
    let mut problems = Problems::default();
    let objects = read(&Text::built_in("demo.oem", content), &mut problems);
    (objects.unwrap_or_default(), problems)
}

fn clock() -> Clock {
    Clock::new(noon(), Duration::from_hours(2.0), Earth::default())
}

fn follow(object: &Object) -> Trajectory {
    Trajectory::new(&Orbit::Ephemeris(object.ephemeris.clone()), &clock())
}

#[track_caller]
fn trajectory(content: &str) -> Trajectory {
    let (objects, problems) = parse(content);
    assert!(is_one(content) && !problems.has_errors(), "{problems}");
    follow(&objects[0])
}

fn at(trajectory: &Trajectory, seconds: f64) -> Option<[Vector; 2]> {
    let state = trajectory.state(clock().at(Duration::from_seconds(seconds)))?;
    Some([state.position, state.velocity])
}

/// The worst error in km and in km/s over the first twenty minutes.
fn errors(trajectory: &Trajectory) -> [f64; 2] {
    let error = |part: usize, seconds: f64| {
        (at(trajectory, seconds).unwrap()[part] - circle(seconds)[part]).norm()
    };
    [0, 1].map(|part| {
        (0..=1200)
            .map(|second| error(part, second.into()))
            .fold(0.0, f64::max)
    })
}

#[test]
fn every_syntax_and_time_system_gives_the_circle() {
    let plain = kvn(&[segment("", 0..=20, 0.0)]);
    let covariance =
        "COVARIANCE_START\nEPOCH = 2026-04-27T12:00:00\n1.0\n0.1 1.0\nCOVARIANCE_STOP\n";
    for content in [
        as_xml(&plain),
        plain
            .replace("2026-04-27T", "2026-117T")
            .replace("Z ", ".000000000000 "),
        plain.replace("00Z ", "00\t") + covariance,
        kvn(&[segment(
            "INTERPOLATION = LAGRANGE\nINTERPOLATION_DEGREE = 8",
            0..=20,
            0.0,
        )]),
        kvn(&[segment("", 10..=20, 0.0)]) + &kvn(&[segment("", 0..=10, 0.0)]),
        kvn(&[segment("TIME_SYSTEM = TAI", 0..=20, 37.0)]),
        kvn(&[segment("TIME_SYSTEM = GPS", 0..=20, 18.0)]),
        kvn(&[segment("TIME_SYSTEM = TT", 0..=20, 69.184)]),
        plain,
    ] {
        // The files have nine decimals, and times are held to a microsecond's 7 mm.
        let [position_km, velocity_km_s] = errors(&trajectory(&content));
        assert!(
            position_km < 1e-6 && velocity_km_s < 1e-8,
            "{position_km} {velocity_km_s}\n{content}"
        );
        assert_eq!(parse(&content).1.to_string(), "");
    }
}

#[test]
fn the_interpolation_is_that_of_the_file_and_its_error_is_known() {
    let step_rad = RATE_RAD_S * 240.0;
    for (method, expected_km) in [
        // The sagitta of a chord, and the remainder of a cubic with given slopes.
        ("INTERPOLATION = LINEAR", RADIUS_KM * step_rad.powi(2) / 8.0),
        (
            "INTERPOLATION = HERMITE\nINTERPOLATION_DEGREE = 3",
            RADIUS_KM * step_rad.powi(4) / 384.0,
        ),
        // That of a cubic through four positions, in its outer steps.
        (
            "INTERPOLATION = LAGRANGE\nINTERPOLATION_DEGREE = 3",
            RADIUS_KM * step_rad.powi(4) / 24.0,
        ),
    ] {
        let (objects, problems) = parse(&kvn(&[segment(method, (0..=20).step_by(4), 0.0)]));
        let [found, estimated] = [
            errors(&follow(&objects[0]))[0],
            objects[0].ephemeris.error().km(),
        ];
        assert!(
            (found / expected_km - 1.0).abs() < 0.02,
            "{method}: {found} {expected_km}"
        );
        assert!(
            (estimated / expected_km - 1.0).abs() < 0.1,
            "{method}: {estimated}"
        );
        assert_eq!(
            problems.to_string().contains("may be off by"),
            expected_km > 0.2
        );
    }
}

#[test]
fn nothing_is_extrapolated_or_smoothed_across_segments() {
    let useable =
        "USEABLE_START_TIME = 2026-04-27T12:32:00\nUSEABLE_STOP_TIME = 2026-04-27T12:38:00";
    let with_hole = segment("", (50..=55).chain(90..=95), 0.0);
    // The second runs 10 s late, as after a manoeuvre, and the third lies within the first.
    let all = [
        segment("", 1..=20, 0.0),
        segment("", 20..=25, 10.0),
        segment("", 5..=8, 10.0),
        segment(useable, 30..=40, 0.0),
        with_hole,
    ];
    let trajectory = trajectory(&kvn(&all));
    for (seconds, late_s) in [
        (60.0, 0.0),
        (309.0, 0.0),
        (311.0, 10.0),
        (491.0, 0.0),
        (1199.0, 0.0),
        (1211.0, 10.0),
        (1920.0, 0.0),
        (5700.0, 0.0),
    ] {
        let found = at(&trajectory, seconds).unwrap()[0];
        assert!(
            (found - circle(seconds - late_s)[0]).norm() < 1e-5,
            "{seconds}"
        );
    }
    for seconds in [59.9, 1205.0, 1510.1, 1919.0, 2281.0, 4000.0, 5700.1] {
        assert_eq!(at(&trajectory, seconds), None, "{seconds}");
    }
}

#[test]
fn a_pass_is_clipped_at_each_end_of_the_states() {
    let trajectory = trajectory(&kvn(&[
        segment("", 1..=2, 0.0),
        segment("", 3..=4, 0.0),
        segment("", 4..=30, 0.0),
    ]));
    let (route, mask) = (
        Route::fixed(Earth::default(), Geodetic::default()),
        Mask::new(Angle::ZERO, &[]),
    );
    let found =
        passes(&trajectory, &route, &mask).map(|pass| [pass.rise.seconds(), pass.set.seconds()]);
    // It starts overhead, and sets where it is as far along the vertical as the station.
    let set_s = (6378.137 / RADIUS_KM).acos() / RATE_RAD_S;
    let found = Vec::from_iter(found);
    assert!(
        found.len() == 2 && found[0] == [60.0, 120.0] && found[1][0] == 180.0,
        "{found:?}"
    );
    assert!((found[1][1] - set_s).abs() < 1e-3, "{found:?}");
    let sets = |from_s| {
        sets_at(
            &trajectory,
            &route,
            &mask,
            Duration::from_seconds(from_s),
            clock().duration(),
        )
        .seconds()
    };
    assert_eq!([0.0, 70.0, 150.0].map(sets), [0.0, 120.0, 150.0]);
}

/// ERFA 2.0 turns (5102.5096, 6123.01152, 6378.1363) km of J2000 at noon into these, by `pmat76`,
/// `pnm80` and `eqeq94`.
#[test]
fn frames_agree_with_erfa() {
    let frames = [
        ("EME2000", "5102.5096 6123.01152 6378.1363"),
        ("MOD", "5050.054904 6152.889816 6391.118004"),
        ("TOD", "5049.820819 6152.755437 6391.432327"),
        ("TEME", "5049.982187 6152.622992 6391.432327"),
        (
            "MOD\nREF_FRAME_EPOCH = 2000-01-01T12:00:00",
            "5102.5096 6123.01152 6378.1363",
        ),
    ];
    let positions = frames.map(|(frame, position)| {
        let states =
            format!("2026-04-27T12:00:00 {position} 0 0 0\n2026-04-27T12:00:01 {position} 0 0 0\n");
        at(
            &trajectory(&kvn(&[
                segment(&format!("REF_FRAME = {frame}"), [], 0.0),
                states,
            ])),
            0.0,
        )
        .unwrap()[0]
    });
    for position in positions {
        // The terms of the nutation that are left out come to 0.02″, or 1 m at this distance.
        assert!((position - positions[3]).norm() < 1e-3, "{positions:?}");
    }
}

#[test]
fn what_cannot_be_followed_is_refused_by_name() {
    let with = |more| kvn(&[segment(more, 0..=5, 0.0)]);
    for (content, words) in [
        (with("CENTER_NAME = MOON"), "about MOON"),
        (with("REF_FRAME = RTN"), "the frame RTN"),
        (with("REF_FRAME = TEMEOFEPOCH"), "no REF_FRAME_EPOCH"),
        (with("TIME_SYSTEM = MET"), "the time system MET"),
        (with("INTERPOLATION_DEGREE = 99"), "from 1 to 19"),
        (with("").replace("REF_FRAME", "FRAME"), "no REF_FRAME"),
        (
            with("").replace("7000.000000000", "7000000"),
            "may be in metres",
        ),
        (
            as_xml(&with("")).replace("<X>", "<X units=\"m\">"),
            "X is in m",
        ),
        (kvn(&[segment("", [0, 2, 1], 0.0)]), "must rise"),
        (kvn(&[segment("", [0], 0.0)]), "no two states"),
    ] {
        let problems = parse(&content).1;
        assert!(
            problems.has_errors() && problems.to_string().contains(words),
            "{words}\n{problems}"
        );
    }
    let slip = parse(&with("").replace("7000.000000000", "7100.000000000")).1;
    assert!(
        slip.to_string().contains("from where the velocities lead"),
        "{slip}"
    );
}

#[test]
fn a_file_that_is_cut_anywhere_says_so() {
    let whole = kvn(&[segment("STOP_TIME = 2026-04-27T12:03:00", 0..=3, 0.0)]);
    for whole in [as_xml(&whole), whole] {
        for end in 0..whole.trim_end().len() {
            assert_ne!(parse(&whole[..end]).1.to_string(), "", "{}", &whole[..end]);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_damage_makes_the_reader_or_the_search_panic(
        in_xml: bool,
        edits in prop::collection::vec(
            (any::<Index>(), 0..3usize, "[0-9]|[0-9]|[ .\n<>=:TZ+e-]{0,2}|é|NaN|inf|e308"),
            1..4,
        ),
    ) {
        let whole = kvn(&[segment("INTERPOLATION_DEGREE = 5\nREF_FRAME = TOD", 0..=5, 0.0)]);
        let mut content: Vec<char> = if in_xml { as_xml(&whole) } else { whole }.chars().collect();
        for (at, removed, added) in edits {
            let from = at.index(content.len() - 2);
            content.splice(from..from + removed, added.chars());
        }
        let (objects, problems) = parse(&String::from_iter(content));
        prop_assert!(!objects.is_empty() || problems.has_errors());
        for trajectory in objects.iter().map(follow) {
            prop_assert!(at(&trajectory, 90.0).is_none_or(|state| (state[0] + state[1]).norm().is_finite()));
            let (route, mask) = (Route::fixed(Earth::default(), Geodetic::default()), Mask::new(Angle::ZERO, &[]));
            prop_assert!(passes(&trajectory, &route, &mask).all(|pass| pass.rise <= pass.set));
        }
    }
}
