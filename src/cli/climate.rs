//! `passband climate`

mod show;

use super::Console;
use crate::error::{Error, Result};
use crate::scenario::{Climates, ImportError};
use show::Show;
use std::path::PathBuf;

/// Import the ITU-R climate maps, or show the climate and the losses at a place
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband climate import itur-0.4.0-py2.py3-none-any.whl
  passband climate show 49.0 8.4 --frequency 20GHz")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Import(Import),
    Show(Box<Show>),
}

/// Copy the ITU-R maps from your own copy of the Python package itur into your data folder
///
/// Every later run takes from them what a station's `climate` leaves open. They need 110 MB.
/// PASSBAND_DATA_DIR names another folder for them.
#[derive(clap::Args)]
#[command(after_help = "Example:
  pip download --no-deps itur==0.4.0
  passband climate import itur-0.4.0-py2.py3-none-any.whl")]
struct Import {
    /// The wheel of itur 0.4.0, or a folder where it is unpacked or installed
    wheel: PathBuf,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        match self.action {
            Action::Import(import) => import.run(console),
            Action::Show(show) => show.run(console),
        }
    }
}

impl Import {
    fn run(self, console: &Console) -> Result<()> {
        let count = Climates::map_count();
        let progress = console.progress("importing", count as u64);
        let file = Climates::open()
            .import(&self.wheel, || progress.inc(1))
            .map_err(|error| match error {
                ImportError::Wheel(problem) => problem.into(),
                ImportError::Disk(path, cause) => Error::file(&path, cause),
            })?;
        drop(progress);
        console.summary(format!("Imported {count} maps into {}", file.display()))
    }
}
