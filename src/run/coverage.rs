//! A grid over the Earth: how well the constellations cover it, or what one link delivers there.

use super::control::{Cancel, Progress};
use super::driver::manifest;
use super::map::Mapping;
use super::query::{at_once, choose, options};
use super::results::Results;
use crate::error::{Error, Result};
use crate::input::{Problem, Problems};
use crate::model::Case;
use crate::orbit::{self, Bounds, Cell, Grid, Mask};
use crate::record::tables::{ContourRow, CoverageRow, MapColumns};
use crate::record::{Layout, Manifest};
use crate::scenario::{Climates, Scenario};
use crate::units::{Angle, When};
use serde_json::json;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most points times ticks, without a link and with one: some hours of work.
const MAX_LOOKS: [f64; 2] = [1e11, 2e9];

/// Maps the satellites in view, or one link's SINR, throughput and PFD, and gives the table `coverage`.
///
/// ```
/// use passband::units::Angle;
///
/// let scenario = passband::Scenario::from_toml(r#"constellation = [{ name = "geo", geostationary = [{ longitude = 0 }] }]"#)?;
/// let map = passband::sim::Coverage::new(&scenario).grid(Angle::from_degrees(30.0)).collect()?;
/// assert_eq!(map.table("coverage")?.num_rows(), 7 * 12);
/// # Ok::<(), passband::Error>(())
/// ```
#[must_use = "a map is drawn by `write` or `collect`"]
pub struct Coverage<'a> {
    scenario: &'a Scenario,
    grid: Option<Angle>,
    link: Option<&'a str>,
    region: Option<[Angle; 4]>,
    time: Option<&'a str>,
    min_elevation: Option<Angle>,
    constellation: Option<&'a str>,
    case: Option<usize>,
    progress: Option<Box<dyn Fn(Progress) + Sync + 'a>>,
    cancel: Cancel,
}

/// What has been drawn.
#[derive(Default)]
pub(crate) struct Drawn {
    pub cells: Vec<Cell>,
    /// With a link, one for each cell.
    pub links: Vec<MapColumns>,
    pub lowest: Angle,
    pub warnings: Problems,
}

/// The options, checked against the case.
struct Plan {
    case: Arc<Case>,
    grid: Grid,
    ticks: Range<u64>,
    service: Option<usize>,
    constellation: Option<usize>,
    lowest: Angle,
}

impl<'a> Coverage<'a> {
    /// Of all constellations together, over the globe and all ticks, at every 2°.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            grid: None,
            link: None,
            region: None,
            time: None,
            min_elevation: None,
            constellation: None,
            case: None,
            progress: None,
            cancel: Cancel::new(),
        }
    }

    options! {
        /// The spacing of the points: up to 90°, and over the whole globe from 0.25°.
        grid: Angle;
        /// Maps this link, with a station like its own at each point.
        link: &'a str;
        /// Only this box: its south, north, west and east.
        region: [Angle; 4];
        /// With a link: only at this time, or so long after the start, as a file writes either.
        time: &'a str;
        /// Without a link: the lowest usable elevation, in place of the first station's.
        min_elevation: Angle;
        /// Without a link: only this constellation.
        constellation: &'a str;
        /// The case of the sweep, in place of the first.
        case: usize;
    }

    /// Calls a function as the work goes on, on any thread.
    pub fn on_progress(self, report: impl Fn(Progress) + Sync + 'a) -> Self {
        Self {
            progress: Some(Box::new(report)),
            ..self
        }
    }

    /// Stops soon after that is requested.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Self {
            cancel: cancel.clone(),
            ..self
        }
    }

    /// Draws, and keeps the tables in memory.
    pub fn collect(self) -> Result<Results> {
        Ok(self.deliver(None, false)?.0)
    }

    /// Draws, and writes the tables into a folder. With `overwrite` they replace the results that are there.
    pub fn write(self, folder: impl AsRef<Path>, overwrite: bool) -> Result<Results> {
        Ok(self.deliver(Some(folder.as_ref()), overwrite)?.0)
    }

    pub(crate) fn deliver(
        self,
        folder: Option<&Path>,
        overwrite: bool,
    ) -> Result<(Results, Drawn)> {
        let (plan, mut drawn) = (self.plan()?, Drawn::default());
        let has_beams = plan
            .service
            .is_some_and(|service| plan.case.services[service].has_beams());
        let layouts = [Layout::of::<CoverageRow>()]
            .into_iter()
            .chain(has_beams.then(Layout::of::<ContourRow>))
            .collect();
        let results = at_once(
            (folder, overwrite),
            self.manifest(&plan),
            layouts,
            |block| {
                let contours;
                (drawn, contours) = self.draw(&plan)?;
                drawn.cells.iter().enumerate().for_each(|(point, cell)| {
                    block.push(row(cell, drawn.links.get(point).cloned()))
                });
                contours.into_iter().for_each(|row| block.push(row));
                Ok(drawn.warnings.messages())
            },
        )?;
        Ok((results, drawn))
    }

    fn spacing(&self) -> Angle {
        self.grid.unwrap_or(Angle::from_degrees(2.0))
    }

    fn plan(&self) -> Result<Plan> {
        let refuse = |message: String, fix: &str| Error::from(Problem::error(message).fix(fix));
        if self.link.is_some() && (self.constellation.is_some() || self.min_elevation.is_some())
            || self.link.is_none() && self.time.is_some()
        {
            return Err(refuse("a `time` is for the map of a `link`, and `constellation` and `min_elevation` are for one without".into(), "leave the others out"));
        }
        let is_on_globe = |[south, north, west, east]: &[f64; 4]| {
            south.abs() <= 90.0 && north.abs() <= 90.0 && west.abs() <= 360.0 && east.abs() <= 360.0
        };
        let bounds = self.region.map_or(Some(Bounds::GLOBE), |edges| {
            Some(edges.map(Angle::degrees))
                .filter(is_on_globe)
                .and_then(Bounds::new)
        });
        let bounds = bounds.ok_or_else(|| {
            refuse(
                "the region has no area".into(),
                "give the south first, then the north, the west and the east",
            )
        })?;
        let grid = Grid::new(self.spacing(), bounds).ok_or_else(|| {
            refuse(format!("the grid is {}", self.spacing()), "use 0.25 to 90 degrees; in a region, any from 0.001 that gives it from one to a million points")
        })?;
        let case = self.scenario.case(self.case.unwrap_or(0))?;
        let groups = case
            .groups
            .iter()
            .map(|group| (&*group.name, group.services.start));
        let links: Vec<_> = groups
            .chain(
                case.services
                    .iter()
                    .enumerate()
                    .map(|(position, link)| (&*link.name, position)),
            )
            .collect();
        let service =
            choose("link", self.link, links.iter().map(|link| link.0))?.map(|found| links[found].1);
        let tick_at = |text: &str| {
            case.timeline
                .tick_at(text.parse::<When>().map_err(|why| why.to_string())?)
        };
        let tick = self.time.map(tick_at).transpose().map_err(Problem::error)?;
        let ticks = tick.map_or(0..case.timeline.ticks, |tick| tick..tick + 1);
        let constellation = choose(
            "constellation",
            self.constellation,
            case.constellations.iter().map(|fleet| fleet.name.as_str()),
        )?;
        let designed = case
            .constellations
            .get(constellation.unwrap_or(0))
            .and_then(|fleet| fleet.min_elevation);
        let own = service
            .map(|service| &case.services[service])
            .map(|link| link.ends[link.user_end()][0].mask.lowest());
        let lowest = own.or(self.min_elevation).unwrap_or_else(|| {
            case.stations
                .first()
                .cloned()
                .unwrap_or_default()
                .min_elevation(designed)
        });
        if own.is_none() && !(0.0..=90.0).contains(&lowest.degrees()) {
            return Err(refuse(
                format!("the lowest elevation is {lowest}"),
                "give one from 0 to 90 degrees",
            ));
        }
        let (looks, most) = (
            grid.points() as f64 * (ticks.end - ticks.start) as f64,
            MAX_LOOKS[usize::from(service.is_some())],
        );
        if looks > most {
            return Err(refuse(
                format!("the points times the ticks are {looks:.1e}, and the limit is {most:.0e}"),
                "widen the grid, or lengthen `time.step`",
            ));
        }
        Ok(Plan {
            case,
            grid,
            ticks,
            service,
            constellation,
            lowest,
        })
    }

    fn manifest(&self, plan: &Plan) -> Manifest {
        let time = self.time.map(|_| plan.case.timeline.time(plan.ticks.start));
        let mut manifest = Manifest {
            kind: "coverage".into(),
            ..manifest(self.scenario)
        };
        if self.link.is_none() {
            manifest.warnings = self.scenario.geometry_warnings().messages();
        }
        manifest.scenario["coverage"] = json!({
            "grid": self.spacing(),
            "min_elevation": plan.lowest,
            "constellation": self.constellation,
            "case": self.case.unwrap_or(0),
            "link": self.link,
            "region": self.region.and_then(|edges| Bounds::new(edges.map(Angle::degrees))).map(|bounds| [bounds.south, bounds.north, bounds.west, bounds.east]),
            "time": time,
        });
        manifest.details["link"] = json!(self.link);
        manifest.details["time"] = json!(time);
        manifest.details["min_elevation_deg"] = json!(plan.lowest.degrees());
        manifest
    }

    /// Tells of the progress, and whether to go on.
    fn goes_on(&self, done: u64, total: u64) -> bool {
        if let Some(report) = &self.progress {
            report(Progress {
                done,
                total,
                share: done as f64 / total as f64,
            });
        }
        !self.cancel.is_requested()
    }

    fn draw(
        &self,
        &Plan {
            ref case,
            grid,
            ref ticks,
            service,
            constellation,
            lowest,
        }: &Plan,
    ) -> Result<(Drawn, Vec<ContourRow>)> {
        let (mask, timeline) = (Mask::level(lowest), case.timeline);
        let Some(service) = service else {
            let chosen = case
                .satellites
                .iter()
                .filter(|one| constellation.is_none_or(|only| only == one.constellation));
            let trajectories = chosen
                .map(|satellite| satellite.trajectory.clone())
                .collect();
            let cells = orbit::coverage(
                trajectories,
                &timeline.clock,
                timeline.step,
                timeline.ticks,
                grid,
                &mask,
                |done| self.goes_on(done, timeline.ticks),
            );
            return if self.cancel.is_requested() {
                Err(Error::Interrupted)
            } else {
                Ok((
                    Drawn {
                        cells,
                        lowest,
                        ..Drawn::default()
                    },
                    Vec::new(),
                ))
            };
        };
        let (done, total) = (
            AtomicU64::new(0),
            grid.points() as u64 * (ticks.end - ticks.start),
        );
        let mapping = Mapping {
            scenario: self.scenario,
            case: self.case.unwrap_or(0),
            service,
            grid,
            ticks: ticks.clone(),
            mask,
        };
        let map = mapping
            .draw(|more| self.goes_on(done.fetch_add(more, Ordering::Relaxed) + more, total))?;
        let mut warnings = Problems::default();
        warnings.extend(map.guesses_climate.then(|| {
            Problem::warning(
                "the rain climate of the map's points is estimated from latitude alone",
            )
            .fix(Climates::ESTIMATE_ADVICE)
        }));
        let (cells, links) = map.points.into_iter().unzip();
        Ok((
            Drawn {
                cells,
                links,
                lowest,
                warnings,
            },
            map.contours,
        ))
    }
}

fn row(cell: &Cell, link: Option<MapColumns>) -> CoverageRow {
    CoverageRow {
        link,
        latitude_deg: cell.place.latitude,
        longitude_deg: cell.place.longitude,
        area_percent: cell.area.percent(),
        covered_percent: cell.covered.percent(),
        least_in_view: cell.least_in_view.into(),
        mean_in_view: cell.mean_in_view,
        longest_gap_s: cell.longest_gap,
        best_elevation_deg: cell.best_elevation,
    }
}
