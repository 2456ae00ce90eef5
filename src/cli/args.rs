//! Arguments that several commands share. A command takes a group with `#[command(flatten)]`.

use super::Console;
use super::shipped::Shipped;
use crate::error::{Error, Result};
use crate::record::{Mode, Shard};
use crate::scenario::{Scenario, Source};
use std::path::PathBuf;

// Changes to the input file. (A doc comment here would replace the command's own summary.)
#[derive(clap::Args, Debug)]
pub struct Settings {
    /// Change a key of the file, such as time.step="10 s" or jammer.rogue.eirp=20dBW; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    set: Vec<String>,

    /// The seed of all random streams, in place of the file's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Settings {
    /// All of them as `KEY=VALUE`.
    pub fn all(&self) -> Vec<String> {
        self.set
            .iter()
            .cloned()
            .chain(self.seed.map(|seed| format!("seed={seed}")))
            .collect()
    }
}

// A scenario file, and changes to it.
#[derive(clap::Args, Debug)]
pub struct Input {
    /// The scenario file
    #[arg(value_name = "SCENARIO", default_value = "scenario.toml")]
    pub file: PathBuf,

    #[command(flatten)]
    pub settings: Settings,
}

impl Input {
    /// Reads the scenario, and shows its warnings.
    pub fn load(&self, console: &Console) -> Result<Scenario> {
        self.read()
            .inspect(|scenario| console.warn(scenario.warnings()))
    }

    /// The same for a command that needs only its orbits and its stations.
    pub fn load_geometry(&self, console: &Console) -> Result<Scenario> {
        self.read()
            .inspect(|scenario| console.warn(&scenario.geometry_warnings()))
    }

    fn read(&self) -> Result<Scenario> {
        Scenario::read(&self.source()?)
    }

    pub fn source(&self) -> Result<Source> {
        Shipped::refuse_as_path(&self.file)?;
        Ok(Source::with_settings(&self.file, &self.settings.all()))
    }
}

#[derive(clap::Args, Debug)]
pub struct Threads {
    /// How many threads to compute on; the results do not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// Sizes rayon's global pool. Call it before any parallel work.
    pub fn apply(&self) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.build_global()
            .map_err(|error| Error::Other(error.into()))
    }
}

// Where results go, and which share of them.
#[derive(clap::Args, Debug)]
pub struct Output {
    /// The folder for the results
    #[arg(short, long, value_name = "DIR", default_value = "out")]
    pub out: PathBuf,

    /// Do only shard I of N, counted from 0; `passband finish` then completes the folder
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,

    /// Complete an unfinished run in the folder, or start it if there is none
    #[arg(long, conflicts_with = "overwrite")]
    resume: bool,

    /// Replace the results in the folder
    #[arg(long)]
    overwrite: bool,

    /// Write no report.html
    #[arg(long)]
    pub no_report: bool,
}

impl Output {
    pub fn mode(&self) -> Mode {
        match (self.resume, self.overwrite) {
            (true, _) => Mode::Resume,
            (_, true) => Mode::Overwrite,
            _ => Mode::Fresh,
        }
    }
}
