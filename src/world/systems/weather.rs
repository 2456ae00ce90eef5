//! The weather over each site.

use crate::model::{Case, Forecast};
use crate::propagation::{Condition, WeatherProcess, WeatherSite};
use crate::random::StreamKey;
use crate::world::components::{LocalWeather, Location, Now, Setup};
use bevy_ecs::prelude::*;

/// The random weather of all sites that have it.
#[derive(Resource)]
pub struct StochasticWeather {
    process: Option<WeatherProcess>,
    tick: u64,
    /// Whether any number of ticks passes in one step.
    pub leaps: bool,
    /// Each ground's position among the process's sites.
    sites: Vec<usize>,
}

impl StochasticWeather {
    pub fn new(case: &Case) -> Self {
        let (mut random, mut sites, mut distribution) = (Vec::new(), Vec::new(), None);
        for ground in &case.grounds {
            sites.push(random.len());
            if let Forecast::Stochastic(own) = ground.forecast {
                let place = ground.air.spots[0].place;
                random.push(WeatherSite {
                    name: &ground.name,
                    latitude: place.latitude,
                    longitude: place.longitude,
                });
                distribution = Some(own);
            }
        }
        let key = StreamKey::from_seed(case.seed).named("weather");
        Self {
            process: distribution.map(|distribution| {
                WeatherProcess::new(key, &random, case.timeline.step, distribution)
            }),
            tick: 0,
            leaps: false,
            sites,
        }
    }
}

/// Steps the random weather through every tick, also those that this world skips.
pub fn roll(now: Res<Now>, mut dice: ResMut<StochasticWeather>) {
    let StochasticWeather {
        process,
        tick,
        leaps,
        ..
    } = &mut *dice;
    if let Some(process) = process {
        (*tick..now.tick)
            .take(if *leaps { 1 } else { usize::MAX })
            .for_each(|_| process.advance());
    }
    *tick = now.tick;
}

pub fn forecast(
    setup: Res<Setup>,
    now: Res<Now>,
    dice: Res<StochasticWeather>,
    mut sites: Query<(&Location, &mut LocalWeather)>,
) {
    for (location, mut weather) in &mut sites {
        let (ground, weather) = (&setup.grounds[location.ground], &mut weather.0);
        weather.spot = ground.air.spot_at(now.elapsed);
        weather.cells.clear();
        weather.condition = match &ground.forecast {
            Forecast::Steady(condition) => *condition,
            Forecast::Stochastic(_) => dice.process.as_ref().map_or(Condition::Clear, |process| {
                process.condition(dice.sites[location.ground])
            }),
            Forecast::Measured(series) => Condition::UniformRain(series.at(now.time)),
            Forecast::Cells(cells) => {
                weather.cells.extend(cells.iter().map(|cell| {
                    cell.seen_from(location.latitude(), location.longitude(), now.elapsed)
                }));
                Condition::Clear
            }
        };
    }
}
