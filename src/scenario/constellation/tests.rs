//! From the keys of `[[constellation]]` to satellites, and the built-in systems against their sources.

use super::*;
use crate::orbit::{self, Cell, Clock, Earth, Geodetic, Grid, Mask, Route, Trajectory};
use crate::units::Length;

#[derive(Deserialize, JsonSchema)]
struct Scenario {
    constellation: Vec<ConstellationKeys>,
}

struct Outcome {
    constellations: Vec<Constellation>,
    default_start: Option<Instant>,
    said: String,
}

impl Outcome {
    fn names(&self) -> Vec<&str> {
        let satellites = self.constellations.iter().flat_map(|each| &each.satellites);
        satellites
            .map(|satellite| satellite.name.as_str())
            .collect()
    }
}

fn noon() -> Instant {
    "2026-04-27T12:00:00Z".parse().unwrap()
}

/// Reads constellations `a`, `b`, ... with these keys, for two hours from noon. `file` is beside
/// them as `f`.
fn load(tables: &[&str], file: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let table = |(name, keys)| format!("[[constellation]]\nname = \"{name}\"\n{keys}\n");
    let path = folder.path().join("s.toml");
    std::fs::write(&path, ('a'..).zip(tables).map(table).collect::<String>()).unwrap();
    std::fs::write(folder.path().join("f"), file).unwrap();
    let (inputs, problems) = (Inputs::default(), &mut Problems::default());
    let document = Document::load(&path, &[], &inputs, problems).unwrap();
    let keys = document
        .read(problems)
        .map_or(Vec::new(), |scenario: Scenario| scenario.constellation);
    let read: Vec<_> = keys
        .iter()
        .enumerate()
        .filter_map(|(k, keys)| {
            keys.read(&document, &format!("constellation.{k}"), &inputs, problems)
        })
        .collect();
    Outcome {
        default_start: default_start(&read),
        constellations: resolve(read, noon(), Duration::from_hours(2.0), problems),
        said: problems.to_string(),
    }
}

/// An element file with a set for each name, number and epoch.
fn catalogue(sets: &[(&str, u64, &str)]) -> String {
    let row = |(name, number, epoch): &(&str, u64, &str)| {
        format!("{name},{number},2026-{epoch}:00:00,15,0,53,0,0,0,0\n")
    };
    let header = "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,\
        RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR\n";
    header.to_owned() + &sets.iter().map(row).collect::<String>()
}

fn trajectories(constellation: &Constellation, clock: &Clock) -> Vec<Trajectory> {
    constellation
        .satellites
        .iter()
        .map(|satellite| Trajectory::new(&satellite.orbit, clock))
        .collect()
}

fn preset(name: &str) -> Constellation {
    let mut outcome = load(&[&format!("preset = \"{name}\"")], "");
    assert_eq!(outcome.said, "");
    outcome.constellations.remove(0)
}

#[test]
fn repeated_and_missing_names_take_the_catalogue_number() {
    let file = catalogue(&[
        ("DEB", 1, "04-27T00"),
        ("DEB", 2, "04-27T00"),
        ("", 3, "04-27T00"),
        ("SAT", 4, "04-27T00"),
    ]);
    assert_eq!(
        load(&["file = 'f'"], &file).names(),
        ["DEB (1)", "DEB (2)", "3", "SAT"]
    );
    let twice = load(
        &[
            "file = 'f'\nsatellites = [3, 4]",
            "file = 'f'\nsatellites = [4]",
        ],
        &file,
    );
    assert_eq!(twice.names(), ["3", "a/SAT (4)", "b/SAT (4)"]);
    let unnumbered = catalogue(&[("ONE", 99_999, "04-27T00"), ("TWO", 99_999, "04-27T00")]);
    assert_eq!(load(&["file = 'f'"], &unnumbered).names(), ["ONE", "TWO"]);
}

#[test]
fn of_many_epochs_the_nearest_is_used_and_named() {
    let file = catalogue(&[
        ("TBA", 1, "04-20T00"),
        ("SAT", 1, "04-30T00"),
        ("TBA", 1, "04-27T15"),
        ("TBA", 1, "04-27T03"),
    ]);
    let outcome = load(&["file = 'f'"], &file);
    assert_eq!(outcome.names(), ["SAT"]);
    assert!(
        outcome.said.contains("4 element sets for SAT")
            && outcome.said.contains("2026-04-27T15:00:00Z")
    );
    let alone = load(&["file = 'f'"], &catalogue(&[("SAT", 1, "04-27T15")]));
    let clock = Clock::new(noon(), Duration::ZERO, Earth::default());
    let state = |outcome: &Outcome| {
        trajectories(&outcome.constellations[0], &clock)[0]
            .state(clock.at(Duration::ZERO))
            .unwrap()
    };
    assert_eq!(state(&outcome), state(&alone));
}

#[test]
fn a_run_far_from_the_epochs_is_warned_of_once_and_they_give_a_start() {
    let file = catalogue(&[
        ("A", 1, "01-01T00"),
        ("B", 2, "04-26T06"),
        ("C", 3, "06-01T00"),
    ]);
    let outcome = load(&["file = 'f'"], &file);
    assert!(
        outcome
            .said
            .contains("2 of 3 satellites, up to 117 days for A"),
        "{}",
        outcome.said
    );
    assert_eq!(outcome.said.matches("warning").count(), 1);
    assert_eq!(
        outcome.default_start.unwrap().to_string(),
        "2026-04-26T06:00:00Z"
    );
    assert_eq!(load(&["file = 'f'\nsatellites = ['B']"], &file).said, "");
    assert_eq!(load(&["preset = 'gps'"], "").default_start, None);
}

#[test]
fn satellites_are_picked_by_name_pattern_or_number() {
    let file = catalogue(&[
        ("ISS (ZARYA)", 25_544, "04-27T00"),
        ("IRIDIUM 7", 7, "04-27T00"),
        ("IRIDIUM 106", 270_001, "04-27T00"),
    ]);
    let pick = |wanted: &str| load(&[&format!("file = 'f'\nsatellites = {wanted}")], &file);
    assert_eq!(pick("['iridium*']").names(), ["IRIDIUM 7", "IRIDIUM 106"]);
    assert_eq!(
        pick("[25544, 'T0001']").names(),
        ["ISS (ZARYA)", "IRIDIUM 106"]
    );
    assert_eq!(pick("'Iridium ?'").names(), ["IRIDIUM 7"]);
    assert!(
        pick("['ISS']")
            .said
            .contains("did you mean \"ISS (ZARYA)\"")
    );
    assert!(pick("[]").said.contains("picks no satellite"));
    assert_eq!(
        load(&["preset = 'gps'\nsatellites = ['a-2-*']"], "").names(),
        ["a-2-1", "a-2-2", "a-2-3", "a-2-4"]
    );
}

#[test]
fn a_constellation_file_and_inline_keys_give_the_same_satellites() {
    let keys = "walker = [{ satellites = 2, planes = 2, altitude = '500 km', inclination = 53 },
        { name = 'high', satellites = 1, planes = 1, period = '12 h', eccentricity = 0.7, inclination = 63.4 }]
        orbits = [{ perigee = '1006 km', apogee = '39362 km', inclination = 63.4 }]
        geostationary = [{ name = 'g1', longitude = '19.2 E' }]";
    let clock = Clock::new(noon(), Duration::from_hours(24.0), Earth::default());
    let ends = |table: &str, file: &str| {
        let outcome = load(&[table], file);
        assert_eq!(
            outcome.names(),
            ["a-1-1-1", "a-1-2-1", "high-1-1", "a-1", "g1"],
            "{}",
            outcome.said
        );
        let end = |trajectory: &Trajectory| trajectory.state(clock.at(clock.duration()));
        trajectories(&outcome.constellations[0], &clock)
            .iter()
            .map(end)
            .collect::<Vec<_>>()
    };
    let drifting = format!("j2 = true\n{keys}");
    assert_eq!(ends(keys, ""), ends("file = 'f'", keys));
    assert_eq!(ends(&drifting, ""), ends("file = 'f'", &drifting));
    assert_eq!(ends(keys, ""), ends("file = 'f'\nj2 = false", &drifting));
    assert_ne!(ends(keys, ""), ends(&drifting, ""));
}

#[test]
fn mistakes_are_named_at_their_line() {
    let shell = |keys: &str| format!("walker = {{ inclination = 53, {keys} }}");
    let orbit = |keys: &str| format!("orbits = [{{ inclination = 53, {keys} }}]");
    for (keys, words) in [
        ("preset = 'iridum'".into(), "did you mean `iridium`"),
        ("preset = 'gps'\nfile = 'f'".into(), "two sources"),
        ("".into(), "has no satellites"),
        ("file = 'missing.tle'".into(), "missing.tle"),
        (
            shell("satellites = 50, planes = 8, altitude = '1 km'"),
            "such as 56",
        ),
        (
            shell("satellites = 8, planes = 0, altitude = '500 km'"),
            "at least one plane",
        ),
        (
            shell("satellites = 8, planes = 8, phasing = 8, altitude = '500 km'"),
            "phasing is 8",
        ),
        (
            shell("satellites = 8, planes = 8, altitude = '550 m'"),
            "must stay above",
        ),
        (
            shell("satellites = 4000000000, planes = 1, altitude = '500 km'"),
            "limit for a run",
        ),
        (orbit("perigee = '900 km', apogee = '500 km'"), "swap them"),
        (orbit("period = '2 h', eccentricity = 1"), "below 1"),
        (
            orbit("period = '2 h', altitude = '500 km'"),
            "exactly one way",
        ),
        (orbit("period = '1 y'"), "nothing orbits"),
        (
            orbit("altitude = '500 km', raan = 1, node_longitude = 2"),
            "keep one",
        ),
        (
            "geostationary = [{ name = 'g', longitude = 1 }, { name = 'g', longitude = 2 }]".into(),
            "two satellites",
        ),
    ] {
        let said = load(&[&keys], "").said;
        assert!(
            said.contains(words) && said.contains("s.toml:"),
            "{keys}\n{said}"
        );
    }
}

#[test]
fn every_built_in_loads_and_names_its_source_and_assumptions() {
    let counts: Vec<_> = presets()
        .iter()
        .map(|each| (each.name, each.satellites))
        .collect();
    let expected = [
        ("archimedes", 6),
        ("celsat", 2),
        ("constellation", 48),
        ("courier", 64),
        ("ecco", 11),
        ("ellipsat", 16),
        ("globalstar", 48),
        ("gps", 24),
        ("ico", 10),
        ("iridium", 66),
        ("iridium-next", 66),
        ("kuiper", 3236),
        ("molniya", 3),
        ("msat", 2),
        ("o3b", 20),
        ("odyssey", 12),
        ("oneweb", 588),
        ("starlink", 4408),
        ("teledesic", 840),
        ("tundra", 3),
    ];
    assert_eq!(counts, expected);
    assert_eq!(presets::names().count(), expected.len());
    for built_in in presets() {
        assert!(
            ["description = ", "\nsource = ", "\nassumptions = "]
                .iter()
                .all(|key| built_in.toml.contains(key))
        );
        assert_eq!(
            preset(&built_in.name.to_uppercase()).satellites.len(),
            built_in.satellites
        );
    }
}

/// Minutes from one culmination of a system's first satellite to the next, and of a pass through the
/// zenith, over a sphere at rest.
fn period_and_visibility(name: &str) -> (f64, f64) {
    let earth: Earth = toml::from_str("shape = 'sphere'\nrotating = false").unwrap();
    let system = preset(name);
    let clock = Clock::new(noon(), Duration::from_hours(80.0), earth);
    let trajectory = &trajectories(&system, &clock)[0];
    let under = earth.geodetic(&trajectory.state(clock.at(Duration::ZERO)).unwrap().position);
    let route = Route::fixed(
        earth,
        Geodetic {
            altitude: Length::ZERO,
            ..under
        },
    );
    let mask = Mask::level(system.min_elevation.unwrap());
    let found: Vec<_> = orbit::passes(trajectory, &route, &mask).collect();
    (
        (found[2].culmination - found[1].culmination).minutes(),
        (found[1].set - found[1].rise).minutes(),
    )
}

/// Tables 1.1 and 1.2 of Kohl (1997), with the periods of ICO and Ellipsat corrected.
#[test]
fn built_ins_have_the_published_periods_and_visibilities() {
    // The tables give tenths of a minute or whole ones, and Globalstar's period is 0.3 min short.
    for (name, period, visibility, tolerance) in [
        ("ecco", 127.2, Some(16.2), 0.1),
        ("constellation", 105.5, Some(13.9), 0.1),
        ("courier", 103.0, Some(12.5), 0.1),
        ("iridium", 100.5, Some(11.1), 0.1),
        ("teledesic", 98.8, Some(3.5), 0.1),
        ("globalstar", 113.8, Some(16.5), 0.4),
        ("odyssey", 359.0, Some(94.0), 0.4),
        ("ico", 359.0, Some(116.0), 1.0),
        ("ellipsat", 180.0, None, 1.0),
        ("archimedes", 482.0, None, 1.0),
        // Half a sidereal day, or a whole one.
        ("gps", 718.03, None, 0.1),
        ("molniya", 718.03, None, 0.1),
        ("tundra", 1436.07, None, 0.01),
    ] {
        let found = period_and_visibility(name);
        println!("{name}: {found:.2?}");
        assert!((found.0 - period).abs() <= tolerance, "{name}: {found:?}");
        assert!(
            visibility.is_none_or(|minutes| (found.1 - minutes).abs() <= tolerance),
            "{name}: {found:?}"
        );
    }
}

#[test]
fn molniya_and_tundra_satellites_share_their_apogees() {
    for (name, longitudes) in [("molniya", &[70.0, -110.0][..]), ("tundra", &[10.0])] {
        let clock = Clock::new(noon(), Duration::from_hours(24.0), Earth::default());
        for trajectory in trajectories(&preset(name), &clock) {
            let place = |minute| {
                clock.earth().geodetic(
                    &trajectory
                        .state(clock.at(Duration::from_minutes(f64::from(minute))))
                        .unwrap()
                        .position,
                )
            };
            let apogee = (0..1436)
                .map(place)
                .max_by(|a, b| a.altitude.km().total_cmp(&b.altitude.km()))
                .unwrap();
            assert!(
                longitudes
                    .iter()
                    .any(|east| (apogee.longitude.degrees() - east).abs() < 0.5),
                "{name}: {apogee:?}"
            );
        }
    }
}

/// Two hours at 20 s, on a grid of 2°.
fn cover(name: &str, mask: f64) -> Vec<Cell> {
    let clock = Clock::new(noon(), Duration::from_hours(2.0), Earth::default());
    let step = Duration::from_seconds(20.0);
    let grid = Grid::new(Angle::from_degrees(2.0), crate::orbit::Bounds::GLOBE).unwrap();
    let mask = Mask::level(Angle::from_degrees(mask));
    orbit::coverage(
        trajectories(&preset(name), &clock),
        &clock,
        step,
        360,
        grid,
        &mask,
        |_| true,
    )
}

#[test]
fn iridium_covers_the_globe_at_8_degrees_and_not_at_9() {
    assert!(
        cover("iridium", 8.0)
            .iter()
            .all(|cell| cell.least_in_view > 0)
    );
    assert!(
        cover("iridium", 9.0)
            .iter()
            .any(|cell| cell.least_in_view == 0)
    );
}

#[test]
fn ecco_is_confined_to_the_tropics() {
    // At 2,000 km a mask of 22.2° gives a cap of 23.0°, and eleven of those overlap up to 16.4°.
    for cell in cover("ecco", 22.2) {
        let latitude = cell.place.latitude.degrees().abs();
        assert_eq!(cell.best_elevation.is_some(), latitude < 23.0, "{cell:?}");
        assert_eq!(cell.least_in_view > 0, latitude < 16.4, "{cell:?}");
    }
}
