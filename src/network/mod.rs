//! Crosslinks between satellites, and the routes that they give from station to station.
//!
//! A [`Topology`] says which satellites are joined at an instant, within its [`Limits`]. An
//! [`Attitude`] gives what one end of a crosslink sees of the other, and an [`OpticalTerminal`] has its
//! budget. The [`Router`] finds the best route for each pair of stations in a [`Snapshot`].
//!
//! Every result follows from its instant alone. Satellites and stations are numbered from 0.

mod graph;
mod grid;
mod limits;
mod nearest;
mod optical;
mod pointing;
mod router;
mod search;
mod sweeps;
#[cfg(test)]
mod tests;
mod topology;
mod trace;

pub use graph::{Crosslink, GroundHop, Metric, Node, Routing, Snapshot};
pub use grid::{Disorder, PlaneGrid};
pub use limits::Limits;
pub use nearest::Terminals;
pub use optical::{OpticalTerminal, Sensitivity};
pub use pointing::Attitude;
pub use router::Router;
pub use topology::Topology;
#[cfg(test)]
use {pointing::Pointing, trace::Route};
