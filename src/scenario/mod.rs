//! The keys of scenario and bench files, their checks, and the way from them to the model.
//!
//! Each table of a file has a module with its keys and their reading.

mod amplifier;
mod beam_keys;
mod bench;
mod bench_or_scenario;
mod climate;
mod constellation;
mod crosslink_keys;
mod emission_mask;
mod epfd_review;
mod equipment;
mod failures;
mod fleet;
mod ground;
mod group_review;
mod ionosphere;
mod jammer;
mod keys;
mod limit_keys;
mod link_keys;
mod modem;
mod network;
mod options;
mod payload;
mod probes;
mod reader;
mod review;
mod sharing;
mod source;
mod spacing;
mod station;
mod study;
mod sweep;
mod time;
mod unknown;
mod weather;
mod wiring;

pub use amplifier::AmplifierSpec;
pub use beam_keys::{FixedTo, Lit};
pub use bench::{Bench, BenchKeys, HopName, Point, PulseKeys, TransponderKind};
pub use climate::{ClimateKeys, Climates, ImportError, Rains};
pub use constellation::{
    Constellation, ConstellationKeys, Design, default_start, presets, resolve,
};
pub use crosslink_keys::CrosslinkTopology;
pub use emission_mask::EmissionMaskName;
pub use equipment::{
    Aerial, FREQUENCIES, LOSSES, MERITS, POWERS, Sensitivity, TEMPERATURES, carrier,
};
pub use ionosphere::ScintillationRule;
pub use jammer::Against;
pub use keys::ScenarioKeys;
pub use limit_keys::{Efficiency, OffAxisRules, PfdRules, ProtectionRule};
pub use link_keys::{Acm, BeamHops, Followed};
pub use payload::{GainControl, PayloadKind};
pub use probes::Probes;
pub use reader::Reader;
pub use sharing::{CriterionName, SkyPointing};
pub use source::Source;
pub use station::ShadowingName;
pub use study::{Origin, Outline, Scenario};
pub use sweep::Sweep;
pub use time::{LONGEST_RUN, START_TIMES};
pub use unknown::Unknown;
pub use weather::WeatherKind;
