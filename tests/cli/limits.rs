//! The verdicts of `compliance`, against sums by hand and the checks of the formula sheet.

use crate::scenes::*;
use crate::support::Sandbox;
use crate::victims::{EMITTER, HEIGHT_KM, SHELL, VICTIM, spreading_db};

/// 36 dBW in 250 MHz from 550 km give -113.78 dB(W/m²) in 1 MHz.
#[test]
fn a_downlink_has_its_flux_density_and_its_margin() {
    let (sandbox, low) = (
        Sandbox::new(),
        OVERHEAD.replace(
            "geostationary = [{ name = \"g\", longitude = 0 }]",
            "orbits = [{ altitude = '550 km', inclination = 53, node_longitude = 0 }]",
        ),
    );
    let settings = [
        "constellation.geo.payload.power=-4dBW",
        "link.own.modem={ symbol_rate = '250 MBd' }",
        "link.own.downlink=11.2GHz",
    ];
    let link = sandbox.simulate(&[&low, DOWNLINK], &settings);
    near(link.first("down_pfd_dbw_m2"), -113.78, 0.01);
    near(link.first("down_pfd_margin_db"), -116.0 + 113.78, 0.01);
    let row = sandbox.table("out/compliance");
    assert_eq!(
        [
            row.texts("quantity"),
            row.texts("verdict"),
            row.texts("source"),
            row.texts("station")
        ],
        [["pfd"], ["broken"], ["RR Table 21-4"], ["here"]]
    );
    near(row.first("margin_db"), -2.22, 0.01);
    assert_eq!(sandbox.run(&["finish", "out", "--strict"]).code, Some(3));

    // A geostationary satellite has its limit in 4 kHz, and at 20 GHz none.
    let link = sandbox.simulate(&[OVERHEAD, DOWNLINK], &["link.own.downlink=11.2GHz"]);
    near(
        link.first("down_pfd_dbw_m2"),
        50.0 + db(4e3 / 10e6) - spreading_db(HEIGHT_KM),
        1e-3,
    );
    near(
        link.first("down_pfd_margin_db"),
        -140.0 - link.first("down_pfd_dbw_m2"),
        1e-9,
    );
    assert_eq!(sandbox.run(&["finish", "out", "--strict"]).code, Some(0));
    let link = sandbox.simulate(&[OVERHEAD, DOWNLINK], &[]);
    near(
        link.first("down_pfd_dbw_m2"),
        40.0 - spreading_db(HEIGHT_KM),
        1e-3,
    );
    assert!(link.first("down_pfd_margin_db").is_nan() && !sandbox.path("out/compliance").exists());
    let own = "link.own.pfd_limit={ reference_bandwidth = '1 MHz', points = [{ elevation = 0, pfd = '-125 dBW/m2' }] }";
    near(
        sandbox
            .simulate(&[OVERHEAD, DOWNLINK], &[own])
            .first("down_pfd_margin_db"),
        -165.0 + spreading_db(HEIGHT_KM),
        1e-3,
    );
    assert_eq!(
        sandbox.table("out/compliance").texts("status"),
        ["the user's own"]
    );
}

/// With the same gain everywhere, the limit's low corner at 5 degrees is what binds.
#[test]
fn a_wide_beam_is_held_to_its_limit_away_from_the_station() {
    let (sandbox, expected) = (
        Sandbox::new(),
        -150.0 - (50.0 + db(4e3 / 10e6) - spreading_db(slant_km(HEIGHT_KM, 5.0))),
    );
    let wide =
        "constellation.geo.payload.transmit_antenna={ gain = '40 dBi', pattern = 'isotropic' }";
    let row = sandbox.table_of(
        "compliance",
        &[OVERHEAD, DOWNLINK],
        &["link.own.downlink=11.2GHz", wide],
    );
    near(row.first("margin_db"), expected, 0.01);
    near(row.first("angle_deg"), 5.0, 1e-9);
    let emitter = [
        "emitter.leak.frequency=11.2GHz",
        "emitter.leak.bandwidth=10MHz",
        "emitter.leak.eirp=50dBW",
    ];
    near(
        sandbox
            .table_of("compliance", &[OVERHEAD, EMITTER], &emitter)
            .first("margin_db"),
        expected,
        0.01,
    );
}

/// The side lobes of S.580 are `29 - 25 lg φ`, and the envelope of 25.218(f) is `15 - 25 lg φ` in 4 kHz.
#[test]
fn an_uplink_is_held_to_its_off_axis_envelope() {
    let own = "link.own.off_axis_limit={ reference_bandwidth = '4 kHz', points = [{ angle = 2, eirp_density = '7.474 dBW/4kHz' }, { angle = 20, eirp_density = '-17.526 dBW/4kHz' }, { angle = 20, eirp_density = '0 dBW/4kHz' }] }";
    let settings = [
        "link.own.uplink=14.2GHz",
        "station.here.antenna={ diameter = '3 m', pattern = 's580' }",
        own,
    ];
    let sandbox = Sandbox::new();
    let row = sandbox
        .table_of("compliance", &[OVERHEAD, BENT_PIPE], &settings)
        .only("quantity", "off-axis");
    near(
        row.first("margin_db"),
        15.0 - 29.0 - (10.0 + db(4e3 / 10e6)),
        0.01,
    );
    let built_in = sandbox
        .table_of("compliance", &[OVERHEAD, BENT_PIPE], &settings[..2])
        .only("quantity", "off-axis");
    assert!(
        built_in.texts("source")[0].starts_with("CFR 25.218")
            && built_in.first("margin_db") <= row.first("margin_db") + 0.01
    );
}

#[test]
fn the_epfd_up_and_between_satellites_is_that_of_a_sum_by_hand() {
    let low = "[[constellation]]\nname = 'low'\norbits = [{ altitude = '1000 km', inclination = 53, node_longitude = 0 }]\n";
    let victim = |criterion: &str, ghz: f64| {
        format!(
            "[[victim]]\nname = 'ear'\nsatellite = 'g'\nfrequency = '{ghz} GHz'\ncriterion = '{criterion}'\n"
        )
    };
    let sandbox = Sandbox::new();
    let up = "[[link]]\nname = 'up'\nfrom = 'here'\nvia = 'low'\nuplink = '14.2 GHz'\nmodem = { symbol_rate = '10 MBd' }\n";
    let row = sandbox.table_of(
        "compliance",
        &[OVERHEAD, low, up, &victim("epfd-up", 14.2)],
        &[],
    );
    near(
        row.first("level_db"),
        55.0 + db(40e3 / 10e6) - spreading_db(HEIGHT_KM),
        0.01,
    );
    assert_eq!(
        [
            row.texts("quantity"),
            row.texts("system"),
            row.texts("verdict")
        ],
        [["epfd up"], ["low"], ["broken"]]
    );
    near(row.first("allowed"), -160.0, 1e-9);
    let emitter = EMITTER
        .replace("\"geo\"", "'low'")
        .replace("20 GHz", "11 GHz")
        .replace("30 dBW", "20 dBW");
    let row = sandbox
        .table_of(
            "compliance",
            &[
                OVERHEAD,
                low,
                &emitter,
                &victim("epfd-inter-satellite", 11.0),
            ],
            &[],
        )
        .only("quantity", "epfd inter-satellite");
    near(
        row.first("level_db"),
        20.0 + db(40e3 / 40e6) - spreading_db(HEIGHT_KM - 1000.0),
        0.01,
    );
    // It is under its limit, for ten seconds of one orbit.
    assert!(row.first("margin_db") > 0.0 && row.texts("verdict") == ["unresolved"]);
    assert_eq!(sandbox.run(&["finish", "out", "--strict"]).code, Some(4));
}

#[test]
fn a_run_too_coarse_or_too_short_for_a_limit_does_not_meet_it() {
    let faint = "[[emitter]]\nname = 'e'\nconstellation = 'leo'\nfrequency = '11.5 GHz'\nbandwidth = '100 MHz'\neirp = '-60 dBW'\n\
        [[victim]]\nname = 'dish'\nstation = 'site'\ntoward = { longitude = 10 }\nfrequency = '11.5 GHz'\ncriterion = 'epfd-down'\n";
    let judged = |settings: &[&str]| {
        let small = [
            "station.site.antenna.diameter=0.6m",
            "constellation.leo.walker={ satellites = 4, planes = 2, phasing = 1, altitude = '1000 km', inclination = 53 }",
        ];
        let row = Sandbox::new()
            .table_of("compliance", &[SHELL, faint], &[&small, settings].concat())
            .only("quantity", "epfd");
        assert!(row.first("margin_db") > 20.0);
        [row.texts("verdict").remove(0), row.texts("note").remove(0)]
    };
    assert_eq!(judged(&["time.duration=3d", "time.step=30s"]), ["met", ""]);
    for (settings, why) in [
        (&["time.duration=3h", "time.step=30s"][..], "takes a run of"),
        (
            &[
                "time.duration=3d",
                "time.step=30s",
                "interference.fine_steps=false",
            ],
            "takes a run of",
        ),
        (
            &["time.duration=400d", "time.step=100s"],
            "S.1503 asks for steps",
        ),
    ] {
        let [verdict, note] = judged(settings);
        assert!(
            verdict == "unresolved" && note.contains(why),
            "{verdict}: {note}"
        );
    }
}

#[test]
fn an_in_criterion_is_judged_at_its_share_of_the_time() {
    // The jammer is on for 15 % of 1,000 ticks.
    let jammer = "[[jammer]]\nname = 'rogue'\nsatellite = 'g'\nfrequency = '20 GHz'\neirp = '60 dBW'\nschedule = [{ end = '1500 s' }]\n";
    let criteria = "victim.ear.criterion=[{ in = '-10 dB', exceeded = '20 %' }, { in = '-10 dB', exceeded = '10 %' }, { in = '40 dB', exceeded = '0.1 %' }]";
    let rows = Sandbox::new().table_of(
        "compliance",
        &[OVERHEAD, VICTIM, jammer],
        &[criteria, "time.duration=10000s"],
    );
    assert_eq!(rows.texts("verdict"), ["met", "broken", "unresolved"]);
    near(
        rows.numbers("margin_db")[1],
        -10.0 - (90.0 - free_space_db(HEIGHT_KM, 20.0) - noise_dbw(100.0, 20e6)),
        0.01,
    );
}

/// By S.2131, a steady C/N of 10 dB loses 2.21 % at an I/N of -12.2 dB, and 3.58 % at -10 dB.
#[test]
fn lost_throughput_is_that_of_the_sheet_and_rain_adds_outage() {
    let sandbox = Sandbox::new();
    let plain = sandbox.simulate(&[OVERHEAD, DOWNLINK], &[]);
    let power = format!(
        "constellation.geo.payload.power={}dBW",
        20.0 - plain.first("down_cn_db")
    );
    let run = |in_db: f64, more: &[&str]| {
        let eirp = format!(
            "emitter.leak.eirp={}dBW",
            60.0 - plain.first("down_cn_db") - 10.0 + in_db + db(4.0)
        );
        sandbox.table_of(
            "compliance",
            &[OVERHEAD, DOWNLINK, EMITTER],
            &[&[&*power, &eirp, "link.own.acm=dvb-s2"], more].concat(),
        )
    };
    for (in_db, percent, verdict) in [(-12.2, 2.21, "met"), (-10.0, 3.58, "broken")] {
        let row = run(in_db, &["link.own.protection={ efficiency = 's2131' }"])
            .only("quantity", "throughput loss");
        near(row.first("worst"), percent, 0.01);
        assert_eq!(
            [row.texts("verdict"), row.texts("status")],
            [[verdict], ["from memory"]]
        );
    }
    // Interference that does not fade costs as much outage as so much less power would.
    let rain = [
        "weather.kind=clear",
        "station.here.climate=temperate",
        "link.own.protection={ rule = 'fcc-2026', interference_fades = false }",
    ];
    let rise = run(-3.0, &rain).only("quantity", "outage").first("worst");
    let yearly = |loss_db: f64| {
        let loss = format!("link.own.downlink_losses={loss_db}dB");
        sandbox
            .table_of(
                "summary",
                &[OVERHEAD, DOWNLINK],
                &[&power, &loss, "link.own.acm=dvb-s2", rain[0], rain[1]],
            )
            .first("yearly_availability_percent")
    };
    let in_db = {
        run(-3.0, &rain);
        sandbox.table("out/links").first("down_in_db")
    };
    let expected = yearly(0.0) - yearly(db(1.0 + ratio(in_db)));
    near(rise / expected, 1.0, 0.03);
}
