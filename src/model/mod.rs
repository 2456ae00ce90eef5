//! The checked, typed description of a study. Nothing here reads a file or knows a key's place.

mod adaptation;
mod assessment;
mod beams;
mod case;
mod effective;
mod epfd;
mod fleet;
mod ground;
mod group;
mod impairment;
mod jammer;
mod job;
mod link_state;
mod load;
mod mode_tubes;
mod options;
mod placement;
mod service;
mod stated;
mod time;

pub use adaptation::{Adaptation, Lag};
pub use assessment::Assessment;
pub use beams::{Aiming, BeamLayout, CellPlace};
pub use case::Case;
pub use effective::BehindTube;
pub use epfd::EpfdStation;
pub use fleet::{Fleet, Spacecraft, footprint_rad, least_altitude};
pub use ground::{ClimateSource, Forecast, Ground, Horizon, SiteClimate};
pub use group::{Group, GroupKind};
pub use jammer::{Base, Jammer, JammerTarget, signal};
pub use job::{HopLevels, JobSource, OutOfRate};
pub use link_state::LinkState;
pub use mode_tubes::ModeTubes;
pub use options::{BasebandKeys, Dump, InterferenceKeys, Mode, TableName};
pub use placement::Placement;
pub use service::{
    Avoidance, Role, Scatter, Service, THRESHOLD_BER, Terminal, ber_in_noise, constellation,
    default_threshold, envelope, filtering, victim,
};
pub use stated::Stated;
pub use time::Timeline;
