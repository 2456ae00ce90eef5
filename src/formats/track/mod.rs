//! The tracks of vehicles: times and places, as receivers and trackers log them.

mod doubts;
mod fixes;
mod read;
mod vehicles;

pub use fixes::FASTEST;
pub use read::Tracks;
