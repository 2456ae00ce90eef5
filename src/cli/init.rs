//! `passband init`

use super::Console;
use super::shipped::Shipped;
use crate::error::{Error, Result};
use crate::input::{Problem, suggestion};
use std::path::PathBuf;

/// Write a commented scenario to start from, or any of the shipped studies
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband init
  passband init storm --out storm.toml")]
pub struct Args {
    /// A scenario or a bench that `passband list` shows
    #[arg(default_value = "starter")]
    name: String,

    /// The file to write [default: scenario.toml, or bench.toml]
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Replace the file if it exists
    #[arg(long)]
    overwrite: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let wanted = self
            .name
            .trim_end_matches(".toml")
            .rsplit('/')
            .next()
            .unwrap_or_default();
        let Some(shipped) = Shipped::named(wanted) else {
            let choice = suggestion(wanted, Shipped::all().iter().map(|shipped| shipped.name));
            let stop = if choice.ends_with('?') { "" } else { "." };
            let fix = format!("{choice}{stop} To choose the file's name, pass --out.");
            return Err(
                Problem::error(format!("no shipped scenario is named `{}`", self.name))
                    .fix(fix)
                    .into(),
            );
        };
        let (default, command) = if shipped.is_bench {
            ("bench.toml", "ber")
        } else {
            ("scenario.toml", "run")
        };
        let path = self.out.unwrap_or(default.into());
        let tables = shipped
            .tables()
            .map(|(name, text)| (path.with_file_name(name), text));
        let files: Vec<_> = std::iter::once((path.clone(), shipped.text))
            .chain(tables)
            .collect();
        let is_in_the_way = |(file, text): &&(PathBuf, &str)| {
            file.exists()
                && (*file == path || std::fs::read(file).ok().as_deref() != Some(text.as_bytes()))
        };
        if let Some((file, _)) = files.iter().find(is_in_the_way).filter(|_| !self.overwrite) {
            return Err(Problem::error(format!("{} exists", file.display()))
                .fix("pass --overwrite to replace it, or choose another --out")
                .into());
        }
        for (file, text) in &files {
            std::fs::write(file, text).map_err(|cause| Error::file(file, cause))?;
        }
        let names: Vec<_> = files
            .iter()
            .map(|(file, _)| file.display().to_string())
            .collect();
        console.note(format!(
            "Wrote {}. Edit it, and then: passband {command} {} --out out",
            names.join(" and "),
            path.display()
        ));
        Ok(())
    }
}
