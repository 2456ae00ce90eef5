//! One link at one tick, looked at by itself.

use super::worker::Customize;
use crate::input::Problem;
use crate::model::{Case, Dump};
use crate::world::Simulation;
use crate::world::view::{View, Views};
use bevy_ecs::system::SystemState;
use std::sync::Arc;

/// Runs a case to a tick, or else to the first at which the link has a satellite, and looks at the
/// link there.
pub fn inspect<T>(
    case: &Arc<Case>,
    wanted: Dump,
    customize: Option<&Customize>,
    look: impl Fn(View) -> T,
) -> Result<T, Problem> {
    let mut simulation = Simulation::customized(case.clone(), customize);
    let mut views = SystemState::<Views>::new(simulation.world_mut());
    for tick in wanted
        .tick
        .map_or(0..case.timeline.ticks, |tick| tick..tick + 1)
    {
        simulation.seek(tick, || true);
        if let Some(found) = views
            .get(simulation.world())
            .ok()
            .and_then(|views| views.pick(wanted.service, wanted.satellite).map(&look))
        {
            return Ok(found);
        }
    }
    let service = &case.services[wanted.service];
    let when = wanted.tick.map_or("at any tick".into(), |tick| {
        format!("at {}", case.timeline.time(tick))
    });
    Err(match (wanted.satellite, wanted.tick) {
        (None, None) => super::diagnosis::never_visible(case, service),
        (None, _) => Problem::warning(format!(
            "the link `{}` has no satellite {when}",
            service.name
        ))
        .fix("choose a time that `passband passes` shows"),
        (Some(satellite), _) => Problem::warning(format!(
            "the link `{}` does not use `{}` {when}",
            service.name, case.satellites[satellite].name
        ))
        .fix("leave the satellite out"),
    })
}
