//! What the world holds: its entities' components, and the clock.

mod beams;
mod computed;
mod link_state;
mod links;
mod network;
mod now;
mod platforms;
mod radio;
mod reports;
mod victims;

pub use beams::*;
pub use computed::Computed;
pub use link_state::link_state;
pub use links::*;
pub use network::*;
pub use now::Now;
pub use platforms::*;
pub use radio::*;
pub use reports::Reports;
pub use victims::*;
