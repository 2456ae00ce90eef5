//! `passband passes`

use super::args::{Input, Threads, choose};
use super::console::table;
use super::{Console, finish};
use crate::error::Result;
use crate::input::{Problem, printable};
use crate::model::Spacecraft;
use crate::record::Destination;
use crate::record::tables::PassRow;
use crate::record::{Finisher, Layout, Manifest, Mode, Recorder, Shard};
use crate::run::driver::manifest;
use crate::run::survey;
use crate::scenario::Scenario;
use crate::units::Instant;
use std::path::{Path, PathBuf};
use wildmatch::WildMatch;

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
        let case = scenario.case(self.case)?;
        let mut pairings = survey::pairings(&case);
        if pairings.is_empty() {
            return Err(Problem::error("the scenario has no stations")
                .fix("add a [[station]]")
                .into());
        }
        if let Some(only) = choose(
            "station",
            self.station.as_deref(),
            case.grounds[..case.stations.len()]
                .iter()
                .map(|ground| ground.name.as_str()),
        )? {
            pairings = [(
                only,
                pairings
                    .remove(&only)
                    .unwrap_or_else(|| survey::masks(&case, only, 0..case.constellations.len())),
            )]
            .into();
        }
        let pattern = self.satellite.as_deref().unwrap_or("*");
        let exact = Spacecraft::find(&case.satellites, pattern);
        let wanted = WildMatch::new_case_insensitive(
            exact.map_or(pattern, |index| &case.satellites[index].name),
        );
        if !case
            .satellites
            .iter()
            .any(|satellite| wanted.matches(&satellite.name))
        {
            return Err(Problem::error(format!(
                "--satellite: no satellite has the name or number {wanted}"
            ))
            .fix("a name must match as a whole, with * for any text")
            .into());
        }
        let all = pairings
            .iter()
            .flat_map(|(station, masks)| survey::passes(self.case, &case, *station, masks));
        let passes = all.filter(|pass| wanted.matches(&pass.satellite));
        match &self.out {
            Some(folder) => self.write(&scenario, folder, passes, console),
            None => list(passes.collect(), console),
        }
    }

    fn write(
        &self,
        scenario: &Scenario,
        folder: &Path,
        passes: impl Iterator<Item = PassRow>,
        console: &Console,
    ) -> Result<()> {
        let manifest = Manifest {
            kind: "passes".into(),
            units: 1,
            ..manifest(scenario)
        };
        let mode = if self.overwrite {
            Mode::Overwrite
        } else {
            Mode::Fresh
        };
        let mut recorder = Recorder::open(
            folder,
            manifest,
            vec![Layout::of::<PassRow>()],
            mode,
            Shard::WHOLE,
        )?;
        passes.for_each(|pass| recorder.push(pass));
        seal(recorder, folder)?;
        finish::announce(folder, true, console)
    }
}

/// Completes a folder whose work is one unit.
pub fn seal(mut recorder: Recorder, folder: &Path) -> Result<()> {
    recorder.commit(1)?;
    recorder.close(Vec::new())?;
    Finisher::open(folder)?
        .map(|finisher| finisher.complete(&[]))
        .transpose()?;
    Ok(())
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
