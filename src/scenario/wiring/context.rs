//! What links refer to while they are wired.

use crate::link::beams::BeamSet;
use crate::link::transponder::Tube;
use crate::model::{Fleet, Ground, Group, ModeTubes, Service, Spacecraft, Timeline};
use crate::scenario::constellation::Bands;
use crate::scenario::payload::Payload;
use crate::scenario::reader::Names;
use crate::scenario::station::Named;
use std::collections::HashMap;
use std::sync::Arc;

/// The keys of each end: its station and its frequency.
pub(super) const ENDS: [(&str, &str); 2] = [("from", "uplink"), ("to", "downlink")];

/// All that links refer to, and the services so far.
pub struct Wiring<'a> {
    pub seed: u64,
    pub timeline: &'a Timeline,
    pub grounds: &'a [Ground],
    pub stations: &'a Names<Named>,
    pub fleets: &'a [Fleet],
    pub satellites: &'a [Arc<Spacecraft>],
    /// Whether each constellation has a geostationary satellite.
    pub has_geostationary: Vec<bool>,
    /// Each constellation's frequencies.
    pub bands: &'a [Bands],
    pub payloads: &'a [Option<Payload>],
    pub fleet_names: &'a Names<usize>,
    pub services: Vec<Service>,
    pub groups: Vec<Group>,
    pub beam_sets: Vec<BeamSet>,
    /// Each link's position among the services; for a group, that of its first member.
    pub names: Names<(usize, bool)>,
    /// Prepared tubes, by constellation and modem.
    pub tubes: HashMap<(usize, String), (Arc<Tube>, Arc<ModeTubes>)>,
    /// The names of shared channels, with their constellations.
    pub channels: Vec<(usize, String)>,
}
