//! The simulation: satellites, stations, jammers and links as entities of a `bevy_ecs` world.
//!
//! A [`Run`] takes a [`Scenario`](crate::Scenario) through all its ticks and writes the tables. A
//! [`Simulation`] is the world of one case, to step through and query. Both take components and
//! systems of your own, after any [`Step`] of a tick.

#[cfg(test)]
mod agreement;
pub(crate) mod bench;
pub(crate) mod budget;
mod components;
pub(crate) mod diagnosis;
mod dispatch;
pub(crate) mod dump;
pub(crate) mod estimate;
pub(crate) mod finish;
pub(crate) mod inspect;
pub(crate) mod rows;
pub(crate) mod run;
mod simulation;
mod stint;
mod summary;
pub(crate) mod survey;
mod systems;
mod tables;
mod view;
mod worker;

pub use crate::link::hop::Hop;
pub use components::{
    Hops, Jammer, Link, Location, Now, Quality, ReceivedAt, Satellite, SentFrom, Station, Via,
};
pub use run::{Run, Summary};
pub use simulation::{Simulation, Step};
