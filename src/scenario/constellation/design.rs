//! Ideal constellations as files describe them: Walker shells, single orbits and geostationary slots.

use super::names::repeated;
use super::orbit_keys::{OrbitKeys, SlotKeys, WalkerKeys};
use super::{MAX_SATELLITES, Satellite, too_many};
use crate::orbit::{Orbit, Walker};
use crate::units::{Angle, Frequency};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Dotted keys, and what is wrong at each.
type Mistakes = Vec<(String, String)>;

/// A constellation file, as the built-in ones are.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Design {
    /// One line on the system. Default: none.
    pub description: String,
    /// Where the figures come from. Default: none.
    pub source: String,
    /// What the source leaves open, and what was chosen. Default: none.
    pub assumptions: String,
    /// The lowest elevation that the system is designed for. Default: none.
    pub min_elevation: Option<Angle>,
    /// The system's frequencies. Default: none.
    pub bands: Bands,
    /// The grid of crosslinks in each Walker shell. It counts in a scenario that has a route, or `crosslinks`. Default: none.
    pub crosslinks: Option<DesignedGrid>,
    /// Whether the orbits drift with the Earth's oblateness. Default: false.
    pub j2: Option<bool>,
    /// A Walker shell, or a list of them. Default: none.
    pub walker: Vec<WalkerKeys>,
    /// Satellites on orbits of their own. Default: none.
    pub orbits: Vec<OrbitKeys>,
    /// Satellites at rest over the equator. Default: none.
    pub geostationary: Vec<SlotKeys>,
}

/// A system's frequencies, each as the two edges of a band or as a single frequency.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Bands {
    /// From users to the satellite. Default: none.
    pub uplink: Vec<Frequency>,
    /// From the satellite to users. Default: none.
    pub downlink: Vec<Frequency>,
    /// From gateways to the satellite. Default: none.
    pub feeder_uplink: Vec<Frequency>,
    /// From the satellite to gateways. Default: none.
    pub feeder_downlink: Vec<Frequency>,
}

/// A system's crosslinks. A scenario's `crosslinks` can change each key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DesignedGrid {
    /// To how many satellites each is joined ahead, behind and to either side. Default: 1.
    pub neighbours: Option<u32>,
    /// Whether the planes of a star that run against each other are joined. Default: false.
    pub across_seam: Option<bool>,
    /// Those between planes are off while either end is nearer to a pole. Default: none.
    pub max_latitude: Option<Angle>,
    /// Their carrier. Default: none.
    pub frequency: Option<Frequency>,
}

/// Whether a file that a scenario names is a constellation TOML, rather than elements.
pub fn is_one(text: &str) -> bool {
    let is_key = |line: &str| {
        let key = line
            .trim_start_matches([' ', '\t', '['])
            .split(['=', ']', '.'])
            .next()
            .unwrap_or_default();
        line.contains(['=', ']'])
            && ["walker", "orbits", "geostationary", "description", "bands"].contains(&key.trim())
    };
    text.lines().take(1000).any(is_key)
}

impl Design {
    /// Every satellite, those without a name of their own called after the constellation.
    pub(super) fn satellites(
        &self,
        constellation: &str,
        j2: bool,
    ) -> Result<Vec<Satellite>, Mistakes> {
        let singles = self.orbits.len() + self.geostationary.len();
        let total = self
            .walker
            .iter()
            .map(|shell| u64::from(shell.satellites))
            .sum::<u64>()
            + singles as u64;
        if total > MAX_SATELLITES as u64 {
            return Err(vec![("walker".into(), too_many(total))]);
        } else if total == 0 && self.walker.is_empty() {
            return Err(vec![(
                "walker".into(),
                "there are no satellites: give walker, orbits or geostationary".into(),
            )]);
        }
        let (mut satellites, mut mistakes) = (Vec::new(), self.check_radio());
        let mut add = |name: String, orbit| {
            satellites.push(Satellite {
                name,
                number: None,
                orbit,
            })
        };
        let counted = |index: usize| format!("{constellation}-{}", index + 1);
        for (index, keys) in self.walker.iter().enumerate() {
            let default = if self.walker.len() == 1 {
                constellation.to_owned()
            } else {
                counted(index)
            };
            match keys.shell(j2) {
                Ok(shell) => {
                    let name = keys.name.as_ref().unwrap_or(&default);
                    let [p, s] =
                        [shell.planes, shell.per_plane].map(|count| count.ilog10() as usize + 1);
                    for (plane, slot) in
                        (0..keys.satellites).map(|k| (k / shell.per_plane, k % shell.per_plane))
                    {
                        add(
                            format!("{name}-{:0p$}-{:0s$}", plane + 1, slot + 1),
                            Orbit::Kepler(shell.elements(plane, slot)),
                        );
                    }
                }
                Err((key, message)) => mistakes.push((format!("walker.{index}.{key}"), message)),
            }
        }
        for (index, keys) in self.orbits.iter().enumerate() {
            match keys.elements(j2) {
                Ok(elements) => add(
                    keys.name.clone().unwrap_or_else(|| counted(index)),
                    Orbit::Kepler(elements),
                ),
                Err((key, message)) => mistakes.push((format!("orbits.{index}.{key}"), message)),
            }
        }
        for (index, keys) in self.geostationary.iter().enumerate() {
            let name = keys
                .name
                .clone()
                .unwrap_or_else(|| counted(self.orbits.len() + index));
            add(name, Orbit::Geostationary(keys.longitude.angle()));
        }
        mistakes.extend(self.check_names(&satellites));
        if mistakes.is_empty() {
            Ok(satellites)
        } else {
            Err(mistakes)
        }
    }

    /// Its Walker shells, each with the position of its first satellite.
    pub(super) fn shells(&self) -> Vec<(usize, Walker)> {
        let shells = self.walker.iter().filter_map(|keys| keys.shell(false).ok());
        shells
            .scan(0, |next, shell| {
                Some((
                    std::mem::replace(next, *next + (shell.planes * shell.per_plane) as usize),
                    shell,
                ))
            })
            .collect()
    }

    fn check_names(&self, satellites: &[Satellite]) -> Option<(String, String)> {
        let names = || satellites.iter().map(|satellite| satellite.name.as_str());
        let (name, message) = match repeated(names()).into_iter().min() {
            Some(name) => (
                name.clone(),
                format!("two satellites are called `{name}`: give each a name of its own"),
            ),
            None => (
                names().find(|name| name.trim().is_empty())?.to_owned(),
                "a name cannot be empty".into(),
            ),
        };
        let is_it = |given: &Option<String>| given.as_ref() == Some(&name);
        let key = self
            .geostationary
            .iter()
            .rposition(|keys| is_it(&keys.name))
            .map(|index| format!("geostationary.{index}.name"))
            .or(self
                .orbits
                .iter()
                .rposition(|keys| is_it(&keys.name))
                .map(|index| format!("orbits.{index}.name")));
        Some((key.unwrap_or_else(|| "walker".into()), message))
    }

    fn check_radio(&self) -> Mistakes {
        let mut mistakes = Vec::new();
        if self
            .min_elevation
            .is_some_and(|angle| !(0.0..90.0).contains(&angle.degrees()))
        {
            mistakes.push((
                "min_elevation".into(),
                "the minimum elevation must be from 0° to below 90°".into(),
            ));
        }
        for (key, edges) in self.bands.each() {
            if edges.len() > 2
                || !edges.is_sorted()
                || edges.iter().any(|edge| *edge <= Frequency::ZERO)
            {
                mistakes.push((
                    format!("bands.{key}"),
                    "a band is one frequency above zero, or its lower and its upper edge".into(),
                ));
            }
        }
        mistakes
    }
}

impl Bands {
    /// Each band under its key, empty if the system has none.
    pub fn each(&self) -> [(&'static str, &[Frequency]); 4] {
        [
            ("uplink", &self.uplink),
            ("downlink", &self.downlink),
            ("feeder_uplink", &self.feeder_uplink),
            ("feeder_downlink", &self.feeder_downlink),
        ]
    }
}
