//! The simulation: satellites, stations, jammers, links and crosslinks as entities of a `bevy_ecs` world.
//!
//! A [`Run`] takes a [`Scenario`](crate::scenario::Scenario) through all its ticks and writes the tables. A
//! [`Simulation`] is the world of one case, to step through and query. Both take components and
//! systems of your own, after any [`Step`] of a tick.

pub use crate::run::{BenchRun, Cancel, Progress, Run, Summary};
pub use crate::world::components::{
    Crosslink, Jammer, Link, Location, Now, ReceivedAt, Satellite, SentFrom, Station, Via,
};
pub use crate::world::snapshots::{Hop, Hops, Quality};
pub use crate::world::{Simulation, Step};

impl Satellite {
    /// Its position and velocity at the present tick, whether or not a station sees it. `None` once
    /// it has decayed. [`Simulation::for_case`] has an example.
    pub fn state(&self, now: &Now) -> Option<crate::physics::orbit::State> {
        self.spacecraft
            .trajectory
            .state(now.moment)
            .map(crate::physics::orbit::State)
    }
}
