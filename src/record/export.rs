//! A table as CSV for a spreadsheet, in which no text can become a formula.

use crate::units::Instant;
use arrow::array::{Array, AsArray, RecordBatch};
use arrow::datatypes::{DataType, Float64Type, Int32Type, Int64Type, TimestampMicrosecondType};
use std::io::{self, Write};

/// Writes batches as CSV. Null is an empty cell, and times are ISO 8601 in UTC.
pub struct CsvWriter<W: Write> {
    writer: csv::Writer<W>,
    decimal_comma: bool,
}

impl<W: Write> CsvWriter<W> {
    /// Writes the header. With decimal commas, semicolons set the cells apart.
    pub fn new(sink: W, columns: &[String], decimal_comma: bool) -> io::Result<Self> {
        let mut writer = csv::WriterBuilder::new()
            .delimiter(if decimal_comma { b';' } else { b',' })
            .from_writer(sink);
        writer
            .write_record(columns.iter().map(|name| inert(name)))
            .map_err(io_error)?;
        Ok(Self {
            writer,
            decimal_comma,
        })
    }

    pub fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        for row in 0..batch.num_rows() {
            let cells = batch
                .columns()
                .iter()
                .map(|column| cell(column, row, self.decimal_comma));
            self.writer
                .write_record(cells.collect::<io::Result<Vec<_>>>()?)
                .map_err(io_error)?;
        }
        Ok(())
    }

    pub fn close(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Keeps the kind of an I/O error, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn cell(column: &dyn Array, row: usize, decimal_comma: bool) -> io::Result<String> {
    Ok(match column.data_type() {
        _ if column.is_null(row) => String::new(),
        DataType::Float64 => {
            let shortest = format!("{:?}", column.as_primitive::<Float64Type>().value(row));
            if decimal_comma {
                shortest.replace('.', ",")
            } else {
                shortest
            }
        }
        DataType::Int64 => column.as_primitive::<Int64Type>().value(row).to_string(),
        DataType::Int32 => column.as_primitive::<Int32Type>().value(row).to_string(),
        DataType::Boolean => column.as_boolean().value(row).to_string(),
        DataType::Utf8 => inert(column.as_string::<i32>().value(row)),
        other => match column.as_primitive_opt::<TimestampMicrosecondType>() {
            Some(times) => Instant::from_unix_micros(times.value(row)).to_string(),
            None => {
                return Err(io::Error::other(format!(
                    "passband writes no column of type {other}"
                )));
            }
        },
    })
}

/// Puts an apostrophe before what a spreadsheet would run as a formula. It looks behind every
/// separator too, since a spreadsheet may split the line at another than ours.
pub fn inert(text: &str) -> String {
    let starts_formula = |piece: &str| {
        piece
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let mut safe = String::with_capacity(text.len());
    for piece in text.split_inclusive([',', ';', '\t', '\n', '\r']) {
        if starts_formula(piece) || safe.is_empty() && piece.starts_with(['\t', '\r']) {
            safe.push('\'');
        }
        safe.push_str(piece);
    }
    safe
}
