//! Selection policies and the whole-run tables, against the table of all visible satellites.

use crate::scenes::*;
use crate::support::{Sandbox, Table};
use std::collections::BTreeMap;

const IRIDIUM: &str = r#"
time = { duration = "3 h", step = "20 s" }
weather = { kind = "vacuum" }
baseband = { mode = "analytic" }
constellation = [{ name = "leo", preset = "iridium" }]
station = [{ name = "north", latitude = 64, longitude = -22, min_elevation = 5 }, { name = "near", latitude = 62, longitude = -7, min_elevation = 5 }]
link = [{ name = "own", from = "near", to = "north", uplink = "29 GHz", downlink = "19 GHz" }]
"#;

/// Each tick's satellites, with a score of each.
type Scores = BTreeMap<i64, Vec<(String, f64)>>;

fn scores(links: &Table, score: Vec<f64>) -> Scores {
    let mut all = Scores::new();
    for ((tick, satellite), score) in links
        .integers("tick")
        .into_iter()
        .zip(links.texts("satellite"))
        .zip(score)
    {
        all.entry(tick).or_default().push((satellite, score));
    }
    all
}

fn of_both(links: &Table, column: &str, combine: fn(f64, f64) -> f64) -> Vec<f64> {
    links
        .numbers(&format!("up_{column}"))
        .into_iter()
        .zip(links.numbers(&format!("down_{column}")))
        .map(|(up, down)| combine(up, down))
        .collect()
}

/// Follows the best score, but keeps a satellite until a rival is better by more than the hysteresis.
fn follow(all: &Scores, hysteresis: f64) -> Vec<String> {
    let (mut held, mut last_tick) = (String::new(), -1);
    let choose = |(&tick, seen): (&i64, &Vec<(String, f64)>)| {
        let merit = |(name, score): &(String, f64)| {
            score
                + if *name == held && tick == last_tick + 1 {
                    hysteresis
                } else {
                    0.0
                }
        };
        (held, last_tick) = (
            seen.iter()
                .max_by(|a, b| merit(a).total_cmp(&merit(b)))
                .unwrap()
                .0
                .clone(),
            tick,
        );
        held.clone()
    };
    all.iter().map(choose).collect()
}

#[test]
fn each_policy_picks_what_it_says() {
    let sandbox = Sandbox::new();
    let all = sandbox.simulate(&[IRIDIUM], &[]);
    let elevations = scores(&all, of_both(&all, "elevation_deg", f64::min));
    let nearness = scores(&all, of_both(&all, "range_km", |up, down| -up - down));
    let sinrs = scores(&all, all.numbers("sinr_db"));
    let mut seen = Vec::new();
    for (policy, hysteresis, expected) in [
        ("highest", None, follow(&elevations, 0.0)),
        ("highest", Some("8"), follow(&elevations, 8.0)),
        ("nearest", None, follow(&nearness, 0.0)),
        ("nearest", Some("900 km"), follow(&nearness, 900.0)),
        ("best-sinr", None, follow(&sinrs, 0.0)),
        ("best-sinr", Some("3 dB"), follow(&sinrs, 3.0)),
        ("stay-until-set", None, follow(&elevations, 1e6)),
    ] {
        let policy = format!("link.own.select={policy}");
        let hysteresis = hysteresis.map(|value| format!("link.own.hysteresis={value}"));
        let settings: Vec<&str> = [Some(&policy), hysteresis.as_ref()]
            .into_iter()
            .flatten()
            .map(String::as_str)
            .collect();
        assert_eq!(
            sandbox.simulate(&[IRIDIUM], &settings).texts("satellite"),
            expected,
            "{settings:?}"
        );
        seen.push(expected);
    }
    assert!(seen.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn the_longest_remaining_outlasts_its_rivals() {
    let sandbox = Sandbox::new();
    let all = sandbox.simulate(&[IRIDIUM], &[]);
    let visible = scores(&all, all.numbers("sinr_db"));
    let sets = |name: &str, from: i64| {
        (from..)
            .find(|tick| {
                !visible
                    .get(tick)
                    .is_some_and(|seen| seen.iter().any(|(seen, _)| seen == name))
            })
            .unwrap()
    };
    let links = sandbox.simulate(&[IRIDIUM], &["link.own.select=longest-remaining"]);
    let chosen: Vec<_> = links
        .integers("tick")
        .into_iter()
        .zip(links.texts("satellite"))
        .collect();
    let spells: Vec<_> = chosen.chunk_by(|a, b| a.1 == b.1).collect();
    assert!(spells.len() > 10);
    for spell in spells {
        let (tick, name) = &spell[0];
        assert_eq!(
            Some(sets(name, *tick)),
            visible[tick]
                .iter()
                .map(|(rival, _)| sets(rival, *tick))
                .max()
        );
        assert_eq!(spell.last().unwrap().0 + 1, sets(name, *tick));
    }
}

#[test]
fn a_link_holds_as_many_satellites_as_it_is_told() {
    let sandbox = Sandbox::new();
    let all = sandbox.simulate(&[IRIDIUM], &[]);
    assert!(
        all.numbers("down_in_db").iter().all(|level| level.is_nan()),
        "alternatives do not interfere"
    );
    let two = sandbox.simulate(
        &[IRIDIUM],
        &["link.own.select=highest", "link.own.satellites=2"],
    );
    let counts = |links: &Table, most| {
        scores(links, links.numbers("sinr_db"))
            .values()
            .map(|seen| seen.len().min(most))
            .collect::<Vec<_>>()
    };
    assert_eq!(counts(&two, usize::MAX), counts(&all, 2));
    assert!(
        two.texts("down_strongest_source")
            .contains(&"own".to_owned())
    );
}

#[test]
fn the_summary_follows_from_the_rows() {
    let sandbox = Sandbox::new();
    let links = sandbox.simulate(
        &[IRIDIUM],
        &[
            "link.own.select=highest",
            "station.north.min_elevation=25",
            "link.own.threshold=33dB",
        ],
    );
    let summary = sandbox.table("out/summary");
    let ticks = links.integers("tick");
    let sinr = links.numbers("sinr_db");
    let satellites = links.texts("satellite");
    let works: Vec<bool> = (0..540)
        .map(|tick| {
            ticks
                .iter()
                .position(|at| *at == tick)
                .is_some_and(|row| sinr[row] >= 33.0)
        })
        .collect();
    let outages: Vec<f64> = works
        .chunk_by(|a, b| a == b)
        .filter(|run| !run[0])
        .map(|run| 20.0 * run.len() as f64)
        .collect();
    let handovers = (1..ticks.len())
        .filter(|&row| ticks[row] == ticks[row - 1] + 1 && satellites[row] != satellites[row - 1])
        .count();
    assert!(ticks.len() < 540 && outages.len() > 5 && handovers > 2 && least(sinr.clone()) < 33.0);

    near(
        summary.first("visible_percent"),
        ticks.len() as f64 / 5.4,
        1e-9,
    );
    near(
        summary.first("availability_percent"),
        100.0 - outages.iter().sum::<f64>() / 108.0,
        1e-9,
    );
    assert_eq!(sandbox.table("out/outages").numbers("duration_s"), outages);
    assert_eq!(
        sandbox
            .table("out/outages")
            .numbers("gap_s")
            .iter()
            .sum::<f64>(),
        20.0 * (540 - ticks.len()) as f64
    );
    assert_eq!(
        [summary.first("outages"), summary.first("longest_outage_s")],
        [outages.len() as f64, largest(outages)]
    );
    assert_eq!(
        [
            summary.first("handovers") as usize,
            sandbox.table("out/handovers").rows()
        ],
        [handovers; 2]
    );
    assert_eq!(
        sandbox
            .table("out/contacts")
            .numbers("duration_s")
            .iter()
            .sum::<f64>(),
        20.0 * ticks.len() as f64
    );
    let median = |mut values: Vec<f64>| {
        *values
            .select_nth_unstable_by(ticks.len().div_ceil(2) - 1, f64::total_cmp)
            .1
    };
    near(summary.first("sinr_p50_db"), median(sinr), 0.005);
    near(
        summary.first("delay_p50_ms") / median(links.numbers("delay_ms")),
        1.0,
        0.0005,
    );
    near(
        summary.first("doppler_max_hz"),
        largest(of_both(&links, "doppler_hz", |up, down| {
            up.abs().max(down.abs())
        })),
        0.0,
    );
}

#[test]
fn a_group_makes_a_link_for_each_member() {
    let sandbox = Sandbox::new();
    let group = "[[station]]\nname = 'towns'\nfile = 'towns.csv'\n";
    sandbox.write(
        "towns.csv",
        "Name;Lat;Lng;Mask\nAccra;5,6;-0,2;\nOslo;59,9;10,8;30\n",
    );
    let links = sandbox.simulate(&[OVERHEAD, group, BENT_PIPE], &["link.own.to=towns"]);
    assert_eq!(
        [
            links.texts("link"),
            links.texts("from_station"),
            links.texts("to_station")
        ],
        [["own/Accra"], ["here"], ["Accra"]]
    );
    assert_eq!(
        sandbox.table("out/summary").texts("link"),
        ["own/Accra", "own/Oslo"]
    );
    assert_eq!(
        sandbox.table("out/summary").numbers("availability_percent")[1],
        0.0
    );
}

#[test]
fn a_link_without_a_satellite_says_why() {
    let why = |parts: &[&str], settings: &[&str]| {
        Sandbox::new()
            .write("scenario.toml", parts.concat())
            .run_file("scenario.toml", settings)
    };
    let polar = why(&[OVERHEAD, DOWNLINK], &["station.here.latitude=80"]);
    assert!(
        polar.contains("reaches about 1° of elevation, and the mask is 10°"),
        "{polar}"
    );
    assert!(why(&[IRIDIUM], &["station.near.latitude=-30"]).contains("km apart"));
    assert!(
        why(
            &[OVERHEAD, DOWNLINK],
            &["link.own.avoid.geostationary_arc=5"]
        )
        .contains("avoid")
    );
}
