//! The systems. Each queries, calls the models and stores.

pub mod assessment;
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
