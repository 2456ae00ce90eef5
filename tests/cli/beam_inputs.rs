//! What users give for beams and their users: lists, areas and shadowing, and the mistakes in them.

use crate::scenes::*;
use crate::support::{Sandbox, Table};

const USERS: &str = "[[station]]\nname = 'users'\n[[link]]\nto = 'users'\ndownlink = '20 GHz'\n";
const ONE_BEAM: &str = "constellation.geo.payload.beams.rings=0";

/// The sites of a group over an area.
fn members(sandbox: &Sandbox, area: &str) -> Table {
    sandbox.simulate(
        &[OVERHEAD, USERS],
        &[ONE_BEAM, &format!("station.users.area={{ {area} }}")],
    );
    Table(
        sandbox
            .table("out/sites")
            .0
            .slice(1, sandbox.table("out/sites").rows() - 1),
    )
}

#[test]
fn users_are_drawn_evenly_by_area_or_set_on_a_grid() {
    let sandbox = Sandbox::new();
    let drawn = members(
        &sandbox,
        "south = 0, north = 90, west = 170, east = -170, count = 2000",
    );
    near(
        drawn
            .numbers("latitude_deg")
            .iter()
            .filter(|latitude| **latitude < 30.0)
            .count() as f64,
        1000.0,
        70.0,
    );
    assert!(
        drawn
            .numbers("longitude_deg")
            .iter()
            .all(|longitude| (170.0..=180.0).contains(&longitude.abs()))
    );
    near(
        members(
            &sandbox,
            "latitude = 60, longitude = 0, radius = '500 km', spacing = '25 km'",
        )
        .rows() as f64,
        std::f64::consts::PI * 400.0,
        25.0,
    );

    // A square of 10 by 10 points with a hole of 4 by 4, and a second polygon that overlaps it by 1 by 10.
    let square = |west: f64, east: f64, south: f64, north: f64| {
        [
            [west, south],
            [east, south],
            [east, north],
            [west, north],
            [west, south],
        ]
    };
    let polygons = [
        vec![square(0.5, 10.5, 0.5, 10.5), square(2.5, 6.5, 2.5, 6.5)],
        vec![square(9.5, 12.5, 0.5, 10.5)],
    ];
    let feature = serde_json::json!({ "type": "Feature", "properties": null, "geometry": { "type": "MultiPolygon", "coordinates": polygons } });
    sandbox.write("area.geojson", feature.to_string());
    assert_eq!(
        members(&sandbox, "file = 'area.geojson', spacing = 1").rows(),
        100 - 16 + 20
    );
}

#[test]
fn shadowing_has_the_deviation_of_its_elevation_and_cancels_between_beams() {
    let sandbox = Sandbox::new();
    let settings = [
        "constellation.geo.payload.beams.rings=1",
        "station.users.area={ latitude = 0, longitude = 34, radius = '100 km', count = 2000 }",
    ];
    let plain = sandbox.simulate(&[OVERHEAD, USERS], &settings);
    let shadowed = sandbox.simulate(
        &[OVERHEAD, USERS],
        &[&settings[..], &["station.users.shadowing=rural"]].concat(),
    );
    // At 50 degrees, in Ka band.
    let losses = shadowed.numbers("down_shadowing_db");
    near(
        (losses.iter().map(|loss| loss * loss).sum::<f64>() / 2000.0).sqrt(),
        2.7,
        0.12,
    );
    near(
        plain.first("down_cn_db") - shadowed.first("down_cn_db"),
        losses[0],
        1e-9,
    );
    near(
        plain.first("down_ci_db"),
        shadowed.first("down_ci_db"),
        1e-9,
    );
}

#[test]
fn a_list_names_its_beams_and_colours_them() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "beams.csv",
        "Name;Lat;Lon;Color\nWest;0;-20,5;Red\nMiddle;0;0;blue\nEast;0;20,5;red\n",
    );
    for fixed_to in ["satellite", "earth"] {
        let keys = format!(
            "constellation.geo.payload.beams={{ file = 'beams.csv', reuse = 3, bandwidth = '300 MHz', fixed_to = '{fixed_to}' }}"
        );
        let links = sandbox.simulate(
            &[OVERHEAD, DOWNLINK],
            &[&keys, "station.here.longitude=20.5"],
        );
        assert_eq!(
            (
                links.first("down_beam"),
                &*links.texts("down_strongest_source")[0]
            ),
            (2.0, "own beam West")
        );
        near(links.first("down_pointing_db"), 0.0, 1e-3);
        assert_eq!(
            sandbox.table("out/beams").numbers("frequency_hz"),
            [19.9e9, 20e9, 19.9e9]
        );
    }
}

#[test]
fn each_mistake_names_its_fix() {
    let sandbox = Sandbox::new();
    sandbox
        .write("scenario.toml", [OVERHEAD, DOWNLINK].concat())
        .write("beams.csv", "u,v,colour\n0,0,1\n0.1,0,4\n")
        .write(
            "metres.geojson",
            r#"{"type":"Polygon","coordinates":[[[4e5,5e6],[5e5,5e6],[4e5,6e6]]]}"#,
        );
    let beams = |keys: &str| format!("constellation.geo.payload.beams={{ {keys} }}");
    let area = |keys: &str| format!("station=[{{ name = 'here', area = {{ {keys} }} }}]");
    for (setting, words) in [
        (beams("rings = 58"), "use 0 to 57"),
        (beams("reuse = 3"), "neither `rings` nor a `file`"),
        (beams("rings = 1, reuse = 2"), "use 1, 3 or 7"),
        (beams("rings = 1, spacing = 1.5"), "\"1.5 deg\""),
        (
            beams("rings = 1, lit = 'all', max_lit = 3"),
            "lit = \"demand\"",
        ),
        (
            beams("rings = 1, centre = { latitude = 0, longitude = 120 }"),
            "does not see",
        ),
        (
            beams("rings = 4, fixed_to = 'earth', spacing = '5 deg'"),
            "miss the Earth",
        ),
        (beams("file = 'beams.csv', reuse = 3"), "beams.csv:3:"),
        (
            area("south = 0, north = 1, west = 0, east = 1, count = 100001"),
            "room for 100000",
        ),
        (
            area("south = 0, north = 50, west = 0, east = 50, spacing = '1 m'"),
            "room for 100000",
        ),
        (
            area("south = 5, north = 1, west = 0, east = 1, count = 1"),
            "no area",
        ),
        (
            area("latitude = 0, longitude = 0, radius = '1 km'"),
            "`count` or a `spacing`",
        ),
        (area("file = 'metres.geojson', count = 1"), "EPSG:4326"),
    ] {
        let message = sandbox.refused(&["check", "scenario.toml", "--set", &setting]);
        assert!(message.contains(words), "{setting}\n{message}");
    }
}
