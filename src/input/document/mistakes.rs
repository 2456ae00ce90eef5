//! Finds all the mistakes in a tree, though serde stops at the first.
//!
//! The faulty key or value is reported and taken out, and the rest is read again. Its table
//! remembers the loss, so that what merely follows from it is not reported too.

use super::de::{Kind, Mistake};
use super::meanings::{advice, meant};
use super::{Node, Value, point_at};
use crate::input::problem::{Problem, Problems};
use crate::input::schema::Keys;
use crate::input::spelling::{folded, suggestion};

/// Each round reads the whole tree, and there is little use in hearing of more mistakes at once.
const MAX_ROUNDS: usize = 200;

pub fn read<T: serde::de::DeserializeOwned + schemars::JsonSchema>(
    root: &Node,
    problems: &mut Problems,
) -> Option<T> {
    let mut mistake = match T::deserialize(root) {
        Ok(value) => return Some(value),
        Err(mistake) => mistake,
    };
    let (mut rest, schema) = (root.clone(), Keys::of::<T>());
    for _ in 0..MAX_ROUNDS {
        let Mistake {
            kind,
            upward: mut positions,
        } = mistake;
        positions.reverse();
        let site = Site::find(&rest, &positions);
        problems.extend(site.explain(&kind, &schema));
        let lost = match kind {
            Kind::UnknownKey(known) => meant(&site.keys(), known, &schema).unwrap_or_default(),
            _ => site.key(),
        };
        let (lost, (last, parents)) = (folded(lost), positions.split_last()?);
        let parent = rest.descend(parents);
        parent.remove(*last);
        parent.removed.push(lost);
        mistake = T::deserialize(&rest).err()?;
    }
    None
}

/// Where in the tree a mistake is.
struct Site<'a> {
    node: &'a Node,
    /// The entries that lead there.
    entries: Vec<&'a super::Entry>,
    /// Their keys, and the positions in the lists between them.
    path: Vec<String>,
}

impl<'a> Site<'a> {
    fn find(root: &'a Node, positions: &[usize]) -> Self {
        let mut site = Self {
            node: root,
            entries: Vec::new(),
            path: Vec::new(),
        };
        for &position in positions {
            if let Value::Table(entries) = &site.node.value {
                site.entries.push(&entries[position]);
                site.path.push(entries[position].key.clone());
            } else {
                site.path.push(position.to_string());
            }
            site.node = site.node.child(position).unwrap_or(site.node);
        }
        site
    }

    fn keys(&self) -> Vec<&'a str> {
        self.entries
            .iter()
            .map(|entry| entry.key.as_str())
            .collect()
    }

    fn key(&self) -> &'a str {
        self.entries.last().map_or("", |entry| &entry.key)
    }

    /// Whether this is a list of single values where one was expected.
    fn lists_choices(&self, message: &str) -> bool {
        matches!(&self.node.value, Value::List(items) if items.iter().all(|item| item.text().is_some()))
            && message.ends_with("not a list")
    }

    fn explain(&self, kind: &Kind, schema: &Keys) -> Option<Problem> {
        let (key, keys) = (self.key(), self.keys());
        let table = |keys: &[&str]| {
            if keys.is_empty() {
                "the file".into()
            } else {
                format!("`{}`", keys.join("."))
            }
        };
        let problem = match kind {
            Kind::UnknownKey(known) => {
                let error = Problem::error(format!(
                    "unknown key `{key}` in {}",
                    table(&keys[..keys.len().saturating_sub(1)])
                ));
                let fix = advice(&keys, known, schema);
                return Some(error.fix(fix).at(self.entries.last()?.at.clone()));
            }
            Kind::Missing(first) => {
                let mut missing = schema.required(&keys);
                if !missing.contains(first) {
                    missing = vec![first];
                }
                missing.retain(|key| {
                    self.node.position(key).is_none() && !self.node.removed.contains(&folded(key))
                });
                if missing.is_empty() {
                    return None;
                }
                Problem::error(format!("{} needs `{}`", table(&keys), missing.join("`, `")))
            }
            Kind::Twice(key) => {
                Problem::error(format!("`{key}` is given twice, in two spellings")).fix("keep one")
            }
            Kind::UnknownValue(written, _)
                if written.to_lowercase().ends_with(".csv")
                    && schema.ends_in_key(&[&keys[..], &["file"]].concat()) =>
            {
                Problem::error(format!("{key}: \"{written}\" is a file, and no name"))
                    .fix(format!("write {key} = {{ file = \"{written}\" }}"))
            }
            Kind::UnknownValue(written, known) => {
                Problem::error(format!("{key}: unknown value \"{written}\""))
                    .fix(suggestion(written, known.iter().copied()))
            }
            Kind::Other(_) if !self.node.removed.is_empty() => return None,
            Kind::Other(message) if key.is_empty() => Problem::error(message),
            Kind::Other(message) if self.lists_choices(message) => {
                Problem::error(format!("{key}: {message}")).fix(format!(
                    "to try each value, move the list under [sweep], as \"{}\" = [...]",
                    self.path.join(".")
                ))
            }
            Kind::Other(message) => Problem::error(format!("{key}: {message}")),
        };
        Some(point_at(self.node, problem))
    }
}
