//! Encodes rows as one Parquet row group, in memory and on any thread.

use super::table::BATCH_ROWS;
use arrow::array::{Array, AsArray, RecordBatch, StringArray};
use arrow::datatypes::{Float64Type, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, ArrowWriterOptions, compute_leaves,
};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::schema::types::ColumnPath;
use std::collections::HashSet;

/// A row group is held in memory until it is full.
const GROUP_ROWS: usize = 32 * BATCH_ROWS;
/// How many of a column's values decide whether it is compressed.
const SAMPLE: usize = 256;

/// A finished row group: a chunk for each column.
pub type Chunks = Vec<ArrowColumnChunk>;

/// A row group in the making.
pub struct Group {
    schema: SchemaRef,
    writers: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl Group {
    /// An empty group, with encodings that suit this batch.
    pub fn for_rows_like(batch: &RecordBatch) -> Result<Self> {
        let options = ArrowWriterOptions::new()
            .with_properties(properties(batch))
            .with_skip_arrow_metadata(true);
        let schema = batch.schema();
        let (_, factory) =
            ArrowWriter::try_new_with_options(std::io::sink(), schema.clone(), options)?
                .into_serialized_writer()?;
        Ok(Self {
            schema,
            writers: factory.create_column_writers(0)?,
            rows: 0,
        })
    }

    pub fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let columns = self.schema.fields().iter().zip(batch.columns());
        for (writer, (field, array)) in self.writers.iter_mut().zip(columns) {
            compute_leaves(field, array)?
                .iter()
                .try_for_each(|leaf| writer.write(leaf))?;
        }
        self.rows += batch.num_rows();
        Ok(())
    }

    pub fn is_full(&self) -> bool {
        self.rows >= GROUP_ROWS
    }

    pub fn close(self) -> Result<Chunks> {
        self.writers
            .into_iter()
            .map(ArrowColumnWriter::close)
            .collect()
    }
}

/// The room that these rows take in a part.
pub fn encoded_bytes<R: super::Table>(layout: &super::Layout, rows: &[R]) -> Result<u64> {
    let batch = layout.batch(rows)?;
    let mut group = Group::for_rows_like(&batch)?;
    group.write(&batch)?;
    Ok(group
        .close()?
        .iter()
        .map(|chunk| chunk.close().bytes_written)
        .sum())
}

/// Plain and dictionary encodings only, which every reader knows. Computed values that do not
/// repeat are stored as they are: compression would take most of the time to save a few per cent.
fn properties(batch: &RecordBatch) -> WriterProperties {
    let mut properties = WriterProperties::builder()
        .set_statistics_enabled(EnabledStatistics::None)
        .set_offset_index_disabled(true)
        .set_dictionary_enabled(false);
    let zstd = Compression::ZSTD(ZstdLevel::default());
    for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        let path = || ColumnPath::from(field.name().as_str());
        let is_null = array.null_count() == array.len();
        properties = match array.as_primitive_opt::<Float64Type>() {
            Some(numbers) if !is_null && repeats(numbers.iter().flatten()) => {
                properties.set_column_compression(path(), zstd)
            }
            Some(_) => properties,
            None => properties
                .set_column_compression(
                    path(),
                    if is_null {
                        Compression::UNCOMPRESSED
                    } else {
                        zstd
                    },
                )
                .set_column_dictionary_enabled(path(), !differs_throughout(array))
                .set_column_statistics_enabled(path(), EnabledStatistics::Chunk),
        };
    }
    properties.build()
}

/// Whether a whole batch of texts has none twice, as with the users of a large system.
fn differs_throughout(array: &dyn Array) -> bool {
    let distinct = |texts: &StringArray| texts.iter().collect::<HashSet<_>>().len();
    array
        .as_string_opt()
        .is_some_and(|texts| distinct(texts) == BATCH_ROWS)
}

/// Whether at least half of the first values have come before.
fn repeats(numbers: impl Iterator<Item = f64>) -> bool {
    let mut sample: Vec<u64> = numbers.take(SAMPLE).map(f64::to_bits).collect();
    let taken = sample.len();
    sample.sort_unstable();
    sample.dedup();
    2 * sample.len() <= taken
}
