//! The order of a tick's systems. Those that a case has no use for are left out.

use super::components::{Downlink, InBeam, Uplink};
use super::snapshots;
use super::systems::beams::{hearing, pointing, sharing};
use super::systems::{
    admission, assessment, connection, crosslinks, epfd, forgetting, hops, interference, jammers,
    mitigation, motion, routing, selection, transponders, victims, visibility, weather,
};
use crate::link::beams::Lighting;
use crate::link::handover::Policy;
use crate::link::hop::{DOWN, UP};
use crate::model::{Aiming, Base, Case, Forecast};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{ScheduleConfigs, SingleThreadedExecutor};
use bevy_ecs::system::ScheduleSystem;

/// The steps of a tick, in order.
///
/// A link that selects by `best-sinr` is there once for each satellite that it could use, until
/// [`Budget`](Self::Budget) has kept the best. So a loss of your own counts in that choice.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Satellites, stations and the weather move to the tick.
    Propagate,
    /// Each declared link picks from the visible satellites; link entities are spawned and despawned.
    Select,
    /// Look angles, antenna pointing and Doppler; crosslink entities are spawned and despawned.
    Geometry,
    /// Free space and the atmosphere, and the noise temperature. Add losses of your own after this.
    Attenuation,
    /// Carriers, interference and the transponders, and from them each link's [`Quality`](crate::sim::Quality), and the routes.
    Budget,
}

/// A library user's systems that follow a step.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct After(pub Step);

/// Systems that run one after the other.
pub struct Sequence(ScheduleConfigs<ScheduleSystem>);

impl Sequence {
    pub fn of<M>(systems: impl IntoScheduleConfigs<ScheduleSystem, M>) -> Self {
        Self(systems.chain())
    }

    fn then<M>(self, systems: impl IntoScheduleConfigs<ScheduleSystem, M>) -> Self {
        Self::of((self.0, systems.chain()))
    }

    fn then_if<M>(
        self,
        is_needed: bool,
        systems: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> Self {
        if is_needed { self.then(systems) } else { self }
    }

    /// A schedule on one thread. Threads work on separate worlds.
    pub fn schedule(self) -> Schedule {
        let mut schedule = Schedule::default();
        schedule
            .set_executor(SingleThreadedExecutor::new())
            .add_systems(self.0);
        schedule
    }
}

/// What a case has.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    passengers: bool,
    moving_sites: bool,
    random_weather: bool,
    uplinks: bool,
    jammers: bool,
    links_interfere: bool,
    /// Whether anything hears the links' carriers: other links, victims or meters of flux.
    links_are_heard: bool,
    meters: bool,
    victims: bool,
    mitigation: bool,
    passing_on: bool,
    shared_channels: bool,
    failures: bool,
    /// Crosslinks or routes; those of the crosslinks that are on the air; and routes.
    network: bool,
    radio_crosslinks: bool,
    routes: bool,
    trials: bool,
    limits: bool,
    /// Beams that links share, on each hop.
    beams: [bool; 2],
    cells: bool,
    /// Whether a demand leaves beams or their users silent at times, which others notice.
    pauses: bool,
    /// Whether a library user looks into the world.
    snapshots: bool,
}

impl Needs {
    pub fn of(case: &Case, snapshots: bool) -> Self {
        let (services, grounds) = (|| case.services.iter(), || case.grounds.iter());
        Self {
            passengers: case.is_sharing_study()
                || case
                    .jammers
                    .iter()
                    .any(|jammer| matches!(jammer.base, Base::Orbit(_))),
            links_are_heard: case.links_interfere()
                || case.is_sharing_study()
                || case.network.has_radios(),
            failures: case.satellites.iter().any(|one| !one.failures.is_empty()),
            network: !case.network.is_empty(),
            radio_crosslinks: case.network.has_radios(),
            routes: !case.network.searches.is_empty(),
            meters: case.takes_epfd(),
            victims: !case.victims.is_empty(),
            mitigation: case
                .victims
                .iter()
                .any(|victim| victim.mitigation.is_some()),
            passing_on: case.passes_on(),
            moving_sites: grounds().any(|ground| ground.route.moves()),
            random_weather: grounds()
                .any(|ground| matches!(ground.forecast, Forecast::Stochastic(_))),
            uplinks: services().any(|service| !service.ends[UP].is_empty()),
            jammers: !case.jammers.is_empty(),
            links_interfere: case.links_interfere(),
            shared_channels: services().any(|service| service.shared_channel.is_some()),
            trials: services().any(|service| service.handover.policy == Policy::BestSinr),
            limits: services().any(|service| service.max_links.is_some()),
            beams: [UP, DOWN].map(|end| case.beam_sets.iter().any(|set| set.end == end)),
            cells: case
                .constellations
                .iter()
                .filter_map(|fleet| fleet.beams.as_ref())
                .any(|layout| matches!(layout.aiming, Aiming::Cells(_))),
            pauses: (case.links_interfere() || !case.victims.is_empty())
                && services()
                    .filter(|service| service.demand_bit_s.is_some())
                    .flat_map(|service| service.beams)
                    .flatten()
                    .any(|set| {
                        let set = &case.beam_sets[usize::from(set)];
                        set.end == UP || set.lighting != Lighting::All
                    }),
            snapshots,
        }
    }

    /// The first part of a tick, which is all that a later tick's handovers depend on.
    pub fn selection(self) -> Schedule {
        let propagate = match self.failures {
            true => Sequence::of((motion::fail, motion::propagate)),
            false => Sequence::of(motion::propagate),
        };
        let propagate = propagate
            .then_if(self.passengers, motion::carry_passengers)
            .then_if(self.moving_sites, motion::move_sites)
            .then_if(self.random_weather, weather::draw_random_weather)
            .then(weather::forecast)
            .then_if(self.victims, victims::point)
            .then_if(self.mitigation, mitigation::impose);
        let has_beams = self.beams.contains(&true);
        let select = Sequence::of(visibility::find_visible)
            .then_if(self.mitigation, mitigation::spare_stations)
            .then_if(self.cells, pointing::serve_cells)
            .then_if(self.cells && self.mitigation, mitigation::spare_cells)
            .then_if(self.cells, pointing::keep_to_cells)
            .then(selection::choose)
            .then_if(self.limits, admission::admit)
            .then(connection::connect)
            .then_if(has_beams, pointing::point)
            .then_if(has_beams && self.mitigation, mitigation::darken)
            .then_if(has_beams, pointing::join)
            .then_if(self.shared_channels, transponders::join)
            .then_if(self.snapshots, snapshots::open);
        in_steps([(Step::Propagate, propagate), (Step::Select, select)])
    }

    /// The rest of it.
    pub fn budgets(self) -> Schedule {
        let geometry = Sequence::of((
            forgetting::forget_paths,
            forgetting::forget_budgets,
            hops::geometry,
        ))
        .then_if(self.network, (crosslinks::locate, crosslinks::join))
        .then_if(self.snapshots, snapshots::show_geometry);
        let attenuation = Sequence::of((hops::attenuation, hops::noise_temperature))
            .then_if(self.radio_crosslinks, crosslinks::budget)
            .then_if(self.snapshots, snapshots::show_attenuation);
        let has_beams = self.beams.contains(&true);
        let planned = || match has_beams {
            true => Sequence::of((sharing::gather, sharing::plan_evenly, self.carriers().0)),
            false => self.carriers(),
        };
        let budget = planned()
            .then_if(
                self.trials,
                (
                    selection::keep_best,
                    forgetting::forget_budgets,
                    planned().0,
                ),
            )
            .then_if(
                self.pauses,
                (
                    sharing::plan_by_demand,
                    forgetting::forget_budgets,
                    self.carriers().0,
                ),
            )
            .then_if(self.meters, epfd::meter)
            .then_if(self.victims, victims::listen)
            .then_if(
                self.radio_crosslinks,
                (crosslinks::hear, crosslinks::assess),
            )
            .then_if(has_beams, sharing::give_out)
            .then_if(self.network, crosslinks::close)
            .then_if(self.routes, routing::route);
        let budget = match self.snapshots {
            true => Sequence::of((snapshots::take_losses, budget.0, snapshots::show_budget)),
            false => budget,
        };
        in_steps([
            (Step::Geometry, geometry),
            (Step::Attenuation, attenuation),
            (Step::Budget, budget),
        ])
    }

    /// The way of the carriers: up, through the transponders and down, among their interferers.
    fn carriers(self) -> Sequence {
        let Self {
            uplinks,
            links_interfere,
            shared_channels: shared,
            ..
        } = self;
        Sequence::of(hops::carrier::<Uplink>)
            .then_if(self.jammers, jammers::aim)
            .then_if(self.radio_crosslinks, crosslinks::radiate)
            .then_if(
                self.jammers || links_interfere || self.radio_crosslinks,
                interference::tune,
            )
            .then_if(
                uplinks && self.links_are_heard,
                interference::radiate::<With<Uplink>>,
            )
            .then_if(uplinks, interference::hear::<Uplink>)
            .then_if(self.beams[UP] && links_interfere, hearing::hear_users)
            .then(transponders::relay_single)
            .then_if(shared, transponders::list_co_carriers)
            .then_if(
                shared,
                (
                    transponders::hear_co_carriers::<Uplink>,
                    transponders::relay_together,
                ),
            )
            .then_if(self.passing_on, transponders::pass_on)
            .then(hops::carrier::<Downlink>)
            .then_if(
                self.links_are_heard,
                interference::radiate::<(With<Downlink>, Without<InBeam>)>,
            )
            .then(interference::hear::<Downlink>)
            .then_if(self.beams[DOWN] && links_interfere, hearing::hear_beams)
            .then_if(shared, transponders::hear_co_carriers::<Downlink>)
            .then(assessment::assess)
    }
}

/// A schedule of steps, each with room for a user's systems behind it.
fn in_steps<const N: usize>(steps: [(Step, Sequence); N]) -> Schedule {
    let mut schedule = Schedule::default();
    schedule.set_executor(SingleThreadedExecutor::new());
    let mut before = None;
    for (step, systems) in steps {
        schedule
            .add_systems(systems.0.in_set(step))
            .configure_sets(After(step).after(step));
        if let Some(before) = before.replace(step) {
            schedule.configure_sets(step.after(After(before)));
        }
    }
    schedule
}
