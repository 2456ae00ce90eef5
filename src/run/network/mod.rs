//! Crosslinks and routes: their rows at the ticks, and what is made of those once the run is over.

mod crosslink_rows;
mod route_rows;
mod summary;

pub use crosslink_rows::record_crosslinks;
pub use route_rows::{record_routes, record_satellites_in_use};
pub use summary::NetworkDigests;
