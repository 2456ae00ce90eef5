//! A satellite with `max_links` gives out its steered beams.

use crate::world::components::{Choice, Declared};
use crate::world::names::Names;
use bevy_ecs::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// Links that mean to keep a satellite keep it. The others then choose in the scenario's order, among
/// the satellites that have a beam free. The members of a broadcast take one beam together.
pub fn admit(names: Res<Names>, mut choices: Query<(&Declared, &mut Choice)>) {
    let mut carriers = BTreeMap::<u32, BTreeSet<u32>>::new();
    for (declared, choice) in &choices {
        let service = &declared.service;
        if service.max_links.is_some() && service.handover.has_memory() {
            let mut wanted = choice.candidates.clone();
            service.handover.choose(&mut wanted);
            for kept in wanted.iter().filter(|one| one.held) {
                carriers
                    .entry(kept.id.satellite)
                    .or_default()
                    .insert(service.carrier);
            }
        }
    }
    for entity in &names.declared {
        let (declared, mut choice) = choices.get_mut(*entity).expect("declared links stay");
        let (
            service,
            Choice {
                candidates,
                is_blocked,
                ..
            },
        ) = (&declared.service, &mut *choice);
        let Some(most) = service.max_links else {
            continue;
        };
        let sees_any = !candidates.is_empty();
        candidates.retain(|one| {
            carriers
                .get(&one.id.satellite)
                .is_none_or(|taken| taken.len() < most as usize || taken.contains(&service.carrier))
        });
        *is_blocked = sees_any && candidates.is_empty();
        service.handover.choose(candidates);
        candidates.sort_unstable_by_key(|one| one.id.satellite);
        for one in candidates {
            carriers
                .entry(one.id.satellite)
                .or_default()
                .insert(service.carrier);
        }
    }
}
