//! Tables out: a result folder of Parquet parts that survives a kill and that shards can share.
//!
//! [`table!`] declares a table, a [`Recorder`] streams its rows, a [`Finisher`] adds the whole-run
//! tables, and [`Results`] reads them back.

mod block;
mod destination;
pub mod dump;
mod error;
mod export;
mod finisher;
mod folder;
mod group;
mod manifest;
mod memory;
mod part;
mod recorder;
mod results;
mod session;
mod shard;
mod table;
pub mod tables;
#[cfg(test)]
mod tests;

pub use block::{Block, Encoder, Sealed};
pub use destination::{Destination, RowBatches, TableWriter, WholeRun};
pub use error::Result;
pub use export::{CsvWriter, inert};
pub use finisher::Finisher;
pub use group::encoded_bytes;
pub use manifest::Manifest;
pub use memory::InMemory;
pub use recorder::Recorder;
pub use results::{Owners, Results};
pub use session::Mode;
pub use shard::Shard;
pub(crate) use table::table;
pub use table::{Arrays, Columns, FromColumns, Layout, Table};
