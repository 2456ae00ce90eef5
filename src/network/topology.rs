//! Which satellites are joined at an instant.

use super::grid::PlaneGrid;
use super::limits::Limits;
use super::nearest::{Nearest, Terminals};
use crate::orbit::Vector;

/// A crosslink whose ends never change.
#[derive(Clone, Copy, Debug)]
struct Permanent {
    ends: [u32; 2],
    /// A link within a plane stays on at every latitude.
    in_plane: bool,
}

/// One set of crosslinks. A link's ends are in the order of their numbers, and no link comes twice.
#[derive(Clone, Debug)]
pub struct Topology {
    limits: Limits,
    permanent: Vec<Permanent>,
    nearest: Option<Nearest>,
}

impl Topology {
    /// Links to the next `neighbours` each way, in the plane and across the planes: 1 gives four links
    /// to a satellite, and 2 gives eight. Across a seam, each satellite has one link to the nearest.
    pub fn grid(grid: &PlaneGrid, neighbours: u32, across_seam: bool, limits: Limits) -> Self {
        let links = (1..=neighbours).flat_map(|step| {
            let in_planes = grid.in_planes(step).map(|ends| (ends, true));
            in_planes.chain(grid.between_planes(step).map(|ends| (ends, false)))
        });
        let [first, last] = (grid.edge_planes()).map(|satellites| Terminals {
            satellites,
            each: 1,
        });
        Self {
            nearest: (across_seam && grid.has_seam()).then(|| Nearest::new(first, Some(last))),
            ..Self::of(links, limits)
        }
    }

    /// Links to the nearest within one group, or else only between two groups that share no satellite.
    pub fn nearest(one: Terminals, other: Option<Terminals>, limits: Limits) -> Self {
        Self {
            nearest: Some(Nearest::new(one, other)),
            ..Self::list(&[], limits)
        }
    }

    pub fn list(pairs: &[[u32; 2]], limits: Limits) -> Self {
        Self::of(pairs.iter().map(|&ends| (ends, false)), limits)
    }

    fn of(links: impl Iterator<Item = ([u32; 2], bool)>, limits: Limits) -> Self {
        let mut permanent: Vec<_> = links
            .filter(|([one, other], _)| one != other)
            .map(|([one, other], in_plane)| Permanent {
                ends: [one.min(other), one.max(other)],
                in_plane,
            })
            .collect();
        permanent.sort_by_key(|link| link.ends);
        permanent.dedup_by_key(|link| link.ends);
        Self {
            limits,
            permanent,
            nearest: None,
        }
    }

    /// The links whose ends never change, whether they are up or not, in order.
    pub fn permanent(&self) -> impl ExactSizeIterator<Item = [u32; 2]> {
        self.permanent.iter().map(|link| link.ends)
    }

    /// Visits the links that are up. A satellite without a position has none.
    pub fn live(&mut self, positions: &[Option<Vector>], mut visit: impl FnMut([u32; 2])) {
        let limits = &self.limits;
        for link in &self.permanent {
            if let [Some(one), Some(other)] = link.ends.map(|end| &positions[end as usize])
                && limits.in_sight(one, other)
                && (link.in_plane || limits.within_latitude(one) && limits.within_latitude(other))
            {
                visit(link.ends);
            }
        }
        if let Some(nearest) = &mut self.nearest {
            nearest.join(positions, limits, |ends| {
                // With two planes, the seam lies between planes that the grid joins already.
                if (self.permanent.binary_search_by_key(&ends, |link| link.ends)).is_err() {
                    visit(ends);
                }
            });
        }
    }
}
