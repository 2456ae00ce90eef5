//! Users' exports through the command line: the keys that say how to read them, and what `check` shows.

use crate::support::{Sandbox, Table, shared};
use passband::spec::{self, FileLayout};
use std::io::Write;

const SCENARIO: &str = r#"
time = { duration = "10 min", step = "2 min" }
baseband = { mode = "analytic" }
constellation = [{ name = "geo", geostationary = [{ longitude = 11 }] }]
station = [{ name = "fleet", climate = "temperate", waypoints_file = "ships.csv" }]
link = [{ to = "fleet", downlink = "20 GHz", group = "broadcast" }]
"#;

/// One ship at rest and one under way, on a clock that is an hour ahead of UTC.
const SHIPS: &str = "MMSI,Zeit,LAT,LON\n11,2026-01-01 13:00,54,7\n22,2026-01-01 13:00,55,7\n\
    22,2026-01-01 13:10,55.05,7\n11,2026-01-01 13:10,54,7\n";
const IN_BERLIN: &str = "--set=station.fleet.waypoints_file.time_zone=Europe/Berlin";

fn links(sandbox: &Sandbox, more: &[&str]) -> Table {
    sandbox.ok(&[&["run", "s.toml", "--no-report", "--overwrite"], more].concat());
    sandbox.table("out/links")
}

#[test]
fn all_vehicles_move_as_each_would_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", SCENARIO).write("ships.csv", SHIPS);
    let message = sandbox.refused(&["check", "s.toml", IN_BERLIN]);
    assert!(message.contains("`MMSI` names 2 vehicles"), "{message}");
    let all = links(
        &sandbox,
        &[IN_BERLIN, "--set=station.fleet.waypoints_file.vehicle=all"],
    );
    let of_ship = |ship: usize| {
        Vec::from_iter(
            all.numbers("down_range_km")
                .into_iter()
                .skip(ship)
                .step_by(2),
        )
    };
    let (resting, moving) = (of_ship(0), of_ship(1));
    assert!(
        resting.len() == 5
            && resting.iter().all(|range| *range == resting[0])
            && moving[4] > moving[0] + 1.0
    );
    let typed = "--set=station.fleet={ name = 'fleet', waypoints = [{ time = '0 s', latitude = 55, longitude = 7 }, \
        { time = '10 min', latitude = 55.05, longitude = 7 }] }";
    let alone = "--set=link.0.group=null";
    for one in [
        &[
            IN_BERLIN,
            "--set=station.fleet.waypoints_file.vehicle=22",
            alone,
        ][..],
        &[typed, alone],
    ] {
        assert_eq!(links(&sandbox, one).numbers("down_range_km"), moving);
    }
}

#[test]
fn check_shows_what_it_understood_of_a_packed_file() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(SHIPS.as_bytes()).unwrap();
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", SCENARIO)
        .write("ships.csv", packed.finish().unwrap());
    let all = "--set=station.fleet.waypoints_file.vehicle=all";
    let shown = sandbox.ok(&["check", "s.toml", IN_BERLIN, all]).stdout;
    for line in [
        "columns  time from `Zeit`, latitude from `LAT` in deg, longitude from `LON` in deg, vehicle from `MMSI`",
        "rows     4\n",
        "times    2026-01-01T12:00:00Z to 2026-01-01T12:10:00Z, from dates in Europe/Berlin",
        "places   latitude 54 to 55.05°, longitude 7°",
        "vehicles 11 and 22",
    ] {
        assert!(shown.contains(line), "{line} in\n{shown}");
    }
}

#[test]
fn every_table_takes_its_columns_from_the_keys() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", SCENARIO)
        .write("ships.csv", "time,lat,lon\n0 s,54,7\n");
    sandbox
        .write("clean.csv", "angle,gain\n0,40\n90,-10\n")
        .write("bare.txt", "40 0\n-10 5400\n");
    let with = |file: &str| {
        let antenna = format!("--set=station.fleet.antenna={{ pattern_file = {file} }}");
        links(&sandbox, &[&antenna, "--set=link.0.group=null"])
    };
    let keys =
        "{ path = 'bare.txt', columns = { angle = 2, gain = 1 }, units = { angle = \"'\" } }";
    assert_eq!(with(keys), with("'clean.csv'"));
}

#[test]
fn a_library_user_states_the_same_keys() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "b,l,o\n19.8,-155.5,60000\n");
    let build = |layout: FileLayout| {
        let sites = spec::Station::new().name("sites").file(layout);
        let leo = spec::Constellation::new().name("leo").preset("iridium");
        spec::Scenario::new()
            .constellation(leo)
            .station(sites)
            .build()
    };
    let layout = FileLayout::new().path(sandbox.path("sites.csv"));
    let named = layout
        .column("latitude", "b")
        .column("longitude", 2)
        .column("altitude", "o");
    let message = build(named.clone()).unwrap_err().to_string();
    assert!(message.contains("out of range"), "{message}");
    build(named.unit("altitude", "cm")).unwrap();
}

#[test]
#[ignore = "reads ../shared"]
fn exports_of_services_give_the_numbers_of_their_clean_forms() {
    let ranges = [38180.41, 38190.96, 38201.52, 38213.86, 38227.99];
    let [feet, amounts] = [
        "station.g.waypoints_file.units.altitude=ft",
        "weather.file.units.rain_rate=mm/10min",
    ];
    for (case, setting, table, column, expected) in [
        (
            "stations-elevation-column",
            "seed=1",
            "sites",
            "altitude_km",
            &[4.1, 1.5][..],
        ),
        (
            "stations-gis",
            "seed=1",
            "sites",
            "latitude_deg",
            &[60.5, -33.5],
        ),
        (
            "stations-id-and-name",
            "link.l.to=South",
            "sites",
            "longitude_deg",
            &[10.25, 20.75],
        ),
        (
            "track-feet",
            feet,
            "links",
            "down_rain_db",
            &[5.16, 3.35, 0.3, 0.0, 0.0],
        ),
        (
            "track-flightradar",
            "seed=1",
            "links",
            "down_range_km",
            &ranges,
        ),
        ("track-gpx", "seed=1", "links", "down_range_km", &ranges),
        ("track-repeats", "seed=1", "links", "down_range_km", &ranges),
        (
            "track-unix-time",
            "seed=1",
            "links",
            "down_range_km",
            &ranges,
        ),
        (
            "track-two-vehicles",
            "station.g.waypoints_file.vehicle=all",
            "links",
            "down_doppler_hz",
            &[0.0; 10],
        ),
        (
            "rain-amount-as-rate",
            amounts,
            "links",
            "down_rain_db",
            &[0.0, 15.75, 15.75, 0.0],
        ),
        (
            "rain-missing-values",
            "seed=1",
            "links",
            "down_rain_db",
            &[0.0, 0.0, 0.0, 6.18],
        ),
        (
            "rain-open-meteo",
            "seed=1",
            "links",
            "down_rain_db",
            &[0.0, 2.02, 0.49, 0.0],
        ),
        (
            "horizon-formats",
            "seed=1",
            "summary",
            "visible_percent",
            &[0.0],
        ),
        (
            "ephemeris-oem",
            "seed=1",
            "links",
            "down_range_km",
            &[1569.2, 1523.2, 1597.5],
        ),
    ] {
        let (sandbox, scenario) = (
            Sandbox::new(),
            shared(&format!("cases/{case}/scenario.toml")),
        );
        sandbox.ok(&["run", &scenario, "--set", setting, "--no-report"]);
        let found = sandbox.table(&format!("out/{table}")).numbers(column);
        // The answers are rounded to two decimals, and that of the ephemeris holds to 0.5 km.
        let tolerance = if case == "ephemeris-oem" { 0.5 } else { 0.005 };
        let agree = found
            .iter()
            .zip(expected)
            .all(|(found, expected)| (found - expected).abs() <= tolerance);
        assert!(agree && found.len() == expected.len(), "{case}: {found:?}");
    }
}
