//! Handover: each declared link picks its satellites and gateways, and link entities come and go.
//!
//! "best-sinr" takes two passes. First every candidate is a link on trial, while the highest stand
//! in for it toward other links. Then the best stay, and the budgets are drawn up again.

use super::visibility::Scene;
use crate::link::handover::{Candidate, Handover, Policy};
use crate::link::hop::Hop;
use crate::model::{Case, Service, Terminal};
use crate::orbit::sets_at;
use crate::propagation::free_space_loss;
use crate::units::Duration;
use crate::world::components::{
    Choice, DOWN, Hops, Link, Now, Quality, ReceivedAt, SentFrom, Setup, Sighted, UP, Via,
};
use bevy_ecs::prelude::*;

/// Whether the links of "best-sinr" are on trial.
#[derive(Resource, Default)]
pub struct OnTrial(pub bool);

/// Leaves the chosen among each link's candidates, in order.
pub fn choose(setup: Res<Setup>, now: Res<Now>, mut choices: Query<&mut Choice>) {
    for choice in &mut choices {
        let Choice {
            service,
            candidates,
            in_use,
        } = choice.into_inner();
        let service = &setup.services[*service as usize];
        let handover = &service.handover;
        if handover.has_memory() {
            candidates.iter_mut().for_each(|one| {
                one.held = in_use
                    .binary_search_by_key(&one.id.satellite, |held| held.0)
                    .is_ok()
            });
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
                candidates
                    .iter_mut()
                    .filter(|one| !one.held)
                    .for_each(|one| {
                        one.score = 1e-3 * one.score
                            + last_in_view(&setup, service, one.id, now.elapsed).seconds()
                    });
            }
            _ => {}
        }
        if handover.policy != Policy::BestSinr {
            handover.choose(candidates);
        }
        candidates.sort_unstable_by_key(|one| one.id.satellite);
    }
}

/// The stations of one end that see a satellite, with their positions there.
fn seeing(
    service: &Service,
    end: usize,
    sighted: Sighted,
) -> impl Iterator<Item = (usize, &Terminal)> {
    service.ends[end]
        .iter()
        .enumerate()
        .filter(move |(position, _)| sighted.stations[end] >> position & 1 == 1)
}

/// When a satellite sets for one of the two ends.
fn last_in_view(case: &Case, service: &Service, sighted: Sighted, now: Duration) -> Duration {
    let trajectory = &case.satellites[sighted.satellite as usize].trajectory;
    let end_of_run = case.timeline.clock.duration();
    let sets = |(_, terminal): (usize, &Terminal)| {
        sets_at(
            trajectory,
            &case.grounds[terminal.leg.station].route,
            &terminal.mask,
            now,
            end_of_run,
        )
    };
    [UP, DOWN]
        .into_iter()
        .filter_map(|end| {
            seeing(service, end, sighted)
                .map(sets)
                .reduce(Duration::max)
        })
        .fold(end_of_run, Duration::min)
}

/// The station of one end with the least loss to a satellite. The first has the diversity margin in
/// its favour.
fn gateway(scene: &Scene, service: &Service, end: usize, sighted: Sighted) -> usize {
    if sighted.stations[end].count_ones() < 2 {
        return seeing(service, end, sighted)
            .next()
            .map_or(0, |(position, _)| position);
    }
    let loss_db = |(position, terminal): (usize, &Terminal)| {
        let (site, weather) = scene.ground(terminal.leg.station);
        let look = site.look(scene.satellite(sighted.satellite)?);
        let air = terminal
            .leg
            .paths
            .losses(weather, look.elevation, || look.azimuth);
        let loss =
            free_space_loss(look.range, terminal.leg.frequency) + air.gas + air.cloud + air.rain;
        Some((
            position,
            loss.db()
                + if position == 0 {
                    0.0
                } else {
                    service.diversity_margin.db()
                },
        ))
    };
    seeing(service, end, sighted)
        .filter_map(loss_db)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(position, _)| position)
}

/// Spawns a link for each newly chosen satellite, and despawns those that have ended.
pub fn connect(
    mut commands: Commands,
    scene: Scene,
    mut choices: Query<&mut Choice>,
    mut links: Query<(&mut Link, &mut Hops)>,
    mut before: Local<Vec<(u32, Entity)>>,
) {
    for choice in &mut choices {
        let Choice {
            service: number,
            candidates,
            in_use,
        } = choice.into_inner();
        let service = &scene.setup.services[*number as usize];
        let stand_ins = stand_ins(&service.handover, candidates);
        std::mem::swap(&mut *before, in_use);
        let mut held = before.drain(..).peekable();
        for &Candidate { id, .. } in candidates.iter() {
            while let Some((_, ended)) = held.next_if(|(satellite, _)| *satellite < id.satellite) {
                commands.entity(ended).despawn();
            }
            let Some(state) = scene.satellite(id.satellite) else {
                continue;
            };
            let terminals = [UP, DOWN].map(|end| gateway(&scene, service, end, id));
            let radiates = stand_ins
                .as_ref()
                .is_none_or(|chosen| chosen.iter().any(|one| one.id == id));
            let leg = |end: usize| {
                service.ends[end]
                    .get(terminals[end])
                    .map(|terminal| &terminal.leg)
            };
            let new_hops = || {
                Hops([UP, DOWN].map(|end| {
                    leg(end).map(|leg| Hop::new(leg.clone(), scene.ground(leg.station).0, state))
                }))
            };
            let kept = held
                .next_if(|(satellite, _)| *satellite == id.satellite)
                .and_then(|(_, entity)| Some((entity, links.get_mut(entity).ok()?)));
            let station = |end| leg(end).map(|leg| scene.directory.grounds[leg.station].entity);
            let entity = match kept {
                Some((entity, (mut link, mut hops))) => {
                    if link.terminals != terminals {
                        *hops = new_hops();
                        if let Some(station) = station(UP) {
                            commands.entity(entity).insert(SentFrom(station));
                        }
                        if let Some(station) = station(DOWN) {
                            commands.entity(entity).insert(ReceivedAt(station));
                        }
                    }
                    (link.terminals, link.radiates) = (terminals, radiates);
                    entity
                }
                None => {
                    let name = scene.directory.services[*number as usize].name.clone();
                    let link = Link {
                        name,
                        service: *number,
                        satellite: id.satellite,
                        is_geostationary: scene.setup.satellites[id.satellite as usize]
                            .is_geostationary(),
                        terminals,
                        radiates,
                    };
                    let via = Via(scene.directory.satellites[id.satellite as usize].entity);
                    // All at once, since each later insertion would move the whole entity.
                    let core = (link, new_hops(), via);
                    match (station(UP).map(SentFrom), station(DOWN).map(ReceivedAt)) {
                        (Some(from), Some(to)) => commands.spawn((core, from, to)),
                        (Some(from), None) => commands.spawn((core, from)),
                        (None, Some(to)) => commands.spawn((core, to)),
                        (None, None) => commands.spawn(core),
                    }
                    .id()
                }
            };
            in_use.push((id.satellite, entity));
        }
        held.for_each(|(_, ended)| commands.entity(ended).despawn());
    }
}

/// The highest of the candidates on trial; `None` if there is no trial.
fn stand_ins(
    handover: &Handover,
    candidates: &[Candidate<Sighted>],
) -> Option<Vec<Candidate<Sighted>>> {
    (handover.policy == Policy::BestSinr).then(|| {
        let mut highest = candidates.to_vec();
        Handover {
            policy: Policy::Highest,
            hysteresis: 0.0,
            ..*handover
        }
        .choose(&mut highest);
        highest
    })
}

/// Ends the trial: the links with the best SINR stay.
pub fn keep_best(
    mut commands: Commands,
    setup: Res<Setup>,
    mut choices: Query<&mut Choice>,
    mut links: Query<(&mut Link, &Quality)>,
) {
    for choice in &mut choices {
        let Choice {
            service,
            candidates,
            in_use,
        } = choice.into_inner();
        let handover = &setup.services[*service as usize].handover;
        if handover.policy != Policy::BestSinr {
            continue;
        }
        for (candidate, (_, entity)) in candidates.iter_mut().zip(in_use.iter()) {
            candidate.score = links
                .get(*entity)
                .map_or(f64::MIN, |(_, quality)| quality.sinr.db());
        }
        handover.choose(candidates);
        in_use.retain(|&(satellite, entity)| {
            let stays = candidates.iter().any(|one| one.id.satellite == satellite);
            match links.get_mut(entity) {
                Ok((mut link, _)) if stays => link.radiates = true,
                _ => commands.entity(entity).despawn(),
            }
            stays
        });
    }
}
