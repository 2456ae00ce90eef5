//! The systems, in the order of the physics. Each queries, calls the models and stores.

pub mod assessment;
pub mod hops;
pub mod interference;
pub mod motion;
pub mod selection;
pub mod visibility;
pub mod weather;
