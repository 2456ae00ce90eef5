//! Satellites with many beams: where those point, who has their time, and what a station hears of them.

mod footprint;
mod glance;
mod hearing;
mod panel;
mod set;
mod sharing;
mod sums;

pub use footprint::Footprint;
pub use glance::PanelLanes;
pub use hearing::{Hearing, Listener};
pub use panel::{Panel, Spot, cos_dominant};
pub use set::{BeamSet, Colour, Lighting, LitPanel};
pub use sharing::{Claim, Sharing, Window, share_out};
