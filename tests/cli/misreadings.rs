//! Input that could be taken for something else.

use crate::scenes::*;
use crate::support::Sandbox;

#[test]
fn a_shaped_beam_is_shifted_by_its_peak() {
    let sandbox = Sandbox::new();
    let eirp_dbw = |rows: &str, gain: &str| {
        let antenna = format!(
            "constellation.geo.payload.transmit_antenna={{ pattern_file = 'beam.csv'{gain} }}"
        );
        sandbox
            .write("beam.csv", format!("angle,gain\n{rows}"))
            .simulate(&[OVERHEAD, DOWNLINK], &[&antenna])
            .first("down_eirp_dbw")
    };
    let absolute = "0,14\n8,17\n20,-3\n180,-20\n";
    near(eirp_dbw(absolute, ""), 24.0, 1e-9);
    near(
        eirp_dbw("0,-3\n8,0\n20,-20\n180,-37\n", ", gain = '17 dBi'"),
        24.0,
        1e-9,
    );
    near(eirp_dbw(absolute, ", gain = '14 dBi'"), 24.0, 1e-9);
}

#[test]
fn a_table_of_back_offs_keeps_its_saturation() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, DOWNLINK].concat());
    let run = |header: &str, last: i32| {
        // Saleh's curve for a tone, 2 a / (1 + a²).
        let row = |ibo: i32| {
            format!(
                "{ibo},{}\n",
                -db(4.0 * ratio(-f64::from(ibo)) / (1.0 + ratio(-f64::from(ibo))).powi(2))
            )
        };
        sandbox.write(
            "tube.csv",
            format!("{header}\n{}", (last..=24).map(row).collect::<String>()),
        );
        let said = sandbox.run_file(
            "scenario.toml",
            &[
                "constellation.geo.payload.amplifier.file=tube.csv",
                "constellation.geo.payload.input_backoff=7dB",
            ],
        );
        (sandbox.table("out/links").first("output_backoff_db"), said)
    };
    let ((whole_db, quiet), (short_db, said)) = (run("IBO,OBO", -3), run("IBO,OBO", 5));
    near(short_db, whole_db, 0.02);
    assert!(
        !quiet.contains("warning") && said.contains("5 dB short of saturation"),
        "{quiet}{said}"
    );
    sandbox.write(
        "tube.csv",
        "input (dBm),output (dBm)\n-30,10\n-20,19.8\n-15,24\n",
    );
    assert!(
        sandbox
            .run_file(
                "scenario.toml",
                &["constellation.geo.payload.amplifier.file=tube.csv"]
            )
            .contains("still rises")
    );
}

const OMM: &str = "OBJECT_NAME = ONE\nEPOCH = 2026-03-20T00:00:00\nMEAN_MOTION = 14.8 [rev/day]\nECCENTRICITY = 0.001\n\
    INCLINATION = 30 [deg]\nRA_OF_ASC_NODE = 10\nARG_OF_PERICENTER = 20\nMEAN_ANOMALY = 30\nEPHEMERIS_TYPE = 0\nBSTAR = 0.0001\n";

#[test]
fn elements_are_read_by_their_type_and_their_units() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, DOWNLINK].concat());
    let settings = [
        "constellation.geo={ name = 'geo', file = 'one.omm' }",
        "time.duration=24h",
        "time.step=1h",
        "output.tables=['satellites']",
    ];
    let longitude = |text: String| {
        sandbox
            .write("one.omm", text)
            .run_file("scenario.toml", &settings);
        sandbox.table("out/satellites").numbers("longitude_deg")[23]
    };
    // Brouwer's mean motion is Kozai's less 1.5 J2 (R / p)² (1 - 1.5 sin² i) of it, to the first order.
    let semi_major_km = (398_600.8 / (14.8 * std::f64::consts::TAU / 86_400.0).powi(2)).cbrt();
    let brouwer = 14.8 / (1.0 + 1.5 * 1.082_616e-3 * (6378.135 / semi_major_km).powi(2) * 0.625);
    let converted = OMM
        .replace("14.8", &brouwer.to_string())
        .replace("TYPE = 0", "TYPE = 2");
    // Read as Kozai's, it would be 4 degrees behind.
    near(longitude(converted), longitude(OMM.into()), 0.02);
    let xml = "<omm><segment><EPOCH>2026-03-20T00:00:00</EPOCH><MEAN_MOTION units='rad/min'>0.0646</MEAN_MOTION></segment></omm>";
    for (text, words) in [
        (OMM.replace("30 [deg]", "0.52 [rad]"), "in rad"),
        (OMM.replace("TYPE = 0", "TYPE = 4.0"), "SGP4-XP"),
        (xml.into(), "in rad/min"),
    ] {
        let said = sandbox
            .write("one.omm", text)
            .refused(&["check", "--set", settings[0]]);
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_decay_before_the_run_is_not_dated_to_its_start() {
    let sandbox = Sandbox::new();
    sandbox
        .write("scenario.toml", [OVERHEAD, DOWNLINK].concat())
        .write(
            "one.omm",
            OMM.replace("14.8", "16.1").replace("0.0001", "0.002"),
        );
    let said = sandbox.run_file(
        "scenario.toml",
        &[
            "constellation.geo={ name = 'geo', file = 'one.omm' }",
            "time.start=2027-05-01",
        ],
    );
    assert!(
        said.contains("decayed before the run") && !said.contains("ONE at 2027"),
        "{said}"
    );
}

#[test]
fn what_no_real_equipment_has_is_warned_of_once() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE].concat());
    let merit = "station.here={ name = 'here', latitude = 0, longitude = 0, g_over_t = '40 dB/K' }";
    for (settings, words) in [
        (&[merit][..], "with the default antenna"),
        (
            &[merit, "station.here.antenna.gain=40dBi"],
            "temperature of 1.0 K",
        ),
        (
            &["station.here.noise_temperature=1.2K"],
            "is a noise figure",
        ),
        (&["station.here.power=65dBW"], "is an EIRP"),
        (&["constellation.geo.payload.power=52dBW"], "is an EIRP"),
        (&["station.here.feeder_loss=20dB"], "no place for margins"),
        (
            &["station.here.antenna.beamwidth=10"],
            "more than it is fed",
        ),
        (
            &["station.here.antenna=null", "link.own.downlink=137MHz"],
            "too small to work",
        ),
        (
            &["link.own.modem.symbol_rate=10GBd"],
            "as if it were narrow",
        ),
        (
            &[
                "constellation.geo.payload.g_over_t=12dB/K",
                "constellation.geo.payload.earth_temperature=200K",
            ],
            "`earth_temperature` has no effect",
        ),
        (
            &[
                "constellation.geo.payload={ amplifier = 'hughes-261h', gain = '120 dB', input_backoff = '6 dB' }",
            ],
            "`input_backoff` has no effect",
        ),
    ] {
        let said = sandbox.run_file("scenario.toml", settings);
        assert_eq!(said.matches(words).count(), 1, "{words}\n{said}");
    }
    assert!(
        !sandbox
            .run_file(
                "scenario.toml",
                &[merit, "station.here.antenna.diameter=9m"]
            )
            .contains("warning")
    );
}

#[test]
fn teledesics_planes_are_nine_and_a_half_degrees_apart() {
    let sandbox = Sandbox::new();
    sandbox
        .write("scenario.toml", [OVERHEAD, DOWNLINK].concat())
        .run_file(
            "scenario.toml",
            &[
                "constellation.geo={ name = 'geo', preset = 'teledesic' }",
                "output.tables=['satellites']",
            ],
        );
    // Two planes on, the phasing puts the last slot on the equator.
    let table = sandbox.table("out/satellites");
    let node = |name| table.only("satellite", name).first("longitude_deg");
    near(
        (node("geo-03-40") - node("geo-01-01")).rem_euclid(360.0),
        19.0,
        1e-6,
    );
}
