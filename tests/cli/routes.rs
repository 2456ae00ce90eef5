//! Routes: their delays by hand, what moves them, and their summaries.

use crate::scenes::*;
use crate::support::{Sandbox, Table};

/// Three geostationary satellites in a row, with a station under each, which sees no other.
const ROW: &str = r#"
time = { start = "2026-06-21T00:00:00Z", duration = "100 s", step = "10 s" }
earth = { shape = "sphere" }
weather = { kind = "vacuum" }
baseband = { mode = "analytic" }
station = [
    { name = "west", latitude = 0, longitude = -30, min_elevation = 60 },
    { name = "east", latitude = 0, longitude = 30, min_elevation = 60 },
    { name = "middle", latitude = 0, longitude = 0 },
]

[[constellation]]
name = "geo"
geostationary = [{ name = "w", longitude = -30 }, { name = "m", longitude = 0 }, { name = "e", longitude = 30 }]
payload = { receive_antenna = { gain = "45 dBi" }, transmit_antenna = { gain = "45 dBi" }, power = "10 W" }
crosslinks = { topology = "nearest", rate = "5 Mbit/s" }

[[route]]
name = "r"
from = "west"
to = "east"
"#;
const LINKS: &str = r#"uplink = "up"
downlink = "down"
[[link]]
name = "up"
from = "west"
uplink = "30 GHz"
modem = { symbol_rate = "2 MBd" }
[[link]]
name = "down"
to = "east"
downlink = "20 GHz"
modem = { symbol_rate = "10 MBd" }
"#;
const SHELL: &str = r#"
time = { start = "2026-03-20T00:00:00Z", duration = "20 min", step = "10 s" }
[[constellation]]
name = "leo"
preset = "iridium"
failures = [{ share = "20 %", start = "5 min", end = "15 min" }]
[[station]]
name = "towns"
area = { south = -50, north = 50, west = -180, east = 180, count = 6 }
[[route]]
from = "towns"
to = "towns"
"#;

const HEIGHT_KM: f64 = GEO_KM - EARTH_KM;

fn flight_ms(km: f64) -> f64 {
    km * 1e6 / LIGHT_M_S
}

fn chord_km(degrees: f64) -> f64 {
    2.0 * GEO_KM * (degrees / 2.0).to_radians().sin()
}

/// From a station to a satellite 30° along the equator.
fn aslant_km() -> f64 {
    (GEO_KM.powi(2) + EARTH_KM.powi(2) - 2.0 * GEO_KM * EARTH_KM * 30f64.to_radians().cos()).sqrt()
}

fn stops(paths: &Table) -> String {
    let names = paths
        .texts("satellite")
        .into_iter()
        .zip(paths.texts("relay"));
    names
        .map(|(satellite, relay)| satellite + &relay)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_route_has_the_delay_of_its_path_and_needs_no_link() {
    let sandbox = Sandbox::new();
    let routes = sandbox.table_of("routes", &[ROW], &["route.r.satellite_delay=2ms"]);
    let delay_ms = flight_ms(2.0 * HEIGHT_KM + chord_km(60.0)) + 4.0;
    near(routes.first("delay_ms"), delay_ms, 1e-9);
    assert_eq!(
        (
            routes.rows(),
            routes.first("satellites"),
            routes.first("throughput_bit_s")
        ),
        (10, 2.0, 5e6)
    );
    assert_eq!(stops(&sandbox.table("out/paths")), "w e");
    let summary = sandbox.table("out/route_summary");
    near(
        summary.first("fibre_ratio"),
        delay_ms / (1.468 * flight_ms(6371.0 * 60f64.to_radians())),
        1e-4,
    );
    assert_eq!(
        (summary.first("path_changes"), summary.first("jitter_ms")),
        (0.0, 0.0)
    );
}

#[test]
fn a_range_a_relay_and_a_failure_change_the_path() {
    let sandbox = Sandbox::new();
    let short = "constellation.geo.crosslinks.max_range=30000km";
    assert_eq!(stops(&sandbox.table_of("paths", &[ROW], &[short])), "w m e");
    let failure =
        "constellation.geo.failures=[{ satellites = ['m'], start = '20 s', end = '50 s' }]";
    let summary = sandbox.table_of("route_summary", &[ROW], &[short, failure]);
    assert_eq!(
        [
            "availability_percent",
            "no_route_s",
            "longest_gap_s",
            "path_changes"
        ]
        .map(|column| summary.first(column)),
        [70.0, 30.0, 30.0, 0.0]
    );
    assert_eq!(
        sandbox.table("out/paths").integers("tick"),
        [0, 0, 0, 5, 5, 5]
    );
    let relayed = sandbox.table_of(
        "routes",
        &[ROW],
        &[
            short,
            failure,
            "route.r.relays=middle",
            "route.r.relay_delay=1ms",
        ],
    );
    assert_eq!(stops(&sandbox.table("out/paths")), "w m e w middle e w m e");
    let [direct_ms, relayed_ms] = [
        flight_ms(2.0 * (HEIGHT_KM + chord_km(30.0))),
        flight_ms(2.0 * (HEIGHT_KM + aslant_km())) + 1.0,
    ];
    near(relayed.numbers("delay_ms")[3], relayed_ms, 1e-9);
    let summary = sandbox.table("out/route_summary");
    near(
        summary.first("jitter_ms"),
        2.0 * (relayed_ms - direct_ms) / 9.0,
        1e-9,
    );
    near(summary.first("delay_p50_ms"), direct_ms, 5e-4 * direct_ms);
    assert_eq!(
        (
            summary.first("path_changes"),
            summary.first("availability_percent")
        ),
        (2.0, 100.0)
    );
}

#[test]
fn the_fewest_hops_need_not_be_the_least_delay() {
    let [by_delay, by_hops] = ["delay", "hops"].map(|metric| {
        Sandbox::new().table_of(
            "routes",
            &[SHELL],
            &[
                "constellation.leo.preset=teledesic",
                "time.duration=1min",
                &format!("route.0.metric={metric}"),
            ],
        )
    });
    let pairs = |column| {
        by_delay
            .numbers(column)
            .into_iter()
            .zip(by_hops.numbers(column))
    };
    assert!(
        pairs("delay_ms").all(|(least, other)| least <= other + 1e-5)
            && pairs("satellites").all(|(other, fewest)| fewest <= other)
    );
    assert!(pairs("satellites").any(|(other, fewest)| fewest < other));
}

#[test]
fn a_jammer_moves_a_route_whose_rate_is_that_of_its_narrowest_hop() {
    let jammer = "[[jammer]]\nname = 'j'\nlatitude = 0\nlongitude = 25.1\ntarget = 'up'\nwaveform = 'noise'\nschedule = [{ start = '50 s' }]\n\
                  antenna = { diameter = '9 m' }\neirp = '60 dBW'\n";
    let sandbox = Sandbox::new();
    let routes = sandbox.table_of(
        "routes",
        &[ROW, LINKS, jammer],
        &[
            "station.west.min_elevation=10",
            "station.west.longitude=25",
            "station.west.power=10W",
        ],
    );
    // The jammer aims at the highest satellite, which was the whole path.
    assert_eq!(stops(&sandbox.table("out/paths")), "e m e");
    assert_eq!(
        (
            routes.integers("new_path")[5],
            routes.first("throughput_bit_s")
        ),
        (1, 4e6)
    );
    let faster = sandbox.table_of(
        "routes",
        &[ROW, LINKS],
        &["link.up.modem.symbol_rate=4MBd", "station.west.power=10W"],
    );
    assert_eq!(faster.first("throughput_bit_s"), 5e6);
    let warnings = sandbox.run_file("scenario.toml", &["link.down.downlink_losses=40dB"]);
    assert!(
        warnings.contains("never a route from west to east")
            && sandbox.table("out/routes").rows() == 0,
        "{warnings}"
    );
}

#[test]
fn a_satellite_reaches_the_ground_through_a_relay() {
    let low = "[[constellation]]\nname = 'low'\norbits = [{ name = 'eye', altitude = '600 km', inclination = 0, node_longitude = 0 }]\ncrosslinks = { to = 'geo' }\n";
    let sandbox = Sandbox::new();
    let routes = sandbox.table_of(
        "routes",
        &[ROW, low],
        &["route.r.from=eye", "route.r.to=middle", "route.r.via=geo"],
    );
    near(
        routes.first("delay_ms"),
        flight_ms(2.0 * HEIGHT_KM - 600.0),
        1e-6,
    );
    assert_eq!(stops(&sandbox.table("out/paths")), "eye m");
}

#[test]
fn a_stations_range_ends_its_links_and_its_passes() {
    let link = "[[link]]\nname = 'down'\nto = 'towns-1'\n";
    let sandbox = Sandbox::new();
    let settings = [
        "route=[]",
        "constellation.leo.failures=[]",
        "station.towns.max_range=1500km",
        "time.duration=6h",
        "time.step=1s",
        "baseband.mode=analytic",
    ];
    let links = sandbox.simulate(&[SHELL, link], &settings);
    near(largest(links.numbers("down_range_km")), 1499.0, 1.0);
    let passes = sandbox.table("out/passes");
    near(
        passes.numbers("duration_s").iter().sum(),
        links.rows() as f64,
        passes.rows() as f64,
    );
    assert!(passes.rows() > 5 && !sandbox.path("out/crosslinks").exists());
}

#[test]
fn shards_and_threads_give_the_routes_and_paths_of_one_run() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scenario.toml",
        [
            SHELL,
            "[sweep]\n'constellation.leo.crosslinks.topology' = ['grid', 'nearest']\n",
        ]
        .concat(),
    );
    sandbox.ok(&["run", "--out", "whole", "--threads", "1", "--no-report"]);
    for shard in ["4/5", "0/5", "2/5", "1/5", "3/5"] {
        sandbox.ok(&["run", "--out", "parts", "--shard", shard]);
    }
    sandbox.ok(&["finish", "parts"]);
    for table in [
        "routes",
        "paths",
        "route_summary",
        "crosslinks",
        "crosslink_summary",
        "satellites_in_use",
    ] {
        let whole = sandbox.table(&format!("whole/{table}"));
        assert!(
            whole.rows() > 0 && whole == sandbox.table(&format!("parts/{table}")),
            "{table}"
        );
    }
    assert_eq!(sandbox.table("parts/route_summary").rows(), 2 * 15);
}

#[test]
fn the_scene_has_a_line_for_each_path() {
    let sandbox = Sandbox::new();
    let failure =
        "constellation.geo.failures=[{ satellites = ['w'], start = '20 s', end = '50 s' }]";
    sandbox.table_of("paths", &[ROW], &[failure]);
    sandbox.ok(&["czml", "out"]);
    let scene = sandbox.json("out/run.czml");
    let lines: Vec<_> = scene
        .as_array()
        .unwrap()
        .iter()
        .filter(|packet| packet.get("polyline").is_some())
        .collect();
    let spans: Vec<_> = lines
        .iter()
        .map(|line| {
            line["availability"]
                .as_str()
                .unwrap()
                .replace("2026-06-21T00:", "")
        })
        .collect();
    assert_eq!(spans, ["00:00Z/00:20Z", "00:50Z/01:40Z"]);
    assert_eq!(
        lines[0]["polyline"]["positions"]["references"]
            .as_array()
            .unwrap()
            .len(),
        4
    );
}

#[test]
fn each_mistake_names_its_fix() {
    let sandbox = Sandbox::new();
    sandbox
        .write("scenario.toml", [ROW, LINKS].concat())
        .ok(&["check"]);
    for (setting, words) in [
        ("route.r.to=eats", "east"),
        ("route.r.to=west", "ends where it starts"),
        ("route.r.via=leo", "no constellation `leo`"),
        ("route.r.uplink=down", "is no uplink alone"),
        ("route.r.from=middle", "no link in `uplink` serves `middle`"),
        ("route.r.relays=middle", "serves `middle`"),
        ("route.r.satellite_delay=-1ms", "out of range"),
        (
            "constellation.geo.failures=[{ satellites = ['x'] }]",
            "no satellite of this constellation",
        ),
        (
            "constellation.geo.failures=[{ start = '2 s', end = '1 s' }]",
            "ends before it starts",
        ),
        ("station.west.max_range=1260m", "out of range"),
    ] {
        let message = sandbox.refused(&["check", "--set", setting]);
        assert!(message.contains(words), "{setting}\n{message}");
    }
    let many = sandbox.write("many.toml", SHELL).refused(&[
        "check",
        "many.toml",
        "--set",
        "station.towns.area.count=700",
    ]);
    assert!(many.contains("at most 200000 pairs"), "{many}");
}
