//! From a case to the entities that last for the whole run.

use super::components::{
    Antenna, BeamsInUse, Cell, Cells, Declared, Fails, Layout, LocalWeather, Location, Motion, Now,
    RandomWeatherSite, Satellite, Silence, Sky, Station,
};
use super::names::Names;
use super::network::spawn_network;
use super::outsiders::{is_heard_in_orbit, spawn_outsiders, viewers_of_outsiders};
use super::systems::epfd::Systems;
use super::systems::interference::LinksInterfere;
use super::systems::weather::StochasticWeather;
use crate::link::atmosphere::Weather;
use crate::link::hop::DOWN;
use crate::model::{Aiming, Case, CellPlace, EpfdKind, Forecast};
use crate::orbit::{Mask, Route, Site, SkyIndex, Tracker, VisibilityBound};
use crate::propagation::{WeatherProcess, WeatherSite};
use crate::random::StreamKey;
use bevy_ecs::prelude::*;
use std::sync::Arc;

/// Spawns the satellites, the sites, the declared links, the jammers, the emitters, the victims and the network.
pub fn populate(case: Arc<Case>) -> World {
    let (mut world, mut names) = (World::new(), Names::of(case.clone()));
    let skies = spawn_skies(&mut world, &case, &names);
    let sites = spawn_sites(&mut world, &case, &names);
    for (number, service) in case.services.iter().enumerate() {
        let declared = Declared {
            name: names.links[number].clone(),
            service: service.clone(),
            number: number as u32,
            stations: (service.ends.each_ref()).map(|terminals| {
                terminals
                    .iter()
                    .map(|terminal| sites[terminal.leg.station])
                    .collect()
            }),
            sky: skies[service.constellation],
            avoided: service.avoid.constellation.map(|(other, _)| skies[other]),
        };
        names.declared.push(world.spawn(declared).id());
    }
    names.skies = skies;
    spawn_beams(&mut world, &case, &names);
    names.victims = spawn_outsiders(&mut world, &names, &sites);
    spawn_network(&mut world, &mut names, &sites);
    start_random_weather(&mut world, &case, &sites);
    world.insert_resource(Now::at(&case.timeline, 0));
    world.insert_resource(LinksInterfere(case.links_interfere()));
    let several = |kind| {
        Some(case.epfd_systems(kind))
            .filter(|systems| systems.len() > 1)
            .unwrap_or_default()
    };
    world.insert_resource(Systems(
        [EpfdKind::Down, EpfdKind::Up, EpfdKind::InterSatellite].map(several),
    ));
    world.init_resource::<Silence>();
    world.insert_resource(names);
    world
}

/// Spawns each constellation's sky, and its satellites.
fn spawn_skies(world: &mut World, case: &Case, names: &Names) -> Vec<Entity> {
    let mut viewers = vec![Vec::new(); case.constellations.len()];
    for service in &case.services {
        for terminal in service.terminals() {
            let route = &case.grounds[terminal.leg.station].route;
            viewers[service.constellation].push((route, terminal.mask.clone()));
            if let Some((other, angle)) = service.avoid.constellation {
                viewers[other].push((route, terminal.mask.widened(angle)));
            }
        }
    }
    let mut cells = Vec::new();
    for (constellation, fleet) in case.constellations.iter().enumerate() {
        if let Some((places, _, mask)) = cells_of(case, constellation) {
            cells.extend(places.iter().map(|(place, _)| {
                (
                    constellation,
                    Route::fixed(case.timeline.clock.earth(), *place),
                    mask.clone(),
                )
            }));
        }
        viewers[constellation].extend(viewers_of_outsiders(case, constellation));
        // Lit beams and emitters are heard down to the horizon, by the stations of every system.
        if fleet.beams.is_some() && case.links_interfere() || case.has_emitters_on(constellation) {
            let legs = case
                .services
                .iter()
                .flat_map(|service| &service.ends[DOWN])
                .map(|terminal| &terminal.leg);
            viewers[constellation].extend(
                legs.map(|leg| (&case.grounds[leg.station].route, Mask::level(leg.horizon()))),
            );
        }
    }
    for (constellation, route, mask) in &cells {
        viewers[*constellation].push((route, mask.clone()));
        if let Some((other, angle)) = cells_of(case, *constellation)
            .and_then(|(_, chooser, _)| case.services[chooser].avoid.constellation)
        {
            viewers[other].push((route, mask.widened(angle)));
        }
    }
    let spawn = |(constellation, viewers): (usize, Vec<(&Route, Mask)>)| {
        let fleet = &case.constellations[constellation];
        let sky = world.spawn_empty().id();
        let satellites = fleet.satellites.clone().map(|number| {
            let spacecraft = case.satellites[number].clone();
            let tracker = Tracker::new(spacecraft.trajectory.clone(), case.timeline.step);
            let name = names.satellites[number].clone();
            (
                Satellite { name, spacecraft },
                Motion {
                    tracker,
                    number: number as u32,
                    sky,
                    has_failed: false,
                },
            )
        });
        let satellites: Vec<_> = world.spawn_batch(satellites).collect();
        let failing = satellites
            .iter()
            .zip(case.satellites_of(constellation))
            .filter(|(_, one)| !one.failures.is_empty());
        world.insert_batch(failing.map(|(entity, _)| (*entity, Fails)));
        world.entity_mut(sky).insert(Sky {
            first: fleet.satellites.start as u32,
            satellites,
            bound: match case.follows_all
                || case.network.has(constellation)
                || is_heard_in_orbit(case, constellation)
            {
                true => VisibilityBound::everywhere(),
                false => VisibilityBound::new(viewers.iter().map(|(route, mask)| (*route, mask))),
            },
            due: Vec::new(),
            awake: Vec::new(),
            index: SkyIndex::new(fleet.satellites.len()),
        });
        sky
    };
    viewers.into_iter().enumerate().map(spawn).collect()
}

/// A constellation's cells on the Earth, with the position of the link that chooses their satellites, and its mask.
fn cells_of(case: &Case, constellation: usize) -> Option<(&[CellPlace], usize, Mask)> {
    let Aiming::Cells(cells) = &case.constellations[constellation].beams.as_ref()?.aiming else {
        return None;
    };
    let first = case
        .beam_sets
        .iter()
        .find(|set| set.constellation == constellation)?
        .service;
    let chooser = case
        .placed
        .filter(|placed| case.services[*placed].constellation == constellation)
        .unwrap_or(first);
    let service = &case.services[chooser];
    Some((
        cells,
        chooser,
        Mask::level(service.ends[service.user_end()][0].mask.lowest()),
    ))
}

/// Gives the satellites with beams their antennas, and spawns the cells on the Earth.
fn spawn_beams(world: &mut World, case: &Case, names: &Names) {
    world.init_resource::<BeamsInUse>();
    for (constellation, (fleet, &sky)) in case.constellations.iter().zip(&names.skies).enumerate() {
        let Some(layout) = &fleet.beams else { continue };
        let satellites = world
            .get::<Sky>(sky)
            .map_or_else(Vec::new, |sky| sky.satellites.clone());
        world.insert_batch(
            satellites
                .into_iter()
                .map(|satellite| (satellite, Antenna::default())),
        );
        world.entity_mut(sky).insert(Layout(layout.clone()));
        if let Some((places, chooser, mask)) = cells_of(case, constellation) {
            let cell = |&(place, colour)| Cell {
                site: Site::new(case.timeline.clock.earth(), place),
                colour,
                satellite: None,
            };
            let all = world.spawn_batch(places.iter().map(cell)).collect();
            world.entity_mut(sky).insert(Cells {
                all,
                chooser: names.declared[chooser],
                mask,
            });
        }
    }
}

fn spawn_sites(world: &mut World, case: &Case, names: &Names) -> Vec<Entity> {
    let spawn = |(number, ground): (usize, &Arc<crate::model::Ground>)| {
        let mut entity = world.spawn((
            Location {
                site: ground.route.site(case.timeline.moment(0)),
                ground: ground.clone(),
            },
            LocalWeather(Weather::uniform(ground.forecast.typical())),
        ));
        if number < case.stations.len() {
            entity.insert(Station(names.sites[number].clone()));
        }
        entity.id()
    };
    case.grounds.iter().enumerate().map(spawn).collect()
}

/// One process serves all sites with random weather, since neighbours share their rain.
fn start_random_weather(world: &mut World, case: &Case, entities: &[Entity]) {
    let (mut sites, mut distribution) = (Vec::new(), None);
    for (ground, entity) in case.grounds.iter().zip(entities) {
        if let Forecast::Stochastic(own) = ground.forecast {
            let place = ground.atmosphere.spots[0].place;
            world
                .entity_mut(*entity)
                .insert(RandomWeatherSite(sites.len()));
            sites.push(WeatherSite {
                name: &ground.name,
                latitude: place.latitude,
                longitude: place.longitude,
            });
            distribution = Some(own);
        }
    }
    if let Some(distribution) = distribution {
        let key = StreamKey::from_seed(case.seed).named("weather");
        let process = WeatherProcess::new(key, &sites, case.timeline.step, distribution);
        world.insert_resource(StochasticWeather {
            process,
            tick: 0,
            skips_replay: false,
        });
    }
}
