//! Messages in JSON.

use super::message::Message;
use crate::formats::elements::{Reader, cut_short};
use crate::input::Problem;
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
    // Space-Track wraps the list when it is asked for metadata.
    if let Some(Value::Array(items)) = object.get("data") {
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
