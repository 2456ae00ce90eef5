//! Each link as a whole.

use crate::link::relay::Relayed;
use crate::model::Assessment;
use crate::world::components::{Computed, HopResults, Link, Now, Reports, link_state};
use crate::world::names::Names;
use bevy_ecs::prelude::*;

pub fn assess(
    now: Res<Now>,
    names: Res<Names>,
    hops: Query<HopResults>,
    mut links: Query<(
        &Link,
        &Computed<Relayed>,
        &mut Reports,
        &mut Computed<Assessment>,
    )>,
) {
    let timeline = &names.case.timeline;
    for (link, relayed, mut reports, mut assessment) in &mut links {
        let state = link_state(link, relayed, &hops);
        assessment.set(state.assess(
            |sinr| match link.service.acm.as_ref().and_then(|acm| acm.lag) {
                Some(lag) => reports.exchange(
                    now.tick,
                    sinr,
                    lag.on(state.delay()) / timeline.step,
                    lag.ticks(timeline.step),
                ),
                None => sinr,
            },
        ));
    }
}
