//! Bit error rates too low to count (Kohl 1997, section 3.6).

mod estimation;
mod methods;
mod observer;
mod tail;
#[cfg(test)]
mod tests;

pub(super) use estimation::Estimation;
pub use methods::{Estimate, Estimator, Inapplicable, Method};
pub use observer::{Decision, Evidence, Observer};
