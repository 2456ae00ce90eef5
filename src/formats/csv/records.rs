//! A text as records of cells.

use ::csv::{ReaderBuilder, StringRecord, Trim};
use std::ops::Range;

/// The records of a text, each with its range of bytes.
pub(super) fn records(
    text: &str,
    separator: u8,
) -> impl Iterator<Item = (Range<usize>, StringRecord)> {
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    std::iter::from_fn(move || {
        let (start, mut record) = (reader.position().byte() as usize, StringRecord::new());
        reader.read_record(&mut record).ok().filter(|more| *more)?;
        let end = reader.position().byte() as usize;
        Some((
            end - text[start..end].trim_start_matches('\n').len()..end,
            record,
        ))
    })
}

/// A quote that follows a space is not seen as one by the CSV grammar.
pub(super) fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(cell)
}
