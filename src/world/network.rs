//! The entities of a case's network that last for the whole run: its sets of crosslinks, and its searches for routes.

use super::components::{Crosslinks, KeptPaths, Positions, Search};
use super::names::Names;
use crate::model::{RouteEnd, RouteSearch};
use crate::network::{Router, Routing};
use bevy_ecs::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

pub fn spawn_network(world: &mut World, names: &mut Names, sites: &[Entity]) {
    let case = names.case.clone();
    world.insert_resource(Positions(vec![
        None;
        if case.network.is_empty() {
            0
        } else {
            case.satellites.len()
        }
    ]));
    world.init_resource::<KeptPaths>();
    for (model, number) in case.network.sets.iter().zip(0..) {
        let set = Crosslinks {
            name: model.name.as_str().into(),
            model: model.clone(),
            number,
            topologies: model.topologies.clone(),
            is_heard_by_links: model
                .radio()
                .is_some_and(|radio| case.links_listen_in(radio.span())),
            live: Vec::new(),
        };
        names.crosslink_sets.push(world.spawn(set).id());
    }
    for model in &case.network.searches {
        let search = world.spawn(search(model, names, sites)).id();
        names.searches.push(search);
    }
}

fn search(model: &Arc<RouteSearch>, names: &Names, sites: &[Entity]) -> Search {
    let (case, rules) = (&names.case, &model.rules);
    let stations = model
        .ends
        .iter()
        .zip(0..)
        .filter_map(|(end, place)| match end {
            RouteEnd::Station(station) => Some((*station, place)),
            RouteEnd::Satellite(_) => None,
        });
    let views = stations.clone().flat_map(|(station, place)| {
        let mask = move |fleet: usize| {
            case.stations[station].mask(case.constellations[fleet].min_elevation)
        };
        rules
            .via
            .iter()
            .map(move |&fleet| (place, sites[station], names.skies[fleet], mask(fleet)))
    });
    let routing = Routing {
        metric: rules.metric,
        satellite_delay: rules.satellite_delay,
        relay_delay: rules.relay_delay,
        relays: (0..model.ends.len())
            .map(|place| place < rules.relays.len())
            .collect(),
    };
    Search {
        model: model.clone(),
        router: Router::new(routing, &model.pairs),
        views: views.collect(),
        places: HashMap::from_iter(stations),
        paths: vec![(None, false); model.pairs.len()],
    }
}
