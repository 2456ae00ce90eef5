//! One Parquet file in the making.

use super::error::{About, Result};
use super::table::Layout;
use arrow::array::RecordBatch;
use arrow::datatypes::DataType;
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use std::fs::File;
use std::path::PathBuf;

/// Rows go from the simulation to the encoder in batches that fit the processor's cache.
pub const BATCH_ROWS: usize = 1024;
/// A row group is held in memory until it is full.
const GROUP_ROWS: usize = 64 * BATCH_ROWS;

/// A part that is being written. If it is dropped, so is its file.
pub struct Part {
    path: PathBuf,
    writer: ArrowWriter<File>,
    whole: bool,
}

impl Part {
    pub fn create(path: PathBuf, layout: &Layout) -> Result<Self> {
        let file = File::create(&path).about(&path)?;
        let writer = ArrowWriter::try_new(file, layout.schema.clone(), Some(properties(layout)))
            .about(&path)?;
        Ok(Self {
            path,
            writer,
            whole: false,
        })
    }

    pub fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        self.writer.write(batch).about(&self.path)
    }

    /// Writes the footer, and waits until the disk has it all.
    pub fn close(mut self) -> Result<()> {
        self.writer.finish().about(&self.path)?;
        self.writer.inner().sync_data().about(&self.path)?;
        self.whole = true;
        Ok(())
    }
}

impl Drop for Part {
    fn drop(&mut self) {
        if !self.whole {
            // On a full disk this frees the room. Should it fail, the next run sweeps the file up.
            std::fs::remove_file(&self.path).ok();
        }
    }
}

/// Plain and dictionary encodings only, which every reader knows. Measured values seldom repeat, so
/// a dictionary or statistics of them cost much and give little.
fn properties(layout: &Layout) -> WriterProperties {
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_max_row_group_row_count(Some(GROUP_ROWS))
        .set_statistics_enabled(EnabledStatistics::Chunk);
    for field in layout
        .schema
        .fields()
        .iter()
        .filter(|field| *field.data_type() == DataType::Float64)
    {
        properties = properties
            .set_column_dictionary_enabled(field.name().as_str().into(), false)
            .set_column_statistics_enabled(field.name().as_str().into(), EnabledStatistics::None);
    }
    properties.build()
}
