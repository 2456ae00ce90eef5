//! The scenarios and benches of `scenarios/`, embedded in the binary.

use crate::error::Result;
use crate::input::{Problem, folded};
use include_dir::{Dir, include_dir};
use std::path::Path;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/scenarios");

pub struct Shipped {
    /// The file's name without its ending.
    pub name: &'static str,
    pub is_bench: bool,
    pub text: &'static str,
}

impl Shipped {
    /// Scenarios first, each kind by name.
    pub fn all() -> Vec<Self> {
        let describe = |file: &'static include_dir::File| {
            let name = file.path().file_name()?.to_str()?.strip_suffix(".toml")?;
            Some(Self {
                name,
                is_bench: file.path().starts_with("bench"),
                text: file.contents_utf8()?,
            })
        };
        let mut all: Vec<_> = FILES
            .files()
            .chain(FILES.dirs().flat_map(Dir::files))
            .filter_map(describe)
            .collect();
        all.sort_by_key(|shipped| (shipped.is_bench, shipped.name));
        all
    }

    /// The one of this name, however that is spelt.
    pub fn named(name: &str) -> Option<Self> {
        Self::all()
            .into_iter()
            .find(|shipped| folded(shipped.name) == folded(name))
    }

    /// Refuses a path that is no file, but the name of a shipped one.
    pub fn refuse_as_path(path: &Path) -> Result<()> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        match Self::named(&stem) {
            Some(Self { name, .. }) if !path.exists() && !path.with_extension("toml").exists() => {
                let error = Problem::error(format!("there is no file {}", path.display()));
                let fix =
                    format!("write the shipped one first: passband init {name} --out {name}.toml");
                Err(error.fix(fix).into())
            }
            _ => Ok(()),
        }
    }

    /// The name and the text of each table that it reads.
    pub fn tables(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let named = FILES
            .files()
            .filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?)));
        named.filter(|(name, _)| {
            name.ends_with(".csv") && self.text.contains(&format!("\"{name}\""))
        })
    }

    /// Its opening comment.
    pub fn title(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .and_then(|line| line.strip_prefix('#'))
            .unwrap_or_default()
            .trim()
    }
}
