//! The crosslinks of a case, and the routes that are sought over them.

use super::crosslinks::{CrosslinkSet, RadioCrosslink};
use crate::network::Metric;
use crate::units::Duration;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Network {
    pub sets: Vec<Arc<CrosslinkSet>>,
    /// The name of each `[[route]]`.
    pub routes: Vec<String>,
    /// Routes with the same rules share one search.
    pub searches: Vec<Arc<RouteSearch>>,
    /// In the order of the results.
    pub pairs: Arc<[Pair]>,
}

/// Where a route starts or ends, by position in the case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RouteEnd {
    Station(usize),
    Satellite(usize),
}

/// What a path may use, and what makes it the best.
#[derive(Clone, Debug, PartialEq)]
pub struct RouteRules {
    /// The constellations that stations use, and those whose crosslinks a path may take.
    pub via: Vec<usize>,
    pub carriers: Vec<usize>,
    pub metric: Metric,
    pub satellite_delay: Duration,
    pub relay_delay: Duration,
    pub relays: Vec<usize>,
    /// The links whose budgets decide the uplinks, and those for the downlinks. Without any, the geometry does.
    pub links: [Vec<usize>; 2],
}

#[derive(Clone, Debug)]
pub struct RouteSearch {
    pub rules: RouteRules,
    /// The relays come first.
    pub ends: Vec<RouteEnd>,
    /// Positions among those.
    pub pairs: Vec<[u32; 2]>,
}

/// A source and a destination.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub route: usize,
    pub ends: [RouteEnd; 2],
    /// The position of its search, and its own among that one's pairs.
    pub search: usize,
    pub place: usize,
}

impl Network {
    pub fn is_empty(&self) -> bool {
        self.sets.is_empty() && self.routes.is_empty()
    }

    /// Whether a constellation has crosslinks, or a route may use it.
    pub fn has(&self, constellation: usize) -> bool {
        self.sets
            .iter()
            .any(|set| set.constellations.contains(&constellation))
            || self
                .searches
                .iter()
                .any(|search| search.rules.carriers.contains(&constellation))
    }

    /// The sets with radio terminals.
    pub fn radios(&self) -> impl Iterator<Item = (&CrosslinkSet, &RadioCrosslink)> {
        self.sets
            .iter()
            .filter_map(|set| Some((&**set, set.radio()?)))
    }

    pub fn has_radios(&self) -> bool {
        self.radios().next().is_some()
    }

    /// Only what other receivers can hear of it.
    pub fn on_the_air(&self) -> Self {
        Self {
            sets: if self.has_radios() {
                self.sets.clone()
            } else {
                Vec::new()
            },
            ..Self::default()
        }
    }
}
