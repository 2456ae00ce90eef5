use crate::link::hop::DOWN;
use crate::scenario::Scenario;
use crate::world::Simulation;
use crate::world::view::Views;
use bevy_ecs::system::SystemState;
use std::sync::Arc;

/// Users of a shell's beams, and a geostationary system's, to whom all of them are far.
const SHELL: &str = r#"
time = { start = "2026-03-20T00:00:00Z", duration = "15 min", step = "5 min" }
baseband = { mode = "analytic" }
link = [
    { via = "shell", to = "users", downlink = "12 GHz", modem.symbol_rate = "70 MBd" },
    { name = "other", via = "geo", to = "users", downlink = "12.03 GHz", modem.symbol_rate = "30 MBd", group = "broadcast" },
]

[[constellation]]
name = "shell"
walker = { satellites = 1584, planes = 72, phasing = 1, altitude = "550 km", inclination = 53 }
payload = { transmit_antenna = { diameter = "0.13 m", pattern = "circular-aperture" }, beams = { rings = 4, reuse = 3 } }

[[constellation]]
name = "geo"
geostationary = [{ name = "g", longitude = 10 }]
payload.power = "1 mW"

[[station]]
name = "users"
area = { south = 36, north = 56, west = -10, east = 30, count = 60 }
antenna = { diameter = "0.6 m" }
min_elevation = 20
climate = "temperate"
"#;

/// Each downlink's interference in dBW, with the table of far satellites or beam by beam.
fn interference(scenario: &Scenario, has_table: bool) -> Vec<f64> {
    let mut case = scenario.prepare(0, None).unwrap();
    let set = Arc::get_mut(&mut Arc::get_mut(&mut case).unwrap().beam_sets[0]).unwrap();
    set.common = Some(set.common.take().unwrap()).filter(|_| has_table);
    let (mut simulation, mut all) = (Simulation::of(case, false), Vec::new());
    let mut views = SystemState::<Views>::new(simulation.world_mut());
    while simulation.advance() {
        let views = views.get(simulation.world()).unwrap();
        all.extend(
            views
                .all()
                .map(|view| view.hops[DOWN].unwrap().interference().dbw()),
        );
    }
    all
}

#[test]
fn the_estimate_of_far_satellites_stays_within_a_twentieth_of_a_decibel() {
    let changes = [
        ("reuse = 3", "reuse = 3"),
        ("reuse = 3", "reuse = 4"),
        ("reuse = 3", "reuse = 7"),
        ("70 MBd", "300 kBd"),
        (r#"diameter = "0.6 m""#, r#"gain = "12 dBi""#),
        (
            r#"pattern = "circular-aperture""#,
            r#"kind = "phased-array""#,
        ),
        ("min_elevation = 20", "shadowing = 'rural'"),
        (
            "min_elevation = 20",
            "weather = { kind = 'statistical', exceeded = '0.5 %' }",
        ),
        (
            "min_elevation = 20",
            "weather = { kind = 'statistical', exceeded = '0.01 %' }",
        ),
    ];
    for (from, to) in changes {
        let scenario = Scenario::from_toml(&SHELL.replace(from, to)).unwrap();
        let [estimated, whole] = [true, false].map(|has_table| interference(&scenario, has_table));
        assert!(estimated.len() > 300 && estimated.len() == whole.len());
        let worst = estimated
            .iter()
            .zip(&whole)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        println!("{to}: {worst:.4} dB");
        assert!(worst > 0.0 && worst < 0.05, "{to}: {worst}");
    }
}
