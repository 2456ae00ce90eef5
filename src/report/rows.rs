//! A result table's rows, with their columns looked up by name, a batch in memory at a time.

use crate::error::{Error, Result};
use crate::record::{Owners, Results};
use arrow::array::{Array, ArrayRef, AsArray, Float64Array, StringArray};
use arrow::compute::cast;
use arrow::datatypes::{DataType, Float64Type, Int64Type};
use serde_json::Value;

/// The columns that older folders lack. There they read as null.
const LATER_COLUMNS: [&str; 9] = [
    "from_beam",
    "to_beam",
    "fer",
    "iterations",
    "mode_margin_db",
    "available",
    "effective_sinr_db",
    "up_ionosphere_db",
    "down_ionosphere_db",
];

/// One column of a batch. Flags are 0 and 1, and times are milliseconds of Unix time.
enum Column {
    Measured(Float64Array),
    Exact(Float64Array),
    Text(StringArray),
    Absent,
}

impl Column {
    fn new(array: &ArrayRef) -> std::result::Result<Self, arrow::error::ArrowError> {
        let exact = |per_unit: f64| {
            let integers = cast(array, &DataType::Int64)?;
            let integers = integers.as_primitive::<Int64Type>();
            Ok(Self::Exact(integers.unary(|count| count as f64 / per_unit)))
        };
        match array.data_type() {
            DataType::Float64 => Ok(Self::Measured(array.as_primitive::<Float64Type>().clone())),
            DataType::Utf8 => Ok(Self::Text(array.as_string().clone())),
            DataType::Timestamp(..) => exact(1e3),
            _ => exact(1.0),
        }
    }

    fn number(&self, row: usize) -> f64 {
        match self {
            Self::Measured(values) | Self::Exact(values) if values.is_valid(row) => {
                values.value(row)
            }
            _ => f64::NAN,
        }
    }

    fn text(&self, row: usize) -> Option<&str> {
        match self {
            Self::Text(texts) if texts.is_valid(row) => Some(texts.value(row)),
            _ => None,
        }
    }
}

/// One row of a [`scan`].
#[derive(Clone, Copy)]
pub struct Row<'a> {
    names: &'a [&'a str],
    columns: &'a [Column],
    index: usize,
}

impl<'a> Row<'a> {
    fn column(&self, name: &str) -> &'a Column {
        let position = self.names.iter().position(|other| *other == name);
        &self.columns[position.expect("the scan names the column")]
    }

    /// A number, which is NaN for null.
    pub fn number(&self, name: &str) -> f64 {
        self.column(name).number(self.index)
    }

    /// The numbers of the scan's columns from the one at position `first` on.
    pub fn numbers(&self, first: usize) -> impl Iterator<Item = f64> {
        self.columns[first..]
            .iter()
            .map(|column| column.number(self.index))
    }

    /// A text, which is empty for null.
    pub fn text(&self, name: &str) -> &'a str {
        self.column(name).text(self.index).unwrap_or_default()
    }

    /// Of a row of `links`: whether the link is available, and its margin. The greater is the better.
    pub fn standing(&self) -> (bool, f64) {
        let (flag, margin_db) = (self.number("available"), self.number("margin_db"));
        (
            if flag.is_nan() {
                margin_db >= 0.0
            } else {
                flag == 1.0
            },
            margin_db,
        )
    }

    /// The case of the sweep.
    pub fn case(&self) -> usize {
        self.number("case") as usize
    }

    /// The cells of the scan's columns from the one at position `first` on.
    pub fn cells(&self, first: usize) -> Vec<Value> {
        let cell = |column: &Column| match column {
            Column::Measured(_) => rounded(column.number(self.index), 9),
            Column::Exact(_) => exact(column.number(self.index)),
            Column::Text(_) | Column::Absent => column.text(self.index).into(),
        };
        self.columns[first..].iter().map(cell).collect()
    }
}

/// Whether `output.columns` has chosen the columns of `links`.
pub fn is_narrowed(results: &Results) -> bool {
    !results.manifest.scenario["output"]["columns"].is_null()
}

/// Visits every row of a table in order. A table that the folder lacks has no rows, nor has one whose columns were left out.
pub fn scan(
    results: &Results,
    table: &str,
    names: &[impl AsRef<str>],
    visit: impl FnMut(Row),
) -> Result<()> {
    scan_of(results, table, names, None, visit)
}

/// The same for the rows of some owners, if those are given.
pub fn scan_of(
    results: &Results,
    table: &str,
    names: &[impl AsRef<str>],
    owners: Option<Owners>,
    mut visit: impl FnMut(Row),
) -> Result<()> {
    if !results.has(table) {
        return Ok(());
    }
    let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
    let schema = results.schema(table)?;
    let is_read = |name: &&str| !LATER_COLUMNS.contains(name) || schema.index_of(name).is_ok();
    let read: Vec<_> = names.iter().copied().filter(is_read).collect();
    if table == "links"
        && is_narrowed(results)
        && read.iter().any(|name| schema.index_of(name).is_err())
    {
        return Ok(());
    }
    for batch in results.batches_of(table, &read, owners)? {
        let batch = batch?;
        let columns: Vec<_> = names
            .iter()
            .map(|name| {
                batch
                    .column_by_name(name)
                    .map_or(Ok(Column::Absent), Column::new)
            })
            .collect::<std::result::Result<_, _>>()
            .map_err(|error| Error::file(&results.path().join(table), error))?;
        for index in 0..batch.num_rows() {
            visit(Row {
                names: &names,
                columns: &columns,
                index,
            });
        }
    }
    Ok(())
}

/// The names of all of a table's columns; none if the folder lacks it.
pub fn all_columns(results: &Results, table: &str) -> Result<Vec<String>> {
    if !results.has(table) {
        return Ok(Vec::new());
    }
    let schema = results.schema(table)?;
    Ok(schema
        .fields()
        .iter()
        .map(|field| field.name().clone())
        .collect())
}

/// A number in as few characters as hold it, and null if it is not finite.
pub fn exact(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        (number as i64).into()
    } else {
        number.into()
    }
}

/// A number to so many significant digits.
pub fn rounded(number: f64, digits: usize) -> Value {
    let text = format!("{number:.*e}", digits - 1);
    exact(text.parse().unwrap_or(f64::NAN))
}

/// A number to two decimals: an angle to about a kilometre on the ground.
pub fn hundredths(number: f64) -> Value {
    exact((number * 100.0).round() / 100.0)
}
