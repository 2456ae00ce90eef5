//! `[sweep]`: a grid of cases over any keys of a scenario or a bench.
//!
//! The first key changes slowest. A file without a sweep is a grid of one case. A value that is a
//! table changes the keys that it names, and leaves the others as the file has them.

use super::document::{Document, Entry, Node, Value, segments};
use super::problem::{Place, Problem, Problems, folded};
use super::schema::Keys;
use crate::units::{as_column, number, unit_of_column};
use arrow::array::{ArrayRef, BooleanArray, Float64Array, Int64Array, StringArray};
use arrow::datatypes::Field;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The most cases in one sweep.
pub const MAX_CASES: usize = 100_000;

/// One swept key.
#[derive(Clone, Debug)]
struct Axis {
    key: String,
    at: Place,
    values: Vec<Node>,
}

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

    /// A column for each swept key, with a row for each case. Quantities are numbers, and the
    /// column's name ends in their unit.
    pub fn columns(&self) -> Vec<(Field, ArrayRef)> {
        let column = |leaf: &Leaf| {
            let values: Vec<_> = (0..self.cases())
                .map(|case| self.leaf_value(leaf, case))
                .collect();
            let (array, suffix) = typed(&values, leaf);
            let name = column_name(&leaf.key, suffix);
            let unit = if suffix.is_empty() {
                ""
            } else {
                unit_of_column(&name)
            };
            let metadata = HashMap::from([
                ("unit".to_owned(), unit.to_owned()),
                (
                    "description".to_owned(),
                    format!("The swept value of `{}`.", leaf.key),
                ),
            ]);
            (
                Field::new(name, array.data_type().clone(), true).with_metadata(metadata),
                array,
            )
        };
        self.leaves.iter().map(column).collect()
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

fn too_many(cases: f64) -> Problem {
    Problem::error(format!(
        "this sweep has {cases:.0} cases, and the limit is {MAX_CASES}"
    ))
    .fix("sweep fewer keys or values")
}

/// Flattens nested tables into dotted keys.
fn collect_axes(
    prefix: &str,
    entries: Vec<Entry>,
    axes: &mut Vec<Axis>,
    errors: &mut Vec<Problem>,
) {
    for Entry { key, at, node } in entries {
        let key = format!("{prefix}{key}");
        let values = match (range(&node), node.value.clone()) {
            (Some(values), _) => values,
            (None, Value::Table(inner)) => {
                collect_axes(&format!("{key}."), inner, axes, errors);
                continue;
            }
            (None, Value::List(values)) if values.is_empty() => {
                Err(Problem::error(format!("`{key}` is swept over no values")))
            }
            (None, Value::List(values)) => Ok(values),
            (None, _) => Ok(vec![node.clone()]),
        };
        let same =
            |axis: &Axis| folded(&column_name(&axis.key, "")) == folded(&column_name(&key, ""));
        if at.text.is_argument() {
            axes.retain(|axis| !same(axis));
        }
        match values {
            Ok(_) if axes.iter().any(same) => {
                errors.push(Problem::error(format!("`{key}` is swept twice")).at(at))
            }
            Ok(values) => axes.push(Axis { key, at, values }),
            Err(error) => errors.push(error.at(node.at)),
        }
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

/// The values of `{ from = "0 dB", to = "9 dB", step = "1 dB" }`, ends included, if the node is that.
fn range(node: &Node) -> Option<Result<Vec<Node>, Problem>> {
    let split = |key: &str| {
        let text = node.get(key)?.text()?;
        let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
        Some((number(digits).ok()?, text[digits.len()..].trim()))
    };
    let ((from, unit), (to, to_unit), step) = (split("from")?, split("to")?, split("step"));
    let complete = matches!(&node.value, Value::Table(entries) if entries.len() == 2 + usize::from(step.is_some()));
    let (step, step_unit) = step.unwrap_or((1.0, unit));
    let steps = ((to - from) / step + 1e-9).floor();
    let one_unit =
        unit == to_unit && (step_unit == unit || step_unit == "dB" && unit.starts_with("dB"));
    if !(complete && one_unit && steps >= 0.0 && step != 0.0) {
        let error = Problem::error(
            "a range has `from`, `to` and a `step` that leads there, all in one unit",
        );
        return Some(Err(error.fix(
            "write it like { from = \"0 dB\", to = \"9 dB\", step = \"0.5 dB\" }",
        )));
    }
    if steps >= MAX_CASES as f64 {
        return Some(Err(too_many(steps + 1.0)));
    }
    let value = |index: usize| {
        // Rounded well below the step, so that three steps of 0.1 are 0.3.
        let decimals = (9.0 - step.abs().log10()).clamp(0.0, 300.0) as usize;
        let exact = from + index as f64 * step;
        let value = format!("{exact:.decimals$}").parse().unwrap_or(exact) + 0.0;
        match unit {
            "" if from.fract() == 0.0 && step.fract() == 0.0 => Value::Integer(value as i128),
            "" => Value::Float(value),
            _ => Value::Text(format!("{value} {unit}")),
        }
    };
    Some(Ok((0..=steps as usize)
        .map(|index| Node::new(value(index), node.at.clone()))
        .collect()))
}

fn as_text(node: &Node) -> String {
    match &node.value {
        Value::Text(text) => text.clone(),
        _ => node.to_json().to_string(),
    }
}

/// The values in the narrowest type that holds them all, and the suffix of their unit.
fn typed(values: &[Option<&Node>], leaf: &Leaf) -> (ArrayRef, &'static str) {
    /// All the values as one type, if each that is there can be.
    fn all<T>(
        values: &[Option<&Node>],
        read: impl Fn(&Node) -> Option<T>,
    ) -> Option<Vec<Option<T>>> {
        values
            .iter()
            .map(|value| value.map_or(Some(None), |node| read(node).map(Some)))
            .collect()
    }
    if let Some(flags) = all(values, |node| node.to_json().as_bool()) {
        return (Arc::new(BooleanArray::from(flags)), "");
    }
    if let Some(counts) = all(values, |node| node.to_json().as_i64()).filter(|_| !leaf.is_angle) {
        return (Arc::new(Int64Array::from(counts)), "");
    }
    let quantities = all(values, |node| match as_column(&as_text(node))? {
        (minutes, "m") if leaf.is_duration => Some((minutes * 60.0, "s")),
        (degrees, "") if leaf.is_angle => Some((degrees, "deg")),
        quantity => Some(quantity),
    });
    if let Some(quantities) = quantities
        && let mut suffixes = quantities.iter().flatten().map(|(_, suffix)| *suffix)
        && let Some(suffix) = suffixes.next()
        && suffixes.all(|other| other == suffix)
    {
        let numbers = quantities
            .iter()
            .map(|quantity| quantity.map(|(value, _)| value));
        return (Arc::new(numbers.collect::<Float64Array>()), suffix);
    }
    (
        Arc::new(
            values
                .iter()
                .map(|value| value.map(as_text))
                .collect::<StringArray>(),
        ),
        "",
    )
}

fn column_name(key: &str, suffix: &str) -> String {
    let words = key
        .split(|c: char| !c.is_alphanumeric())
        .chain([suffix])
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}
