//! The router against Floyd's method, on seeded networks of every kind.

use super::*;
use crate::units::{BitRate, SPEED_OF_LIGHT};
use rand::RngExt;
use std::collections::HashMap;

/// Costs are rounded to a decimetre, which over 30 hops is 10 ns.
const ROUNDING_S: f64 = 1e-8;

struct Case {
    routing: Routing,
    /// Routes lead to the first so many stations.
    destinations: u32,
    positions: Vec<Option<Vector>>,
    crosslinks: Vec<Crosslink>,
    ground_hops: Vec<GroundHop>,
}

/// The delay in seconds and the rate of each way from one node to another. Stations follow satellites.
type Ways = HashMap<[usize; 2], (f64, Option<BitRate>)>;

impl Case {
    fn random(seed: u64) -> Self {
        let mut random = StreamKey::from_seed(seed).rng();
        let (satellites, stations) = (random.random_range(1..50), random.random_range(1..40));
        let mut positions = scattered(satellites, &mut random);
        positions[0] = positions[satellites as usize / 2];
        let [symmetric, rated, in_planes] = [(); 3].map(|()| random.random_bool(0.5));
        let (density, relays) = (
            random.random_range(0.0..0.12),
            [0.0, 0.3][seed as usize % 2],
        );
        let mut crosslinks = Vec::new();
        for ends in (0..satellites).flat_map(|b| (0..b).map(move |a| [a, b])) {
            if in_planes && ends[0] + 1 == ends[1] || random.random_bool(density) {
                let rate = rated.then(|| BitRate::from_bit_s(random.random()));
                crosslinks.push(Crosslink { ends, rate });
            }
        }
        let mut ground_hops = Vec::new();
        for [station, satellite] in (0..satellites).flat_map(|b| (0..stations).map(move |a| [a, b]))
        {
            if random.random_bool(0.06) {
                let mut way = || {
                    (
                        random.random_bool(0.8),
                        rated.then(|| BitRate::from_bit_s(random.random())),
                    )
                };
                let (up, up_rate) = way();
                let (down, down_rate) = if symmetric { (up, up_rate) } else { way() };
                let range = km(random.random_range(500.0..3000.0));
                ground_hops.push(GroundHop {
                    station,
                    satellite,
                    range,
                    up,
                    down,
                    up_rate,
                    down_rate,
                });
            }
        }
        // The longer delays carry some paths, or all, past what the narrow costs hold.
        let mut delay =
            || Duration::from_seconds([0.0, 0.003, 0.2, 1.0][random.random_range(0..4)]);
        let routing = Routing {
            metric: if seed.is_multiple_of(3) {
                Metric::Hops
            } else {
                Metric::Delay
            },
            satellite_delay: delay(),
            relay_delay: delay(),
            relays: (0..stations).map(|_| random.random_bool(relays)).collect(),
        };
        Self {
            routing,
            destinations: random.random_range(1..=2 * stations).min(stations),
            positions,
            crosslinks,
            ground_hops,
        }
    }

    fn snapshot(&self) -> Snapshot<'_> {
        Snapshot {
            positions: &self.positions,
            crosslinks: &self.crosslinks,
            ground_hops: &self.ground_hops,
        }
    }

    fn pairs(&self) -> Vec<[u32; 2]> {
        let stations = self.routing.relays.len() as u32;
        let all = (0..self.destinations).flat_map(|to| (0..stations).map(move |from| [from, to]));
        all.filter(|[from, to]| from != to).collect()
    }

    fn ways(&self) -> Ways {
        let mut ways = Ways::new();
        let works = |satellite: u32| self.positions[satellite as usize].is_some();
        for link in self
            .crosslinks
            .iter()
            .filter(|link| link.ends.into_iter().all(works))
        {
            let [a, b] = link.ends.map(|end| end as usize);
            let way = (
                range_km(&self.positions, link.ends) / SPEED_OF_LIGHT.km_s(),
                link.rate,
            );
            ways.extend([([a, b], way), ([b, a], way)]);
        }
        for hop in self.ground_hops.iter().filter(|hop| works(hop.satellite)) {
            let (station, satellite) = (self.station(hop.station), hop.satellite as usize);
            let seconds = hop.range.km() / SPEED_OF_LIGHT.km_s();
            ways.extend(
                hop.up
                    .then_some(([station, satellite], (seconds, hop.up_rate))),
            );
            ways.extend(
                hop.down
                    .then_some(([satellite, station], (seconds, hop.down_rate))),
            );
        }
        ways
    }

    fn station(&self, station: u32) -> usize {
        self.positions.len() + station as usize
    }

    /// The time spent in a node, if paths may lead through it.
    fn held_s(&self, node: usize) -> Option<f64> {
        match node.checked_sub(self.positions.len()) {
            None => Some(self.routing.satellite_delay.seconds()),
            Some(station) => {
                self.routing.relays[station].then_some(self.routing.relay_delay.seconds())
            }
        }
    }

    /// The hops, if they count, and the delay of the best path between all nodes.
    fn floyd(&self, ways: &Ways) -> Vec<Vec<Option<(usize, f64)>>> {
        let nodes = self.positions.len() + self.routing.relays.len();
        let mut best = vec![vec![None; nodes]; nodes];
        for (&[from, to], &(seconds, _)) in ways {
            best[from][to] = Some((usize::from(self.routing.metric == Metric::Hops), seconds));
        }
        for (via, held_s) in (0..nodes).filter_map(|via| Some((via, self.held_s(via)?))) {
            for (from, to) in (0..nodes * nodes).map(|k| (k / nodes, k % nodes)) {
                if let (Some(first), Some(second)) = (best[from][via], best[via][to]) {
                    let joined = (first.0 + second.0, first.1 + held_s + second.1);
                    if best[from][to].is_none_or(|known| joined < known) {
                        best[from][to] = Some(joined);
                    }
                }
            }
        }
        best
    }
}

#[test]
fn routes_are_the_best_and_their_paths_bear_them_out() {
    let (mut routed, mut unrouted, mut relayed) = (0, 0, 0);
    for seed in 0..150 {
        let case = Case::random(seed);
        let (pairs, ways) = (case.pairs(), case.ways());
        let best = case.floyd(&ways);
        let mut router = Router::new(case.routing.clone(), &pairs);
        router.solve(&case.snapshot(), |_, _| true);
        for (pair, ends) in pairs.iter().enumerate() {
            let [from, to] = ends.map(|end| case.station(end));
            let (route, path) = (router.routes()[pair], router.path(pair));
            assert_eq!(
                route.is_some(),
                best[from][to].is_some(),
                "seed {seed}, {ends:?}"
            );
            let (Some(route), Some((hops, least_s))) = (route, best[from][to]) else {
                assert_eq!(path, []);
                unrouted += 1;
                continue;
            };
            assert!(
                (route.delay.seconds() - least_s).abs() < ROUNDING_S,
                "seed {seed}, {ends:?}"
            );
            assert!(
                case.routing.metric == Metric::Delay || hops == path.len() + 1,
                "seed {seed}"
            );

            let passed = path.iter().map(|node| match *node {
                Node::Satellite(satellite) => satellite as usize,
                Node::Relay(station) => case.station(station),
            });
            let nodes: Vec<_> = [from]
                .into_iter()
                .chain(passed.clone())
                .chain([to])
                .collect();
            let taken = nodes.windows(2).map(|ends| ways[ends]);
            let held_s: f64 = passed.clone().map(|node| case.held_s(node).unwrap()).sum();
            let flight_s: f64 = taken.clone().map(|way| way.0).sum();
            assert!((route.delay.seconds() - held_s - flight_s).abs() < 1e-12);
            assert_eq!(
                route.rate,
                taken.filter_map(|way| way.1).reduce(BitRate::min)
            );
            let satellites = passed.filter(|&node| node < case.positions.len()).count();
            assert_eq!(route.satellites as usize, satellites);
            routed += 1;
            relayed += usize::from(satellites < path.len());
        }
    }
    assert!(
        routed.min(unrouted).min(relayed) > 1000,
        "{routed}, {unrouted}, {relayed}"
    );
}

#[test]
fn a_path_has_one_id_and_no_result_depends_on_earlier_instants() {
    for seed in 200..230 {
        let mut case = Case::random(seed);
        let pairs = case.pairs();
        let mut router = Router::new(case.routing.clone(), &pairs);
        let (mut ids, mut paths) = (HashMap::new(), HashMap::new());
        let mut random = StreamKey::from_seed(seed).named("moves").rng();
        for instant in 0..6 {
            case.positions = scattered(case.positions.len() as u32, &mut random);
            // This takes a symmetric network out of its symmetry, and back.
            if let Some(hop) = case.ground_hops.first_mut() {
                hop.up = !hop.up;
            }
            let mut fresh = Router::new(case.routing.clone(), &pairs);
            let routes = fresh.solve(&case.snapshot(), |_, _| true).to_vec();
            let keeps = |pair: usize| (pair + instant).is_multiple_of(2);
            assert_eq!(
                router.solve(&case.snapshot(), |pair, _| keeps(pair)),
                routes
            );
            for (pair, route) in routes.iter().enumerate() {
                let path = fresh.path(pair).to_vec();
                assert_eq!(router.path(pair), if keeps(pair) { &path[..] } else { &[] });
                if let Some(Route { path_id, .. }) = *route {
                    assert_eq!(
                        *ids.entry((pair, format!("{path:?}"))).or_insert(path_id),
                        path_id
                    );
                    assert_eq!(*paths.entry((pair, path_id)).or_insert(path.clone()), path);
                }
            }
        }
    }
}

/// Two hops and one, or one and two, are equally long round an ideal plane.
#[test]
fn equally_long_paths_do_not_take_turns() {
    let ring = walker(Pattern::Delta, [1, 40], 0.0, 700.0, 98.0);
    let mut topology = Topology::grid(&PlaneGrid::of_walker(0, &ring), 2, false, clearing(80.0));
    let hop = |station, satellite| GroundHop {
        station,
        satellite,
        range: km(800.0),
        up: true,
        down: true,
        up_rate: None,
        down_rate: None,
    };
    let routing = Routing {
        relays: vec![false; 2],
        ..Routing::default()
    };
    let mut router = Router::new(routing, &[[0, 1]]);
    let mut route_at = |second: u32| {
        let positions = positions(&ring, second.into());
        let links = live(&mut topology, &positions).into_iter();
        let crosslinks: Vec<_> = links.map(|ends| Crosslink { ends, rate: None }).collect();
        let snapshot = Snapshot {
            positions: &positions,
            crosslinks: &crosslinks,
            ground_hops: &[hop(0, 0), hop(1, 9)],
        };
        let route = router.solve(&snapshot, |_, _| false)[0].unwrap();
        (route.satellites, route.path_id)
    };
    let first = route_at(0);
    assert_eq!(first.0, 6);
    assert!((1..100).all(|second| route_at(second) == first));
}
