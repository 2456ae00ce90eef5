//! Links with a group of stations, against the same stations one by one.

use crate::scenes::*;
use crate::support::{Sandbox, Table, shared};
use std::collections::BTreeMap;

const NETWORK: &str = r#"
time = { duration = "8 h", step = "10 s" }
weather = { kind = "vacuum", sun = false }
baseband = { mode = "analytic" }

[[constellation]]
name = "eo"
orbits = [{ altitude = "700 km", inclination = 98 }]
payload = { eirp = "20 dBW", transmit_antenna = { pattern = "isotropic" } }

[[station]]
name = "net"
file = "net.csv"
antenna = { diameter = "4 m" }

[[link]]
name = "x"
to = "net"
downlink = "8.2 GHz"
modem = { bit_rate = "40 Mbit/s", code_rate = "1/2" }
required_ebn0 = "4 dB"
"#;

/// Twelve stations round the Arctic, which is more than `diversity` takes.
fn arctic() -> Sandbox {
    let rows: Vec<_> = (0..12)
        .map(|k| format!("s{k},{},{}", 68 + k % 3 * 5, 30 * k - 170))
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write(
        "net.csv",
        format!("name,latitude,longitude\n{}", rows.join("\n")),
    );
    sandbox
}

/// The nearest station at each tick.
fn nearest(links: &Table) -> BTreeMap<i64, (f64, String)> {
    let mut all = BTreeMap::new();
    let rows = links.integers("tick").into_iter().zip(
        links
            .numbers("down_range_km")
            .into_iter()
            .zip(links.texts("to_station")),
    );
    for (tick, seen) in rows {
        let known = all.entry(tick).or_insert(seen.clone());
        if seen < *known {
            *known = seen;
        }
    }
    all
}

#[test]
fn a_broadcast_reaches_each_member_as_if_it_were_alone() {
    let sandbox = arctic();
    let alone = sandbox.simulate(&[NETWORK], &["interference.between_links=false"]);
    assert!(sandbox.simulate(&[NETWORK], &["link.group=broadcast"]) == alone);

    let (group, mut volumes) = (
        sandbox.table("out/groups"),
        sandbox.table("out/summary").numbers("volume_gbit"),
    );
    assert_eq!(sandbox.table("out/members").numbers("volume_gbit"), volumes);
    near(
        group.first("volume_gbit"),
        0.4 * nearest(&alone).len() as f64,
        1e-9,
    );
    volumes.sort_by(f64::total_cmp);
    near(group.first("member_volume_min_gbit"), volumes[0], 1e-9);
    near(
        group.first("member_volume_p50_gbit"),
        (volumes[5] + volumes[6]) / 2.0,
        1e-9,
    );
    near(
        group.first("member_volume_p95_gbit"),
        0.55 * volumes[10] + 0.45 * volumes[11],
        1e-9,
    );
}

#[test]
fn a_broadcast_is_one_carrier_to_other_links_and_to_its_transponder() {
    let sandbox = Sandbox::new();
    sandbox.write("homes.csv", "latitude,longitude\n0,0\n0,0.01\n0.01,0\n");
    let homes = "[[station]]\nname = 'homes'\nfile = 'homes.csv'\n";
    let television = BENT_PIPE
        .replace("\"own", "\"tv")
        .replace("to = \"here\"", "to = 'homes'\ngroup = 'broadcast'");
    let one = television.replace("'homes'", "'homes-1'");
    let shared = [
        "link.0.channel=a",
        "link.1.channel=a",
        "constellation.payload.amplifier=hughes-261h",
        "link.1.uplink=30.012GHz",
        "link.1.downlink=20.012GHz",
    ];
    for settings in [&[][..], &shared] {
        let single = sandbox.simulate(&[OVERHEAD, homes, BENT_PIPE, &one], settings);
        let all = sandbox.simulate(&[OVERHEAD, homes, BENT_PIPE, &television], settings);
        let (sinr, expected) = (all.numbers("sinr_db"), single.numbers("sinr_db"));
        (0..4).for_each(|row| near(sinr[row], expected[row.min(1)], 1e-3));
        assert_eq!(
            all.texts("up_strongest_source"),
            ["tv", "own", "own", "own"]
        );
    }
}

#[test]
fn the_best_member_carries_the_link_and_hands_it_on() {
    let sandbox = arctic();
    let expected = nearest(&sandbox.simulate(&[NETWORK], &["link.group=broadcast"]));
    let links = sandbox.simulate(&[NETWORK], &["link.group=best"]);
    assert_eq!(
        (links.rows(), nearest(&links)),
        (expected.len(), expected.clone())
    );

    let ticks: Vec<_> = expected
        .iter()
        .map(|(tick, (_, station))| (*tick, station.clone()))
        .collect();
    let changes = ticks
        .windows(2)
        .filter(|pair| pair[1].0 == pair[0].0 + 1 && pair[1].1 != pair[0].1);
    let (left, taken_up): (Vec<_>, Vec<_>) = changes
        .map(|pair| (pair[0].1.clone(), pair[1].1.clone()))
        .unzip();
    let (handovers, summary) = (sandbox.table("out/handovers"), sandbox.table("out/summary"));
    assert!(left.len() > 8);
    assert_eq!(summary.integers("handovers"), [left.len() as i64]);
    assert_eq!(
        (
            handovers.texts("from_station"),
            handovers.texts("to_station")
        ),
        (left, taken_up)
    );
    near(
        sandbox
            .table("out/members")
            .numbers("volume_gbit")
            .iter()
            .sum(),
        0.4 * ticks.len() as f64,
        1e-9,
    );

    let edges: Vec<_> = [-1]
        .into_iter()
        .chain(expected.keys().copied())
        .chain([2880])
        .collect();
    let gaps: Vec<_> = edges
        .windows(2)
        .map(|pair| 10.0 * (pair[1] - pair[0] - 1) as f64)
        .collect();
    let passes = 1 + gaps[1..gaps.len() - 1]
        .iter()
        .filter(|gap| **gap > 0.0)
        .count();
    near(summary.first("contacts_per_day"), 3.0 * passes as f64, 1e-9);
    near(
        summary.first("volume_per_day_gbit"),
        1.2 * ticks.len() as f64,
        1e-9,
    );
    near(summary.first("in_view_availability_percent"), 100.0, 0.0);
    for table in [summary, sandbox.table("out/groups")] {
        near(table.first("longest_gap_s"), largest(gaps.clone()), 0.0);
    }
}

#[test]
fn groups_are_summed_up_alike_in_sweeps_and_shards() {
    let sandbox = arctic();
    sandbox.write(
        "scenario.toml",
        [NETWORK, "[sweep]\n'link.group' = ['best', 'broadcast']"].concat(),
    );
    let printed = sandbox.ok(&["run", "--no-report"]).stdout;
    assert!(
        printed.starts_with("link")
            && printed.contains("contacts/day")
            && printed.contains("a member's availability"),
        "{printed}"
    );
    for shard in ["1/2", "0/2"] {
        sandbox.ok(&["run", "--out", "parts", "--shard", shard]);
    }
    sandbox.ok(&["finish", "parts", "--no-report"]);
    for table in ["groups", "members", "handovers"] {
        assert_eq!(
            sandbox.table(&format!("parts/{table}")),
            sandbox.table(&format!("out/{table}"))
        );
    }
    assert_eq!(
        sandbox.table("out/groups").texts("link_group"),
        ["best", "broadcast"]
    );
}

#[test]
fn members_that_drown_each_other_are_warned_of_once() {
    let sandbox = arctic();
    sandbox.write("scenario.toml", NETWORK);
    let warnings = |said: &str| said.matches("drown each other").count();
    let checked = sandbox.ok(&["check"]);
    assert!(
        warnings(&checked.stderr) == 1
            && checked.stderr.contains("group = \"best\"")
            && !checked.stdout.contains("sound")
    );
    assert_eq!(warnings(&sandbox.run_file("scenario.toml", &[])), 1);
    assert_eq!(
        warnings(&sandbox.run_file(
            "scenario.toml",
            &["constellation.payload.transmit_antenna={ gain = '35 dBi' }"]
        )),
        0
    );

    // Only the run shows it for two that are far apart, and share the passes over the pole.
    sandbox.write("net.csv", "latitude,longitude\n80,0\n80,180\n");
    assert_eq!(warnings(&sandbox.ok(&["check"]).stderr), 0);
    assert_eq!(warnings(&sandbox.run_file("scenario.toml", &[])), 1);
}

#[test]
#[ignore = "reads ../shared"]
fn the_case_of_a_ground_network_has_its_volumes() {
    let (sandbox, file) = (Sandbox::new(), shared("cases/ground-network/scenario.toml"));
    for (rate, share) in [("1", 1.0), ("1/2", 0.5)] {
        for (group, link, volume_gbit) in [("broadcast", "x/Kiruna", 278.7), ("best", "x", 426.6)] {
            sandbox.run_file(
                &file,
                &[
                    &format!("link.group={group}"),
                    &format!("link.modem.code_rate={rate}"),
                    "baseband.max_bits=2000",
                ],
            );
            near(
                sandbox
                    .table("out/summary")
                    .only("link", link)
                    .first("volume_gbit"),
                share * volume_gbit,
                0.05,
            );
        }
    }
    assert!(
        sandbox
            .ok(&["check", &file])
            .stderr
            .contains("drown each other")
    );
}
