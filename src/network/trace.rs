//! Follows the paths that a search has found back from their ends, and sums them in full precision.

use super::graph::{Graph, Node, SOURCE};
use super::search::NO_EDGE;
use crate::dsp::{LANES, Words};
use crate::units::{BitRate, Duration};

/// The way from one station to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    /// One way, with the time spent in satellites and relays.
    pub delay: Duration,
    pub satellites: u32,
    /// The least rate among the hops that have one.
    pub rate: Option<BitRate>,
    /// A hash of the path's links: it changes when the path does.
    pub path_id: u64,
}

/// A wanted pair, as a search meets it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    /// Where the search ends.
    pub station: u32,
    pub lane: u8,
    /// Whether the search runs against the route.
    pub backward: bool,
    pub pair: u32,
}

/// A route so far.
#[derive(Clone, Copy, Debug)]
struct Sum {
    delay: Duration,
    rate_bit_s: f64,
    path_id: u64,
    satellites: u32,
    lane: u8,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tracer {
    sums: Vec<Sum>,
    /// The place of each unfinished sum, and the node that it has come to.
    unfinished: Vec<(u32, u32)>,
}

impl Tracer {
    /// All paths take one step back in turn, so that none waits for its own next edge to be read.
    pub fn routes(
        &mut self,
        graph: &Graph,
        last_edges: &[Words],
        targets: &[Target],
    ) -> impl Iterator<Item = Option<Route>> {
        let first_station = graph.satellites as u32;
        self.sums.clear();
        self.sums.extend(targets.iter().map(|target| Sum {
            delay: Duration::ZERO,
            rate_bit_s: f64::INFINITY,
            path_id: 0,
            satellites: 0,
            lane: target.lane,
        }));
        self.unfinished.clear();
        for (target, place) in targets.iter().zip(0..) {
            let node = first_station + target.station;
            if last_edge(last_edges, node, target.lane) != NO_EDGE {
                self.unfinished.push((place, node));
            }
        }
        let (sums, mut unfinished) = (&mut self.sums[..], &mut self.unfinished[..]);
        while !unfinished.is_empty() {
            let mut left = 0;
            for turn in 0..unfinished.len() {
                let (place, node) = unfinished[turn];
                let sum = &mut sums[place as usize];
                let edge = &graph.edges[last_edge(last_edges, node, sum.lane) as usize];
                sum.delay += edge.delay;
                sum.rate_bit_s = sum.rate_bit_s.min(edge.rate_bit_s);
                sum.path_id = sum.path_id.wrapping_add(edge.key);
                sum.satellites += u32::from(edge.from < first_station);
                unfinished[left] = (place, edge.from);
                left += usize::from(edge.from != SOURCE);
            }
            unfinished = &mut unfinished[..left];
        }
        self.sums.iter().map(|sum| {
            (sum.satellites > 0).then(|| Route {
                delay: sum.delay,
                satellites: sum.satellites,
                rate: (sum.rate_bit_s.is_finite()).then_some(BitRate::from_bit_s(sum.rate_bit_s)),
                path_id: sum.path_id,
            })
        })
    }
}

/// What the path to a target that was reached leads through, from the last to the first.
pub(super) fn nodes_back(
    graph: &Graph,
    last_edges: &[Words],
    target: &Target,
) -> impl Iterator<Item = Node> {
    let before = |&node: &u32| {
        let edge = &graph.edges[last_edge(last_edges, node, target.lane) as usize];
        (edge.from != SOURCE).then_some(edge.from)
    };
    let end = graph.satellites as u32 + target.station;
    std::iter::successors(before(&end), before).map(|node| graph.node(node))
}

#[inline(always)]
fn last_edge(last_edges: &[Words], node: u32, lane: u8) -> u32 {
    last_edges[node as usize].0[usize::from(lane) % LANES]
}
