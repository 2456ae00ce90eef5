//! Users' tables, as spreadsheets, services and people save them.
//!
//! The caller declares its [`Column`]s. The header is the line that names most of them, and the
//! separator is the one that makes it so. Each cell is then read as a type, with its header's unit.
//! The keys beside the file's path go before whatever is found this way.

mod account;
mod body;
mod column;
mod header;
mod records;
mod row;
mod source;
mod table;
#[cfg(test)]
mod tests;

pub use column::Column;
pub use header::Found;
pub use row::{Row, is_all_nines};
pub use table::Csv;
