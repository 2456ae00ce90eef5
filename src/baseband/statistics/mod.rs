//! When to stop counting errors, and how far to trust the count (Kohl 1997, section 3.5).

mod interval;
mod special;
mod stop;
mod tally;

pub use interval::Interval;
pub(super) use interval::Spread;
pub(super) use special::{gamma_quantile, gamma_tail, gaussian_tail, integrate};
pub use stop::Stop;
pub use tally::Tally;
