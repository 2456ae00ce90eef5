//! The passes over a scenario's stations, by themselves.

use super::control::Cancel;
use super::driver::manifest;
use super::query::{at_once, choose, options};
use super::results::Results;
use super::survey;
use crate::error::{Error, Result};
use crate::input::Problem;
use crate::model::Spacecraft;
use crate::record::tables::PassRow;
use crate::record::{Layout, Manifest};
use crate::scenario::Scenario;
use std::path::Path;
use wildmatch::WildMatch;

/// Finds rise, culmination and set, whatever the tick, and gives the table `passes`.
///
/// ```
/// let scenario = passband::Scenario::from_toml(
///     r#"
///     constellation = [{ name = "geo", geostationary = [{ longitude = 0 }, { longitude = 180 }] }]
///     station = [{ name = "null-island", latitude = 0, longitude = 0 }]
///     "#,
/// )?;
/// let passes = passband::sim::PassSearch::new(&scenario).station("null-island").collect()?;
/// assert_eq!(passes.table("passes")?.num_rows(), 1);
/// # Ok::<(), passband::Error>(())
/// ```
#[must_use = "a search starts with `write` or `collect`"]
pub struct PassSearch<'a> {
    scenario: &'a Scenario,
    station: Option<&'a str>,
    satellite: Option<&'a str>,
    case: Option<usize>,
    cancel: Cancel,
}

impl<'a> PassSearch<'a> {
    /// For each station that a link names, with that link's constellation; without links, for all.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            station: None,
            satellite: None,
            case: None,
            cancel: Cancel::new(),
        }
    }

    options! {
        /// Only this station.
        station: &'a str;
        /// Only the satellites of this catalogue number or name, in which `*` and `?` are wildcards.
        satellite: &'a str;
        /// The case of the sweep, in place of the first.
        case: usize;
    }

    /// Stops soon after that is requested.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Self {
            cancel: cancel.clone(),
            ..self
        }
    }

    /// Searches, and keeps the table in memory.
    pub fn collect(self) -> Result<Results> {
        self.deliver(None, false)
    }

    /// Searches, and writes the table into a folder. With `overwrite` it replaces the results that are there.
    pub fn write(self, folder: impl AsRef<Path>, overwrite: bool) -> Result<Results> {
        self.deliver(Some(folder.as_ref()), overwrite)
    }

    fn deliver(self, folder: Option<&Path>, overwrite: bool) -> Result<Results> {
        let manifest = Manifest {
            kind: "passes".into(),
            warnings: self.scenario.geometry_warnings().messages(),
            ..manifest(self.scenario)
        };
        self.with_rows(|passes| {
            at_once(
                (folder, overwrite),
                manifest,
                vec![Layout::of::<PassRow>()],
                |block| {
                    passes.for_each(|pass| block.push(pass));
                    if self.cancel.is_requested() {
                        Err(Error::Interrupted)
                    } else {
                        Ok(Vec::new())
                    }
                },
            )
        })
    }

    /// Checks what is asked for, and hands the rows on as they are found.
    pub(crate) fn with_rows<T>(
        &self,
        take: impl FnOnce(&mut dyn Iterator<Item = PassRow>) -> Result<T>,
    ) -> Result<T> {
        let number = self.case.unwrap_or(0);
        let case = self.scenario.case(number)?;
        let mut pairings = survey::pairings(&case);
        if pairings.is_empty() {
            return Err(Problem::error("the scenario has no stations")
                .fix("add a [[station]]")
                .into());
        }
        let stations = case.grounds[..case.stations.len()]
            .iter()
            .map(|ground| ground.name.as_str());
        if let Some(only) = choose("station", self.station, stations)? {
            let masks = pairings
                .remove(&only)
                .unwrap_or_else(|| survey::masks(&case, only, 0..case.constellations.len()));
            pairings = [(only, masks)].into();
        }
        let pattern = self.satellite.unwrap_or("*");
        let exact = Spacecraft::find(&case.satellites, pattern);
        let wanted = WildMatch::new_case_insensitive(
            exact.map_or(pattern, |index| &case.satellites[index].name),
        );
        if !case
            .satellites
            .iter()
            .any(|satellite| wanted.matches(&satellite.name))
        {
            let error = Problem::error(format!("no satellite has the name or number {wanted}"));
            return Err(error
                .fix("a name must match as a whole, with * for any text")
                .into());
        }
        let all = pairings
            .iter()
            .flat_map(|(station, masks)| survey::passes(number, &case, *station, masks));
        take(
            &mut all
                .take_while(|_| !self.cancel.is_requested())
                .filter(|pass| wanted.matches(&pass.satellite)),
        )
    }
}
