//! The weather over each site.

use crate::model::Forecast;
use crate::propagation::{Condition, WeatherProcess};
use crate::world::components::{LocalWeather, Location, Now, RandomWeatherSite};
use bevy_ecs::prelude::*;

/// The random weather of all sites that have it.
#[derive(Resource)]
pub struct StochasticWeather {
    pub process: WeatherProcess,
    pub tick: u64,
    /// Whether any number of ticks passes in one step of the process.
    pub skips_replay: bool,
}

/// Steps the random weather through every tick, also those that this world skips.
pub fn draw_random_weather(
    now: Res<Now>,
    mut random: ResMut<StochasticWeather>,
    mut sites: Query<(&RandomWeatherSite, &mut LocalWeather)>,
) {
    let steps = if random.skips_replay { 1 } else { usize::MAX };
    (random.tick..now.tick)
        .take(steps)
        .for_each(|_| random.process.advance());
    random.tick = now.tick;
    for (site, mut weather) in &mut sites {
        weather.0.condition = random.process.condition(site.0);
    }
}

pub fn forecast(now: Res<Now>, mut sites: Query<(&Location, &mut LocalWeather)>) {
    for (location, mut weather) in &mut sites {
        let (ground, weather) = (&location.ground, &mut weather.0);
        weather.spot = ground.atmosphere.spot_at(now.elapsed);
        weather.cells.clear();
        weather.condition = match &ground.forecast {
            Forecast::Stochastic(_) => continue,
            Forecast::Steady(condition) => *condition,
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
