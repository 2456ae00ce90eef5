//! The itemised budget of one link at one tick, as an engineer lays it out.

pub mod formats;
mod hop;
mod query;
mod section;
mod sheet;
mod whole;

pub use query::BudgetQuery;
pub use sheet::{Budget, BudgetLine};
