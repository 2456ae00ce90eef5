//! Checks a table of values against the ranges that they must lie in.

use std::ops::RangeInclusive;

/// A key, its value if it is given, the range for it, and the unit of both.
pub(crate) type Bound = (&'static str, Option<f64>, RangeInclusive<f64>, &'static str);

/// A value outside its range.
pub(crate) struct OutOfBounds {
    pub key: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
    unit: &'static str,
}

/// The values that are outside their ranges, in the table's order.
pub(crate) fn out_of_bounds(
    table: impl IntoIterator<Item = Bound>,
) -> impl Iterator<Item = OutOfBounds> {
    table.into_iter().filter_map(|(key, value, range, unit)| {
        let value = value.filter(|value| !range.contains(value))?;
        Some(OutOfBounds {
            key,
            value,
            range,
            unit,
        })
    })
}

impl OutOfBounds {
    /// `must be from 0 to 10 km`
    pub fn rule(&self) -> String {
        let (low, high) = (self.range.start(), self.range.end());
        let rule = format!("must be from {low} to {high} {}", self.unit);
        rule.trim_end().to_owned()
    }

    /// `must be from 0 to 10 km, and is 12 km`
    pub fn rule_and_value(&self) -> String {
        format!("{}, and is {} {}", self.rule(), self.value, self.unit)
    }
}
