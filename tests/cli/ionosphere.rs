//! The ionosphere and man-made noise in whole scenarios.

use crate::scenes::*;
use crate::support::Sandbox;

/// A satellite that starts straight above the north geomagnetic pole of IGRF-13.
const POLE: &str = r#"
time = { start = "2026-01-01T00:00:00Z", duration = "10 s" }
earth = { shape = "sphere" }
weather = { kind = "vacuum", sun = false }
baseband = { mode = "analytic" }

[[constellation]]
name = "leo"
orbits = [{ altitude = "1000 km", inclination = 90, node_longitude = -72.68, mean_anomaly = 80.59 }]

[[station]]
name = "pole"
latitude = 80.59
longitude = -72.68
antenna = { pattern = "isotropic" }
climate = "tundra"

[[link]]
to = "pole"
downlink = "1 GHz"
polarization = 0
"#;

#[test]
fn linear_antennas_lose_by_faraday_rotation_and_circular_ones_do_not() {
    let sandbox = Sandbox::new();
    let plain = sandbox.simulate(&[POLE], &[]);
    let links = sandbox.simulate(&[POLE], &["weather.ionosphere.tec=100 TECU"]);
    // 67.6 degrees at 50 µT, and the dipole has 49.66 µT there.
    let angle_deg = 67.6 * 49.66 / 50.0;
    near(links.first("down_faraday_deg"), angle_deg, 0.1);
    near(
        plain.first("down_cn_db") - links.first("down_cn_db"),
        -2.0 * db(angle_deg.to_radians().cos()),
        0.06,
    );
    near(links.first("down_ionosphere_delay_ns"), 134.4, 0.05);
    near(
        links.first("delay_ms") - plain.first("delay_ms"),
        134.4e-6,
        1e-7,
    );
    assert_eq!(links.texts("impairment"), ["Faraday rotation"]);

    let circular = sandbox.simulate(
        &[POLE],
        &["weather.ionosphere.tec=100 TECU", "link.polarization=rhcp"],
    );
    near(
        circular.first("down_cn_db"),
        plain.first("down_cn_db"),
        1e-9,
    );
}

#[test]
fn the_3gpp_margin_holds_near_the_magnetic_equator() {
    let sandbox = Sandbox::new();
    for (scene, rule, fade_db) in [
        (&[OVERHEAD, DOWNLINK][..], "3gpp", 2.2),
        (&[POLE], "3gpp", 0.0),
        (&[POLE], "3gpp-everywhere", 2.2),
    ] {
        let plain = sandbox
            .simulate(scene, &["link.downlink=2GHz"])
            .first("sinr_db");
        let links = sandbox.simulate(
            scene,
            &[
                "link.downlink=2GHz",
                &format!("weather.ionosphere.scintillation={rule}"),
            ],
        );
        near(plain - links.first("sinr_db"), fade_db, 0.001);
        near(links.first("down_atmosphere_db"), fade_db, 0.001);
    }
    let said = sandbox.run_file(
        "scenario.toml",
        &[
            "link.downlink=435MHz",
            "weather.ionosphere.scintillation=3gpp-everywhere",
        ],
    );
    assert!(said.contains("beyond the range of its law"), "{said}");
}

#[test]
fn man_made_noise_reaches_a_wide_antenna_whole_and_a_beam_in_its_side_lobes() {
    let sandbox = Sandbox::new();
    let median_k = 290.0 * ratio(72.5 - 27.7 * 146f64.log10());
    for (antenna, share) in [
        ("{ pattern = 'isotropic' }", 1.0),
        ("{ gain = '20 dBi' }", 0.1),
    ] {
        let antenna = format!("station.antenna={antenna}");
        let kelvin = |kind: &str| {
            let settings = [
                "link.downlink=146MHz",
                &antenna,
                &format!("station.man_made_noise={kind}"),
            ];
            sandbox
                .simulate(&[POLE], &settings)
                .first("down_noise_temperature_k")
        };
        near(
            kelvin("residential") - kelvin("none"),
            share * median_k,
            0.01,
        );
    }
}

#[test]
fn one_note_says_what_a_low_band_leaves_out() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scenario.toml",
        [
            POLE,
            "[[link]]\nname = 'other'\nto = 'pole'\ndownlink = '2.2 GHz'",
        ]
        .concat(),
    );
    let notes = |settings: &[&str]| {
        sandbox
            .run_file(
                "scenario.toml",
                &[&["weather.kind=clear"], settings].concat(),
            )
            .matches("note: below 3 GHz")
            .count()
    };
    assert_eq!(notes(&[]), 1);
    assert_eq!(
        notes(&["weather.ionosphere=none", "station.man_made_noise=none"]),
        0
    );
    assert_eq!(notes(&["link.0.downlink=4GHz", "link.1.downlink=8GHz"]), 0);
}
