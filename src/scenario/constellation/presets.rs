//! The built-in constellations: the files of `constellations/`, embedded in the binary.

use super::design::{Bands, Design};
use crate::input::{Document, Problems, Text, folded};
use crate::units::Angle;
use include_dir::{Dir, include_dir};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/constellations");

/// What `passband list` shows of a built-in constellation.
#[derive(Clone, Debug)]
pub struct Preset {
    /// What `preset` takes.
    pub name: &'static str,
    /// One line on the system and its orbits.
    pub description: String,
    /// How many satellites it has.
    pub satellites: usize,
    /// The lowest elevation that it is designed for.
    pub min_elevation: Option<Angle>,
    /// Its frequencies.
    pub bands: Bands,
    /// The whole file, with its source and its assumptions.
    pub toml: &'static str,
}

fn files() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.files().filter_map(|file| {
        Some((
            file.path().to_str()?.strip_suffix(".toml")?,
            file.contents_utf8()?,
        ))
    })
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    files().map(|(name, _)| name)
}

/// The file of a preset, however its name is spelt.
pub(super) fn text(wanted: &str) -> Option<Text> {
    let (name, toml) = files().find(|(name, _)| folded(name) == folded(wanted))?;
    Some(Text::built_in(&format!("constellations/{name}.toml"), toml))
}

/// Every built-in constellation, by name.
pub fn presets() -> Vec<Preset> {
    let describe = |(name, toml)| {
        let problems = &mut Problems::default();
        let design: Design = Document::parse(&text(name)?, &[], problems)?.read(problems)?;
        let satellites = design.satellites(name, false).ok()?.len();
        let Design {
            description,
            min_elevation,
            bands,
            ..
        } = design;
        Some(Preset {
            name,
            description,
            satellites,
            min_elevation,
            bands,
            toml,
        })
    };
    let mut presets: Vec<_> = files().filter_map(describe).collect();
    presets.sort_by_key(|preset| preset.name);
    presets
}
