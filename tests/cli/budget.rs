//! Link budgets against the dissertation and against hand calculations.

use crate::scenes::*;
use crate::support::{Sandbox, project};

const HEIGHT_KM: f64 = GEO_KM - EARTH_KM;

/// Section 3.4 of Kohl (1997), as recomputed independently of this program.
#[test]
fn the_worked_budget_reproduces() {
    let (sandbox, analytic) = (Sandbox::new(), "baseband.mode=analytic");
    let json = sandbox
        .ok(&[
            "budget",
            &project("scenarios/link-budget.toml"),
            "--json",
            "--set",
            analytic,
        ])
        .stdout;
    let (budget, links): (serde_json::Value, _) = (
        serde_json::from_str(&json).unwrap(),
        sandbox.study("link-budget", &[analytic]),
    );
    let item = |section: &str, key: &str| budget[section][key].as_f64().unwrap();
    for (found, expected) in [
        (links.first("up_free_space_db"), 181.39),
        (links.first("down_free_space_db"), 177.55),
        (item("uplink", "receive_antenna_dbi"), 34.71),
        (item("downlink", "transmit_antenna_dbi"), 30.87),
        (links.first("up_carrier_dbw"), -133.18),
        (db(links.first("up_noise_temperature_k")), db(342.3)),
        (item("uplink", "g_over_t_db_k"), 8.87),
        (db(item("transponder", "carrier_w")), db(1.046)),
        (links.first("down_carrier_dbw"), -126.98),
        (db(links.first("down_noise_temperature_k")), db(218.5)),
        (links.first("sinr_db"), 12.47),
        (links.first("ebn0_db"), 9.46),
        (item("total", "sinr_db"), 12.47),
    ] {
        near(found, expected, 0.02);
    }
    near(links.first("ber_theory"), 1.33e-5, 0.01e-5);
}

#[test]
fn a_hop_alone_has_no_other() {
    let down = Sandbox::new().simulate(&[OVERHEAD, DOWNLINK], &[]);
    near(
        down.first("sinr_db"),
        10.0 + 40.0 + 45.0 - free_space_db(HEIGHT_KM, 20.0) - noise_dbw(200.0, 10e6),
        1e-9,
    );
    near(down.first("delay_ms"), HEIGHT_KM * 1e6 / LIGHT_M_S, 1e-9);
    assert!(down.first("up_range_km").is_nan());

    let uplink = DOWNLINK
        .replace("to =", "from =")
        .replace("downlink", "uplink");
    let up = Sandbox::new().simulate(&[OVERHEAD, &uplink], &[]);
    near(
        up.first("sinr_db"),
        10.0 + 45.0 + 40.0 - free_space_db(HEIGHT_KM, 20.0) - noise_dbw(200.0 + 0.55 * 290.0, 10e6),
        1e-9,
    );
    assert!(up.first("down_range_km").is_nan());
}

#[test]
fn the_columns_of_a_hop_add_up() {
    let links = Sandbox::new().study(
        "ka-leo",
        &[
            "baseband.mode=analytic",
            "station.munich.polarization=vertical",
            "station.karlsruhe.antenna.pointing_error=0.3",
        ],
    );
    for hop in ["up", "down"] {
        let value = |column: &str| links.first(&format!("{hop}_{column}"));
        let losses: f64 = [
            "pointing_db",
            "free_space_db",
            "atmosphere_db",
            "polarization_db",
        ]
        .map(value)
        .iter()
        .sum();
        near(
            value("carrier_dbw"),
            value("eirp_dbw") - losses + value("receive_gain_dbi"),
            1e-9,
        );
    }
    // A circular wave in a linear antenna, and 12 (error / beamwidth)² with a beamwidth of 70° λ / D.
    near(links.first("down_polarization_db"), 3.01, 0.01);
    near(
        links.first("up_pointing_db"),
        12.0 * (0.3 / (70.0 * LIGHT_M_S / 28e9 / 0.6)).powi(2),
        1e-6,
    );
}

#[test]
fn the_noise_may_be_stated_in_three_ways() {
    let sinr = |keys: &str| {
        let station = OVERHEAD.replace(
            "noise_temperature = \"180 K\"\nantenna_temperature = \"20 K\"",
            keys,
        );
        Sandbox::new()
            .simulate(&[&station, DOWNLINK], &[])
            .first("sinr_db")
    };
    let by_temperature = sinr("noise_temperature = '290 K'\nantenna_temperature = '20 K'");
    near(
        sinr(&format!(
            "noise_figure = '{} dB'\nantenna_temperature = '20 K'",
            db(2.0)
        )),
        by_temperature,
        1e-9,
    );
    near(
        sinr(&format!("g_over_t = '{} dB/K'", 45.0 - db(310.0))),
        by_temperature,
        1e-9,
    );
}

#[test]
fn gain_control_decides_the_output() {
    let output_dbw = |settings: &[&str]| {
        let links = Sandbox::new().simulate(&[OVERHEAD, BENT_PIPE], settings);
        (
            links.first("down_eirp_dbw") - 40.0,
            links.first("up_carrier_dbw"),
            links.first("up_cn_db"),
        )
    };
    let (level, carrier_dbw, cn_db) = output_dbw(&[]);
    // The input filter is three symbol rates wide, and passes 1.004 times that much noise.
    near(level, 10.0 - db(1.0 + 3.0 * 1.004 / ratio(cn_db)), 0.001);
    near(
        output_dbw(&["constellation.geo.payload.gain_control=carrier"]).0,
        10.0,
        1e-9,
    );
    near(
        output_dbw(&["constellation.geo.payload.gain=120dB"]).0,
        carrier_dbw + 120.0,
        1e-9,
    );
    // Far below saturation, a tube has its small-signal gain.
    near(
        output_dbw(&[
            "constellation.geo.payload.gain=90dB",
            "constellation.geo.payload.amplifier=hughes-261h",
        ])
        .0,
        carrier_dbw + 90.0,
        0.01,
    );
}

#[test]
fn a_regenerative_link_adds_the_errors_of_its_hops() {
    let weak = [
        "station.here.power=2W",
        "constellation.geo.payload.power=0.5W",
        "constellation.geo.payload.kind=regenerative",
    ];
    let links = Sandbox::new().simulate(&[OVERHEAD, BENT_PIPE], &weak);
    let [up, down] = ["up_cn_db", "down_cn_db"]
        .map(|column| 0.5 * libm::erfc((ratio(links.first(column)) / 2.0).sqrt()));
    assert!(up > 1e-5 && down > 1e-5);
    near(
        links.first("ber_theory") / (up + down - 2.0 * up * down),
        1.0,
        1e-9,
    );
}

#[test]
fn beams_that_do_not_track_lose_gain() {
    let aside = "station.here.longitude=3";
    let loss = |settings: &[&str]| {
        Sandbox::new().simulate(&[OVERHEAD, DOWNLINK], &[&[aside], settings].concat())
    };
    let elevation = loss(&[]).first("down_elevation_deg");
    let beamwidth = |gain_dbi: f64| 70.0 * std::f64::consts::PI * (0.55 / ratio(gain_dbi)).sqrt();
    let off_nadir = 90.0 - 3.0 - elevation;
    near(
        loss(&["constellation.geo.payload.transmit_antenna.pointing=nadir"])
            .first("down_pointing_db"),
        12.0 * (off_nadir / beamwidth(40.0)).powi(2),
        1e-6,
    );
    let fixed = loss(&[
        "station.here.antenna.azimuth=270",
        &format!("station.here.antenna.elevation={}", elevation + 0.4),
    ]);
    near(
        fixed.first("down_pointing_db"),
        12.0 * (0.4 / beamwidth(45.0)).powi(2),
        1e-6,
    );
    let flat = loss(&[
        "station.here.antenna.kind=phased-array",
        "station.here.longitude=50",
    ]);
    near(
        flat.first("down_pointing_db"),
        -1.2 * db(flat.first("down_elevation_deg").to_radians().sin()),
        1e-9,
    );
    assert_eq!(flat.texts("impairment"), ["pointing"]);
}

#[test]
fn adaptive_coding_takes_the_best_mode_that_closes() {
    let sandbox = Sandbox::new();
    let spare_db = sandbox
        .simulate(&[OVERHEAD, DOWNLINK], &[])
        .first("sinr_db")
        - 8.0;
    let links = sandbox.simulate(
        &[OVERHEAD, DOWNLINK],
        &[
            "link.own.acm=dvb-s2",
            &format!("link.own.acm_margin={spare_db}dB"),
        ],
    );
    // EN 302 307-1, table 13: 8PSK 3/4 needs 7.91 dB, and carries 2.228124 bits a symbol.
    assert_eq!(links.texts("modcod"), ["8PSK 3/4"]);
    near(links.first("throughput_bit_s"), 22.28124e6, 10.0);
    for table in ["out/summary", "out/contacts"] {
        near(sandbox.table(table).first("volume_gbit"), 0.2228124, 1e-7);
    }
}

#[test]
fn a_budget_is_of_the_time_and_the_link_asked_for() {
    let (sandbox, file) = (Sandbox::new(), project("scenarios/storm.toml"));
    let json = sandbox
        .ok(&[
            "budget",
            &file,
            "--link",
            "power-control",
            "--time",
            "2026-07-15 14:33:30",
            "--json",
        ])
        .stdout;
    let budget: serde_json::Value = serde_json::from_str(&json).unwrap();
    let row = sandbox
        .study("storm", &[])
        .only("link", "power-control")
        .only("tick", "201");
    assert_eq!(budget["total"]["margin_db"], row.first("margin_db"));
    assert_eq!(budget["uplink"]["power_control_db"], 10.0);
    assert!(
        sandbox
            .refused(&["budget", &file, "--time", "3h"])
            .contains("outside the run")
    );
}
