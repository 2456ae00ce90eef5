//! The lines under a header: which of them are rows, and which are comments, totals and notes.

use super::header::Header;
use super::records::{SPACES, is_comment, is_numeric, records};
use crate::input::{Problem, Problems, Text, folded};
use csv::StringRecord;
use std::ops::Range;

/// How a row starts that sums up those above it.
const TOTALS: &str = "total totals grandtotal subtotal sum average avg mean \
    summe gesamt totale totaal итого всего 合計 合计 总计 합계";

pub(super) type Line = (Range<usize>, StringRecord);

/// What stands under a header.
pub(super) struct Body {
    pub rows: Vec<Line>,
    /// The closing lines that are no rows, each with why. Legends and credits are not among them.
    pub closing: Vec<(Range<usize>, &'static str)>,
    /// Where all that follows the rows starts.
    pub end: usize,
    pub is_sound: bool,
}

impl Body {
    pub fn split(text: &Text, header: &mut Header, problems: &mut Problems) -> Self {
        let (start, width) = (header.span.end, header.headings.len());
        let is_rule = |cells: &StringRecord| {
            let mut letters = cells.iter().flat_map(str::chars);
            letters.all(|c| matches!(c, '-' | '=' | '`'))
        };
        let mut lines: Vec<Line> = records(&text[start..], header.separator)
            .filter(|(_, cells)| !is_rule(cells))
            .map(|(span, cells)| (start + span.start..start + span.end, cells))
            .collect();
        let mut body = Self {
            rows: Vec::with_capacity(lines.len()),
            closing: Vec::new(),
            end: text.len(),
            is_sound: true,
        };
        while let [_, .., last] = &lines[..]
            && let Some(why) = closing(text, header, last)
        {
            body.end = last.0.start;
            body.closing.extend(why.map(|why| (last.0.clone(), why)));
            lines.pop();
        }
        body.closing.reverse();
        for (span, mut cells) in lines {
            let line = text[span.clone()].trim();
            if header.separator == SPACES && cells.len() == width + 1 {
                cells = with_date_and_time_joined(&cells);
            }
            let mistake = if line.contains('\n')
                && (line.starts_with('#') || line.matches('"').count() % 2 == 1)
            {
                Problem::error("a quote opens in this row and is never closed")
            } else if line.starts_with('#') {
                if cells.len() == width && !line.starts_with("# ") && header.separator != SPACES {
                    let warning =
                        Problem::warning("rows that start with # are comments, and are left out");
                    let fix = "if # starts a name, put the name in quotes";
                    problems.push(warning.fix(fix).at_span(text, span));
                }
                continue;
            } else if is_comment(line) && (header.separator == SPACES || cells.len() != width)
                || cells == header.headings
                || body.rows.is_empty() && header.take_units(&cells)
            {
                continue;
            } else if cells.iter().skip(width).any(|cell| !cell.is_empty())
                || header.separator == SPACES && cells.len() < width
            {
                Problem::error(format!(
                    "this row has {} cells, and the header has {width}",
                    cells.len()
                ))
                .fix(match cells.len() < width {
                    true => "between spaces, a cell without a value needs a mark such as NA",
                    false => {
                        "put quotes round a cell that holds the separator, such as a decimal comma"
                    }
                })
            } else {
                body.rows.push((span, cells));
                continue;
            };
            problems.push(mistake.at_span(text, span));
            body.is_sound = false;
        }
        body
    }
}

/// Whether a folded label is `Total` or `Total of all sites`, and not the name of a refinery.
fn is_total(label: &str) -> bool {
    let goes_on = |rest: &str| {
        rest.is_empty()
            || ["of", "all", "station", "site", "row"]
                .iter()
                .any(|word| rest.starts_with(word))
    };
    TOTALS
        .split(' ')
        .any(|word| label.strip_prefix(word).is_some_and(goes_on))
}

/// If the last line is no row: why that is worth a word, which a comment or a legend is not.
fn closing(text: &Text, header: &Header, (span, cells): &Line) -> Option<Option<&'static str>> {
    let line = text[span.clone()].trim();
    let mut filled = cells.iter().filter(|cell| !cell.is_empty());
    let first = filled.next()?;
    let label = folded(first.split([':', '(']).next()?.trim_end_matches('.'));
    if line.contains('\n') || line.starts_with('#') && !line.starts_with("# ") {
        return None;
    } else if is_total(&label) {
        return Some(Some("with a total"));
    } else if is_comment(line) {
        return Some(None);
    }
    let has_numbers =
        (header.found.iter()).any(|found| cells.get(found.position).is_some_and(is_numeric));
    let is_loose = filled.next().is_none() || cells.len() != header.headings.len();
    let starts_legend =
        [": ", "(c)", "©"].iter().any(|mark| first.contains(mark)) || first.ends_with(':');
    // A catalogue that is cut short may end in the middle of a name, in capitals.
    let is_whole = text[span.clone()].ends_with('\n') || line.contains(char::is_lowercase);
    match is_loose && !is_numeric(first) {
        true if starts_legend && (!has_numbers || header.separator == SPACES) => Some(None),
        true if !has_numbers && is_whole && line.split_whitespace().count() >= 3 => {
            Some(Some("of closing text"))
        }
        _ => None,
    }
}

/// Between spaces, `2026-04-27 12:00` is one cell under one heading.
fn with_date_and_time_joined(cells: &StringRecord) -> StringRecord {
    let mut cells: Vec<String> = cells.iter().map(String::from).collect();
    let is_pair =
        |pair: &[String]| pair[0].matches(['-', '/', '.']).count() == 2 && pair[1].contains(':');
    if let Some(at) = cells.windows(2).position(is_pair) {
        let time = cells.remove(at + 1);
        cells[at] = format!("{} {time}", cells[at]);
    }
    cells.into()
}
