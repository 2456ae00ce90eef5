//! The swept keys and their values, from lists and from ranges.

use crate::input::document::{Entry, Node, Value};
use crate::input::problem::Place;
use crate::input::{Problem, folded};
use crate::units::number;

/// One swept key.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub key: String,
    pub at: Place,
    pub values: Vec<Node>,
}

/// Flattens nested tables into dotted keys.
pub(super) fn collect_axes(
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

/// The values of `{ from = "0 dB", to = "9 dB", step = "1 dB" }`, ends included, if the node is that.
fn range(node: &Node) -> Option<Result<Vec<Node>, Problem>> {
    let split = |key: &str| {
        let text = node.get(key)?.text()?;
        let unit =
            text.find(|c: char| c.is_alphabetic() && c != 'e' && c != 'E' || "%°".contains(c));
        let (digits, unit) = text.split_at(unit.unwrap_or(text.len()));
        Some((number(digits).ok()?, unit.trim()))
    };
    let ((from, unit), (to, to_unit), step) = (split("from")?, split("to")?, split("step"));
    let keys = 2 + usize::from(step.is_some());
    let complete = matches!(&node.value, Value::Table(entries) if entries.len() == keys);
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

/// The most cases in one sweep.
pub(super) const MAX_CASES: usize = 100_000;

pub(super) fn too_many(cases: f64) -> Problem {
    Problem::error(format!(
        "this sweep has {cases:.0} cases, and the limit is {MAX_CASES}"
    ))
    .fix("sweep fewer keys or values")
}

pub(super) fn column_name(key: &str, suffix: &str) -> String {
    let words = key
        .split(|c: char| !c.is_alphanumeric())
        .chain([suffix])
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}
