//! What the studies that are no runs have in common: names that choose, and tables that are made in one go.

use super::results::Results;
use crate::error::Result;
use crate::input::{Problem, suggestion};
use crate::record::{Block, Destination, InMemory, Layout, Manifest, Mode, Recorder, Shard};
use std::path::Path;

/// The position of a name, if one is given.
pub fn choose<'a>(
    what: &str,
    name: Option<&str>,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<Option<usize>> {
    let Some(name) = name else { return Ok(None) };
    let unknown = || {
        Problem::error(format!("there is no {what} `{name}`")).fix(suggestion(name, names.clone()))
    };
    let position = names.clone().position(|known| known == name);
    Ok(Some(position.ok_or_else(unknown)?))
}

/// Tables whose work is one unit, for a folder or for memory. `fill` gives their rows, and any warnings.
/// A folder that cannot be had is refused before that.
pub fn at_once(
    (folder, overwrites): (Option<&Path>, bool),
    manifest: Manifest,
    layouts: Vec<Layout>,
    fill: impl FnOnce(&mut Block) -> Result<Vec<String>>,
) -> Result<Results> {
    fn put(
        destination: &mut impl Destination,
        fill: impl FnOnce(&mut Block) -> Result<Vec<String>>,
    ) -> Result<Vec<String>> {
        let mut block = destination.encoder().block();
        let warnings = fill(&mut block)?;
        destination.append(block.seal()?, 1)?;
        Ok(warnings)
    }
    let manifest = Manifest {
        units: 1,
        ..manifest
    };
    let Some(folder) = folder else {
        let mut tables = InMemory::new(1, layouts);
        let warnings = put(&mut tables, fill)?;
        return Ok(Results::in_memory(tables, manifest, warnings));
    };
    let mode = if overwrites {
        Mode::Overwrite
    } else {
        Mode::Fresh
    };
    let mut recorder = Recorder::open(folder, manifest, layouts, mode, Shard::WHOLE)?;
    let warnings = put(&mut recorder, fill)?;
    Results::complete(recorder, folder, warnings)
}

/// Declares a builder's methods that each set an option.
macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $type:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, value: impl Into<Option<$type>>) -> Self {
            self.$name = value.into();
            self
        }
    )*};
}
pub(super) use options;
