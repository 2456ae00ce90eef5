//! Beams that users share: their interference, their time and their maps.

use crate::scenes::*;
use crate::support::{Sandbox, Table, shared};

/// Seven beams 1 degree wide and 1 degree apart, so that each is 12 dB down on its neighbours' axes.
const SEVEN: &str = "constellation.geo.payload={ beams = { rings = 1, spacing = '1 deg' }, \
    transmit_antenna = { gain = '40 dBi', beamwidth = 1 }, receive_antenna = { gain = '40 dBi', beamwidth = 1 }, power = '100 W' }";

/// What a matched filter with a roll-off of 0.5 takes of a like carrier, `1 - rolloff / 4`.
const ADMITTED: f64 = 0.875;

/// A station on the equator, which the geostationary satellite sees so far east of its nadir.
fn station(name: &str, off_nadir_deg: f64) -> String {
    let angle = off_nadir_deg.to_radians();
    let longitude = ((GEO_KM / EARTH_KM * angle.sin()).asin() - angle).to_degrees();
    format!(
        "[[station]]\nname = '{name}'\nlatitude = 0\nlongitude = {longitude}\nantenna.gain = '45 dBi'\npower = '10 W'\n"
    )
}

/// QPSK at 10 MBd, which is 20 Mbit/s.
fn link(end: &str, station: &str, more: &str) -> String {
    let hop = if end == "to" {
        "downlink = '20 GHz'"
    } else {
        "uplink = '30 GHz'"
    };
    format!(
        "[[link]]\nname = '{station}'\nvia = 'geo'\n{end} = '{station}'\n{hop}\nmodem.symbol_rate = '10 MBd'\nthreshold = '0 dB'\n{more}\n"
    )
}

const SHELL: &str = r#"
time = { start = "2026-03-20T00:00:00Z", duration = "4 min", step = "5 s" }
baseband = { mode = "analytic" }
weather = { kind = "vacuum" }
station = [{ name = "users", area = { latitude = 48, longitude = 10, radius = "150 km", count = 40 }, min_elevation = 35 }]
link = [{ name = "l", via = "leo", to = "users", downlink = "12 GHz", modem.symbol_rate = "50 MBd", acm = "dvb-s2", demand = "20 Mbit/s" }]

[[constellation]]
name = "leo"
walker = { satellites = 1584, planes = 72, phasing = 1, altitude = "550 km", inclination = 53 }
payload = { transmit_antenna = { diameter = "0.15 m" }, power = "5 W" }
"#;

fn beams(keys: &str) -> String {
    format!("constellation.leo.payload.beams={{ reuse = 3, {keys} }}")
}

/// The sums of a column over the rows that agree in some others.
fn sums(table: &Table, by: &[&str], column: &str) -> Vec<f64> {
    let (keys, mut sums): (Vec<_>, _) = (
        by.iter().map(|key| table.texts(key)).collect(),
        std::collections::BTreeMap::<Vec<&str>, f64>::new(),
    );
    for (row, value) in table.numbers(column).into_iter().enumerate() {
        *sums
            .entry(keys.iter().map(|key| &*key[row]).collect())
            .or_default() += value;
    }
    sums.into_values().collect()
}

#[test]
fn every_lit_beam_of_a_colour_interferes() {
    let sandbox = Sandbox::new();
    let parts = [OVERHEAD, &link("to", "here", "")];
    let links = sandbox.simulate(&parts, &[SEVEN]);
    near(links.first("down_ci_db"), 12.0 - db(6.0 * ADMITTED), 0.005);
    assert_eq!(
        [
            links.first("down_beam"),
            links.first("down_pointing_db").round()
        ],
        [0.0, 0.0]
    );
    assert_eq!(
        sandbox.table("out/beams").numbers("users"),
        [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    );
    assert_eq!(sandbox.table("out/interference").texts("kind"), ["beam"; 6]);

    // Of four colours, two neighbours have its frequency, in the other hand and so 30 dB down.
    let with = |key: &str| {
        sandbox
            .simulate(
                &parts,
                &[SEVEN, &format!("constellation.geo.payload.beams.{key}")],
            )
            .first("down_ci_db")
    };
    near(with("reuse=4"), 42.0 - db(2.0 * ADMITTED), 0.005);
    assert!(with("reuse=3").is_nan() && with("lit=demand").is_nan());
}

#[test]
fn the_time_of_a_beam_is_shared_as_by_hand() {
    let sandbox = Sandbox::new();
    let stations = [station("a", 0.1), station("b", -0.1), station("c", 1.0)].concat();
    let links = [
        link("to", "here", "demand = '2 Mbit/s'"),
        link("to", "a", ""),
        link("to", "b", "demand = '15 Mbit/s'"),
        link("to", "c", "demand = '5 Mbit/s'"),
    ]
    .concat();
    let parts = [OVERHEAD, &stations, &links];
    let rates = |more: &[&str]| {
        Vec::from_iter(
            sandbox
                .simulate(&parts, &[&[SEVEN], more].concat())
                .numbers("throughput_bit_s")
                .iter()
                .map(|rate| (rate / 1e3).round()),
        )
    };
    assert_eq!(rates(&[]), [2000.0, 9000.0, 9000.0, 5000.0]);
    let (beams, system) = (sandbox.table("out/beams"), sandbox.table("out/capacity"));
    assert_eq!(beams.numbers("load_percent")[..3], [100.0, 25.0, 0.0]);
    near(beams.first("unmet_bit_s"), 6e6, 1.0);
    near(system.first("throughput_bit_s"), 25e6, 1.0);
    assert_eq!(
        [system.first("users"), system.first("demand_bit_s")],
        [4.0, 22e6]
    );
    assert_eq!(
        sandbox.table("out/summary").numbers("unmet_percent")[2],
        40.0
    );

    // One amplifier hops between the two beams, and each user who wants more has a third of what is left.
    assert_eq!(
        rates(&["constellation.geo.payload.beams.max_lit=1"]),
        [2000.0, 6500.0, 6500.0, 5000.0]
    );
    near(sandbox.table("out/beams").first("lit_percent"), 75.0, 1e-9);
    assert!(
        sandbox
            .table("out/links")
            .numbers("down_ci_db")
            .iter()
            .all(|ci| ci.is_nan())
    );

    // With twice the bits to a symbol, `a` needs half the time of `b` for the same rate.
    let unlike = [
        "link.b.modem.modulation=bpsk",
        "constellation.geo.payload.beams.sharing=rate",
    ];
    assert_eq!(rates(&unlike), [2000.0, 6000.0, 6000.0, 5000.0]);
}

#[test]
fn on_the_uplink_only_one_user_of_each_other_beam_sends() {
    let sandbox = Sandbox::new();
    let stations = [station("a", 0.1), station("b", 1.0), station("c", 1.0)].concat();
    let own = [link("from", "here", ""), link("from", "a", "")].concat();
    assert!(
        sandbox
            .simulate(&[OVERHEAD, &stations, &own], &[SEVEN])
            .first("up_ci_db")
            .is_nan()
    );
    let others = |more: &str| [link("from", "b", more), link("from", "c", more)].concat();
    let links = sandbox.simulate(&[OVERHEAD, &stations, &own, &others("")], &[SEVEN]);
    near(links.first("up_ci_db"), 12.0 - db(ADMITTED), 0.02);
    near(links.first("throughput_bit_s"), 10e6, 1.0);

    // Where they need a fifth of their beam's time together, they are met so often.
    let links = sandbox.simulate(
        &[OVERHEAD, &stations, &own, &others("demand = '2 Mbit/s'")],
        &[SEVEN, "time.duration=10000 s"],
    );
    let met = links
        .only("link", "here")
        .numbers("up_ci_db")
        .iter()
        .filter(|ci| ci.is_finite())
        .count();
    near(met as f64 / 1000.0, 0.2, 0.04);
}

#[test]
fn a_gateway_feeds_a_group_over_a_beam_of_its_own() {
    let sandbox = Sandbox::new();
    let users = "[[station]]\nname = 'users'\narea = { latitude = 0, longitude = 0, radius = '700 km', count = 20 }\n";
    let links = sandbox.simulate(&[OVERHEAD, users, BENT_PIPE], &[SEVEN, "link.own.to=users"]);
    assert!(
        links
            .numbers("up_beam")
            .iter()
            .chain(&links.numbers("up_ci_db"))
            .all(|value| value.is_nan())
    );
    assert!(largest(links.numbers("down_beam")) > 0.0);
    assert_eq!(sandbox.table("out/groups").texts("kind"), ["shared"]);
}

#[test]
fn the_strongest_neighbours_are_real_signals() {
    let sandbox = Sandbox::new();
    let parts = [
        OVERHEAD,
        &station("a", 0.15),
        &link("to", "a", "demand = '5 Mbit/s'"),
    ];
    let settings = [
        SEVEN,
        "constellation.geo.payload.beams={ file = 'two.csv' }",
        "baseband.mode=waveform",
        "baseband.errors=10000",
        "link.a.modem.sync=ideal",
    ];
    let links = sandbox
        .write("two.csv", "u,v\n0,0\n0.01745,0\n")
        .simulate(&parts, &settings);
    near(db(links.first("evm").powi(2)), -links.first("sinr_db"), 0.2);
    assert_eq!(
        [
            links.first("throughput_bit_s"),
            sandbox.table("out/beams").first("throughput_bit_s")
        ],
        [5e6; 2]
    );
    // A QPSK neighbour is bounded, as noise is not.
    let as_noise = sandbox.simulate(
        &parts,
        &[&settings[..], &["interference.signals=0"]].concat(),
    );
    assert!(as_noise.first("bit_errors") > 3.0 * links.first("bit_errors").max(20.0));
}

#[test]
fn no_beam_gives_out_more_time_than_it_has_whatever_the_threads_and_shards() {
    let layouts = [
        "rings = 4, hysteresis = '2 dB'",
        "rings = 4, max_lit = 2, sharing = 'rate'",
        "rings = 2, fixed_to = 'earth', centre = { latitude = 48, longitude = 10 }, max_lit = 2",
    ];
    for (layout, most_lit) in layouts.into_iter().zip([61.0, 2.0, 2.0]) {
        let (sandbox, setting) = (Sandbox::new(), beams(layout));
        let links = sandbox.simulate(&[SHELL], &[&setting]);
        let lit = sandbox.table("out/beams");
        assert!(
            lit.numbers("load_percent")
                .iter()
                .zip(lit.numbers("lit_percent"))
                .all(|(load, lit)| *load <= lit && lit <= 100.0)
        );
        near(
            largest(sums(&lit, &["tick", "satellite"], "lit_percent")),
            100.0 * most_lit,
            1e-6,
        );
        assert!(
            largest(sums(
                &links,
                &["tick", "satellite", "down_beam"],
                "time_share_percent"
            )) < 100.0 + 1e-9
        );
        for table in ["beams", "loads", "capacity"] {
            let totals = sums(
                &sandbox.table(&format!("out/{table}")),
                &["tick"],
                "throughput_bit_s",
            );
            totals
                .iter()
                .zip(sums(&links, &["tick"], "throughput_bit_s"))
                .for_each(|(total, sum)| near(*total, sum, 1.0));
        }
        for shard in ["2/3", "0/3", "1/3"] {
            sandbox.ok(&[
                "run",
                "scenario.toml",
                "--out",
                "cut",
                "--threads",
                "1",
                "--shard",
                shard,
                "--set",
                &setting,
            ]);
        }
        sandbox.ok(&["finish", "cut", "--no-report"]);
        for table in ["links", "beams", "capacity", "handovers", "summary"] {
            assert!(
                sandbox.table(&format!("out/{table}")) == sandbox.table(&format!("cut/{table}")),
                "{layout}: {table}"
            );
        }
    }
}

#[test]
fn hysteresis_holds_a_user_in_a_weaker_beam_and_cells_on_the_earth_hold_it_always() {
    let sandbox = Sandbox::new();
    let run = |keys: &str| {
        (
            sandbox
                .simulate(&[SHELL], &[&beams(keys)])
                .numbers("down_pointing_db"),
            sandbox
                .table("out/summary")
                .numbers("beam_handovers")
                .iter()
                .sum::<f64>(),
        )
    };
    let (prompt, changes) = run("rings = 4");
    let handovers = sandbox.table("out/handovers");
    let within = handovers
        .texts("from_satellite")
        .into_iter()
        .zip(handovers.texts("to_satellite"))
        .filter(|(from, to)| from == to);
    assert!(changes > 100.0 && within.count() as f64 == changes);
    let (held, _) = run("rings = 4, hysteresis = '3 dB'");
    let more = || held.iter().zip(&prompt).map(|(held, prompt)| held - prompt);
    assert!(least(more()) == 0.0 && (2.8..=3.0).contains(&largest(more())));
    let (_, in_cells) =
        run("rings = 2, fixed_to = 'earth', centre = { latitude = 48, longitude = 10 }");
    assert!(in_cells < changes / 10.0);
}

#[test]
fn a_user_without_a_free_beam_is_out_for_that_reason() {
    let sandbox = Sandbox::new();
    let parts = [
        OVERHEAD,
        &station("a", 3.0),
        &station("b", 6.0),
        &link("to", "here", ""),
        &link("to", "a", ""),
        &link("to", "b", "demand = '1 Mbit/s'"),
    ];
    let links = sandbox.simulate(
        &parts,
        &[
            "constellation.geo.payload.max_links=2",
            "time.duration=30 s",
        ],
    );
    assert_eq!(links.texts("link"), ["here", "a", "here", "a", "here", "a"]);
    assert_eq!(
        sandbox.table("out/outages").texts("cause"),
        ["no free beam"]
    );
    assert_eq!(
        sandbox.table("out/summary").numbers("blocked_percent"),
        [0.0, 0.0, 100.0]
    );
    let system = sandbox.table("out/capacity");
    assert_eq!(
        [system.first("blocked"), system.first("unmet_bit_s")],
        [1.0, 1e6]
    );

    // Under a shell, those whom the highest satellite turns away take the next.
    let links = sandbox.simulate(&[SHELL], &["constellation.leo.payload.max_links=4"]);
    let loads = sandbox.table("out/loads");
    assert!(
        largest(loads.numbers("users")) == 4.0
            && least(sandbox.table("out/capacity").numbers("satellites")) > 1.0
    );
    assert_eq!(links.rows() + sandbox.table("out/blocked").rows(), 40 * 48);
}

#[test]
fn beams_without_users_count_toward_the_epfd() {
    let sandbox = Sandbox::new();
    let low = "[[constellation]]\nname = 'leo'\norbits = [{ name = 'l', altitude = '1000 km', inclination = 0, node_longitude = 0 }]\n\
        payload = { transmit_antenna = { gain = '20 dBi', beamwidth = 10 }, beams = { rings = 1, spacing = '10 deg' } }\n\
        [[link]]\nname = 'low'\nvia = 'leo'\nto = 'here'\ndownlink = '20 GHz'\nmodem.symbol_rate = '10 MBd'\n";
    let with = |rings: &str| {
        sandbox
            .simulate(
                &[OVERHEAD, DOWNLINK, low],
                &[&format!("constellation.leo.payload.beams.rings={rings}")],
            )
            .only("link", "own")
    };
    let (one, seven) = (with("0"), with("1"));
    // 100 W of EIRP from 1,000 km, of which 40 kHz in 10 MHz.
    near(
        one.first("epfd_dbw_m2"),
        db(100.0 / (4.0 * std::f64::consts::PI * 1e12) * 4e-3),
        0.01,
    );
    for column in ["epfd_dbw_m2", "down_in_db"] {
        near(
            seven.first(column) - one.first(column),
            db(1.0 + 6.0 * ratio(-12.0)),
            0.01,
        );
    }
}

#[test]
fn a_map_has_what_a_station_there_would_get_and_the_contours_go_out() {
    let sandbox = Sandbox::new();
    let parts = [OVERHEAD, &link("to", "here", "")];
    let links = sandbox.simulate(
        &parts,
        &[
            SEVEN,
            "station.here.latitude=2",
            "station.here.longitude=-4",
        ],
    );
    sandbox.ok(&["czml", "out"]);
    let scene = sandbox.json("out/run.czml");
    let ellipses: Vec<_> = scene
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|packet| packet.get("ellipse"))
        .collect();
    let radius_km = (GEO_KM - EARTH_KM) * 0.5f64.to_radians();
    assert_eq!(ellipses.len(), 7);
    near(
        ellipses[0]["semiMinorAxis"]["number"][1].as_f64().unwrap() / 1e3,
        radius_km,
        0.5,
    );

    sandbox.ok(&[
        "coverage",
        "scenario.toml",
        "--out",
        "map",
        "--link",
        "here",
        "--region",
        "-10,10,-10,10",
        "--set",
        SEVEN,
    ]);
    let map = sandbox.table("map/coverage");
    let point = map
        .only("latitude_deg", "2.0")
        .only("longitude_deg", "-4.0");
    assert_eq!(map.rows(), 121);
    near(point.first("sinr_db"), links.first("sinr_db"), 1e-9);
    assert_eq!(
        point.first("throughput_bit_s"),
        links.first("link_rate_bit_s")
    );
    let flux = 60.0 - db(4.0 * std::f64::consts::PI * ((GEO_KM - EARTH_KM) * 1e3).powi(2)) - 10.0;
    near(largest(map.numbers("pfd_dbw_m2")), flux, 0.01);
    let contours = sandbox.json("map/contours.geojson");
    let ring = contours["features"][0]["geometry"]["coordinates"][0]
        .as_array()
        .unwrap();
    assert!(contours["features"].as_array().unwrap().len() == 7 && ring[0] == ring[ring.len() - 1]);
    for corner in ring {
        let [longitude, latitude] = [0, 1].map(|axis| corner[axis].as_f64().unwrap());
        near(
            longitude.hypot(latitude).to_radians() * EARTH_KM,
            radius_km,
            1.0,
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_shipped_scenarios_meet_the_calibration_of_3gpp() {
    let sandbox = Sandbox::new();
    let published = |file: &str| {
        Vec::from_iter(
            csv::Reader::from_path(shared(&format!(
                "reference/ntn/tr38821_calibration_{file}.csv"
            )))
            .unwrap()
            .deserialize::<[f64; 10]>()
            .map(Result::unwrap),
        )
    };
    let tables = [("down", published("dl"), 0.5), ("up", published("ul"), 1.0)];
    for case in 1..=15 {
        let links = sandbox.study(&format!("ntn/ntn-{case:02}"), &[]);
        let is_ka = !matches!(case, 4 | 5 | 9 | 10 | 14 | 15);
        let satellite_dbi =
            [[30.0, 38.5], [51.0, 58.5]][usize::from(case <= 5)][usize::from(is_ka)];
        for (hop, table, tolerance_db) in tables
            .iter()
            .filter(|table| table.0 == "down" || !matches!(case, 1 | 5))
        {
            let sender_dbi = if *hop == "down" {
                satellite_dbi
            } else {
                43.2 * f64::from(is_ka)
            };
            let column = |name: &str| {
                let counted = links
                    .texts("link")
                    .into_iter()
                    .map(|link| link.starts_with(&format!("{hop}/")));
                Vec::from_iter(
                    links
                        .numbers(name)
                        .into_iter()
                        .zip(counted)
                        .filter(|row| row.1)
                        .map(|row| row.0),
                )
            };
            let coupling = column(&format!("{hop}_eirp_dbw"))
                .into_iter()
                .zip(column(&format!("{hop}_carrier_dbw")))
                .map(|(eirp, carrier)| eirp - sender_dbi - carrier);
            let ours = [
                coupling.collect(),
                column(&format!("{hop}_ci_db")),
                column("sinr_db"),
            ]
            .into_iter()
            .flat_map(|mut values| {
                values.sort_by(f64::total_cmp);
                [5, 50, 95].map(|percent| values[values.len() * percent / 100])
            });
            let gaps: Vec<_> = ours
                .zip(&table[case - 1][1..])
                .map(|(ours, theirs)| (ours - theirs).abs())
                .collect();
            println!(
                "{case} {hop}: {:.2?}",
                Vec::from_iter(gaps.chunks(3).map(|three| largest(three.to_vec())))
            );
            assert!(
                gaps.iter().all(|gap| gap <= tolerance_db),
                "case {case}, {hop}: {gaps:?}"
            );
        }
    }
}
