//! `[sweep]`: a grid of cases over any keys of a scenario or a bench.
//!
//! The first key changes slowest. A file without a sweep is a grid of one case.

use super::document::{Document, Entry, Node, Value, segments};
use super::problem::{Place, Problem, Problems, folded};
use super::schema::Keys;
use crate::units::{as_column, number};
use arrow::array::{ArrayRef, BooleanArray, Float64Array, Int64Array, StringArray};
use arrow::datatypes::Field;
use std::collections::HashMap;
use std::sync::Arc;

/// The most cases in one sweep.
pub const MAX_CASES: usize = 100_000;

/// One swept key.
#[derive(Clone, Debug)]
struct Axis {
    key: String,
    at: Place,
    values: Vec<Node>,
    is_angle: bool,
}

/// A document and the cases that its `[sweep]` makes of it.
#[derive(Clone, Debug)]
pub struct Sweep {
    base: Document,
    axes: Vec<Axis>,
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
        let keys = Keys::of::<T>();
        for axis in &mut axes {
            axis.is_angle = keys.is_angle(&segments(&axis.key));
        }
        let cases: f64 = axes.iter().map(|axis| axis.values.len() as f64).product();
        if cases > MAX_CASES as f64 {
            errors.push(too_many(cases).at(sweep.at));
        }
        let sound = errors.is_empty();
        problems.extend(errors);
        sound.then_some(Self { base, axes })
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
            problems.take(document.set(
                &axis.key,
                &axis.at,
                Some(self.value(index, case).clone()),
            ))?;
        }
        Some(document)
    }

    /// A case in words: `ebn0 = 4 dB, modem.modulation = qpsk`.
    pub fn label(&self, case: usize) -> String {
        let setting = |(index, axis): (usize, &Axis)| {
            format!("{} = {}", axis.key, as_text(self.value(index, case)))
        };
        self.axes
            .iter()
            .enumerate()
            .map(setting)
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
        let column = |(index, axis): (usize, &Axis)| {
            let values: Vec<_> = (0..self.cases())
                .map(|case| self.value(index, case))
                .collect();
            let (array, suffix) = typed(&values, axis.is_angle);
            let metadata = HashMap::from([
                (
                    "unit".to_owned(),
                    crate::units::unit_of_column(&column_name(&axis.key, suffix)).to_owned(),
                ),
                (
                    "description".to_owned(),
                    format!("The swept value of `{}`.", axis.key),
                ),
            ]);
            let field = Field::new(
                column_name(&axis.key, suffix),
                array.data_type().clone(),
                true,
            );
            (field.with_metadata(metadata), array)
        };
        self.axes.iter().enumerate().map(column).collect()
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
            Ok(values) => axes.push(Axis {
                key,
                at,
                values,
                is_angle: false,
            }),
            Err(error) => errors.push(error.at(node.at)),
        }
    }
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
fn typed(values: &[&Node], is_angle: bool) -> (ArrayRef, &'static str) {
    let json = || values.iter().map(|node| node.to_json());
    if let Some(flags) = json()
        .map(|value| value.as_bool())
        .collect::<Option<Vec<_>>>()
    {
        return (Arc::new(BooleanArray::from(flags)), "");
    }
    if let (Some(counts), false) = (
        json()
            .map(|value| value.as_i64())
            .collect::<Option<Vec<_>>>(),
        is_angle,
    ) {
        return (Arc::new(Int64Array::from(counts)), "");
    }
    let quantity = |node: &&Node| match as_column(&as_text(node))? {
        (degrees, "") if is_angle => Some((degrees, "deg")),
        quantity => Some(quantity),
    };
    match values.iter().map(quantity).collect::<Option<Vec<_>>>() {
        Some(numbers) if numbers.iter().all(|(_, suffix)| *suffix == numbers[0].1) => (
            Arc::new(Float64Array::from_iter_values(
                numbers.iter().map(|(value, _)| *value),
            )),
            numbers[0].1,
        ),
        _ => (
            Arc::new(StringArray::from_iter_values(
                values.iter().map(|node| as_text(node)),
            )),
            "",
        ),
    }
}

fn column_name(key: &str, suffix: &str) -> String {
    let words = key
        .split(|c: char| !c.is_alphanumeric())
        .chain([suffix])
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}
