//! What the world holds: its entities' components, and the clock.

mod computed;
mod links;
mod now;
mod platforms;
mod radio;
mod reports;

pub use computed::Computed;
pub use links::*;
pub use now::Now;
pub use platforms::*;
pub use radio::*;
pub use reports::Reports;
