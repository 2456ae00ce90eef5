//! From the routes at one tick to their rows.

use crate::model::{Case, RouteEnd};
use crate::network::Node;
use crate::record::tables::{PairColumns, PathRow, RouteRow, SatelliteInUseRow};
use crate::run::rows::{RowBuffer, position};
use crate::units::BitRate;
use crate::world::components::{Link, Now, Search};
use crate::world::view::Names;
use bevy_ecs::prelude::*;

/// The names of each of a case's pairs.
pub fn pair_columns(case: &Case) -> impl Iterator<Item = PairColumns> {
    case.network
        .pairs
        .iter()
        .zip(0..)
        .map(|(own, pair)| PairColumns {
            pair,
            route: case.network.routes[own.route].as_str().into(),
            from_station: case.end_name(own.ends[0]).into(),
            to_station: case.end_name(own.ends[1]).into(),
        })
}

pub fn record_routes(
    (now, names): (Res<Now>, Res<Names>),
    searches: Query<&Search>,
    mut buffer: ResMut<RowBuffer>,
    mut columns: Local<Vec<PairColumns>>,
) {
    let RowBuffer {
        case,
        routes,
        paths,
        ..
    } = &mut *buffer;
    if columns.is_empty() {
        columns.extend(pair_columns(&names.case));
    }
    let (searches, (case, time, tick)) = (
        Vec::from_iter(searches.iter_many(&names.searches).flatten()),
        (*case, now.time, now.tick as i64),
    );
    for (pair, own) in names.case.network.pairs.iter().zip(columns.iter()) {
        let search = searches[pair.search];
        let (Some(route), (_, new_path)) = (
            &search.router.routes()[pair.place],
            search.paths[pair.place],
        ) else {
            continue;
        };
        if let Some(rows) = routes {
            rows.push(RouteRow {
                case,
                time,
                tick,
                pair: own.clone(),
                delay_ms: route.delay.seconds() * 1e3,
                satellites: route.satellites as i32,
                throughput_bit_s: route.rate.map(BitRate::bit_s),
                new_path,
            });
        }
        if let Some(rows) = paths.as_mut().filter(|_| new_path) {
            rows.extend(
                search
                    .router
                    .path(pair.place)
                    .iter()
                    .zip(0..)
                    .map(|(node, position)| {
                        let (satellite, relay) = match *node {
                            Node::Satellite(number) => {
                                (Some(names.satellites[number as usize].clone()), None)
                            }
                            Node::Relay(place) => match search.model.ends[place as usize] {
                                RouteEnd::Station(station) => {
                                    (None, Some(names.sites[station].clone()))
                                }
                                RouteEnd::Satellite(_) => unreachable!("only stations relay"),
                            },
                        };
                        PathRow {
                            case,
                            time,
                            tick,
                            pair: own.clone(),
                            position,
                            satellite,
                            relay,
                        }
                    }),
            );
        }
    }
}

pub fn record_satellites_in_use(
    (now, names): (Res<Now>, Res<Names>),
    (searches, links): (Query<&Search>, Query<&Link>),
    mut buffer: ResMut<RowBuffer>,
    mut is_used: Local<Vec<bool>>,
) {
    let RowBuffer {
        case,
        in_use: Some(rows),
        ..
    } = &mut *buffer
    else {
        return;
    };
    is_used.clear();
    is_used.resize(names.satellites.len(), false);
    links
        .iter()
        .for_each(|link| is_used[link.satellite as usize] = true);
    for node in searches
        .iter()
        .flat_map(|search| (0..search.paths.len()).flat_map(|pair| search.router.path(pair)))
    {
        if let Node::Satellite(number) = node {
            is_used[*number as usize] = true;
        }
    }
    let used = names
        .case
        .satellites
        .iter()
        .zip(&names.satellites)
        .zip(is_used.iter())
        .filter(|(_, is_used)| **is_used);
    rows.extend(used.filter_map(|((spacecraft, name), _)| {
        let place = now
            .earth
            .geodetic(&spacecraft.trajectory.state(now.moment)?.position);
        Some(SatelliteInUseRow {
            case: *case,
            time: now.time,
            satellite: name.clone(),
            position: position(place),
        })
    }));
}
