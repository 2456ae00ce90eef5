//! The systems. Each queries, calls the models and stores.

pub mod admission;
pub mod assessment;
pub mod beams;
pub mod connection;
pub mod crosslinks;
pub mod epfd;
pub mod forgetting;
pub mod hops;
pub mod interference;
pub mod jammers;
pub mod mitigation;
pub mod motion;
pub mod on_air;
pub mod routing;
pub mod selection;
pub mod targets;
pub mod transponders;
pub mod victims;
pub mod visibility;
pub mod weather;
