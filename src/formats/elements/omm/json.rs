//! Messages in JSON.

use super::message::Message;
use crate::formats::elements::{Reader, cut_short, tle};
use crate::input::{Problem, folded};
use serde_json::{Map, Value};
use std::ops::Range;

/// A list of objects, one object, or several of either one after another.
pub fn read_json(reader: &mut Reader) {
    let text = reader.text;
    let (mut rest, mut open_lists) = (&**text, 0);
    loop {
        let ahead =
            rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | ','));
        let between = &rest[..rest.len() - ahead.len()];
        open_lists += between.matches('[').count() as i64 - between.matches(']').count() as i64;
        let start = text.len() - ahead.len();
        let mut objects =
            serde_json::Deserializer::from_str(ahead).into_iter::<Map<String, Value>>();
        match objects.next() {
            Some(Ok(object)) => read_object(reader, &object, start..start + objects.byte_offset()),
            Some(Err(error)) if error.is_eof() => {
                return reader
                    .fail(cut_short("the file ends inside it").at_span(text, start..text.len()));
            }
            Some(Err(error)) => {
                let lines_above: usize = ahead
                    .split_inclusive('\n')
                    .take(error.line().saturating_sub(1))
                    .map(str::len)
                    .sum();
                let at = start + lines_above + error.column().saturating_sub(1);
                let message = error.to_string();
                let message = message.split(" at line").next().unwrap_or_default();
                return reader.fail(
                    Problem::error(format!("this is not valid JSON: {message}"))
                        .at_span(text, at..at + 1),
                );
            }
            None if open_lists > 0 => {
                let end = text.trim_end().len();
                let error = Problem::error("the file is cut short: its list is never closed")
                    .fix("download it again");
                return reader.fail(error.at_span(text, end - 1..end));
            }
            None => return,
        }
        rest = &ahead[objects.byte_offset()..];
    }
}

fn read_object(reader: &mut Reader, object: &Map<String, Value>, span: Range<usize>) {
    let has_elements = object
        .keys()
        .any(|key| key.eq_ignore_ascii_case("MEAN_MOTION"));
    if !has_elements && let Some(lines) = two_lines(object) {
        return read_lines(reader, &lines);
    }
    // Services wrap the list, to put metadata or a link to the next page beside it.
    let is_list = |items: &&Vec<Value>| items.first().is_some_and(Value::is_object);
    let wrapped = object
        .values()
        .filter_map(Value::as_array)
        .find(is_list)
        .filter(|_| !has_elements);
    if let Some(items) = object.get("data").and_then(Value::as_array).or(wrapped) {
        return items
            .iter()
            .filter_map(Value::as_object)
            .for_each(|item| read_object(reader, item, span.start..span.start + 1));
    }
    let mut message = Message::default();
    for (key, value) in object {
        match value {
            Value::Null => {}
            Value::String(string) => message.insert(key, string.as_str()),
            other => message.insert(key, other.to_string()),
        }
    }
    if !message.0.is_empty() || !reader.sets.is_empty() {
        reader.keep(message.read(reader.text, span));
    }
}

/// The name and the lines of a TLE that an object holds as text, under whatever keys.
fn two_lines(object: &Map<String, Value>) -> Option<String> {
    const NAMES: [&str; 8] = [
        "tle0",
        "line0",
        "tleline0",
        "name",
        "objectname",
        "satname",
        "satellitename",
        "satellite",
    ];
    let inner = object.values().filter_map(Value::as_object).flatten();
    let entries = object.iter().chain(inner);
    let values = entries.clone().flat_map(|(_, value)| {
        value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
    });
    let lines: Vec<_> = values
        .filter_map(Value::as_str)
        .flat_map(str::lines)
        .map(str::trim)
        .collect();
    let numbered = |number| {
        (0..lines.len())
            .filter(|at| tle::line_number(lines[*at]) == Some(number))
            .collect::<Vec<_>>()
    };
    let (firsts, seconds) = (numbered(1), numbered(2));
    let first = *firsts.first().or(seconds.first())?;
    let by_key = NAMES.iter().find_map(|name| {
        entries
            .clone()
            .find(|(key, _)| folded(key) == *name)?
            .1
            .as_str()
    });
    let is_block = |text: &str| text.contains('\n') && text.contains(lines[first]);
    let block = entries
        .clone()
        .filter_map(|(_, value)| value.as_str())
        .find(|text| is_block(text));
    let data = firsts
        .iter()
        .zip(&seconds)
        .flat_map(|(one, two)| [one, two]);
    let unpaired = firsts
        .iter()
        .skip(seconds.len())
        .chain(seconds.iter().skip(firsts.len()));
    let data: Vec<_> = data.chain(unpaired).map(|at| lines[*at]).collect();
    Some(
        match block.filter(|block| block.trim().lines().count() > 2) {
            Some(named) => format!("{named}\n"),
            None => format!("{}\n{}\n", by_key.unwrap_or_default(), data.join("\n")),
        },
    )
}

fn read_lines(reader: &mut Reader, lines: &str) {
    let form = format!("the lines of set {}", reader.sets.len() + 1);
    let mut inner = Reader {
        text: &reader.text.recast(&form, lines),
        problems: reader.problems,
        sets: Vec::new(),
        failed: false,
        counted: (0, 1),
    };
    tle::read(&mut inner);
    reader.failed |= inner.failed;
    reader.sets.append(&mut inner.sets);
}
