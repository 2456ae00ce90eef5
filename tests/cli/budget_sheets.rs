//! `passband budget` at an elevation against published budgets, and its formats.

use crate::scenes::*;
use crate::support::{Sandbox, project};

fn number(value: &serde_json::Value) -> f64 {
    value.as_f64().unwrap()
}

/// Table 6.1.3.3-1 of 3GPP TR 38.821: the CNR of cases 1 to 15, down and up.
#[rustfmt::skip]
const TR_38_821: [[f64; 2]; 15] = [
    [11.6, 0.5], [11.6, 5.2], [11.6, 3.5], [0.0, -10.9], [0.0, -10.9],
    [8.5, 18.4], [8.5, 23.1], [8.5, 21.4], [6.6, 2.8], [6.6, 2.8],
    [9.1, 13.0], [9.1, 17.8], [9.1, 16.0], [7.2, -2.6], [7.2, -2.6],
];

#[test]
fn the_budgets_of_tr_38_821_come_from_its_inputs() {
    let (sandbox, file) = (Sandbox::new(), project("scenarios/tr38821.toml"));
    for (case, published) in (1..).zip(TR_38_821) {
        for (way, cnr_db) in ["down", "up"].into_iter().zip(published) {
            let (link, elevation) = (
                format!("{case}-{way}"),
                if case <= 5 { "12.5" } else { "30" },
            );
            let budget =
                sandbox.answer(&["budget", &file, "--link", &link, "--elevation", elevation]);
            // The table and each of its items are rounded to 0.1 dB.
            near(number(&budget["total"]["sinr_db"]), cnr_db, 0.12);
        }
    }
}

#[test]
fn floripasat_has_its_published_margins_at_the_horizon() {
    let file = project("scenarios/cubesat.toml");
    for (link, margin_db) in [("downlink", 3.812), ("beacon", 22.62)] {
        let budget = Sandbox::new().answer(&["budget", &file, "--link", link, "--elevation", "0"]);
        near(number(&budget["downlink"]["range_km"]), 2705.0, 1.0);
        near(number(&budget["total"]["margin_db"]), margin_db, 0.02);
    }
}

#[test]
fn both_stations_see_the_satellite_at_the_elevation() {
    let sandbox = Sandbox::new();
    let scene = r#"
        earth = { shape = "sphere" }
        baseband = { mode = "analytic" }
        constellation = [{ name = "leo", preset = "iridium" }]
        station = [{ name = "a", latitude = 50, longitude = 8, climate = "temperate" }, { name = "b", latitude = 45, longitude = 15, climate = "temperate" }]
        link = [{ from = "a", to = "b", uplink = "29 GHz", downlink = "19 GHz", select = "highest" }]
    "#;
    sandbox.write("scenario.toml", scene);
    for elevation in [0.0, 25.0, 55.0] {
        let budget = sandbox.answer(&["budget", "--elevation", &elevation.to_string()]);
        for hop in ["uplink", "downlink"] {
            near(number(&budget[hop]["elevation_deg"]), elevation, 1e-4);
            near(
                number(&budget[hop]["range_km"]),
                slant_km(780.0, elevation),
                0.01,
            );
        }
    }
    assert!(
        sandbox
            .refused(&["budget", "--elevation", "80"])
            .contains("cannot both see")
    );
    assert!(
        sandbox
            .refused(&["budget", "--elevation", "-3"])
            .contains("the Earth hides")
    );
    assert!(
        sandbox
            .refused(&["budget", "--elevation", "91"])
            .contains("out of range")
    );
}

#[test]
fn each_format_has_the_named_losses_as_text() {
    let sandbox = Sandbox::new();
    let losses =
        "downlink_losses = { wet_radome = '0.4 dB', '=1+1' = '1 dB', '<b>a|b</b>' = '2 dB' }";
    sandbox.write("scenario.toml", [OVERHEAD, DOWNLINK, losses].concat());
    let budget = sandbox.answer(&["budget"]);
    assert_eq!(budget["downlink"]["losses_db"]["wet_radome"], 0.4);

    let text = sandbox.ok(&["budget", "--csv"]).stdout;
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes())
        .records()
        .map(Result::unwrap)
        .collect();
    let value = |item: &str| {
        rows.iter().find(|row| &row[2] == item).expect(item)[3]
            .parse::<f64>()
            .unwrap()
    };
    assert_eq!([value("wet_radome"), value("'=1+1")], [0.4, 1.0]);
    let sum = value("EIRP") - value("Free-space loss") - value("Fixed losses") + value("G/T")
        - value("Boltzmann's constant")
        - value("Noise bandwidth");
    near(
        sum - db(2.0) - value("Required Eb/N0"),
        value("Margin"),
        1e-9,
    );

    let page = sandbox.ok(&["budget", "--markdown"]).stdout;
    assert!(
        page.contains("| &emsp;wet_radome | 0.40 | dB |")
            && page.contains(r"&lt;b&gt;a\|b&lt;/b&gt; | 2.00 |"),
        "{page}"
    );
}
