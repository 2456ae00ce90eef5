//! `passband coverage`

mod digest;

use super::args::{Input, Threads};
use super::{Console, finish};
use crate::error::Result;
use crate::run::Coverage;
use crate::units::{Angle, Latitude, Longitude, ParseError};
use std::path::PathBuf;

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
    region: Option<[Angle; 4]>,

    /// Only at this time, or so long after the start [default: all ticks]
    #[arg(long, value_name = "TIME", requires = "link")]
    time: Option<String>,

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
        let scenario = if self.link.is_some() {
            self.input.load(console)?
        } else {
            self.input.load_geometry(console)?
        };
        let bar = console.progress("Mapping", 1);
        let (_, drawn) = Coverage::new(&scenario)
            .grid(self.grid)
            .link(self.link.as_deref())
            .region(self.region)
            .time(self.time.as_deref())
            .min_elevation(self.min_elevation)
            .constellation(self.constellation.as_deref())
            .case(self.case)
            .on_progress(|progress| {
                bar.set_length(progress.total);
                bar.set_position(progress.done);
            })
            .deliver(Some(&self.out), self.overwrite)?;
        drop(bar);
        console.warn(&drawn.warnings);
        console.summary(match self.link {
            Some(_) => digest::of_link(&Vec::from_iter(drawn.cells.into_iter().zip(drawn.links))),
            None => digest::of_cells(&drawn.cells, drawn.lowest),
        })?;
        finish::announce(&self.out, self.no_report, console)
    }
}

fn region(text: &str) -> std::result::Result<[Angle; 4], String> {
    let [south, north, west, east] = text.split(',').map(str::trim).collect::<Vec<_>>()[..] else {
        return Err("give four edges, such as 35,62,-12,30".into());
    };
    let latitude = |text: &str| {
        text.parse()
            .map(Latitude::angle)
            .map_err(|why: ParseError| why.to_string())
    };
    let longitude = |text: &str| {
        text.parse()
            .map(Longitude::angle)
            .map_err(|why: ParseError| why.to_string())
    };
    Ok([
        latitude(south)?,
        latitude(north)?,
        longitude(west)?,
        longitude(east)?,
    ])
}
