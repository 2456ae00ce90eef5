//! Reads a result folder's tables back, a batch at a time and in the order of their rows.

use super::error::{About, Result, refuse};
use super::folder::{Folder, is_scratch};
use super::manifest::Manifest;
use super::table::FromColumns;
use arrow::array::{AsArray, BooleanArray, RecordBatch};
use arrow::datatypes::SchemaRef;
use arrow::error::ArrowError;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowPredicateFn, ParquetRecordBatchReaderBuilder, RowFilter};
use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const BATCH_ROWS: usize = 2048;

/// The rows that have one of some names in a column.
#[derive(Clone)]
pub struct Owners {
    pub column: &'static str,
    pub names: Arc<HashSet<String>>,
}

/// A result folder, finished or not.
#[derive(Clone, Debug)]
pub struct Results {
    pub(super) folder: Folder,
    pub manifest: Manifest,
}

impl Results {
    pub fn open(path: &Path) -> Result<Self> {
        let folder = Folder(path.into());
        match folder.manifest()? {
            Some(manifest) => Ok(Self { folder, manifest }),
            None => refuse(
                format!("{} holds no results: it has no run.json", path.display()),
                "name the folder that --out named",
            ),
        }
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        &self.folder.0
    }

    /// The tables that have at least one part.
    pub fn tables(&self) -> impl Iterator<Item = &str> {
        self.manifest
            .tables
            .iter()
            .map(String::as_str)
            .filter(|table| !is_scratch(table) && self.has(table))
    }

    /// Whether a table has at least one part, which may be empty.
    pub fn has(&self, table: &str) -> bool {
        self.manifest.tables.iter().any(|name| name == table)
            && !self.folder.parts(table).is_empty()
    }

    fn parts(&self, table: &str) -> Result<Vec<PathBuf>> {
        if !self.has(table) {
            let fix = match self.tables().collect::<Vec<_>>().join(", ") {
                tables if tables.is_empty() => "it has no tables yet".into(),
                tables => format!("it has {tables}"),
            };
            return refuse(
                format!("{} has no table `{table}`", self.folder.0.display()),
                fix,
            );
        }
        Ok(self
            .folder
            .parts(table)
            .into_iter()
            .map(|(_, path)| path)
            .collect())
    }

    /// A table's columns, with `unit` and `description` in each field's metadata.
    pub fn schema(&self, table: &str) -> Result<SchemaRef> {
        Ok(open_part(&self.parts(table)?[0])?.schema().clone())
    }

    /// How many rows a table has, from the parts' footers alone.
    pub fn count(&self, table: &str) -> Result<u64> {
        self.parts(table)?
            .iter()
            .map(|path| Ok(open_part(path)?.metadata().file_metadata().num_rows() as u64))
            .sum()
    }

    /// Batches of the named columns, in the order of the names.
    pub fn batches<S: AsRef<str>>(
        &self,
        table: &str,
        columns: &[S],
    ) -> Result<impl Iterator<Item = Result<RecordBatch>> + use<S>> {
        self.batches_of(table, columns, None)
    }

    /// The same with only the rows of some owners. Those of the others are not decoded.
    pub fn batches_of<S: AsRef<str>>(
        &self,
        table: &str,
        columns: &[S],
        owners: Option<Owners>,
    ) -> Result<impl Iterator<Item = Result<RecordBatch>> + use<S>> {
        let columns: Vec<String> = columns
            .iter()
            .map(|name| name.as_ref().to_owned())
            .collect();
        Ok(self
            .parts(table)?
            .into_iter()
            .flat_map(move |path| spread(read_part(path, columns.clone(), owners.clone()))))
    }

    /// A table's rows, a batch at a time. Only the columns that `R` declares are read.
    pub fn row_batches<R: FromColumns>(
        &self,
        table: &str,
    ) -> Result<impl Iterator<Item = Result<Vec<R>>> + use<R>> {
        let columns: Vec<_> = R::fields()
            .iter()
            .map(|field| field.name().clone())
            .collect();
        let path = self.folder.0.join(table);
        Ok(self.batches(table, &columns)?.map(move |batch| {
            read_rows(&batch?)
                .ok_or("a column has the wrong type or lacks a value")
                .about(&path)
        }))
    }

    /// The rows of `R`'s table, one by one.
    #[cfg(test)]
    pub fn rows<R: super::Table + FromColumns>(
        &self,
    ) -> Result<impl Iterator<Item = Result<R>> + use<R>> {
        let spread_rows = |rows: Result<Vec<R>>| spread(rows.map(|rows| rows.into_iter().map(Ok)));
        Ok(self.row_batches(R::NAME)?.flat_map(spread_rows))
    }
}

/// `None` if a column has another type than `R` says, or lacks a value.
pub(super) fn read_rows<R: FromColumns>(batch: &RecordBatch) -> Option<Vec<R>> {
    let mut read = R::reader(&mut batch.columns().iter())?;
    let mut rows = Vec::with_capacity(batch.num_rows());
    for row in 0..batch.num_rows() {
        rows.push(read(row).or_else(R::from_null)?);
    }
    Some(rows)
}

/// The items, or the one error that stood in their way.
fn spread<T>(items: Result<impl Iterator<Item = Result<T>>>) -> impl Iterator<Item = Result<T>> {
    let (items, error) = match items {
        Ok(items) => (Some(items), None),
        Err(error) => (None, Some(Err(error))),
    };
    items.into_iter().flatten().chain(error)
}

fn open_part(path: &Path) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    ParquetRecordBatchReaderBuilder::try_new(File::open(path).about(path)?).about(path)
}

fn read_part(
    path: PathBuf,
    columns: Vec<String>,
    owners: Option<Owners>,
) -> Result<impl Iterator<Item = Result<RecordBatch>>> {
    let part = open_part(&path)?;
    let position = |name: &String| {
        part.schema()
            .index_of(name)
            .map_err(|_| format!("there is no column `{name}`"))
            .about(&path)
    };
    let wanted: Vec<usize> = columns.iter().map(position).collect::<Result<_>>()?;
    // The reader gives the columns in the file's order.
    let mut stored = wanted.clone();
    stored.sort_unstable();
    stored.dedup();
    let order: Vec<_> = wanted
        .iter()
        .map(|column| stored.partition_point(|other| other < column))
        .collect();
    let mask = ProjectionMask::roots(part.parquet_schema(), stored);
    let part = match owners {
        Some(Owners { column, names }) => {
            let column = ProjectionMask::roots(part.parquet_schema(), [position(&column.into())?]);
            let is_wanted = move |batch: RecordBatch| {
                let texts = batch.column(0).as_string_opt::<i32>().ok_or_else(|| {
                    ArrowError::SchemaError("a column of names holds no text".into())
                })?;
                Ok(BooleanArray::from_unary(texts, |text| names.contains(text)))
            };
            part.with_row_filter(RowFilter::new(vec![Box::new(ArrowPredicateFn::new(
                column, is_wanted,
            ))]))
        }
        None => part,
    };
    let batches = part
        .with_projection(mask)
        .with_batch_size(BATCH_ROWS)
        .build()
        .about(&path)?;
    Ok(batches.map(move |batch| batch.and_then(|batch| batch.project(&order)).about(&path)))
}
