//! The range of an argument.

use crate::error::Result;
use crate::input::Problem;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// The value, unless it is out of range or not a number.
pub fn within<T: PartialOrd + Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let error = Problem::error(format!("the {what} is {value}, which is out of range"));
    Err(error
        .fix(format!("use {} to {}", range.start(), range.end()))
        .into())
}
