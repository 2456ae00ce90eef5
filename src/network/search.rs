//! Shortest paths from [`LANES`] stations at once, by the method of Bellman and Ford.
//!
//! A node holds its least cost from each station in a lane. Sweeps lower these until none changes.
//! The costs are whole numbers, so the end is the same in any order, and is what Dijkstra's method gives.

use super::graph::{CLOSED, Graph};
use super::sweeps::Sweeps;
use crate::dsp::{LANES, Words, kernel, stepwise};
use std::ops::Add;

/// The last edge of a node that no path leads to.
pub(super) const NO_EDGE: u32 = u32::MAX;

/// A whole number in which costs are summed.
pub(super) trait Cost: Copy + Default + Ord + Add<Output = Self> + Into<i64> {
    /// Stands for this cost and all higher ones. Twice as much still fits.
    const UNREACHED: Self;

    fn capped(cost: i64) -> Self;
}

/// The faster, for paths of up to 0.7 s.
impl Cost for u32 {
    const UNREACHED: Self = Self::MAX / 2;

    fn capped(cost: i64) -> Self {
        cost.min(Self::UNREACHED.into()) as Self
    }
}

impl Cost for i64 {
    const UNREACHED: Self = CLOSED;

    fn capped(cost: i64) -> Self {
        cost
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Costs<C>([C; LANES]);

#[derive(Clone, Debug, Default)]
pub(super) struct Search<C> {
    /// The neighbour and the cost of each of the graph's edges.
    edges: Vec<(u32, C)>,
    /// The cost of the dearest open edge.
    dearest: i64,
    least: Vec<Costs<C>>,
    /// Whether a neighbour's costs have fallen since the node's last visit.
    stale: Vec<bool>,
}

impl<C: Cost> Search<C> {
    pub fn load(&mut self, graph: &Graph) {
        let edges = graph.edges.iter();
        self.edges.clear();
        (self.edges).extend(
            edges
                .clone()
                .map(|edge| (edge.neighbour, C::capped(edge.cost))),
        );
        let open = edges.map(|edge| edge.cost).filter(|&cost| cost < CLOSED);
        self.dearest = open.max().unwrap_or(0);
    }

    /// Finds the last edge of the best path to each node, from the station of each lane. False if a
    /// path may cost more than `C` holds, and the edges are then of no use.
    pub fn run(
        &mut self,
        graph: &Graph,
        sweeps: &Sweeps,
        stations: &[u32],
        last_edges: &mut Vec<Words>,
    ) -> bool {
        if self.dearest >= C::UNREACHED.into() {
            return false;
        }
        last_edges.resize(graph.nodes, Words::ZERO);
        let highest = kernel! {
            self.start(graph, stations);
            for order in sweeps.orders().iter().cycle() {
                if !self.sweep(graph, order.iter()) || !self.sweep(graph, order.iter().rev()) {
                    break;
                }
            }
            // The sweeps pass over the stations that only end paths.
            for station in graph.satellites..graph.nodes {
                let row = &self.edges[graph.row(station)];
                self.least[station] = lowered(self.least[station], row, &self.least);
            }
            self.choose_edges(graph, last_edges);
            self.highest()
        };
        for (lane, &station) in stations.iter().enumerate() {
            for place in graph.uplinks(station) {
                let (satellite, cost) = self.edges[place];
                if cost < C::UNREACHED && cost == self.least[satellite as usize].0[lane] {
                    last_edges[satellite as usize].0[lane] = place as u32;
                }
            }
        }
        highest.into() + self.dearest < C::UNREACHED.into()
    }

    #[inline(always)]
    fn start(&mut self, graph: &Graph, stations: &[u32]) {
        self.least.clear();
        self.least.resize(graph.nodes, Costs([C::UNREACHED; LANES]));
        self.stale.clear();
        self.stale.resize(graph.nodes, false);
        for (lane, &station) in stations.iter().enumerate() {
            for &(satellite, cost) in &self.edges[graph.uplinks(station)] {
                let least = &mut self.least[satellite as usize].0[lane];
                *least = cost.min(*least);
                for &(neighbour, _) in &self.edges[graph.row(satellite as usize)] {
                    self.stale[neighbour as usize] = true;
                }
            }
        }
    }

    /// Whether any cost fell.
    #[inline(always)]
    fn sweep<'a>(&mut self, graph: &Graph, order: impl Iterator<Item = &'a u32>) -> bool {
        let (edges, least) = (&self.edges[..], &mut self.least[..]);
        let stale = &mut self.stale[..least.len()];
        let mut any_fell = false;
        for node in order.map(|&node| node as usize) {
            if !std::mem::take(&mut stale[node]) {
                continue;
            }
            let row = &edges[graph.row(node)];
            let before = least[node];
            let after = lowered(before, row, least);
            let mut fell = false;
            for lane in 0..LANES {
                fell |= after.0[lane] != before.0[lane];
            }
            if fell {
                least[node] = after;
                any_fell = true;
                for &(neighbour, _) in row {
                    stale[neighbour as usize] = true;
                }
            }
        }
        any_fell
    }

    /// Of equally good edges, the first in the row is taken. No node costs nothing, so no closed edge
    /// adds up to [`Cost::UNREACHED`].
    #[inline(always)]
    fn choose_edges(&self, graph: &Graph, last_edges: &mut [Words]) {
        for (node, last) in stepwise(last_edges.iter_mut().enumerate()) {
            let least = &self.least[node];
            let mut chosen = Words::splat(NO_EDGE);
            for place in stepwise(graph.row(node)) {
                let (neighbour, cost) = self.edges[place];
                let before = &self.least[neighbour as usize];
                for lane in 0..LANES {
                    let misses = before.0[lane] + cost != least.0[lane];
                    let candidate = place as u32 | u32::from(misses).wrapping_neg();
                    chosen.0[lane] = chosen.0[lane].min(candidate);
                }
            }
            *last = chosen;
        }
    }

    /// The highest cost of a node that was reached.
    #[inline(always)]
    fn highest(&self) -> C {
        let mut highest = [C::default(); LANES];
        for least in stepwise(&self.least) {
            for (highest, &cost) in highest.iter_mut().zip(&least.0) {
                *highest = (*highest).max(if cost == C::UNREACHED {
                    C::default()
                } else {
                    cost
                });
            }
        }
        highest.into_iter().fold(C::default(), C::max)
    }
}

/// A node's costs, or those by way of one of its edges where they are less.
#[inline(always)]
fn lowered<C: Cost>(mut costs: Costs<C>, row: &[(u32, C)], least: &[Costs<C>]) -> Costs<C> {
    for &(neighbour, cost) in stepwise(row) {
        let before = &least[neighbour as usize];
        for lane in 0..LANES {
            costs.0[lane] = costs.0[lane].min(before.0[lane] + cost);
        }
    }
    costs
}
