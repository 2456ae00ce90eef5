//! Crosslinks, and the searches for routes over them.

use super::computed::Computed;
use crate::link::crosslink::SpaceBudget;
use crate::model::{CrosslinkSet, RadioQuality, RouteSearch};
use crate::network::{Router, Topology};
use crate::orbit::{Mask, Vector};
use crate::units::BitRate;
use bevy_ecs::prelude::*;
use smol_str::SmolStr;
use std::collections::HashMap;
use std::sync::Arc;

/// Where each of the case's satellites is. It has no position while it is out of service, or outside the network.
#[derive(Resource)]
pub struct Positions(pub Vec<Option<Vector>>);

/// A set of crosslinks. It has a [`Crosslink`] for each pair of satellites that it joins.
#[derive(Component)]
pub struct Crosslinks {
    pub name: SmolStr,
    pub model: Arc<CrosslinkSet>,
    /// Its position among the case's sets.
    pub number: u16,
    pub topologies: Vec<Topology>,
    /// Whether the receiver of any link is in its band.
    pub is_heard_by_links: bool,
    /// The satellites' numbers, in order, each pair with its entity.
    pub live: Vec<([u32; 2], Entity)>,
}

/// A link between two satellites, for as long as their geometry keeps it on.
#[derive(Component, Debug)]
#[require(Computed<Closure>)]
pub struct Crosslink {
    pub(crate) name: SmolStr,
    pub(crate) satellites: [Entity; 2],
    /// With radio terminals: the direction from each end.
    pub(crate) hops: Option<[Entity; 2]>,
}

impl Crosslink {
    /// The name of its set in the results.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The entities of its two satellites.
    pub fn satellites(&self) -> [Entity; 2] {
        self.satellites
    }
}

/// Whether a crosslink closes in both directions.
#[derive(Clone, Copy)]
pub enum Closure {
    Out,
    /// At the lower of its two rates, if those are known.
    Closes(Option<BitRate>),
}

/// Makes an entity's transmitter and receiver one direction of a crosslink.
#[derive(Component)]
#[require(Computed<SpaceBudget>, Computed<RadioQuality>)]
pub struct CrosslinkHop {
    pub set: Arc<CrosslinkSet>,
    /// The numbers of the satellite that sends and of the one that receives.
    pub ends: [u32; 2],
}

/// Marks such a direction in the band of some link's receiver.
#[derive(Component)]
pub struct HeardByLinks;

/// The search for the routes that have the same rules.
#[derive(Component)]
pub struct Search {
    pub model: Arc<RouteSearch>,
    pub router: Router,
    /// Each station's position among the search's ends, by its position in the case.
    pub places: HashMap<usize, u32>,
    /// Those positions, each with its site, a constellation's sky and the mask for that.
    pub views: Vec<(u32, Entity, Entity, Mask)>,
    /// For each pair, the hash of its path at the last tick, and whether that path is new.
    pub paths: Vec<(Option<u64>, bool)>,
}

/// The paths whose satellites are wanted.
#[derive(Resource, Clone, Copy, Default, PartialEq, Eq)]
pub enum KeptPaths {
    #[default]
    None,
    New,
    All,
}
