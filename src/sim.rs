//! The simulation: satellites, stations, jammers and links as entities of a `bevy_ecs` world.
//!
//! A [`Run`] takes a [`Scenario`](crate::scenario::Scenario) through all its ticks and writes the tables. A
//! [`Simulation`] is the world of one case, to step through and query. Both take components and
//! systems of your own, after any [`Step`] of a tick.

pub use crate::run::{Run, Summary};
pub use crate::world::components::{
    Jammer, Link, Location, Now, ReceivedAt, Satellite, SentFrom, Station, Via,
};
pub use crate::world::snapshots::{Hop, Hops, Quality};
pub use crate::world::{Simulation, Step};
