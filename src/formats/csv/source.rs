//! The text that holds a table, and its header: a file's own, one sheet, or a map's features as rows.

use super::column::{Column, names};
use super::header::Header;
use crate::formats::{features, unread};
use crate::input::{Problem, Text};

pub(super) struct Source {
    pub text: Text,
    pub header: Header,
    /// How many of a map's features make no row.
    pub other_features: usize,
}

pub(super) fn locate(text: &Text, columns: &[Column]) -> Result<Source, Problem> {
    if text.sheets().next().is_some() {
        return among_sheets(text, columns);
    }
    let is_timed = columns.iter().any(|column| column.name() == "time");
    let (text, other_features) = features::as_table(text, is_timed)?.unwrap_or((text.clone(), 0));
    let header = Header::find(&text, columns);
    if !header
        .as_ref()
        .is_some_and(|header| header.is_complete(columns))
        && let Some(refusal) = unread::named(&text)
    {
        return Err(refusal);
    }
    Ok(Source {
        header: header.ok_or_else(|| without_header(&text, columns))?,
        text,
        other_features,
    })
}

fn among_sheets(workbook: &Text, columns: &[Column]) -> Result<Source, Problem> {
    let mut fitting = workbook.sheets().filter_map(|(name, text)| {
        let header = Header::find(&text, columns).filter(|header| header.is_complete(columns))?;
        Some((name, text, header))
    });
    let (message, choice) = match (fitting.next(), fitting.next()) {
        (Some((_, text, header)), None) => {
            return Ok(Source {
                text,
                header,
                other_features: 0,
            });
        }
        (Some((one, ..)), Some((other, ..))) => (
            format!("the sheets `{one}` and `{other}` both have the columns"),
            one,
        ),
        _ => {
            let sheets: Vec<_> = workbook.sheets().map(|(name, _)| name).collect();
            let message = format!(
                "none of the sheets {} has the columns {}",
                sheets.join(", "),
                needed(columns)
            );
            (message, sheets[0])
        }
    };
    let fix = workbook.with_keys(&format!("sheet = {choice:?}"));
    Err(Problem::error(message)
        .fix(format!("choose one: {fix}"))
        .at_keys_of(workbook))
}

fn needed(columns: &[Column]) -> String {
    let has_required = columns.iter().any(|column| column.required);
    names((columns.iter()).filter(|column| column.required == has_required))
}

fn without_header(text: &Text, columns: &[Column]) -> Problem {
    let needed = needed(columns);
    if text.trim().is_empty() {
        let fix = format!("start with a header that names the columns: {needed}");
        return Problem::error("the file is empty")
            .in_file(text.name())
            .fix(fix);
    }
    let headed = Header::unknown(text).filter(|header| !header.span.is_empty());
    let entry = |(number, name): (usize, &str)| match headed {
        Some(_) => format!("{name} = \"...\""),
        None => format!("{name} = {number}"),
    };
    let entries: Vec<_> = (1..).zip(needed.split(", ")).map(entry).collect();
    let keys = text.with_keys(&format!("columns = {{ {} }}", entries.join(", ")));
    let error = Problem::error("no line names the columns").in_file(text.name());
    match headed {
        Some(header) => {
            (error.fix(format!("give their headings: {keys}"))).at_span(text, header.span)
        }
        None => error.fix(format!("give their headings or their numbers: {keys}")),
    }
}
