//! The scenarios and benches of `scenarios/`, embedded in the binary.

use include_dir::{Dir, include_dir};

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
