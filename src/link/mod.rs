//! The radio link without samples: each hop's budget, interference, the transponder's operating
//! point, and what they add up to.

pub mod acm;
pub mod air;
pub mod cascade;
pub mod channel;
pub mod coupling;
pub mod crowd;
pub mod doppler;
pub mod epfd;
pub mod ether;
pub mod handover;
pub mod hop;
pub mod overlap;
pub mod radio;
pub mod transponder;
