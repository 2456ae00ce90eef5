//! The network of one instant as a directed graph, in compressed rows.
//!
//! The nodes are the satellites and then the stations, and a node's row holds the edges into it. A
//! satellite has no edge from a station that is no relay, so no path leads through one. The uplinks
//! on which paths start have rows of their own.

use crate::orbit::Vector;
use crate::random::StreamKey;
use crate::units::{BitRate, Duration, Length, SPEED_OF_LIGHT};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Costs are whole decimetres of light's way, so that sums are exact and equal paths stay equal.
const COSTS_PER_SECOND: f64 = 10.0 * SPEED_OF_LIGHT.m_s();
/// What a hop costs when hops are counted: 24 minutes, more than two paths differ in delay.
const HOP_COST: i64 = 1 << 42;
/// The cost of an edge that cannot be used.
pub(super) const CLOSED: i64 = i64::MAX / 2;
/// What an edge comes from, if it is the first of a path.
pub(super) const SOURCE: u32 = u32::MAX;

/// What makes a route the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Metric {
    /// The least delay.
    #[default]
    Delay,
    /// The fewest hops, and among those the least delay.
    Hops,
}

/// What holds for a network all through a run.
#[derive(Clone, Debug, Default)]
pub struct Routing {
    pub metric: Metric,
    /// Spent in each satellite of a path.
    pub satellite_delay: Duration,
    /// Spent in each station that a path leads through.
    pub relay_delay: Duration,
    /// For every station, whether paths may lead through it.
    pub relays: Vec<bool>,
}

/// A crosslink that is up, both ways.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crosslink {
    pub ends: [u32; 2],
    pub rate: Option<BitRate>,
}

/// What a station and a satellite can send to each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroundHop {
    pub station: u32,
    pub satellite: u32,
    pub range: Length,
    /// Whether the uplink closes.
    pub up: bool,
    /// Whether the downlink closes.
    pub down: bool,
    pub up_rate: Option<BitRate>,
    pub down_rate: Option<BitRate>,
}

/// The network at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot<'a> {
    /// A satellite without a position has failed or decayed, and its links are passed over.
    pub positions: &'a [Option<Vector>],
    pub crosslinks: &'a [Crosslink],
    pub ground_hops: &'a [GroundHop],
}

/// What a path leads through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Satellite(u32),
    Relay(u32),
}

/// One way of a link, with the time spent in the node that it leaves.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub from: u32,
    /// The node at the other end from the row's own.
    pub neighbour: u32,
    pub cost: i64,
    pub delay: Duration,
    /// Infinite if it is not known.
    pub rate_bit_s: f64,
    /// Random bits that stand for the link's two ends, in either order.
    pub key: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    pub satellites: usize,
    /// Satellites and stations.
    pub nodes: usize,
    pub edges: Vec<Edge>,
    /// Where each row starts among the edges, and where the last ends.
    starts: Vec<u32>,
    /// Where each row's next edge goes, while they are filled.
    next: Vec<u32>,
    /// Random bits for each node.
    keys: Vec<u64>,
}

/// A link in one direction, and the row that it goes into.
struct Way {
    row: usize,
    ends: [usize; 2],
    open: bool,
    range: Length,
    rate: Option<BitRate>,
}

impl Graph {
    /// With `reversed`, every edge runs against the traffic.
    pub fn fill(&mut self, routing: &Routing, snapshot: &Snapshot, reversed: bool) {
        self.satellites = snapshot.positions.len();
        self.nodes = self.satellites + routing.relays.len();
        let keys = self.keys.len() as u64..self.nodes as u64;
        (self.keys).extend(keys.map(|node| StreamKey::from_seed(node).bits() | 1));

        self.starts.clear();
        self.starts.resize(self.nodes + routing.relays.len() + 1, 0);
        each_way(routing, snapshot, reversed, |way| {
            self.starts[way.row + 1] += 1
        });
        let mut count = 0;
        for start in &mut self.starts {
            count += *start;
            *start = count;
        }
        self.next.clone_from(&self.starts);
        self.edges.resize(count as usize, Edge::default());
        each_way(routing, snapshot, reversed, |way| {
            let place = self.next[way.row] as usize;
            self.edges[place] = self.edge(routing, &way);
            self.next[way.row] += 1;
        });
    }

    #[inline(always)]
    fn edge(&self, routing: &Routing, way: &Way) -> Edge {
        let [from, to] = way.ends;
        let (origin, neighbour, held) = if way.row >= self.nodes {
            (SOURCE, to, Duration::ZERO)
        } else if from < self.satellites {
            (from as u32, from, routing.satellite_delay)
        } else {
            (from as u32, from, routing.relay_delay)
        };
        let flight = Duration::from_seconds(way.range.m() * SPEED_OF_LIGHT.m_s().recip());
        let cost =
            |time: Duration| ((time.seconds() * COSTS_PER_SECOND + 0.5) as i64).clamp(0, HOP_COST);
        let hop = match routing.metric {
            Metric::Delay => 0,
            Metric::Hops => HOP_COST,
        };
        Edge {
            from: origin,
            neighbour: neighbour as u32,
            // No edge is free, or a path could run in a circle between satellites that coincide.
            cost: if way.open {
                cost(flight).max(1) + cost(held) + hop
            } else {
                CLOSED
            },
            delay: flight + held,
            rate_bit_s: way.rate.map_or(f64::INFINITY, BitRate::bit_s),
            key: self.keys[from].wrapping_mul(self.keys[to]),
        }
    }

    /// The places of the edges into a node.
    #[inline(always)]
    pub fn row(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// The places of the edges on which a station's paths start.
    #[inline(always)]
    pub fn uplinks(&self, station: u32) -> Range<usize> {
        self.row(self.nodes + station as usize)
    }

    pub fn node(&self, number: u32) -> Node {
        (number.checked_sub(self.satellites as u32)).map_or(Node::Satellite(number), Node::Relay)
    }
}

/// Between the nodes that paths lead through, every edge has its opposite, if only a closed one. So
/// a node's row also names all the nodes that it leads to.
#[inline(always)]
fn each_way(routing: &Routing, snapshot: &Snapshot, reversed: bool, mut visit: impl FnMut(Way)) {
    let (positions, stations) = (snapshot.positions, routing.relays.len());
    let mut visit = |row, ends, open, range, rate| {
        visit(Way {
            row,
            ends,
            open,
            range,
            rate,
        });
    };
    for link in snapshot.crosslinks {
        let [one, other] = link.ends.map(|end| end as usize);
        if let (Some(here), Some(there)) = (&positions[one], &positions[other]) {
            let range = Length::from_km((there - here).norm());
            visit(other, [one, other], true, range, link.rate);
            visit(one, [other, one], true, range, link.rate);
        }
    }
    for hop in snapshot.ground_hops {
        let satellite = hop.satellite as usize;
        let station = positions.len() + hop.station as usize;
        if positions[satellite].is_some() {
            let (up, down) = ([station, satellite], [satellite, station]);
            let mut ways = [(hop.up, hop.up_rate), (hop.down, hop.down_rate)];
            if reversed {
                ways.reverse();
            }
            let [(up_open, up_rate), (down_open, down_rate)] = ways;
            visit(station, down, down_open, hop.range, down_rate);
            visit(station + stations, up, up_open, hop.range, up_rate);
            if routing.relays[hop.station as usize] {
                visit(satellite, up, up_open, hop.range, up_rate);
            }
        }
    }
}
