//! The swept values as columns of a result table.

use super::axis::column_name;
use super::{Leaf, Sweep, as_text};
use crate::input::document::Node;
use crate::units::{as_column, unit_of_column};
use arrow::array::{ArrayRef, BooleanArray, Float64Array, Int64Array, StringArray};
use arrow::datatypes::Field;
use std::collections::HashMap;
use std::sync::Arc;

impl Sweep {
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
    let texts = values.iter().map(|value| value.map(as_text));
    (Arc::new(texts.collect::<StringArray>()), "")
}
