//! Handover: each declared link picks its satellites.
//!
//! "best-sinr" cannot pick before the budgets are known. All its satellites become links that are
//! marked as a [`Candidate`], and [`keep_best`] decides between them.

use super::connection::disconnect;
use crate::link::handover::Policy;
use crate::link::hop::{DOWN, UP};
use crate::model::Assessment;
use crate::orbit::sets_at;
use crate::units::Duration;
use crate::world::components::{
    Candidate, Choice, Computed, Declared, Link, Location, Now, Satellite, Sighted, Sky,
};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

/// Looks ahead along the orbits and the routes.
#[derive(SystemParam)]
pub struct Foresight<'w, 's> {
    now: Res<'w, Now>,
    skies: Query<'w, 's, &'static Sky>,
    satellites: Query<'w, 's, &'static Satellite>,
    sites: Query<'w, 's, &'static Location>,
}

impl Foresight<'_, '_> {
    /// When a satellite sets for one of the two ends of a link.
    fn last_in_view(&self, declared: &Declared, sighted: Sighted, seeing: &[u32]) -> Duration {
        const STAY: &str = "satellites and sites stay for the whole run";
        let entity = self
            .skies
            .get(declared.sky)
            .expect(STAY)
            .satellite(sighted.satellite);
        let trajectory = &self
            .satellites
            .get(entity)
            .expect(STAY)
            .spacecraft
            .trajectory;
        let sets = |end: usize, position: usize| {
            let route = &self
                .sites
                .get(declared.stations[end][position])
                .expect(STAY)
                .ground
                .route;
            let mask = &declared.service.ends[end][position].mask;
            sets_at(trajectory, route, mask, self.now.elapsed, self.now.duration)
        };
        [UP, DOWN]
            .into_iter()
            .filter_map(|end| {
                sighted
                    .seen_by(end, seeing)
                    .map(|position| sets(end, position))
                    .reduce(Duration::max)
            })
            .fold(self.now.duration, Duration::min)
    }
}

/// Leaves the chosen among each link's candidates, in order. Where beams are few, it only scores them.
pub fn choose(foresight: Foresight, mut choices: Query<(&Declared, &mut Choice)>) {
    for (declared, choice) in &mut choices {
        let Choice {
            candidates,
            seeing,
            in_use,
            ..
        } = choice.into_inner();
        let handover = &declared.service.handover;
        if handover.has_memory() {
            for one in candidates.iter_mut() {
                one.held = in_use
                    .binary_search_by_key(&one.id.satellite, |held| held.0)
                    .is_ok();
            }
        }
        match handover.policy {
            Policy::Highest if handover.has_memory() => candidates
                .iter_mut()
                .for_each(|one| one.score = one.score.min(1.0).asin().to_degrees()),
            Policy::LongestRemaining
                if candidates.len() > handover.count
                    && candidates.iter().filter(|one| one.held).count() < handover.count =>
            {
                // The elevation decides between those that outlast the run.
                for one in candidates.iter_mut().filter(|one| !one.held) {
                    one.score = 1e-3 * one.score
                        + foresight.last_in_view(declared, one.id, seeing).seconds();
                }
            }
            _ => {}
        }
        if handover.policy != Policy::BestSinr && declared.service.max_links.is_none() {
            handover.choose(candidates);
        }
        candidates.sort_unstable_by_key(|one| one.id.satellite);
    }
}

/// Ends the trial: the candidates with the best SINR stay.
pub fn keep_best(
    mut commands: Commands,
    mut choices: Query<(&Declared, &mut Choice)>,
    links: Query<(&Link, &Computed<Assessment>)>,
) {
    let link = |entity| links.get(entity).expect("a link in use has its entity");
    for (declared, choice) in &mut choices {
        let handover = &declared.service.handover;
        if handover.policy != Policy::BestSinr {
            continue;
        }
        let Choice {
            candidates, in_use, ..
        } = choice.into_inner();
        for (candidate, &(_, entity)) in candidates.iter_mut().zip(in_use.iter()) {
            candidate.score = link(entity).1.cascade.sinr().db();
        }
        handover.choose(candidates);
        in_use.retain(|&(satellite, entity)| {
            let stays = candidates.iter().any(|one| one.id.satellite == satellite);
            if stays {
                commands.entity(entity).remove::<Candidate>();
            } else {
                disconnect(&mut commands, entity, link(entity).0);
            }
            stays
        });
    }
}
