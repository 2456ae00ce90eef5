//! `[[constellation]]`: from a preset, a file or the scenario's own orbits to named satellites.
//!
//! Reading takes two steps, since the start of a run may come from the elements, and which elements
//! are used depends on the start: [`ConstellationKeys::read`] for each, then [`resolve`] for all.

mod catalogue;
mod design;
mod ephemerides;
mod members;
mod names;
mod orbit_keys;
mod pick;
mod picker;
mod presets;
#[cfg(test)]
mod tests;

pub use design::{Bands, DesignedGrid};
use members::too_many;
pub use members::{MAX_SATELLITES, Satellite};
pub use picker::Picker;
pub use presets::presets;

use super::crosslink_keys::{CrosslinkKeys, FailureKeys};
use crate::formats::{elements, ephemeris};
use crate::input::{Document, Inputs, Problem, Problems, Text, suggestion};
use crate::orbit::Walker;
use crate::units::{Angle, DataFile, Duration, Instant};
use catalogue::Catalogue;
pub use design::Design;
use names::{number_repeats, repeated};
use orbit_keys::{OrbitKeys, SlotKeys, WalkerKeys};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A group of satellites that carry the same payload. Give `preset`, or `file`, or any of `walker`,
/// `orbits` and `geostationary`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ConstellationKeys {
    /// What links call it in `via`.
    pub name: String,
    /// A built-in constellation, as `passband list` shows them. Default: none.
    pub preset: Option<String>,
    /// An element file (TLE, or OMM as JSON, CSV, XML or KVN), an ephemeris (CCSDS OEM), or a
    /// constellation TOML file. Default: none.
    pub file: Option<DataFile>,
    /// A Walker shell, or a list of them. Default: none.
    #[serde(default)]
    pub walker: Vec<WalkerKeys>,
    /// Satellites on orbits of their own. Default: none.
    #[serde(default)]
    pub orbits: Vec<OrbitKeys>,
    /// Satellites at rest over the equator. Default: none.
    #[serde(default)]
    pub geostationary: Vec<SlotKeys>,
    /// Whether ideal orbits drift with the Earth's oblateness. Element files always do. Default: false,
    /// or what a constellation file says.
    pub j2: Option<bool>,
    /// Keeps only these satellites: catalogue numbers, or names in any letter case with `*` and `?` as
    /// wildcards. Default: all.
    pub satellites: Option<Vec<String>>,
    /// What each satellite carries.
    #[serde(default)]
    pub payload: super::payload::PayloadKeys,
    /// Links from satellite to satellite: one set, or a list. Default: none; with a route, those of the preset.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub crosslinks: Vec<CrosslinkKeys>,
    /// When satellites are out of service. Default: never.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub failures: Vec<FailureKeys>,
}

/// The satellites of one `[[constellation]]`, and what its source says of the system.
#[derive(Clone, Debug)]
pub struct Constellation {
    /// As in the scenario.
    pub name: String,
    /// At least one.
    pub satellites: Vec<Satellite>,
    /// The lowest elevation that the system is designed for.
    pub min_elevation: Option<Angle>,
    /// Its frequencies.
    pub bands: Bands,
    /// Its Walker shells, each with the position of its first satellite. There are none once some satellites are picked.
    pub shells: Vec<(usize, Walker)>,
    pub grid: Option<DesignedGrid>,
}

/// A constellation that has been read, and waits for the time of the run.
#[derive(Debug)]
pub struct Unresolved {
    constellation: Constellation,
    catalogue: Option<Catalogue>,
}

impl ConstellationKeys {
    /// Checks the keys and reads what they name. `key` is this table's own, such as `constellation.0`.
    pub fn read(
        &self,
        document: &Document,
        key: &str,
        inputs: &Inputs,
        problems: &mut Problems,
    ) -> Option<Unresolved> {
        let at = |child: &str| format!("{key}.{child}");
        let inline =
            !(self.walker.is_empty() && self.orbits.is_empty() && self.geostationary.is_empty());
        let mut read = match (&self.preset, &self.file, inline) {
            (Some(name), None, false) => {
                let unknown = || {
                    let error = document.error(
                        &at("preset"),
                        format!("there is no built-in constellation `{name}`"),
                    );
                    error.fix(suggestion(name, presets::names()))
                };
                self.read_design(
                    &problems.take(presets::text(name).ok_or_else(unknown))?,
                    problems,
                )?
            }
            (None, Some(path), false) => {
                let text = document.read_file(&at("file"), path, inputs, problems)?;
                let idle_j2 = |what| {
                    (self.j2)
                        .map(|_| document.warning(&at("j2"), format!("j2 has no effect on {what}")))
                };
                if design::is_one(&text) {
                    problems.idle_keys(&text, |_| false);
                    self.read_design(&text, problems)?
                } else if ephemeris::is_one(&text) {
                    problems.extend(idle_j2("an ephemeris, which is followed as it is"));
                    let objects = ephemeris::read(&text, problems)?;
                    self.holding(ephemerides::satellites(objects), &Design::default())
                } else {
                    problems.extend(idle_j2("an element file: SGP4 always includes it"));
                    let catalogue = Catalogue::new(text.name(), elements::read(&text, problems))?;
                    Unresolved {
                        catalogue: Some(catalogue),
                        ..self.holding(Vec::new(), &Design::default())
                    }
                }
            }
            (None, None, true) => {
                let design = Design {
                    walker: self.walker.clone(),
                    orbits: self.orbits.clone(),
                    geostationary: self.geostationary.clone(),
                    ..Design::default()
                };
                self.build(&design, document, &at(""), problems)?
            }
            (None, None, false) => {
                let error = document.error(
                    key,
                    format!("the constellation `{}` has no satellites", self.name),
                );
                problems
                    .push(error.fix("give one of preset, file, walker, orbits and geostationary"));
                return None;
            }
            _ => {
                let second = if self.file.is_some() {
                    "file"
                } else {
                    "preset"
                };
                let error = document.error(
                    &at(second),
                    format!(
                        "the constellation `{}` has its satellites from two sources",
                        self.name
                    ),
                );
                problems.push(
                    error.fix(
                        "keep one: preset, or file, or its own walker, orbits and geostationary",
                    ),
                );
                return None;
            }
        };
        if let Some(wanted) = &self.satellites {
            let misses = read.pick(wanted);
            let all_found = misses.is_empty();
            problems.extend(
                misses
                    .into_iter()
                    .map(|(child, problem)| document.locate(&at(&child), problem)),
            );
            return all_found.then_some(read);
        }
        Some(read)
    }

    fn read_design(&self, text: &Text, problems: &mut Problems) -> Option<Unresolved> {
        let document = Document::parse(text, &[], problems)?;
        self.build(&document.read(problems)?, &document, "", problems)
    }

    /// `prefix` leads to the design's keys in `document`.
    fn build(
        &self,
        design: &Design,
        document: &Document,
        prefix: &str,
        problems: &mut Problems,
    ) -> Option<Unresolved> {
        match design.satellites(&self.name, self.j2.or(design.j2).unwrap_or(false)) {
            Ok(satellites) => Some(self.holding(satellites, design)),
            Err(mistakes) => {
                problems.extend(
                    mistakes
                        .into_iter()
                        .map(|(key, message)| document.error(&format!("{prefix}{key}"), message)),
                );
                None
            }
        }
    }

    fn holding(&self, satellites: Vec<Satellite>, design: &Design) -> Unresolved {
        let constellation = Constellation {
            name: self.name.clone(),
            satellites,
            min_elevation: design.min_elevation,
            bands: design.bands.clone(),
            shells: if self.satellites.is_none() {
                design.shells()
            } else {
                Vec::new()
            },
            grid: design.crosslinks,
        };
        Unresolved {
            constellation,
            catalogue: None,
        }
    }
}

/// A start for a run that gives none: the median of the objects' newest epochs, rounded up to a whole
/// minute. Ephemerides go first, with the median of their starts. `None` if there is no file of either kind.
pub fn default_start(constellations: &[Unresolved]) -> Option<Instant> {
    const MINUTE_MICROS: i64 = 60_000_000;
    let satellites = constellations
        .iter()
        .map(|read| &read.constellation.satellites[..]);
    let mut starts: Vec<_> = satellites.flat_map(ephemerides::starts).collect();
    starts.sort_unstable();
    if let Some(median) = starts.get(starts.len() / 2) {
        return Some(*median);
    }
    let catalogues = constellations
        .iter()
        .filter_map(|read| read.catalogue.as_ref());
    let mut epochs: Vec<_> = catalogues.flat_map(Catalogue::newest_epochs).collect();
    epochs.sort_unstable();
    let median = epochs.get(epochs.len() / 2)?.unix_micros();
    Some(Instant::from_unix_micros(
        (median + MINUTE_MICROS - 1).div_euclid(MINUTE_MICROS) * MINUTE_MICROS,
    ))
}

/// Chooses each object's elements for the run, warns of those far from it, and makes the names of
/// satellites unique across all constellations.
pub fn resolve(
    constellations: Vec<Unresolved>,
    start: Instant,
    duration: Duration,
    problems: &mut Problems,
) -> Vec<Constellation> {
    let choose = |Unresolved {
                      mut constellation,
                      catalogue,
                  }| {
        if let Some(catalogue) = catalogue {
            constellation.satellites = catalogue.satellites(start, duration, problems);
        }
        let Constellation {
            name, satellites, ..
        } = &constellation;
        problems.extend(ephemerides::shortfall(name, satellites, start, duration));
        constellation
    };
    let mut all: Vec<Constellation> = constellations.into_iter().map(choose).collect();
    let total: usize = all
        .iter()
        .map(|constellation| constellation.satellites.len())
        .sum();
    if total > MAX_SATELLITES {
        problems.push(Problem::error(too_many(total as u64)));
    } else if all.len() > 1 {
        make_unique(&mut all);
    }
    all
}

/// A name that several constellations share gains the constellation's, and the catalogue number.
fn make_unique(all: &mut [Constellation]) {
    let names = all
        .iter()
        .flat_map(|constellation| &constellation.satellites)
        .map(|satellite| satellite.name.as_str());
    let shared = repeated(names);
    for Constellation {
        name, satellites, ..
    } in &mut *all
    {
        for satellite in satellites
            .iter_mut()
            .filter(|satellite| shared.contains(&satellite.name))
        {
            satellite.name = match satellite
                .number
                .filter(|number| !satellite.name.contains(&number.to_string()))
            {
                Some(number) => format!("{name}/{} ({number})", satellite.name),
                None => format!("{name}/{}", satellite.name),
            };
        }
    }
    number_repeats(
        all.iter_mut()
            .flat_map(|constellation| &mut constellation.satellites)
            .map(|satellite| &mut satellite.name),
    );
}
