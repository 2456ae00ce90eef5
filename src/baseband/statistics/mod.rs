//! When to stop counting errors, and how far to trust the count (Kohl 1997, section 3.5).

mod special;
mod stop;

pub use stop::Stop;
