//! `passband coverage`

mod digest;

use super::args::{Input, Threads, choose};
use super::{Console, finish, passes};
use crate::error::Result;
use crate::input::Problem;
use crate::model::Case;
use crate::orbit::{self, Bounds, Cell, Grid, Mask};
use crate::record::tables::{ContourRow, CoverageRow, MapColumns};
use crate::record::{Layout, Manifest, Mode, Recorder, Shard};
use crate::run::driver::manifest;
use crate::run::map::Mapping;
use crate::scenario::Climates;
use crate::units::{Angle, Latitude, Longitude, When};
use serde_json::json;
use std::path::PathBuf;

/// The most points times ticks, without a link and with one: some hours of work.
const MAX_LOOKS: [f64; 2] = [1e11, 2e9];

/// Map how well the constellations cover the Earth, or what one link delivers there
#[derive(clap::Args)]
#[command(after_help = "Examples:
  passband coverage scenarios/ka-leo.toml --out out --grid 2 --min-elevation 40
  passband coverage scenarios/spot-beams.toml --out out --link forward --region 35,62,-12,30 --grid 0.25")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The folder for the results
    #[arg(short, long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    /// The spacing of the points in latitude and longitude: up to 90 degrees, and over the whole globe from 0.25
    #[arg(long, value_name = "ANGLE", default_value = "2")]
    grid: Angle,

    /// Map this link's SINR, throughput, availability and PFD, with a station like its own at each point
    #[arg(long, value_name = "NAME", conflicts_with_all = ["constellation", "min_elevation"])]
    link: Option<String>,

    /// Only this box, in degrees [default: the globe]
    #[arg(long, value_name = "SOUTH,NORTH,WEST,EAST", allow_hyphen_values = true, value_parser = region)]
    region: Option<Bounds>,

    /// Only at this time, or so long after the start [default: all ticks]
    #[arg(long, value_name = "TIME", requires = "link")]
    time: Option<When>,

    /// The lowest usable elevation [default: the first station's, or else the constellation's, or else 10]
    #[arg(long, value_name = "ANGLE")]
    min_elevation: Option<Angle>,

    /// Only this constellation [default: all together]
    #[arg(long, value_name = "NAME")]
    constellation: Option<String>,

    /// The case of the sweep, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    case: usize,

    /// Replace the results in the folder
    #[arg(long)]
    overwrite: bool,

    /// Write no report.html
    #[arg(long)]
    no_report: bool,

    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.threads.apply()?;
        let refuse = |message: String, fix: &str| Problem::error(message).fix(fix);
        let grid = Grid::new(self.grid, self.region.unwrap_or(Bounds::GLOBE)).ok_or_else(|| {
            let fix = "use 0.25 to 90 degrees; in a --region, any from 0.001 that gives it from one to a million points";
            refuse(format!("--grid is {}", self.grid), fix)
        })?;
        let scenario = if self.link.is_some() {
            self.input.load(console)?
        } else {
            self.input.load_geometry(console)?
        };
        let case = scenario.case(self.case)?;
        let (timeline, service) = (case.timeline, self.service(&case)?);
        let tick = self
            .time
            .map(|when| timeline.tick_at(when))
            .transpose()
            .map_err(|why| Problem::error(format!("--time: {why}")))?;
        let ticks = tick.map_or(0..timeline.ticks, |tick| tick..tick + 1);
        let only = choose(
            "constellation",
            self.constellation.as_deref(),
            case.constellations.iter().map(|fleet| fleet.name.as_str()),
        )?;
        let designed = case.constellations[only.unwrap_or(0)].min_elevation;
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
                "give --min-elevation from 0 to 90 degrees",
            )
            .into());
        }
        let (looks, most) = (
            grid.points() as f64 * (ticks.end - ticks.start) as f64,
            MAX_LOOKS[usize::from(service.is_some())],
        );
        if looks > most {
            return Err(refuse(
                format!("the points times the ticks are {looks:.1e}, and the limit is {most:.0e}"),
                "widen --grid, or lengthen `time.step`",
            )
            .into());
        }

        let mut manifest = Manifest {
            kind: "coverage".into(),
            units: 1,
            ..manifest(&scenario)
        };
        manifest.scenario["coverage"] = json!({
            "grid": self.grid,
            "min_elevation": lowest,
            "constellation": self.constellation,
            "case": self.case,
            "link": self.link,
            "region": self.region.map(|bounds| [bounds.south, bounds.north, bounds.west, bounds.east]),
            "time": tick.map(|tick| timeline.time(tick)),
        });
        manifest.details["link"] = json!(self.link);
        manifest.details["time"] = json!(tick.map(|tick| timeline.time(tick)));
        manifest.details["min_elevation_deg"] = json!(lowest.degrees());
        let mode = if self.overwrite {
            Mode::Overwrite
        } else {
            Mode::Fresh
        };
        let mut recorder = Recorder::open(
            &self.out,
            manifest,
            [Layout::of::<CoverageRow>()]
                .into_iter()
                .chain(
                    service
                        .filter(|service| case.services[*service].has_beams())
                        .map(|_| Layout::of::<ContourRow>()),
                )
                .collect(),
            mode,
            Shard::WHOLE,
        )?;
        if let Some(service) = service {
            let bar = console.progress("Mapping", looks as u64);
            let map = Mapping {
                scenario: &scenario,
                case: self.case,
                service,
                grid,
                ticks,
                mask: Mask::level(lowest),
            }
            .draw(|done| bar.inc(done))?;
            drop(bar);
            if map.guesses_climate {
                console.warn(
                    &Problem::warning(
                        "the rain climate of the map's points is estimated from latitude alone",
                    )
                    .fix(Climates::ESTIMATE_ADVICE)
                    .into(),
                );
            }
            map.points
                .iter()
                .for_each(|(cell, link)| recorder.push(row(cell, Some(link.clone()))));
            map.contours.into_iter().for_each(|row| recorder.push(row));
            passes::seal(recorder, &self.out)?;
            console.summary(digest::of_link(&map.points))?;
            return finish::announce(&self.out, self.no_report, console);
        }
        let chosen = case
            .satellites
            .iter()
            .filter(|satellite| only.is_none_or(|only| only == satellite.constellation));
        let trajectories = chosen
            .map(|satellite| satellite.trajectory.clone())
            .collect();
        let bar = console.progress("Covering", timeline.ticks);
        let cells = orbit::coverage(
            trajectories,
            &timeline.clock,
            timeline.step,
            timeline.ticks,
            grid,
            &Mask::level(lowest),
            |done| bar.set_position(done),
        );
        drop(bar);
        cells.iter().for_each(|cell| recorder.push(row(cell, None)));
        passes::seal(recorder, &self.out)?;
        console.summary(digest::of_cells(&cells, lowest))?;
        finish::announce(&self.out, self.no_report, console)
    }

    /// The position of `--link` in a case. A group stands for its first member.
    fn service(&self, case: &Case) -> Result<Option<usize>> {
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
        Ok(choose(
            "link",
            self.link.as_deref(),
            links.iter().map(|link| link.0),
        )?
        .map(|found| links[found].1))
    }
}

fn region(text: &str) -> std::result::Result<Bounds, String> {
    let [south, north, west, east] = text.split(',').map(str::trim).collect::<Vec<_>>()[..] else {
        return Err("give four edges, such as 35,62,-12,30".into());
    };
    let latitude = |text: &str| {
        text.parse::<Latitude>()
            .map(|edge| edge.angle().degrees())
            .map_err(|why| why.to_string())
    };
    let longitude = |text: &str| {
        text.parse::<Longitude>()
            .map(|edge| edge.angle().degrees())
            .map_err(|why| why.to_string())
    };
    Bounds::new([
        latitude(south)?,
        latitude(north)?,
        longitude(west)?,
        longitude(east)?,
    ])
    .ok_or(
        "this box has no area: give the south first, then the north, the west and the east".into(),
    )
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
