//! A link's components, gathered for the model.

use super::links::Link;
use super::radio::{HopResults, hop_state};
use crate::link::relay::Relayed;
use crate::model::LinkState;
use bevy_ecs::prelude::*;

/// A link whose hops and transponder are known.
#[inline]
pub fn link_state<'a>(
    link: &'a Link,
    relayed: &'a Relayed,
    hops: &'a Query<HopResults>,
) -> LinkState<'a> {
    LinkState {
        service: &link.service,
        terminals: link.terminals,
        hops: link.hops.map(|hop| Some(hop_state(hops, hop?))),
        relayed,
    }
}
