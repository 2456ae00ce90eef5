//! One Parquet file in the making.

use super::error::{About, Result};
use super::group::{Chunks, Group};
use super::table::Layout;
use arrow::array::RecordBatch;
use parquet::arrow::ArrowWriter;
use parquet::errors::Result as ParquetResult;
use parquet::file::writer::SerializedFileWriter;
use std::fs::File;
use std::path::{Path, PathBuf};

/// The disk gets this much at a time while others compute, so that little is left to wait for at the end.
const SYNC_BYTES: usize = 8 << 20;

/// Some rows of a table.
pub enum Piece {
    /// Too few for a row group of their own.
    Batch(RecordBatch),
    Group(Chunks),
}

/// A part that is being written. If it is dropped, so is its file.
pub struct Part {
    path: PathBuf,
    writer: SerializedFileWriter<File>,
    /// The row group that gathers batches.
    open: Option<Group>,
    synced_bytes: usize,
    whole: bool,
}

impl Part {
    pub fn create(path: PathBuf, layout: &Layout) -> Result<Self> {
        let file = File::create(&path).about(&path)?;
        let (writer, _) = ArrowWriter::try_new(file, layout.schema.clone(), None)
            .and_then(ArrowWriter::into_serialized_writer)
            .about(&path)?;
        Ok(Self {
            path,
            writer,
            open: None,
            synced_bytes: 0,
            whole: false,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn write(&mut self, piece: Piece) -> Result<()> {
        match piece {
            Piece::Batch(batch) => self.gather(&batch),
            Piece::Group(chunks) => self.end_group().and_then(|()| self.write_group(chunks)),
        }
        .about(&self.path)
    }

    fn gather(&mut self, batch: &RecordBatch) -> ParquetResult<()> {
        let group = match &mut self.open {
            Some(group) => group,
            none => none.insert(Group::for_rows_like(batch)?),
        };
        group.write(batch)?;
        if group.is_full() {
            self.end_group()
        } else {
            Ok(())
        }
    }

    fn end_group(&mut self) -> ParquetResult<()> {
        self.open
            .take()
            .map_or(Ok(()), |group| self.write_group(group.close()?))
    }

    fn write_group(&mut self, chunks: Chunks) -> ParquetResult<()> {
        let mut group = self.writer.next_row_group()?;
        for chunk in chunks {
            chunk.append_to_row_group(&mut group)?;
        }
        group.close()?;
        if self.writer.bytes_written() >= self.synced_bytes + SYNC_BYTES {
            self.synced_bytes = self.writer.bytes_written();
            self.writer.inner().sync_data()?;
        }
        Ok(())
    }

    /// Writes the footer, and waits until the disk has it all.
    pub fn close(mut self) -> Result<()> {
        self.end_group()
            .and_then(|()| self.writer.finish())
            .about(&self.path)?;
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
