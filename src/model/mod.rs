//! The checked, typed description of a study. Nothing here reads a file or knows a key's place.

mod assessment;
mod case;
mod effective;
mod epfd;
mod fleet;
mod ground;
mod impairment;
mod jammer;
mod job;
mod link_state;
mod load;
mod mode_tubes;
mod options;
mod service;
mod time;

pub use assessment::Assessment;
pub use case::Case;
pub use effective::BehindTube;
pub use epfd::EpfdStation;
pub use fleet::{Fleet, Spacecraft};
pub use ground::{ClimateSource, Forecast, Ground, Horizon, SiteClimate};
pub use jammer::{Base, Jammer, JammerTarget, signal};
pub use job::{HopLevels, JobSource, OutOfRate};
pub use link_state::LinkState;
pub use mode_tubes::ModeTubes;
pub use options::{BasebandKeys, Dump, InterferenceKeys, Mode, TableName};
pub use service::{
    Avoidance, Scatter, Service, THRESHOLD_BER, Terminal, ber_in_noise, constellation,
    default_threshold, filtering, victim,
};
pub use time::Timeline;
