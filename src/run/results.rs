//! The tables of a finished run, as Arrow.

use crate::error::{Error, Result};
use crate::input::Problem;
use crate::record::{
    self, Destination, Finisher, InMemory, Layout, Manifest, Mode, Recorder, Sealed, Shard,
};
use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;
use std::path::Path;

/// The tables of a finished run or bench, in memory or in a folder.
///
/// They are those of `docs/columns.md`. Each field's metadata holds its `unit` and its `description`.
/// Use [`passband::arrow`](crate::arrow), so that the versions match.
#[derive(Clone, Debug)]
pub struct Results {
    store: Store,
    warnings: Vec<String>,
}

#[derive(Clone, Debug)]
enum Store {
    Memory(Vec<(Layout, Vec<RecordBatch>)>, Box<Manifest>),
    Folder(Box<record::Results>),
}

impl Results {
    /// `warnings` are those of the run, beside the manifest's of the input.
    pub(super) fn in_memory(
        tables: InMemory,
        mut manifest: Manifest,
        warnings: Vec<String>,
    ) -> Self {
        manifest.warnings.extend(warnings);
        Self {
            warnings: manifest.warnings.clone(),
            store: Store::Memory(tables.into_tables(), Box::new(manifest)),
        }
    }

    /// Its folder, unless it is in memory.
    pub fn folder(&self) -> Option<&Path> {
        self.on_disk().map(record::Results::path)
    }

    pub(crate) fn on_disk(&self) -> Option<&record::Results> {
        match &self.store {
            Store::Memory(..) => None,
            Store::Folder(results) => Some(results),
        }
    }

    /// Writes results that are in memory into a folder, as a run would have. With `overwrite` they replace those that are there.
    pub fn save(&self, folder: impl AsRef<Path>, overwrite: bool) -> Result<Self> {
        let Store::Memory(tables, manifest) = &self.store else {
            return Err(Problem::error("these results are in a folder already")
                .fix("copy that folder")
                .into());
        };
        let mode = if overwrite {
            Mode::Overwrite
        } else {
            Mode::Fresh
        };
        let layouts = tables.iter().map(|(layout, _)| layout.clone()).collect();
        let mut recorder = Recorder::open(
            folder.as_ref(),
            Manifest::clone(manifest),
            layouts,
            mode,
            Shard::WHOLE,
        )?;
        recorder.append(
            Sealed::of_batches(tables.iter().map(|(_, batches)| &batches[..])),
            manifest.units,
        )?;
        Self::complete(recorder, folder.as_ref(), Vec::new())
    }

    /// Ends a folder that has all its rows.
    pub(super) fn complete(
        recorder: Recorder,
        folder: &Path,
        warnings: Vec<String>,
    ) -> Result<Self> {
        recorder.close(warnings)?;
        Finisher::open(folder)?
            .map(|finisher| finisher.complete(&[]))
            .transpose()?;
        Self::open(folder)
    }

    /// Opens a result folder of this or an earlier release. Its rows are read when they are asked for.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let results = record::Results::open(folder.as_ref())?;
        if !results.manifest.complete {
            let error = Problem::error(format!(
                "the run in {} is incomplete",
                folder.as_ref().display()
            ));
            return Err(error
                .fix("resume it, or run `passband finish` after its last shard")
                .into());
        }
        Ok(Self {
            warnings: results.manifest.warnings.clone(),
            store: Store::Folder(Box::new(results)),
        })
    }

    /// The names of its tables.
    pub fn tables(&self) -> Vec<&str> {
        match &self.store {
            Store::Memory(tables, _) => tables.iter().map(|(layout, _)| layout.name).collect(),
            Store::Folder(results) => results.tables().collect(),
        }
    }

    /// What a reader of these numbers should know: the input's warnings, and those of the run.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A table's columns.
    pub fn schema(&self, table: &str) -> Result<SchemaRef> {
        match &self.store {
            Store::Memory(tables, _) => Ok(self.find(tables, table)?.0.schema.clone()),
            Store::Folder(results) => Ok(results.schema(table)?),
        }
    }

    /// A table's rows in order, a batch at a time.
    pub fn batches(
        &self,
        table: &str,
    ) -> Result<impl Iterator<Item = Result<RecordBatch>> + Send + use<>> {
        let batches: Box<dyn Iterator<Item = Result<RecordBatch>> + Send> = match &self.store {
            Store::Memory(tables, _) => {
                Box::new(self.find(tables, table)?.1.clone().into_iter().map(Ok))
            }
            Store::Folder(results) => {
                let schema = results.schema(table)?;
                let columns: Vec<_> = schema
                    .fields()
                    .iter()
                    .map(|field| field.name().clone())
                    .collect();
                Box::new(results.batches(table, &columns)?.map(|batch| Ok(batch?)))
            }
        };
        Ok(batches)
    }

    /// A whole table as one batch.
    pub fn table(&self, table: &str) -> Result<RecordBatch> {
        let batches = self.batches(table)?.collect::<Result<Vec<_>>>()?;
        arrow::compute::concat_batches(&self.schema(table)?, &batches)
            .map_err(|error| Error::Other(error.into()))
    }

    fn find<'a, T>(&self, tables: &'a [(Layout, T)], table: &str) -> Result<&'a (Layout, T)> {
        tables
            .iter()
            .find(|(layout, _)| layout.name == table)
            .ok_or_else(|| {
                let error = Problem::error(format!("the results have no table `{table}`"));
                error
                    .fix(format!("they have {}", self.tables().join(", ")))
                    .into()
            })
    }
}
