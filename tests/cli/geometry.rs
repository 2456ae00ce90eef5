//! Look angles, Doppler, passes, moving stations and coverage, through the command line.

use crate::scenes::*;
use crate::support::{Sandbox, shared};
use std::collections::HashMap;

fn reference(name: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(shared(&format!("reference/orbits/{name}")))
        .unwrap()
        .deserialize()
        .map(|row| {
            // Runs of spaces in a satellite's name become one in the results.
            let mut row: HashMap<String, String> = row.unwrap();
            let words: Vec<_> = row["satellite"].split_whitespace().collect();
            row.insert("satellite".into(), words.join(" "));
            row
        })
        .collect()
}

fn micros(time: &str) -> i64 {
    time.parse::<jiff::Timestamp>().unwrap().as_microsecond()
}

/// A link from each reference satellite to each reference station.
fn reference_scenario() -> String {
    format!(
        r#"
        time = {{ start = "2026-04-27T12:00:00Z", duration = "24 h", step = "1 min" }}
        weather = {{ kind = "vacuum" }}
        baseband = {{ mode = "analytic" }}
        interference = {{ between_links = false }}
        constellation = [{{ name = "all", file = '{}' }}]
        station = [{{ name = "sites", file = '{}', min_elevation = 10 }}]
        link = [{{ to = "sites", downlink = "20 GHz" }}]
        "#,
        shared("reference/orbits/elements.tle"),
        shared("reference/orbits/stations.csv")
    )
}

#[test]
#[ignore = "reads ../shared"]
fn look_angles_agree_with_skyfield() {
    // The table has a row at the very end of its day.
    let links = Sandbox::new().simulate(&[&reference_scenario()], &["time.duration=24h1min"]);
    let keys = links
        .texts("satellite")
        .into_iter()
        .zip(links.texts("to_station"))
        .zip(links.integers("time"));
    let rows: HashMap<_, _> = keys.zip(0..).collect();
    let expected = reference("look_ut1_equals_utc.csv");
    assert!(expected.len() > 7000);
    for (column, tolerance) in [
        ("azimuth_deg", 1e-4),
        ("elevation_deg", 1e-4),
        ("range_km", 1e-3),
        ("range_rate_km_s", 5e-6),
    ] {
        let found = links.numbers(&format!("down_{column}"));
        for row in &expected {
            let position: usize = rows[&(
                (row["satellite"].clone(), row["station"].clone()),
                micros(&row["time_utc"]),
            )];
            near(found[position], row[column].parse().unwrap(), tolerance);
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_reference_passes_are_found_at_any_step() {
    for step in ["time.step=1s", "time.step=10min"] {
        let sandbox = Sandbox::new();
        sandbox
            .write("scenario.toml", reference_scenario())
            .run_file("scenario.toml", &[step, "output.tables=['passes']"]);
        let passes = sandbox.table("out/passes");
        let expected = reference("passes_ut1_equals_utc.csv");
        assert_eq!(passes.rows(), expected.len());
        for row in expected {
            let own = passes
                .only("station", &row["station"])
                .only("satellite", &row["satellite"]);
            let is_it = |(rise, set): (i64, i64)| {
                (rise - micros(&row["rise_utc"])).abs() <= 10_000
                    && (set - micros(&row["set_utc"])).abs() <= 10_000
            };
            assert!(
                own.integers("rise")
                    .into_iter()
                    .zip(own.integers("set"))
                    .any(is_it),
                "{row:?}"
            );
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_constellation_workload_has_the_rows_of_its_peer() {
    let sandbox = Sandbox::new();
    sandbox.run_file(&shared("peers/constellation.toml"), &[]);
    assert!(sandbox.table("out/links").rows().abs_diff(353_980) <= 3);
}

#[test]
#[ignore = "reads ../shared"]
fn one_line_points_the_first_scenario_at_real_satellites() {
    let text = std::fs::read_to_string(crate::support::project("scenarios/ka-leo.toml")).unwrap();
    let file = format!(
        "file = '{}'",
        shared("reference/elements/celestrak/starlink.tle")
    );
    let links = Sandbox::new().simulate(&[&text.replacen("preset = \"teledesic\"", &file, 1)], &[]);
    assert_eq!(links.rows(), 360);
    assert!(
        links
            .texts("satellite")
            .iter()
            .all(|name| name.starts_with("STARLINK"))
    );
}

/// Table 2.1 of Kohl (1997), as recomputed independently of this program.
#[test]
fn the_doppler_table_reproduces() {
    let sandbox = Sandbox::new();
    let links = sandbox.study("doppler-table", &[]);
    let noon = micros("2026-03-20T12:00:00Z");
    for (name, khz, khz_s, visible_s) in [
        ("polar-leo", 424.5, 6.465, 693.0),
        ("retrograde-leo", 443.6, 7.068, 662.0),
        ("meo", 116.4, 0.060, 7676.0),
        ("heo", 172.9, 0.082, 36_000.0),
    ] {
        let own = links.only("link", name);
        let passes = sandbox.table("out/passes").only("satellite", name);
        let (rise, set) = passes
            .integers("rise")
            .into_iter()
            .zip(passes.integers("set"))
            .find(|(_, set)| *set > noon)
            .unwrap();
        let most = |column| {
            largest(
                own.numbers(column)
                    .into_iter()
                    .zip(own.integers("time"))
                    .filter(|(_, time)| (rise..=set).contains(time))
                    .map(|(value, _)| value.abs() / 1e3),
            )
        };
        near(most("down_doppler_hz"), khz, 0.005 * khz);
        // 0.5 %, or the rounding of a rate that is given to three decimals.
        near(
            most("down_doppler_rate_hz_s"),
            khz_s,
            f64::max(0.005 * khz_s, 0.0005),
        );
        near((set - rise) as f64 / 1e6, visible_s, 0.005 * visible_s);
    }
}

#[test]
fn a_moving_station_has_its_own_doppler() {
    let route = "time,lat,lon\n0 s,0,29\n1000 s,0,31\n";
    let moving = OVERHEAD.replace(
        "latitude = 0\nlongitude = 0\n",
        "waypoints_file = 'route.csv'\n",
    );
    let links = Sandbox::new().write("route.csv", route).simulate(
        &[&moving, DOWNLINK],
        &["time.duration=1000s", "time.step=500s"],
    );
    // At 30° of longitude, r² = R² + G² - 2 R G cos λ.
    let (longitude, turn_rad_s) = (30f64.to_radians(), 2f64.to_radians() / 1000.0);
    let range_km =
        (EARTH_KM.powi(2) + GEO_KM.powi(2) - 2.0 * EARTH_KM * GEO_KM * longitude.cos()).sqrt();
    let rate_km_s = EARTH_KM * GEO_KM * longitude.sin() * turn_rad_s / range_km;
    near(links.numbers("down_range_km")[1], range_km, 1e-6);
    near(
        links.numbers("down_doppler_hz")[1],
        -20e9 * rate_km_s * 1e3 / LIGHT_M_S,
        1e-3,
    );
}

#[test]
fn an_error_along_the_track_leaves_the_doppler_of_that_time() {
    let settings = [
        "link.0.doppler.position_error=1km",
        "earth.rotating=false",
        "time.step=1min",
    ];
    let links = Sandbox::new()
        .study("doppler-table", &settings)
        .only("link", "polar-leo");
    let overhead = links
        .integers("time")
        .iter()
        .position(|time| *time == micros("2026-03-20T12:00:00Z"))
        .unwrap();
    // Overhead, 1 km of 500 km turns the line of sight by 1/500, at a speed of sqrt(GM / r).
    let speed_m_s = (398_600.441_8 / (EARTH_KM + 500.0)).sqrt() * 1e3;
    near(
        links.numbers("down_residual_doppler_hz")[overhead],
        -18e9 * speed_m_s / 500.0 / LIGHT_M_S,
        0.01,
    );
    let uncorrected = Sandbox::new()
        .study(
            "doppler-table",
            &["link.0.doppler.correction=none", "time.step=1min"],
        )
        .only("link", "polar-leo");
    assert_eq!(
        uncorrected.numbers("down_residual_doppler_hz"),
        uncorrected.numbers("down_doppler_hz")
    );
}

#[test]
fn a_skyline_hides_its_azimuths() {
    let links = Sandbox::new().study(
        "leo",
        &["sweep={}", "link.user.select=all", "time.duration=10min"],
    );
    let behind = links
        .numbers("down_azimuth_deg")
        .into_iter()
        .zip(links.numbers("down_elevation_deg"))
        .filter(|(azimuth, _)| (200.0..260.0).contains(azimuth));
    near(least(behind.map(|(_, elevation)| elevation)), 55.5, 0.5);
    near(least(links.numbers("down_elevation_deg")), 25.05, 0.05);
}

#[test]
fn ground_tracks_are_written_on_request() {
    let sandbox = Sandbox::new();
    sandbox.simulate(
        &[OVERHEAD, DOWNLINK],
        &[
            "output.tables=['links', 'satellites']",
            "constellation.geo.geostationary.0.longitude=12",
        ],
    );
    let tracks = sandbox.table("out/satellites");
    near(tracks.first("longitude_deg"), 12.0, 1e-9);
    near(tracks.first("altitude_km"), GEO_KM - EARTH_KM, 1e-6);
    assert!(!sandbox.path("out/summary").exists());
}

#[test]
fn passes_are_listed_and_written() {
    let sandbox = Sandbox::new();
    let list = sandbox
        .write("scenario.toml", OVERHEAD)
        .ok(&["passes"])
        .stdout;
    assert!(
        list.contains("2026-03-20 00:00:10.000")
            && list.contains("90.00°")
            && list.contains("clipped"),
        "{list}"
    );
    sandbox.ok(&["passes", "--out", "out"]);
    assert_eq!(sandbox.table("out/passes").integers("clipped"), [1]);
    assert!(
        sandbox
            .refused(&["passes", "--station", "hre"])
            .contains("here")
    );
}

#[test]
fn a_geostationary_satellite_covers_its_cap() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", OVERHEAD).ok(&[
        "coverage",
        "--grid",
        "1",
        "--min-elevation",
        "20",
        "--no-report",
    ]);
    let grid = sandbox.table("out/coverage");
    let covered: f64 = grid
        .numbers("area_percent")
        .iter()
        .zip(grid.numbers("covered_percent"))
        .map(|(area, share)| area * share / 100.0)
        .sum();
    let mask = 20f64.to_radians();
    let half_angle = (EARTH_KM / GEO_KM * mask.cos()).acos() - mask;
    // The cells on the edge of the cap count whole or not at all.
    near(covered, 50.0 * (1.0 - half_angle.cos()), 0.1);
}
