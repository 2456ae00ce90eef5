//! The Kuiper shell of Hypatia (Kassing and others, IMC 2020), against its regression data.

use super::*;
use crate::orbit::{Geodetic, MeanElements, Sgp4, Site};
use crate::reference;

const LONGEST_GROUND_HOP_KM: f64 = 1260.0;

/// From the second line of its elements. The epoch is the start, and there is no drag.
fn satellite(line: &str) -> Trajectory {
    let field = |place| -> f64 { line.split_whitespace().nth(place).unwrap().parse().unwrap() };
    let elements = MeanElements {
        epoch: clock().start(),
        inclination: deg(field(2)),
        raan: deg(field(3)),
        eccentricity: field(4) / 1e7,
        argument_of_perigee: deg(field(5)),
        mean_anomaly: deg(field(6)),
        revolutions_per_day: field(7),
        bstar: 0.0,
    };
    Trajectory::new(&Orbit::Sgp4(Sgp4::new(&elements).unwrap()), &clock())
}

struct Kuiper {
    satellites: Vec<Trajectory>,
    stations: Vec<Vector>,
    topology: Topology,
    router: Router,
}

impl Kuiper {
    fn new(cities: &str, pairs: &[[u32; 2]]) -> Self {
        let (clock, earth) = (clock(), Earth::default());
        let file = std::fs::read_to_string(reference::path("network/kuiper630.tle")).unwrap();
        let second_lines = file.lines().filter(|line| line.starts_with("2 "));
        let satellites: Vec<_> = second_lines.map(satellite).collect();
        let site = |row: &reference::Row| {
            let [latitude, longitude] = ["latitude", "longitude"].map(|key| deg(row.number(key)));
            let place = Geodetic {
                latitude,
                longitude,
                altitude: Length::ZERO,
            };
            Site::new(earth, place).state.position
        };
        let stations: Vec<_> = reference::table(cities).iter().map(site).collect();
        let at_start = |satellite: &Trajectory| satellite.state(clock.at(Duration::ZERO)).unwrap();
        let states: Vec<_> = satellites.iter().map(at_start).collect();
        let grid = PlaneGrid::of_states(0, 34, &states, earth).unwrap();
        let routing = Routing {
            relays: vec![false; stations.len()],
            ..Routing::default()
        };
        Self {
            satellites,
            stations,
            topology: Topology::grid(&grid, 1, false, clearing(80.0)),
            router: Router::new(routing, pairs),
        }
    }

    fn solve(&mut self, second: u32) {
        let moment = clock().at(Duration::from_seconds(second.into()));
        let position = |satellite: &Trajectory| Some(satellite.state(moment)?.position);
        let positions: Vec<_> = self.satellites.iter().map(position).collect();
        let links = live(&mut self.topology, &positions);
        assert_eq!(links.len(), 2312);
        let crosslinks: Vec<_> = links
            .into_iter()
            .map(|ends| Crosslink { ends, rate: None })
            .collect();
        let mut ground_hops = Vec::new();
        for (site, station) in self.stations.iter().zip(0..) {
            for (position, satellite) in positions.iter().zip(0..) {
                let range = km((position.unwrap() - site).norm());
                if range <= km(LONGEST_GROUND_HOP_KM) {
                    ground_hops.push(GroundHop {
                        station,
                        satellite,
                        range,
                        up: true,
                        down: true,
                        up_rate: None,
                        down_rate: None,
                    });
                }
            }
        }
        let snapshot = Snapshot {
            positions: &positions,
            crosslinks: &crosslinks,
            ground_hops: &ground_hops,
        };
        self.router.solve(&snapshot, |_, _| true);
    }
}

fn round_trip_ms(route: &Route) -> f64 {
    2e3 * route.delay.seconds()
}

#[test]
#[ignore = "reads ../shared"]
fn round_trips_paths_and_the_gap_are_hypatias() {
    let mut kuiper = Kuiper::new("network/cities.csv", &[[0, 1], [0, 2]]);
    let times = reference::table("network/kuiper630_rtt.csv");
    let paths = reference::table("network/kuiper630_paths.csv");
    let (mut worst_ms, mut gap) = (0f64, Vec::new());
    for (row, second) in times.iter().step_by(10).zip(0..) {
        kuiper.solve(second);
        for (pair, name) in ["manila_dalian", "manila_st_petersburg"]
            .into_iter()
            .enumerate()
        {
            let column = format!("{name}_rtt_ms");
            match kuiper.router.routes()[pair] {
                Some(route) => {
                    worst_ms = worst_ms.max((round_trip_ms(&route) - row.number(&column)).abs())
                }
                None => gap.push((pair, second)),
            }
            let holds = |path: &&reference::Row| {
                path.text("pair") == name && path.number("from_time_s") <= second.into()
            };
            let expected = paths.iter().rfind(holds).unwrap().text("satellites");
            let expected: Vec<_> = (expected.split_whitespace())
                .map(|number| Node::Satellite(number.parse().unwrap()))
                .collect();
            assert_eq!(kuiper.router.path(pair), expected, "{name} at {second} s");
        }
    }
    println!("round trips within {worst_ms:.5} ms");
    assert!(worst_ms < 0.002, "{worst_ms} ms");
    assert_eq!(
        gap,
        (156..=165).map(|second| (1, second)).collect::<Vec<_>>()
    );
}

#[test]
#[ignore = "reads ../shared"]
fn a_hundred_cities_have_the_routes_that_scipy_finds() {
    let pairs: Vec<_> = (0..100)
        .flat_map(|from| (from + 1..100).map(move |to| [from, to]))
        .collect();
    let mut kuiper = Kuiper::new("network/cities100.csv", &pairs);
    let (mut count, mut sum_ms) = (0, 0.0);
    for second in 0..200 {
        kuiper.solve(second);
        for route in kuiper.router.routes().iter().flatten() {
            count += 1;
            sum_ms += round_trip_ms(route);
        }
    }
    let mean_ms = sum_ms / f64::from(count);
    println!("{count} routes, with a mean round trip of {mean_ms:.4} ms");
    assert_eq!(count, 989_010);
    assert!((mean_ms - 69.695).abs() < 0.0005, "{mean_ms} ms");
}
