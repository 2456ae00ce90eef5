//! A code's table, and the layers that it expands to.

use std::sync::OnceLock;

/// Bits in a group, and checks in a layer.
pub const GROUP: usize = 360;

/// One of the standard's codes.
pub struct Code {
    /// Bits in a codeword.
    pub length: usize,
    pub information_bits: usize,
    /// Runs of the table's rows: how many rows, and how many addresses in each.
    rows: &'static [(usize, usize)],
    /// The rows, end to end. Each belongs to one group of information bits.
    addresses: &'static [u16],
    layers: OnceLock<Vec<Layer>>,
}

/// Joins check `c` of a layer to bit `(c + shift) mod 360` of a group.
#[derive(Clone, Copy)]
pub struct Edge {
    /// The parity groups are numbered after the information groups.
    pub group: usize,
    pub shift: usize,
}

/// The edges of 360 checks.
#[derive(Clone, Default)]
pub struct Layer {
    /// The first is to the parity bit before the check's own, and the second to its own.
    pub edges: Vec<Edge>,
    /// How many edges at the end are to a group that an earlier edge of this layer has too.
    pub repeats: usize,
    /// How many edges the layers before this one have.
    pub first_edge: usize,
}

impl Code {
    pub const fn new(
        length: usize,
        rows: &'static [(usize, usize)],
        addresses: &'static [u16],
    ) -> Self {
        let (mut run, mut groups) = (0, 0);
        while run < rows.len() {
            groups += rows[run].0;
            run += 1;
        }
        Self {
            length,
            information_bits: GROUP * groups,
            rows,
            addresses,
            layers: OnceLock::new(),
        }
    }

    pub(super) fn information_groups(&self) -> usize {
        self.information_bits / GROUP
    }

    pub(super) fn layers(&self) -> &[Layer] {
        self.layers.get_or_init(|| {
            let q = (self.length - self.information_bits) / GROUP;
            let mut layers = vec![Layer::default(); q];
            for (index, layer) in layers.iter_mut().enumerate() {
                // Layer 0 follows the last layer of the lane before. Its check 0 lacks that edge.
                let before = ((index + q - 1) % q, if index == 0 { GROUP - 1 } else { 0 });
                for (parity_group, shift) in [before, (index, 0)] {
                    let group = self.information_groups() + parity_group;
                    layer.add(Edge { group, shift });
                }
            }
            let rows = self.rows.iter();
            let degrees = rows.flat_map(|&(rows, degree)| std::iter::repeat_n(degree, rows));
            let mut addresses = self.addresses.iter().map(|&address| usize::from(address));
            for (group, degree) in degrees.enumerate() {
                for address in addresses.by_ref().take(degree) {
                    let shift = (GROUP - address / q) % GROUP;
                    layers[address % q].add(Edge { group, shift });
                }
            }
            for index in 1..q {
                let before = &layers[index - 1];
                layers[index].first_edge = before.first_edge + before.edges.len();
            }
            layers
        })
    }
}

impl Layer {
    fn add(&mut self, edge: Edge) {
        if self.edges.iter().any(|other| other.group == edge.group) {
            self.edges.push(edge);
            self.repeats += 1;
        } else {
            self.edges.insert(self.edges.len() - self.repeats, edge);
        }
    }
}
