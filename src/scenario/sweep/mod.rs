//! `[sweep]`: a grid of cases over any keys of a scenario or a bench.
//!
//! The first key changes slowest. A file without a sweep is a grid of one case. A value that is a
//! table changes the keys that it names, and leaves the others as the file has them.

mod axis;
mod columns;
#[cfg(test)]
mod tests;

use crate::input::document::{Entry, Node, Value, segments};
use crate::input::schema::Keys;
use crate::input::{Document, Problem, Problems, folded};
use axis::column_name;
use axis::{Axis, collect_axes};
use axis::{MAX_CASES, too_many};
use std::collections::HashSet;

/// A key that takes single values: a swept key itself, or one within its tables.
#[derive(Clone, Debug)]
struct Leaf {
    axis: usize,
    /// The keys from the axis down.
    below: Vec<String>,
    key: String,
    is_angle: bool,
    is_duration: bool,
}

/// A document and the cases that its `[sweep]` makes of it.
#[derive(Clone, Debug)]
pub struct Sweep {
    base: Document,
    axes: Vec<Axis>,
    leaves: Vec<Leaf>,
}

impl Sweep {
    /// Takes `[sweep]` out of a document that is to be read as a `T`.
    pub fn new<T: schemars::JsonSchema>(
        mut base: Document,
        problems: &mut Problems,
    ) -> Option<Self> {
        let Some(sweep) = base.take("sweep") else {
            return Some(Self {
                base,
                axes: Vec::new(),
                leaves: Vec::new(),
            });
        };
        let Value::Table(entries) = sweep.value else {
            let error =
                Problem::error("`sweep` must be a table of keys, each with its list of values");
            problems.push(
                error
                    .fix("write [sweep], and under it a line such as seed = [1, 2, 3]")
                    .at(sweep.at),
            );
            return None;
        };
        let (mut axes, mut errors) = (Vec::new(), Vec::new());
        collect_axes("", entries, &mut axes, &mut errors);
        // A value from the command line goes before the file's sweep over the same key.
        axes.retain(|axis| {
            let set = base
                .get(&axis.key)
                .is_some_and(|node| node.at.text.is_argument() && !axis.at.text.is_argument());
            if set {
                problems.push(Problem::warning(format!(
                    "`{}` is not swept, since --set gives it one value",
                    axis.key
                )));
            }
            !set
        });
        let leaves = leaves_of(&axes, &Keys::of::<T>());
        let cases: f64 = axes.iter().map(|axis| axis.values.len() as f64).product();
        if cases > MAX_CASES as f64 {
            errors.push(too_many(cases).at(sweep.at));
        }
        let sound = errors.is_empty();
        problems.extend(errors);
        sound.then_some(Self { base, axes, leaves })
    }

    /// How many cases there are: at least one.
    pub fn cases(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// Whether any key is swept.
    pub fn is_swept(&self) -> bool {
        !self.axes.is_empty()
    }

    /// The document of one case. Its errors point at the sweep's values.
    pub fn case(&self, case: usize, problems: &mut Problems) -> Option<Document> {
        let mut document = self.base.clone();
        for (index, axis) in self.axes.iter().enumerate() {
            problems.take(document.merge(&axis.key, &axis.at, self.value(index, case)))?;
        }
        Some(document)
    }

    /// A case in words: `ebn0 = 4 dB, modem.modulation = qpsk`.
    pub fn label(&self, case: usize) -> String {
        let setting = |leaf: &Leaf| {
            Some(format!(
                "{} = {}",
                leaf.key,
                as_text(self.leaf_value(leaf, case)?)
            ))
        };
        self.leaves
            .iter()
            .filter_map(setting)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The swept keys with their values, for the record of a run.
    pub fn to_json(&self) -> serde_json::Value {
        let values = |axis: &Axis| {
            axis.values
                .iter()
                .map(Node::to_json)
                .collect::<serde_json::Value>()
        };
        self.axes
            .iter()
            .map(|axis| (axis.key.clone(), values(axis)))
            .collect()
    }

    /// What a case has at a leaf: the sweep's value, or the file's where the sweep's table has none.
    fn leaf_value(&self, leaf: &Leaf, case: usize) -> Option<&Node> {
        let mut node = self.value(leaf.axis, case);
        for key in &leaf.below {
            match node.get(key) {
                Some(inner) => node = inner,
                None if node.is_table() => {
                    return self.base.get(&leaf.key).filter(|node| !node.is_table());
                }
                None => return None,
            }
        }
        (!node.is_table()).then_some(node)
    }

    fn value(&self, axis: usize, case: usize) -> &Node {
        let faster: usize = self.axes[axis + 1..]
            .iter()
            .map(|axis| axis.values.len())
            .product();
        let values = &self.axes[axis].values;
        &values[case / faster % values.len()]
    }
}

/// The leaves of all axes, in the order in which they are first written.
fn leaves_of(axes: &[Axis], keys: &Keys) -> Vec<Leaf> {
    fn paths(node: &Node) -> Vec<Vec<String>> {
        let Value::Table(entries) = &node.value else {
            return vec![Vec::new()];
        };
        let under = |entry: &Entry| {
            let key = entry.key.clone();
            paths(&entry.node)
                .into_iter()
                .map(move |path| [vec![key.clone()], path].concat())
        };
        entries.iter().flat_map(under).collect()
    }
    let (mut leaves, mut seen) = (Vec::new(), HashSet::new());
    // Where two axes set one key the later wins, so they are gone through from the last.
    for (position, axis) in axes.iter().enumerate().rev() {
        let leaf = |below: Vec<String>| {
            let key = below
                .iter()
                .fold(axis.key.clone(), |key, inner| format!("{key}.{inner}"));
            let path = segments(&key);
            let (is_angle, is_duration) = (keys.is_angle(&path), keys.is_duration(&path));
            seen.insert(folded(&column_name(&key, ""))).then_some(Leaf {
                axis: position,
                below,
                key,
                is_angle,
                is_duration,
            })
        };
        leaves.splice(0..0, axis.values.iter().flat_map(paths).filter_map(leaf));
    }
    leaves
}

fn as_text(node: &Node) -> String {
    match &node.value {
        Value::Text(text) => text.clone(),
        _ => node.to_json().to_string(),
    }
}
