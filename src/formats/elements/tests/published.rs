//! Files as CelesTrak and Space-Track have published them.

use super::*;
use crate::input::Inputs;
use crate::reference;

fn load(file: &str) -> (Vec<ElementSet>, Problems) {
    let text = Inputs::default().read(&reference::path(&format!("elements/{file}")));
    let mut problems = Problems::default();
    (read(&text.unwrap(), &mut problems), problems)
}

#[test]
#[ignore = "reads ../shared"]
fn every_file_loads_with_its_count_and_its_epochs() {
    let sources = std::fs::read_to_string(reference::path("elements/SOURCES.md")).unwrap();
    let mut files = 0;
    for line in sources.lines() {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let Some(count) = cells.get(4).and_then(|cell| cell.parse::<usize>().ok()) else {
            continue;
        };
        let (sets, problems) = load(cells[1]);
        // Vallado edited his last cases without mending their checksums.
        let edited = cells[1].starts_with("vallado") && !problems.has_errors();
        assert!(edited || problems.to_string().is_empty(), "{problems}");
        assert_eq!(sets.len(), count, "{}", cells[1]);
        let mut days: Vec<_> = sets
            .iter()
            .map(|set| set.epoch.to_string()[..10].to_owned())
            .collect();
        days.sort();
        assert_eq!(format!("{} to {}", days[0], days[count - 1]), cells[5]);
        files += 1;
    }
    assert_eq!(files, 32);
    let (sets, problems) = load("celestrak/invalid-query.txt");
    assert!(sets.is_empty() && problems.to_string().contains("a server's error message"));
}

/// The largest distance in metres between the objects of two files, a day after their epochs.
fn apart_m(one: &str, other: &str) -> f64 {
    let (one, other) = (load(one).0, load(other).0);
    let distance_m = |set: &ElementSet| {
        let twin = other.iter().find(|twin| twin.number == set.number).unwrap();
        assert!((twin.epoch - set.epoch).seconds().abs() < 1e-3, "{set:?}");
        let [here, there] = [set, twin].map(|each| position(&each.model, set.epoch).unwrap());
        (here - there).norm() * 1e3
    };
    one.iter().map(distance_m).reduce(f64::max).unwrap()
}

#[test]
#[ignore = "reads ../shared"]
fn the_same_object_has_the_same_position_in_every_format() {
    // CelesTrak's JSON has the epoch of Space-Track's files, and its KVN and XML a later one.
    for (one, other) in [
        ("celestrak/nusat8.kvn", "celestrak/nusat8.xml"),
        ("spacetrack/nusat8.kvn", "spacetrack/nusat8.xml"),
        ("spacetrack/nusat8.kvn", "spacetrack/nusat8.json"),
        ("spacetrack/nusat8.kvn", "celestrak/nusat8.json"),
    ] {
        assert!(apart_m(one, other) < 1e-3, "{one} and {other}");
    }
    for group in [
        "oneweb",
        "iridium-NEXT",
        "globalstar",
        "other-comm",
        "gps-ops",
        "geo",
        "stations",
        "molniya-meridian",
    ] {
        let metres = apart_m(
            &format!("celestrak/{group}.tle"),
            &format!("celestrak/{group}.json"),
        );
        println!("{group}: {metres} m");
        // A TLE cuts the eccentricity at 1e-7, which moves a satellite by up to 2e-7 of its orbit's
        // radius, and by twice that near the perigee of a Molniya.
        assert!(metres < 15.0, "{group}: {metres} m");
    }
}
