//! Each link as a whole.

use crate::link::relay::Relayed;
use crate::model::{Assessment, LinkState};
use crate::world::components::{Computed, HopResults, Link, hop_state};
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

pub fn assess(
    hops: Query<HopResults>,
    mut links: Query<(&Link, &Computed<Relayed>, &mut Computed<Assessment>)>,
) {
    for (link, relayed, mut assessment) in &mut links {
        assessment.set(link_state(link, relayed, &hops).assess());
    }
}
