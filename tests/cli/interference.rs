//! Interference against hand calculations, and the tables that attribute it.

use crate::scenes::*;
use crate::support::{Sandbox, Table};
use std::collections::HashMap;
use std::f64::consts::PI;

const HEIGHT_KM: f64 = GEO_KM - EARTH_KM;

/// A LEO satellite 1,000 km above the station, in line with the geostationary one, and serving a neighbour.
const IN_LINE: &str = r#"
[[constellation]]
name = "leo"
orbits = [{ name = "l", altitude = "1000 km", inclination = 90, node_longitude = 0 }]
payload = { transmit_antenna = { gain = "30 dBi" }, power = "1 W" }

[[station]]
name = "neighbour"
latitude = 0
longitude = 0

[[link]]
name = "other"
via = "leo"
to = "neighbour"
downlink = "20 GHz"
modem = { symbol_rate = "10 MBd" }
"#;

/// A tone from beside the station, against the uplink.
const JAMMER: &str = r#"
[[jammer]]
name = "rogue"
latitude = 0
longitude = 0
target = "own"
eirp = "45 dBW"
"#;

#[test]
fn an_in_line_event_matches_the_hand_calculation() {
    let sandbox = Sandbox::new();
    let own = sandbox
        .simulate(&[OVERHEAD, DOWNLINK, IN_LINE], &[])
        .only("link", "own");
    let interference_dbw = 30.0 - free_space_db(1000.0, 20.0) + 45.0 + db(1.0 - 0.5 / 4.0);
    near(
        own.first("down_in_db"),
        interference_dbw - noise_dbw(200.0, 10e6),
        0.001,
    );
    near(
        own.first("down_ci_db"),
        own.first("down_carrier_dbw") - interference_dbw,
        0.001,
    );
    near(
        own.first("sinr_db"),
        -db(ratio(-own.first("down_cn_db")) + ratio(-own.first("down_ci_db"))),
        1e-9,
    );
    near(own.first("snr_db"), own.first("down_cn_db"), 1e-9);
    near(
        own.first("epfd_dbw_m2"),
        30.0 + db(40e3 / 10e6) - db(4.0 * PI * 1e12),
        0.001,
    );
    let source = sandbox.table("out/interference").only("link", "own");
    assert_eq!(
        [
            source.texts("source"),
            source.texts("source_satellite"),
            source.texts("hop")
        ],
        [["other"], ["l"], ["down"]]
    );
    near(source.first("power_dbw"), interference_dbw, 0.001);
}

#[test]
fn off_the_axis_both_patterns_count() {
    let s1428 = "station.here.antenna={ diameter = '0.9 m', pattern = 's1428' }";
    let sandbox = Sandbox::new();
    let antenna = OVERHEAD.replace("antenna = { gain = \"45 dBi\" }\n", "");
    let own = sandbox.simulate(
        &[&antenna, DOWNLINK, IN_LINE],
        &[
            s1428,
            "constellation.leo.orbits.0.node_longitude=1",
            "station.neighbour.longitude=1",
            "constellation.leo.payload.transmit_antenna.pattern=s1528",
        ],
    );
    let (radius, angle) = (EARTH_KM + 1000.0, 1f64.to_radians());
    let (across, up) = (radius * angle.sin(), radius * angle.cos() - EARTH_KM);
    let (off_zenith, range_km) = (across.atan2(up).to_degrees(), across.hypot(up));
    // There, S.1428 falls as 29 - 25 lg φ, and S.1528 as 3 dB times the half-beamwidths to the power 1.5.
    let half_beamwidth = 35.0 * PI * (0.55f64 / 1000.0).sqrt();
    let receive_dbi = 29.0 - 25.0 * off_zenith.log10();
    let transmit_dbi = 30.0 - 3.0 * ((off_zenith - 1.0) / half_beamwidth).powf(1.5);
    let source = sandbox.table("out/interference").only("link", "own");
    near(source.first("off_axis_deg"), off_zenith, 1e-6);
    near(
        source.first("received_dbw"),
        transmit_dbi - free_space_db(range_km, 20.0) + receive_dbi,
        0.001,
    );
    let peak_dbi = 2.0 * db(0.9 * 20e9 / LIGHT_M_S) + 7.7;
    near(
        own.first("epfd_dbw_m2"),
        transmit_dbi + db(40e3 / 10e6) - db(4.0 * PI * (range_km * 1e3).powi(2)) + receive_dbi
            - peak_dbi,
        0.001,
    );
}

#[test]
fn polarisation_and_frequency_keep_carriers_apart() {
    let level = |settings: &[&str]| {
        Sandbox::new()
            .simulate(&[OVERHEAD, DOWNLINK, IN_LINE], settings)
            .only("link", "own")
            .first("down_in_db")
    };
    let together = level(&[]);
    near(
        level(&["link.other.polarization=lhcp"]),
        together - 30.0,
        1e-9,
    );
    // Two raised cosines one symbol rate apart overlap by rolloff / 8, and the higher has more path loss.
    near(
        level(&["link.other.downlink=20.01GHz"]),
        together + db(0.5 / 8.0 / (1.0 - 0.5 / 4.0)) - 2.0 * db(20.01 / 20.0),
        0.001,
    );
    assert!(
        level(&["link.other.downlink=20.016GHz"]).is_nan()
            && level(&["interference.between_links=false"]).is_nan()
    );
    let rain = [
        "weather.kind=statistical",
        "weather.exceeded=0.01%",
        "station.here.longitude=12",
        "interference.floor=-200dB",
    ];
    let crossed = Sandbox::new().simulate(
        &[OVERHEAD, DOWNLINK, IN_LINE],
        &[&rain[..], &["link.other.polarization=lhcp"]].concat(),
    );
    assert!(
        level(&rain) - crossed.first("down_in_db") < 20.0,
        "rain spoils the isolation"
    );
}

#[test]
fn a_jammer_robs_the_transponder_from_outside_the_channel() {
    let sandbox = Sandbox::new();
    let quiet = sandbox.simulate(&[OVERHEAD, BENT_PIPE], &[]);
    let centred = sandbox.simulate(&[OVERHEAD, BENT_PIPE, JAMMER], &[]);
    near(centred.first("up_ci_db"), 55.0 - 45.0, 1e-6);
    near(centred.first("snr_db"), quiet.first("sinr_db"), 1e-9);
    let aside = sandbox.simulate(
        &[OVERHEAD, BENT_PIPE, JAMMER],
        &[
            "jammer.rogue.frequency=30.009GHz",
            "jammer.rogue.eirp=65dBW",
        ],
    );
    let noise = 3.0 * 1.004 / ratio(quiet.first("up_cn_db"));
    near(
        quiet.first("down_carrier_dbw") - aside.first("down_carrier_dbw"),
        db((1.0 + noise + 10.0) / (1.0 + noise)),
        0.01,
    );
    assert!(aside.first("up_ci_db").is_nan());
    assert_eq!(
        [
            aside.texts("up_strongest_source"),
            aside.texts("impairment")
        ],
        [["rogue"], ["interference"]]
    );
    let spread = sandbox.simulate(
        &[OVERHEAD, BENT_PIPE, JAMMER],
        &["link.own.modem.spreading={ kind = 'dsss', factor = 32 }"],
    );
    near(spread.first("up_ci_db"), 10.0 + db(32.0), 1e-6);
}

#[test]
fn a_jammer_keeps_its_schedule_and_its_pulses() {
    let sandbox = Sandbox::new();
    let is_on = |setting| {
        let links = sandbox.simulate(
            &[OVERHEAD, BENT_PIPE, JAMMER],
            &["time.duration=1min", setting],
        );
        links
            .numbers("up_ci_db")
            .into_iter()
            .map(|level| if level.is_nan() { '.' } else { 'x' })
            .collect::<String>()
    };
    assert_eq!(
        is_on("jammer.rogue.pulse={ period = '30 s', duty_cycle = '50 %' }"),
        "xx.xx."
    );
    assert_eq!(
        is_on(
            "jammer.rogue.schedule=[{ start = '10 s', end = 2026-03-20T00:00:30Z }, \
             { start = '50 s' }]"
        ),
        ".xx..x"
    );
    let (events, summary) = (sandbox.table("out/events"), sandbox.table("out/summary"));
    assert_eq!(
        (events.numbers("duration_s"), events.texts("culprit")),
        (vec![20.0, 10.0], vec!["rogue".to_owned(); 2])
    );
    assert_eq!(
        [
            summary.first("above_criterion_percent"),
            summary.first("availability_lost_percent"),
            sandbox.table("out/distributions").first("exceeded_percent")
        ],
        [50.0; 3]
    );
    near(summary.first("volume_lost_gbit"), 30.0 * 0.02, 1e-12);
    let fast = sandbox.simulate(
        &[OVERHEAD, BENT_PIPE, JAMMER],
        &["jammer.rogue.pulse={ period = '1 ms', duty_cycle = '10 %' }"],
    );
    near(fast.first("up_ci_db"), 20.0, 1e-6);
}

#[test]
fn jammers_work_from_orbit_and_from_the_air() {
    let sandbox = Sandbox::new();
    let in_orbit = "[[jammer]]\nname = 'rogue'\nsatellite = 'l'\ntarget = 'own'\npower = '1 W'\n\
        antenna = { gain = '20 dBi' }\n";
    let received = |jammer: &str, settings: &[&str]| {
        sandbox.simulate(
            &[OVERHEAD, BENT_PIPE, IN_LINE, jammer],
            &[
                settings,
                &[
                    "interference.between_links=false",
                    "interference.floor=-200dB",
                ],
            ]
            .concat(),
        );
        sandbox.table("out/interference").only("link", "own")
    };
    near(
        received(in_orbit, &[]).first("power_dbw"),
        20.0 - free_space_db(HEIGHT_KM - 1000.0, 30.0) + 40.0,
        0.001,
    );
    near(
        received(in_orbit, &["jammer.rogue.against=downlink"]).first("power_dbw"),
        20.0 - free_space_db(1000.0, 20.0) + 45.0,
        0.001,
    );
    assert_eq!(
        received(in_orbit, &["constellation.leo.orbits.0.node_longitude=180"]).rows(),
        0,
        "the Earth is in the way"
    );
    let above = ["jammer.rogue.frequency=20GHz", "jammer.rogue.altitude=10km"];
    near(
        received(JAMMER, &above).first("power_dbw"),
        45.0 - free_space_db(10.0, 20.0) + 45.0,
        0.001,
    );
    assert_eq!(
        received(
            JAMMER,
            &[&above[..], &["jammer.rogue.longitude=4"]].concat()
        )
        .rows(),
        0,
        "it is below the horizon"
    );
    assert!(
        sandbox.json("out/run.json")["warnings"]
            .to_string()
            .contains("cannot reach its target")
    );
}

#[test]
fn a_jammer_keeps_its_own_doppler() {
    let sandbox = Sandbox::new();
    let links = sandbox.study(
        "jammer-pass",
        &[
            "baseband.mode=analytic",
            "sweep={}",
            "jammer.rogue.latitude=49",
            "jammer.rogue.longitude=8.4",
            "jammer.rogue.altitude=115m",
        ],
    );
    assert!(largest(links.numbers("up_doppler_hz")) > 400e3);
    for (offset, doppler) in sandbox
        .table("out/interference")
        .numbers("offset_hz")
        .into_iter()
        .zip(links.numbers("up_doppler_hz"))
    {
        near(offset, doppler, 0.001);
    }
}

#[test]
fn carriers_in_one_channel_share_its_power() {
    for link in [BENT_PIPE, DOWNLINK] {
        let second = link
            .replace("\"own\"", "\"second\"")
            .replace("0 GHz", "0.02 GHz");
        let (sandbox, strong) = (Sandbox::new(), "station.here.power=100kW");
        let shared = [strong, "link.own.channel=a", "link.second.channel=a"];
        let eirp = |settings: &[&str]| {
            sandbox
                .simulate(&[OVERHEAD, link, &second], settings)
                .first("down_eirp_dbw")
        };
        near(
            eirp(&[strong, "interference.between_links=false"]),
            50.0,
            0.01,
        );
        near(eirp(&shared), 50.0 - db(2.0), 0.01);
        let tube = "constellation.geo.payload.amplifier=hughes-261h";
        let cim = |settings: &[&str]| {
            sandbox
                .simulate(&[OVERHEAD, link, &second], &[settings, &[tube]].concat())
                .first("cim_db")
        };
        assert!(cim(&shared) < cim(&[strong]) - 3.0);
    }
}

#[test]
fn uplinks_that_end_on_board_interfere_whatever_their_channel() {
    let uplink = BENT_PIPE
        .replace("to = \"here\"\n", "")
        .replace("downlink = \"20 GHz\"\n", "");
    for (link, kind) in [
        (BENT_PIPE, "transparent"),
        (BENT_PIPE, "regenerative"),
        (&uplink, "transparent"),
    ] {
        let three = ["a", "b", "c"]
            .map(|name| link.replace("\"own\"", &format!("'{name}'")) + "channel = 'x'\n");
        let kind = format!("constellation.geo.payload.kind={kind}");
        let links = Sandbox::new().simulate(&[OVERHEAD, &three.concat()], &[&kind]);
        near(links.first("up_ci_db"), -db(2.0 * (1.0 - 0.5 / 4.0)), 1e-6);
    }
}

#[test]
fn the_sources_and_the_remainder_add_up_to_the_whole() {
    let sandbox = Sandbox::new();
    let links = sandbox
        .study(
            "two-leo",
            &[
                "sweep={}",
                "time.duration=10min",
                "link.newcomer.satellites=4",
                "link.newcomer.avoid.angle=0",
            ],
        )
        .only("link", "incumbent");
    let sources = sandbox.table("out/interference").only("link", "incumbent");
    assert!(
        sources.only("kind", "remainder").rows() > 100 && sources.only("kind", "link").rows() > 10
    );
    let mut sums = HashMap::<i64, f64>::new();
    for (time, power) in sources
        .integers("time")
        .into_iter()
        .zip(sources.numbers("power_dbw"))
    {
        *sums.entry(time).or_default() += ratio(power);
    }
    for ((time, carrier), ci) in links
        .integers("time")
        .into_iter()
        .zip(links.numbers("down_carrier_dbw"))
        .zip(links.numbers("down_ci_db"))
    {
        near(db(sums[&time]), carrier - ci, 1e-9);
    }
}

#[test]
fn avoidance_keeps_its_angle() {
    for (study, victim, angle) in [("epfd", "broadcast", 18.0), ("two-leo", "incumbent", 10.0)] {
        let sandbox = Sandbox::new();
        sandbox.study(
            study,
            &[
                "time.duration=2h",
                "time.step=2s",
                "interference.floor=-200dB",
            ],
        );
        let nearest = |case| {
            least(
                sandbox
                    .table("out/interference")
                    .only("case", case)
                    .only("link", victim)
                    .numbers("off_axis_deg"),
            )
        };
        // The angle is kept at the avoiding station, and the victim stands some kilometres from it.
        assert!(
            nearest("0") < angle / 2.0 && nearest("1") > angle - 1.0,
            "{} and {}",
            nearest("0"),
            nearest("1")
        );
    }
}

#[test]
fn epfd_is_held_against_the_mask() {
    let sandbox = Sandbox::new();
    let warnings = sandbox
        .write("scenario.toml", [OVERHEAD, DOWNLINK, IN_LINE].concat())
        .run_file("scenario.toml", &[]);
    assert!(
        [
            "cross this station's main beam",
            "cannot resolve",
            "reference dish"
        ]
        .iter()
        .all(|words| warnings.contains(words)),
        "{warnings}"
    );
    let summary = sandbox.table("out/summary").only("link", "own");
    // With one tick, its level holds all of the time, for which table 22-1C allows a 0.9 m dish -190.4.
    assert_eq!(summary.texts("epfd_mask"), ["22-1C, 0.9 m"]);
    near(
        summary.first("epfd_margin_db"),
        -190.4 - summary.first("epfd_max_dbw_m2"),
        0.01,
    );
}

#[test]
fn epfd_is_taken_anywhere_in_the_band_of_the_mask() {
    let sandbox = Sandbox::new();
    let epfd = |more: &str, downlink: &str| {
        let setting = format!("link.other.downlink={downlink}");
        let links = sandbox.simulate(&[OVERHEAD, DOWNLINK, IN_LINE, more], &[&setting]);
        links.only("link", "own").first("epfd_dbw_m2")
    };
    let one_dbw_m2 = 30.0 + db(40e3 / 10e6) - db(4.0 * PI * 1e12);
    near(epfd("", "19.75GHz"), one_dbw_m2, 0.001);
    assert!(sandbox.read("out/run.json").contains("cannot resolve"));
    assert!(epfd("", "19.6GHz").is_nan());
    let third = "[[link]]\nname = 'third'\nvia = 'leo'\nto = 'neighbour'\n\
        downlink = '20.1 GHz'\nmodem = { symbol_rate = '10 MBd' }\n";
    near(epfd(third, "19.75GHz"), one_dbw_m2, 0.001);
    near(epfd(third, "20.104GHz"), one_dbw_m2 + db(2.0), 0.001);
}

#[test]
fn a_crowd_keeps_its_sums_and_names_its_strongest() {
    const OTHERS: usize = 400;
    let crowd = |link: &str, more: &str| -> String {
        (0..=OTHERS)
            .map(|k| link.replace("\"own\"", &format!("'l{k}'")) + more)
            .collect()
    };
    let (sandbox, jammer) = (
        Sandbox::new(),
        JAMMER.replace("own", "l0").replace("45", "58"),
    );
    let share = 1.0 - 0.5 / 4.0;
    // The jammer is twice as strong as each carrier.
    let jamming = ratio(3.0);
    for more in ["", "channel = 'x'\n"] {
        let links = sandbox.simulate(&[OVERHEAD, &crowd(BENT_PIPE, more), &jammer], &[]);
        let interference = OTHERS as f64 * share + jamming;
        near(links.first("up_ci_db"), -db(interference), 1e-6);
        let input = 1.0 + OTHERS as f64 + jamming + 3.0 * 1.004 / ratio(links.first("up_cn_db"));
        near(links.first("down_eirp_dbw"), 50.0 - db(input), 0.001);
        assert_eq!(links.texts("up_strongest_source")[0], "rogue");
        let sources = sandbox
            .table("out/interference")
            .only("link", "l0")
            .only("hop", "up");
        assert_eq!(
            sources.only("kind", "link").rows(),
            127 + usize::from(!more.is_empty())
        );
        let sum: f64 = sources.numbers("power_dbw").into_iter().map(ratio).sum();
        near(
            db(sum),
            links.first("up_carrier_dbw") + db(interference),
            1e-6,
        );
    }
}

#[test]
fn an_impairment_is_the_cause_only_if_it_costs_more_than_the_path() {
    // A satellite that sinks from the zenith, and a steady pointing error of some decibels.
    let sandbox = Sandbox::new();
    let causes = |duration: &str, threshold_db: f64| {
        let settings = [
            &format!("time.duration={duration}")[..],
            &format!("link.other.threshold={threshold_db}dB"),
            "station.neighbour.antenna={ gain = '45 dBi', pointing_error = 0.4 }",
        ];
        let links = sandbox.simulate(&[OVERHEAD, IN_LINE], &settings);
        let cause = |table, column| sandbox.table(table).texts(column).concat();
        (
            links,
            cause("out/summary", "worst_cause"),
            cause("out/outages", "cause"),
        )
    };
    let path_db = |links: &Table| {
        largest(links.numbers("down_free_space_db")) - least(links.numbers("down_free_space_db"))
    };
    let (links, worst, _) = causes("1min", 0.0);
    let pointing_db = links.first("down_pointing_db");
    near(links.first("impairment_db"), pointing_db, 1e-9);
    assert!(pointing_db > path_db(&links).max(1.0) && worst == "pointing");

    let (links, worst, _) = causes("5min", 0.0);
    assert!(pointing_db < path_db(&links) && worst == "path loss");
    let lowest_db = least(links.numbers("sinr_db"));
    assert_eq!(causes("5min", lowest_db + 1.9 * pointing_db).2, "pointing");
    assert_eq!(causes("5min", lowest_db + 2.1 * pointing_db).2, "path loss");
}
