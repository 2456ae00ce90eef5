//! The digital maps of the ITU-R: where they are imported from, and the file that keeps them.

mod maps;
mod store;
mod wheel;

pub use maps::{Maps, RainMaps, layers};
pub use store::{Store, Writer};
pub use wheel::Wheel;
