//! Multipath and shadowing: the WSSUS channel of Kohl (1997), sections 2.2.6 and 2.3.

mod keys;

pub use keys::{Fading, FadingKind, Spectrum, Tap};
