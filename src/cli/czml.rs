//! `passband czml`

use super::Console;
use crate::error::Result;
use crate::input::Problem;
use crate::record::Results;
use crate::report::{self, Filter, czml};
use std::path::PathBuf;

/// Write a run as CZML, to fly through it in Cesium
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband czml out --out run.czml")]
pub struct Args {
    /// The folder of a run
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The file to write [default: DIR/run.czml]
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Replace the file if it exists
    #[arg(long, requires = "out")]
    overwrite: bool,

    /// The case of a sweep
    #[arg(long, value_name = "N", default_value_t = 0)]
    case: usize,

    /// Only the links of this name, in which * and ? are wildcards; may be repeated
    #[arg(long, value_name = "NAME")]
    link: Vec<String>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let results = Results::open(&self.folder)?;
        let filter = Filter::new(&self.link, Some(self.case));
        czml::check(&results, &filter)?;
        if let Some(path) = self.out.as_ref().filter(|path| path.exists()) {
            if !path.is_file() {
                let problem = Problem::error(format!("{} is not a file", path.display()));
                return Err(problem.fix("name a file, such as run.czml").into());
            } else if !self.overwrite {
                let problem = Problem::error(format!("{} exists", path.display()));
                return Err(problem.fix("pass --overwrite to replace it").into());
            }
        }
        if !results.manifest.complete {
            console.warn(&Problem::warning("the run is incomplete, and so is its scene").into());
        }
        let path = self.out.unwrap_or(self.folder.join("run.czml"));
        let cast = report::write_whole(&path, |file| czml::write(&results, &filter, file))?;
        if !results.has("satellites") {
            console.note(
                "A satellite shows only while a link or a route uses it. For whole orbits, add \
                 `satellites` to output.tables.",
            );
        }
        console.summary(format!(
            "{} (satellites: {}, sites: {}, links: {}{})",
            path.display(),
            cast.satellites,
            cast.sites,
            cast.links,
            if cast.pairs > 0 {
                format!(", routed pairs: {}", cast.pairs)
            } else {
                String::new()
            }
        ))
    }
}
