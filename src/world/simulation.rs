//! The world of one case, and the schedule that takes it from tick to tick.

use super::components::{
    Choice, DOWN, Directory, Entry, Jammer, Jamming, LocalWeather, Location, Motion, Now,
    Satellite, Setup, Station, UP,
};
use super::systems::motion::{self, Skies};
use super::systems::selection::{self, OnTrial};
use super::systems::weather::{self, StochasticWeather};
use super::systems::{assessment, hops, interference, visibility};
use crate::link::air::Weather;
use crate::link::handover::Policy;
use crate::model::{Base, Case};
use crate::orbit::Tracker;
use crate::scenario::Scenario;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::SingleThreadedExecutor;
use bevy_ecs::system::ScheduleSystem;
use std::sync::Arc;

/// The steps of a tick, in order.
///
/// While any link selects by `best-sinr`, the steps from [`Geometry`](Self::Geometry) on run twice a
/// tick: once for all its candidates, and once for the chosen.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Satellites, stations and the weather move to the tick.
    Propagate,
    /// Each declared link picks from the visible satellites; link entities are spawned and despawned.
    Select,
    /// Look angles, antenna pointing and Doppler.
    Geometry,
    /// Free space and the atmosphere, and the noise temperature. Add losses of your own after this.
    Attenuation,
    /// Carriers, interference and the transponders, and from them each link's [`Quality`](super::Quality).
    Budget,
}

/// A library user's systems that follow a step.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct After(Step);

/// One case of a scenario as an ECS world, to be stepped and queried.
///
/// It draws up budgets. To simulate waveforms and write tables, use a [`Run`](super::Run).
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
    /// Ends the trial of the "best-sinr" links, if there are any.
    verdict: Option<Schedule>,
    next_tick: u64,
    /// Whether a tick depends on the selection, or on the budgets, of the ticks before it.
    replays: [bool; 2],
}

/// A schedule that runs its systems one after the other. Threads work on separate worlds.
pub(crate) fn schedule<M>(systems: impl IntoScheduleConfigs<ScheduleSystem, M>) -> Schedule {
    let mut schedule = Schedule::default();
    schedule
        .set_executor(SingleThreadedExecutor::new())
        .add_systems(systems.chain());
    schedule
}

impl Simulation {
    /// The world of a scenario's first case, before its first tick.
    pub fn new(scenario: &Scenario) -> Self {
        Self::of(scenario.first.clone())
    }

    pub(crate) fn of(case: Arc<Case>) -> Self {
        let mut selection = schedule((
            (
                motion::propagate,
                motion::move_sites,
                weather::roll,
                weather::forecast,
            )
                .chain()
                .in_set(Step::Propagate),
            (
                visibility::find_visible,
                selection::choose,
                selection::connect,
            )
                .chain()
                .in_set(Step::Select),
        ));
        let mut budgets = schedule((
            (hops::look, hops::point_antennas, hops::doppler)
                .chain()
                .in_set(Step::Geometry),
            (hops::attenuate, hops::noise_temperature)
                .chain()
                .in_set(Step::Attenuation),
            (
                hops::send_up,
                interference::aim_jammers,
                interference::hear::<UP>,
                interference::hear_mates::<UP>,
                interference::relay,
                interference::send_down,
                interference::hear::<DOWN>,
                interference::hear_mates::<DOWN>,
                interference::meter_flux,
                assessment::assess,
            )
                .chain()
                .in_set(Step::Budget),
        ));
        let followed = |step| (step, After(step)).chain();
        selection.configure_sets((followed(Step::Propagate), followed(Step::Select)).chain());
        budgets.configure_sets(
            (
                followed(Step::Geometry),
                followed(Step::Attenuation),
                followed(Step::Budget),
            )
                .chain(),
        );
        let handovers = || case.services.iter().map(|service| service.handover);
        let tried = || handovers().filter(|handover| handover.policy == Policy::BestSinr);
        Self {
            selection,
            budgets,
            verdict: tried().next().map(|_| schedule(selection::keep_best)),
            next_tick: 0,
            replays: [
                handovers().any(|handover| handover.has_memory()),
                tried().any(|handover| handover.has_memory()),
            ],
            world: populate(case.clone()),
        }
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
        self.replays = [true; 2];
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

    /// Lets it leap ahead as if nothing depended on the ticks between, which does for a rough look.
    pub(crate) fn without_replay(mut self) -> Self {
        self.world.resource_mut::<StochasticWeather>().leaps = true;
        Self {
            replays: [false; 2],
            ..self
        }
    }

    pub(crate) fn case(&self) -> &Arc<Case> {
        &self.world.resource::<Setup>().0
    }

    /// Runs a tick that lies ahead, and as much of those before it as it depends on, for as long as
    /// `go_on` holds. `false` if it has broken off.
    pub(crate) fn seek(&mut self, tick: u64, go_on: impl Fn() -> bool) -> bool {
        while self.replays[0] && self.next_tick < tick && go_on() {
            self.run(self.next_tick, self.replays[1]);
        }
        let goes_on = go_on();
        if goes_on {
            self.run(tick, true);
        }
        goes_on
    }

    fn run(&mut self, tick: u64, with_budgets: bool) {
        let now = now(self.case(), tick);
        *self.world.resource_mut::<Now>() = now;
        self.selection.run(&mut self.world);
        if with_budgets {
            if let Some(verdict) = &mut self.verdict {
                self.world.resource_mut::<OnTrial>().0 = true;
                self.budgets.run(&mut self.world);
                verdict.run(&mut self.world);
                self.world.resource_mut::<OnTrial>().0 = false;
            }
            self.budgets.run(&mut self.world);
        }
        self.world.clear_trackers();
        self.next_tick = tick + 1;
    }
}

fn now(case: &Case, tick: u64) -> Now {
    let (timeline, moment) = (&case.timeline, case.timeline.moment(tick));
    Now {
        tick,
        time: timeline.time(tick),
        elapsed: timeline.elapsed(tick),
        moment,
        sun: timeline.clock.sun(moment),
    }
}

/// Spawns the satellites, the stations, the jammers and the declared links.
fn populate(case: Arc<Case>) -> World {
    let mut world = World::new();
    let mut directory = Directory {
        satellites: Vec::new(),
        grounds: Vec::new(),
        services: Vec::new(),
        jammers: Vec::new(),
    };
    for (index, satellite) in case.satellites.iter().enumerate() {
        let name = Arc::<str>::from(&*satellite.name);
        let tracker = Tracker::new(satellite.trajectory.clone(), case.timeline.step);
        let motion = Motion {
            tracker,
            satellite: index as u32,
            constellation: satellite.constellation as u32,
        };
        directory.satellites.push(Entry {
            entity: world.spawn((Satellite(name.clone()), motion)).id(),
            name,
        });
    }
    for (index, ground) in case.grounds.iter().enumerate() {
        let name = Arc::<str>::from(&*ground.name);
        let site = ground.route.site(case.timeline.moment(0));
        let mut entity = world.spawn((
            Location {
                site,
                ground: index,
            },
            LocalWeather(Weather::uniform(ground.forecast.typical())),
        ));
        if index < case.stations.len() {
            entity.insert(Station(name.clone()));
        }
        directory.grounds.push(Entry {
            entity: entity.id(),
            name,
        });
    }
    for (index, jammer) in case.jammers.iter().enumerate() {
        let name = Arc::<str>::from(&*jammer.name);
        let mut entity = match jammer.base {
            Base::Ground(ground, _) => world.entity_mut(directory.grounds[ground].entity),
            Base::Orbit(_) => world.spawn_empty(),
        };
        directory.jammers.push(Entry {
            entity: entity
                .insert((
                    Jammer(name.clone()),
                    Jamming {
                        jammer: index,
                        on: None,
                    },
                ))
                .id(),
            name,
        });
    }
    for (index, service) in case.services.iter().enumerate() {
        let entity = world
            .spawn(Choice {
                service: index as u32,
                candidates: Vec::new(),
                in_use: Vec::new(),
            })
            .id();
        directory.services.push(Entry {
            entity,
            name: Arc::from(&*service.name),
        });
    }
    world.insert_resource(directory);
    world.insert_resource(now(&case, 0));
    world.insert_resource(Skies::new(&case));
    world.insert_resource(StochasticWeather::new(&case));
    world.insert_resource(OnTrial(false));
    world.insert_resource(Setup(case));
    world
}
