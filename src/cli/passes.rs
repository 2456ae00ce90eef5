//! `passband passes`

use super::args::{Input, Threads};
use super::console::table;
use super::{Console, finish};
use crate::error::Result;
use crate::input::printable;
use crate::record::tables::PassRow;
use crate::run::PassSearch;
use crate::units::Instant;
use std::path::PathBuf;

/// List every pass over the stations: rise, culmination and set
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband passes scenarios/ka-leo.toml --station karlsruhe --set time.duration=10min")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// Only this station
    #[arg(long, value_name = "NAME")]
    station: Option<String>,

    /// Only satellites of this catalogue number or name, in which * and ? are wildcards
    #[arg(long, value_name = "NAME")]
    satellite: Option<String>,

    /// The case of the sweep, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    case: usize,

    /// Write the `passes` table into this folder, in place of the list
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace the results in the folder
    #[arg(long, requires = "out")]
    overwrite: bool,

    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.threads.apply()?;
        let scenario = self.input.load_geometry(console)?;
        let search = PassSearch::new(&scenario)
            .station(self.station.as_deref())
            .satellite(self.satellite.as_deref())
            .case(self.case);
        let Some(folder) = &self.out else {
            return search.with_rows(|passes| list(passes.collect(), console));
        };
        search.write(folder, self.overwrite)?;
        finish::announce(folder, true, console)
    }
}

fn list(passes: Vec<PassRow>, console: &Console) -> Result<()> {
    if passes.is_empty() {
        return console.print(
            "No satellite rises above a station's mask. Lower `min_elevation`, or \
             lengthen `time.duration`.",
        );
    }
    let time = |time: Instant| {
        jiff::Timestamp::from_microsecond(time.unix_micros() + 500)
            .map(|time| time.strftime("%F %T%.3f").to_string())
            .unwrap_or_default()
    };
    let cells = |pass: &PassRow| {
        vec![
            printable(&pass.station),
            printable(&pass.satellite),
            time(pass.rise),
            time(pass.culmination),
            time(pass.set),
            format!("{:.1} s", pass.duration_s.seconds()),
            format!("{:.2}°", pass.max_elevation_deg.degrees()),
            if pass.clipped { "clipped" } else { "" }.into(),
        ]
    };
    console.print(table(
        &[
            "station",
            "satellite",
            "rise (UTC)",
            "culmination",
            "set",
            "duration",
            "highest",
            "",
        ],
        passes.iter().map(cells),
    ))
}
