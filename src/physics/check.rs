//! The range of an argument.

use crate::error::Result;
use crate::input::Problem;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// The value, unless it is out of range or not a number.
#[inline]
pub fn within<T: PartialOrd + Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(outside(what, &value, [range.start(), range.end()]))
    }
}

#[cold]
fn outside(what: &str, value: &dyn Display, [least, most]: [&dyn Display; 2]) -> crate::Error {
    let error = Problem::error(format!("the {what} is {value}, which is out of range"));
    error.fix(format!("use {least} to {most}")).into()
}
