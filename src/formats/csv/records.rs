//! A text as records of cells.

use ::csv::{ReaderBuilder, StringRecord, Trim};
use std::ops::Range;

/// As a separator, it stands for any run of white space.
pub(super) const SPACES: u8 = b' ';

/// The records of a text, each with its range of bytes.
pub(super) fn records(
    text: &str,
    separator: u8,
) -> Box<dyn Iterator<Item = (Range<usize>, StringRecord)> + '_> {
    if separator == SPACES {
        let filled = lines(text).filter(|span| !text[span.clone()].trim().is_empty());
        return Box::new(filled.map(|span| {
            let line = &text[span.clone()];
            let cells = cell_spans(line, SPACES).into_iter();
            (span, cells.map(|cell| &line[cell]).collect())
        }));
    }
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    Box::new(std::iter::from_fn(move || {
        let (start, mut record) = (reader.position().byte() as usize, StringRecord::new());
        reader.read_record(&mut record).ok().filter(|more| *more)?;
        let end = reader.position().byte() as usize;
        Some((
            end - text[start..end].trim_start_matches('\n').len()..end,
            record,
        ))
    }))
}

/// The range of each line, with its end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some(*end - line.len()..*end)
    })
}

/// Where the cells of a line are. Between spaces, a unit in brackets stays with its heading.
pub(super) fn cell_spans(line: &str, separator: u8) -> Vec<Range<usize>> {
    let (mut spans, mut start, mut quoted) = (Vec::<Range<usize>>::new(), 0, false);
    let is_separator =
        |c: char| c == char::from(separator) || separator == SPACES && c.is_whitespace();
    let ends = line.char_indices().filter_map(|(at, c)| {
        quoted ^= c == '"';
        (!quoted && is_separator(c)).then_some((at, c.len_utf8()))
    });
    let mut in_brackets = false;
    for (end, width) in ends.chain([(line.len(), 0)]) {
        let cell = &line[start..end];
        match spans.last_mut() {
            _ if separator != SPACES => spans.push(start..end),
            _ if cell.is_empty() => {}
            Some(last) if in_brackets || cell.starts_with(['(', '[']) => last.end = end,
            _ => spans.push(start..end),
        }
        in_brackets = (in_brackets || cell.contains(['(', '['])) && !cell.contains([')', ']']);
        start = end + width;
    }
    spans
}

/// A quote that follows a space is not seen as one by the CSV grammar.
pub(super) fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(cell)
}

/// Whether a cell starts as a number or a date does.
pub(super) fn is_numeric(cell: &str) -> bool {
    let unsigned = unquoted(cell).trim_start_matches(['-', '+', '−', '.']);
    unsigned.starts_with(char::is_numeric)
}

/// Whether a line is a comment, in the manner of any program.
pub(super) fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '%', '!']) || line.trim_start().starts_with("//")
}
