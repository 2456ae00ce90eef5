//! The radio link without samples: paths, each hop's budget, interference, the transponder's
//! operating point, and what they add up to.

pub(crate) mod acm;
pub(crate) mod aggregate;
pub(crate) mod arrival;
pub(crate) mod atmosphere;
pub(crate) mod beams;
pub(crate) mod cascade;
pub(crate) mod channel;
pub(crate) mod coupling;
pub(crate) mod crosslink;
pub(crate) mod doppler;
pub(crate) mod emission;
pub(crate) mod emitter_index;
pub(crate) mod epfd;
pub(crate) mod filters;
pub(crate) mod flux;
pub(crate) mod handover;
pub(crate) mod hop;
pub(crate) mod noise;
pub(crate) mod overlap;
pub(crate) mod passed_on;
pub(crate) mod path;
pub(crate) mod platform;
pub(crate) mod power_control;
pub(crate) mod radio;
pub(crate) mod relay;
pub(crate) mod selectivity;
pub(crate) mod sender;
pub(crate) mod shadowing;
pub(crate) mod skew;
pub(crate) mod transponder;
pub(crate) mod victim;
