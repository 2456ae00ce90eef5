//! The limits of the Radio Regulations, and how a result stands against them.

pub mod epfd;
mod masks;
pub mod region;
