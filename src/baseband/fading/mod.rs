//! Multipath and shadowing: the WSSUS channel of Kohl (1997), sections 2.2.6 and 2.3.
//!
//! Every burst meets an independent stretch of a stationary process.

mod fader;
mod keys;
mod process;
mod profile;
mod surroundings;
#[cfg(test)]
mod tests;

pub use fader::Fader;
pub use keys::{Fading, FadingKind, Spectrum, Tap};
pub use surroundings::Environment;
pub use surroundings::Surroundings;
