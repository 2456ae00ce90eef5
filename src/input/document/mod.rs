//! A TOML file as a tree in which every key and value remembers where it was written.
//!
//! `--set` and sweeps change the tree, serde reads it, and later checks point back into it by a
//! dotted key, so every message can show the line or the argument at fault.

mod de;
mod meanings;
mod mistakes;
mod node;
mod path;
mod syntax;

use node::point_at;
pub(crate) use node::{Entry, Node, Value};
pub(crate) use path::segments;

use super::problem::{Place, Problem, Problems};
use super::text::Naming;
use super::{Inputs, Text};
use crate::units::DataFile;
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A scenario, a bench or a constellation file, with the user's `--set` changes in it.
#[derive(Clone, Debug)]
pub struct Document {
    text: Text,
    root: Node,
    settings: Vec<String>,
}

impl Document {
    /// Reads a file, and applies each `KEY=VALUE` of `settings` to it.
    pub fn load(
        path: &Path,
        settings: &[String],
        inputs: &Inputs,
        problems: &mut Problems,
    ) -> Option<Self> {
        let text = problems.take(inputs.read(path))?;
        Self::parse(&text, settings, problems)
    }

    /// The same for a text in hand, such as a [`Text::built_in`].
    pub fn parse(text: &Text, settings: &[String], problems: &mut Problems) -> Option<Self> {
        problems.extend(text.encoding_warning());
        let root = syntax::parse_document(text, problems)?;
        let mut document = Self {
            text: text.clone(),
            root,
            settings: settings.to_vec(),
        };
        document.apply(settings, problems);
        Some(document)
    }

    /// Makes each change, given as `KEY=VALUE`.
    pub fn apply(&mut self, settings: &[String], problems: &mut Problems) {
        for setting in settings {
            problems.take(
                syntax::parse_setting(setting)
                    .and_then(|(key, at, node)| self.set(&key, &at, node)),
            );
        }
    }

    /// Reads the whole as a `T`, or reports every mistake that stands in the way.
    pub fn read<T: serde::de::DeserializeOwned + schemars::JsonSchema>(
        &self,
        problems: &mut Problems,
    ) -> Option<T> {
        mistakes::read(&self.root, problems)
    }

    /// An error at a dotted key such as `station.0.latitude`, or at the nearest table that exists.
    pub fn error(&self, key: &str, message: impl Display) -> Problem {
        self.locate(key, Problem::error(message))
    }

    /// A warning at a dotted key.
    pub fn warning(&self, key: &str, message: impl Display) -> Problem {
        self.locate(key, Problem::warning(message).about(key))
    }

    /// Points a problem at a dotted key.
    pub fn locate(&self, key: &str, problem: Problem) -> Problem {
        point_at(path::follow(&self.root, key).0, problem)
    }

    /// Where a file that the document names is: relative to the document, or, if `--set` names it
    /// and it is there, to the working folder.
    pub fn resolve_path(&self, named: impl AsRef<Path>) -> PathBuf {
        let named = named.as_ref();
        let from_argument = self
            .settings
            .iter()
            .any(|setting| setting.contains(&*named.to_string_lossy()));
        if from_argument && named.exists() {
            named.into()
        } else {
            self.text.resolve_path(named)
        }
    }

    /// Reads the file that is named at `key`. A failure points at that key.
    pub fn read_file(
        &self,
        key: &str,
        named: impl Into<DataFile>,
        inputs: &Inputs,
        problems: &mut Problems,
    ) -> Option<Text> {
        let keys = *named.into().0;
        let text = inputs.read_as(&self.resolve_path(&keys.path), &keys);
        let text = problems.take(text.map_err(|problem| self.locate(key, problem)))?;
        Some(text.named(Naming {
            key: key.rsplit('.').next().unwrap_or(key).into(),
            keys,
            at: self.get(key).map(|node| node.at.clone()),
        }))
    }

    /// The value at a dotted key.
    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        let (node, arrived) = path::follow(&self.root, key);
        arrived.then_some(node)
    }

    /// Puts a value at a dotted key that is written at `at`. `None` takes the key out.
    pub(crate) fn set(&mut self, key: &str, at: &Place, node: Option<Node>) -> Result<(), Problem> {
        path::set(&mut self.root, key, at, node).map_err(|problem| problem.at(at.clone()))
    }

    /// Like [`set`](Self::set), but a table goes into the table that is there, key by key.
    pub(crate) fn merge(&mut self, key: &str, at: &Place, node: &Node) -> Result<(), Problem> {
        let takes_keys = |old: &Node| match &old.value {
            Value::List(items) => matches!(&items[..], [only] if only.is_table()),
            _ => old.is_table(),
        };
        match &node.value {
            Value::Table(entries) if self.get(key).is_some_and(takes_keys) => {
                entries.iter().try_for_each(|entry| {
                    self.merge(&format!("{key}.{}", entry.key), &entry.at, &entry.node)
                })
            }
            _ => self.set(key, at, Some(node.clone())),
        }
    }

    /// Takes out a top-level key.
    pub(crate) fn take(&mut self, key: &str) -> Option<Node> {
        let node = self.root.get(key)?.clone();
        self.root.remove(self.root.position(key)?);
        Some(node)
    }
}
