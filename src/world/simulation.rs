//! The world of one case, taken from tick to tick.

use super::components::{Choice, Now, Pointing, Victim};
use super::names::Names;
use super::populate::populate;
use super::schedule::{After, Needs, Step};
use super::systems::connection::Observed;
use super::systems::on_air::OnAir;
use super::systems::weather::StochasticWeather;
use crate::error::Result;
use crate::link::epfd::Meter;
use crate::link::handover::Policy;
use crate::link::sender::Sender;
use crate::link::victim::Listener;
use crate::model::Case;
use crate::scenario::Scenario;
use bevy_ecs::prelude::*;
use bevy_ecs::system::{ScheduleSystem, SystemState};
use std::sync::Arc;

/// One case of a scenario as an ECS world, to be stepped and queried.
///
/// It draws up budgets. To simulate waveforms and write tables, use a [`Run`](crate::sim::Run).
///
/// ```
/// use passband::sim::{Hops, Simulation};
///
/// let scenario = passband::Scenario::from_toml(
///     r#"
///     constellation = [{ name = "geo", geostationary = [{ name = "g", longitude = 0 }] }]
///     station = [{ name = "null-island", latitude = 0, longitude = 0, altitude = "0 m" }]
///     link = [{ to = "null-island", downlink = "20 GHz" }]
///     "#,
/// )?;
/// let mut simulation = Simulation::new(&scenario);
/// simulation.advance();
/// let world = simulation.world_mut();
/// let hops = world.query::<&Hops>().single(world).unwrap();
/// assert_eq!(hops.downlink().unwrap().range().km().round(), 35_786.0);
/// # Ok::<(), passband::Error>(())
/// ```
pub struct Simulation {
    world: World,
    selection: Schedule,
    budgets: Schedule,
    next_tick: u64,
    replay: Replay,
    /// The earlier ticks whose budgets a choice of mode, or a change of path, depends on.
    lag: u64,
    on_air: Option<Box<SystemState<OnAir<'static, 'static>>>>,
}

/// What has to run of the ticks that a world skips, because later ticks depend on it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Replay {
    Nothing,
    Selection,
    Everything,
}

impl Simulation {
    /// The world of a scenario's first case, before its first tick.
    pub fn new(scenario: &Scenario) -> Self {
        Self::of(scenario.first.clone(), true)
    }

    /// The same for any case of a sweep, counted from 0.
    ///
    /// ```
    /// use passband::sim::{Now, Satellite, Simulation};
    ///
    /// let scenario = passband::Scenario::from_toml(
    ///     r#"
    ///     constellation = [{ name = "geo", geostationary = [{ name = "g", longitude = 0 }] }]
    ///     station = [{ name = "null-island", latitude = 0, longitude = 0 }]
    ///     sweep = { "constellation.geo.geostationary.g.longitude" = [0, 90] }
    ///     "#,
    /// )?;
    /// let mut simulation = Simulation::for_case(&scenario, 1)?;
    /// simulation.advance();
    /// let world = simulation.world_mut();
    /// let now = *world.resource::<Now>();
    /// let satellite = world.query::<&Satellite>().single(world).unwrap();
    /// let state = satellite.state(&now).unwrap();
    /// // At 90° east it stands on the Earth's y axis.
    /// assert_eq!(state.position().map(|axis| axis.km().round()), [0.0, 42_164.0, 0.0]);
    /// assert!(state.velocity().iter().all(|axis| axis.m_s().abs() < 0.1));
    /// # Ok::<(), passband::Error>(())
    /// ```
    pub fn for_case(scenario: &Scenario, case: usize) -> Result<Self> {
        Ok(Self::of(scenario.case(case)?, true))
    }

    /// `is_observed` if a library user will look into the world.
    pub(crate) fn of(case: Arc<Case>, is_observed: bool) -> Self {
        let needs = Needs::of(&case, is_observed);
        let handovers = case.services.iter().map(|service| service.handover);
        let with_memory: Vec<_> = handovers.filter(|handover| handover.has_memory()).collect();
        let holds_beams = case
            .constellations
            .iter()
            .filter_map(|fleet| fleet.beams.as_ref())
            .any(|layout| layout.hysteresis > 1.0);
        let replay = match &with_memory[..] {
            [] if !holds_beams => Replay::Nothing,
            _ if holds_beams
                && case.services.iter().any(|service| {
                    service.has_beams() && service.handover.policy == Policy::BestSinr
                }) =>
            {
                Replay::Everything
            }
            some if some
                .iter()
                .any(|handover| handover.policy == Policy::BestSinr) =>
            {
                Replay::Everything
            }
            _ => Replay::Selection,
        };
        let lags = case
            .services
            .iter()
            .filter_map(|service| service.acm.as_ref()?.lag);
        let lag = lags
            .map(|lag| lag.ticks(case.timeline.step))
            .max()
            .unwrap_or(0);
        // A path is new against that of the tick before.
        let lag = lag + u64::from(!case.network.searches.is_empty());
        let mut world = populate(case);
        world.insert_resource(Observed(is_observed));
        Self {
            selection: needs.selection(),
            budgets: needs.budgets(),
            next_tick: 0,
            on_air: None,
            replay,
            lag,
            world,
        }
    }

    /// The world of a case, prepared by a library user if there is one.
    pub(crate) fn customized(case: Arc<Case>, customize: Option<impl FnOnce(&mut Self)>) -> Self {
        let mut simulation = Self::of(case, customize.is_some());
        if let Some(customize) = customize {
            customize(&mut simulation);
        }
        simulation
    }

    /// Adds systems of your own, to run at every tick after a step.
    pub fn add_systems<M>(
        &mut self,
        after: Step,
        systems: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> &mut Self {
        let schedule = if matches!(after, Step::Propagate | Step::Select) {
            &mut self.selection
        } else {
            &mut self.budgets
        };
        schedule.add_systems(systems.in_set(After(after)));
        self.replay = Replay::Everything;
        self
    }

    /// The world as the last tick has left it.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The same, to add components and resources to. Its own entities must stay.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// Runs the next tick. `false` if the run is over.
    pub fn advance(&mut self) -> bool {
        self.next_tick < self.case().timeline.ticks && self.seek(self.next_tick, || true)
    }

    /// Lets it skip ahead as if nothing depended on the ticks between, which does for a rough look.
    pub(crate) fn without_replay(mut self) -> Self {
        if let Some(mut random) = self.world.get_resource_mut::<StochasticWeather>() {
            random.skips_replay = true;
        }
        Self {
            replay: Replay::Nothing,
            lag: 0,
            ..self
        }
    }

    pub(crate) fn case(&self) -> &Arc<Case> {
        &self.world.resource::<Names>().case
    }

    /// Runs a tick that lies ahead, and as much of those before it as it depends on, for as long as
    /// `go_on` holds. `false` if it has broken off.
    pub(crate) fn seek(&mut self, tick: u64, go_on: impl Fn() -> bool) -> bool {
        let remembered = tick.saturating_sub(self.lag);
        if self.replay == Replay::Nothing {
            self.next_tick = self.next_tick.max(remembered);
        }
        while self.next_tick < tick && go_on() {
            self.run(
                self.next_tick,
                self.replay == Replay::Everything || self.next_tick >= remembered,
            );
        }
        let goes_on = go_on();
        if goes_on {
            self.run(tick, true);
        }
        goes_on
    }

    /// Runs a tick that lies ahead, and looks at a victim and at the senders that it counts. `None` while it does not listen.
    pub(crate) fn at_victim<T>(
        &mut self,
        tick: u64,
        victim: usize,
        look: impl FnOnce(&OnAir, (Listener, Option<Meter>), &[&Sender]) -> T,
    ) -> Option<T> {
        self.seek(tick, || true);
        let mut state = self
            .on_air
            .take()
            .unwrap_or_else(|| Box::new(SystemState::new(&mut self.world)));
        let found = state.get(&self.world).ok().and_then(|air| {
            let entity = self.world.entity(air.names.victims[victim]);
            let (victim, pointing) = (entity.get::<Victim>()?, entity.get::<Pointing>()?);
            let tuned = air.tuned(victim, pointing)?;
            Some(air.with(|senders| {
                look(
                    &air,
                    tuned,
                    &air.counted_by(victim, senders).collect::<Vec<_>>(),
                )
            }))
        });
        self.on_air = Some(state);
        found
    }

    /// Runs a tick as far as the choice of satellites.
    pub(crate) fn select(&mut self, tick: u64) {
        self.run(tick, false);
    }

    /// Whether the declared link at a position has a satellite at the last tick.
    pub(crate) fn has_satellite(&self, service: usize) -> bool {
        let choice = self
            .world
            .get::<Choice>(self.world.resource::<Names>().declared[service]);
        choice.is_some_and(|choice| !choice.in_use.is_empty())
    }

    fn run(&mut self, tick: u64, with_budgets: bool) {
        let now = Now::at(&self.case().timeline, tick);
        *self.world.resource_mut::<Now>() = now;
        self.selection.run(&mut self.world);
        if with_budgets {
            self.budgets.run(&mut self.world);
        }
        self.world.clear_trackers();
        self.next_tick = tick + 1;
    }
}
