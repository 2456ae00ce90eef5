//! When to stop counting errors, and how far to trust the count (Kohl 1997, section 3.5).

mod interval;
mod stop;
mod tally;

pub use interval::Interval;
pub(super) use interval::Spread;
pub use stop::Stop;
pub use tally::Tally;
