//! Readers of the files that users bring: element sets and tables.

pub mod csv;
pub mod elements;
