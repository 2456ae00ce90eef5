//! `[[emitter]]` and `[[victim]]`: transmitters that nobody wants to hear, and receivers that want nothing.

mod criteria;
mod emitter;
mod places;
mod review;
mod victim;
mod victim_keys;

pub use emitter::EmitterKeys;
pub use places::Platforms;
pub use review::review_sharing;
pub use victim::Ignorable;
pub use victim_keys::{CriterionName, SkyPointing, VictimKeys};
