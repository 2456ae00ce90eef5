//! The orders in which a search visits the nodes. They decide its speed, and never its result.
//!
//! One sweep settles every stretch of a path that follows its order. A grid is swept plane by plane,
//! up and down each plane. Any other network is swept along each axis of space.

use super::graph::Graph;
use crate::orbit::Vector;

#[derive(Clone, Debug, Default)]
pub(super) struct Sweeps {
    /// Each holds every satellite and relay, and is run forward and then backward.
    orders: [Vec<u32>; 3],
    in_use: usize,
    keyed: Vec<(i32, u32)>,
}

impl Sweeps {
    pub fn arrange(&mut self, graph: &Graph, positions: &[Option<Vector>], relays: &[bool]) {
        let neighbours = |node: u32| {
            let edges = &graph.edges[graph.row(node as usize)];
            edges.iter().map(|edge| edge.neighbour)
        };
        let satellites = 0..graph.satellites as u32;
        let relays = (satellites.end..).zip(relays);
        let relays = relays.filter_map(|(node, &relays)| relays.then_some(node));
        self.orders.iter_mut().for_each(Vec::clear);

        let (mut first, mut planes) = (0, 0);
        for last in satellites.clone() {
            if last + 1 == satellites.end || neighbours(last).all(|other| other != last + 1) {
                self.orders[0].extend((first..=last).chain((first..last).rev()));
                planes += usize::from(neighbours(last).next().is_some());
                first = last + 1;
            }
        }
        if 4 * planes
            < satellites
                .clone()
                .filter(|&node| neighbours(node).len() > 0)
                .count()
        {
            self.orders[0].extend(relays);
            self.in_use = 1;
            return;
        }

        // A relay is about where its first satellite is.
        let place = |node: u32| {
            let satellite = if node < satellites.end {
                Some(node)
            } else {
                neighbours(node).next()
            };
            satellite
                .and_then(|satellite| positions[satellite as usize])
                .unwrap_or_default()
        };
        for (axis, order) in self.orders.iter_mut().enumerate() {
            let nodes = satellites.clone().chain(relays.clone());
            self.keyed.clear();
            self.keyed
                .extend(nodes.map(|node| (place(node)[axis] as i32, node)));
            self.keyed.sort_unstable_by_key(|&(along, _)| along);
            order.clear();
            order.extend(self.keyed.iter().map(|&(_, node)| node));
        }
        self.in_use = self.orders.len();
    }

    pub fn orders(&self) -> &[Vec<u32>] {
        &self.orders[..self.in_use]
    }
}
