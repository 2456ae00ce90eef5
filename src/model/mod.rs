//! The checked, typed description of a study. Nothing here reads a file or knows a key's place.

mod assessment;
mod case;
mod fleet;
mod ground;
mod jammer;
mod job;
mod options;
mod service;
mod time;

pub use assessment::{Assessment, LinkState};
pub use case::Case;
pub use fleet::{Fleet, Spacecraft};
pub use ground::{ClimateSource, Forecast, Ground, Horizon, SiteClimate};
pub use jammer::{Base, Jammer, JammerTarget, signal};
pub use job::{HopLevels, JobSource, OutOfRate};
pub use options::{BasebandKeys, Dump, InterferenceKeys, Mode, TableName};
pub use service::{Avoidance, Scatter, Service, Terminal, default_threshold, victim};
pub use time::Timeline;
