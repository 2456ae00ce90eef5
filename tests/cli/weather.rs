//! Weather in a run: its kinds, what is done against it, and the availability in a year.

use crate::scenes::*;
use crate::support::Sandbox;

/// London, and a satellite at 31.077° of elevation: the first site of the ITU's examples for P.618.
const LONDON: &str = r#"
time = { start = "2026-03-20T00:00:00Z", duration = "10 s" }
earth = { shape = "sphere" }
weather = { exceeded = "1 %", effects = ["rain"] }
baseband = { mode = "analytic" }
constellation = [{ name = "geo", geostationary = [{ longitude = 0 }] }]

[[station]]
name = "london"
latitude = 51.5
longitude = 0
altitude = "31.383 m"
climate = { rain_rate = "26.48052 mm/h", rain_height = "2.452733 km", class = "temperate" }

[[link]]
name = "own"
from = "london"
uplink = "14.25 GHz"
polarization = "horizontal"
"#;
/// The example's rain loss at 1 % and at 0.01 %. It is for an elevation 0.04° higher than this one.
const RAIN_DB: [f64; 2] = [0.4953, 6.798];

#[test]
fn statistical_rain_is_that_of_the_itu_example() {
    for (share, expected) in ["weather.exceeded=1%", "weather.exceeded=0.01%"]
        .into_iter()
        .zip(RAIN_DB)
    {
        let links = Sandbox::new().simulate(&[LONDON], &[share]);
        near(links.first("up_elevation_deg"), 31.077, 0.05);
        near(links.first("up_rain_db"), expected, 0.002 * expected);
    }
}

#[test]
fn a_margin_of_the_rain_at_a_share_is_out_for_that_share() {
    let sandbox = Sandbox::new();
    for direction in [
        LONDON.to_owned(),
        LONDON
            .replace("from =", "to =")
            .replace("uplink", "downlink"),
    ] {
        let all_effects = "weather.effects=['gas', 'cloud', 'rain', 'scintillation']";
        let in_rain = sandbox
            .simulate(&[&direction], &["weather.exceeded=0.03%", all_effects])
            .first("sinr_db");
        // The figure must not depend on the weather of the run itself.
        for weather in [
            "weather.kind=clear",
            "weather.exceeded=0.5%",
            "weather.kind=stochastic",
        ] {
            sandbox.simulate(
                &[&direction],
                &[
                    weather,
                    all_effects,
                    &format!("link.own.threshold={in_rain}dB"),
                ],
            );
            near(
                100.0
                    - sandbox
                        .table("out/summary")
                        .first("yearly_availability_percent"),
                0.03,
                0.0003,
            );
        }
    }
}

#[test]
fn a_long_stochastic_run_meets_the_yearly_figure() {
    let sandbox = Sandbox::new();
    let threshold = sandbox
        .simulate(&[LONDON], &["weather.exceeded=0.5%"])
        .first("sinr_db");
    let settings = [
        "weather.kind=stochastic",
        "time.duration=20years",
        "time.step=2h",
        "output.tables=['summary']",
        &format!("link.own.threshold={threshold}dB"),
    ];
    sandbox.run_file("scenario.toml", &settings);
    // 440 ticks are expected to be out, in spells of two or so: three standard deviations are 25 %.
    near(
        100.0 - sandbox.table("out/summary").first("availability_percent"),
        0.5,
        0.125,
    );
}

#[test]
fn a_site_has_one_weather_for_all_its_links() {
    let second = "[[link]]\nname = 'high'\nfrom = 'london'\nuplink = '30 GHz'\n";
    let sandbox = Sandbox::new();
    let settings = [
        "weather.kind=stochastic",
        "time.duration=60d",
        "time.step=1h",
    ];
    let alone = sandbox.simulate(&[LONDON], &settings);
    let both = sandbox.simulate(&[LONDON, second], &settings);
    let rains = |link| both.only("link", link).numbers("up_rain_db");
    assert_eq!(alone.numbers("up_rain_db"), rains("own"));
    assert!(largest(rains("own")) > 0.1);
    assert!(
        rains("own")
            .into_iter()
            .zip(rains("high"))
            .all(|(low, high)| (low == 0.0 && high == 0.0) || high > 2.0 * low)
    );
}

#[test]
fn measured_rain_holds_from_row_to_row() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "rain.csv",
        "time,rain_rate\n2026-03-20 00:00,0\n2026-03-20 00:01,26.48052\n2026-03-20 00:02,0\n",
    );
    let links = sandbox.simulate(
        &[LONDON],
        &[
            "station.london.weather.file=rain.csv",
            "time.duration=3min",
            "time.step=30s",
        ],
    );
    // The example's 1.5813 dB/km at that rate, along its 4.6908 km up to the rain height.
    for (found, expected) in links
        .numbers("up_rain_db")
        .into_iter()
        .zip([0.0, 0.0, 1.0, 1.0, 0.0, 0.0])
    {
        near(found, expected * 1.5813 * 4.6908, 0.02);
    }
    assert!(
        sandbox
            .refused(&[
                "check",
                "--set",
                "station.london.weather.file=rain.csv",
                "--set",
                "time.start=2027-01-01"
            ])
            .contains("was measured from")
    );
}

#[test]
fn power_control_and_diversity_answer_a_storm() {
    let sandbox = Sandbox::new();
    let links = sandbox.study("storm", &[]);
    let [alone, controlled, diverse] =
        ["alone", "power-control", "diversity"].map(|link| links.only("link", link));
    let (rain, clear) = (alone.numbers("up_rain_db"), alone.first("sinr_db"));
    assert!(rain[0] == 0.0 && largest(rain.clone()) > 20.0);
    for (rain_db, sinr_db) in rain.iter().zip(controlled.numbers("sinr_db")) {
        near(sinr_db, clear - (rain_db - 10.0).max(0.0), 1e-9);
    }
    let stations = diverse.texts("from_station");
    assert!(
        rain.iter()
            .zip(&stations)
            .all(|(rain_db, station)| (*rain_db > 0.0 || station == "west")
                && (*rain_db < 10.0 || station == "east"))
    );
    assert!(least(diverse.numbers("sinr_db")) > clear - 6.0);
    assert_eq!(
        sandbox
            .table("out/outages")
            .only("link", "alone")
            .texts("cause"),
        ["weather"]
    );
}

#[test]
fn the_sun_drowns_a_downlink_for_minutes() {
    let sandbox = Sandbox::new();
    let links = sandbox.study("sun-outage", &["baseband.mode=analytic"]);
    // A disc of 0.533° and 9,300 K (P.372) fills 1 - exp(-ln 2 (0.533 / 1.014)²) of a Gaussian beam of 1.014°,
    // which holds 72 % of this pattern's power. The Sun's path misses the axis by a little.
    let full = 9300.0 * 0.72 * (1.0 - (-std::f64::consts::LN_2 * (0.533f64 / 1.014).powi(2)).exp());
    let rise = largest(links.numbers("down_noise_temperature_k"))
        - links.first("down_noise_temperature_k");
    assert!((0.7 * full..full).contains(&rise), "{rise} K of {full} K");
    let outages = sandbox.table("out/outages");
    assert_eq!(outages.texts("cause"), ["sun"]);
    near(outages.first("duration_s"), 150.0, 60.0);
    let next_month = sandbox.study(
        "sun-outage",
        &["baseband.mode=analytic", "time.start=2026-04-02T10:35:00Z"],
    );
    assert!(largest(next_month.numbers("down_noise_temperature_k")) < 100.0);
}

#[test]
fn an_aircraft_climbs_out_of_the_weather() {
    let sandbox = Sandbox::new();
    let links = sandbox.study("aircraft", &[]);
    let (rain, gas) = (links.numbers("down_rain_db"), links.numbers("down_gas_db"));
    assert!(rain[0] > 0.1 && rain[1500] == 0.0 && rain[2999] > 0.1 && gas[1500] < gas[0] / 10.0);
    assert!(sandbox.table("out/handovers").rows() > 100);
}

#[test]
fn a_run_records_its_climate_and_warns_of_a_guess() {
    let sandbox = Sandbox::new();
    let warnings = sandbox
        .write("scenario.toml", [OVERHEAD, DOWNLINK].concat())
        .run_file("scenario.toml", &["weather.kind=clear"]);
    assert_eq!(
        warnings.matches("estimated from latitude alone").count(),
        1,
        "{warnings}"
    );
    assert_eq!(
        sandbox.json("out/run.json")["scenario"]["climates"]["here"]["rain_rate_source"],
        "latitude"
    );
    assert!(
        !sandbox
            .write("scenario.toml", LONDON)
            .run_file("scenario.toml", &[])
            .contains("warning")
    );
    assert_eq!(sandbox.table("out/sites").first("rain_rate_mm_h"), 26.48052);
}
