//! The ECS world of one case, and the schedule that takes it from tick to tick.

pub mod components;
mod names;
mod network;
mod outsiders;
mod populate;
pub mod schedule;
mod simulation;
pub mod snapshots;
mod systems;
#[cfg(test)]
mod tests;
pub mod view;

pub use schedule::Step;
pub use simulation::Simulation;
