//! A document's values, each with the place where it is written.

use crate::input::problem::{Place, Problem};
use crate::input::spelling::folded;

/// A value and its place.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub value: Value,
    pub at: Place,
    /// The keys of faulty entries that were taken out so that reading could go on.
    pub(super) removed: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A string, or a TOML date.
    Text(String),
    Integer(i128),
    Float(f64),
    Bool(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub key: String,
    pub at: Place,
    pub node: Node,
}

impl Node {
    pub fn new(value: Value, at: Place) -> Self {
        Self {
            value,
            at,
            removed: Vec::new(),
        }
    }

    /// The value under a key of this table, however the key is spelt.
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.child(self.position(key)?)
    }

    pub fn is_table(&self) -> bool {
        matches!(self.value, Value::Table(_))
    }

    pub(super) fn position(&self, key: &str) -> Option<usize> {
        let (Value::Table(entries), key) = (&self.value, folded(key)) else {
            return None;
        };
        entries.iter().position(|entry| folded(&entry.key) == key)
    }

    pub(super) fn child(&self, position: usize) -> Option<&Node> {
        match &self.value {
            Value::List(items) => items.get(position),
            Value::Table(entries) => entries.get(position).map(|entry| &entry.node),
            _ => None,
        }
    }

    /// The node that a chain of positions leads to.
    pub(super) fn descend(&mut self, positions: &[usize]) -> &mut Node {
        positions
            .iter()
            .fold(self, |node, &position| match node.value {
                Value::List(ref mut items) => &mut items[position],
                Value::Table(ref mut entries) => &mut entries[position].node,
                _ => node,
            })
    }

    pub(super) fn remove(&mut self, position: usize) {
        match &mut self.value {
            Value::List(items) => drop(items.remove(position)),
            Value::Table(entries) => drop(entries.remove(position)),
            _ => {}
        }
    }

    /// A single value as text: a string's content, or a number as it was written.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            Value::List(_) | Value::Table(_) => None,
            _ => Some(self.at.written()),
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        match &self.value {
            Value::Text(text) => text.as_str().into(),
            Value::Integer(value) => serde_json::Number::from_i128(*value).into(),
            Value::Float(value) => (*value).into(),
            Value::Bool(value) => (*value).into(),
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => entries
                .iter()
                .map(|entry| (entry.key.clone(), entry.node.to_json()))
                .collect(),
        }
    }
}

/// The root has no line of its own, so a problem with it names the file alone.
pub(super) fn point_at(node: &Node, problem: Problem) -> Problem {
    if node.at.span == (0..0) {
        problem.in_file(node.at.text.name())
    } else {
        problem.at(node.at.clone())
    }
}
