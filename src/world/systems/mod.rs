//! The systems. Each queries, calls the models and stores.

pub mod admission;
pub mod assessment;
pub mod beams;
pub mod connection;
pub mod epfd;
pub mod forgetting;
pub mod hops;
pub mod interference;
pub mod jammers;
pub mod motion;
pub mod selection;
pub mod transponders;
pub mod visibility;
pub mod weather;
