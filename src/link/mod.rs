//! The link module.

pub mod acm;
pub mod epfd;
pub mod overlap;
pub mod transponder;
