//! Where a scenario or a bench is read from.

use crate::input::{Document, Inputs, Problems, Text};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A TOML file or text, with changes to its keys and with files that are held in memory.
///
/// ```
/// let source = passband::Source::toml(
///     r#"
///     constellation = [{ name = "leo", preset = "iridium" }]
///     station = [{ name = "towns", file = "towns.csv" }]
///     "#,
/// );
/// let source = source
///     .provide("towns.csv", "name,lat,lon\nquito,-0.2,-78.5\n")
///     .set("sweep.seed=[1, 2]");
/// assert_eq!(passband::Scenario::read(&source)?.cases(), 2);
/// # Ok::<(), passband::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Source {
    content: Content,
    pub(super) settings: Vec<String>,
    provided: BTreeMap<String, Arc<[u8]>>,
}

#[derive(Clone, Debug)]
enum Content {
    File(PathBuf),
    Text(String),
}

/// A source as far as its syntax.
pub(crate) struct Parsed {
    pub document: Option<Document>,
    /// Its opening comment.
    pub title: Option<String>,
    pub inputs: Inputs,
    pub problems: Problems,
}

impl Source {
    /// Paths in it are relative to its folder.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::of(Content::File(path.into()))
    }

    /// Paths in it are relative to the working folder.
    pub fn toml(text: impl Into<String>) -> Self {
        Self::of(Content::Text(text.into()))
    }

    fn of(content: Content) -> Self {
        Self {
            content,
            settings: Vec::new(),
            provided: BTreeMap::new(),
        }
    }

    /// Changes a key, given as `KEY=VALUE` as for `--set`.
    pub fn set(mut self, setting: impl Into<String>) -> Self {
        self.settings.push(setting.into());
        self
    }

    /// Gives the content of any file of this name, in any format that a file may have. The disk is then not asked for it.
    pub fn provide(mut self, file_name: impl Into<String>, content: impl AsRef<[u8]>) -> Self {
        self.provided
            .insert(file_name.into(), content.as_ref().into());
        self
    }

    /// Whether its keys are those of a bench, and not of a scenario.
    pub fn is_bench(&self) -> bool {
        self.parse("input")
            .document
            .as_ref()
            .is_some_and(super::bench_or_scenario::is_bench)
    }

    pub(crate) fn with_settings(path: &Path, settings: &[impl AsRef<str>]) -> Self {
        settings.iter().fold(Self::file(path), |source, setting| {
            source.set(setting.as_ref())
        })
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.content {
            Content::File(path) => Some(path),
            Content::Text(_) => None,
        }
    }

    /// `name` is what messages call a text.
    pub(crate) fn parse(&self, name: &str) -> Parsed {
        let (inputs, mut problems) = (Inputs::with(self.provided.clone()), Problems::default());
        let (document, title) = match &self.content {
            Content::File(path) => (
                Document::load(path, &self.settings, &inputs, &mut problems),
                inputs.read(path).ok().and_then(|text| text.title()),
            ),
            Content::Text(text) => (
                Document::parse(&Text::built_in(name, text), &self.settings, &mut problems),
                None,
            ),
        };
        Parsed {
            document,
            title,
            inputs,
            problems,
        }
    }
}
