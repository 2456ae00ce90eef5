//! One invented object in every format, and the ways in which real files differ from the clean ones.

mod published;
mod quirks;

use super::*;
use crate::orbit::{Clock, Earth, Orbit, Trajectory, Vector};
use crate::orbit::{MeanElements, Sgp4};
use crate::units::Instant;
use crate::units::{Angle, Duration};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const LINE_1: &str = "1 90001U 26001A   26117.50000000  .00001000  00000+0  12345-3 0  999";
const LINE_2: &str = "2 90001  51.6000 191.5000 0007000  56.2000   3.8000 15.48000000  123";
const VALUES: [(&str, &str); 11] = [
    ("OBJECT_NAME", "DEMO 1"),
    ("EPOCH", "2026-04-27T12:00:00.000000"),
    ("MEAN_MOTION", "15.48"),
    ("ECCENTRICITY", "0.0007"),
    ("INCLINATION", "51.6"),
    ("RA_OF_ASC_NODE", "191.5"),
    ("ARG_OF_PERICENTER", "56.2"),
    ("MEAN_ANOMALY", "3.8"),
    ("NORAD_CAT_ID", "90001"),
    ("BSTAR", "0.00012345"),
    ("MEAN_MOTION_DOT", "0.00001"),
];

/// The two lines with some texts replaced, and then their checksums.
fn tle(edits: &[(&str, &str)]) -> String {
    let finish = |line: &str| {
        let line = edits
            .iter()
            .fold(line.to_owned(), |line, (old, new)| line.replace(old, new));
        let digits: u32 = line.chars().filter_map(|c| c.to_digit(10)).sum();
        format!(
            "{line}{}\n",
            (digits + line.matches('-').count() as u32) % 10
        )
    };
    finish(LINE_1) + &finish(LINE_2)
}

fn joined(separator: &str, each: impl Fn(&str, &str) -> String) -> String {
    VALUES.map(|(key, value)| each(key, value)).join(separator)
}

fn json() -> String {
    let pairs = joined(",", |key, value| match value.parse::<f64>() {
        Ok(_) => format!("\"{key}\":{value}"),
        Err(_) => format!("\"{key}\":\"{value}\""),
    });
    format!("[{{{pairs}}}]\n")
}

fn xml() -> String {
    let tags = joined("\n", |key, value| format!("<{key}>{value}</{key}>"));
    format!(
        "<?xml version=\"1.0\"?>\n<ndm><omm><body><segment>\n{tags}\n\
         </segment></body></omm></ndm>\n"
    )
}

fn kvn() -> String {
    let lines = joined("\n", |key, value| format!("{key} = {value}"));
    format!("CCSDS_OMM_VERS = 2.0\n{lines}\n")
}

fn csv() -> String {
    let header = joined(",", |key, _| key.into());
    let row = joined(",", |_, value| value.into());
    format!("{header}\n{row}\n")
}

fn every_format() -> [String; 5] {
    [format!("DEMO 1\n{}", tle(&[])), json(), xml(), kvn(), csv()]
}

fn parse(content: &str) -> (Vec<ElementSet>, Problems) {
    let mut problems = Problems::default();
    (
        read(&Text::built_in("demo.txt", content), &mut problems),
        problems,
    )
}

/// The sets of a text that gives no cause for an error or a warning.
#[track_caller]
fn clean(content: &str) -> Vec<ElementSet> {
    let (sets, problems) = parse(content);
    assert_eq!(problems.to_string(), "", "{content}");
    sets
}

#[track_caller]
fn assert_refused(content: &str, words: &[&str]) {
    let problems = parse(content).1;
    let said = problems.to_string();
    assert!(
        problems.has_errors() && words.iter().all(|word| said.contains(word)),
        "{content}\n{said}"
    );
}

/// Where the model puts the object a day after a time.
fn position(model: &Sgp4, start: Instant) -> Option<Vector> {
    let clock = Clock::new(start, Duration::from_hours(24.0), Earth::default());
    let trajectory = Trajectory::new(&Orbit::Sgp4(model.clone()), &clock);
    Some(trajectory.state(clock.at(clock.duration()))?.position)
}

/// Whether a set holds the invented object's elements, to a millimetre after a day.
fn is_demo(set: &ElementSet) -> bool {
    let epoch = "2026-04-27T12:00:00Z".parse().unwrap();
    let model = Sgp4::new(&MeanElements {
        epoch,
        revolutions_per_day: 15.48,
        eccentricity: 0.0007,
        inclination: Angle::from_degrees(51.6),
        raan: Angle::from_degrees(191.5),
        argument_of_perigee: Angle::from_degrees(56.2),
        mean_anomaly: Angle::from_degrees(3.8),
        bstar: 1.2345e-4,
    });
    let expected = position(&model.unwrap(), epoch).unwrap();
    position(&set.model, epoch).is_some_and(|found| (found - expected).norm() < 1e-6)
}

#[track_caller]
fn assert_demo(content: &str) -> ElementSet {
    let mut sets = clean(content);
    assert!(sets.len() == 1 && is_demo(&sets[0]), "{content}");
    sets.remove(0)
}

#[test]
fn every_format_gives_the_same_object() {
    for content in every_format() {
        let set = assert_demo(&content);
        assert_eq!(
            (set.name.as_deref(), set.number),
            (Some("DEMO 1"), Some(90_001))
        );
    }
}

#[test]
fn a_file_cut_at_any_byte_is_refused_or_has_lost_nothing() {
    let [tle, json, xml, kvn, csv] = every_format();
    let segment = &xml[xml.find("<omm>").unwrap()..];
    let pairs = [
        (tle.as_str(), tle.as_str()),
        (&json.replace("]\n", ","), &json[1..]),
        (&xml.replace("</ndm>", ""), segment),
        (&kvn, &kvn),
        (&csv, csv.split_once('\n').unwrap().1),
    ];
    for (first, second) in pairs {
        assert_eq!(clean(&format!("{first}{second}")).len(), 2);
        for kept in 1..second.len() {
            let content = format!("{first}{}", &second[..kept]);
            let (sets, problems) = parse(&content);
            assert!(
                problems.has_errors() || sets.len() == 2 && is_demo(&sets[1]),
                "{content}"
            );
        }
    }
}

/// Reads a text and follows whatever it holds. It must give sets or an error.
fn survive(content: &str) {
    let (sets, problems) = parse(content);
    assert!(!sets.is_empty() || problems.has_errors());
    assert_eq!(
        problems.has_errors(),
        problems.to_string().contains("error:")
    );
    for set in sets {
        let found = position(&set.model, set.epoch);
        assert!(found.is_none_or(|position| position.norm().is_finite()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_text_makes_a_reader_panic(
        start in "(|1 |2 |\\[|\\{|<|OBJECT_NAME =|MEAN_MOTION,)",
        rest in "([0-9 .,=\"\n+-]|\\PC){0,160}",
    ) {
        survive(&(start + &rest));
    }

    #[test]
    fn no_damage_to_a_file_makes_a_reader_panic(
        content in prop::sample::select(every_format().to_vec()),
        edits in prop::collection::vec(
            (
                any::<prop::sample::Index>(),
                0..3usize,
                "[0-9]|[0-9]|[ .,\n\"<>=:+e-]{0,2}|é|\u{a0}|−|NaN|inf|e308",
            ),
            1..5,
        ),
    ) {
        let mut content: Vec<char> = content.chars().collect();
        for (at, removed, added) in edits {
            let from = at.index(content.len() - 2);
            content.splice(from..from + removed, added.chars());
        }
        survive(&String::from_iter(content));
    }
}
