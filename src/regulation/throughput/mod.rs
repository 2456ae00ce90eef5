//! What interference costs an adaptive link over a year: throughput, and availability.
//!
//! A run of hours holds no statistics of rain. So its histogram of I/N is convolved with the year's
//! distribution of fades, as if the two were independent.

mod criteria;
mod impact;
#[cfg(test)]
mod tests;

pub use criteria::{BAND_SPLITTING, Criterion, FIXED_RATE_LINKS, Rise};
pub use impact::{Fade, FadeYear, Impact, s2131_efficiency};
