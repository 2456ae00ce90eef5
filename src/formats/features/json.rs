//! A table in JSON: a list of records, or lists of one length side by side.

use super::rows::Rows;
use crate::input::{Problem, Text};
use serde_json::{Map, Value};

/// One value, or a list of those that stand one after another, as in JSON Lines.
pub fn parse(text: &Text) -> Result<Value, Problem> {
    let values: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect();
    match values.map(<[Value; 1]>::try_from) {
        Ok(Ok([only])) => Ok(only),
        Ok(Err(several)) => Ok(Value::Array(several)),
        Err(error) => {
            let problem = Problem::error(format!("this is not valid JSON: {error}"));
            Err((problem.fix("if it is cut short, export it again")).at_line(text, error.line()))
        }
    }
}

/// A value as a cell, unless it is a list or an object.
pub(super) fn cell(value: &Value) -> Option<String> {
    match value {
        Value::Null => Some(String::new()),
        Value::String(text) => Some(text.clone()),
        Value::Bool(_) | Value::Number(_) => Some(value.to_string()),
        Value::Array(_) | Value::Object(_) => None,
    }
}

/// The plain values of an object, and those of the objects right inside it.
pub(super) fn cells(object: &Map<String, Value>) -> Vec<(String, String)> {
    let inner = object.values().filter_map(Value::as_object).flatten();
    let all = object.iter().chain(inner);
    all.filter_map(|(key, value)| Some((key.clone(), cell(value)?)))
        .collect()
}

/// A table within a value.
enum Table<'a> {
    Records(&'a [Value]),
    /// With the object that gives their units, as `hourly_units` does for `hourly`.
    Columns(Vec<(&'a String, &'a Vec<Value>)>, Option<&'a Value>),
}

impl<'a> Table<'a> {
    fn rows(&self) -> usize {
        match self {
            Self::Records(records) => records.len(),
            Self::Columns(columns, _) => columns[0].1.len(),
        }
    }

    /// The longest, and of equals the first.
    fn within(value: &'a Value, units: Option<&'a Value>) -> Option<Self> {
        let object = match value {
            Value::Array(items) if items.iter().all(Value::is_object) => {
                return Some(Self::Records(items));
            }
            other => other.as_object()?,
        };
        let lists = object
            .iter()
            .filter_map(|(key, value)| Some((key, value.as_array()?)));
        let columns: Vec<_> = lists
            .filter(|(_, list)| list.first().and_then(cell).is_some())
            .collect();
        let is_table =
            columns.len() > 1 && columns.iter().all(|one| one.1.len() == columns[0].1.len());
        let inner = (object.iter())
            .filter_map(|(key, value)| Self::within(value, object.get(&format!("{key}_units"))));
        let all = is_table
            .then_some(Self::Columns(columns, units))
            .into_iter()
            .chain(inner);
        all.min_by_key(|table| std::cmp::Reverse(table.rows()))
    }
}

pub(super) fn fill(root: &Value, rows: &mut Rows) -> Result<(), Problem> {
    let table = Table::within(root, None).filter(|table| table.rows() > 0);
    let table = table.ok_or_else(|| {
        Problem::error("this JSON holds no table")
            .fix("give a list of records, lists of one length side by side, or GeoJSON")
    })?;
    let plain = root.as_object().into_iter().flatten();
    rows.preamble = plain
        .filter_map(|(key, value)| Some((key.clone(), cell(value)?)))
        .collect();
    match &table {
        Table::Records(records) => (records.iter().filter_map(Value::as_object))
            .try_for_each(|record| rows.push(cells(record))),
        Table::Columns(columns, units) => {
            let heading = |key: &String| match units.and_then(|units| units[key].as_str()) {
                Some(unit) => format!("{key} ({unit})"),
                None => key.clone(),
            };
            let headings: Vec<_> = columns.iter().map(|(key, _)| heading(key)).collect();
            (0..table.rows()).try_for_each(|row| {
                let cells = columns
                    .iter()
                    .map(|(_, list)| cell(&list[row]).unwrap_or_default());
                rows.push(headings.iter().zip(cells))
            })
        }
    }
}
