//! The limits and criteria of spectrum sharing, and how a result stands against them.

pub mod astronomy;
pub mod epfd;
pub mod off_axis;
pub mod pfd;
pub mod region;
pub mod s1503;
pub mod service;
pub mod sky_map;
mod stated;
pub mod status;
pub mod throughput;
