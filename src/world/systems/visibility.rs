//! The satellites that both ends of each declared link can use.

use crate::link::handover::{Candidate, Policy};
use crate::orbit::{GeostationaryArc, Mask, Sighting, Site};
use crate::world::components::{Choice, Declared, Platforms, Sighted, Sky};
use bevy_ecs::prelude::*;

/// Visits the satellites that one station of a link sees and need not avoid.
pub fn usable(
    (platforms, skies): (&Platforms, &Query<&Sky>),
    declared: &Declared,
    (site, mask): (&Site, &Mask),
    mut visit: impl FnMut(Sighting),
) {
    let sky_of = |entity| skies.get(entity).expect("skies stay for the whole run");
    let direction = |sky: &Sky, seen: &Sighting| {
        let state = platforms.satellite(sky.satellite(seen.satellite));
        state.map_or(site.up, |state| {
            (state.position - site.state.position).normalize()
        })
    };
    let (sky, avoid) = (sky_of(declared.sky), &declared.service.avoid);
    let arc = avoid
        .arc
        .and_then(|angle| Some((GeostationaryArc::seen_from(site)?, angle)));
    let (mut others, mut cos_angle) = (Vec::new(), 1.0);
    if let Some((other, (_, angle))) = declared.avoided.map(sky_of).zip(avoid.constellation) {
        other.index.visible(site, &mask.widened(angle), |seen| {
            others.push(direction(other, &seen))
        });
        cos_angle = angle.cos();
    }
    if arc.is_none() && others.is_empty() && avoid.all_but.is_none() {
        return sky.index.visible(site, mask, visit);
    }
    sky.index.visible(site, mask, |seen| {
        let direction = direction(sky, &seen);
        if avoid.all_but.is_none_or(|only| only == seen.satellite)
            && others
                .iter()
                .all(|other| other.dot(&direction) <= cos_angle)
            && arc
                .as_ref()
                .is_none_or(|(arc, angle)| arc.separation(&direction) >= *angle)
        {
            visit(seen);
        }
    });
}

/// Lists each link's candidates. Their score is the sine of the lower elevation or, for the policy
/// "nearest", the negative length of the path.
pub fn find_visible(
    platforms: Platforms,
    skies: Query<&Sky>,
    mut choices: Query<(&Declared, &mut Choice)>,
    mut far_end: Local<Vec<Candidate<Sighted>>>,
) {
    for (declared, choice) in &mut choices {
        let (
            service,
            Choice {
                candidates, seeing, ..
            },
        ) = (&declared.service, choice.into_inner());
        seeing.clear();
        // All the sightings of an end with one station share this.
        seeing.push(0);
        let by_distance = service.handover.policy == Policy::Nearest;
        let mut list = |end: usize, list: &mut Vec<Candidate<Sighted>>| {
            list.clear();
            for (position, terminal) in service.ends[end].iter().enumerate() {
                let own = (position as u32, position as u32 + 1);
                let stations = std::array::from_fn(|of| if of == end { own } else { (0, 0) });
                let site = platforms.site(declared.stations[end][position]).0;
                usable(
                    (&platforms, &skies),
                    declared,
                    (site, &terminal.mask),
                    |seen| {
                        let score = if by_distance {
                            -seen.range_km
                        } else {
                            seen.sin_elevation
                        };
                        list.push(Candidate {
                            id: Sighted {
                                satellite: seen.satellite,
                                stations,
                            },
                            score,
                            held: false,
                        });
                    },
                );
            }
            if service.terminals().nth(1).is_some() {
                merge_stations(list, end, seeing);
            }
        };
        match service.ends.iter().position(Vec::is_empty) {
            Some(missing) => list(1 - missing, candidates),
            None => {
                list(0, candidates);
                list(1, &mut far_end);
                join_ends(
                    candidates,
                    &far_end,
                    if by_distance { |a, b| a + b } else { f64::min },
                );
            }
        }
    }
}

/// Sorts one end's sightings by satellite, and leaves one for each, with its best score. Each comes
/// with its station's position in place of a stretch of `seeing`.
fn merge_stations(list: &mut Vec<Candidate<Sighted>>, end: usize, seeing: &mut Vec<u32>) {
    list.sort_unstable_by_key(|candidate| candidate.id);
    for candidate in list.iter_mut() {
        let (stations, next) = (&mut candidate.id.stations[end], seeing.len() as u32);
        seeing.push(stations.0);
        *stations = (next, next + 1);
    }
    list.dedup_by(|later, kept| {
        let same = later.id.satellite == kept.id.satellite;
        if same {
            kept.id.stations[end].1 = later.id.stations[end].1;
            kept.score = kept.score.max(later.score);
        }
        same
    });
}

/// Keeps the senders' satellites that the receivers see too. Both lists are sorted.
fn join_ends(
    senders: &mut Vec<Candidate<Sighted>>,
    receivers: &[Candidate<Sighted>],
    combine: fn(f64, f64) -> f64,
) {
    let mut receivers = receivers.iter().peekable();
    senders.retain_mut(|up| {
        while receivers
            .next_if(|down| down.id.satellite < up.id.satellite)
            .is_some()
        {}
        let down = receivers.next_if(|down| down.id.satellite == up.id.satellite);
        down.inspect(|down| {
            (up.id.stations[1], up.score) = (down.id.stations[1], combine(up.score, down.score))
        })
        .is_some()
    });
}
