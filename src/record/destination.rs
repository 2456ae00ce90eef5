//! Where a run's rows go: to a result folder, or to memory.

use super::block::{Encoder, Sealed};
use super::error::{About, Result};
use super::part::{Part, Piece};
use super::table::{BATCH_ROWS, FromColumns, Layout, Table};
use arrow::array::RecordBatch;
use std::ops::Range;
use std::path::Path;

/// Takes the tables that grow with the work, unit after unit.
pub trait Destination {
    /// The units that it lacks, in order. There are gaps between them only on resuming.
    fn to_do(&self) -> Vec<Range<u64>>;

    /// What other threads need to encode rows for [`append`](Self::append).
    fn encoder(&self) -> Encoder;

    /// Adds the rows of the next units, up to `end`.
    fn append(&mut self, rows: Sealed, end: u64) -> Result<()>;

    /// Keeps the units before `end`, whatever happens next.
    fn commit(&mut self, end: u64) -> Result<()>;
}

/// A table's rows, a batch at a time.
pub type RowBatches<R> = Box<dyn Iterator<Item = Result<Vec<R>>> + Send>;

/// Holds all the units of a run, and takes the tables that sum them up.
pub trait WholeRun {
    /// Reads a table back. Only the columns that `R` declares are read.
    fn rows<R: FromColumns + Send>(&self, table: &str) -> Result<RowBatches<R>>;

    /// Starts a table, whose rows may then come one at a time and on any thread.
    fn table<R: Table>(&self, layout: &Layout) -> Result<TableWriter<R>>;

    /// Ends a table, and keeps it.
    fn install<R: Table>(&mut self, writer: TableWriter<R>) -> Result<()>;

    /// Writes a table at once.
    fn write<R: Table>(
        &mut self,
        layout: &Layout,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<()> {
        let mut writer = self.table(layout)?;
        rows.into_iter().try_for_each(|row| writer.push(row))?;
        self.install(writer)
    }
}

/// A whole-run table in the making. Unless it is [installed](WholeRun::install), it leaves no trace.
pub struct TableWriter<R> {
    /// Without one, the batches are kept.
    pub(super) part: Option<Part>,
    pub(super) batches: Vec<RecordBatch>,
    pub(super) layout: Layout,
    pending: Vec<R>,
}

impl<R: Table> TableWriter<R> {
    pub(super) fn new(layout: &Layout, part: Option<Part>) -> Self {
        Self {
            part,
            batches: Vec::new(),
            layout: layout.clone(),
            pending: Vec::new(),
        }
    }

    pub fn push(&mut self, row: R) -> Result<()> {
        self.pending.push(row);
        if self.pending.len() == BATCH_ROWS {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let batch = self
            .layout
            .batch(&self.pending)
            .about(Path::new(self.layout.name))?;
        self.pending.clear();
        match &mut self.part {
            Some(part) => part.write(Piece::Batch(batch))?,
            None => self.batches.push(batch),
        }
        Ok(())
    }
}
