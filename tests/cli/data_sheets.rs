//! A link as its data sheets state it, against sums by hand.

use crate::scenes::*;
use crate::support::{Sandbox, shared};
use std::f64::consts::PI;

const RANGE_KM: f64 = GEO_KM - EARTH_KM;

/// [`OVERHEAD`] with neither power.
fn unpowered() -> String {
    OVERHEAD
        .replace(", power = \"10 W\"", "")
        .replace("power = \"10 W\"\n", "")
}

/// The C/N of [`DOWNLINK`] at an EIRP.
fn down_cn_db(eirp_dbw: f64) -> f64 {
    eirp_dbw - free_space_db(RANGE_KM, 20.0) + 45.0 - noise_dbw(200.0, 1e7)
}

#[test]
fn an_eirp_holds_whatever_the_antenna_and_the_feeder() {
    let (sandbox, scene) = (Sandbox::new(), unpowered());
    for stated in [
        "eirp=52dBW",
        "eirp_density=42 dBW/MHz",
        "eirp_density=-18 dBW/Hz",
        "eirp_density=18.0206 dBW/4kHz",
    ] {
        let stated = format!("constellation.payload.{stated}");
        let settings = [
            &stated,
            "constellation.payload.feeder_loss=2dB",
            "constellation.payload.transmit_antenna={ diameter = '0.7 m' }",
        ];
        near(
            sandbox
                .simulate(&[&scene, DOWNLINK], &settings)
                .first("down_cn_db"),
            down_cn_db(52.0),
            0.001,
        );
    }
    let settings = [
        "station.eirp=60dBW",
        "station.here.transmit_antenna.gain=50dBi",
        "station.here.receive_antenna.gain=41dBi",
    ];
    let links = sandbox.simulate(
        &[
            &scene.replace("antenna = { gain = \"45 dBi\" }\n", ""),
            BENT_PIPE,
        ],
        &settings,
    );
    near(
        links.first("up_carrier_dbw"),
        60.0 - free_space_db(RANGE_KM, 30.0) + 40.0,
        0.001,
    );
    near(links.first("down_receive_gain_dbi"), 41.0, 1e-9);
}

#[test]
fn carriers_of_one_channel_keep_their_density() {
    let wide = DOWNLINK
        .replace("\"own", "\"wide")
        .replace("20 GHz", "20.05 GHz")
        .replace("10 MBd", "40 MBd");
    let settings = [
        "constellation.payload.eirp_density=30dBW/MHz",
        "link.0.channel=a",
        "link.1.channel=a",
    ];
    let eirp = Sandbox::new()
        .simulate(&[&unpowered(), DOWNLINK, &wide], &settings)
        .numbers("down_eirp_dbw");
    near(eirp[0], 40.0, 0.01);
    near(eirp[1], 30.0 + db(40.0), 0.01);
}

#[test]
fn the_saturation_flux_density_sets_the_drive() {
    let (sandbox, scene) = (Sandbox::new(), unpowered());
    let flux_dbw_m2 = 75.0 - db(4.0 * PI * (RANGE_KM * 1e3).powi(2));
    let mut settings = vec![
        "station.eirp=75dBW",
        "constellation.payload.eirp=50dBW",
        "constellation.payload.saturation_flux_density=-80 dBW/m²",
    ];
    let links = sandbox.simulate(&[&scene, BENT_PIPE], &settings);
    let backoff_db = -80.0 - flux_dbw_m2;
    near(links.first("down_eirp_dbw"), 50.0 - backoff_db, 0.001);
    // The noise in the channel adds a little drive.
    near(links.first("input_backoff_db"), backoff_db - 0.01, 0.01);

    let said = sandbox.run_file(
        "scenario.toml",
        &[&settings[..], &["station.eirp=86dBW"]].concat(),
    );
    assert!(
        said.contains("3.9 dB past the `saturation_flux_density`"),
        "{said}"
    );

    // Saleh's tube gives `2 a / (1 + a²)` to a tone, and shaped QPSK a few tenths of a decibel less.
    settings.push("constellation.payload.amplifier=hughes-261h");
    let amplitude = ratio(-backoff_db / 2.0);
    let tone_dbw = 50.0 + 2.0 * db(2.0 * amplitude / (1.0 + amplitude * amplitude));
    near(
        sandbox
            .simulate(&[&scene, BENT_PIPE], &settings)
            .first("down_eirp_dbw"),
        tone_dbw - 0.4,
        0.2,
    );
}

#[test]
fn fixed_losses_and_ci_terms_are_in_the_budget_and_in_the_samples() {
    let sandbox = Sandbox::new();
    let settings = [
        "link.downlink_losses={ shadow = '3 dB', radome = '0.4 dB' }",
        "link.fixed_ci={ adjacent = '14 dB', cross = '17 dB' }",
        "baseband={ errors = 100_000, max_bits = 40_000 }",
    ];
    let links = sandbox.simulate(&[OVERHEAD, DOWNLINK], &settings);
    let (cn_db, given) = (down_cn_db(50.0) - 3.4, ratio(-14.0) + ratio(-17.0));
    let sinr_db = -db(ratio(-cn_db) + given);
    for (column, expected) in [
        ("down_other_db", 3.4),
        ("down_cn_db", cn_db),
        ("snr_db", cn_db),
        ("fixed_ci_db", -db(given)),
        ("sinr_db", sinr_db),
    ] {
        near(links.first(column), expected, 0.001);
    }
    assert_eq!(links.texts("impairment"), ["fixed C/I"]);
    let in_noise = format!("link.downlink_losses={}dB", down_cn_db(50.0) - sinr_db);
    let evm = sandbox
        .simulate(&[OVERHEAD, DOWNLINK], &[&in_noise, settings[2]])
        .first("evm");
    near(links.first("evm") / evm, 1.0, 0.001);
}

#[test]
fn a_code_rate_counts_information_bits() {
    let coded = DOWNLINK.replace(
        "symbol_rate = \"10 MBd\"",
        "modulation = '8psk', bit_rate = '20 Mbit/s', code_rate = '2/3'",
    );
    let sandbox = Sandbox::new();
    let links = sandbox.simulate(
        &[OVERHEAD, &coded],
        &["link.required_ebn0=3.7dB", "link.implementation_loss=1.5dB"],
    );
    let ebn0_db = down_cn_db(50.0) - db(2.0);
    near(links.first("ebn0_db"), ebn0_db, 0.001);
    near(links.first("margin_db"), ebn0_db - 3.7 - 1.5, 0.001);
    near(
        sandbox.table("out/summary").first("volume_gbit"),
        0.2,
        1e-12,
    );
    assert!(
        sandbox
            .run_file("scenario.toml", &[])
            .contains("`required_ebn0` of its code")
    );

    // The uncoded receiver cannot lock here, and the coded link works all the same.
    let weak = [
        "link.required_ebn0=3.7dB",
        "link.downlink_losses=13.5dB",
        "baseband={ max_bits = 20_000 }",
    ];
    let links = sandbox.simulate(&[OVERHEAD, &coded], &weak);
    assert!(links.first("ber") > 0.05 && links.integers("available") == [1]);
}

#[test]
fn keys_that_contradict_each_other_are_named_together() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE].concat());
    for (settings, names) in [
        (&["constellation.payload.eirp=50dBW"][..], ["power", "eirp"]),
        (
            &["station.eirp_density=30dBW/MHz"],
            ["power", "eirp_density"],
        ),
        (
            &["station.system_temperature=300K"],
            ["noise_temperature", "system_temperature"],
        ),
        (
            &[
                "constellation.payload.gain=130dB",
                "constellation.payload.saturation_flux_density=-80dBW/m2",
            ],
            ["saturation_flux_density", "gain"],
        ),
        (
            &["link.modem.bit_rate=1Mbps"],
            ["modem.symbol_rate", "modem.bit_rate"],
        ),
        (
            &["link.threshold=5dB", "link.required_ebn0=3dB"],
            ["threshold", "required_ebn0"],
        ),
        (
            &["link.acm=dvb-s2x", "link.modem.code_rate=1/2"],
            ["acm", "modem.code_rate"],
        ),
    ] {
        let mut args = vec!["check"];
        args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
        let said = sandbox.refused(&args);
        assert!(
            said.contains(&format!(
                "`{}` and `{}` exclude each other",
                names[0], names[1]
            )),
            "{said}"
        );
    }
}

#[test]
fn a_table_of_modes_is_read_in_each_of_its_forms() {
    let sandbox = Sandbox::new();
    // The link has an SINR of 11.1 dB, less 1 dB of implementation loss.
    let settings = [
        "link.own.acm.file=modes.csv",
        "link.downlink_losses=10dB",
        "link.implementation_loss=1dB",
    ];
    for table in [
        "name,efficiency,esn0\nQPSK 1/2,1,2\n8PSK 2/3,2,9.01\n16APSK 3/4,3,10.5\n",
        "Modem X\n\nModulation;FEC;Eb/No (dB)\nQPSK;1/2;2,0\n8PSK;2/3;6,0\n16APSK;3/4;5,73\n",
        "MODCOD\tSpectral efficiency (bit/s/Hz)\tEs/N0 [dB]\n16APSK 3/4\t3\t10.5\n8PSK 2/3\t2\t9.01\nQPSK 1/2\t1\t2\n",
        "mode,threshold_db\nQPSK 1/2,2\n8PSK 2/3,9.01\n16APSK 3/4,10.5\n",
    ] {
        let links = sandbox
            .write("modes.csv", table)
            .simulate(&[OVERHEAD, DOWNLINK], &settings);
        let sinr_db = down_cn_db(50.0) - 10.0;
        assert_eq!(links.texts("modcod"), ["8PSK 2/3"], "{table}");
        near(links.first("throughput_bit_s"), 2e7, 1e-3);
        near(links.first("mode_ebn0_db"), sinr_db - db(2.0), 0.001);
        near(links.first("mode_margin_db"), sinr_db - 10.01, 0.002);
        near(links.first("margin_db"), sinr_db - 3.0, 0.001);
    }
    for (table, words) in [
        ("name,esn0\nfast,3\n", "no efficiency"),
        ("name,efficiency\nfast,3\n", "no `esn0` or `ebn0` column"),
        (
            "name,efficiency,esn0\nfast,3,12\nfast,2,9\n",
            "two modes named `fast`",
        ),
        (
            "modulation,code_rate,esn0\nQPSK,01-Feb,3\n",
            "is not a code rate",
        ),
    ] {
        let said = sandbox
            .write("modes.csv", table)
            .refused(&["check", "--set", settings[0]]);
        assert!(said.contains(words) && said.contains("modes.csv"), "{said}");
    }
}

#[test]
fn an_adaptive_link_is_told_by_its_mode_alone() {
    let sandbox = Sandbox::new();
    let scene = [
        OVERHEAD,
        DOWNLINK,
        "acm = 'DVB S2X'\ndownlink_losses = '16.5 dB'",
    ]
    .concat();
    sandbox.write("scenario.toml", scene.replace("analytic", "waveform"));
    // At 4.6 dB the uncoded modem gets one bit in 22 wrong.
    for printed in [
        sandbox.ok(&["run", "--no-report"]).stdout,
        sandbox.ok(&["budget"]).stdout,
    ] {
        assert!(
            printed.contains("QPSK 3/4") && !printed.contains("BER"),
            "{printed}"
        );
    }
    let links = sandbox.simulate(&[&scene], &["link.downlink_losses=0dB"]);
    assert_eq!(links.texts("modcod"), ["256APSK 3/4"]);
    near(links.first("throughput_bit_s"), 5.900_855e7, 10.0);
}

#[test]
fn power_control_follows_the_distance_as_far_as_its_range() {
    let scene = r#"
        time = { duration = "12 min" }
        earth = { shape = "sphere" }
        weather = { exceeded = "0.5 %" }
        baseband = { mode = "analytic" }
        constellation = [{ name = "leo", orbits = [{ altitude = "700 km", inclination = 90, node_longitude = 1, mean_anomaly = -20 }] }]
        station = [{ name = "here", latitude = 0, longitude = 0, climate = "temperate" }]
        link = [{ from = "here", uplink = "30 GHz", power_control = { range = "14 dB", follows = ["weather", "distance"] } }]
    "#;
    for (settings, reference_km, weather) in [
        (&[][..], 700.0, 1.0),
        (
            &[
                "link.power_control={ range = '14 dB', follows = 'distance', reference_distance = '1500 km' }",
            ],
            1500.0,
            0.0,
        ),
    ] {
        let links = Sandbox::new().simulate(&[scene], settings);
        let [range, rain, cloud, raised] = [
            "up_range_km",
            "up_rain_db",
            "up_cloud_db",
            "power_control_db",
        ]
        .map(|name| links.numbers(name));
        for row in 0..links.rows() {
            let wanted_db =
                2.0 * db(range[row] / reference_km) + weather * (rain[row] + cloud[row]);
            near(raised[row], wanted_db.min(14.0), 1e-6);
        }
        assert!(largest(raised.clone()) - least(raised) > 5.0);
    }
}

#[test]
fn an_unknown_key_is_answered_by_its_meaning() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE].concat());
    for (key, meant) in [
        ("link.modem.data_rate", "did you mean `bit_rate`?"),
        ("link.data_rate", "did you mean `bit_rate`, in link.modem?"),
        ("station.tx_power", "did you mean `power`?"),
        ("link.tx_power", "did you mean `power`, in "),
        ("link.uplink_power", "did you mean `power` or `eirp`, in "),
        (
            "link.losses",
            "did you mean `uplink_losses` or `downlink_losses`?",
        ),
        ("link.downlink_loss", "did you mean `downlink_losses`?"),
        ("station.mask", "did you mean `min_elevation`?"),
        (
            "station.altitude_km",
            "did you mean `altitude`? The unit goes into the value.",
        ),
        ("station.lattitude", "did you mean `latitude`?"),
        ("station.max_elevation", "use one of name, "),
        ("link.margin", "the margin is a result"),
    ] {
        let said = sandbox.refused(&["check", "--set", &format!("{key}=1")]);
        assert!(said.contains(&format!("help: {meant}")), "{said}");
    }
}

#[test]
fn check_says_why_a_link_never_has_a_satellite() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, DOWNLINK].concat());
    assert!(sandbox.ok(&["check"]).stdout.contains("is sound"));
    let said = sandbox
        .ok(&["check", "--set", "station.longitude=78"])
        .stdout;
    assert!(
        !said.contains("sound")
            && said.contains("reaches about 3° of elevation, and the mask is 10°"),
        "{said}"
    );
}

#[test]
#[ignore = "reads ../shared"]
fn the_case_of_an_eirp_and_a_loss_has_its_cn() {
    let sandbox = Sandbox::new();
    sandbox.run_file(&shared("cases/budget-eirp-and-losses/scenario.toml"), &[]);
    near(sandbox.table("out/links").first("down_cn_db"), 11.97, 0.005);
}
