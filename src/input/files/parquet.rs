//! A Parquet table as CSV, without its nested columns.

use super::limit::{MAX_FILE_BYTES, TableText, too_large};
use crate::input::problem::Problem;
use arrow::array::ArrayRef;
use arrow::compute::cast;
use arrow::datatypes::{DataType, Field};
use arrow::error::ArrowError;
use arrow::util::display::{ArrayFormatter, FormatOptions};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Compression::{GZIP, SNAPPY, UNCOMPRESSED, ZSTD};

/// Few, since a long value in a dictionary is copied into each row of a batch.
const BATCH_ROWS: usize = 64;

pub(super) fn as_csv(bytes: Vec<u8>) -> Result<String, Problem> {
    let builder =
        ParquetRecordBatchReaderBuilder::try_new(bytes::Bytes::from(bytes)).map_err(damaged)?;
    let mut unpacked = 0u64;
    for column in (builder.metadata().row_groups().iter()).flat_map(|group| group.columns()) {
        if !matches!(
            column.compression(),
            UNCOMPRESSED | SNAPPY | GZIP(_) | ZSTD(_)
        ) {
            return Err(Problem::unread(
                "a Parquet file that is compressed with Brotli, LZ4 or LZO",
                "write it with Snappy, Zstandard or gzip",
            ));
        }
        let start = column
            .dictionary_page_offset()
            .unwrap_or(column.data_page_offset());
        if start < 0 || column.compressed_size() < 0 {
            return Err(damaged("a column lies outside the file"));
        }
        // Every value takes a byte at least in the CSV.
        let size = column.uncompressed_size().max(column.num_values());
        unpacked = unpacked.saturating_add(size.unsigned_abs());
    }
    if unpacked > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let schema = builder.schema().clone();
    let flat = || (schema.fields().iter().enumerate()).filter(|(_, f)| !f.data_type().is_nested());
    let mask = ProjectionMask::roots(builder.parquet_schema(), flat().map(|(at, _)| at));
    let batches = builder.with_projection(mask).with_batch_size(BATCH_ROWS);
    let mut table = TableText::default();
    table.row(flat().map(|(_, field)| heading(field)))?;
    let options = FormatOptions::default();
    for batch in batches.build().map_err(damaged)? {
        let batch = batch.map_err(damaged)?;
        let columns: Result<Vec<_>, _> = batch.columns().iter().map(plain).collect();
        let columns = columns.map_err(damaged)?;
        let formatters: Result<Vec<_>, _> = (columns.iter())
            .map(|column| ArrayFormatter::try_new(column, &options))
            .collect();
        let formatters = formatters.map_err(damaged)?;
        for row in 0..batch.num_rows() {
            for formatter in &formatters {
                table.cell(&formatter.value(row).try_to_string().map_err(damaged)?)?;
            }
            table.end_row()?;
        }
    }
    Ok(table.finish())
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("this Parquet file cannot be read: {error}"))
        .fix("if it is cut short, copy it again")
}

fn heading(field: &Field) -> String {
    use arrow::datatypes::TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    let unit = match field.data_type() {
        DataType::Duration(Second) => " (s)",
        DataType::Duration(Millisecond) => " (ms)",
        DataType::Duration(Microsecond) => " (us)",
        DataType::Duration(Nanosecond) => " (ns)",
        _ => "",
    };
    format!("{}{unit}", field.name())
}

/// Times with a zone in UTC, and durations as counts.
fn plain(column: &ArrayRef) -> Result<ArrayRef, ArrowError> {
    match column.data_type() {
        DataType::Timestamp(unit, Some(_)) => {
            cast(column, &DataType::Timestamp(*unit, Some("+00:00".into())))
        }
        DataType::Duration(_) => cast(column, &DataType::Int64),
        _ => Ok(column.clone()),
    }
}
