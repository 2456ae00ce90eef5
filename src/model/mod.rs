//! The checked, typed description of a study. Nothing here reads a file or knows a key's place.

mod adaptation;
mod assessment;
mod beams;
mod case;
mod crosslinks;
mod effective;
mod emitter;
mod epfd;
mod epfd_station;
mod fleet;
mod ground;
mod group;
mod impairment;
mod jammer;
mod job;
mod limits;
mod link_state;
mod load;
mod mode_tubes;
mod network;
mod options;
mod placement;
mod service;
mod stated;
mod time;
mod victim;

pub use adaptation::{Adaptation, Lag};
pub use assessment::Assessment;
pub use beams::{Aiming, BeamLayout, CellPlace};
pub use case::Case;
pub use crosslinks::{
    CrosslinkEquipment, CrosslinkSet, OpticalCrosslink, RadioCrosslink, RadioQuality,
};
pub use effective::BehindTube;
pub use emitter::EmitterGroup;
pub use epfd_station::EpfdStation;
pub use fleet::{Fleet, Spacecraft, footprint_rad, least_altitude};
pub use ground::{ClimateSource, Forecast, Ground, Horizon, SiteClimate};
pub use group::{Group, GroupKind};
pub use jammer::{AimedAt, Base, Jammer, signal};
pub use job::{HopLevels, JobSource, OutOfRate};
pub use limits::{LinkLimits, PfdLevel, PfdLimits, Protection};
pub use link_state::LinkState;
pub use mode_tubes::ModeTubes;
pub use network::{Network, Pair, RouteEnd, RouteRules, RouteSearch};
pub use options::{BasebandKeys, Dump, InterferenceKeys, Mode, TableName};
pub use placement::Placement;
pub use service::{
    Avoidance, Role, Scatter, Service, THRESHOLD_BER, Terminal, ber_in_noise, constellation,
    default_threshold, envelope, filtering, victim,
};
pub use stated::Stated;
pub use time::Timeline;
pub use victim::{
    Criterion, EpfdKind, EpfdLimit, Mitigation, Resolution, SkySurvey, VictimEpfd, VictimReceiver,
};
