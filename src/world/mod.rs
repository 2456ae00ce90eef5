//! The ECS world of one case, and the schedule that takes it from tick to tick.

pub mod components;
pub mod simulation;
mod systems;
pub mod view;

pub use simulation::{Simulation, Step};
