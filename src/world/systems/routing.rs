//! Each pair gets its best path over the crosslinks and the ground hops that close.

use crate::link::hop::Geometry;
use crate::link::hop::{DOWN, UP};
use crate::model::{Assessment, RouteEnd};
use crate::network::{self, GroundHop, Snapshot};
use crate::units::{BitRate, Length};
use crate::world::components::{
    Choice, Closure, Computed, Crosslinks, KeptPaths, Link, Platforms, Positions, Search, Sky,
    TimeShare,
};
use crate::world::names::Names;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

/// What tells the satellites that a station can use.
#[derive(SystemParam)]
pub struct Access<'w, 's> {
    names: Res<'w, Names>,
    platforms: Platforms<'w, 's>,
    skies: Query<'w, 's, &'static Sky>,
    choices: Query<'w, 's, &'static Choice>,
    links: Query<
        'w,
        's,
        (
            &'static Link,
            &'static Computed<Assessment>,
            &'static TimeShare,
        ),
    >,
    geometries: Query<'w, 's, &'static Computed<Geometry>>,
}

/// A hop that is open in some directions, at no known rate.
fn open(station: u32, satellite: u32, range: Length, [up, down]: [bool; 2]) -> GroundHop {
    GroundHop {
        station,
        satellite,
        range,
        up,
        down,
        up_rate: None,
        down_rate: None,
    }
}

impl Access<'_, '_> {
    fn ground_hops(&self, search: &Search, hops: &mut Vec<GroundHop>) {
        let by_sight = search.model.rules.links.each_ref().map(Vec::is_empty);
        for (place, site, sky, mask) in search.views.iter().filter(|_| by_sight.contains(&true)) {
            let sky = self.skies.get(*sky).expect("skies stay for the whole run");
            sky.index
                .visible(self.platforms.site(*site).0, mask, |seen| {
                    hops.push(open(
                        *place,
                        seen.satellite,
                        Length::from_km(seen.range_km),
                        by_sight,
                    ))
                });
        }
        for end in [UP, DOWN] {
            let declared = search.model.rules.links[end]
                .iter()
                .map(|service| self.names.declared[*service]);
            let in_use = self
                .choices
                .iter_many(declared)
                .flatten()
                .flat_map(|choice| &choice.in_use);
            hops.extend(in_use.filter_map(|(_, link)| self.by_budget(search, *link, end)));
        }
        // A satellite that is an end is reached at no distance.
        hops.extend(
            search
                .model
                .ends
                .iter()
                .zip(0..)
                .filter_map(|(end, place)| match end {
                    RouteEnd::Satellite(satellite) => {
                        Some(open(place, *satellite as u32, Length::ZERO, [true; 2]))
                    }
                    RouteEnd::Station(_) => None,
                }),
        );
    }

    /// The hop of a link, if that carries anything and its station is one of the search's.
    fn by_budget(&self, search: &Search, entity: Entity, end: usize) -> Option<GroundHop> {
        let (link, assessment, time) = self.links.get(entity).ok()?;
        let service = &link.service;
        let place = *search
            .places
            .get(&service.ends[end][link.terminals[end]].leg.station)?;
        let whole = assessment.now.throughput_bit_s(service);
        let own = if service.has_load() {
            (whole * time.given).min(link.demand_bit_s.unwrap_or(f64::MAX))
        } else {
            whole
        };
        let (rate, range) = (
            Some(BitRate::from_bit_s(own)),
            self.geometries.get(link.hops[end]?).ok()?.path.range,
        );
        (own > 0.0).then(|| GroundHop {
            up_rate: rate,
            down_rate: rate,
            ..open(place, link.satellite, range, [end == UP, end == DOWN])
        })
    }
}

pub fn route(
    (access, positions, kept): (Access, Res<Positions>, Res<KeptPaths>),
    (sets, closures): (Query<&Crosslinks>, Query<&Computed<Closure>>),
    mut searches: Query<&mut Search>,
    (mut crosslinks, mut ground_hops): (Local<Vec<network::Crosslink>>, Local<Vec<GroundHop>>),
) {
    for search in &mut searches {
        crosslinks.clear();
        let (names, carriers) = (&access.names, &search.model.rules.carriers);
        for set in sets.iter_many(&names.crosslink_sets).flatten() {
            let is_carrier =
                |end: &u32| carriers.contains(&names.case.satellites[*end as usize].constellation);
            let is_whole = set
                .model
                .constellations
                .iter()
                .all(|one| carriers.contains(one));
            crosslinks.extend(set.live.iter().filter_map(|&(ends, entity)| {
                match **closures.get(entity).ok()? {
                    Closure::Closes(rate) if is_whole || ends.iter().all(is_carrier) => {
                        Some(network::Crosslink { ends, rate })
                    }
                    _ => None,
                }
            }));
        }
        ground_hops.clear();
        access.ground_hops(&search, &mut ground_hops);
        let Search { router, paths, .. } = search.into_inner();
        let snapshot = Snapshot {
            positions: &positions.0,
            crosslinks: &crosslinks,
            ground_hops: &ground_hops,
        };
        let routes = router.solve(&snapshot, |pair, route| match *kept {
            KeptPaths::None => false,
            KeptPaths::New => paths[pair].0 != Some(route.path_id),
            KeptPaths::All => true,
        });
        for (path, route) in paths.iter_mut().zip(routes) {
            let id = route.map(|route| route.path_id);
            *path = (id, id != path.0);
        }
    }
}
