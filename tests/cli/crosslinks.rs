//! Crosslinks: which are on, their geometry, and their budgets by hand.

use crate::scenes::*;
use crate::support::{Sandbox, Table};

/// Two geostationary satellites 60° apart, and so a radius from each other, with the Sun far from their line.
const TWO: &str = r#"
time = { start = "2026-06-21T00:00:00Z", duration = "10 s" }
earth = { shape = "sphere" }
weather = { kind = "vacuum" }
baseband = { mode = "analytic" }

[[constellation]]
name = "geo"
geostationary = [{ name = "a", longitude = 0 }, { name = "b", longitude = 60 }]

[constellation.crosslinks]
"#;
const RADIO: &str = r#"frequency = "23 GHz"
radio = { antenna = { gain = "50 dBi" }, power = "10 W", system_temperature = "500 K" }
modem = { symbol_rate = "10 MBd" }
"#;
const OPTICAL: &str = r#"rate = "10 Gbit/s"
optical = { power = "1 W", wavelength = "1550 nm", aperture = "80 mm", divergence = "15 µrad", pointing_error = "1 urad", sensitivity = "-35.5 dBm" }
"#;
const IRIDIUM: &str = r#"
time = { start = "2026-03-20T00:00:00Z", duration = "10 min", step = "10 s" }
[[constellation]]
name = "leo"
preset = "iridium"
crosslinks = {}
"#;

fn crosslinks(parts: &[&str], settings: &[&str]) -> Table {
    Sandbox::new().table_of("crosslinks", parts, settings)
}

fn snr_db() -> f64 {
    110.0 - free_space_db(GEO_KM, 23.0) - noise_dbw(500.0, 1e7)
}

#[test]
fn a_radio_crosslink_has_the_budget_of_a_sum_by_hand() {
    let rows = crosslinks(&[TWO, RADIO], &["weather.sun=false"]);
    assert_eq!(
        (rows.texts("from_satellite"), rows.texts("to_satellite")),
        (vec!["a".into(), "b".into()], vec!["b".into(), "a".into()])
    );
    near(rows.first("range_km"), GEO_KM, 1e-6);
    near(rows.first("elevation_deg"), -30.0, 1e-9);
    near(rows.first("sinr_db"), snr_db(), 1e-9);
    near(rows.first("throughput_bit_s"), 2e7, 0.0);
    let weak = crosslinks(
        &[TWO, RADIO],
        &[
            "weather.sun=false",
            "constellation.geo.crosslinks.losses=30dB",
        ],
    );
    near(weak.first("sinr_db"), snr_db() - 30.0, 1e-9);
    assert_eq!(
        (weak.integers("available"), weak.first("throughput_bit_s")),
        (vec![0, 0], 0.0)
    );
}

#[test]
fn its_samples_make_the_errors_of_theory() {
    let loss = format!("constellation.geo.crosslinks.losses={}dB", snr_db() - 7.0);
    let rows = crosslinks(
        &[TWO, RADIO],
        &[
            &loss,
            "baseband={ mode = 'waveform', errors = 2000, max_bits = 1000000 }",
        ],
    );
    // Q(√(Es/N0)) at 7 dB; 2,000 errors hold a count to 7 %, and the loops cost a little.
    near(rows.first("ber_theory"), 0.012_587, 2e-5);
    rows.numbers("ber")
        .into_iter()
        .for_each(|ber| near(ber, 0.0132, 0.0016));
    assert_eq!(rows.integers("locked"), [1, 1]);
}

#[test]
fn the_sun_passes_through_its_beam_at_the_equinox() {
    let day = "time={ start = '2026-03-20T00:00:00Z', duration = '1 d', step = '20 s' }";
    let rows = crosslinks(&[TWO, RADIO], &[day]).only("to_satellite", "a");
    let (angles, temperatures) = (
        rows.numbers("sun_angle_deg"),
        rows.numbers("noise_temperature_k"),
    );
    let hottest = temperatures
        .iter()
        .position(|kelvin| *kelvin == largest(temperatures.clone()))
        .unwrap();
    assert!(angles[hottest] < 0.3 && angles.iter().any(|angle| angle.is_nan()));
    // A disc of 6,800 K that is about as wide as the beam.
    assert!(
        (1500.0..5000.0).contains(&temperatures[hottest]),
        "{}",
        temperatures[hottest]
    );
    near(least(temperatures), 500.0, 0.01);
}

#[test]
fn it_hears_an_emitter_and_is_heard_by_a_victim_and_by_a_link() {
    let others = r#"
[[constellation]]
name = "other"
geostationary = [{ name = "c", longitude = 120 }]
[[station]]
name = "here"
latitude = 0
longitude = 0
antenna = { gain = "40 dBi" }
[[emitter]]
name = "noise"
satellite = "c"
frequency = "23 GHz"
bandwidth = "100 MHz"
eirp = "60 dBW"
[[victim]]
name = "ear"
station = "here"
antenna = { pattern = "isotropic" }
frequency = "23 GHz"
bandwidth = "100 MHz"
ignores = ["noise", "down"]
[[link]]
name = "down"
via = "geo"
to = "here"
downlink = "23 GHz"
select = "highest"
"#;
    let isotropic = "constellation.geo.crosslinks.radio.antenna={ pattern = 'isotropic' }";
    let sandbox = Sandbox::new();
    let at_b = sandbox
        .table_of(
            "crosslinks",
            &[TWO, RADIO, others],
            &[isotropic, "weather.sun=false", "link.down.downlink=20GHz"],
        )
        .only("to_satellite", "b");
    near(
        at_b.first("in_db"),
        60.0 - 10.0 - free_space_db(GEO_KM, 23.0) - noise_dbw(500.0, 1e7),
        0.01,
    );
    assert_eq!(
        (
            at_b.texts("strongest_source"),
            at_b.texts("strongest_satellite")
        ),
        (vec!["noise".into()], vec!["c".into()])
    );
    let to_b_km = (GEO_KM.powi(2) + EARTH_KM.powi(2) - GEO_KM * EARTH_KM).sqrt();
    let [from_a, from_b] = [GEO_KM - EARTH_KM, to_b_km].map(|km| 10.0 - free_space_db(km, 23.0));
    near(
        sandbox.table("out/victims").first("interference_dbw"),
        db(ratio(from_a) + ratio(from_b)),
        0.01,
    );
    let heard = sandbox.table_of(
        "interference",
        &[TWO, RADIO, others],
        &[isotropic, "interference.floor=-200dB"],
    );
    near(
        heard
            .only("kind", "crosslink")
            .only("source_satellite", "a")
            .first("received_dbw"),
        from_a + 40.0,
        0.01,
    );
}

#[test]
fn the_optical_example_closes_to_5419_km() {
    let sandbox = Sandbox::new();
    for (km, closes) in [(5418.0, 1), (5420.0, 0)] {
        let longitude = format!(
            "constellation.geo.geostationary.b.longitude={}",
            2.0 * (km / 2.0 / GEO_KM).asin().to_degrees()
        );
        let rows = sandbox.table_of("crosslinks", &[TWO, OPTICAL], &[&longitude]);
        assert_eq!(rows.integers("available"), [closes; 2]);
        near(rows.first("received_dbw"), -62.5, 0.005);
        near(rows.first("free_space_db"), 272.86, 0.01);
    }
    near(
        sandbox
            .table("out/crosslink_summary")
            .first("closing_range_km"),
        5419.2,
        0.05,
    );
}

#[test]
fn iridium_has_its_links_and_their_rates_are_the_slopes_of_their_angles() {
    let all = crosslinks(
        &[IRIDIUM],
        &["constellation.leo.crosslinks.max_latitude=90"],
    )
    .only("tick", "0");
    assert_eq!(all.rows(), 2 * (66 + 55));
    let rows = crosslinks(&[IRIDIUM], &[]);
    assert!((2 * 95..2 * 110).contains(&rows.only("tick", "0").rows()));
    let in_plane = rows
        .only("from_satellite", "leo-1-01")
        .only("to_satellite", "leo-1-02");
    near(in_plane.first("range_km"), 4033.0, 1.0);
    let across = rows
        .only("from_satellite", "leo-1-01")
        .only("to_satellite", "leo-2-01");
    for (value, rate) in [
        ("range_km", "range_rate_km_s"),
        ("azimuth_deg", "azimuth_rate_deg_s"),
        ("elevation_deg", "elevation_rate_deg_s"),
    ] {
        let (values, rates) = (across.numbers(value), across.numbers(rate));
        near(
            (values[21] - values[19]) / 20.0,
            rates[20],
            1e-3 * rates[20].abs(),
        );
    }
    near(
        across.first("doppler_hz"),
        -23e9 * across.first("range_rate_km_s") * 1e3 / LIGHT_M_S,
        1e-3,
    );
}

#[test]
fn a_list_names_its_satellites_and_a_failure_takes_a_satellites_crosslinks() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "links.csv",
        "from,to\nleo-1-01,leo-1-02\nleo-1-02,leo-1-03\nleo-1-01,leo-1-06\n",
    );
    let settings = [
        "constellation.leo.crosslinks.file=links.csv",
        "constellation.leo.failures=[{ satellites = ['LEO-1-03'], start = '1 min', end = '2 min' }]",
    ];
    let rows = sandbox.table_of("crosslinks", &[IRIDIUM], &settings);
    // The third is behind the Earth.
    let counts = ["5", "6", "11", "12"].map(|tick| rows.only("tick", tick).rows());
    assert_eq!(counts, [4, 2, 2, 4]);
}

#[test]
fn each_mistake_names_its_fix() {
    let sandbox = Sandbox::new();
    sandbox
        .write("scenario.toml", [TWO, RADIO].concat())
        .write("light.toml", [TWO, OPTICAL].concat());
    for (file, key, words) in [
        ("scenario.toml", "topology=grid", "give `planes`"),
        ("scenario.toml", "planes=3", "do not make 3 equal planes"),
        ("scenario.toml", "to=geo", "the constellation itself"),
        ("scenario.toml", "to=goe", "geo"),
        ("scenario.toml", "frequency=null", "need a `frequency`"),
        ("scenario.toml", "rate=1Mbit/s", "exclude each other"),
        ("scenario.toml", "terminals=0", "use 1 to 32"),
        ("scenario.toml", "file=none.csv", "none.csv"),
        ("light.toml", "rate=null", "need a `rate`"),
        (
            "light.toml",
            "optical.sensitivity=null",
            "`photons_per_bit`",
        ),
        ("light.toml", "optical.wavelength=1550m", "out of range"),
    ] {
        let message = sandbox.refused(&[
            "check",
            file,
            "--set",
            &format!("constellation.geo.crosslinks.{key}"),
        ]);
        assert!(message.contains(words), "{key}\n{message}");
    }
    let doubts = sandbox.run_file(
        "light.toml",
        &["constellation.geo.crosslinks.optical.pointing_error=1"],
    );
    assert!(
        doubts.contains("a bare number is in degrees") && doubts.contains("ever closes"),
        "{doubts}"
    );
}
