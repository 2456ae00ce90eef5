//! `passband coverage`

use super::args::{Input, Threads, choose};
use super::{Console, finish, passes};
use crate::error::Result;
use crate::input::Problem;
use crate::orbit::{self, Cell, Grid, Mask};
use crate::record::tables::CoverageRow;
use crate::record::{Layout, Manifest, Mode, Recorder, Shard};
use crate::run::driver::manifest;
use crate::units::{Angle, Duration};
use serde_json::json;
use std::path::PathBuf;

/// The most points times ticks: some hours of work.
const MAX_LOOKS: f64 = 1e11;

/// Map how well the constellations cover the Earth, over the scenario's ticks
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband coverage scenarios/ka-leo.toml --out out --grid 2 --min-elevation 40")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The folder for the results
    #[arg(short, long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    /// The spacing of the points in latitude and longitude, from 0.25 to 90 degrees
    #[arg(long, value_name = "ANGLE", default_value = "2")]
    grid: Angle,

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
        let grid = Grid::new(self.grid)
            .ok_or_else(|| refuse(format!("--grid is {}", self.grid), "use 0.25 to 90 degrees"))?;
        let scenario = self.input.load_geometry(console)?;
        let case = scenario.case(self.case)?;
        let timeline = case.timeline;
        let only = choose(
            "constellation",
            self.constellation.as_deref(),
            case.constellations.iter().map(|fleet| fleet.name.as_str()),
        )?;
        let designed = case.constellations[only.unwrap_or(0)].min_elevation;
        let lowest = self.min_elevation.unwrap_or_else(|| {
            case.stations
                .first()
                .cloned()
                .unwrap_or_default()
                .min_elevation(designed)
        });
        if !(0.0..=90.0).contains(&lowest.degrees()) {
            return Err(refuse(
                format!("the lowest elevation is {lowest}"),
                "give --min-elevation from 0 to 90 degrees",
            )
            .into());
        }
        let looks = 360.0 * 180.0 / self.grid.degrees().powi(2) * timeline.ticks as f64;
        if looks > MAX_LOOKS {
            return Err(refuse(
                format!(
                    "the points times the ticks are {looks:.1e}, and the limit is {MAX_LOOKS:.0e}"
                ),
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
        });
        manifest.details["min_elevation_deg"] = json!(lowest.degrees());
        let mode = if self.overwrite {
            Mode::Overwrite
        } else {
            Mode::Fresh
        };
        let mut recorder = Recorder::open(
            &self.out,
            manifest,
            vec![Layout::of::<CoverageRow>()],
            mode,
            Shard::WHOLE,
        )?;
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
        cells.iter().for_each(|cell| recorder.push(row(cell)));
        passes::seal(recorder, &self.out)?;
        console.summary(digest(&cells, lowest))?;
        finish::announce(&self.out, self.no_report, console)
    }
}

fn row(cell: &Cell) -> CoverageRow {
    CoverageRow {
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

fn digest(cells: &[Cell], lowest: Angle) -> String {
    let seen = || cells.iter().filter(|cell| cell.best_elevation.is_some());
    let Some((south, north)) = seen()
        .map(|cell| (cell.place.latitude, cell.place.latitude))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    else {
        return format!("No point ever sees a satellite above {lowest}.");
    };
    let always = cells
        .iter()
        .filter(|cell| cell.least_in_view > 0)
        .fold(0.0, |sum, cell| sum + cell.area.percent());
    let ever = seen().map(|cell| cell.area.percent()).sum::<f64>();
    let mean = cells
        .iter()
        .map(|cell| cell.area.unit() * cell.mean_in_view)
        .sum::<f64>();
    let gap = seen()
        .map(|cell| cell.longest_gap)
        .fold(Duration::ZERO, Duration::max);
    format!(
        "Above {lowest}, {always:.2} % of the Earth is always covered, and {ever:.2} % at \
         times, between the latitudes {south} and {north}.\n\
         The mean number in view is {mean:.2}, and the longest gap at a point that is \
         covered at times is {gap}."
    )
}
