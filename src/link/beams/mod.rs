//! Satellites with many beams: where those point, who has their time, and what a station hears of them.

mod footprint;
mod hearing;
mod panel;
mod set;
mod sharing;
mod sums;

pub use footprint::Footprint;
pub use hearing::{Hearing, Listener};
pub use panel::{Panel, Spot};
pub use set::{BeamSet, Colour, Lighting, LitPanel};
pub use sharing::{Claim, Sharing, Window, share_out};
