//! A whole-run table, which takes its rows whether it is written or not.

use super::tables::Tables;
use crate::error::Result;
use crate::model::TableName;
use crate::record::{Table, TableWriter, WholeRun};

pub struct Sink<R> {
    writer: Option<TableWriter<R>>,
    /// Whether it is kept when the run ends.
    is_kept: bool,
}

impl<R: Table> Sink<R> {
    pub fn open(finisher: &impl WholeRun, tables: &Tables, name: TableName) -> Result<Self> {
        let writer = tables
            .layout::<R>(name)
            .map(|layout| finisher.table(&layout))
            .transpose()?;
        Ok(Self {
            writer,
            is_kept: true,
        })
    }

    /// One that is kept only if it gets a row, or the user has named it.
    pub fn if_filled(finisher: &impl WholeRun, tables: &Tables, name: TableName) -> Result<Self> {
        Ok(Self {
            is_kept: tables.is_named(name),
            ..Self::open(finisher, tables, name)?
        })
    }

    pub fn is_written(&self) -> bool {
        self.writer.is_some()
    }

    pub fn extend(&mut self, rows: impl IntoIterator<Item = R>) -> Result<()> {
        let Some(writer) = &mut self.writer else {
            return Ok(());
        };
        for row in rows {
            self.is_kept = true;
            writer.push(row)?;
        }
        Ok(())
    }

    pub fn install(self, finisher: &mut impl WholeRun) -> Result<()> {
        Ok(self
            .writer
            .filter(|_| self.is_kept)
            .map_or(Ok(()), |writer| finisher.install(writer))?)
    }
}
