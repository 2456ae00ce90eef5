//! The best route for each wanted pair of stations, afresh at every instant.

use super::graph::{Graph, Node, Routing, Snapshot};
use super::search::Search;
use super::sweeps::Sweeps;
use super::trace::{Route, Target, Tracer, nodes_back};
use crate::dsp::{LANES, Words};
use std::cmp::Reverse;
use std::ops::Range;

/// One search: the station of each lane, and the pairs that it settles.
#[derive(Clone, Debug, Default)]
struct Batch {
    stations: Vec<u32>,
    targets: Vec<Target>,
}

/// Finds routes. It keeps its buffers from one instant to the next, and nothing else.
#[derive(Clone, Debug, Default)]
pub struct Router {
    routing: Routing,
    /// The searches from the sources, or from the destinations if those take fewer.
    directed: Vec<Batch>,
    from_destinations: bool,
    /// The fewer that do where every hop is the same both ways.
    undirected: Vec<Batch>,
    graph: Graph,
    sweeps: Sweeps,
    narrow: Search<u32>,
    wide: Search<i64>,
    last_edges: Vec<Words>,
    tracer: Tracer,
    routes: Vec<Option<Route>>,
    /// Where each pair's path lies among the nodes.
    paths: Vec<Range<usize>>,
    nodes: Vec<Node>,
}

impl Router {
    /// For pairs of a source and a destination, in any order.
    pub fn new(routing: Routing, pairs: &[[u32; 2]]) -> Self {
        let mut uses = vec![0_usize; routing.relays.len()];
        for &station in pairs.as_flattened() {
            uses[station as usize] += 1;
        }
        let rank = |station: u32| (uses[station as usize], Reverse(station));
        let [forward, backward] = [false, true].map(|backward| batches(pairs, |_| backward));
        let from_destinations = backward.len() < forward.len();
        Self {
            directed: if from_destinations { backward } else { forward },
            from_destinations,
            undirected: batches(pairs, |[from, to]| rank(to) > rank(from)),
            routes: vec![None; pairs.len()],
            paths: vec![0..0; pairs.len()],
            routing,
            ..Self::default()
        }
    }

    /// The route of each pair, if it has one. `keep_path` is asked once for each route, with the
    /// pair's place in the list, whether [`path`](Self::path) is to have its nodes.
    pub fn solve(
        &mut self,
        snapshot: &Snapshot,
        mut keep_path: impl FnMut(usize, &Route) -> bool,
    ) -> &[Option<Route>] {
        self.graph
            .fill(&self.routing, snapshot, self.from_destinations);
        let (graph, last_edges) = (&self.graph, &mut self.last_edges);
        (self.sweeps).arrange(graph, snapshot.positions, &self.routing.relays);
        let mut hops = snapshot.ground_hops.iter();
        let batches = if hops.all(|hop| (hop.up, hop.up_rate) == (hop.down, hop.down_rate)) {
            &self.undirected
        } else {
            &self.directed
        };
        self.nodes.clear();
        self.narrow.load(graph);
        let mut is_wide = false;
        for Batch { stations, targets } in batches {
            if !is_wide && !self.narrow.run(graph, &self.sweeps, stations, last_edges) {
                self.wide.load(graph);
                is_wide = true;
            }
            if is_wide {
                self.wide.run(graph, &self.sweeps, stations, last_edges);
            }
            let routes = self.tracer.routes(graph, last_edges, targets);
            for (target, route) in targets.iter().zip(routes) {
                let (pair, first) = (target.pair as usize, self.nodes.len());
                if route.is_some_and(|route| keep_path(pair, &route)) {
                    self.nodes.extend(nodes_back(graph, last_edges, target));
                    if !target.backward {
                        self.nodes[first..].reverse();
                    }
                }
                self.routes[pair] = route;
                self.paths[pair] = first..self.nodes.len();
            }
        }
        &self.routes
    }

    /// What [`solve`](Self::solve) last gave.
    pub fn routes(&self) -> &[Option<Route>] {
        &self.routes
    }

    /// The satellites and relays of a pair's last route, from its source on. Empty unless it was kept.
    pub fn path(&self, pair: usize) -> &[Node] {
        &self.nodes[self.paths[pair].clone()]
    }
}

/// Shares the pairs out among searches, each of which starts from up to [`LANES`] stations.
fn batches(pairs: &[[u32; 2]], is_backward: impl Fn([u32; 2]) -> bool) -> Vec<Batch> {
    let searched = |(&[from, to], pair): (&[u32; 2], u32)| match is_backward([from, to]) {
        true => (to, from, true, pair),
        false => (from, to, false, pair),
    };
    let mut all: Vec<_> = pairs.iter().zip(0..).map(searched).collect();
    all.sort_unstable();
    let by_start: Vec<_> = all.chunk_by(|one, other| one.0 == other.0).collect();
    let batch = |lanes: &[&[(u32, u32, bool, u32)]]| {
        let mut batch = Batch::default();
        for (pairs, lane) in lanes.iter().zip(0..) {
            batch.stations.push(pairs[0].0);
            (batch.targets).extend(pairs.iter().map(|&(_, station, backward, pair)| Target {
                station,
                lane,
                backward,
                pair,
            }));
        }
        batch
    };
    by_start.chunks(LANES).map(batch).collect()
}
