//! `[constellation.crosslinks]` and `[[route]]`: which satellites are joined, by what, and the paths that are sought over them.

mod crosslinks;
mod routes;
mod terminals;

pub use crosslinks::{GridPlan, read_sets};
pub use routes::{RouteKeys, RouteReader};
pub use terminals::review_chains;
