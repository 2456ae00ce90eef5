//! The flags that choose one link at one instant, for `budget` and `solve`.

use super::args::choose;
use crate::error::Result;
use crate::input::{Problem, Problems, suggestion};
use crate::model::{Case, Dump, Placement, Spacecraft};
use crate::run::inspect::inspect;
use crate::units::{Angle, When};
use crate::world::view::View;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Snapshot {
    /// The link [default: the first]
    #[arg(long, value_name = "NAME")]
    pub link: Option<String>,

    /// A time, or a duration from the start; the nearest tick is taken
    #[arg(long, alias = "at", value_name = "TIME")]
    time: Option<When>,

    /// Hold the satellite at this elevation from the link's stations, at its own altitude
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    elevation: Option<Angle>,

    /// The satellite, by name or number [default: the one in use with the best SINR]
    #[arg(long, value_name = "NAME")]
    satellite: Option<String>,

    /// The case of the sweep, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub case: usize,
}

impl Snapshot {
    /// Whether the flags name an instant or a place.
    pub fn is_given(&self) -> bool {
        self.time.is_some() || self.elevation.is_some() || self.satellite.is_some()
    }

    /// The same in words.
    pub fn in_words(&self, case: &Case) -> String {
        let tick = self.time.and_then(|when| case.timeline.tick_at(when).ok());
        match (self.elevation, tick) {
            (Some(elevation), _) => format!("at {}° of elevation", elevation.degrees()),
            (None, Some(tick)) => format!("at {}", case.timeline.time(tick)),
            (None, None) => "at its first tick with that satellite".into(),
        }
    }

    /// The link's position, or those of a group's members.
    pub fn links(&self, case: &Case) -> Result<std::ops::Range<usize>> {
        if case.services.is_empty() {
            return Err(Problem::error("the scenario has no links")
                .fix("add a [[link]]")
                .into());
        }
        let is_meant = |group: &&crate::model::Group| {
            self.link
                .as_ref()
                .map_or(group.services.start == 0, |name| *name == group.name)
        };
        if let Some(group) = case.groups.iter().find(is_meant) {
            return Ok(group.services.clone());
        }
        let names = case.services.iter().map(|service| service.name.as_str());
        let link = choose("link", self.link.as_deref(), names)?.unwrap_or(0);
        Ok(link..link + 1)
    }

    /// Looks at a link then, or else at its first tick with a satellite.
    pub fn inspect<T>(
        &self,
        case: &Arc<Case>,
        service: usize,
        look: impl Fn(View) -> T,
    ) -> Result<T> {
        let unknown = |name: &String| {
            let names = case
                .satellites
                .iter()
                .map(|satellite| satellite.name.as_str());
            Problem::error(format!("--satellite: there is no satellite `{name}`"))
                .fix(suggestion(name, names))
        };
        let satellite = (self.satellite.as_ref())
            .map(|name| Spacecraft::find(&case.satellites, name).ok_or(name))
            .transpose()
            .map_err(unknown)?;
        let tick = (self
            .time
            .map(|when| case.timeline.tick_at(when))
            .transpose())
        .map_err(|why| Problem::error(format!("--time: {why}")))?;
        let (case, tick) = match self.elevation {
            None => (case.clone(), tick),
            Some(elevation) if !(-10.0..=90.0).contains(&elevation.degrees()) => {
                return Err(
                    Problem::error(format!("--elevation: {elevation} is out of range"))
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
                let refused = |why| {
                    Problem::error(format!("--elevation: {why}"))
                        .fix("choose another, or a `--time` in its place")
                };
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

    /// What holds at an `--elevation` under a link's masks, and is not among the `known` warnings.
    pub fn caveats(&self, case: &Case, service: usize, known: &Problems) -> Problems {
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
