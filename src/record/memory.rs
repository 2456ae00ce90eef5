//! A run's tables as Arrow batches, with no folder.

use super::block::{Encoder, Sealed};
use super::destination::{Destination, RowBatches, TableWriter, WholeRun};
use super::error::{About, Result};
use super::folder::is_scratch;
use super::part::Piece;
use super::results::read_rows;
use super::table::{FromColumns, Layout, Table};
use arrow::array::RecordBatch;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Tables in memory.
#[derive(Clone, Debug)]
pub struct InMemory {
    units: u64,
    encoder: Encoder,
    /// Those of the encoder come first.
    tables: Vec<(Layout, Vec<RecordBatch>)>,
}

impl InMemory {
    /// For the tables that grow with so many units of work.
    pub fn new(units: u64, layouts: Vec<Layout>) -> Self {
        Self {
            units,
            tables: layouts
                .iter()
                .map(|layout| (layout.clone(), Vec::new()))
                .collect(),
            encoder: Encoder {
                layouts: layouts.into(),
                stays_in_memory: true,
            },
        }
    }

    /// Each table's layout and batches, without the scratch tables.
    pub fn into_tables(mut self) -> Vec<(Layout, Vec<RecordBatch>)> {
        self.tables.retain(|(layout, _)| !is_scratch(layout.name));
        self.tables
    }
}

impl Destination for InMemory {
    fn to_do(&self) -> Vec<Range<u64>> {
        std::iter::once(0..self.units).collect()
    }

    fn encoder(&self) -> Encoder {
        self.encoder.clone()
    }

    fn append(&mut self, rows: Sealed, _: u64) -> Result<()> {
        for (table, piece) in rows.pieces {
            let Piece::Batch(batch) = piece else {
                unreachable!("this encoder makes no row groups")
            };
            self.tables[table].1.push(batch);
        }
        Ok(())
    }

    fn commit(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
}

impl WholeRun for InMemory {
    fn rows<R: FromColumns + Send>(&self, table: &str) -> Result<RowBatches<R>> {
        let found = self.tables.iter().find(|(layout, _)| layout.name == table);
        let (layout, batches) = found
            .ok_or("there is no such table")
            .about(Path::new(table))?;
        let positions = R::fields()
            .iter()
            .map(|field| layout.schema.index_of(field.name()))
            .collect::<Result<Vec<_>, _>>();
        let (positions, name) = (positions.about(Path::new(table))?, PathBuf::from(table));
        let batches = batches.clone();
        Ok(Box::new(batches.into_iter().map(move |batch| {
            read_rows(&batch.project(&positions).about(&name)?)
                .ok_or("a column lacks a value")
                .about(&name)
        })))
    }

    fn table<R: Table>(&self, layout: &Layout) -> Result<TableWriter<R>> {
        Ok(TableWriter::new(layout, None))
    }

    fn install<R: Table>(&mut self, mut writer: TableWriter<R>) -> Result<()> {
        writer.flush()?;
        self.tables.push((writer.layout, writer.batches));
        Ok(())
    }
}
