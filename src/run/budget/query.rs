//! Chooses one link at one instant, and draws up its budget.

use super::sheet::Budget;
use crate::baseband;
use crate::error::Result;
use crate::input::{Problem, Problems, suggestion};
use crate::model::{Case, Dump, Mode, Placement, Spacecraft};
use crate::run::inspect::inspect;
use crate::run::query::{choose, options};
use crate::scenario::Scenario;
use crate::units::{Angle, When};
use crate::world::view::View;
use std::sync::Arc;

/// Asks for the itemised [`Budget`] of one link: at a time, at an elevation, or at its first tick with a satellite.
///
/// ```
/// let scenario = passband::Scenario::from_toml(
///     r#"
///     constellation = [{ name = "geo", geostationary = [{ name = "g", longitude = 0 }] }]
///     station = [{ name = "null-island", latitude = 0, longitude = 0, altitude = "0 m" }]
///     link = [{ to = "null-island", downlink = "20 GHz" }]
///     "#,
/// )?;
/// let budget = passband::sim::BudgetQuery::new().time("10 min").draw_up(&scenario)?;
/// let loss = budget.lines().find(|line| line.key == "free_space_db").unwrap();
/// assert!((loss.number.unwrap() - 209.543).abs() < 1e-3);
/// # Ok::<(), passband::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct BudgetQuery<'a> {
    link: Option<&'a str>,
    time: Option<&'a str>,
    elevation: Option<Angle>,
    satellite: Option<&'a str>,
    case: Option<usize>,
}

impl<'a> BudgetQuery<'a> {
    /// For the first link of the first case.
    pub fn new() -> Self {
        Self::default()
    }

    options! {
        /// The link. A group stands for its first member.
        link: &'a str;
        /// A time, or a duration from the start, as a file writes either. The nearest tick is taken.
        time: &'a str;
        /// Holds the satellite at this elevation from the link's stations, at its own altitude.
        elevation: Angle;
        /// The satellite, by name or number, in place of the one in use with the best SINR.
        satellite: &'a str;
        /// The case of the sweep.
        case: usize;
    }

    /// In waveform mode it also counts the link's errors.
    pub fn draw_up(&self, scenario: &Scenario) -> Result<Budget> {
        let case = scenario.case(self.case.unwrap_or(0))?;
        let link = self.links(&case)?.start;
        let budget = self.inspect(&case, link, |view| {
            // Without a standard, the samples of an adaptive link are not those of its mode.
            let is_sampled = case.baseband.mode == Mode::Waveform
                && (view.service.acm.is_none() || view.service.modem.decodes());
            let job = Some(view.job()).filter(|job| is_sampled && job.check().is_ok());
            view.budget(job.as_ref().zip(baseband::simulate(job.as_slice()).first()))
        })?;
        Ok(Budget {
            warnings: self.caveats(&case, link, scenario.warnings()),
            ..budget
        })
    }

    fn tick(&self, case: &Case) -> Result<Option<u64>> {
        let tick_at = |text: &str| {
            case.timeline
                .tick_at(text.parse::<When>().map_err(|why| why.to_string())?)
        };
        Ok(self.time.map(tick_at).transpose().map_err(Problem::error)?)
    }

    /// Whether it names an instant or a place.
    pub(crate) fn is_given(&self) -> bool {
        self.time.is_some() || self.elevation.is_some() || self.satellite.is_some()
    }

    /// The same in words.
    pub(crate) fn in_words(&self, case: &Case) -> String {
        let tick = self.tick(case).ok().flatten();
        match (self.elevation, tick) {
            (Some(elevation), _) => format!("at {}° of elevation", elevation.degrees()),
            (None, Some(tick)) => format!("at {}", case.timeline.time(tick)),
            (None, None) => "at its first tick with that satellite".into(),
        }
    }

    /// The link's position, or those of a group's members.
    pub(crate) fn links(&self, case: &Case) -> Result<std::ops::Range<usize>> {
        if case.services.is_empty() {
            return Err(Problem::error("the scenario has no links")
                .fix("add a [[link]]")
                .into());
        }
        let is_meant = |group: &&crate::model::Group| {
            self.link
                .as_ref()
                .map_or(group.services.start == 0, |name| **name == group.name)
        };
        if let Some(group) = case.groups.iter().find(is_meant) {
            return Ok(group.services.clone());
        }
        let names = case.services.iter().map(|service| service.name.as_str());
        let link = choose("link", self.link, names)?.unwrap_or(0);
        Ok(link..link + 1)
    }

    /// Looks at a link then, or else at its first tick with a satellite.
    pub(crate) fn inspect<T>(
        &self,
        case: &Arc<Case>,
        service: usize,
        look: impl Fn(View) -> T,
    ) -> Result<T> {
        let unknown = |name: &str| {
            let names = case
                .satellites
                .iter()
                .map(|satellite| satellite.name.as_str());
            Problem::error(format!("there is no satellite `{name}`")).fix(suggestion(name, names))
        };
        let satellite = (self.satellite)
            .map(|name| Spacecraft::find(&case.satellites, name).ok_or(name))
            .transpose()
            .map_err(unknown)?;
        let tick = self.tick(case)?;
        let (case, tick) = match self.elevation {
            None => (case.clone(), tick),
            Some(elevation) if !(-10.0..=90.0).contains(&elevation.degrees()) => {
                return Err(
                    Problem::error(format!("the elevation {elevation} is out of range"))
                        .fix("use 0 to 90, or down to -10 from an aircraft")
                        .into(),
                );
            }
            Some(elevation) => {
                let placed = case.placed(Placement {
                    service,
                    satellite,
                    elevation,
                    tick,
                });
                let refused =
                    |why| Problem::error(why).fix("choose another, or a time in its place");
                (Arc::new(placed.map_err(refused)?), tick.or(Some(0)))
            }
        };
        Ok(inspect(
            &case,
            Dump {
                service,
                tick,
                satellite,
            },
            None,
            look,
        )
        .map_err(Problem::into_error)?)
    }

    /// What holds at an elevation under a link's masks, and is not among the `known` warnings.
    pub(crate) fn caveats(&self, case: &Case, service: usize, known: &Problems) -> Problems {
        let mut all = Problems::default();
        let terminals = case.services[service]
            .ends
            .iter()
            .filter_map(|end| end.first());
        for (terminal, elevation) in
            terminals.filter_map(|terminal| Some((terminal, self.elevation?)))
        {
            let (ground, mask) = (&case.grounds[terminal.leg.station], terminal.mask.lowest());
            if elevation < mask {
                all.push(Problem::note(format!(
                    "`{}` uses no satellite below {mask} in a run",
                    ground.name
                )));
                let paths = terminal.leg.ground().slant_paths.iter();
                let caveats = paths
                    .flat_map(|paths| paths.at(0).caveats(ground.forecast.typical(), elevation));
                all.extend(caveats.map(Problem::warning));
            }
        }
        all.beyond(known)
    }
}
